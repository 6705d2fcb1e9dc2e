"""Bending of a ray from space by the standard atmosphere."""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats

LOWEST_DEG = -1.0
HIGHEST_DEG = 10.0


def apparent_elevation_deg(elevation_deg: ArrayLike, height_m: ArrayLike = 0.0) -> Floats:
    """The elevation at which a ray arrives, from the geometric one (ITU-R P.619, P.834).

    The fit holds from −1° to 10° and from 0 to 3 km. Above 10° bending is neglected. Below −1°,
    where the ray is under the horizon anyway, and outside those heights, the nearest value is held.
    """
    geometric = np.asarray(elevation_deg, float)
    theta = np.clip(geometric, LOWEST_DEG, HIGHEST_DEG)
    h = np.clip(np.asarray(height_m, float) / 1000, 0, 3)
    at_sea_level = 1.728 + 0.5411 * theta + 0.03723 * theta**2
    per_km = 0.1815 + 0.06272 * theta + 0.01380 * theta**2
    per_km_squared = 0.01727 + 0.008288 * theta
    q = at_sea_level + h * per_km + h**2 * per_km_squared
    return np.asarray(geometric + np.where(geometric <= HIGHEST_DEG, 1 / q, 0))
