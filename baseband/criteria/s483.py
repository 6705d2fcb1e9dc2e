"""S.483: interference into an FM television channel of the fixed-satellite service.

Equations, tables and § are those of Annex 2. Deviations are the wanted signal's, peak to peak.
"""

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Floats
from ...errors import InputError
from .._inputs import decibels, one_of, ratio_db, within
from ..grade import (
    grade_from_impairment,
    impairment_from_grade,
    picture_grade,
    sn_for_impairment_db,
    thermal_impairment,
)
from ..ratios import combine_db

__all__ = [
    "AGGREGATE_PERCENT",
    "DEVIATION_RANGE_MHZ",
    "DTH_CN_DB",
    "DTH_GRADE",
    "DTH_SINGLE_ENTRY_DB",
    "DTH_TABLE_DB",
    "SINGLE_ENTRY_PERCENT",
    "TIME_PERCENT",
    "at_deviation_db",
    "dth_protection_ratio_db",
    "equivalent_sn_db",
    "grade",
    "interference_impairment",
    "mask_db",
    "mask_slopes_db_mhz",
    "protection_ratio_for_grade_db",
    "typical_sn_db",
]

# Recommends 1 and 2: shares of the total noise, for all but TIME_PERCENT of any month.
AGGREGATE_PERCENT = 15.0
SINGLE_ENTRY_PERCENT = 6.0
TIME_PERCENT = 1.0

# What Fig. 4 and Table 1 cover, the range of C/I being that at a deviation of 9.5 MHz.
DEVIATION_RANGE_MHZ = (9.5, 25.0)
SN_RANGE_DB = (42.0, 56.4)
CI_RANGE_DB = (10.0, 40.0)
WIDEST_MASK_DEVIATION_MHZ = 46.0  # eq. (6) changes sign just above

# Direct to home, §10 and §13. Table 2 gives the aggregate protection ratio by deviation.
DTH_GRADE = 4.0
DTH_CN_DB = 12.0
DTH_SINGLE_ENTRY_DB = 4.0
DTH_TABLE_DB = {16.0: 21.5, 18.0: 18.5, 18.8: 17.0, 21.5: 15.5, 25.0: 14.0}

_TESTED_DEVIATION_MHZ = 9.5
_EQUIVALENT_NOISE_DB = 23.8  # 30 dB of demodulation gain, less the 6.2 dB by which it looks worse
_PLATEAU_MHZ = 5.0
_LEFT_K, _RIGHT_K = 1.9, 2.3


def at_deviation_db(protection_db: ArrayLike, *, from_mhz: ArrayLike, to_mhz: ArrayLike) -> Floats:
    """The protection ratio that leaves the picture the same at another deviation: §7."""
    change = _deviation(to_mhz, "to_mhz") / _deviation(from_mhz, "from_mhz")
    moved: Floats = ratio_db("protection_db", protection_db) - 20 * np.log10(change)
    return moved


def typical_sn_db(cn_db: ArrayLike, deviation_mhz: ArrayLike) -> Floats:
    """The weighted S/N that Table 1 pairs with a C/N: 32 dB more at a deviation of 12 MHz."""
    gain_db = at_deviation_db(32, from_mhz=_deviation(deviation_mhz), to_mhz=12)
    return decibels("cn_db", cn_db) + gain_db


def equivalent_sn_db(ci_db: ArrayLike, deviation_mhz: ArrayLike) -> Floats:
    """The weighted S/N at which noise looks as bad as a co-channel FM television carrier.

    §4, with the deviation law of §7.
    """
    return _EQUIVALENT_NOISE_DB + at_deviation_db(
        ratio_db("ci_db", ci_db), from_mhz=_deviation(deviation_mhz), to_mhz=_TESTED_DEVIATION_MHZ
    )


def interference_impairment(
    ci_db: ArrayLike, deviation_mhz: ArrayLike, *, equation: int = 5
) -> Floats:
    """The impairment by a co-channel FM television carrier: eq. (5), or the older eq. (4)."""
    one_of("equation", equation, (4, 5))
    if equation == 5:
        return thermal_impairment(equivalent_sn_db(ci_db, deviation_mhz))
    return np.power(10.0, (_halfway_ratio_db(deviation_mhz) - ratio_db("ci_db", ci_db)) / 8.7)


def grade(
    sn_db: ArrayLike,
    ci_db: ArrayLike,
    deviation_mhz: ArrayLike,
    *,
    combine: str = "noise",
    equation: int = 5,
) -> Floats:
    """The picture grade under thermal noise and co-channel interference: §6.

    "noise" adds the interference's equivalent noise, as the text prefers. "impairments" adds the
    two impairments, that of the interference by `equation`. An infinite ratio means none.
    """
    if _adds_noise(combine, equation):
        equivalent_db = equivalent_sn_db(ci_db, deviation_mhz)
        return picture_grade(combine_db(ratio_db("sn_db", sn_db), equivalent_db))
    interference = interference_impairment(ci_db, deviation_mhz, equation=equation)
    return grade_from_impairment(thermal_impairment(sn_db) + interference)


def protection_ratio_for_grade_db(
    grade: ArrayLike,
    deviation_mhz: ArrayLike,
    sn_db: ArrayLike = np.inf,
    *,
    combine: str = "noise",
    equation: int = 5,
) -> Floats:
    """The co-channel C/I that gives a grade, which inverts the function `grade`: §8.1."""
    allowed, thermal = impairment_from_grade(grade), thermal_impairment(sn_db)
    if np.any(thermal >= allowed):
        needed_db = np.max(sn_for_impairment_db(allowed))
        raise InputError(
            f"thermal noise alone keeps the picture below grade {np.max(np.asarray(grade)):g}; "
            f"that grade needs `sn_db` above {needed_db:.2f}"
        )
    if _adds_noise(combine, equation):
        total_db = sn_for_impairment_db(allowed)
        thermal_share = np.power(10.0, (total_db - ratio_db("sn_db", sn_db)) / 10)
        equivalent_db: Floats = total_db - 10 * np.log10(1 - thermal_share)
    elif equation == 5:
        equivalent_db = sn_for_impairment_db(allowed - thermal)
    else:
        ratio: Floats = _halfway_ratio_db(deviation_mhz) - 8.7 * np.log10(allowed - thermal)
        return ratio
    return equivalent_db - equivalent_sn_db(0, deviation_mhz)


def dth_protection_ratio_db(deviation_mhz: float, *, sn_db: float | None = None) -> float:
    """The aggregate co-channel C/I for direct-to-home reception: §10 and §13.

    It is Table 2's where that has the deviation. Elsewhere it is the ratio for grade 4, at
    `sn_db` or else at the table's C/N of 12 dB. A single entry needs `DTH_SINGLE_ENTRY_DB` more.
    """
    if deviation_mhz in DTH_TABLE_DB:
        return DTH_TABLE_DB[deviation_mhz]
    thermal_db = typical_sn_db(DTH_CN_DB, deviation_mhz) if sn_db is None else sn_db
    return float(protection_ratio_for_grade_db(DTH_GRADE, deviation_mhz, thermal_db))


def mask_slopes_db_mhz(deviation_mhz: ArrayLike) -> tuple[Floats, Floats]:
    """How fast the mask falls below the wanted carrier, and above it: eq. (6)."""
    deviation = within("deviation_mhz", deviation_mhz, 1, WIDEST_MASK_DEVIATION_MHZ)
    relative = deviation / _TESTED_DEVIATION_MHZ
    slope = 1 / relative - 0.295 * np.log10(relative)
    return _LEFT_K * slope, _RIGHT_K * slope


def mask_db(protection_db: ArrayLike, offset_mhz: ArrayLike, deviation_mhz: ArrayLike) -> Floats:
    """The C/I needed against an FM television carrier at an offset: §8.2.

    `protection_db` is the co-channel ratio. A positive offset is above the wanted carrier.
    """
    offset = within("offset_mhz", offset_mhz)
    slope = np.where(offset < 0, *mask_slopes_db_mhz(deviation_mhz))
    relief: Floats = slope * np.maximum(np.abs(offset) - _PLATEAU_MHZ, 0)
    return decibels("protection_db", protection_db) - relief


def _deviation(value: ArrayLike, name: str = "deviation_mhz") -> Floats:
    return within(name, value, 1, 100)


def _halfway_ratio_db(deviation_mhz: ArrayLike) -> Floats:
    """Eq. (4) at an impairment of 1, which is grade 3."""
    return at_deviation_db(16.9, from_mhz=12, to_mhz=_deviation(deviation_mhz))


def _adds_noise(combine: str, equation: int) -> bool:
    one_of("combine", combine, ("noise", "impairments"))
    one_of("equation", equation, (4, 5))
    if combine == "noise" and equation == 4:
        raise InputError("eq. (4) has no equivalent noise to add; set `combine` to impairments")
    return combine == "noise"
