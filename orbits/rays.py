"""Rays between a station and space, through thin spherical layers of the standard atmosphere.

Snell's law keeps n·r·cos(elevation) the same all along a ray (ITU-R P.676-13 Annex 1 §2.2). With
the optical radius n·r taken as straight in r across each layer, the length and the bending there
have closed forms. These hold also where a ray runs level, so it may dip before it climbs.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.polynomial import Chebyshev
from numpy.typing import ArrayLike

from ..arrays import Floats
from .atmosphere import TOP_KM, standard_air

MEAN_RADIUS_KM = 6371.0
HEIGHT_RANGE_M = (-500.0, 10_000.0)

# Layers are 25 m thick wherever a ray may run level, and thicken above.
_EDGES_KM = np.concatenate(
    [np.arange(-20, 400) / 40, 9.5 + np.geomspace(0.5, TOP_KM - 9.5, 100)],
)
LAYER_HEIGHTS_KM = (_EDGES_KM[:-1] + _EDGES_KM[1:]) / 2
_INDEX = 1 + 1e-6 * standard_air(_EDGES_KM).refractivity
_OPTICAL_KM = _INDEX * (MEAN_RADIUS_KM + _EDGES_KM)
_KM_PER_OPTICAL_KM = np.diff(_EDGES_KM) / np.diff(_OPTICAL_KM)
_BENDING_PER_TURN = -np.diff(np.log(_INDEX)) / np.diff(np.log(_OPTICAL_KM))

_RAYS = 32
_TABLE_POINTS = 2000
# Under about this sine of the elevation, the Earth's curvature matters more than the slant.
_LOW_SINE = 0.02


def horizon_deg(height_m: float) -> float:
    """The apparent elevation of the ray that grazes the sea; 0 at or below sea level."""
    if height_m <= 0:
        return 0.0
    return -math.degrees(math.acos(min(_optical_km(0) / _optical_km(height_m), 1)))


def lengths_km(apparent_deg: ArrayLike, height_m: float) -> Floats:
    """How far each ray runs in each layer. The last axis is that of `LAYER_HEIGHTS_KM`."""
    rise_km, at_station_km, _ = _rises_km(apparent_deg, height_m)
    return _passes(rise_km, at_station_km) * _KM_PER_OPTICAL_KM


def bending_deg(apparent_deg: ArrayLike, height_m: float) -> Floats:
    """The apparent elevation less the geometric one, for a source far outside the air."""
    rise_km, at_station_km, level_km = _rises_km(apparent_deg, height_m)
    turn_rad = _passes(np.arctan2(rise_km, level_km), np.arctan2(at_station_km, level_km))
    return np.asarray(np.degrees(np.sum(turn_rad * _BENDING_PER_TURN, axis=-1)))


def across_the_sky(traced: Callable[[Floats], Floats], height_m: float) -> tuple[Floats, Floats]:
    """Apparent elevations from the horizon to 90°, and a positive quantity at each of them.

    A few rays are traced, and a polynomial joins them. The table is fine enough for straight lines.
    """

    def elevation_deg(x: Floats) -> Floats:
        return np.asarray(np.degrees(np.arcsin(np.minimum(_LOW_SINE * np.sinh(x), 1))))

    lowest_deg = horizon_deg(height_m)
    ends = np.arcsinh(np.sin(np.radians([lowest_deg, 90])) / _LOW_SINE)
    curve = Chebyshev.interpolate(lambda x: np.log(traced(elevation_deg(x))), _RAYS - 1, ends)
    x = np.linspace(ends[0], ends[1], _TABLE_POINTS)
    table_deg = elevation_deg(x)
    table_deg[[0, -1]] = lowest_deg, 90
    return table_deg, np.asarray(np.exp(curve(x)))


def _optical_km(height_m: float) -> float:
    return float(np.interp(height_m / 1000, _EDGES_KM, _OPTICAL_KM))


def _rises_km(apparent_deg: ArrayLike, height_m: float) -> tuple[Floats, Floats, Floats]:
    """n·r·sin(elevation) at each edge (0 under the ray) and at the station; and n·r·cos."""
    elevation_rad = np.radians(apparent_deg)[..., None]
    station_km = _optical_km(height_m)
    level_km = station_km * np.cos(elevation_rad)
    rise_km = np.sqrt(np.maximum((_OPTICAL_KM - level_km) * (_OPTICAL_KM + level_km), 0))
    return rise_km, station_km * np.sin(elevation_rad), level_km


def _passes(at_edges: Floats, at_station: Floats) -> Floats:
    """Each layer's share of a quantity that grows from 0 at the ray's lowest point.

    A ray that leaves downwards crosses the layers under the station twice.
    """
    climb = np.diff(np.maximum(at_edges, np.abs(at_station)))
    dip = np.diff(np.minimum(at_edges, np.maximum(-at_station, 0)))
    return np.asarray(climb + 2 * dip)
