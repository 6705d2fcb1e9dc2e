"""Bending of a ray from space by the standard atmosphere, and the horizon that it leaves."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from . import rays

# The range of P.834's fit.
LOWEST_DEG = -1.0
HIGHEST_DEG = 10.0
_HIGHEST_M = 3000.0
# The fit and the ray trace differ a little. Beyond the fit, the difference fades out over these.
_JOIN_DEG = 0.5
_JOIN_M = 100.0

MOST_BENDING_DEG = 2.0
_HALVINGS = 36


def apparent_elevation_deg(elevation_deg: ArrayLike, height_m: ArrayLike = 0.0) -> Floats:
    """The elevation at which a ray arrives, from the geometric one.

    From −1° up, and for heights up to 3 km, this is the fit of ITU-R P.619 and P.834, which
    neglects bending above 10°. Lower elevations and greater heights follow a ray trace through
    P.835's standard atmosphere, joined to the fit without a step. Under the horizon, where no ray
    arrives, the bending is held. So is the nearest height outside 0 to 10 km.
    """
    geometric, height = np.broadcast_arrays(
        np.asarray(elevation_deg, float), np.clip(height_m, 0.0, rays.HEIGHT_RANGE_M[1])
    )
    bending_deg = _fitted_deg(geometric, height)
    beyond = (height > _HIGHEST_M) | ((geometric < LOWEST_DEG) & ~np.isnan(height))
    for each_m in np.unique(height[beyond]).tolist():
        chosen = beyond & (height == each_m)
        bending_deg[chosen] = _joined_deg(geometric[chosen], each_m)
    return np.asarray(geometric + bending_deg)


def geometric_elevation_deg(apparent_deg: ArrayLike, height_m: ArrayLike = 0.0) -> Floats:
    """The inverse of `apparent_elevation_deg`.

    The fit ends at 10° with a step, so two geometric elevations appear at each one from 10° to
    about 10.09°. The lower is returned.
    """
    apparent = np.asarray(apparent_deg, float)
    under_step = apparent <= apparent_elevation_deg(HIGHEST_DEG, height_m)
    high = np.where(under_step, np.minimum(apparent, HIGHEST_DEG), apparent)
    low = apparent - MOST_BENDING_DEG
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        too_low = apparent_elevation_deg(middle, height_m) < apparent
        low, high = np.where(too_low, middle, low), np.where(too_low, high, middle)
    return high


def smooth_earth_horizon_deg(height_m: float, refraction: bool) -> float:
    """The elevation of the sea's horizon: apparent with `refraction`, and otherwise geometric.

    It is 0 at or below sea level.
    """
    if height_m <= 0:
        return 0.0
    if refraction:
        return rays.horizon_deg(min(height_m, rays.HEIGHT_RANGE_M[1]))
    return -math.degrees(math.acos(rays.MEAN_RADIUS_KM / (rays.MEAN_RADIUS_KM + height_m / 1000)))


def _fitted_deg(geometric_deg: ArrayLike, height_m: ArrayLike) -> Floats:
    theta = np.clip(geometric_deg, LOWEST_DEG, HIGHEST_DEG)
    h = np.minimum(np.asarray(height_m, float), _HIGHEST_M) / 1000
    at_sea_level = 1.728 + 0.5411 * theta + 0.03723 * theta**2
    per_km = 0.1815 + 0.06272 * theta + 0.01380 * theta**2
    per_km_squared = 0.01727 + 0.008288 * theta
    q = at_sea_level + h * per_km + h**2 * per_km_squared
    return np.where(np.less_equal(geometric_deg, HIGHEST_DEG), 1 / q, 0)


def _joined_deg(geometric_deg: Floats, height_m: float) -> Floats:
    table_deg, table_bending_deg = _traced(height_m)
    theta = np.maximum(geometric_deg, min(table_deg[0], LOWEST_DEG))
    traced_deg = np.interp(theta, table_deg, table_bending_deg)
    in_fit_deg = np.interp(np.maximum(theta, LOWEST_DEG), table_deg, table_bending_deg)
    by_elevation = np.interp(theta, [LOWEST_DEG - _JOIN_DEG, LOWEST_DEG], [0, 1])
    by_height = np.interp(height_m, [_HIGHEST_M, _HIGHEST_M + _JOIN_M], [1, 0])
    misfit_deg = _fitted_deg(theta, height_m) - in_fit_deg
    return np.asarray(traced_deg + by_elevation * by_height * misfit_deg)


@lru_cache(maxsize=256)
def _traced(height_m: float) -> tuple[Floats, Floats]:
    """Geometric elevations from the horizon to 90°, and the bending at each."""

    # The bending vanishes at the zenith as the cosine does, so their ratio stays smooth.
    def over_cosine(apparent_deg: Floats) -> Floats:
        return rays.bending_deg(apparent_deg, height_m) / np.cos(np.radians(apparent_deg))

    apparent_deg, ratio = rays.across_the_sky(over_cosine, height_m)
    bending_deg = ratio * np.sin(np.radians(90 - apparent_deg))
    return apparent_deg - bending_deg, bending_deg
