"""Hexagonal grids, coloured for the reuse of frequency blocks."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Floats, Integers
from . import geodesy
from .route import Hop

Cells = tuple[Floats, Floats, Integers]
"""Latitudes, longitudes and blocks."""

# By the number of blocks: the step (i, j) after which the colours repeat. So they do after that
# step turned by 60°.
_PERIODS = {1: (1, 0), 3: (1, 1), 4: (2, 0), 7: (1, 2)}
_SIXTH_TURN = complex(0.5, math.sqrt(3) / 2)


def hexagons(count: int, blocks: int) -> tuple[Floats, Floats, Integers]:
    """The `count` points of a hexagonal grid nearest its centre, ties going to the smaller bearing.

    Returns the distance in spacings, the bearing in radians from x toward y, and the block.
    """
    reach = math.ceil(math.sqrt(count / 2)) + 2
    i, j = np.mgrid[-reach : reach + 1, -reach : reach + 1].reshape(2, -1)
    squared = i * i + i * j + j * j
    bearing = np.arctan2(j * math.sqrt(3) / 2, i + j / 2) % math.tau
    nearest = np.lexsort((bearing, squared))[:count]
    colours = {1: 0 * i, 3: (i + 2 * j) % 3, 4: i % 2 + 2 * (j % 2), 7: (i + 3 * j) % 7}
    return np.sqrt(squared[nearest]), bearing[nearest], colours[blocks][nearest]


def cells_within(spacings: float) -> int:
    """A bound on how many points of a hexagonal grid lie within some spacings of one of them."""
    return max(int(3.63 * (spacings + 0.6) ** 2), 1)


@dataclass(frozen=True, eq=False)
class Exclusion:
    """No cell has its centre nearer any hop than this."""

    hops: tuple[Hop, ...]
    distance_km: float

    def applied(self, latitude_deg: Floats, longitude_deg: Floats, block: Integers) -> Cells:
        if not (self.distance_km and len(block)):
            return latitude_deg, longitude_deg, block
        away_km = geodesy.distance_from_route_km(self.hops, latitude_deg, longitude_deg)
        kept = away_km >= self.distance_km
        return latitude_deg[kept], longitude_deg[kept], block[kept]


@dataclass(frozen=True, eq=False)
class Grid:
    """Cells on a disc, in a map that is true in distance and bearing from its centre."""

    centre: geodesy.Place
    spacing_km: float
    radius_km: float
    blocks: int
    exclusion: Exclusion

    def cells(self, placement: Floats | None = None) -> Cells:
        """With a cell on the centre and a row running east, unless it is given a `placement`.

        That is three numbers from 0 to 1: a shift along each period of the colours, and a turn.
        """
        spacings, bearing_rad, block = self._points
        if placement is not None:
            i, j = _PERIODS[self.blocks]
            shift = (i + j * _SIXTH_TURN) * (
                placement[0] - 0.5 + (placement[1] - 0.5) * _SIXTH_TURN
            )
            points = spacings * np.exp(1j * bearing_rad) + shift
            spacings, bearing_rad = np.abs(points), np.angle(points) + math.tau * placement[2]
        inside = spacings * self.spacing_km <= self.radius_km * (1 + 1e-12)
        places = geodesy.travel(
            self.centre, 90 - np.degrees(bearing_rad[inside]), spacings[inside] * self.spacing_km
        )
        return self.exclusion.applied(*places, block[inside])

    def outline(self) -> tuple[Floats, Floats]:
        """Places on rings that enclose every cell, wherever the grid is laid."""
        rings_km = 1.001 * self.radius_km * np.linspace(0, 1, 9)[:, None]
        latitude_deg, longitude_deg = geodesy.travel(
            self.centre, *(x.ravel() for x in np.broadcast_arrays(np.arange(0, 360, 3.0), rings_km))
        )
        return latitude_deg, longitude_deg

    @cached_property
    def _points(self) -> tuple[Floats, Floats, Integers]:
        """Enough to cover the disc after any shift."""
        reach = self.radius_km / self.spacing_km + math.sqrt(self.blocks)
        return hexagons(cells_within(reach), self.blocks)
