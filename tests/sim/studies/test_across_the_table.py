import hashlib
import json
import os
import shutil

import pandas as pd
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


def shift(column):
    def edit(path):
        table = pd.read_parquet(path)
        table[column] += 1
        table.to_parquet(path, index=False)

    return edit


def cover_up(folder, name):
    digest = hashlib.sha256((folder / name).read_bytes()).hexdigest()
    sums = json.loads((folder / "checksums.json").read_text())
    (folder / "checksums.json").write_text(json.dumps(sums | {name: digest}))


EDITS = [
    ("inputs/scenario.toml", swap(b"32.2", b"30.2")),
    ("inputs/leo-f-route.csv", swap(b"26.58", b"26.59")),
    ("summary.json", swap(b'"verdict": "fail"', b'"verdict": "pass"')),
    ("summary.json", swap(b'"limit_db": 45.0', b'"limit_db": 44.99')),
    ("summary.json", swap(b"understates", b"overstates")),
    ("cdf.parquet", shift("level_db")),
    ("series.parquet", shift("s_i")),
    ("tables/shares.parquet", shift("mean_percent")),
    ("cdf.csv", swap(b"100.0", b"90.0")),
    ("tables/criteria.csv", swap(b"fail", b"pass")),
    ("report.html", swap(b">fail<", b">pass<")),
]


def test_an_honest_folder_stands_and_is_left_as_it_was(folder):
    before = {path: path.stat().st_mtime_ns for path in folder.rglob("*")}
    assert "the very same numbers" in skyhop.verify(folder).conclusion
    assert {path: path.stat().st_mtime_ns for path in folder.rglob("*")} == before
    skyhop.report(folder)
    assert skyhop.verify(folder).stands


@pytest.mark.parametrize("covered_up", [False, True])
@pytest.mark.parametrize(("name", "edit"), EDITS)
def test_an_edit_is_caught_and_named(folder, name, edit, covered_up):
    edit(folder / name)
    if covered_up:
        cover_up(folder, name)
    found = skyhop.verify(folder)
    assert not found.stands
    assert any(name in each for each in found.findings), found.findings


@pytest.mark.parametrize(
    "name", ["summary.json", "cdf.parquet", "checksums.json", "inputs/scenario.toml"]
)
@pytest.mark.parametrize("damage", [os.remove, lambda path: path.write_text("[")])
def test_a_lost_or_damaged_file_is_named(folder, name, damage):
    damage(folder / name)
    assert any(name in each for each in skyhop.verify(folder).findings)


@pytest.mark.parametrize("way", ["../../outside.csv", "absolute", "link"])
def test_nothing_outside_the_folder_is_read(folder, way):
    outside, scenario = folder.parent / "outside.csv", folder / "inputs/scenario.toml"
    shutil.move(folder / "inputs/leo-f-route.csv", outside)
    if way == "link":
        (folder / "inputs/leo-f-route.csv").symlink_to(outside)
    else:
        swap(b"leo-f-route.csv", (outside.as_posix() if way == "absolute" else way).encode())(
            scenario
        )
    assert not skyhop.verify(folder).stands
    with pytest.raises(skyhop.InputError, match="not a plain file"):
        _ = skyhop.open(folder).scenario


def test_a_newer_format_is_refused_not_misread(folder):
    swap(b'"format": 1', b'"format": 2')(folder / "summary.json")
    with pytest.raises(skyhop.InputError, match="newer skyhop"):
        skyhop.open(folder)


def test_compare_tells_a_change_from_chance(stored, tmp_path):
    skyhop.run(short({"sampling.seed": 2}), tmp_path / "seed", report=False)
    chance = skyhop.compare(stored, tmp_path / "seed")
    assert chance.inputs.to_numpy().tolist() == [["sampling.seed", "1", "2"]]
    assert chance.levels["exceeds_error"].mean() < 0.2

    skyhop.run(short({"constellation.carriers.eirp_dbw": 35.2}), tmp_path / "louder", report=False)
    levels = skyhop.compare(stored, tmp_path / "louder").levels.set_index("quantity")
    assert levels.loc["s_i", "difference_db"].to_numpy() == pytest.approx(-3, abs=0.02)
    assert levels.loc[["s_i", "i_n"], "exceeds_error"].all()
    assert not levels.loc["s_n", "exceeds_error"].any()


def test_claiming_another_version_buys_no_room_for_an_exact_number(tmp_path):
    skyhop.run(short({"sampling.method": "plain"}), tmp_path, report=False)
    summary = json.loads((tmp_path / "summary.json").read_text())
    summary["provenance"]["build"] = "0.0.1+00000000"
    for factor, stands in ((1, True), (0.9, False)):
        summary["fdp_percent"] *= factor
        (tmp_path / "summary.json").write_text(json.dumps(summary))
        cover_up(tmp_path, "summary.json")
        assert skyhop.verify(tmp_path).stands == stands


def test_report_and_compare_warn_of_an_edit(folder, stored):
    swap(b'"verdict": "fail"', b'"verdict": "pass"')(folder / "summary.json")
    assert "summary.json was edited" in skyhop.report(folder).read_text(encoding="utf-8")
    assert "summary.json was edited" in skyhop.compare(stored, folder).warnings[0]
    assert not skyhop.verify(folder).stands
