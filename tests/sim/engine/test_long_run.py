"""The long run against closed forms and plain averages, and the honesty of its bounds."""

import honesty
import numpy as np
import pytest
import studies
from element_samples import RECORD
from support import REAL, example, level, long_run, needs_real

import skyhop
from skyhop import orbits
from skyhop.orbits.earth import angle_between_deg, zenith
from skyhop.sim.radio import geodesy, grids
from skyhop.sim.store import checkpoint

FINE = {"sampling.precision_db": 0.02}


def decibels(ratio):
    return 10 * np.log10(ratio)


def one_satellite(scenario, inclination_deg, altitude_km):
    """I/N and its chance, over the sphere.

    The latitude's density, cos φ / (π √(sin²i − sin²φ)), is that of sin φ = sin i sin u for even u.
    """
    (hop,), mask = scenario.hops, scenario.constellations[0].payload
    phase_rad = (np.arange(2000) + 0.5) * np.pi / 2000 - np.pi / 2
    latitude_deg = np.degrees(np.arcsin(np.sin(np.radians(inclination_deg)) * np.sin(phase_rad)))
    site, offsets_deg = hop.receiver, np.arange(-90, 90, 0.125)
    latitude_deg = latitude_deg[np.abs(latitude_deg - site.latitude_deg) < 40]
    at_km = (6378.135 + altitude_km) * zenith(
        latitude_deg[:, None], site.longitude_deg + offsets_deg
    )
    _, elevation_deg, _ = orbits.look_angles(*geodesy.place(site), site.height_m, at_km)
    at_km, elevation_deg = at_km[elevation_deg >= 0], elevation_deg[elevation_deg >= 0]
    gain_dbi = hop.antenna.gain_dbi(angle_between_deg(at_km - site.position_km, hop.axis))
    area_m2 = (299.792458 / hop.frequency_mhz) ** 2 / (4 * np.pi)
    i_dbw = mask.level_db(elevation_deg) + decibels(hop.bandwidth_mhz * area_m2) + gain_dbi
    return 10 ** ((i_dbw - hop.feeder_loss_db - hop.noise_dbw) / 10), 0.125 / 360 / 2000


@pytest.mark.parametrize(
    ("planes", "per_plane", "inclination_deg", "gain_dbi", "duration"),
    [(1, 1, 70, 44, "10 d"), (4, 6, 98, 30, "10 d"), (2, 3, 62, 38, "1.5 d")],
)
def test_a_masks_mean_is_the_closed_form(planes, per_plane, inclination_deg, gain_dbi, duration):
    shell = {"planes": planes, "per_plane": per_plane, "altitude_km": 1000}
    changes = {"constellation.orbits": shell | {"inclination_deg": inclination_deg}}
    changes |= {"route.antenna.gain_dbi": gain_dbi, "time.duration": duration}
    scenario = long_run("leo-digital", changes | FINE | {"sampling.max_draws": 500_000})
    result = skyhop.run(scenario)
    i_n, chance = one_satellite(scenario, inclination_deg, 1000)
    mean = planes * per_plane * i_n.sum() * chance
    # SGP4's orbits are not quite round.
    assert decibels(result.fdp_percent / 100 / mean) == pytest.approx(0, abs=0.07)
    if planes == 1:
        for percent in (1, 0.01, 0.001):
            expected_db = decibels(np.sort(i_n)[-round(percent / 100 / chance)])
            assert level(result, "i_n", percent)["level_db"] == pytest.approx(expected_db, abs=0.2)


def test_constellations_are_independent():
    """Two copies of one satellite never rise together by more than chance."""
    shell = {"planes": 1, "per_plane": 1, "altitude_km": 20_000, "inclination_deg": 55}
    one = long_run("leo-digital", {"constellation.orbits": shell} | FINE)
    (system,) = one.source.document["constellation"]
    two = one.changed({"constellation": [system, system | {"name": "Twin"}]})
    results = [skyhop.run(each) for each in (one, two)]
    alone, either = (each.cdf.query("quantity == 'i_n'")["percent"].max() / 100 for each in results)
    assert either == pytest.approx(1 - (1 - alone) ** 2, abs=0.005)
    assert results[1].fdp_percent == pytest.approx(2 * results[0].fdp_percent, rel=0.01)


def test_fixed_tracks_give_what_fine_steps_do():
    changes = {"constellation.orbits.fixed_tracks": True, "time.duration": "2 d"}
    drawn = skyhop.run(long_run("leo-f", changes | {"fading": {"model": "none"}} | FINE))
    stepped = skyhop.run(example("leo-f", changes | {"time.step": "2 s"}))
    assert stepped.fdp_percent > 11
    assert drawn.fdp_percent == pytest.approx(stepped.fdp_percent, rel=0.01)
    assert "not turned" in drawn.notes[0]


def test_synchronous_and_molniya_orbits_are_not_turned(tmp_path):
    kinds = {"GSO": (1.0027, 0.001), "DRIFTER": (1.04, 0.001), "MOLNIYA": (2.006, 0.72)}
    kinds |= {"GPS": (2.006, 0.01), "LEO": (14, 0.001)}
    rows = [
        RECORD
        | {
            "OBJECT_NAME": name,
            "NORAD_CAT_ID": number,
            "MEAN_MOTION": motion,
            "ECCENTRICITY": e,
            "BSTAR": 0,
        }
        for number, (name, (motion, e)) in enumerate(kinds.items(), 1)
    ]
    path = tmp_path / "mixed.csv"
    path.write_text("\n".join(",".join(map(str, x)) for x in [rows[0], *map(dict.values, rows)]))
    result = skyhop.run(long_run("leo-digital", {"constellation.orbits": {"elements": path}}))
    assert "2 of its 5 satellites are not turned" in result.notes[0]
    assert result.notes[0].endswith("GSO, MOLNIYA.")


def test_geostationary_satellites_give_the_stepped_levels():
    drawn, stepped = skyhop.run(long_run("geostationary")), skyhop.run(example("geostationary"))
    assert drawn.criteria["level_db"].tolist() == pytest.approx(
        stepped.criteria["level_db"], abs=1e-3
    )


def test_the_hour_is_drawn():
    traffic = {"model": "random", "carriers": 750}
    changes = {"fading": {"model": "none"}, "sampling.precision_db": 0.15}
    steady, busy = (
        skyhop.run(long_run("leo-f", changes | {"constellation.traffic": each})).fdp_percent
        for each in (traffic, traffic | {"profile": [1] * 6 + [0.2] * 18})
    )
    assert busy / steady == pytest.approx(0.4, rel=0.04)


@pytest.mark.parametrize("blocks", [1, 3, 4, 7])
def test_a_shifted_grid_covers_its_disc_evenly_in_every_colour(blocks):
    grid = grids.Grid((50.0, 10.0), 30, 100, blocks, grids.Exclusion((), 0))
    laid = [grid.cells(each) for each in np.random.default_rng(1).random((1500, 3))]
    latitude_deg, longitude_deg, block = map(np.concatenate, zip(*laid, strict=True))
    away_km = geodesy.polar(grid.centre, latitude_deg, longitude_deg)[1]
    per_km2 = 2 / (np.sqrt(3) * 30**2)
    assert away_km.max() <= 100 + 1e-6
    for radius_km, within in ((100, 0.01), (25, 0.15)):
        counts = np.bincount(block[away_km <= radius_km], minlength=blocks) / 1500
        assert counts == pytest.approx(
            [per_km2 * np.pi * radius_km**2 / blocks] * blocks, rel=within
        )


def test_a_floating_grid_gives_the_mean_over_its_placements():
    """Under a still satellite, beams over a dense shifted grid add up to an integral."""
    beams = {"cells": {"spacing_km": 400, "radius_km": 2000}, "min_elevation_deg": 10}
    changes = {
        "constellation.orbits": {"longitudes_deg": [-58]},
        "constellation.beams": beams | {"beamwidth_deg": 0.4},
        "constellation.traffic": {"model": "full"},
        "constellation.carriers.blocks_mhz": [[2180, 2185]],
        "sampling.precision_db": 0.3,
    }
    drawn = skyhop.run(long_run("direct-to-device", changes)).summary
    dense = {"spacing_km": 40, "radius_km": 2000, "latitude": -23.5, "longitude": -58}
    fixed = example(
        "direct-to-device", changes | {"constellation.beams.cells": dense, "time.duration": "2 s"}
    )
    assert drawn["fdp_percent"] == pytest.approx(skyhop.run(fixed).fdp_percent / 100, rel=0.03)
    on_a_cell = skyhop.run(example("direct-to-device", changes | {"time.duration": "2 s"}))
    assert on_a_cell.fdp_percent > 1.5 * drawn["fdp_percent"]


@needs_real
def test_published_elements_agree_with_steps_at_many_longitudes():
    changes = {"constellation.orbits": {"elements": REAL / "orbits/globalstar-2026.tle"}}
    changes |= {"time.start": "2026-04-27", "time.duration": "10 d"}
    # Its tracks nearly repeat, so the link is moved round the Earth in place of the turn.
    link = {"latitude": 45, "hops": 1, "hop_km": 30, "height_m": 100, "frequency_mhz": 2490}
    drawn = skyhop.run(
        long_run("leo-digital", changes | FINE | {"route.stations": link | {"longitude": 0}})
    )
    stepped = [
        skyhop.run(example("leo-digital", changes | {"route.stations": link | {"longitude": east}}))
        for east in range(0, 360, 19)
    ]
    assert drawn.fdp_percent == pytest.approx(np.mean([x.fdp_percent for x in stepped]), rel=0.01)


@pytest.mark.parametrize("study", [studies.repeating, studies.dish])
def test_the_bounds_hold_the_truth(study):
    scenario = study().changed({"sampling.precision_db": 0.2})
    held = honesty.shares_held(scenario, seeds=40, times_the_draws=30)
    assert min(held.values()) >= 0.85, held
    assert 0.9 <= np.mean(list(held.values())) < 1, held


def test_the_precision_is_reached_and_shown():
    shares = []
    result = skyhop.run(long_run("leo-f", {"sampling.precision_db": 0.15}), progress=shares.append)
    widths_db = (result.criteria["high_db"] - result.criteria["low_db"]) / 2
    assert 0.1 < widths_db.max() == pytest.approx(result.summary["precision_db"])
    assert result.summary["precision_db"] <= 0.15
    assert shares == sorted(shares)
    assert (shares[-1], shares[-1].precision_db) == (1, result.summary["precision_db"])


def test_a_level_on_a_cliff_ends_at_the_cap_with_its_true_bounds():
    shell = {"planes": 1, "per_plane": 1, "altitude_km": 20_000, "inclination_deg": 55}
    scenario = long_run("leo-digital", {"constellation.orbits": shell} | FINE)
    fine = {"sampling.precision_db": 0.005, "sampling.max_draws": 1_000_000}
    risen_percent = (
        skyhop.run(scenario.changed(fine)).cdf.query("quantity == 'i_n'")["percent"].max()
    )
    limit = {"quantity": "i_n", "percent": float(risen_percent), "limit_db": -60}
    changes = {"criteria.limits": [limit], "sampling.max_draws": 30_000}
    verdicts = []
    for seed in range(2, 10):
        result = skyhop.run(scenario.changed(changes | {"sampling.seed": seed}))
        assert 30_000 <= result.summary["steps"] < 33_000
        assert "cap of" in result.warnings[-1]
        assert "(unbounded)" in result.warnings[-1]
        verdicts.append(result.summary["criteria"][-1]["verdict"])
    assert verdicts.count("inconclusive") >= 6


def test_satellites_that_never_rise_take_the_run_to_its_cap():
    shell = {"planes": 1, "per_plane": 4, "altitude_km": 500, "inclination_deg": 0}
    changes = {"constellation.orbits": shell, "sampling.max_draws": 100_000}
    result = skyhop.run(long_run("leo-digital", changes))
    assert result.summary["steps"] >= 100_000
    assert ["rises" in result.warnings[0], "cap of" in result.warnings[1]] == [True, True]


def test_the_least_run_sees_the_main_beam_of_one_satellite_in_a_pencil_beam():
    shell = {"planes": 1, "per_plane": 1, "altitude_km": 500, "inclination_deg": 80}
    changes = {"constellation.orbits": shell, "route.antenna.gain_dbi": 60}
    result = skyhop.run(long_run("leo-digital", changes | {"sampling.precision_db": 10}))
    assert result.tables["worst_moments"]["off_axis_deg"].min() < 0.25


@pytest.mark.parametrize("name", ["leo-f", "direct-to-device"])
def test_numbers_do_not_depend_on_threads_or_a_break(name, tmp_path, monkeypatch):
    scenario = long_run(name, {"sampling.precision_db": 0.15})
    alone = skyhop.run(scenario, threads=1)
    monkeypatch.setattr(checkpoint, "_EVERY_S", 0)
    calls = []

    def stop(share):
        calls.append(share)
        if len(calls) in (5, 11):
            raise KeyboardInterrupt

    for _ in range(2):
        with pytest.raises(KeyboardInterrupt):
            skyhop.run(scenario, tmp_path, threads=3, progress=stop, report=False)
    resumed = skyhop.run(scenario, tmp_path, threads=2, report=False)
    assert resumed.summary == alone.summary
    assert resumed.cdf.equals(alone.cdf)
    assert resumed.tables["shares"].equals(alone.tables["shares"])


def test_causes_and_events_are_those_of_many_days_of_steps():
    drawn = skyhop.run(long_run("leo-digital", {"criteria.event_i_n_db": 0})).tables
    changes = {"criteria.event_i_n_db": 0, "time.duration": "40 d", "time.step": "3 s"}
    stepped = skyhop.run(example("leo-digital", changes)).tables
    assert drawn["events"]["events"].sum() == pytest.approx(
        stepped["events"]["events"].sum() / 4, rel=0.25
    )
    for column in ("mean_percent", "worst_percent"):
        low = [each["sky"].query("elevation_deg < 5")[column].sum() for each in (drawn, stepped)]
        assert low[0] == pytest.approx(low[1], abs=5)
    shares = drawn["shares"].query("by == 'satellite'")
    assert ((shares["mean_percent"] - 100 / 48).abs() <= shares["mean_error_percent"]).mean() > 0.85
    assert shares["mean_error_percent"].median() < 100 / 48


def test_a_short_term_fdp_from_one_part_in_a_million_is_resolved():
    shell = {"planes": 1, "per_plane": 1, "altitude_km": 1000, "inclination_deg": 70}
    plain = long_run("leo-digital", {"constellation.orbits": shell, "route.antenna.gain_dbi": 40})
    i_n, chance = one_satellite(plain, 70, 1000)
    at_rest_db = float(decibels(1 + np.sort(i_n)[-round(3e-6 / chance)]))
    margins = {"route.fade_margin_db": 45, "route.atpc_range_db": 45 - at_rest_db}
    (hop,) = skyhop.run(plain.changed(margins)).summary["hops"]
    thermal = plain.hops[0].fading.exceedance_percent(45) / 100
    assert hop["short_term_fdp_percent"] == pytest.approx(100 * 3e-6 / thermal, rel=0.12)
    assert hop["short_term_fdp_percent"] > 100 * hop["fdp_percent"]
    assert hop["outage_fdp_percent_high"] / hop["outage_fdp_percent_low"] < 1.05
