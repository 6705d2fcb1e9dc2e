"""F.555, F.1331, F.758 and Appendix 5."""

import numpy as np
import pytest

from skyhop.baseband.criteria import appendix5, f555, f758, f1331
from skyhop.errors import InputError


def limits(objectives):
    return np.array([(objective.limit_db, objective.percent) for objective in objectives])


@pytest.mark.parametrize(
    ("length_km", "apportion"),
    [(2500, "sections"), (2500, "length"), (9000, "length"), (50, "none")],
)
def test_the_printed_limits(length_km, apportion):
    assert limits(f1331.objectives(length_km, apportion)).tolist() == [[67, 20], [45, 0.01]]
    assert limits(f555.objectives(length_km, apportion)).tolist() == [[57, 20], [53, 1], [45, 0.1]]


@pytest.mark.parametrize(
    ("length_km", "sections", "percent"),
    [
        (400, 1, 400 / 833 * 0.00333),  # recommends 4
        (2500 / 3, 1, 0.01 / 3),
        (834, 2, 0.02 / 3),
        (2 * (2500 / 3), 2, 0.02 / 3),
        (1667, 3, 0.01),
    ],
)
def test_f1331_by_sections(length_km, sections, percent):
    long_term, short_term = f1331.objectives(length_km)
    assert 10 ** ((67 - long_term.limit_db) / 10) == pytest.approx(sections / 3)
    assert short_term.percent == pytest.approx(percent, rel=1e-3)
    assert (long_term.percent, short_term.limit_db) == (20, 45)


def test_f555_by_length():
    objectives = f555.objectives(250, "length")
    assert limits(objectives) == pytest.approx(np.array([[67, 20], [53, 0.1], [45, 0.01]]))
    assert [objective.advisory for objective in objectives] == [False, True, False]


@pytest.mark.parametrize("arguments", [(0,), (-5,), (np.nan,), (np.inf,), (400, "hops")])
def test_an_impossible_route_is_refused(arguments):
    with pytest.raises(InputError):
        f1331.objectives(*arguments)


def test_f758_tightens_above_3_ghz():
    assert limits(map(f758.long_term, (3000, 3001))).tolist() == [[-6, 20], [-10, 20]]


@pytest.mark.parametrize(
    ("frequency_mhz", "geostationary", "expected"),
    [
        (1518, False, [-128, -128, -123, -118, -118]),
        (2185, True, [-128, -128, -123, -118, -118]),
        (2185, False, [-123, -123, -118, -113, -113]),
        (2500, False, [-126, -126, -119.5, -113, -113]),
    ],
)
def test_pfd_thresholds(frequency_mhz, geostationary, expected):
    assert appendix5.pfd_threshold_dbw_m2_mhz(
        frequency_mhz, [0, 5, 15, 25, 90], geostationary=geostationary
    ) == pytest.approx(expected)


def test_there_is_no_threshold_between_the_bands():
    assert appendix5.pfd_threshold_dbw_m2_mhz(2300, 10, geostationary=True) is None
