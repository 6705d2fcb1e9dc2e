"""Weighting, and the ratios of M.1473."""

import numpy as np
import pytest

from skyhop import baseband
from skyhop.errors import InputError

APPENDIX = {"deviation_mhz": 10, "top_frequency_mhz": 5, "weighting_db": 15}


@pytest.mark.parametrize(
    ("noise", "lines", "printed_db"),
    [
        ("flat", None, 7.4),
        ("triangular", None, 12.2),
        ("flat", 525, 3.0),
        ("triangular", 525, 11.7),
        ("triangular", 625, 11.2),
    ],
)
def test_the_factors_of_f1331_annex_1(noise, lines, printed_db):
    assert round(baseband.weighting_factor_db(noise, lines=lines), 1) == printed_db


def test_the_sixth_factor_lies_on_the_edge_of_its_rounding():
    """The printed 2.9 dB is 2.85 rounded up. Table 1's four-digit constants settle no more."""
    assert round(baseband.weighting_factor_db("flat", lines=625), 2) == 2.85


def test_flat_weighting_matches_its_integral():
    low, high = 2 * np.pi * 0.245 / 4.5, 2 * np.pi * 0.245 * (1 + 1 / 4.5)
    floor = (low / high) ** 2
    mean = floor + (1 - floor) * np.arctan(high * 4.2) / (high * 4.2)
    factor_db = baseband.weighting_factor_db("flat", top_frequency_mhz=4.2)
    assert factor_db == pytest.approx(-10 * np.log10(mean), abs=1e-6)


def test_a_tone_is_weighted_by_the_loss_at_its_frequency():
    def tone(frequency_mhz):
        return np.exp(-(((frequency_mhz - 3) / 0.01) ** 2))

    loss_db = baseband.weighting_loss_db(3)
    assert baseband.weighting_factor_db(tone, lines=625) == pytest.approx(loss_db, abs=0.001)
    assert baseband.noise_improvement_db(tone, lines=625) == pytest.approx(
        loss_db + baseband.pre_emphasis_db(3, 625), abs=0.001
    )


@pytest.mark.parametrize(
    ("lines", "low_db", "crossover_mhz"), [(525, -10, 0.7616), (625, -11, 1.512)]
)
def test_pre_emphasis_meets_table_1(lines, low_db, crossover_mhz):
    assert baseband.pre_emphasis_db([0, crossover_mhz], lines) == pytest.approx(
        [low_db, 0], abs=0.005
    )


def test_equation_8_for_appendix_1():
    gain = 1.5 * 2**2 * 10**1.5
    assert baseband.thermal_sn_db([0, 30], **APPENDIX) == pytest.approx(
        10 * np.log10([gain, 1000 * gain])
    )
    assert baseband.thermal_sn_db(0, **APPENDIX, bandwidth_mhz=20) == pytest.approx(
        10 * np.log10(4 * gain)
    )
    assert baseband.equivalent_cn_db(57, **APPENDIX) == pytest.approx(57 - 22.78, abs=0.005)


def test_equations_4_and_5():
    assert baseband.interference_si_db(40, baseband.flat_b_db([10, 100])) == pytest.approx([66, 86])


def test_disturbances_add_in_power():
    assert baseband.combine_db(50, [50, 60, np.inf]) == pytest.approx(
        [46.990, 49.586, 50], abs=1e-3
    )
    assert baseband.combine_db(np.inf, np.inf) == baseband.combine_db() == np.inf


def test_the_grade_rises_from_1_to_5():
    grades = baseband.picture_grade(np.linspace(-50, 100, 301))
    assert np.all(np.diff(grades) > 0)
    assert grades[[0, -1]] == pytest.approx([1, 5], abs=1e-4)
    assert baseband.picture_grade([-25 * np.log10(0.027), np.inf]) == pytest.approx([3, 5])


def test_the_two_fits_of_s483_to_thermal_noise_agree():
    sn_db = np.linspace(*baseband.GRADE_SN_RANGE_DB)
    rough = baseband.grade_from_impairment(baseband.thermal_impairment(sn_db, equation=1))
    assert rough == pytest.approx(baseband.picture_grade(sn_db), abs=0.15)


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: baseband.flat_b_db(0), "deviation_mhz"),
        (lambda: baseband.flat_b_db("ten"), "deviation_mhz"),
        (lambda: baseband.thermal_sn_db([30, np.nan], **APPENDIX), "cn_db"),
        (lambda: baseband.thermal_sn_db(30, **APPENDIX, bandwidth_mhz=np.inf), "bandwidth_mhz"),
        (lambda: baseband.picture_grade(-np.inf), "sn_db"),
        (lambda: baseband.impairment_from_grade(5), "grade"),
        (lambda: baseband.pre_emphasis_db(-1, 625), "frequency_mhz"),
        (lambda: baseband.weighting_factor_db("pink"), "noise"),
        (lambda: baseband.weighting_factor_db(lambda f: 0 * f), "noise"),
        (lambda: baseband.weighting_factor_db(lambda f: 1 - f), "noise"),
    ],
)
def test_bad_input_is_named(call, name):
    with pytest.raises(InputError, match=name):
        call()
