"""Shapes on the plane of longitude and latitude, which is cut at 180° and ends at the poles.

Points are rows of longitude and latitude in degrees, and an edge is straight on this plane.
"""

import math
from collections.abc import Callable, Iterable
from typing import TypeVar

import numpy as np
import shapely
from shapely import Geometry, MultiPolygon
from shapely.geometry.base import BaseGeometry

from ..arrays import Floats

_MOST_HALVINGS = 24
_Shape = TypeVar("_Shape", bound=BaseGeometry)


def wrapped(angle_deg: Floats) -> Floats:
    """Within ±180°. An angle that is there already keeps every bit."""
    return np.asarray(angle_deg - 360 * np.round(angle_deg / 360))


def polygons(shapes: Geometry | Iterable[Geometry]) -> MultiPolygon:
    """What the shapes cover together, without their stray lines and points."""
    whole = shapes if isinstance(shapes, Geometry) else shapely.union_all(list(shapes))
    parts = shapely.get_parts(shapely.get_parts(whole))
    return MultiPolygon([part for part in parts if part.area > 0])


def unwrapped(ring: Floats) -> Floats:
    """A closed ring whose longitudes run on past ±180°, each edge going the shorter way.

    An edge of 360° between two edges along its meridian is a side of a band round the Earth, and
    stays. A ring round a pole ends 360° from where it starts.
    """
    steps_deg = np.diff(ring[:, 0])
    upright = np.abs(steps_deg) < 1e-9
    band = (np.abs(np.abs(steps_deg) - 360) < 1e-9) & np.roll(upright, 1) & np.roll(upright, -1)
    turns = np.where(band, 0, np.round(steps_deg / 360))
    return np.column_stack([ring[:, 0] - 360 * np.append(0, np.cumsum(turns)), ring[:, 1]])


def circles_a_pole(line: Floats) -> bool:
    """For an `unwrapped` ring."""
    return bool(abs(line[-1, 0] - line[0, 0]) > 180)


def enclosed(ring: Floats) -> MultiPolygon:
    """What a closed ring encloses, cut at 180°. A ring round the axis holds the nearer pole."""
    line = unwrapped(ring)
    if circles_a_pole(line):
        line, shifts = _closed_over_the_pole(line), range(1)
    else:
        west_deg, east_deg = line[:, 0].min(), line[:, 0].max()
        shifts = range(math.floor(west_deg / 360 + 0.5), math.ceil(east_deg / 360 + 0.5))
    shape = polygons(shapely.make_valid(shapely.Polygon(line)))
    if line[:, 0].min() >= -180 and line[:, 0].max() <= 180:
        return shape
    world = shapely.box(-180, -90, 180, 90)
    return polygons(polygons(moved(shape, -360 * shift) & world) for shift in shifts)


def moved(shape: _Shape, east_deg: float) -> _Shape:
    return shapely.transform(shape, lambda points: points + np.array([east_deg, 0]))


def _closed_over_the_pole(line: Floats) -> Floats:
    """The ring is repeated to east and west, so that no seam falls within ±180°."""
    turn_deg = 360 * round((line[-1, 0] - line[0, 0]) / 360)
    sines = np.sin(np.radians(line[1:, 1] + line[:-1, 1]) / 2)
    pole_deg = math.copysign(90, np.diff(line[:, 0]) @ sines / turn_deg)
    reach = math.ceil(np.abs(line[:, 0]).max() / 360) + 1
    laps = np.vstack(
        [line[:-1] + np.array([lap * turn_deg, 0]) for lap in range(-reach, reach + 2)]
    )
    nearest = int(np.argmax(line[:-1, 1] * pole_deg))
    laps = laps[nearest : nearest + (2 * reach + 1) * (len(line) - 1) + 1]
    return np.vstack([laps, [laps[-1, 0], pole_deg], [laps[0, 0], pole_deg]])


def traced(line: Floats, to_degrees: Callable[[Floats], Floats], step_deg: float) -> Floats:
    """A line that is straight between its points on another map, with a point every `step_deg`."""
    places = to_degrees(line)
    for _ in range(_MOST_HALVINGS):
        if not np.isfinite(places).all():
            break
        (long,) = np.nonzero(np.abs(wrapped(np.diff(places, axis=0))).max(axis=1) > step_deg)
        if not len(long):
            break
        middles = (line[long] + line[long + 1]) / 2
        line = np.insert(line, long + 1, middles, axis=0)
        places = np.insert(places, long + 1, to_degrees(middles), axis=0)
    return places


def edges(shape: MultiPolygon, step_deg: float) -> Floats:
    """The true edges of a shape, as pairs of points no more than `step_deg` apart.

    A pole is no edge. Nor is the 180° meridian, where the shape goes on beyond it.
    """
    points, ring = shapely.get_coordinates(
        shapely.get_rings(shapely.get_parts(shape)), return_index=True
    )
    pairs = np.stack([points[:-1], points[1:]], axis=1)[ring[:-1] == ring[1:]]
    east, west = ((pairs[..., 0] == side).all(axis=1) for side in (180, -180))
    polar = (pairs[..., 1] == 90).all(axis=1) | (pairs[..., 1] == -90).all(axis=1)
    pairs = np.concatenate([pairs[~(east | west | polar)], _unmatched(pairs[east], pairs[west])])
    spans = pairs[:, 1] - pairs[:, 0]
    counts = np.ceil(np.hypot(*spans.T) / step_deg).astype(int)
    of = np.repeat(np.arange(len(pairs)), counts)
    index = np.arange(len(of)) - (np.cumsum(counts) - counts)[of]
    shares = (index[:, None] + np.array([0, 1])) / counts[of, None]
    starts, ends = pairs[of, :1], pairs[of, 1:]
    return np.asarray(
        np.where(shares[..., None] < 1, starts + shares[..., None] * (ends - starts), ends)
    )


def _unmatched(east: Floats, west: Floats) -> Floats:
    """The stretches of the 180° meridian that the shape touches from one side only."""
    # Each end of a stretch changes by one the number of sides that touch.
    ends_deg = np.sort(np.concatenate([east, west])[..., 1].ravel()).reshape(-1, 2)
    ends_deg = ends_deg[ends_deg[:, 1] - ends_deg[:, 0] > 1e-6]
    return np.stack([np.full_like(ends_deg, 180), ends_deg], axis=-1)
