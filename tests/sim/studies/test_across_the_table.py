import shutil

import pytest
from support import short

import skyhop


@pytest.fixture
def folder(stored, tmp_path):
    return shutil.copytree(stored, tmp_path / "received")


def swap(old, new):
    def edit(path):
        assert old in path.read_bytes()
        path.write_bytes(path.read_bytes().replace(old, new, 1))

    return edit


def test_an_honest_folder_stands_and_is_left_as_it_was(folder):
    before = {path: path.stat().st_mtime_ns for path in folder.rglob("*")}
    found = skyhop.verify(folder)
    assert found.conclusion == "The results stand: a new run gives the very same numbers."
    assert {path: path.stat().st_mtime_ns for path in folder.rglob("*")} == before


def test_a_newer_format_is_refused_not_misread(folder):
    swap(b'"format": 1', b'"format": 2')(folder / "summary.json")
    with pytest.raises(skyhop.InputError, match="newer skyhop"):
        skyhop.open(folder)


def test_compare_tells_a_change_from_chance(stored, tmp_path):
    skyhop.run(
        short({"sampling.seed": 2, "sampling.long_run_check": True}),
        tmp_path / "seed",
        report=False,
    )
    chance = skyhop.compare(stored, tmp_path / "seed")
    assert chance.inputs.to_numpy().tolist() == [["sampling.seed", "1", "2"]]
    assert chance.levels["exceeds_error"].mean() < 0.2

    skyhop.run(short({"constellation.carriers.eirp_dbw": 35.2}), tmp_path / "louder", report=False)
    levels = skyhop.compare(stored, tmp_path / "louder").levels.set_index("quantity")
    assert levels.loc["s_i", "difference_db"].to_numpy() == pytest.approx(-3, abs=0.02)
    assert levels.loc[["s_i", "i_n"], "exceeds_error"].all()
    assert not levels.loc["s_n", "exceeds_error"].any()


def test_report_and_compare_warn_of_an_edit(folder, stored):
    swap(b'"verdict": "fail"', b'"verdict": "pass"')(folder / "summary.json")
    assert "summary.json was edited" in skyhop.report(folder).read_text(encoding="utf-8")
    assert "summary.json was edited" in skyhop.compare(stored, folder).warnings[0]
    assert not skyhop.verify(folder).stands
