"""Outage, against closed forms, a count of simulated moments, and SEAMCAT's test cases."""

import numpy as np
import pytest
from support import REAL, needs_real

from skyhop import InputError
from skyhop.fading import Fading, FrequencyDiversity, Multipath, Rain, outage
from skyhop.fading.degradation import excess_outage

DEEP = Multipath(10)


def test_on_the_deep_tail_the_fdp_is_the_mean_i_n():
    found = outage([10, -np.inf], DEEP, margin_db=40, weights=[1, 99])
    assert (found.outage_fdp_percent, found.fdp_percent) == pytest.approx((10, 10))
    assert (found.thermal_outage_percent, found.outage_percent) == pytest.approx((1e-3, 1.1e-3))
    assert found.short_term_fdp_percent == 0


def test_diversity_adds_the_square():
    z, whole = np.array([0.01, 0.3, 2]), Fading(DEEP, diversity=FrequencyDiversity(200, 40, 6000))
    found = outage(10 * np.log10(z), whole, margin_db=40)
    assert found.outage_fdp_percent == pytest.approx(100 * np.mean(2 * z + z**2))


def test_a_burst_over_what_atpc_leaves_is_an_outage():
    found = outage([20, -10], DEEP, margin_db=40, atpc_range_db=20, weights=[1e-6, 1 - 1e-6])
    assert found.short_term_fdp_percent == pytest.approx(100 * 1e-6 * (1e5 - 1))
    assert found.outage_fdp_percent == pytest.approx(found.short_term_fdp_percent + 10 - 1e-5)
    assert outage(50, DEEP, margin_db=40).outage_percent == pytest.approx(100)


@pytest.mark.parametrize(("margin_db", "fdp_percent"), [(15, 4.231), (25, 8.453), (35, 9.929)])
def test_shallow_margins_give_seamcats_values(margin_db, fdp_percent):
    found = outage(10 * np.log10(0.09929), Multipath(875.5065), margin_db=margin_db)
    assert found.outage_fdp_percent == pytest.approx(fdp_percent, abs=1e-3)


def test_the_outage_is_that_of_simulated_moments():
    rng, count = np.random.default_rng(3), 400_000
    whole = Fading(Multipath(100), Rain(42, 20, 18000, "vertical", True))
    i_n_db = rng.normal(-8, 6, count)
    lost_db = 10 * np.log10(1 + 10 ** (i_n_db / 10))
    out = (whole.sample_db(count, rng) + lost_db > 15) | (lost_db >= 15 - 6)
    found = outage(i_n_db, whole, margin_db=15, atpc_range_db=6)
    assert found.outage_percent == pytest.approx(100 * out.mean(), abs=400 * out.std() / count**0.5)


def test_slight_interference_keeps_its_digits():
    i_n = np.geomspace(1e-30, 1, 200)
    excess, short_term = excess_outage(i_n, DEEP, 40, 0)
    assert excess == pytest.approx(i_n, rel=2e-7, abs=0)
    assert not short_term.any()
    assert excess_outage(0.0, DEEP, 40, 0) == (0, False)
    assert excess_outage(np.zeros((2, 3), np.float32), DEEP, 40, 0)[0].shape == (2, 3)


@needs_real
@pytest.mark.parametrize(
    ("name", "noise_dbm", "p0_percent", "margin_db", "atpc_db", "seamcat", "unbinned"),
    [
        ("gaussian", -89.9691, 875.5065, 25, 0, 34.28, 34.51),
        ("gaussian", -89.9691, 875.5065, 35, 0, 94.35, 94.43),
        ("gaussian", -89.9691, 875.5065, 25, 20, 230.13, 230.14),
        ("as5", -94, 15.8393, 35, 20, 40.65, 40.66),
        ("as5", -94, 8.8623, 30, 20, 23.29, 23.29),
    ],
)
def test_seamcats_cases(name, noise_dbm, p0_percent, margin_db, atpc_db, seamcat, unbinned):
    i_n_db = np.loadtxt(REAL / "outage" / f"{name}.csv", encoding="utf-8-sig") - noise_dbm
    found = outage(i_n_db, Multipath(p0_percent), margin_db=margin_db, atpc_range_db=atpc_db)
    assert found.outage_fdp_percent == pytest.approx(unbinned, abs=0.006)
    assert found.outage_fdp_percent == pytest.approx(seamcat, rel=0.01)
    assert found.fdp_percent == pytest.approx({"gaussian": 586.2, "as5": 0.803}[name], rel=1e-3)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"fading": Multipath(0)}, "does not fade"),
        ({"margin_db": 0}, "fade margin is 0"),
        ({"margin_db": np.nan}, "fade margin is nan"),
        ({"margin_db": 1e4}, "never fades"),
        ({"atpc_range_db": 30}, "ATPC range"),
        ({"atpc_range_db": -1}, "ATPC range"),
        ({"i_n_db": []}, "empty"),
        ({"i_n_db": [0, np.nan]}, "no NaN"),
        ({"i_n_db": [0, np.inf]}, "up to 500"),
        ({"i_n_db": "loud"}, "must be a number"),
        ({"weights": [1]}, "shape"),
        ({"weights": [0, 0]}, "not all 0"),
        ({"weights": [2, -1]}, "0 or more"),
    ],
)
def test_bad_input_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        outage(**{"i_n_db": [-10, 0], "fading": DEEP, "margin_db": 30} | changes)
