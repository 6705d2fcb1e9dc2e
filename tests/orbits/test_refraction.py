"""The ray trace, against the ray's differential equation, itur's atmosphere and P.834's fit."""

import numpy as np
import pytest
from scipy import integrate

from skyhop.orbits import apparent_elevation_deg, rays
from skyhop.orbits.atmosphere import standard_air
from skyhop.orbits.refraction import geometric_elevation_deg, smooth_earth_horizon_deg

HEIGHTS_M = [-500, 0, 10, 35, 100, 961, 3000, 3050, 3100, 5000, 10000]


def integrated(apparent_deg, height_m):
    """A ray followed step by step: its bending, lowest height and column of water vapour."""

    def slopes(_, state):
        height_km, elevation_rad = state[:2]
        air = standard_air(height_km + np.array([-1e-3, 0, 1e-3]))
        below, here, above = 1 + 1e-6 * air.refractivity
        curvature = -(above - below) / 2e-3 / here * np.cos(elevation_rad)
        turning = np.cos(elevation_rad) / (6371 + height_km) - curvature
        return np.sin(elevation_rad), turning, curvature, np.exp(-height_km / 2)

    def leaves(_, state):
        return state[0] - 80

    leaves.terminal = True
    start = [height_m / 1000, np.radians(apparent_deg), 0, 0]
    path = integrate.solve_ivp(slopes, (0, 3000), start, events=leaves, rtol=1e-8, atol=1e-11)
    return np.degrees(path.y[2, -1]), path.y[0].min(), path.y[3, -1]


@pytest.mark.filterwarnings("ignore")
def test_the_atmosphere_is_p835s():
    itu835 = pytest.importorskip("itur.models.itu835")
    heights_km = np.linspace(0, 85, 171)
    air = standard_air(heights_km)
    assert air.temperature_k == pytest.approx(itu835.standard_temperature(heights_km).value)
    assert air.dry_hpa + air.vapour_hpa == pytest.approx(itu835.standard_pressure(heights_km).value)


@pytest.mark.parametrize(
    ("apparent_deg", "height_m"),
    [(0, -500), (0, 0), (-0.8, 961), (-0.01, 1234), (3, 4000), (-2.9, 10000), (45, 10000)],
)
def test_the_layers_agree_with_the_rays_equation(apparent_deg, height_m):
    bending_deg, _, column_km = integrated(apparent_deg, height_m)
    assert rays.bending_deg(apparent_deg, height_m) == pytest.approx(bending_deg, rel=1e-3)
    lengths_km = rays.lengths_km(apparent_deg, height_m)
    assert lengths_km @ np.exp(-rays.LAYER_HEIGHTS_KM / 2) == pytest.approx(column_km, rel=1e-3)


@pytest.mark.parametrize(
    ("apparent_deg", "height_m"), [(-0.8, 961), (-1.5, 3000), (0, 3100), (-2, 5000), (30, 10000)]
)
def test_beyond_the_fit_the_elevation_follows_the_ray(apparent_deg, height_m):
    geometric_deg = apparent_deg - integrated(apparent_deg, height_m)[0]
    assert apparent_elevation_deg(geometric_deg, height_m) == pytest.approx(apparent_deg, abs=1e-3)


@pytest.mark.parametrize("height_m", [0, 500, 1500, 3000])
def test_within_its_range_the_fit_is_used_and_the_trace_is_near_it(height_m):
    theta, h = np.linspace(-0.75, 10, 44), height_m / 1000
    q = 1.728 + 0.5411 * theta + 0.03723 * theta**2
    q += h * (0.1815 + 0.06272 * theta + 0.01380 * theta**2) + h**2 * (0.01727 + 0.008288 * theta)
    assert apparent_elevation_deg(theta, height_m) == pytest.approx(theta + 1 / q, abs=1e-14)
    assert rays.bending_deg(theta + 1 / q, height_m) == pytest.approx(1 / q, abs=0.035)


@pytest.mark.parametrize("height_m", HEIGHTS_M)
def test_the_elevation_rises_without_a_step_and_inverts(height_m):
    for geometric_deg in (np.linspace(-90, 10, 100_001), np.linspace(10.1, 90, 79_901)):
        apparent_deg = apparent_elevation_deg(geometric_deg, height_m)
        slope = np.diff(apparent_deg) / np.diff(geometric_deg)
        assert 0 < slope.min() <= slope.max() < 1.1
        back_deg = geometric_elevation_deg(apparent_deg[::100], height_m)
        assert back_deg == pytest.approx(geometric_deg[::100], abs=1e-9)
    assert apparent_deg[-1] == 90


def test_the_elevation_has_no_step_in_height():
    heights_m = np.concatenate([np.arange(-4, 60, 2), np.arange(2990, 3110, 2)])
    apparent_deg = apparent_elevation_deg([[-5], [-1.2], [-1], [0], [20]], heights_m)
    steps_deg = np.abs(np.diff(apparent_deg))[:, np.diff(heights_m) == 2]
    assert steps_deg.max() < 0.004
    assert apparent_deg[1, -1] == apparent_elevation_deg(-1.2, heights_m[-1])


@pytest.mark.parametrize("height_m", [20, 961, 10000])
def test_the_horizons_ray_grazes_the_sea(height_m):
    lowest_km = integrated(smooth_earth_horizon_deg(height_m, True), height_m)[1]
    assert lowest_km == pytest.approx(0, abs=0.002)
    dip_deg = np.degrees(np.sqrt(2 * height_m / 6371e3))
    assert smooth_earth_horizon_deg(height_m, False) == pytest.approx(-dip_deg, rel=1e-3)


def test_at_and_below_sea_level_the_horizon_is_level():
    assert {smooth_earth_horizon_deg(h, bent) for h in (-400, 0) for bent in (True, False)} == {0}
