"""Report 485: protecting a television service whose signals vary with time and place.

Equations are those of Part I. Percentages are of the time, or of the locations, that are served.
"""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Floats
from .._inputs import EXTREME_DB, decibels, ratio_db, within

__all__ = [
    "GAUSSIAN_RANGE_PERCENT",
    "GRADES",
    "PRODUCT_HOLDS_FROM_PERCENT",
    "ServiceGrade",
    "combined_locations_percent",
    "field_exceeded_dbuv_m",
    "h_db",
    "locations_percent",
    "median_ratio_db",
    "required_ratio_db",
]

# Part I §1: where field strengths were found to be Gaussian in dB, and where eq. (2) is accurate.
GAUSSIAN_RANGE_PERCENT = (5.0, 95.0)
PRODUCT_HOLDS_FROM_PERCENT = 50.0


@dataclass(frozen=True)
class ServiceGrade:
    """A picture grade to be kept for a share of the time: Part II §4 to §6."""

    grade: float
    time_percent: float
    above_edge_db: float  # the median field, relative to that at the edge of coverage
    typical_locations_percent: float  # those that noise alone leaves served


GRADES = {"edge": ServiceGrade(3.5, 90.0, 0.0, 60.0), "main": ServiceGrade(4.5, 99.0, 17.0, 75.0)}

# The standard library's, because scipy.special takes longer to load than a check takes to run.
_quantile = np.vectorize(NormalDist().inv_cdf, otypes=[np.float64])
_erfc = np.vectorize(math.erfc, otypes=[np.float64])


def h_db(percent: ArrayLike, sigma_wanted_db: ArrayLike, sigma_unwanted_db: ArrayLike) -> Floats:
    """H(T) or H(L) of eq. (1), from the standard deviations over time or over locations.

    It has the printed sign, which is negative above 50 %.
    """
    share = within("percent", percent, 0, 100, ends=False) / 100
    h: Floats = 0.0 - _quantile(share) * _spread_db(sigma_wanted_db, sigma_unwanted_db)
    return h


def median_ratio_db(
    wanted_dbuv_m: ArrayLike, unwanted_dbuv_m: ArrayLike, discrimination_db: ArrayLike
) -> Floats:
    """The ratio of median powers at the receiver, the right side of eq. (3).

    `discrimination_db` is the antenna's gain toward the wanted signal less that toward the other.
    """
    fields = decibels("wanted_dbuv_m", wanted_dbuv_m) - decibels("unwanted_dbuv_m", unwanted_dbuv_m)
    return fields + decibels("discrimination_db", discrimination_db)


def required_ratio_db(
    protection_db: ArrayLike, *, h_locations_db: ArrayLike = 0, h_time_db: ArrayLike = 0
) -> Floats:
    """The statistical protection ratio, from the steady one R(Q) and the values of `h_db`.

    With both it is R(L, T, Q) of eqs. (1), (3) and (6). With H(L) alone it is R(L, Q) of eqs. (4)
    and (5), where one field is taken at a percentage of time by `field_exceeded_dbuv_m`.
    H is subtracted: added as printed, it would ask less for a better service.
    """
    h = decibels("h_locations_db", h_locations_db) + decibels("h_time_db", h_time_db)
    return decibels("protection_db", protection_db) - h


def field_exceeded_dbuv_m(
    median_dbuv_m: ArrayLike, time_percent: ArrayLike, sigma_time_db: ArrayLike
) -> Floats:
    """E(50, T), the field exceeded for a share of the time.

    Eq. (4) takes the unwanted field at 100 - T, and eq. (5) the wanted field at T.
    """
    return decibels("median_dbuv_m", median_dbuv_m) + h_db(time_percent, sigma_time_db, 0)


def locations_percent(
    median_db: ArrayLike,
    protection_db: ArrayLike,
    sigma_wanted_db: ArrayLike,
    sigma_unwanted_db: ArrayLike,
    *,
    h_time_db: ArrayLike = 0,
) -> Floats:
    """The locations served against one interferer at a median ratio: eq. (1), solved for L."""
    needed_db = required_ratio_db(protection_db, h_time_db=h_time_db)
    excess_db = ratio_db("median_db", median_db) - needed_db
    spread_db = _spread_db(sigma_wanted_db, sigma_unwanted_db)
    # Without any spread, all locations are served or none.
    varying = 50 * _erfc(-excess_db / np.maximum(spread_db, 1e-9) / math.sqrt(2))
    return np.where(spread_db > 0, varying, 100.0 * (excess_db >= 0))[()]


def combined_locations_percent(*percents: ArrayLike) -> Floats:
    """The locations served against several sources, noise among them: eq. (2), Part II §7.

    A result under `PRODUCT_HOLDS_FROM_PERCENT` is only rough.
    """
    served = np.asarray(100.0)
    for percent in percents:
        served = served * within("percents", percent, 0, 100) / 100
    return served[()]


def _spread_db(sigma_wanted_db: ArrayLike, sigma_unwanted_db: ArrayLike) -> Floats:
    return np.hypot(
        within("sigma_wanted_db", sigma_wanted_db, 0, EXTREME_DB),
        within("sigma_unwanted_db", sigma_unwanted_db, 0, EXTREME_DB),
    )
