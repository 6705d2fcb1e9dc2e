"""Picture grade on BT.500's five-point scale: S.483 Annex 2 eqs. (1) to (3), fitted to NTSC."""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ._inputs import one_of, positive, ratio_db, within

# S.483 applies eq. (3) from the worst corner of its Fig. 4 (42 dB with a protection ratio of
# 10 dB) to the best entry of its Table 1. Outside, a grade is an extrapolation.
GRADE_SN_RANGE_DB = (33.2, 56.4)

_DB_PER_DECADE, _HALFWAY, _EXPONENT = 25, 0.027, 2.2


def thermal_impairment(sn_db: ArrayLike, *, equation: int = 3) -> Floats:
    """The impairment by noise at a weighted S/N: eq. (3), or the rougher eq. (1)."""
    one_of("equation", equation, (1, 3))
    if equation == 1:
        return np.exp(30.9 - 8.41 * np.log(positive("sn_db", sn_db)))
    amplitude = np.power(10.0, -ratio_db("sn_db", sn_db) / _DB_PER_DECADE)
    return np.power(amplitude / _HALFWAY, _EXPONENT)


def grade_from_impairment(impairment: ArrayLike) -> Floats:
    """Eq. (2), solved for the grade."""
    return 1 + 4 / (1 + within("impairment", impairment, 0))


def impairment_from_grade(grade: ArrayLike) -> Floats:
    """Eq. (2). The scale's ends, 1 and 5, are never reached."""
    q = within("grade", grade, 1, 5, ends=False)
    return (5 - q) / (q - 1)


def sn_for_impairment_db(impairment: Floats) -> Floats:
    """Eq. (3), solved for S/N."""
    return -_DB_PER_DECADE * np.log10(_HALFWAY * impairment ** (1 / _EXPONENT))


def picture_grade(sn_db: ArrayLike) -> Floats:
    """The grade, from 1 (bad) to 5 (excellent), at a weighted S/N: eqs. (2) and (3).

    It rests on viewing tests only within `GRADE_SN_RANGE_DB`.
    """
    return grade_from_impairment(thermal_impairment(sn_db))
