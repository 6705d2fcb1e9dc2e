"""Diversity, and multipath together with rain."""

import numpy as np
import pytest
from scipy import optimize, stats

from skyhop import InputError
from skyhop.fading import Fading, FrequencyDiversity, Multipath, Rain, SpaceDiversity

RAIN = Rain(42, 20, 18000, "vertical", worst_month=True)
SPACE = SpaceDiversity(18, 51.925, 5882.5)


def test_the_improvements_meet_their_worked_examples():
    assert SPACE.improvement(34.5, 162.524) == pytest.approx(37.4, abs=0.05)
    assert FrequencyDiversity(200, 40, 6000).improvement(35, 1) == pytest.approx(35.14, abs=0.005)
    assert list(SPACE.improvement([-5, 0, 10], 162.524)) == [1, 1, 1]


def test_diversity_names_what_is_outside_its_range():
    assert SPACE.outside_range() == FrequencyDiversity(300, 40, 6000).outside_range() == []
    assert SpaceDiversity(2, 20, 18000).outside_range() == [
        "a spacing of 2 m (3 to 23)",
        "a length of 20 km (43 to 240)",
        "a frequency of 18 GHz (2 to 11)",
    ]
    assert FrequencyDiversity(600, 40, 6000).outside_range() == [
        "a spacing of 10 % of the frequency (up to 5)"
    ]


@pytest.mark.parametrize("kind", [SpaceDiversity, FrequencyDiversity])
@pytest.mark.parametrize("spacing", [0, -1, np.nan, np.inf])
def test_a_bad_spacing_is_refused(kind, spacing):
    with pytest.raises(InputError, match="spacing_m"):
        kind(spacing, 50, 6000)


@pytest.mark.parametrize("rain", [None, Rain(0, 20, 18000, "vertical", True)])
@pytest.mark.parametrize("multipath", [Multipath(0), Multipath(30), Multipath(30, True)])
def test_multipath_alone_keeps_every_bit(multipath, rain):
    whole, percent = Fading(multipath, rain), np.geomspace(1e-8, 100, 99)
    depth_db = np.linspace(-20, 60, 81)
    assert (whole.fades, whole.p0_percent) == (multipath.fades, multipath.p0_percent)
    assert np.array_equal(whole.depth_db(percent), multipath.depth_db(percent))
    assert np.array_equal(
        whole.exceedance_percent(depth_db), multipath.exceedance_percent(depth_db)
    )
    assert np.array_equal(*(x.sample_db(9, np.random.default_rng(1)) for x in (whole, multipath)))


def test_rain_adds_its_time_and_diversity_does_not_help_against_it():
    whole = Fading(Multipath(162.524), RAIN, SPACE)
    multipath_percent = 162.524 * 10**-3.45 / 37.4
    assert whole.exceedance_percent(34.5) - RAIN.exceedance_percent(34.5) == pytest.approx(
        multipath_percent, rel=2e-3
    )
    assert whole in {Fading(Multipath(162.524), RAIN, SPACE)}


def test_a_hop_too_short_for_multipath_fades_by_rain():
    whole = Fading(Multipath(0), RAIN, SPACE)
    assert whole.fades
    assert whole.depth_db(0.01) == RAIN.depth_db(0.01)
    assert not Fading(Multipath(0), diversity=SPACE).fades


def test_two_periods_are_not_mixed():
    with pytest.raises(InputError, match="same period"):
        Fading(Multipath(10, average_year_db=5), RAIN)


def drawn_hops(count):
    rng = np.random.default_rng(2)
    for _ in range(count):
        p0, rate, km, mhz = np.exp(
            rng.uniform(np.log([1e-4, 0.5, 0.005, 1e3]), np.log([1999, 300, 500, 1e5]))
        )
        yearly = rng.random() < 0.5
        rain = Rain(rate, km, mhz, "horizontal", not yearly)
        kinds = [None, SpaceDiversity(10, km, mhz), FrequencyDiversity(80, km, mhz)]
        diversity = kinds[rng.integers(3)]
        multipath = Multipath(p0, rng.random() < 0.5, yearly * rng.uniform(2, 10.8))
        yield Fading(multipath, None if diversity and rng.random() < 0.3 else rain, diversity)


def test_every_curve_is_monotonic_and_inverts():
    percent = np.concatenate([np.geomspace(2e-8, 50, 600), 100 - np.geomspace(49, 2e-8, 200)])
    for whole in drawn_hops(300):
        depth_db = whole.depth_db(percent)
        assert np.isfinite(depth_db).all()
        assert (np.diff(depth_db) <= 0).all()
        assert (np.diff(whole.exceedance_percent(np.linspace(-30, 90, 500))) <= 0).all()
        faded = depth_db > 0
        assert whole.exceedance_percent(depth_db[faded]) == pytest.approx(
            percent[faded], rel=5e-3, abs=0
        )


def test_the_inverse_agrees_with_a_root_finder():
    whole = Fading(Multipath(162.524), Rain(42, 51.925, 5882.5, "vertical", True), SPACE)
    for percent in np.geomspace(2e-8, 80, 30):
        root_db = optimize.brentq(lambda a, p=percent: whole.exceedance_percent(a) - p, 0, 500)
        assert whole.depth_db(percent) == pytest.approx(root_db, abs=0.005)


def test_enhancement_keeps_its_tail_and_the_sampler_follows():
    multipath, count = Multipath(30, enhancement=True), 500_000
    whole = Fading(multipath, RAIN, SPACE)
    assert whole.exceedance_percent(-5) == multipath.exceedance_percent(-5)
    fades_db = whole.sample_db(count, np.random.default_rng(1))
    for depth_db in (-6, -2, -0.1, 0, 1, 5, 15, 40):
        chance = whole.exceedance_percent(depth_db) / 100
        assert stats.binomtest(int((fades_db > depth_db).sum()), count, chance).pvalue > 1e-3
