"""A hexagonal grid over an area."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from pyproj import Proj

from ...arrays import Floats
from ...orbits.earth import earth_fixed_km
from .. import plane
from . import geodesy, grids
from .areas import Area

_CELL = math.sqrt(3) / 2  # the area of a cell, in squared spacings
_MOST_TILES = 512  # along a side
_RIM_KM = 12_800  # the map is a disc, whose rim is the point opposite its centre
_FAR_KM = 12_300  # beyond this, the map is too stretched to follow an edge
_CORNERS = np.array([1 + 1j, 1 - 1j, -1 + 1j, -1 - 1j])


@dataclass(frozen=True, eq=False)
class AreaGrid:
    """Cells in an area, on Lambert's azimuthal equal-area map about `centre` (Snyder 1987, §24).

    Every cell covers the same ground. The distance between neighbours is within 1 % of
    `spacing_km` up to 1,800 km from the centre, and within 9 % up to 5,000 km.
    """

    area: Area
    centre: geodesy.Place
    spacing_km: float
    blocks: int = 1
    exclusion: grids.Exclusion | None = None

    def cells(self, placement: Floats | None = None) -> grids.Cells:
        """With a cell on the centre and a row running east, unless it is given a `placement`.

        That is as for `Grid.cells`. The cells come row by row.
        """
        shift, turn_rad = grids.placed(placement, self.blocks)
        step_km = self.spacing_km * np.exp(1j * turn_rad)
        tiles_km, side_km = self._tiles
        reach = side_km / math.sqrt(2) / self.spacing_km
        i, j = grids.points_near(tiles_km / step_km - shift, reach)
        latitude_deg, longitude_deg = self._places((i + j * grids.SIXTH_TURN + shift) * step_km)
        inside = self.area.contains(latitude_deg, longitude_deg)
        block = grids.colour(i[inside], j[inside], self.blocks)
        cells = latitude_deg[inside], longitude_deg[inside], block
        return self.exclusion.applied(*cells) if self.exclusion else cells

    def outline(self) -> tuple[Floats, Floats]:
        """Places whose convex hull encloses every cell, wherever the grid is laid."""
        return self._outline

    @cached_property
    def has_room(self) -> bool:
        """Whether some placement may give a cell."""
        if self.area.empty:
            return False
        return self.exclusion is None or self.exclusion.spares_any(*self.outline())

    @property
    def mean_cells(self) -> float:
        """Over all placements, before the exclusion."""
        return self.area.size_km2 / (_CELL * self.spacing_km**2)

    @cached_property
    def most_cells(self) -> int:
        """A generous estimate of how many cells there are, made without laying them."""
        return math.ceil(self.mean_cells + 3 * math.sqrt(self.mean_cells)) + 1

    @cached_property
    def _map(self) -> Proj:
        return Proj(
            proj="laea", lat_0=self.centre[0], lon_0=self.centre[1], ellps="WGS84", units="km"
        )

    def _places(self, points_km: np.ndarray) -> tuple[Floats, Floats]:
        """From east + i north on the map. Beyond its rim there is no place, and they are NaN."""
        # pyproj takes an array of one for a number, so one more is added.
        padded = np.append(points_km, [0, 0])
        places = np.array(self._map(padded.real, padded.imag, inverse=True))[:, :-2]
        places[~np.isfinite(places)] = np.nan
        return places[1], places[0]

    @cached_property
    def _tiles(self) -> tuple[np.ndarray, float]:
        """The centres of squares on the map that cover the area, and their side."""
        if self.area.empty:
            return np.zeros(0, complex), self.spacing_km
        far = self._reaches_the_far_side()
        low, high = -_RIM_KM * (1 + 1j), _RIM_KM * (1 + 1j)
        if not far:
            edge_km = self._edge_km(0.5)
            low = complex(edge_km.real.min(), edge_km.imag.min())
            high = complex(edge_km.real.max(), edge_km.imag.max())
        longest_km = max((high - low).real, (high - low).imag)
        side_km = max(self.spacing_km, longest_km / _MOST_TILES)
        low -= 2 * side_km * (1 + 1j)
        across, up = (np.arange(x / side_km + 2) for x in ((high - low).real, (high - low).imag))
        centres_km = low + side_km * (across[:, None] + 1j * up).ravel()
        kept = self.area.contains(*self._places(centres_km))
        if far:
            kept |= (np.abs(centres_km) > _FAR_KM - side_km) & (
                np.abs(centres_km) < _RIM_KM + side_km
            )
        # Within _FAR_KM the map stretches by under 4, so these points are under a side apart.
        edge = (self._edge_km(side_km / 4 / 112) - low) / side_km
        edge = edge[np.isfinite(edge)]
        crossed = np.unique(np.round(edge[:, None] + _CORNERS / 2))
        return np.unique(np.append(centres_km[kept], low + side_km * crossed)), side_km

    def _edge_km(self, step_deg: float) -> np.ndarray:
        east_km, north_km = self._map(*plane.edges(self.area.shape, step_deg).reshape(-1, 2).T)
        known = np.isfinite(east_km)
        return np.asarray(east_km[known] + 1j * north_km[known])

    def _reaches_the_far_side(self) -> bool:
        if self.area.contains(-self.centre[0], self.centre[1] + 180):
            return True
        east_deg, north_deg = plane.edges(self.area.shape, 0.5).reshape(-1, 2).T
        # On this map, the distance from the centre is the chord.
        chords_km = earth_fixed_km(north_deg, east_deg) - earth_fixed_km(*self.centre)
        return bool(np.linalg.norm(chords_km, axis=1).max() > _FAR_KM - 100)

    @cached_property
    def _outline(self) -> tuple[Floats, Floats]:
        if self.area.empty:
            return np.array(self.centre[:1]), np.array(self.centre[1:])
        hulls = shapely.convex_hull(shapely.get_parts(self.area.shape))
        around = shapely.union_all(shapely.buffer(hulls, 0.02, quad_segs=2))
        east_deg, north_deg = shapely.get_coordinates(shapely.segmentize(around, 0.5)).T
        # An area wider than a hemisphere is not enclosed by its edge.
        inner = np.mgrid[-90:91:2, -180:180:2].reshape(2, -1)
        inner = inner[:, self.area.contains(*inner)]
        return (
            np.append(np.clip(north_deg, -90, 90), inner[0]),
            np.append(plane.wrapped(east_deg), inner[1]),
        )
