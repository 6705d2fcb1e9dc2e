"""Folders from other computers and other versions stand, as far as they can be reproduced."""

import re
import tarfile

import pytest
from forging import cover_up, drop, in_summary
from support import DATA, example, long_run

import skyhop
from skyhop.orbits import ephemeris
from skyhop.sim.results import conclude
from skyhop.sim.studies.verify import reruns

SMALL = {"fading": {"model": "none"}, "criteria.event_i_n_db": 40}


@pytest.mark.parametrize("name", ["run", "sweep", "azimuth", "solve", "screen"])
def test_a_folder_of_the_first_release_stands(name, tmp_path):
    """The archive is never made anew. When this fails, see `verify/released.py`."""
    with tarfile.open(DATA / "first-release.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    if name == "solve":
        assert "F.758 long-term decides it" in skyhop.report(tmp_path / name).read_text("utf-8")
    found = skyhop.verify(tmp_path / name, threads=1)
    assert (found.stands, found.findings) == (True, [])
    assert re.search("The folder lacks .*mode", found.unchecked[0])
    assert found.verdicts["verdict"].equals(found.verdicts["stated_verdict"])


def test_a_series_stands_under_another_table_of_ut1(tmp_path, monkeypatch):
    """The tables of skyfield 1.53 and 1.55 are 0.07 s apart in 2026, and 0.25 s in 2040."""
    sidereal = ephemeris.theta_GMST1982
    with monkeypatch.context() as sender:
        sender.setattr(ephemeris, "theta_GMST1982", lambda jd, x: sidereal(jd, x + 0.25 / 86400))
        scenario = example("direct-to-device", {"time.duration": "40 min"})
        skyhop.run(scenario, tmp_path, series=True, report=False, threads=1)
    assert skyhop.verify(tmp_path, threads=1).findings == []
    monkeypatch.setattr(reruns, "_UT1_SHIFTS_S", ())
    assert any("series.parquet" in each for each in skyhop.verify(tmp_path, threads=1).findings)


def test_a_long_run_may_stop_at_another_round_only_after_a_close_call(tmp_path, monkeypatch):
    def study(precision_db):
        return long_run("leo-digital", {"sampling.precision_db": precision_db, **SMALL})

    first = skyhop.run(study(5), threads=1).summary
    true_db = conclude.precision_db

    def sent(name, precision_db, rounding):
        with monkeypatch.context() as sender:
            sender.setattr(conclude, "precision_db", lambda *run: true_db(*run) * rounding)
            result = skyhop.run(study(precision_db), tmp_path / name, report=False, threads=1)
        assert result.summary["steps"] == first["steps"]
        return skyhop.verify(tmp_path / name, threads=1)

    close = sent("close", first["precision_db"] * (1 - 1e-6), 1 - 1e-5)
    assert close.stands, close.findings
    assert "whether to stop" in close.unchecked[0]
    assert not sent("early", first["precision_db"] * 0.8, 0.5).stands


def test_posing_as_an_old_folder_is_named_and_the_verdicts_are_given_anyway(tmp_path):
    changes = {"time.duration": "2 h", "sampling.long_run_check": True}
    true = skyhop.run(example("leo-digital", changes), tmp_path, report=False).criteria
    in_summary(lambda summary: drop(summary, "long_run_"))(tmp_path)
    cover_up(tmp_path)
    assert "long_run_margin_db is missing" in skyhop.verify(tmp_path).findings[0]

    scenario = tmp_path / "inputs/scenario.toml"
    scenario.write_text(re.sub("(?m)^(mode|long_run_check) = .*", "", scenario.read_text()))
    cover_up(tmp_path)
    found = skyhop.verify(tmp_path)
    assert "long_run_verdict" in found.unchecked[0]
    assert "apart from" in found.conclusion
    assert found.verdicts["long_run_verdict"].equals(true["long_run_verdict"])


@pytest.fixture
def before(tmp_path):
    """Folders of the first release whose models have been corrected since. Never made anew."""
    with tarfile.open(DATA / "before-corrections.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    return tmp_path


@pytest.mark.parametrize("name", ["gases", "gases-sweep", "mast"])
def test_a_folder_stands_if_a_correction_leaves_its_answer(before, name):
    found = skyhop.verify(before / name, threads=1)
    assert (found.stands, found.findings) == (True, [])
    assert ("read mast.csv otherwise" if name == "mast" else "gases") in found.corrections[0]
    moved_db = (found.verdicts["margin_db"] - found.verdicts["stated_margin_db"]).abs()
    assert 0 < moved_db.max() < 0.1


def test_a_correction_that_changes_the_answer_is_named_with_both_verdicts(before):
    found = skyhop.verify(before / "channels", threads=1)
    assert not found.stands
    assert "single channels" in found.corrections[0]
    assert "the first release gives these numbers" in found.conclusion
    fdp = found.verdicts.set_index("name").loc["FDP"]
    assert (fdp["stated_verdict"], fdp["verdict"]) == ("pass", "fail")
    assert fdp["stated_margin_db"] - fdp["margin_db"] == pytest.approx(6.6, abs=0.1)


@pytest.mark.parametrize("name", ["gases", "channels"])
def test_a_correction_covers_no_edit(before, name):
    in_summary(lambda s: s.update(fdp_percent=s["fdp_percent"] * 0.97))(before / name)
    cover_up(before / name)
    assert skyhop.verify(before / name, threads=1).conclusion == "The results do not stand."
