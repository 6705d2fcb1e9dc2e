"""Areas on the WGS84 Earth: what lies in them, how far away they are, and their margins."""

import math
import threading
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import chain
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from pyproj import Geod, Proj
from shapely import MultiPolygon

from ...arrays import Floats
from ...orbits.earth import earth_fixed_km
from .. import plane

_WGS84 = Geod(ellps="WGS84")
_PIECE_KM = 500  # an edge is widened in pieces of this size, each on a map of its own
_WIDEST_KM = 4000  # so that a widened piece stays under a hemisphere
_FARTHEST_KM = 20_004
_DISTANCE_STEP_DEG = 0.05
_MOST_CORNERS = 32
_MOST_KEPT = 64
# GEOS builds a prepared shape's index when it is first asked, and is not safe among threads.
_ASKING = threading.Lock()


@dataclass(frozen=True)
class Feature:
    """One named part of an area, such as a country."""

    name: str
    shape: MultiPolygon
    """In longitude and latitude, within ±180°, and cut there. Its edges are straight in those."""

    @property
    def size_km2(self) -> float:
        return _size_km2(self.shape)


@dataclass(frozen=True, eq=False)
class Area:
    features: tuple[Feature, ...]

    def __reduce__(self) -> tuple[Any, ...]:
        return Area, (self.features,)

    @cached_property
    def shape(self) -> MultiPolygon:
        """All features together."""
        return plane.polygons(feature.shape for feature in self.features)

    @property
    def empty(self) -> bool:
        return all(feature.shape.is_empty for feature in self.features)

    @cached_property
    def size_km2(self) -> float:
        return _size_km2(self.shape)

    def shrunk(self, margin_km: float) -> "Area":
        """Each feature without what lies within `margin_km` of its own edge.

        The distance is along the ellipsoid, and right to 0.5 %. A feature that is too narrow
        keeps its place in `features`, with an empty shape.
        """
        if margin_km <= 0:
            return self
        area = self._shrunk.get(margin_km)
        if area is None:
            area = Area(tuple(Feature(f.name, _shrink(f.shape, margin_km)) for f in self.features))
            if len(self._shrunk) >= _MOST_KEPT:
                self._shrunk.clear()
            self._shrunk[margin_km] = area
        return area

    def contains(self, latitude_deg: ArrayLike, longitude_deg: ArrayLike) -> NDArray[np.bool_]:
        """A place on an edge is in the area."""
        east_deg = plane.wrapped(np.asarray(longitude_deg, float))
        with _ASKING:
            shapely.prepare(self.shape)
            return np.asarray(
                shapely.intersects_xy(self.shape, east_deg, np.asarray(latitude_deg, float))
            )

    def distance_km(self, latitude_deg: ArrayLike, longitude_deg: ArrayLike) -> Floats:
        """Along the ellipsoid to its nearest point: 0 inside, and infinite if it is empty."""
        north_deg, east_deg = np.broadcast_arrays(latitude_deg, longitude_deg)
        outside = ~self.contains(north_deg, east_deg)
        distance_km = np.zeros(outside.shape)
        if self.empty:
            return distance_km + np.inf
        if outside.any():
            distance_km[outside] = self._edge.distance_km(north_deg[outside], east_deg[outside])
        return distance_km

    @cached_property
    def _shrunk(self) -> dict[float, "Area"]:
        return {}

    @cached_property
    def _edge(self) -> "_Edge":
        return _Edge(plane.edges(self.shape, _DISTANCE_STEP_DEG))


def around(paths: Iterable[Floats], distance_km: float) -> MultiPolygon:
    """All within a distance of some lines or points, each in rows of latitude and longitude."""
    lines = [np.vstack([path, path[-1:]])[:, ::-1] for path in paths]
    pairs = np.concatenate([np.stack([line[:-1], line[1:]], axis=1) for line in lines])
    shape = _band(pairs, min(distance_km, _WIDEST_KM))
    for reached_km in range(_WIDEST_KM, math.ceil(min(distance_km, _FARTHEST_KM)), _WIDEST_KM):
        if len(edges := plane.edges(shape, 1.0)):
            shape = plane.polygons([shape, _band(edges, min(distance_km - reached_km, _WIDEST_KM))])
    return shape


class _Edge:
    """Short segments, indexed by their middles in space, where no meridian or pole is special."""

    def __init__(self, pairs: Floats) -> None:
        from scipy.spatial import KDTree

        ends_km = earth_fixed_km(pairs[..., 1], pairs[..., 0])
        self._pairs, self._start_km = pairs, ends_km[:, 0]
        self._span_km = ends_km[:, 1] - ends_km[:, 0]
        self._half_km = float(np.linalg.norm(self._span_km, axis=1).max()) / 2
        self._tree = KDTree(ends_km.mean(axis=1))

    def distance_km(self, latitude_deg: Floats, longitude_deg: Floats) -> Floats:
        places_km = earth_fixed_km(latitude_deg, longitude_deg)
        # If a segment is nearer than the nearest middle, its own middle is at most this far.
        near = self._tree.query_ball_point(
            places_km, self._tree.query(places_km)[0] + self._half_km + 1e-6
        )
        counts = np.array([len(each) for each in near])
        segment = np.fromiter(chain.from_iterable(near), int)
        place = np.repeat(np.arange(len(counts)), counts)
        to_km, span_km = places_km[place] - self._start_km[segment], self._span_km[segment]
        along = np.clip(np.vecdot(to_km, span_km) / (np.vecdot(span_km, span_km) + 1e-30), 0, 1)
        chord_km = np.linalg.norm(to_km - along[:, None] * span_km, axis=1)
        best = np.lexsort((chord_km, place))[np.cumsum(counts) - counts]
        starts, ends = self._pairs[segment[best]].swapaxes(0, 1)
        nearest = starts + along[best, None] * (ends - starts)
        points = longitude_deg, latitude_deg, *nearest.T
        distance_m: Floats = np.asarray(_WGS84.inv(*(each.tolist() for each in points))[2])
        return distance_m / 1000


def _size_km2(shape: MultiPolygon) -> float:
    equal_area = Proj(proj="cea", ellps="WGS84", units="km")
    fine = shapely.segmentize(shape, 0.25)
    return float(shapely.transform(fine, lambda at: np.column_stack(equal_area(*at.T))).area)


def _shrink(shape: MultiPolygon, margin_km: float) -> MultiPolygon:
    if margin_km > _WIDEST_KM:
        shape = _shrink(shape, _WIDEST_KM)
        return (
            shape if shape.is_empty else _shrink(shape, min(margin_km, _FARTHEST_KM) - _WIDEST_KM)
        )
    # An island whose latitudes span less than twice the margin vanishes, unless it holds a pole.
    islands = shapely.get_parts(shape)
    west, south, east, north = shapely.bounds(islands).T
    cut = (west == -180) | (east == 180)
    shape = MultiPolygon(list(islands[cut | ((north - south) * 112 > 2 * margin_km)]))
    if shape.is_empty:
        return shape
    return plane.polygons(shape - _band(plane.edges(shape, _step_deg(margin_km)), margin_km))


def _step_deg(margin_km: float) -> float:
    """A chord of this many degrees strays from its arc by under 0.1 % of the margin."""
    return min(max(0.06 * math.sqrt(margin_km), 0.01), 1.0)


def _band(pairs: Floats, margin_km: float) -> MultiPolygon:
    return plane.polygons(_widened(piece, margin_km) for piece in _pieces(pairs))


def _pieces(pairs: Floats) -> Iterator[Floats]:
    """Segments, grouped by the cube of space that they start in."""
    cubes = np.floor(earth_fixed_km(pairs[:, 0, 1], pairs[:, 0, 0]) / _PIECE_KM)
    keys = cubes @ np.array([1, 100, 10_000])
    for key in np.unique(keys):
        yield pairs[keys == key]


def _widened(pairs: Floats, margin_km: float) -> MultiPolygon:
    """All within a margin of some segments, found on a map that is true in distance from one."""
    east_deg, north_deg = pairs[len(pairs) // 2, 0]
    local = Proj(proj="aeqd", lat_0=north_deg, lon_0=east_deg, ellps="WGS84", units="km")
    (breaks,) = np.nonzero((pairs[1:, 0] != pairs[:-1, 1]).any(axis=1))
    lines = [
        shapely.LineString(np.column_stack(local(*np.vstack([run[:, 0], run[-1:, 1]]).T)))
        for run in np.split(pairs, breaks + 1)
    ]
    plain = shapely.simplify(lines, margin_km / 2000, preserve_topology=False)
    # GEOS widens many short lines much faster than one long one that winds.
    short = [
        shapely.LineString(points[start : start + _MOST_CORNERS + 1])
        for points in map(shapely.get_coordinates, plain)
        for start in range(0, len(points) - 1, _MOST_CORNERS)
    ]
    wide = shapely.union_all(shapely.buffer(short, margin_km, quad_segs=24))
    back, step_deg = partial(_to_degrees, local), _step_deg(margin_km)
    parts = []
    for part in shapely.get_parts(wide):
        outer, *holes = (
            plane.enclosed(plane.traced(shapely.get_coordinates(ring), back, step_deg))
            for ring in shapely.get_rings(part)
        )
        parts.append(outer - plane.polygons(holes) if holes else outer)
    return plane.polygons(parts)


def _to_degrees(projection: Proj, points_km: Floats) -> Floats:
    east_km, north_km = points_km.T.tolist()
    return np.column_stack(projection(east_km, north_km, inverse=True))
