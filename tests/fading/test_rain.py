"""Rain, against the ITU's examples for P.838-3, itur, and values worked out apart."""

import numpy as np
import pytest
from support import REAL, needs_real

from skyhop import InputError, fading
from skyhop.fading import Rain, p838

YEARLY_PERCENT = [1, 0.1, 0.01, 0.001]
K_BAND = Rain(42, 20, 18000, "vertical", worst_month=False)


def test_the_coefficients_at_18_ghz():
    assert p838.coefficients(18000, "horizontal") == pytest.approx((0.070784, 1.0818), rel=5e-5)
    assert p838.coefficients(18000, "vertical") == pytest.approx((0.077076, 1.0025), rel=5e-5)


@needs_real
def test_the_itus_examples_of_specific_attenuation():
    path = REAL / "propagation" / "p838-3-validation.csv"
    rows = np.loadtxt(path, delimiter=",", skiprows=2, encoding="latin-1")
    assert len(rows) == 64
    for elevation_deg, ghz, rate_mm_h, tilt_deg, *expected in rows:
        # The examples are slant paths, which mix the polarisations by eqs. (4) and (5).
        mix = np.cos(np.radians(elevation_deg)) ** 2 * np.cos(np.radians(2 * tilt_deg))
        (kh, ah), (kv, av) = (p838.coefficients(1000 * ghz, each) for each in p838.POLARISATIONS)
        k = (kh + kv + (kh - kv) * mix) / 2
        alpha = (kh * ah + kv * av + (kh * ah - kv * av) * mix) / (2 * k)
        assert [k, alpha, k * rate_mm_h**alpha] == pytest.approx(expected, rel=1e-6)


def test_depths_within_the_range_of_p530():
    x_band = Rain(42, 30, 8000, "horizontal", worst_month=False)
    assert x_band.depth_db(YEARLY_PERCENT) == pytest.approx([1.081, 3.652, 9.594, 19.611], abs=6e-4)
    assert K_BAND.depth_db(YEARLY_PERCENT) == pytest.approx(
        [3.548, 12.798, 33.843, 65.615], abs=6e-4
    )


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("ghz", [6, 11, 23, 38, 86])
@pytest.mark.parametrize(("polarisation", "tilt_deg"), [("horizontal", 0), ("vertical", 90)])
def test_depths_agree_with_itur(ghz, polarisation, tilt_deg):
    itu530 = pytest.importorskip("itur.models.itu530")
    for length_km in (0.2, 3, 40):
        rain = Rain(60, length_km, 1000 * ghz, polarisation, worst_month=False)
        for percent in YEARLY_PERCENT:
            theirs = itu530.rain_attenuation(0, 0, length_km, ghz, 0, percent, tilt_deg, R001=60)
            assert rain.depth_db(percent) == pytest.approx(theirs.value, rel=1e-6)


def test_the_curve_goes_on_straight_beyond_both_ends():
    assert K_BAND.depth_db([10**0.5, 10, 100]) == pytest.approx([3.548 / 2, 0, 0], abs=1e-3)
    percent = np.array([1.0001e-3, 1e-3, 1e-5, 1e-9])
    slopes = np.diff(np.log(K_BAND.depth_db(percent))) / np.diff(np.log(percent))
    assert slopes == pytest.approx(slopes[0], rel=1e-4)
    assert K_BAND.exceedance_percent([-1, 0, np.inf]) == pytest.approx([100, 10, 0])


def test_the_worst_month_follows_p841():
    monthly, depth_db = Rain(42, 20, 18000, "vertical", worst_month=True), [0, 2, 30, 90]
    yearly_percent = K_BAND.exceedance_percent(depth_db)
    assert monthly.exceedance_percent(depth_db) == pytest.approx(2.85 * yearly_percent**0.87)


def test_every_curve_falls_without_a_step_and_inverts():
    rng, percent = np.random.default_rng(1), np.geomspace(1e-10, 9.9, 500)
    corners = [(r, d, f) for r in (0.01, 300) for d in (0.005, 500) for f in (1e3, 1e4, 1e5, 1e6)]
    drawn = np.exp(rng.uniform(np.log([0.1, 0.005, 1e3]), np.log([300, 500, 1e5]), (400, 3)))
    for hop in [*corners, *drawn]:
        rain = Rain(*hop, rng.choice(p838.POLARISATIONS), rng.random() < 0.5)
        depth_db = rain.depth_db(percent)
        assert (np.diff(depth_db) < 0).all()
        assert (-np.diff(depth_db) < 0.05 * np.maximum(depth_db[1:], rain.depth_db(1))).all()
        assert rain.exceedance_percent(depth_db) == pytest.approx(percent, rel=1e-9, abs=0)


def test_no_rain_never_fades():
    dry = Rain(0, 20, 18000, "vertical", worst_month=True)
    assert not dry.fades
    assert dry.depth_db(1e-6) == 0
    assert list(dry.exceedance_percent([-1, 0, 1])) == [100, 0, 0]


def test_a_long_hop_is_outside_the_range():
    assert K_BAND.outside_range() == []
    assert Rain(42, 80, 6000, "vertical", True).outside_range() == ["a length of 80 km (up to 60)"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((-1, 20, 18000, "vertical"), "rain rate"),
        ((np.nan, 20, 18000, "vertical"), "rain rate"),
        ((42, 0, 18000, "vertical"), "length_km"),
        ((42, 20, 18, "vertical"), "only from 1 to 1000 GHz"),
        ((42, 20, 18000, "V"), "polarisation"),
    ],
)
def test_bad_rain_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        Rain(*arguments, worst_month=True)


def test_the_maps_give_the_rates_of_the_itus_examples():
    pytest.importorskip("itur")
    assert fading.rain_from_maps(51.5, -0.14) == pytest.approx(26.48, abs=0.01)
    assert fading.rain_from_maps(41.9, 12.49) == pytest.approx(33.94, abs=0.01)
    assert fading.rain_from_maps(40, -105) == fading.rain_from_maps(40, 255)
    edges = ((90, 0), (-90, 0), (-17, 180), (-17, -180))
    assert all(fading.rain_from_maps(*at) >= 0 for at in edges)
    with pytest.raises(InputError, match="no place"):
        fading.rain_from_maps(91, 0)
