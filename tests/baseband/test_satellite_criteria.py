"""S.483 and S.735."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from skyhop.baseband import criteria
from skyhop.baseband.criteria import s483, s735
from skyhop.errors import InputError

# S.483 Table 1: by C/N, the ratios for 10, 15 and 20 %, then S/N and grades by deviation.
TABLE_1 = {
    12: (
        [22, 20.2, 19],
        {
            12: (44, [3.7, 3.6, 3.5]),
            16: (46.5, [4.1, 4.1, 4]),
            18.8: (48, [4.3, 4.3, 4.2]),
            25: (50.4, [4.4, 4.4, 4.3]),
        },
    ),
    18: (
        [28, 26.2, 25],
        {
            12: (50, [4.5, 4.4, 4.4]),
            16: (52.5, [4.65, 4.6, 4.6]),
            18.8: (54, [4.75, 4.7, 4.7]),
            25: (56.4, [4.9, 4.9, 4.9]),
        },
    ),
}


def test_the_examples_of_section_8_1():
    assert s483.grade(42, 25, [9.5, 19]).round(1).tolist() == [3.4, 3.5]
    assert s483.at_deviation_db(25, from_mhz=19, to_mhz=9.5).round() == 31


@pytest.mark.parametrize("cn_db", TABLE_1)
def test_table_1(cn_db):
    printed, columns = TABLE_1[cn_db]
    ratios = criteria.protection_ratio_db(cn_db, [10, 15, 20], noise="total")
    assert ratios.round(1).tolist() == printed
    for deviation_mhz, (sn_db, grades) in columns.items():
        assert s483.typical_sn_db(cn_db, deviation_mhz) == pytest.approx(sn_db, abs=0.11)
        # The printed grades were read off a figure.
        assert s483.grade(sn_db, printed, deviation_mhz) == pytest.approx(grades, abs=0.15)


@pytest.mark.parametrize(
    ("deviation_mhz", "printed_db"), [(16, 21.5), (18, 18.5), (18.8, 17), (21.5, 15.5), (25, 14)]
)
def test_table_2(deviation_mhz, printed_db):
    assert s483.dth_protection_ratio_db(deviation_mhz) == printed_db
    beside = s483.dth_protection_ratio_db(deviation_mhz + 1e-9)
    assert 0 < abs(beside - printed_db) < 0.7


def test_equations_4_and_5_as_printed():
    impairment = np.array([0.1, 1, 3])
    ratio_db = 16.9 - 8.7 * np.log10(impairment) - 20 * np.log10(20 / 12)
    assert s483.interference_impairment(ratio_db, 20, equation=4) == pytest.approx(impairment)
    assert s483.interference_impairment(21, 9.5) == pytest.approx(
        (10 ** (-(21 + 23.8) / 25) / 0.027) ** 2.2
    )


def test_impairments_add():
    sn_db = -25 * np.log10(0.027)  # an impairment of 1, as is 16.9 dB by eq. (4)
    grade = s483.grade(sn_db, 16.9, 12, combine="impairments", equation=4)
    assert grade == pytest.approx(7 / 3)


@settings(derandomize=True, deadline=None)
@given(
    grade=st.floats(1.1, 4.5),
    deviation_mhz=st.floats(5, 40),
    sn_db=st.floats(50, 80) | st.just(np.inf),
    method=st.sampled_from([("noise", 5), ("impairments", 5), ("impairments", 4)]),
)
def test_the_ratio_for_a_grade_gives_that_grade(grade, deviation_mhz, sn_db, method):
    how = {"combine": method[0], "equation": method[1]}
    ratio_db = s483.protection_ratio_for_grade_db(grade, deviation_mhz, sn_db, **how)
    assert s483.grade(sn_db, ratio_db, deviation_mhz, **how) == pytest.approx(grade)


def test_equations_7_and_8_describe_the_same_case():
    thermal, interference = 0.85e-2, 0.15e-2
    cn_db, ci_db = -10 * np.log10([thermal, interference])
    assert criteria.protection_ratio_db(cn_db, 15, noise="thermal") == pytest.approx(ci_db)
    assert criteria.protection_ratio_db(20, 15, noise="total") == pytest.approx(ci_db)


def test_the_mask_is_flat_and_then_steeper_on_the_right():
    mask = s483.mask_db(25, [-15, -5, 0, 5, 15], 9.5)
    assert mask == pytest.approx([25 - 19, 25, 25, 25, 25 - 23])
    assert s483.mask_slopes_db_mhz(19)[1] == pytest.approx(2.3 * (0.5 - 0.295 * np.log10(2)))
    assert min(s483.mask_slopes_db_mhz(s483.WIDEST_MASK_DEVIATION_MHZ)) > 0


def test_the_envelope_and_a_real_gain():
    gain = criteria.earth_station_gain_dbi([1, 10, 47.999, 48, 180])
    assert gain == pytest.approx([32, 7, -10, -10, -10], abs=0.04)
    assert criteria.earth_station_gain_dbi(10, [3, 12]) == pytest.approx([3, 7])


def test_the_part_of_a_carrier_in_band():
    share = criteria.in_band_share([0, 10, -11, 13, 0], [2, 4, 4, 4, 80], bandwidth_mhz=20)
    assert share == pytest.approx([1, 0.5, 0.25, 0, 0.25])


def test_the_limits_of_s735():
    plain = s735.limits(frequency_reuse=False, frequency_ghz=14.99)
    assert (plain.single_entry_percent, plain.aggregate_percent) == (6, 25)
    narrow = s735.limits(frequency_reuse=True, bandwidth_mhz=[0.064, 2.5, 7.5, 12.5, 72])
    assert narrow.single_entry_percent == pytest.approx([26, 26, 16, 6, 6])
    assert narrow.aggregate_percent == pytest.approx([40, 40, 30, 20, 20])


def test_the_model_of_annex_2():
    model = s735.model_limits([1, 7.5, 20])
    assert model.single_entry_percent == pytest.approx([30, 18, 6])
    assert model.aggregate_percent == pytest.approx([40, 27.5, 15])


def test_note_6_waives_only_an_agreed_excess():
    counted = s735.counted_percent([10, 10, 4], agreed=[True, False, True], single_entry_percent=6)
    assert counted.tolist() == [6, 10, 4]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: criteria.earth_station_gain_dbi(0.9), "off_axis_deg"),
        (lambda: criteria.protection_ratio_db(12, 100, noise="thermal"), "percent"),
        (lambda: s483.mask_db(25, 10, 50), "at most 46"),
        (lambda: s483.protection_ratio_for_grade_db(4, 16, 42), "thermal noise alone"),
        (lambda: s483.grade(42, 25, 12, equation=4), "impairments"),
        (lambda: s735.limits(frequency_reuse=False, frequency_ghz=15), "below 15 GHz"),
    ],
)
def test_values_out_of_range_are_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()
