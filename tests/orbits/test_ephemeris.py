from dataclasses import replace
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from element_samples import DEMO
from skyfield.api import EarthSatellite, load, wgs84
from skyfield.framelib import itrs
from support import REAL, needs_real

from skyhop import InputError, orbits
from skyhop.orbits.cycle import ground_track_cycle

START = datetime(2026, 3, 2, 7, 30, tzinfo=UTC)
DAY_S = 86400
MOLNIYA = replace(DEMO, mean_motion_rev_day=2.006, eccentricity=0.72, inclination_deg=63.4)


@pytest.mark.parametrize("elements", [DEMO, MOLNIYA])
def test_states_and_look_angles_agree_with_skyfield(elements):
    elapsed_s = np.linspace(0, 3 * DAY_S, 50)
    states = orbits.Sgp4Ephemeris([elements], START, 3 * DAY_S).states(elapsed_s)[0]
    timescale = load.timescale()
    times = timescale.from_datetimes([START + timedelta(seconds=s) for s in elapsed_s])
    satellite = EarthSatellite.from_satrec(elements.satrec(), timescale)
    position, velocity = satellite.at(times).frame_xyz_and_velocity(itrs)
    assert states[:, :3] == pytest.approx(position.km.T, abs=1e-3)
    assert states[:, 3:] == pytest.approx(velocity.km_per_s.T, abs=1e-5)

    altitude, azimuth, distance = (satellite - wgs84.latlon(-41, 174, 800)).at(times).altaz()
    ours = orbits.look_angles(-41, 174, 800, states[:, :3])
    assert np.allclose(ours, [azimuth.degrees, altitude.degrees, distance.km], atol=1e-3, rtol=0)


def test_chosen_states_are_those_of_the_whole():
    ephemeris = orbits.Sgp4Ephemeris([DEMO, MOLNIYA], START, DAY_S)
    elapsed_s, satellite, time = np.arange(5) * 600.0, np.array([0, 0, 1]), np.array([1, 4, 2])
    chosen = ephemeris.chosen_states(elapsed_s, satellite, time)
    assert np.array_equal(chosen, ephemeris.states(elapsed_s)[satellite, time])


def test_a_geostationary_satellite_is_overhead_at_its_longitude():
    position_km = orbits.GeostationaryEphemeris([-55]).states([0, 1e6])[0, :, :3]
    _, elevation_deg, range_km = orbits.look_angles(0, -55, 0, position_km)
    assert elevation_deg == pytest.approx([90, 90])
    assert range_km == pytest.approx([35786.033] * 2)


def shell(**changes):
    given = {"planes": 2, "per_plane": 5, "altitude_km": 10355, "inclination_deg": 45}
    return orbits.walker_shell(epoch=START, **given | changes)


def test_a_walker_shell_places_planes_and_slots():
    satellite = shell(planes=3, phasing_deg=7, node_deg=20, node_spread_deg=180)[2 * 5 + 3]
    assert (satellite.node_deg, satellite.mean_anomaly_deg) == (140, 230)
    assert satellite.perigee_km == pytest.approx(6378.135 + 10355)
    with pytest.raises(InputError):
        shell(planes=0)


def test_leo_f_repeats_in_a_day_and_an_equatorial_ring_in_one_lap():
    cycle = ground_track_cycle(shell(), 2.8)
    assert cycle.cycle_s == pytest.approx(86164, rel=0.001)
    assert cycle.fill_s > 50 * DAY_S
    # Four revolutions a day, less the Earth's one.
    assert ground_track_cycle(shell(inclination_deg=0), 2.8).cycle_s == pytest.approx(
        86164 / 3, rel=0.01
    )


def test_a_decayed_satellite_stays_lost_where_sgp4_brings_it_back():
    falling = replace(DEMO, mean_motion_rev_day=16.0, bstar=0.002)
    days = np.arange(0, 400, 0.002)
    model = falling.satrec()
    codes, position_km, _ = model.sgp4_array(
        np.full(len(days), model.jdsatepoch), model.jdsatepochF + days
    )
    first_error = days[(codes != 0).argmax()]
    plausible = (codes == 0) & (np.linalg.norm(position_km, axis=1) < falling.apogee_km)
    ghost_days = days[plausible & (days > first_error + 5)]
    assert len(ghost_days)

    start = falling.epoch + timedelta(days=ghost_days[len(ghost_days) // 2])
    ghost = orbits.Sgp4Ephemeris([falling], start, 60)
    assert np.isnan(ghost.states([0])).all()
    whole_life = orbits.Sgp4Ephemeris([falling, DEMO], falling.epoch, 400 * DAY_S)
    assert whole_life.lost_s / DAY_S == pytest.approx([first_error, np.inf], abs=0.2)


@needs_real
@pytest.mark.parametrize("days", [30, 365])
def test_no_decaying_object_is_left_at_an_impossible_height(days):
    elements = orbits.parse_tle((REAL / "orbits/decaying-2026.tle").read_text(), "decaying")
    start = max(each.epoch for each in elements) + timedelta(days=days)
    ephemeris = orbits.Sgp4Ephemeris(elements, start, DAY_S)
    assert (ephemeris.lost_s <= 0).sum() >= 49
    radius_km = np.linalg.norm(ephemeris.states(np.arange(0, DAY_S, 600))[..., :3], axis=-1)
    assert not (radius_km > ephemeris.apogee_km[:, None] + 100).any()


@needs_real
@pytest.mark.parametrize("name", ["geo-2026.tle", "globalstar-2026.tle", "oneweb-2026.tle"])
def test_no_healthy_satellite_is_dropped(name):
    elements = orbits.parse_tle((REAL / "orbits" / name).read_text(), name)
    start = max(each.epoch for each in elements)
    assert np.isinf(orbits.Sgp4Ephemeris(elements, start, 20 * DAY_S).lost_s).all()


def test_refraction_gives_the_bending_of_p834():
    geometric_deg = np.array([0, 1, 2, 5, 10, 11])
    bending_deg = orbits.apparent_elevation_deg(geometric_deg) - geometric_deg
    assert bending_deg == pytest.approx([0.5787, 0.4336, 0.3379, 0.1864, 0.0921, 0], abs=1e-4)
    # The root of θ + 1/Q. P.834's fit in the other direction puts the horizon at -0.761°.
    assert orbits.apparent_elevation_deg(-0.7428) == pytest.approx(0, abs=1e-3)
    # The fit has a pole near -4.7°.
    assert (orbits.apparent_elevation_deg(np.linspace(-90, -1, 1000)) < 0).all()
