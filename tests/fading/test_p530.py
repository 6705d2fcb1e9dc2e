"""Check values are from two independent implementations of P.530."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from skyhop import InputError, fading
from skyhop.fading import Multipath

LEVEL = {"transmitter_m": 100, "receiver_m": 100}


def test_p0_from_climate_and_path():
    climate = {"frequency_mhz": 2185, "dn1": -200.76, "roughness_m": 16.14, **LEVEL}
    assert fading.p0_percent(length_km=[48.9, 4.9], **climate) == pytest.approx(
        [26.873, 0], rel=2e-4
    )


def test_p0_by_edition_18():
    path = {"length_km": 30, "frequency_mhz": 6000, "transmitter_m": 300, "receiver_m": 150}
    p0 = fading.p0_percent_edition_18(k=1e-4, dn75=30, terrain_m=100, **path)
    assert p0 == pytest.approx(23.249, rel=1e-4)


def test_the_average_year():
    delta_db = fading.average_year_db(
        latitude_deg=[0, -60, 80], length_km=[50, 30, 10], transmitter_m=0, receiver_m=[0, 150, 100]
    )
    assert delta_db == pytest.approx([4.1084, 9.5973, 10.8], abs=1e-4)
    assert Multipath(10, average_year_db=3).exceedance_percent(40) == pytest.approx(1e-3 / 10**0.3)


def test_shallow_and_deep_fades():
    percent = Multipath(10).exceedance_percent([0, 2, 5, 10, 20, 30])
    assert percent == pytest.approx([63.212, 15.262, 3.1932, 0.70504, 0.085984, 0.01], rel=1e-4)


def test_enhancement():
    percent = 100 - Multipath(26.873, enhancement=True).exceedance_percent([-2, -5, -10, -15])
    assert percent == pytest.approx([5.2025, 0.74722, 0.040552, 0.0015423], rel=1e-4)


@given(st.floats(-4, np.log10(1999)), st.booleans())
def test_the_curve_falls_without_a_step_and_inverts(log_p0, enhancement):
    multipath = Multipath(10**log_p0, enhancement)
    depth_db = np.arange(0, 60, 0.01)
    change = np.diff(np.log(multipath.exceedance_percent(depth_db)))
    assert change.max() < 0
    assert change.min() > -0.1
    percent = np.geomspace(1e-6, 95 if enhancement else 63, 40)
    assert multipath.exceedance_percent(multipath.depth_db(percent)) == pytest.approx(
        percent, rel=2e-3
    )


@pytest.mark.parametrize("enhancement", [False, True])
def test_the_sampler_follows_the_distribution(enhancement):
    multipath, count = Multipath(30, enhancement), 1_000_000
    fades_db = multipath.sample_db(count, np.random.default_rng(1))
    assert (fades_db.min() < 0) == enhancement
    for depth_db in (-4, -1, 0, 1, 5, 15, 30):
        chance = multipath.exceedance_percent(depth_db) / 100
        assert stats.binomtest(int((fades_db > depth_db).sum()), count, chance).pvalue > 1e-3


@pytest.mark.parametrize("p0_percent", [-1, 2000, np.nan])
def test_a_p0_out_of_range_is_refused(p0_percent):
    with pytest.raises(InputError, match=r"P\.530 holds only"):
        Multipath(p0_percent)


def test_the_maps_give_the_climate_of_the_appendix():
    pytest.importorskip("itur")
    assert fading.climate_from_maps(30.78, 120.96) == pytest.approx((-200.76, 16.14), abs=0.02)
    assert fading.climate_from_maps(40, -105) == fading.climate_from_maps(40, 255)
    assert np.isfinite(
        [fading.climate_from_maps(*at) for at in ((89, 0), (-17, 179.99), (51, -0.1))]
    ).all()
