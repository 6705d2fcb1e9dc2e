"""Which part of the Earth a map shows, and where on the map each place falls."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from ...arrays import Floats
from .. import plane

KM_IN_DEG = 111.2
_ROOM = 1.16  # the view's size, over that of what it must show


@dataclass(frozen=True)
class View:
    """Longitude across and latitude up, in true proportion at the middle.

    Longitudes run on past ±180°. Near a pole the view is from above it instead, in degrees of
    arc, with `longitude_deg` running straight up or down.
    """

    longitude_deg: float
    box: tuple[float, float, float, float]
    """Left, bottom, right and top."""
    pole: int = 0
    """1 for the north pole and -1 for the south."""
    stretch: float = 1.0
    """How much longer a unit is drawn upward than across."""

    @property
    def width_km(self) -> float:
        return (self.box[2] - self.box[0]) * KM_IN_DEG / self.stretch

    def xy(self, latitude_deg: ArrayLike, longitude_deg: ArrayLike) -> tuple[Floats, Floats]:
        north_deg = np.asarray(latitude_deg, float)
        east_deg = plane.wrapped(np.asarray(longitude_deg, float) - self.longitude_deg)
        if not self.pole:
            return self.longitude_deg + east_deg, north_deg
        arc_deg, turn_rad = 90 - self.pole * north_deg, np.radians(east_deg)
        return arc_deg * np.sin(turn_rad), -self.pole * arc_deg * np.cos(turn_rad)

    def places(self, x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats]:
        """The latitudes and longitudes at points of the map."""
        x, y = np.asarray(x, float), np.asarray(y, float)
        if not self.pole:
            return y, plane.wrapped(x)
        east_deg = self.longitude_deg + np.degrees(np.arctan2(x, -self.pole * y))
        return self.pole * (90 - np.hypot(x, y)), plane.wrapped(east_deg)

    def shows(self, x: Floats, y: Floats) -> np.ndarray:
        left, bottom, right, top = self.box
        return np.asarray((left <= x) & (x <= right) & (bottom <= y) & (y <= top))

    def seen(self, shape: BaseGeometry) -> shapely.MultiPolygon:
        """Polygons in longitude and latitude, on the map: cut just outside it, and no finer.

        Parts that meet at 180° are joined. Any others keep their own edges, even if they touch.
        """
        left, bottom, right, top = self.box
        rim, fine = (right - left) / 20, (right - left) / 1500
        frame = shapely.box(left - rim, bottom - rim, right + rim, top + rim)
        parts = shapely.get_parts(shape)
        cut = (np.abs(shapely.bounds(parts)[:, ::2]) == 180).any(axis=1)
        joined = shapely.union_all(self._flat(parts[cut], frame))
        pieces = shapely.get_parts(shapely.get_parts([joined, *self._flat(parts[~cut], frame)]))
        pieces = pieces[shapely.area(pieces) * self.stretch > 2 * fine**2]
        return shapely.MultiPolygon(list(shapely.simplify(pieces, fine / self.stretch)))

    def _flat(self, parts: np.ndarray, frame: shapely.Polygon) -> list[BaseGeometry]:
        if not self.pole:
            return [
                plane.moved(piece, turn_deg)
                for turn_deg in (-360, 0, 360)
                for piece in _within(parts, plane.moved(frame, -turn_deg))
            ]
        reach_deg = min(np.hypot(*shapely.get_coordinates(frame).T).max(), 170)
        cap = shapely.box(-180, self.pole * (90 - reach_deg), 180, self.pole * 90)
        near = shapely.segmentize(_within(parts, cap), 1.0)
        # Rounding closes the cut at 180°, whose two sides fall on one line.
        flat = shapely.transform(near, lambda p: np.round(self.xy(p[:, 1], p[:, 0]), 9).T)
        return list(_within(shapely.make_valid(flat), frame))


def _within(parts: np.ndarray, frame: BaseGeometry) -> np.ndarray:
    return np.asarray(shapely.intersection(parts[shapely.intersects(parts, frame)], frame))


def view_of(
    latitude_deg: ArrayLike, longitude_deg: ArrayLike, shape: float = 1.0, least_km: float = 20.0
) -> View:
    """The view that shows these places. `shape` is its width over its height."""
    north_deg = np.ravel(latitude_deg).astype(float)
    middle_deg, span_deg = _longitudes(np.ravel(longitude_deg).astype(float))
    low, high = float(north_deg.min()), float(north_deg.max())
    level_deg, least_deg = (low + high) / 2, least_km / KM_IN_DEG
    stretch = 1 / max(math.cos(math.radians(level_deg)), 1e-6)
    height = max(_ROOM * (high - low), _ROOM * span_deg / stretch / shape, least_deg)
    width = height * shape * stretch
    # Parallels shrink toward a pole. Where they halve within the view, it would mislead.
    to_pole_deg = 90 - abs(level_deg)
    if min(abs(low), abs(high)) > 45 and low * high > 0 and height > to_pole_deg * 2 / 3:
        pole = 1 if level_deg > 0 else -1
        middle_deg *= span_deg < 180  # what surrounds the pole has no side of its own
        x, y = View(middle_deg, (0, 0, 0, 0), pole).xy(north_deg, np.ravel(longitude_deg))
        half = max(_ROOM * np.ptp(y), _ROOM * np.ptp(x) / shape, least_deg) / 2
        across, up = (x.min() + x.max()) / 2, (y.min() + y.max()) / 2
        return View(
            middle_deg, (across - half * shape, up - half, across + half * shape, up + half), pole
        )
    if width > 360:
        width, stretch = 360, 1.0 if high - low > 60 else stretch
        middle_deg *= span_deg < 300
    height = min(height, 180)
    bottom = min(max(level_deg - height / 2, -90), 90 - height)
    box = middle_deg - width / 2, bottom, middle_deg + width / 2, bottom + height
    return View(middle_deg, box, 0, stretch)


def _longitudes(longitude_deg: Floats) -> tuple[float, float]:
    """The middle and the length of the shortest arc that holds them all."""
    east_deg = np.unique(plane.wrapped(longitude_deg))
    gaps_deg = np.diff(east_deg, append=east_deg[0] + 360)
    widest = int(np.round(gaps_deg, 6).argmax())
    span_deg = 360 - gaps_deg[widest]
    if span_deg > 350:
        return 0.0, 360.0
    return float(plane.wrapped(east_deg[widest] - span_deg / 2)), float(span_deg)
