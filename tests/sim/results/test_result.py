import json
import pickle
import shutil

import baseline
import numpy as np
import pandas as pd
import pytest
from support import DATA, example, level, short, with_stations

import skyhop
from skyhop.sim.engine.stepped import SteppedPlan

TWO_HOPS = """name,latitude,longitude,height_m,frequency_mhz
A,40,-3,900,
B,40.3,-3,700,2490
C,40.5,-2.6,700,2490"""


def strict(constant):
    raise AssertionError(constant)


def test_the_folder_keeps_its_contract(stored):
    summary = json.loads((stored / "summary.json").read_text(), parse_constant=strict)
    assert (summary["format"], summary["steps"], len(summary["hops"])) == (1, 1728, 16)
    assert {50, 20, 1, 0.1, 0.01, 0.001} <= {each["percent"] for each in summary["levels"]}
    cdf = pd.read_parquet(stored / "cdf.parquet")
    assert list(cdf) == ["quantity", "level_db", "percent", "percent_low", "percent_high"]
    pd.testing.assert_frame_equal(cdf, pd.read_csv(stored / "cdf.csv"))
    assert cdf["percent"].between(cdf["percent_low"], cdf["percent_high"]).all()
    for quantity, curve in cdf.groupby("quantity"):
        assert np.diff(curve["level_db"]) == pytest.approx(0.1)
        worse_last = curve.iloc[:: -1 if quantity == "i_n" else 1]
        assert worse_last["percent"].is_monotonic_increasing
        assert worse_last["percent"].iloc[[0, -1]].tolist() == pytest.approx([0, 100])
        at_20_db = np.interp(20, worse_last["percent"], worse_last["level_db"])
        assert at_20_db == pytest.approx(
            level(skyhop.open(stored), quantity, 20)["level_db"], abs=0.05
        )
    series = pd.read_parquet(stored / "series.parquet")
    assert list(series) == ["time", "c_n", "c_i", "c_ni", "i_n", "s_n", "s_i", "s_ni"]
    assert series["time"].iloc[-1] == pd.Timestamp("2026-01-01T23:59:10Z")
    assert not list(stored.rglob(".*"))


def test_a_folder_opens_as_the_result_that_wrote_it(stored, tmp_path):
    fresh, opened = (
        skyhop.run(short({"sampling.long_run_check": True}), series=True),
        skyhop.open(stored),
    )
    assert opened.summary == fresh.summary
    assert opened.series.equals(fresh.series)
    assert opened.scenario.digest == fresh.scenario.digest
    assert "F.555 long-term" in opened._repr_html_()
    assert pickle.loads(pickle.dumps(fresh)).tables["sky"].equals(opened.tables["sky"])
    fresh.save(tmp_path, report=False)
    assert skyhop.verify(tmp_path).stands


def test_format_1_opens_redraws_and_stands(tmp_path):
    """This folder is never made anew: it is what a user stored."""
    folder = shutil.copytree(DATA / "format-1/result", tmp_path / "result")
    result = skyhop.open(folder)
    assert result.fdp_percent == 8.197145990949744
    assert result.criteria["verdict"].notna().all()
    assert len(result.series) == result.summary["steps"] == 360
    assert all(len(table) for table in result.tables.values())
    assert skyhop.verify(folder).findings == []
    assert "F.1331" in skyhop.report(folder).read_text(encoding="utf-8")


def test_without_interference_levels_are_null_and_the_criteria_on_it_pass():
    result = skyhop.run(short({"constellation.carriers.blocks_mhz": [[1518, 1520]]}))
    assert [level(result, q, 1)["level_db"] for q in ("i_n", "c_i", "s_i")] == [None] * 3
    assert level(result, "s_ni", 1)["level_db"] == level(result, "s_n", 1)["level_db"]
    assert result.criteria["verdict"].tolist()[-2:] == ["pass", "pass"]
    assert result.fdp_percent == 0


def test_a_level_is_null_only_for_the_time_without_a_satellite():
    one = {"planes": 1, "per_plane": 1, "altitude_km": 1400, "inclination_deg": 52}
    result = skyhop.run(short({"constellation.orbits": one}, "leo-digital"), series=True)
    assert 1 < 100 * np.isfinite(result.series["i_n"]).mean() < 20
    assert level(result, "i_n", 20)["level_db"] is None
    assert level(result, "i_n", 1)["level_db"] == pytest.approx(
        np.sort(result.series["i_n"])[-173], abs=0.02
    )


def test_a_steady_i_n_of_minus_10_db_is_an_fdp_of_10_percent():
    flat = {"band_mhz": [2400, 2600], "elevation_deg": [0, 90], "dbw_m2_mhz": [-120, -120]}
    changes = {"constellation.orbits": {"longitudes_deg": [0]}, "constellation.pfd_mask": flat}
    result = skyhop.run(short(changes, "leo-digital"))
    # pfd, λ²/4π, F.1245's back lobe and the feeder, over kT·F in 1 MHz.
    expected_db = (
        -120 + 10 * np.log10((299.792458 / 2490) ** 2 / (4 * np.pi)) - 9.325 - 2 + 143.975 - 4.5
    )
    assert level(result, "i_n", 20)["level_db"] == pytest.approx(expected_db, abs=0.002)
    raised = short(changes | {"constellation.pfd_mask.offset_db": -10 - expected_db}, "leo-digital")
    assert skyhop.run(raised).fdp_percent == pytest.approx(10, rel=1e-3)


def test_the_other_formula_is_what_a_run_with_it_gives():
    printed, theory = (
        skyhop.run(short({"route.video.noise_formula": f})).criteria
        for f in ("printed", "fm-theory")
    )
    assert printed["other_formula_level_db"].equals(theory["level_db"])
    assert (theory["thermal_level_db"] - printed["thermal_level_db"])[0] == pytest.approx(
        6.02, abs=0.01
    )


def test_grade_and_time_under_the_threshold():
    result = skyhop.run(example("leo-f", {"route.video.threshold_db": 20.392}))
    assert result.summary["video"]["below_threshold_percent"] == pytest.approx(0.1, rel=0.05)
    at = level(result, "s_ni", 0.1)
    assert at["grade"] == pytest.approx(1 + 4 / (1 + (10 ** (-at["level_db"] / 25) / 0.027) ** 2.2))


@pytest.mark.parametrize("quantity", ["c_n", "c_i", "c_ni", "i_n"])
@pytest.mark.parametrize("fading", [{"p0_percent": 20}, {"model": "none"}])
def test_a_digital_route_is_judged_at_its_worst_receiver(quantity, fading, tmp_path):
    """Each receiver's level, by convolution, is what sampling gives for that hop as a route."""
    changes = {
        "fading": fading,
        "criteria.limits": [{"quantity": quantity, "percent": 0.1, "limit_db": 20}],
    }
    result = skyhop.run(with_stations(tmp_path, TWO_HOPS, changes))
    head, *rows = TWO_HOPS.split("\n")
    for index, hop in enumerate(result.summary["hops"]):
        alone = skyhop.run(
            with_stations(tmp_path, "\n".join([head, *rows[index : index + 2]]), changes)
        )
        sampled = level(alone, quantity, 0.1)
        allowed_db = sampled["high_db"] - sampled["low_db"] + 0.03
        assert hop["criteria"][2]["level_db"] == pytest.approx(sampled["level_db"], abs=allowed_db)
    for at, criterion in enumerate(result.summary["criteria"]):
        worst = min(result.summary["hops"], key=lambda hop: hop["criteria"][at]["margin_db"])
        assert criterion["receiver"] == worst["name"]


def test_shares_are_those_of_separate_runs():
    scenario = example("leo-f", {"fading.model": "none", "time.step": "5 s"})
    result = skyhop.run(scenario)
    shares = result.tables["shares"]
    assert shares.groupby("by")[
        ["mean_percent", "worst_percent"]
    ].sum().to_numpy() == pytest.approx(100)
    plan = scenario.settings.constellation[0].carriers.blocks_mhz
    for block, row in enumerate(shares.query("by == 'block'").itertuples()):
        only = [each if at == block else [1000, 1003] for at, each in enumerate(plan)]
        part = skyhop.run(scenario.changed({"constellation.carriers.blocks_mhz": only})).fdp_percent
        assert row.mean_percent == pytest.approx(
            100 * part / result.fdp_percent, abs=2 * row.mean_error_percent
        )
        assert row.mean_error_percent < 4
    one = {"planes": 1, "per_plane": 1, "altitude_km": 10355, "inclination_deg": 45}
    first = skyhop.run(scenario.changed({"constellation.orbits": one})).fdp_percent
    assert shares.set_index("name")["mean_percent"]["P1-S1"] == pytest.approx(
        100 * first / result.fdp_percent, rel=1e-3
    )


def test_the_worst_time_its_moments_and_events_are_those_of_the_series():
    scenario = example("leo-f", {"time.duration": "10 d"})
    result = skyhop.run(scenario, series=True)
    i_n_db, tables = result.series["i_n"], result.tables
    _, by_hop_db = baseline.series(scenario, i_n_db.nlargest(18).index)
    by_hop = baseline.linear(by_hop_db).sum(axis=1)
    worst = tables["shares"].query("by == 'hop'")["worst_percent"]
    assert worst.to_numpy() == pytest.approx(100 * by_hop / by_hop.sum(), abs=0.05)

    moment = tables["worst_moments"].iloc[0]
    assert moment["step"] == i_n_db.idxmax()
    strongest = skyhop.explain(scenario, moment["time"]).beams.nlargest(1, "i_dbw").iloc[0]
    assert (moment["hop"], moment["satellite"]) == (strongest["hop"], strongest["satellite"])
    assert moment["off_axis_deg"] == pytest.approx(strongest["off_axis_deg"])
    sky = tables["sky"].nlargest(1, "worst_percent").iloc[0]
    assert (sky["azimuth_deg"], sky["elevation_deg"]) == pytest.approx((130, 1), abs=3)

    over = i_n_db > -10
    assert tables["events"]["events"].sum() == (over & ~over.shift(fill_value=False)).sum()
    assert tables["events"].prod(axis=1).sum() == 50 * over.sum()


def test_a_tally_does_not_grow_with_the_duration():
    plan = SteppedPlan(example("leo-f", {"time.duration": "3000 d"}))
    tally = plan.chunk(0).tally
    for first in range(1, 12):
        tally.add(plan.chunk(first * plan.chunk_steps).tally)
    assert max(len(each.step) for each in (tally.typical, tally.tail, tally.peaks)) <= 1001


def test_the_highest_pfd_of_beams_masks_and_cells():
    def pfd(name, changes=None):
        return skyhop.run(short(changes, name)).tables["pfd"].set_index("elevation_deg")

    def spread_db(range_km):
        return 10 * np.log10(4 * np.pi * (1000 * range_km) ** 2)

    # Forty carriers in a megahertz, on the axis of the beam at nadir.
    overhead = pfd("leo-f").loc[90]
    assert overhead["pfd_dbw_m2_mhz"] == pytest.approx(32.2 + 16.021 - spread_db(10355), abs=0.01)
    assert overhead["threshold_dbw_m2_mhz"] == -113
    assert pfd("leo-digital").loc[15, ["pfd_dbw_m2_mhz", "threshold_dbw_m2_mhz"]].tolist() == [
        -122,
        -119.5,
    ]
    mask = {"band_mhz": [2483.5, 2500], "nadir_deg": [0, 90], "dbw_mhz": [10, 10]}
    horizon = pfd("leo-digital", {"constellation.eirp_mask": mask}).loc[0, "pfd_dbw_m2_mhz"]
    assert horizon == pytest.approx(10 - spread_db(np.sqrt(7778.135**2 - 6378.137**2)), abs=0.01)
    one_cell = {"constellation.beams.cells.radius_km": 0, "constellation.beams.exclusion_km": 0}
    geostationary = {"constellation.orbits": {"longitudes_deg": [-58]}}
    best = pfd("direct-to-device", one_cell | geostationary)["pfd_dbw_m2_mhz"]
    _, elevation_deg, range_km = skyhop.orbits.look_angles(
        -23.5, -58, 0, skyhop.orbits.GeostationaryEphemeris([-58]).states(0)[0, 0, :3]
    )
    assert best[round(float(elevation_deg))] == pytest.approx(
        42 - 6.99 - spread_db(range_km), abs=0.02
    )


def test_the_pfd_from_cells_includes_the_rare_pass_overhead():
    few = {"planes": 2, "per_plane": 3, "altitude_km": 600, "inclination_deg": 53}
    changes = {"constellation.orbits": few, "constellation.beams.cells.spacing_km": 300}
    pfd = skyhop.run(short(changes, "direct-to-device")).tables["pfd"]["pfd_dbw_m2_mhz"]
    assert pfd[90] == pytest.approx(42 - 6.99 - 10 * np.log10(4 * np.pi * 600e3**2), abs=0.1)


def test_a_receiver_that_does_not_fade_cannot_resolve_less_than_a_step(tmp_path):
    stations = TWO_HOPS.replace("_mhz", "_mhz,p0_percent") + ",0"
    limits = {"criteria.limits": [{"quantity": "c_i", "percent": 0.001, "limit_db": 0}]}
    warnings = skyhop.run(with_stations(tmp_path, stations, limits)).warnings
    assert any("less than one step" in each for each in warnings)
