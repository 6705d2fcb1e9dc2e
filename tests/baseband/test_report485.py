import numpy as np
import pytest

from skyhop.baseband.criteria import report485
from skyhop.errors import InputError


def test_the_printed_normal_deviates():
    k = report485.h_db([50, 70, 90, 99], 0.6, 0.8)
    assert k == pytest.approx([0, -0.525, -1.282, -2.326], abs=0.001)


@pytest.mark.parametrize(
    ("sigma_db", "printed"),
    [(7, [0, -5, -12, -23]), (8, [0, -6, -15, -26]), (12, [0, -9, -22, -39])],
)
def test_table_1(sigma_db, printed):
    assert report485.h_db([50, 70, 90, 99], sigma_db, sigma_db) == pytest.approx(printed, abs=0.7)


def test_the_required_ratio_serves_a_simulated_area():
    """Draw places and times, and count the places that have 45 dB for 90 % of their time."""
    generator = np.random.default_rng(1)
    h_time_db = report485.h_db(90, 2, 5)
    median_db = report485.required_ratio_db(
        45, h_locations_db=report485.h_db(70, 8, 6), h_time_db=h_time_db
    )
    by_place = median_db + generator.normal(0, 8, 200_000) - generator.normal(0, 6, 200_000)
    by_time = generator.normal(0, 2, 200_000) - generator.normal(0, 5, 200_000)
    served = by_place + np.percentile(by_time, 10) >= 45
    assert 100 * served.mean() == pytest.approx(70, abs=0.4)
    assert report485.locations_percent(median_db, 45, 8, 6, h_time_db=h_time_db) == pytest.approx(
        70
    )


def test_serving_under_half_the_locations_needs_less_than_the_steady_ratio():
    assert report485.required_ratio_db(45, h_locations_db=report485.h_db(30, 8, 8)) < 45


@pytest.mark.parametrize(("wanted_sigma_db", "unwanted_sigma_db"), [(0, 6), (6, 0)])
def test_equations_4_and_5_equal_6_when_one_signal_is_steady(wanted_sigma_db, unwanted_sigma_db):
    wanted = report485.field_exceeded_dbuv_m(70, 90, wanted_sigma_db)
    unwanted = report485.field_exceeded_dbuv_m(20, 10, unwanted_sigma_db)
    margin_db = report485.median_ratio_db(wanted, unwanted, 3) - 45
    needed_db = report485.required_ratio_db(45, h_time_db=report485.h_db(90, 6, 0))
    assert margin_db == pytest.approx(53 - needed_db)


def test_steady_signals_serve_all_or_none():
    assert report485.locations_percent([44.9, 45, np.inf], 45, 0, 0).tolist() == [0, 100, 100]


def test_shares_of_locations_multiply():
    assert report485.combined_locations_percent(60, [90, 50]) == pytest.approx([54, 30])


@pytest.mark.parametrize("arguments", [(100, 8, 8), (0, 8, 8), (90, -1, 8), (90, 8, np.nan)])
def test_bad_input_is_refused(arguments):
    with pytest.raises(InputError):
        report485.h_db(*arguments)
