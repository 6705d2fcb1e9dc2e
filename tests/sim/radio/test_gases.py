"""Gases, against the ITU's examples, itur, and slant paths that were traced apart."""

import numpy as np
import pytest
from support import REAL, needs_real

from skyhop import InputError
from skyhop.orbits.refraction import smooth_earth_horizon_deg
from skyhop.sim.radio.gases import gaseous_loss_db, specific_attenuation_db_km

# From sea level with 7.5 g/m³, at 0, 1, 2, 5, 10 and 90°. They are good to 2 %.
SLANT_DB = {
    1500: [1.745, 1.066, 0.740, 0.365, 0.192, 0.034],
    2185: [1.866, 1.127, 0.779, 0.383, 0.201, 0.036],
    2500: [1.904, 1.146, 0.791, 0.388, 0.204, 0.036],
    4000: [2.02, 1.21, 0.83, 0.41, 0.21, 0.038],
    11000: [3.34, 1.85, 1.24, 0.59, 0.31, 0.055],
    18000: [10.10, 5.08, 3.26, 1.50, 0.78, 0.136],
    38000: [22.28, 11.83, 7.78, 3.67, 1.91, 0.337],
}


@needs_real
def test_the_itus_350_values():
    path = REAL / "propagation" / "p676-13-gamma-validation.csv"
    ghz, hpa, kelvin, g_m3, *_, expected = np.loadtxt(path, delimiter=",", skiprows=2, unpack=True)
    assert len(ghz) == 350
    gamma_db_km = specific_attenuation_db_km(
        1000 * ghz, dry_pressure_hpa=hpa, temperature_k=kelvin, water_vapour_g_m3=g_m3
    )
    assert gamma_db_km == pytest.approx(expected, rel=1e-9)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("air", [(1000, 20, 303), (260, 0.05, 223), (1, 0, 270)])
def test_other_air_agrees_with_itur(air):
    itu676 = pytest.importorskip("itur.models.itu676")
    ghz, (hpa, g_m3, kelvin) = np.array([0.1, 2, 22.235, 60.306, 86, 183.31, 900]), air
    gamma_db_km = specific_attenuation_db_km(
        1000 * ghz, dry_pressure_hpa=hpa, temperature_k=kelvin, water_vapour_g_m3=g_m3
    )
    assert gamma_db_km == pytest.approx(itu676.gamma_exact(ghz, *air).value, rel=1e-9)


@pytest.mark.parametrize("frequency_mhz", SLANT_DB)
def test_slant_paths_from_sea_level(frequency_mhz):
    loss_db = gaseous_loss_db([0, 1, 2, 5, 10, 90], frequency_mhz, 0)
    assert loss_db == pytest.approx(SLANT_DB[frequency_mhz], rel=0.02)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("frequency_mhz", "height_m", "sea_level_g_m3"),
    [(1100, 0, 7.5), (2185, 2000, 7.5), (23000, 1500, 20), (86000, 4000, 3)],
)
def test_the_zenith_is_the_sum_of_iturs_air_above(frequency_mhz, height_m, sea_level_g_m3):
    itu676, itu835 = (pytest.importorskip(f"itur.models.{each}") for each in ("itu676", "itu835"))
    heights_km = np.arange(height_m / 1000, 40, 0.1) + 0.05
    kelvin = itu835.standard_temperature(heights_km).value
    g_m3 = sea_level_g_m3 * np.exp(-heights_km / 2)
    dry_hpa = itu835.standard_pressure(heights_km).value - g_m3 * kelvin / 216.7
    per_km_db = itu676.gamma_exact(frequency_mhz / 1000, dry_hpa, g_m3, kelvin).value
    zenith_db = gaseous_loss_db(90, frequency_mhz, height_m, sea_level_g_m3)
    assert zenith_db == pytest.approx(0.1 * per_km_db.sum(), rel=1e-3)


@pytest.mark.parametrize("height_m", [100, 961, 10000])
def test_a_ray_that_grazes_the_sea_is_two_level_rays_less_the_part_behind(height_m):
    horizon_deg = smooth_earth_horizon_deg(height_m, refraction=True)
    both_ways_db = gaseous_loss_db([horizon_deg, -horizon_deg], 18700, height_m).sum()
    assert both_ways_db == pytest.approx(2 * gaseous_loss_db(0, 18700, 0), rel=1e-3)


def test_the_loss_falls_from_the_horizon_and_is_held_under_it():
    rng = np.random.default_rng(1)
    corners = [(f, h, v) for f in (1, 60306, 1e6) for h in (-500, 1e-9, 1e4) for v in (0, 50)]
    for mhz, height_m, g_m3 in [*corners, *rng.uniform([100, -500, 0], [1e5, 1e4, 30], (60, 3))]:
        horizon_deg = smooth_earth_horizon_deg(height_m, refraction=True)
        elevation_deg = np.linspace(horizon_deg, 90, 9000)
        loss_db = gaseous_loss_db(elevation_deg, mhz, height_m, g_m3)
        change = np.diff(np.log(loss_db))
        # From 10 km, one step lowers the ray by 90 m, and the vapour thickens by 1 % in 20 m.
        assert -0.1 < change.min() <= change.max() < 0
        assert gaseous_loss_db(-90, mhz, height_m, g_m3) == loss_db[0]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [((2e6, 0), "frequency"), ((2000, 10001), "height"), ((2000, 0, np.nan), "water vapour")],
)
def test_bad_input_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        gaseous_loss_db(5, *arguments)
