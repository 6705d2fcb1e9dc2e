"""The engine against the plain NumPy version, which neither culls, interpolates nor tabulates."""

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
