"""The engine against the plain NumPy version, which neither culls, interpolates nor tabulates."""

import json
from dataclasses import replace

import baseline
import numpy as np
import pytest
from element_samples import RECORD
from support import example

from skyhop import orbits
from skyhop.sim.engine.moments import ELAPSED_S, GRID, TURN_RAD
from skyhop.sim.engine.planning import plan_for
from skyhop.sim.engine.stepped import SteppedPlan

SHAPES = [
    {},
    {"floor_db": 25},
    {"pattern": "S.672", "gain_dbi": 33, "side_lobe_db": -20},
    {"pattern": "S.1528", "gain_dbi": 30, "side_lobe_db": -25},
    {"pattern": "S.1528-LEO", "gain_dbi": 30, "far_lobe_dbi": 0},
]


def engine_db(scenario):
    plan = SteppedPlan(scenario)
    firsts = range(0, plan.steps, plan.chunk_steps)
    i_n = np.hstack(
        [plan.interference(k, min(plan.chunk_steps, plan.steps - k))[0][0] for k in firsts]
    )
    return baseline.decibels(i_n.astype(float)), plan


def eccentric(rng, folder):
    rows = [
        RECORD
        | {
            "NORAD_CAT_ID": number,
            "MEAN_MOTION": motion,
            "ECCENTRICITY": eccentricity,
            "INCLINATION": rng.uniform(0, 110),
            "ARG_OF_PERICENTER": rng.uniform(0, 360),
            "RA_OF_ASC_NODE": rng.uniform(0, 360),
        }
        for number, (motion, eccentricity) in enumerate(
            [(2.006, 0.72), (8, 0.33), (1.0027, 0.27)] * 3, 1
        )
    ]
    path = folder / "eccentric.csv"
    path.write_text(
        "\n".join(",".join(map(str, row)) for row in [RECORD, *(r.values() for r in rows)])
    )
    return {"elements": str(path)}


def random_system(rng, kind, latitude, longitude, folder):
    altitude_km = float(np.exp(rng.uniform(np.log(300), np.log(25_000))))
    shell = {
        "planes": 5,
        "per_plane": 4,
        "altitude_km": altitude_km,
        "phasing_deg": rng.uniform(0, 40),
    }
    choices = [shell | {"inclination_deg": rng.uniform(abs(latitude), 180 - abs(latitude))}] * 3
    choices += [
        eccentric(rng, folder),
        {"longitudes_deg": (longitude + rng.uniform(-80, 80, 4)) % 360},
    ]
    system = {"name": kind, "orbits": choices[rng.integers(5 if abs(latitude) < 70 else 4)]}
    band = {"band_mhz": [2170, 2190]}
    if kind == "pfd":
        return system | {
            "pfd_mask": band
            | {"elevation_deg": [0, 5, 5, 25, 90], "dbw_m2_mhz": rng.uniform(-135, -120, 5)}
        }
    if kind == "eirp":
        return system | {
            "eirp_mask": band | {"nadir_deg": [0, 8, 20, 60], "dbw_mhz": rng.uniform(10, 30, 4)}
        }
    limb_deg = np.degrees(np.arcsin(6378 / (6378 + altitude_km)))
    spacing_deg = limb_deg / rng.uniform(2.5, 4)
    beams = {
        "beamwidth_deg": spacing_deg * rng.uniform(0.7, 1.3),
        **SHAPES[rng.integers(len(SHAPES))],
    }
    if kind == "lattice":
        beams |= {"count": rng.integers(1, 38), "spacing_deg": spacing_deg}
    else:
        grid = {"spacing_km": 150, "radius_km": 900}
        beams |= {"cells": grid, "min_elevation_deg": rng.uniform(0, 35), "exclusion_km": 50}
    blocks = [[2170 + 3 * n, 2173 + 3 * n] for n in range(rng.choice([1, 3, 4, 7]))]
    return system | {
        "beams": beams,
        "carriers": {
            "eirp_dbw": 30,
            "bandwidth_khz": rng.choice([25, 700, 2500]),
            "blocks_mhz": blocks,
        },
        "traffic": {"model": "uniform", "carriers": rng.choice([20, 1e5])},
    }


def random_site(rng, folder):
    """Any height, horizon and air."""
    points = np.sort(rng.uniform([0, -3], [360, 12], (rng.integers(1, 30), 2)), axis=0)
    rng.shuffle(points[:, 1])
    profile = folder / "horizon.csv"
    profile.write_text("azimuth_deg,elevation_deg\n" + "".join(f"{a},{e}\n" for a, e in points))
    return {
        "route.stations.height_m": rng.uniform(0, 9000),
        "route.horizon_deg": [rng.uniform(-4, 10), "smooth-earth", profile][rng.integers(3)],
        "propagation.water_vapour_g_m3": rng.uniform(0, 30),
        "propagation.polarisation_loss_db": rng.uniform(0, 3),
    }


def random_scenario(seed, folder):
    rng = np.random.default_rng(seed)
    latitude, longitude = rng.uniform(-89, 89), rng.choice([rng.uniform(-180, 180), 180])
    route = {"latitude": latitude, "longitude": longitude, "bearing_deg": rng.uniform(0, 360)}
    route |= {"hops": rng.integers(1, 5), "hop_km": 60, "height_m": rng.uniform(0, 2500)}
    step_s = rng.choice([1, 7, 45, 700])
    kinds = [["lattice"], ["cells"], ["pfd", "eirp"], ["lattice", "pfd"]][seed % 4]
    changes = {
        "time": {"start": "2026-03-02", "step": f"{step_s} s", "duration": f"{step_s * 2500} s"},
        "route.stations": route | {"frequency_mhz": [2176.3, 2183]},
        "route.antenna": {
            "pattern": str(rng.choice(["F.1245", "F.699"])),
            "gain_dbi": rng.uniform(20, 50),
        },
        "propagation": {
            key: rng.random() < 0.4
            for key in ("refraction", "gaseous_loss", "polarisation_advantage")
        },
        "constellation": [random_system(rng, kind, latitude, longitude, folder) for kind in kinds],
    }
    if seed % 8 >= 4:
        changes |= random_site(rng, folder)
    return example("leo-f", changes)


def border_scenario(seed, folder):
    """Any of the rules for serving cells, either new pattern, and a neighbouring band."""
    rng = np.random.default_rng(seed)
    latitude, longitude = rng.uniform(-75, 75), rng.choice([rng.uniform(-180, 180), 180])
    shapes = [
        {"pattern": "S.1528-Taylor", "aperture_m": rng.uniform(0.5, 6), "side_lobe_db": 20}
        | {"lobes": rng.integers(1, 7)},
        {"pattern": "M.2101", "rows": rng.integers(1, 40), "columns": rng.integers(2, 40)}
        | {"spacing_wavelengths": rng.uniform(0.4, 1.2), "element_gain_dbi": 4}
        | {"element_beamwidth_deg": rng.uniform(30, 130, 2)},
    ]
    beams = shapes[seed % 2] | {"count": 7, "spacing_deg": 12}
    if seed % 6 < 5:
        # A star with a hole in it.
        turn = np.linspace(0, 2 * np.pi, 10)
        hole = np.column_stack([2 * np.cos(turn), np.sin(turn)])
        rings = [hole * rng.uniform(4, 8, (10, 1)), hole]
        rings = [
            np.vstack([ring[:-1], ring[:1]]) + np.array([longitude, latitude]) for ring in rings
        ]
        area = folder / "area.geojson"
        area.write_text(json.dumps({"type": "Polygon", "coordinates": [x.tolist() for x in rings]}))
        beams = shapes[seed % 2] | {
            "cells": {"spacing_km": 260, "area": str(area), "margin_km": rng.choice([0, 40])},
            "min_elevation_deg": rng.uniform(0, 35),
            "power_control": rng.random() < 0.5,
            "over_area": rng.random() < 0.4,
            "gso_avoidance_deg": rng.uniform(2, 45) * (seed % 3 == 0),
            "backoff": [{"within_km": 100, "db": 12}, {"within_km": 200, "db": 3}],
        }
    orbits = {"planes": 9, "per_plane": 8, "altitude_km": rng.uniform(400, 2500)}
    carriers = {"eirp_dbw": 40, "bandwidth_khz": rng.choice([250, 3000])}
    carriers["blocks_mhz"] = [[2170 + 3 * n, 2173 + 3 * n] for n in range(rng.choice([1, 3]))]
    route = {"latitude": latitude, "longitude": longitude, "bearing_deg": rng.uniform(0, 360)}
    route |= {"hops": 2, "hop_km": 60, "height_m": 300, "frequency_mhz": rng.uniform(2165, 2195, 2)}
    system = {
        "name": "Direct",
        "orbits": orbits | {"inclination_deg": max(abs(latitude), 30), "phasing_deg": 7},
        "beams": beams,
        "carriers": carriers | {"out_of_band": ["SM.1541", [30, 45]][rng.integers(2)]},
        "traffic": {"model": "uniform", "carriers": rng.choice([5, 1e5])},
    }
    changes = {
        "time": {"start": "2026-03-02", "step": "47 s", "duration": f"{47 * 150} s"},
        "route.stations": route,
        "route.selectivity_db": rng.uniform(20, 50),
        "route.horizon_deg": rng.choice([0, 5]),
        "propagation": {"refraction": rng.random() < 0.5, "gaseous_loss": True},
        "fading": {"model": "none"},
        "criteria.receiver_pfd": True,
        "constellation": [system],
    }
    return example("leo-f", changes)


@pytest.mark.parametrize("seed", range(18))
def test_random_scenarios_at_a_border(seed, tmp_path):
    scenario = border_scenario(seed, tmp_path)
    plan = SteppedPlan(scenario)
    i_n = plan.interference(0, plan.steps).i_n
    levels_db, theirs_db = baseline.series(scenario)
    assert np.isfinite(theirs_db).mean() > 0.05
    # The rest are a change of satellite, or a null, whose depth no two methods share.
    assert np.mean(errors_db(baseline.decibels(i_n[0]), theirs_db) > 0.05) < 0.01
    ours = (i_n[1] * plan.tables.fades.n_c[:, None]).sum(axis=0)
    assert np.mean(errors_db(baseline.decibels(ours), -levels_db["s_i"]) > 0.05) < 0.01


@pytest.mark.parametrize("seed", range(16))
def test_the_pfd_at_the_receivers(seed, tmp_path):
    if seed % 2:
        scenario = border_scenario(seed // 2, tmp_path)
    else:
        scenario = random_scenario(seed // 2, tmp_path).changed({"criteria.receiver_pfd": True})
        scenario = scenario.changed({"time.duration": f"{scenario.settings.time.step_s * 600} s"})
    plan = SteppedPlan(scenario)
    for system, sums in zip(
        scenario.constellations, plan.interference(0, plan.steps).sums, strict=True
    ):
        for hop, (elevation_deg, single_db, together_db) in enumerate(
            baseline.pfd(scenario, system)
        ):
            ours_db = baseline.decibels(sums.pfd[hop].max(axis=0))
            # What lies beside a main beam without side lobes is under -250 dB, and does not count.
            assert np.mean(errors_db(ours_db + 100, together_db + 100) > 0.05) < 0.01
            highest_db = np.full(901, -np.inf)
            np.maximum.at(highest_db, np.round(10 * elevation_deg.clip(0)).astype(int), single_db)
            ours_db = baseline.decibels(sums.highest_pfd[hop])
            assert np.mean(errors_db(ours_db + 100, highest_db + 100) > 0.05) < 0.03
            assert errors_db(ours_db.max() + 100, highest_db.max() + 100) < 0.05


def errors_db(ours_db, theirs_db):
    # Under -150 dB a beam without side lobes falls by many dB in a thousandth of a degree.
    return np.abs(np.maximum(ours_db, -150) - np.maximum(theirs_db, -150))


@pytest.mark.parametrize("seed", range(48))
def test_random_scenarios(seed, tmp_path):
    scenario = random_scenario(seed, tmp_path)
    ours_db, _ = engine_db(scenario)
    _, theirs_db = baseline.series(scenario)
    # The rest lie within metres of the horizon, of a pattern's step, or of a change of satellite.
    assert np.mean(errors_db(ours_db, theirs_db) > 0.05) < 0.002


@pytest.mark.parametrize("seed", range(24))
def test_the_long_runs_draws_in_random_scenarios(seed, tmp_path):
    changes = {"time": {"start": "2026-03-02", "mode": "long-run", "duration": "2 d"}}
    changes["constellation.0.orbits.fixed_tracks"] = seed % 3 == 0
    scenario = random_scenario(seed, tmp_path).changed(changes)
    plan = plan_for(scenario)
    drawn = plan._geometries(0, plan.rounds[0].step)
    ours, theirs = plan._interference(0, drawn)[0][0], 0.0
    for index, system in enumerate(scenario.constellations):
        place, own = drawn.place[:, index], np.zeros(ours.shape)
        for placement in np.unique(place[:, GRID], axis=0):
            if system.cells:
                payload = replace(system.payload, beams=system.cells.moved(placement))
                system = replace(system, payload=payload)
            at = (place[:, GRID] == placement).all(axis=1)
            own[:, at] = baseline.turned_i_n(
                scenario, system, place[at, ELAPSED_S], place[at, TURN_RAD]
            )
        theirs = theirs + own
    assert np.mean(errors_db(*map(baseline.decibels, (ours.astype(float), theirs))) > 0.05) < 0.003


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("spacing_deg", [2.2, 4.5])
def test_a_footprint_is_within_tolerance_of_the_beams_summed_one_by_one(shape, spacing_deg):
    beams = {"count": 37, "spacing_deg": spacing_deg, "beamwidth_deg": 3.4, **shape}
    plan = SteppedPlan(example("leo-f", {"constellation.beams": beams}))
    mapped, _ = plan.interference(0, 5000)
    (system,) = plan.tables.systems
    assert system.footprint.size
    object.__setattr__(
        plan.tables, "systems", (system._replace(footprint=system.footprint._replace(size=0)),)
    )
    summed, _ = plan.interference(0, 5000)
    assert errors_db(baseline.decibels(mapped), baseline.decibels(summed)).max() < 0.05


@pytest.mark.parametrize("refraction", [False, True])
@pytest.mark.parametrize(("altitude_km", "step_s"), [(350, 1), (550, 20), (1400, 3), (8000, 10)])
def test_no_grazing_pass_is_culled(altitude_km, step_s, refraction):
    """The route lies just within reach of the orbit's highest latitude, so every pass grazes."""
    reach_deg = np.degrees(np.arccos(6378 / (6378 + altitude_km)))
    route = {
        "latitude": 20 + reach_deg - 0.6,
        "longitude": 0,
        "hops": 2,
        "hop_km": 30,
        "bearing_deg": 90,
    }
    changes = {
        "time": {"start": "2026-03-02", "step": f"{step_s} s", "duration": f"{step_s * 9000} s"},
        "route.stations": route | {"height_m": 900, "frequency_mhz": 2490},
        "constellation.orbits": {
            "planes": 8,
            "per_plane": 1,
            "altitude_km": altitude_km,
            "inclination_deg": 20,
            "phasing_deg": 100,
        },
        "propagation.refraction": refraction,
    }
    scenario = example("leo-digital", changes)
    ours_db, plan = engine_db(scenario)
    states = plan.trackers[0].ephemeris.states(np.arange(9000) * step_s)
    for hop, heard in zip(scenario.hops, np.isfinite(ours_db), strict=True):
        site = hop.receiver
        _, elevation_deg, _ = orbits.look_angles(
            site.latitude_deg, site.longitude_deg, 900, states[..., :3]
        )
        highest_deg = elevation_deg.max(axis=0)
        if refraction:
            highest_deg = orbits.apparent_elevation_deg(highest_deg, 900)
        assert 0 < highest_deg.max() < 2.5
        clear = np.abs(highest_deg) > 0.002
        assert np.array_equal(heard[clear], highest_deg[clear] > 0)


def test_every_quantity_of_a_video_route_with_unlike_hops(tmp_path):
    path = tmp_path / "stations.csv"
    path.write_text(
        "name,latitude,longitude,height_m,frequency_mhz,bandwidth_mhz,noise_figure_db,carrier_dbw\n"
        "A,26.3,127.1,100\nB,26.6,126.7,300,2180,28,6,-70\nC,26.9,126.4,90,2190,14,9,-62\n"
    )
    changes = {
        "route.stations": path,
        "fading.model": "none",
        "route.video.noise_formula": "fm-theory",
    }
    scenario = example("leo-f", changes | {"time.duration": "2 d"})
    plan = SteppedPlan(scenario)
    theirs_db, _ = baseline.series(scenario)
    for quantity, ours_db in zip(plan.quantities, plan.chunk(0, True).series_db.T, strict=True):
        assert ours_db == pytest.approx(theirs_db[quantity], abs=0.05)


@pytest.mark.parametrize("frequency_mhz", [11_200, 22_235, 57_000, 83_000])
def test_gases_at_any_frequency(frequency_mhz):
    link = {"latitude": 40, "longitude": 5, "hops": 1, "hop_km": 4, "height_m": 1200}
    changes = {
        "route.stations": link | {"frequency_mhz": frequency_mhz},
        "route.horizon_deg": "smooth-earth",
        "constellation.pfd_mask.band_mhz": [10_000, 86_000],
        "propagation": {"refraction": True, "gaseous_loss": True},
        "time.duration": "8 h",
    }
    scenario = example("leo-digital", changes)
    assert np.mean(errors_db(engine_db(scenario)[0], baseline.series(scenario)[1]) > 0.05) < 0.002
