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
SIXTH_TURN = complex(0.5, math.sqrt(3) / 2)


def hexagons(count: int, blocks: int) -> tuple[Floats, Floats, Integers]:
    """The `count` points of a hexagonal grid nearest its centre, ties going to the smaller bearing.

    Returns the distance in spacings, the bearing in radians from x toward y, and the block.
    """
    reach = math.ceil(math.sqrt(count / 2)) + 2
    i, j = np.mgrid[-reach : reach + 1, -reach : reach + 1].reshape(2, -1)
    squared = i * i + i * j + j * j
    bearing = np.arctan2(j * math.sqrt(3) / 2, i + j / 2) % math.tau
    nearest = np.lexsort((bearing, squared))[:count]
    return np.sqrt(squared[nearest]), bearing[nearest], colour(i[nearest], j[nearest], blocks)


def colour(i: Integers, j: Integers, blocks: int) -> Integers:
    """The block of the point `i + j * SIXTH_TURN`."""
    if blocks == 4:
        return i % 2 + 2 * (j % 2)
    return (i + {1: 0, 3: 2, 7: 3}[blocks] * j) % blocks


def placed(placement: Floats | None, blocks: int) -> tuple[complex, float]:
    """A grid's shift in spacings, and its turn in radians after that; see `Grid.cells`."""
    if placement is None:
        return 0j, 0.0
    i, j = _PERIODS[blocks]
    shift = (i + j * SIXTH_TURN) * (placement[0] - 0.5 + (placement[1] - 0.5) * SIXTH_TURN)
    return shift, math.tau * placement[2]


def points_near(places: np.ndarray, reach: float) -> tuple[Integers, Integers]:
    """The (i, j) of all points within `reach` spacings of any of some x + iy, and a few more."""
    j = places.imag / SIXTH_TURN.imag
    i, half = places.real - j / 2, reach / SIXTH_TURN.imag
    # Points are taken in patches, so wide that a place's reach touches at most two each way.
    side, wide = math.ceil(2 * half), 2**30
    columns, rows = (np.floor((x[:, None] + [-half, half]) / side).astype(np.int64) for x in (i, j))
    patches = np.unique(rows[:, :, None] * wide + columns[:, None, :])
    within = np.arange(side)
    keys = np.sort(side * patches[:, None, None] + within[:, None] * wide + within, axis=None)
    row, column = np.divmod(keys + wide // 2, wide)
    return column - wide // 2, row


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
        # Most cells of a wide grid are cleared by their latitude alone, at over 110 km a degree.
        near = np.zeros(len(block), bool)
        for hop in self.hops:
            reach_km = self.distance_km + 1.1 * (hop.length_km or 0.0)
            near |= np.abs(latitude_deg - hop.receiver.latitude_deg) * 110 <= reach_km
        kept = ~near
        away_km = geodesy.distance_from_route_km(self.hops, latitude_deg[near], longitude_deg[near])
        kept[near] = away_km >= self.distance_km
        return latitude_deg[kept], longitude_deg[kept], block[kept]

    def spares_any(self, latitude_deg: Floats, longitude_deg: Floats) -> bool:
        block = np.zeros(len(latitude_deg), np.int64)
        return bool(len(self.applied(latitude_deg, longitude_deg, block)[0]))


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
            shift, turn_rad = placed(placement, self.blocks)
            points = spacings * np.exp(1j * bearing_rad) + shift
            spacings, bearing_rad = np.abs(points), np.angle(points) + turn_rad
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
    def has_room(self) -> bool:
        """Whether some placement may give a cell."""
        return self.exclusion.spares_any(*self.outline())

    @cached_property
    def _points(self) -> tuple[Floats, Floats, Integers]:
        """Enough to cover the disc after any shift."""
        reach = self.radius_km / self.spacing_km + math.sqrt(self.blocks)
        return hexagons(cells_within(reach), self.blocks)
