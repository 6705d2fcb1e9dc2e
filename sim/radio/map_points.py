"""The places at which a map puts its receiver."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from ...arrays import Floats
from ...orbits.earth import FLATTENING, earth_fixed_km
from .. import plane
from .area_grid import AreaGrid
from .areas import Area

_DECIMALS = 5  # a metre
_KM_PER_DEG = 111.0
_STEPS_IN_SPACING = 20
_CORNER = 0.2
"""How far the edge must stand out to make one, in spacings."""


class MapPoints(NamedTuple):
    latitude_deg: Floats
    longitude_deg: Floats
    on_edge: NDArray[np.bool_]

    @property
    def position_km(self) -> Floats:
        return earth_fixed_km(self.latitude_deg, self.longitude_deg)


def grid_over(area: Area, spacing_km: float) -> AreaGrid:
    """About the area's own middle, so that every scenario gets the same points."""
    pairs = plane.edges(area.shape, 0.5)
    ends_km = earth_fixed_km(pairs[..., 1], pairs[..., 0])
    x, y, z = np.linalg.norm(ends_km[:, 1] - ends_km[:, 0], axis=1) @ ends_km.mean(axis=1)
    # On the ellipsoid, latitude is that of the normal and not of the way from the centre.
    north_rad = math.atan2(z, (1 - FLATTENING) ** 2 * math.hypot(x, y))
    centre = math.degrees(north_rad), math.degrees(math.atan2(y, x))
    return AreaGrid(area, (round(centre[0], 2), round(centre[1], 2)), spacing_km)


def map_points(grid: AreaGrid, edge: bool) -> MapPoints:
    """The grid's points and, with `edge`, some at most a spacing apart along the area's edge."""
    inner = np.array(grid.cells()[:2])
    outer = _along_the_edge(grid.area, grid.spacing_km) if edge else np.zeros((2, 0))
    latitude_deg, longitude_deg = np.hstack([inner, outer]).round(_DECIMALS)
    return MapPoints(latitude_deg, longitude_deg, np.arange(len(latitude_deg)) >= inner.shape[1])


def _along_the_edge(area: Area, spacing_km: float) -> Floats:
    """At the corners, where a country may reach into its neighbour, and evenly between them."""
    pairs = plane.edges(area.shape, min(spacing_km / _KM_PER_DEG / _STEPS_IN_SPACING, 0.5))
    breaks = np.flatnonzero((pairs[1:, 0] != pairs[:-1, 1]).any(axis=1)) + 1
    places = []
    for ring in np.split(pairs, breaks):
        east_deg, north_deg = np.vstack([ring[:, 0], ring[-1:, 1]]).T
        steps_km = np.linalg.norm(np.diff(earth_fixed_km(north_deg, east_deg), axis=0), axis=1)
        along_km = np.append(0, np.cumsum(steps_km))
        # The way along the ring rides on the line as its height, which simplifying leaves alone.
        across_deg = east_deg * math.cos(math.radians(north_deg.mean()))
        line = shapely.LineString(np.column_stack([across_deg, north_deg, along_km]))
        plain = shapely.simplify(line, _CORNER * spacing_km / _KM_PER_DEG, preserve_topology=False)
        corners_km = np.union1d(shapely.get_coordinates(plain, include_z=True)[:, 2], along_km[-1:])
        for start_km, end_km in pairwise(np.union1d(0, corners_km)):
            count = math.ceil((end_km - start_km) / spacing_km)
            wanted_km = np.linspace(start_km, end_km, count, endpoint=False)
            places.append([np.interp(wanted_km, along_km, each) for each in (north_deg, east_deg)])
    return np.hstack([np.zeros((2, 0)), *places])
