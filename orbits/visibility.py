"""How many of a system's satellites one place can see at once."""

import math
from collections.abc import Sequence
from datetime import UTC, datetime

import numpy as np
from sgp4.api import SatrecArray, jday

from ..arrays import Floats
from ..errors import InputError
from . import decay
from .earth import earth_fixed_km, zenith
from .elements import ElementSet

_LATITUDES_DEG = np.arange(-90.0, 91.0)
_LONGITUDES = 720
_MOMENTS = 32
# Even steps could keep time with the satellites of a plane, and show the same sky again and again.
_GOLDEN = (math.sqrt(5) - 1) / 2

_UP = zenith(_LATITUDES_DEG, 0.0)
# From the Earth's centre to each latitude's horizontal plane.
_PLANE_KM = np.vecdot(earth_fixed_km(_LATITUDES_DEG, 0.0), _UP)


def most_visible(elements: Sequence[ElementSet], start: datetime) -> int:
    """Nv of Article 21's Table 21-4: the most satellites above 0° at once, from any place.

    Places are at sea level, every 1° of latitude and 0.5° of longitude. They are tried at 32
    moments in the longest orbit after `start`, so a brief peak may be missed by a few satellites.
    """
    if start.tzinfo is None:
        raise InputError("start has no time zone: give it tzinfo=datetime.UTC")
    if not elements:
        return 0
    start = start.astimezone(UTC)
    jd, fraction = jday(*start.timetuple()[:5], start.second + start.microsecond / 1e6)
    orbit_days = 1 / min(each.mean_motion_rev_day for each in elements)
    elapsed_days = orbit_days * (np.arange(_MOMENTS) * _GOLDEN % 1)
    # Every longitude is tried, so the Earth need not be turned under the satellites.
    codes, position_km, _ = SatrecArray([each.satrec() for each in elements]).sgp4(
        np.full(_MOMENTS, jd), fraction + elapsed_days
    )
    ceiling_km = decay.ceiling_km(np.array([each.apogee_km for each in elements]))
    flying = ~decay.unsound(codes, position_km, ceiling_km[:, None])
    return max(_most_at_once(position_km[flying[:, at], at]) for at in range(_MOMENTS))


def _most_at_once(position_km: Floats) -> int:
    """A satellite is seen from one arc of each parallel. Count where most arcs overlap."""
    x, y, z = position_km.T
    per_rad = _LONGITUDES / math.tau
    middle, from_axis_km = np.arctan2(y, x) * per_rad, np.hypot(x, y)
    most = 0
    for (cos_latitude, _, sin_latitude), plane_km in zip(_UP, _PLANE_KM, strict=True):
        needed_km, reach_km = plane_km - z * sin_latitude, from_axis_km * cos_latitude
        everywhere = np.count_nonzero(needed_km <= -reach_km)
        partly = np.flatnonzero(np.abs(needed_km) < reach_km)
        half = np.arccos(needed_km[partly] / reach_km[partly]) * per_rad
        # Arcs are laid on two turns of the parallel, so that none wraps round.
        first = np.ceil(middle[partly] - half).astype(np.int64) + _LONGITUDES
        after = np.floor(middle[partly] + half).astype(np.int64) + _LONGITUDES + 1
        size = 2 * _LONGITUDES + 1
        steps = np.bincount(first, minlength=size) - np.bincount(after, minlength=size)
        seen = np.cumsum(steps[:-1]).reshape(2, _LONGITUDES).sum(axis=0)
        most = max(most, int(everywhere + seen.max()))
    return most
