"""Nv, against counting elevations one place at a time."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from skyhop import InputError, orbits
from skyhop.orbits.visibility import most_visible

START = datetime(2026, 1, 1, tzinfo=UTC)


def shell(planes, per_plane, altitude_km, inclination_deg):
    return orbits.walker_shell(
        planes=planes,
        per_plane=per_plane,
        altitude_km=altitude_km,
        inclination_deg=inclination_deg,
        epoch=START,
        phasing_deg=1.3,
    )


def test_a_ring_over_the_equator_shows_the_arc_within_the_horizon():
    arc_deg = 2 * np.degrees(np.arccos(6378.137 / (6378.135 + 8062)))
    assert most_visible(shell(1, 100, 8062, 0), START) == np.ceil(arc_deg / 3.6)
    assert most_visible(shell(1, 1, 550, 53), START) == 1
    assert most_visible([], START) == 0


@pytest.mark.parametrize("design", [(36, 20, 550, 53), (18, 40, 1200, 88)])
def test_it_is_the_most_that_random_places_see(design):
    elements, rng = shell(*design), np.random.default_rng(1)
    states = orbits.Sgp4Ephemeris(elements, START, 6600).states(rng.uniform(0, 6600, 40))
    counted = 0
    for at in range(40):
        places = rng.uniform(40, 90, (100, 1)), rng.uniform(-180, 180, (100, 1))
        _, elevation_deg, _ = orbits.look_angles(*places, 0, states[:, at, :3])
        counted = max(counted, (elevation_deg > 0).sum(axis=1).max())
    assert counted <= most_visible(elements, START) <= 1.06 * counted


def test_a_satellite_that_has_decayed_is_not_counted():
    fallen = [replace(each, bstar=0.01) for each in shell(1, 1, 250, 53)]
    assert most_visible(fallen, START + timedelta(days=60)) == 0


def test_the_start_needs_a_time_zone():
    with pytest.raises(InputError, match="time zone"):
        most_visible(shell(1, 1, 550, 53), datetime(2026, 1, 1))
