"""When SGP4 stops describing a satellite.

Its error code is not enough. Past decay the drag series carries the orbit through the Earth's
centre and out again, through plausible heights, with code 0. So positions are also held to the
satellite's own apogee, and are checked all the way from its epoch.
"""

import numpy as np
from numpy.typing import NDArray
from sgp4.api import Satrec

from ..arrays import Floats
from .earth import EQUATORIAL_RADIUS_KM

FIRST_LOOK = 12
_CLOSE_LOOK = 200
_PRECISION_DAYS = 1 / 86400


def ceiling_km(apogee_km: Floats) -> Floats:
    """The radius that a sound position stays under.

    Healthy low orbits pass their mean apogee by some 10 km; the Sun and Moon move high ones more.
    """
    return apogee_km + np.maximum(50.0, 0.1 * (apogee_km - EQUATORIAL_RADIUS_KM))


def unsound(codes: NDArray[np.uint8], position_km: Floats, ceiling: Floats) -> NDArray[np.bool_]:
    radius_squared = np.einsum("...i,...i", position_km, position_km)
    return np.asarray((codes != 0) | ~(radius_squared <= ceiling**2))


def first_failure_days(model: Satrec, ceiling: Floats, start_jd: float, span_days: float) -> float:
    """Days from the start to the first unsound position after the epoch; infinite if none."""
    epoch_days = model.jdsatepoch - start_jd + model.jdsatepochF
    early, late = epoch_days, span_days
    if early >= late:
        return np.inf

    def failures(days: Floats) -> NDArray[np.bool_]:
        codes, position_km, _ = model.sgp4_array(np.full(len(days), start_jd), days)
        return unsound(codes, position_km, ceiling)

    first_look = early + (late - early) * np.arange(FIRST_LOOK + 1) / FIRST_LOOK
    failed = failures(first_look)
    if not failed.any():
        return np.inf
    late = first_look[failed.argmax()]
    while late - early > _PRECISION_DAYS:
        days = np.linspace(early, late, _CLOSE_LOOK)
        first = int(failures(days).argmax())
        early, late = days[max(first - 1, 0)], days[first]
    return float(late)
