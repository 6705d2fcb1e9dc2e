"""A map must say at each point what a run of the receiver at that point says."""

import json
import pickle
import shutil
from contextlib import nullcontext
from functools import partial

import numpy as np
import pandas as pd
import pytest
from pyproj import Geod
from support import CONFIGS, example, long_run

import skyhop
from skyhop import InputError
from skyhop.sim.engine.hiring import hire
from skyhop.sim.engine.kernels.binning import bin_ratios
from skyhop.sim.engine.kernels.curves import SMALLEST
from skyhop.sim.engine.kernels.sites import DENSE_BITS
from skyhop.sim.engine.mapping.sites import dense_curve
from skyhop.sim.engine.tables.curves import pattern_curve
from skyhop.sim.engine.workers import Workers, run_chunks
from skyhop.sim.results.distribution import Distribution, row_levels_db
from skyhop.sim.results.strip import failing_strip
from skyhop.sim.scenario import placing, route
from skyhop.sim.store import checkpoint
from skyhop.sim.store import files as store
from skyhop.sim.studies import many
from skyhop.sim.studies.mapping import AreaFile
from skyhop.sim.studies.patches import Patch, run_patches

COUNTRIES = CONFIGS / "countries.geojson"
STEPPED = {"time": {"start": "2026-01-01", "duration": "3 h", "step": "20 s"}, "sampling": {}}
BEAMS = "constellation.0.beams"
GEOD = Geod(ellps="WGS84")


def mapped(scenario, output=None, spacing_km=300, **keywords):
    keywords = {"names": "Eastmark", "threads": 1} | keywords
    return skyhop.map(scenario, COUNTRIES, output, spacing_km=spacing_km, **keywords)


def stepped(changes=None, name="border"):
    return example(name, STEPPED | (changes or {})).changed({"sampling.long_run_check": False})


def lone_at(scenario, row):
    keys = {"latitude": row.latitude, "longitude": row.longitude, "azimuth_deg": row.azimuth_deg}
    return scenario.changed({f"route.stations.{key}": float(x) for key, x in keys.items()})


def least(result):
    return min(result.summary["criteria"], key=lambda each: each["margin_db"] or np.inf)


def fixed_cells(changes=None):
    """A grid that lies where it does, wherever the receiver is."""
    grid = {"spacing_km": 70, "radius_km": 250, "latitude": 40.5, "longitude": -46}
    return stepped({f"{BEAMS}.cells": grid, f"{BEAMS}.backoff": [], **(changes or {})})


def test_a_stepped_map_is_a_run_at_each_point():
    scenario = fixed_cells({"constellation.0.traffic": {"model": "random", "activity": 0.5}})
    table = mapped(scenario, spacing_km=140).table
    assert len(table) >= 12
    for row in table[::4].itertuples():
        result = skyhop.run(lone_at(scenario, row))
        worst, (pfd,) = least(result), result.summary["hops"][0]["pfd"]
        assert (row.criterion, row.verdict) == (worst["name"], worst["verdict"])
        assert row.margin_db == pytest.approx(worst["margin_db"], abs=0.005)
        assert row.margin_low_db == pytest.approx(worst["limit_db"] - worst["high_db"], abs=0.005)
        assert row.i_n_20_percent_db == pytest.approx(result.criteria.level_db[0], abs=0.05)
        assert row.pfd_dbw_m2_mhz == pytest.approx(pfd["highest_dbw_m2_mhz"], abs=0.005)
        assert row.pfd_excess_db == pytest.approx(pfd["excess_db"], abs=0.005)
        aggregate_db = pfd["aggregate_dbw_m2_mhz"]["20"]
        assert row.aggregate_20_percent_dbw_m2_mhz == pytest.approx(aggregate_db, abs=0.1)


@pytest.mark.parametrize("spacing_km", [300, 140], ids=["site by site", "across the sites"])
def test_the_worst_bearing_is_the_least_of_a_run_in_each(spacing_km):
    scenario = fixed_cells(
        {
            "route.horizon_deg": 2,
            "constellation.0.carriers.bandwidth_khz": 250,
            f"{BEAMS}.power_control": True,
            "propagation": {"refraction": True, "gaseous_loss": True},
            "constellation.0.traffic": {"model": "random", "activity": 0.5},
        }
    )
    found = mapped(scenario, spacing_km=spacing_km, worst_bearing=True, step_deg=90)
    assert any("can pass over the main beam" in each for each in found.warnings)
    row = found.table.iloc[-2]
    runs = {
        each: skyhop.run(lone_at(scenario, row).changed({"route.stations.azimuth_deg": each}))
        for each in (0, 90, 180, 270)
    }
    worst_deg = min(runs, key=lambda each: least(runs[each])["margin_db"])
    assert row.azimuth_deg == worst_deg
    assert row.margin_db == pytest.approx(least(runs[worst_deg])["margin_db"], abs=0.005)
    (pfd,) = runs[worst_deg].summary["hops"][0]["pfd"]
    aggregate_db = pfd["aggregate_dbw_m2_mhz"]["20"]
    assert row.aggregate_20_percent_dbw_m2_mhz == pytest.approx(aggregate_db, abs=0.1)
    assert row.pfd_dbw_m2_mhz == pytest.approx(pfd["highest_dbw_m2_mhz"], abs=0.005)


def test_a_long_run_map_agrees_with_long_runs():
    scenario = example("border", {"sampling.precision_db": 0.4})
    table = mapped(scenario).table
    assert (table.margin_high_db - table.margin_low_db)[table.margin_db < 10].max() <= 0.8
    row = table.loc[table.distance_km.idxmin()]
    worst = least(skyhop.run(lone_at(scenario, row).changed({"sampling.seed": 2})))
    assert row.margin_db == pytest.approx(worst["margin_db"], abs=np.hypot(0.4, 0.4))


def test_the_bounds_of_the_worst_bearing_hold_the_truth():
    """At the pole, every bearing is alike. So the worst of 72 is worst by chance alone."""
    stations = {"latitude": 90, "longitude": 0, "height_m": 0, "frequency_mhz": 2490}
    changes = {"route.stations": stations | {"azimuth_deg": 0, "elevation_deg": 0}}
    scenario = long_run("leo-digital", changes | {"constellation.0.orbits.inclination_deg": 80})
    truth_db = least(skyhop.run(scenario.changed({"sampling.precision_db": 0.02})))["margin_db"]
    cap = {"type": "Polygon", "coordinates": [[[x, 89.9] for x in (0, 90, 180, -90, 0)]]}
    area = AreaFile("pole.geojson", json.dumps(cap).encode())
    rough = scenario.changed({"sampling.precision_db": 0.3})
    rows = [
        skyhop.map(
            rough.changed({"sampling.seed": seed}), area, spacing_km=100, worst_bearing=True
        ).table.iloc[0]
        for seed in range(4)
    ]
    assert sum(row.margin_low_db <= truth_db <= row.margin_high_db for row in rows) >= 3
    assert all(-0.4 < row.margin_db - truth_db < 0.05 for row in rows)


def hop_at(tmp_path, scenario, row):
    """A stations file for the scenario's hop, moved to a map's row."""
    hop = scenario.hops[-1]
    far, near = hop.ends
    *_, length_m = GEOD.inv(
        near.longitude_deg, near.latitude_deg, far.longitude_deg, far.latitude_deg
    )
    east, north, _ = GEOD.fwd(row.longitude, row.latitude, row.azimuth_deg, length_m)
    path = tmp_path / "moved.csv"
    path.write_text(
        f"name,latitude,longitude,height_m,frequency_mhz\nA,{north},{east},{far.height_m},\n"
        f"B,{row.latitude},{row.longitude},{near.height_m},{hop.frequency_mhz}\n"
    )
    return scenario.changed({"route.stations": str(path)})


@pytest.mark.parametrize("criterion", ["FDP", "Fading"])
def test_a_hop_moves_with_its_receiver_and_keeps_its_criteria(tmp_path, criterion):
    limit = {"name": "Fading", "quantity": "c_ni", "percent": 0.1, "limit_db": 20}
    changes = {"route.fade_margin_db": 30, "route.atpc_range_db": 10, "criteria.limits": [limit]}
    scenario = stepped(changes, "leo-digital")
    row = mapped(scenario, criteria=[criterion]).table.iloc[0]
    criteria = skyhop.run(hop_at(tmp_path, scenario, row)).criteria.set_index("name")
    assert row.criterion == criterion
    assert row.margin_db == pytest.approx(criteria.margin_db[criterion], abs=0.01)


def test_what_follows_the_victim_follows_each_point(tmp_path, caplog):
    scenario = stepped({f"{BEAMS}.exclusion_km": 250})
    table = mapped(scenario).table
    assert f"Each point takes a run of its own, {len(table)} in all" in caplog.text
    row = table.loc[table.distance_km.idxmin()]
    assert row.distance_km < 200
    assert row.margin_db == pytest.approx(
        least(skyhop.run(lone_at(scenario, row)))["margin_db"], abs=0.005
    )

    # The exclusion runs along a hop, and so turns with it.
    scenario = stepped({"constellation.0.traffic": {"model": "full"}}, "direct-to-device")
    row = mapped(scenario, spacing_km=900, worst_bearing=True, step_deg=120).table.iloc[0]
    assert "Each point and bearing takes a run of its own, 3 in all" in caplog.text
    assert row.margin_db == pytest.approx(
        least(skyhop.run(hop_at(tmp_path, scenario, row)))["margin_db"], abs=0.05
    )


def test_a_video_route_gives_one_receiver_and_says_so():
    scenario = stepped(name="leo-f")
    name = scenario.hops[2].receiver.name
    found = mapped(scenario, spacing_km=900, receiver=name)
    assert any("criteria of a digital link" in each for each in found.warnings)
    assert any(f"the map moves {name}," in each for each in found.notes)
    assert found.table.azimuth_deg[0] == pytest.approx(
        scenario.hops[2].pointing.azimuth_deg, abs=0.01
    )
    assert found.strip_km is None


def test_each_point_has_its_own_climate_and_verify_needs_no_maps(tmp_path, monkeypatch):
    for module in (placing, route):
        monkeypatch.setattr(module, "climate_from_maps", lambda north, _: (-20 * abs(north), 30.0))
    scenario = stepped({"fading": {}, "route.fade_margin_db": 12}, "leo-digital")
    found = mapped(scenario, tmp_path / "map", criteria=["FDP"])
    row = found.table.iloc[0]
    result = skyhop.run(hop_at(tmp_path, scenario, row))
    assert row.outage_fdp_percent == pytest.approx(result.hops.outage_fdp_percent[0], rel=1e-3)
    for module in (placing, route):
        monkeypatch.setattr(module, "climate_from_maps", None)
    assert skyhop.verify(tmp_path / "map").stands


def test_points_out_of_reach_pass_without_a_margin():
    found = mapped(stepped({"constellation.0.orbits.inclination_deg": 5}))
    assert found.table.margin_db.isna().all() and (found.table.verdict == "pass").all()
    assert found.conclusion.startswith("No interference")
    assert any("No satellite rises" in each for each in found.warnings)


class Stop(Exception):
    pass


def test_workers_and_a_break_leave_the_numbers_alone(tmp_path, monkeypatch):
    scenario = long_run("leo-digital", {"sampling.precision_db": 0.04})
    run = partial(mapped, scenario, worst_bearing=True, step_deg=30)
    shares = []
    whole = run(progress=shares.append).table
    assert whole.draws.max() > 4096 and shares == sorted(shares) and shares[-1] == 1
    pd.testing.assert_frame_equal(run(threads=3).table, whole, check_exact=True)

    def stop(share):
        if 0 < share < 1:
            raise Stop

    monkeypatch.setattr(checkpoint, "_EVERY_S", 0)
    with pytest.raises(Stop):
        run(tmp_path, progress=stop)
    first_steps = []

    def submit(plan, steps, series):
        """As a cluster has it."""
        first_steps.append(steps.start)
        return partial(run_chunks, pickle.loads(pickle.dumps(plan)), steps, series)

    hired = Workers(submit, lambda: 4, remote=True)
    monkeypatch.setattr(many, "hire", lambda *_: nullcontext(hired))
    pd.testing.assert_frame_equal(run(tmp_path).table, whole, check_exact=True)
    assert min(first_steps) > 0


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("map")
    return path, mapped(stepped(), path, spacing_km=150, edge=True)


def test_the_folder_has_the_points_in_every_form(folder):
    path, found = folder
    table = pd.read_csv(path / "map.csv")
    assert list(table)[:4] == ["latitude", "longitude", "margin_db", "verdict"]
    assert {"pass", "fail"} <= set(table.verdict)
    assert table.distance_km[table.on_edge].min() < 0.01 < table.distance_km[~table.on_edge].min()
    assert np.hypot(table.latitude - 39, table.longitude + 44.2).min() < 1e-4  # a corner
    assert table.distance_km[table.verdict == "fail"].max() <= found.strip_km
    features = json.loads((path / "map.geojson").read_text())["features"]
    places = [each["geometry"]["coordinates"] for each in features]
    assert np.allclose(places, table[["longitude", "latitude"]])
    assert (path / "map.kml").read_text("utf-8").count("<Placemark>") == len(table)
    assert f"about {found.strip_km:.0f} km wide" in (path / "report.html").read_text("utf-8")


def test_verify_takes_the_folder_and_finds_an_edit(folder, tmp_path):
    checked = skyhop.verify(folder[0])
    assert checked.stands and not checked.unchecked
    copy = shutil.copytree(folder[0], tmp_path / "copy")
    (file,) = copy.glob("points/*/receivers.parquet")
    table = pd.read_parquet(file)
    table.loc[3, "margin_db"] += 0.2
    table.to_parquet(file)
    store.write_checksums(copy, {}, store.read_checksums(copy))
    checked = skyhop.verify(copy)
    assert not checked.stands and "margin_db.row 4" in " ".join(checked.findings)


def test_a_close_call_follows_the_sender_and_nothing_else_does():
    scenario = long_run("leo-digital", {"sampling.precision_db": 0.2})
    counted, point = (0, 1), np.zeros(1, int)

    def run(precision_db, stated_draws=None):
        own = scenario.changed(
            {"sampling.precision_db": precision_db, "criteria.receiver_pfd": True}
        )
        patch = Patch("", point, lambda: own, counted, False, False, stated_draws)
        with hire(1) as workers:
            ((_, result),) = run_patches([patch], workers, None, False, lambda _: None)
        return result.table.iloc[0]

    # Both start with replicates of one size, which a rougher precision would not.
    first = run(0.19)
    width_db, draws = (first.margin_high_db - first.margin_low_db) / 2, np.array([first.draws])
    assert run(0.99 * width_db).draws > first.draws
    assert run(0.99 * width_db, draws).draws == first.draws
    assert run(0.8 * width_db, draws).draws > first.draws


def test_solve_finds_the_offset_that_the_worst_point_lacks(tmp_path):
    """Every margin moves with a mask's offset, dB for dB."""
    scenario, key = stepped(name="leo-digital"), "constellation.0.pfd_mask.offset_db"
    least_db = mapped(scenario).table.margin_db.min()
    solution = skyhop.solve(
        scenario, key, tmp_path, between=(-8, 8), area=COUNTRIES, names="Eastmark", spacing_km=300
    )
    assert least_db - 0.1 <= solution.value <= least_db
    assert "300 km apart" in solution.conclusion
    assert skyhop.verify(tmp_path).stands


def test_solve_finds_a_margin_that_clears_the_map():
    scenario, key = stepped(), f"{BEAMS}.cells.margin_km"
    grid = {"spacing_km": 300, "edge": True}
    solution = skyhop.solve(
        scenario, key, between=(0, 200), tolerance=25, area=COUNTRIES, names="Eastmark", **grid
    )
    verdicts = [
        set(mapped(scenario.changed({key: solution.value - less}), **grid).table.verdict)
        for less in (0, 25)
    ]
    assert verdicts == [{"pass"}, {"pass", "fail"}]


def test_solve_gives_no_bare_all_clear_from_points_far_from_the_border():
    question = {"between": (39, 40), "area": COUNTRIES, "names": "Eastmark", "spacing_km": 300}
    scenario = stepped().changed({"constellation.carriers.eirp_dbw": 20})
    conclusion = skyhop.solve(scenario, f"{BEAMS}.backoff.0.db", **question).conclusion
    assert "met at every value" in conclusion
    assert "--edge" in conclusion


def test_a_coarse_map_says_what_its_points_leave_open():
    found = mapped(stepped(), spacing_km=150)
    table = found.table
    failing_km = table.distance_km[table.verdict == "fail"].max()
    assert f"could be from {failing_km:.0f} to" in found.conclusion
    assert "--edge" in found.conclusion
    over = table[table.pfd_excess_db > 0]
    (note,) = (each for each in found.notes if "coordination threshold" in each)
    assert f"at {len(over)} of the points" in note and f"{over.distance_km.max():.0f} km" in note


@pytest.mark.parametrize("offset_db", [-2, 3])
def test_a_map_judges_the_pfd_against_article_21(offset_db):
    """The example's mask is that limit itself."""
    found = mapped(stepped({"constellation.pfd_mask.offset_db": offset_db}, "ka-band"), None, 600)
    assert found.table.pfd_limit_excess_db.to_numpy() == pytest.approx(offset_db, abs=0.1)
    assert any("limit of Article 21" in each for each in found.notes) == (offset_db > 0)


def test_a_small_area_has_a_point_in_its_middle(tmp_path):
    ring = [[10, 45], [10.1, 45], [10.1, 45.1], [10, 45.1], [10, 45]]
    (path := tmp_path / "small.geojson").write_text(
        json.dumps({"type": "Polygon", "coordinates": [ring]})
    )
    table = skyhop.map(stepped(name="leo-digital"), path, spacing_km=50).table
    assert table[["latitude", "longitude"]].to_numpy().tolist() == [[45.05, 10.05]]


def test_the_strip_ends_where_the_margin_crosses_zero():
    north_deg, east_deg = np.mgrid[0:2:0.45, 0:3:0.45].reshape(2, -1)
    distance_km = 111.32 * east_deg
    margin_db = (distance_km - 130) / 10
    table = pd.DataFrame(
        {"latitude": north_deg, "longitude": east_deg, "distance_km": distance_km}
    ).assign(margin_db=margin_db, verdict=np.where(margin_db < 0, "fail", "pass"))
    strip = failing_strip(table, 50)
    assert strip.width_km == pytest.approx(130) and strip.ends
    assert strip.gap_km is None
    assert (strip.failing_km, strip.widest_km) == pytest.approx((100.2, 150.3), abs=0.1)
    far = table.distance_km > 290
    again = table.assign(
        margin_db=table.margin_db.mask(far, -1), verdict=table.verdict.mask(far, "fail")
    )
    assert failing_strip(again, 50).gap_km == pytest.approx((100.2, 300.6), abs=0.1)
    assert not failing_strip(table[margin_db < 0], 50).ends
    assert failing_strip(table[margin_db > 0], 50).width_km == 0


@pytest.mark.parametrize("percent", [90, 20, 0.5, 1e-4])
def test_many_rows_give_the_levels_of_each_alone(percent):
    rng = np.random.default_rng(1)
    ratios = rng.lognormal(rng.normal(0, 2, (5, 1)), 1, (5, 400)).astype(np.float32)
    ratios[1, :200], ratios[2], ratios[3] = 0, 0, 0.5
    signed = np.resize(np.float32([1, -1]), 400)
    first, counts, extremes_db = bin_ratios(ratios, signed, np.arange(0, 401, 2))
    aligned = np.zeros((5, counts.shape[1] + np.ptp(first), 3))
    for row, shift in enumerate(first - first.min()):
        aligned[row, 0] = counts[row, 0]
        aligned[row, 1 + shift : shift + counts.shape[1]] = counts[row, 1:]
    edges_db = (first.min() + np.arange(aligned.shape[1])) / 50
    alone = [
        Distribution.of_bins(own, edges_db, ends, 1, 2).levels_db(percent)[:, 0]
        for own, ends in zip(aligned, extremes_db, strict=True)
    ]
    assert np.allclose(row_levels_db(aligned, edges_db, extremes_db, percent, 2), alone)


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"spacing_km": 0}, "--spacing-km"),
        ({"spacing_km": float("nan")}, "--spacing-km"),
        ({"spacing_km": 0.5}, "the limit is 20,000"),
        ({"names": "Eastmork"}, "Eastmark"),
        ({"step_deg": 10}, "add --worst-bearing"),
        ({"worst_bearing": True, "step_deg": 0}, "the step must be"),
        ({"receiver": "Rigde"}, "Ridge"),
        ({"criteria": ["F.555"]}, "no criterion is called"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(tmp_path, keywords, words):
    with pytest.raises(InputError, match=words):
        mapped(stepped(), tmp_path / "out", **keywords)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    "pattern",
    [example("border").constellations[0].cells.pattern, example("border").hops[0].antenna],
    ids=["with nulls", "with steps"],
)
def test_the_dense_table_is_the_pattern(pattern):
    start, rise = dense_curve(pattern_curve(pattern)).astype(float)
    angle_deg = np.random.default_rng(1).uniform(0, 90, 20_000)
    chord = np.float32(4 * np.sin(np.radians(angle_deg) / 2) ** 2)
    cell, within = np.divmod(chord.view(np.int32) - SMALLEST.view(np.int32), 2**DENSE_BITS)
    gain = start[cell] + within / 2**DENSE_BITS * rise[cell]
    fit = ~np.isnan(gain)
    assert fit.mean() > 0.95
    assert np.abs(10 * np.log10(gain[fit]) - pattern.relative_db(angle_deg[fit])).max() < 0.03
