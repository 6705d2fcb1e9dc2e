"""The studies that are timed. All but the Appendix's are made up."""

from pathlib import Path

import numpy as np

import skyhop
from skyhop.sim.radio.geodesy import travel

CONFIGS = Path(skyhop.__file__).parent / "configs"
BLOCKS_MHZ = [
    [2184, 2186],
    [2175, 2178],
    [2178, 2181],
    [2181, 2184],
    [2186, 2189],
    [2189, 2192],
    [2192, 2195],
]
MASK = {
    "band_mhz": [2170, 2200],
    "elevation_deg": [0, 5, 25, 90],
    "dbw_m2_mhz": [-140, -140, -130, -130],
}


def load(example, changes):
    """Without the long-run check, which is timed by itself."""
    return skyhop.load(CONFIGS / f"{example}.toml", {"sampling.long_run_check": False, **changes})


def appendix(step="50 s", duration="20 d", **changes):
    return load("leo-f", {"time.step": step, "time.duration": duration, **changes})


def shell(satellites):
    planes = {1000: 25, 3000: 60, 10_000: 100}[satellites]
    return {
        "planes": planes,
        "per_plane": satellites // planes,
        "altitude_km": 550,
        "inclination_deg": 53,
        "phasing_deg": 1.3,
    }


def mega(payload="mask", duration="4 h", satellites=10_000, hops=None):
    """A low shell into the Appendix's route, or into a straight one of as many `hops`."""
    system = {"name": "Mega", "orbits": shell(satellites), "pfd_mask": MASK}
    if payload != "mask":
        del system["pfd_mask"]
        system["beams"] = {"count": 163, "spacing_deg": 9.5, "beamwidth_deg": 9.5, "floor_db": 30}
        system["carriers"] = {"eirp_dbw": 0, "bandwidth_khz": 25, "blocks_mhz": BLOCKS_MHZ}
        system["traffic"] = {"model": payload, "carriers": 750}
    changes = {"constellation": [system]}
    if hops:
        changes["route.stations"] = straight(hops, 800 / hops)
    return appendix("1 s", duration, **changes)


def straight(hops, hop_km):
    place = {"latitude": 28.5, "longitude": 124, "bearing_deg": 310, "height_m": 100}
    return place | {"hops": hops, "hop_km": hop_km, "frequency_mhz": 2185}


def cells(count=2000, duration="4 h"):
    """3,000 satellites serving about `count` cells within 1,000 km of one link."""
    changes = {
        "time.step": "1 s",
        "time.duration": duration,
        "constellation.orbits": shell(3000),
        "constellation.traffic": {"model": "full"},
        "constellation.beams.cells": {
            "radius_km": 1000,
            "spacing_km": 1000 * (3.628 / count) ** 0.5,
        },
        "constellation.beams.exclusion_km": 0,
    }
    return load("direct-to-device", changes)


def digital(hops=16):
    changes = {
        "route.stations": straight(hops, 40) | {"frequency_mhz": 2490},
        "time.duration": "5 d",
    }
    return load("leo-digital", changes)


def write_register(path, links=1000):
    """Links all over a country 3,000 km by 2,000, all in the satellites' band."""
    rng = np.random.default_rng(1)
    rows = [
        "tx_latitude,tx_longitude,rx_latitude,rx_longitude,tx_height_m,rx_height_m,frequency_mhz,gain_dbi"
    ]
    for _ in range(links):
        here = rng.uniform(20, 38), rng.uniform(95, 125)
        there = travel(here, rng.uniform(0, 360), rng.uniform(10, 50))
        radio = 100, 100, rng.integers(2485, 2499), rng.integers(56, 76) / 2
        rows.append(",".join(f"{float(each):.5f}" for each in (*here, *there, *radio)))
    path.write_text("\n".join(rows))


LONG_RUN = {"time": {"start": "2026-01-01", "mode": "long-run"}}
SHORT_TERM = {"criteria.limits": [{"quantity": "i_n", "percent": 0.01, "limit_db": 14}]}


def long_appendix():
    return load("leo-f", LONG_RUN)


def repeating():
    """Twelve orbits in a day, to the metre: the tracks never move."""
    orbits = {"planes": 3, "per_plane": 4, "altitude_km": 1629.900, "inclination_deg": 55}
    return load("leo-digital", LONG_RUN | SHORT_TERM | {"constellation.orbits": orbits})


def dish(**changes):
    """48 satellites into a beam 0.5° wide."""
    return load("leo-digital", LONG_RUN | SHORT_TERM | {"route.antenna.gain_dbi": 50} | changes)


def grid():
    return load("direct-to-device", LONG_RUN | {"sampling.precision_db": 0.2})


def two_systems():
    """A mask, and beams whose traffic follows the hour."""
    (voice,) = load("leo-digital", {}).source.document["constellation"]
    profile = [0.1] * 8 + [1.0] * 12 + [0.5] * 4
    data = {
        "name": "Data",
        "orbits": {"planes": 2, "per_plane": 5, "altitude_km": 8000, "inclination_deg": 45},
        "beams": {"count": 37, "spacing_deg": 8, "beamwidth_deg": 9, "floor_db": 25},
        "carriers": {"eirp_dbw": 35, "bandwidth_khz": 500, "blocks_mhz": [[2486, 2494]]},
        "traffic": {"model": "random", "carriers": 200, "profile": profile},
    }
    route = {"route.stations": straight(4, 40) | {"frequency_mhz": 2490}}
    return load("leo-digital", LONG_RUN | SHORT_TERM | route | {"constellation": [voice, data]})


def mapped():
    """The border example, and a study whose every step is cheap."""
    steps = {"time": {"start": "2026-01-01", "duration": "1 d", "step": "5 s"}}
    return {
        "Border, long run": load("border", {"sampling.precision_db": 0.2}),
        "Border, stepped": load("border", steps | {"sampling": {"long_run_check": False}}),
        "48 satellites with a mask, long run": load("leo-digital", LONG_RUN),
    }
