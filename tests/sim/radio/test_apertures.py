"""Taylor beams and steered arrays, against check values and against other methods."""

import baseline
import numpy as np
import pytest
from scipy.special import jn_zeros

from skyhop.sim.radio.apertures import SteeredArray, Taylor
from skyhop.sim.radio.beams import frame_direction

TAYLOR = Taylor(0.0, 40.0, 20.0, 4)
ARRAY = SteeredArray(35.236, 36, 36, 0.5, (118.0, 112.0))


def at_u(u):
    return TAYLOR.gain_dbi(np.degrees(np.arcsin(np.divide(u, np.pi * TAYLOR.wavelengths))))


def test_taylors_check_values():
    expected_db = [0, -1.105, -4.733, -12.494, -20.737, -21.946, -25.368]
    assert at_u([0, 1, 2, 3, 5, 8, 12]) == pytest.approx(expected_db, abs=6e-4)


def test_taylors_beam_is_smooth_where_its_formula_is_0_over_0():
    for zero in jn_zeros(1, 3):
        assert at_u(zero) == pytest.approx(at_u([zero - 1e-4, zero + 1e-4]).mean(), abs=1e-3)


@pytest.mark.parametrize("ratio_db", [20, 30, 40])
def test_taylors_highest_side_lobe_is_just_under_its_ratio(ratio_db):
    level_db = Taylor(0.0, 40.0, ratio_db, 10).gain_dbi(np.linspace(0, 90, 20_000))
    beyond_db = level_db[np.argmax(np.diff(level_db) > 0) :]
    assert -ratio_db - 0.6 < beyond_db.max() < -ratio_db


def test_taylors_beam_holds_its_level_behind():
    assert set(TAYLOR.gain_dbi([90, 135, 179.9, 180])) == {TAYLOR.gain_dbi(90.0).item()}


def test_an_array_is_the_sum_of_its_elements():
    rng = np.random.default_rng(1)
    array = SteeredArray(0.0, 5, 12, 0.7, (60.0, 100.0))
    axis, way = frame_direction(rng.uniform(0, 1.5, (2, 500)), rng.uniform(0, 7, (2, 500)))
    assert array.toward_db(axis, way) == pytest.approx(baseline.array_gain_db(array, axis, way))


def test_a_steered_beam_widens_and_weakens():
    nadir_rad = np.radians(np.linspace(-20, 80, 20_001))
    way = frame_direction(nadir_rad, 0.0)

    def shape(steered_deg):
        level_db = ARRAY.toward_db(frame_direction(np.radians(steered_deg), 0.0), way)
        return level_db.max(), np.degrees(np.ptp(nadir_rad[level_db > level_db.max() - 3.01]))

    # An even line's width is 0.886 λ over its length, as that is seen from the beam.
    width_deg = np.degrees(0.886 / 18)
    assert shape(0) == pytest.approx((0, width_deg), abs=0.02)
    assert shape(60) == pytest.approx((-12 * (60 / 118) ** 2, 2 * width_deg), abs=0.05)
    assert ARRAY.beamwidth_deg == pytest.approx(width_deg, rel=0.01)


def test_the_rows_run_along_the_velocity():
    one_row, nadir = SteeredArray(0.0, 1, 20, 0.5, (360.0, 360.0)), np.eye(3)[2]
    ahead_db, aside_db = one_row.toward_db(nadir, frame_direction(0.09, np.array([0, np.pi / 2])))
    assert ahead_db < -15 < -0.01 < aside_db
