"""The pfd at the receivers, and the highest from ground cells."""

import shutil
import tarfile

import baseline
import numpy as np
import pytest
from forging import cover_up, in_summary
from support import DATA, example, long_run

import skyhop
from skyhop.baseband.criteria import appendix5
from skyhop.sim.store import checkpoint

STEADY = {"time.duration": "1 h", "constellation.traffic": {"model": "full"}}


def own_pfd(result):
    (pfd,) = result.summary["hops"][0]["pfd"]
    return pfd


def test_the_summary_is_that_of_the_plain_reference():
    scenario = example("direct-to-device", STEADY)
    result = skyhop.run(scenario)
    ((elevation_deg, single_db, together_db),) = baseline.pfd(scenario, scenario.constellations[0])
    excess_db = single_db - appendix5.pfd_threshold_dbw_m2_mhz(
        2180, elevation_deg, geostationary=False
    )
    pfd = own_pfd(result)
    assert pfd["highest_dbw_m2_mhz"] == pytest.approx(single_db.max(), abs=0.02)
    assert pfd["excess_db"] == pytest.approx(excess_db.max(), abs=0.05)
    assert pfd["excess_elevation_deg"] == pytest.approx(elevation_deg[excess_db.argmax()], abs=0.06)
    assert pfd["aggregate_dbw_m2_mhz"]["20"] == pytest.approx(
        np.percentile(together_db, 80), abs=0.05
    )
    assert pfd["aggregate_over_highest_percent"] == pytest.approx(
        100 * np.mean(together_db > -113), abs=0.3
    )
    assert result.tables["receiver_pfd"]["excess_db"].max() == pfd["excess_db"]


def test_an_exclusion_lowers_it_and_the_receivers_band_does_not():
    near, far, deaf = (
        own_pfd(skyhop.run(example("direct-to-device", STEADY | changes)))
        for changes in (
            {},
            {"constellation.beams.exclusion_km": 250},
            {"route.stations.frequency_mhz": 2400},
        )
    )
    assert far["highest_dbw_m2_mhz"] < near["highest_dbw_m2_mhz"] - 3
    assert deaf == near


@pytest.mark.parametrize("beams", [None, {"count": 1, "spacing_deg": 0, "beamwidth_deg": 20}])
def test_one_busy_channel_of_many_fills_its_megahertz(beams):
    changes = {
        "constellation.orbits": {"longitudes_deg": [-58]},
        "constellation.beams.cells.radius_km": 0,
        "constellation.beams.exclusion_km": 0,
        "constellation.carriers": {"eirp_dbw": 50, "bandwidth_khz": 1000}
        | {"blocks_mhz": [[2176, 2186]]},
        "criteria.receiver_pfd": True,
    } | ({"constellation.beams": beams} if beams else {})
    full, one = (
        own_pfd(skyhop.run(example("direct-to-device", STEADY | changes | traffic)))
        for traffic in ({}, {"constellation.traffic": {"model": "random", "carriers": 1}})
    )
    assert one["highest_dbw_m2_mhz"] == pytest.approx(full["highest_dbw_m2_mhz"], abs=0.001)
    spread_db = one["aggregate_dbw_m2_mhz"]["50"] - full["aggregate_dbw_m2_mhz"]["50"]
    assert spread_db == pytest.approx(-10, abs=0.02)


def test_a_mask_is_followed_when_asked_and_meets_its_own_levels():
    assert (
        "pfd" not in skyhop.run(example("leo-digital", {"time.duration": "1 h"})).summary["hops"][0]
    )
    result = skyhop.run(
        long_run("leo-digital", {"criteria.receiver_pfd": True, "sampling.precision_db": 1})
    )
    table, mask = (
        result.tables["receiver_pfd"].dropna(subset="pfd_dbw_m2_mhz"),
        result.scenario.payloads[0],
    )
    assert len(table) > 80
    assert (table["pfd_dbw_m2_mhz"] <= mask.level_db(table["elevation_deg"] + 0.5) + 0.01).all()
    assert (table["pfd_dbw_m2_mhz"] >= mask.level_db(table["elevation_deg"] - 0.6) - 0.01).all()
    curve = result.tables["aggregate_pfd"].query("1 < percent < 50")
    assert (curve["low_dbw_m2_mhz"] <= curve["high_dbw_m2_mhz"]).all()
    assert (curve["low_dbw_m2_mhz"] < curve["high_dbw_m2_mhz"]).any()


def test_the_highest_from_cells_does_not_hang_on_the_duration():
    """From 24 steps it was −119.2 at the horizon over 39 days, and −124.0 over 40."""
    levels_db = []
    for days in (3, 40):
        changes = {"time.duration": f"{days} d", "sampling.long_run_check": False}
        result = skyhop.run(skyhop.load(DATA / "cases/pfd-cells/study.toml", changes))
        anywhere, at_receiver = (
            result.tables[x]["pfd_dbw_m2_mhz"] for x in ("pfd", "receiver_pfd")
        )
        assert result.tables["pfd"]["sampled"].all()
        assert anywhere[0] >= -119.3
        # A receiver's row reaches half a degree to each side.
        assert not (at_receiver > anywhere.rolling(3, 1, center=True).max()).any()
        levels_db.append(anywhere.to_numpy())
    assert levels_db[0] == pytest.approx(levels_db[1], abs=0.1)


def test_a_checkpoint_without_it_is_caught_up(tmp_path, monkeypatch, caplog):
    scenario, shares = example("direct-to-device", {"time.duration": "12 h"}), []

    def stop(share):
        if share > 0.5:
            raise KeyboardInterrupt

    monkeypatch.setattr(checkpoint, "_EVERY_S", 0)
    with pytest.raises(KeyboardInterrupt):
        skyhop.run(scenario, tmp_path / "new", progress=stop, threads=1)
    shutil.copytree(tmp_path / "new", tmp_path / "old")
    (path,) = (tmp_path / "old").rglob("tally.npz")
    with np.load(path) as arrays:
        kept = {name: array for name, array in arrays.items() if ".pfd." not in name}
    np.savez(path, **kept)
    whole = skyhop.run(scenario).summary
    for name in ("new", "old"):
        assert not caplog.text
        resumed = skyhop.run(scenario, tmp_path / name, progress=shares.append, report=False)
        assert resumed.summary == whole
    assert "first worked out" in caplog.text
    assert min(filter(None, shares)) > 0.3


def test_it_is_stored_drawn_and_verified(tmp_path):
    result = skyhop.run(example("direct-to-device", {"time.duration": "20 min"}), tmp_path)
    assert skyhop.open(tmp_path).tables["aggregate_pfd"].equals(result.tables["aggregate_pfd"])
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "the coordination threshold, by" in page
    assert "It comes from a sample of geometries" in page
    assert skyhop.verify(tmp_path).stands

    def lower(summary):
        summary["hops"][0]["pfd"][0]["aggregate_dbw_m2_mhz"]["20"] -= 0.5

    in_summary(lower)(tmp_path)
    cover_up(tmp_path)
    assert "aggregate_dbw_m2_mhz" in skyhop.verify(tmp_path).findings[0]


def test_a_folder_of_the_first_release_stands_with_its_thin_sample_named(tmp_path):
    """The archive is never made anew."""
    with tarfile.open(DATA / "first-release-cells.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    found = skyhop.verify(tmp_path / "cells", threads=1)
    assert (found.stands, found.findings) == (True, [])
    assert any("A new run finds up to" in each for each in found.unchecked)
