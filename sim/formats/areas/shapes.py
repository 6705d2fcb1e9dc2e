"""From the rings that a file draws to one valid shape, cut at the 180° meridian."""

import re
from typing import NamedTuple

import numpy as np
import shapely
from shapely import MultiPolygon

from ....arrays import Floats
from ....errors import InputError
from ... import plane
from ..gis.drawing import Drawn, Positions, numbers_of
from .projections import Projection

_PLAIN_CROSSING_DEG = 5  # an edge over 180° that is shorter than this can have no other meaning
_MOST_CROSSING_DEG = 90
_LEAST_LOOP_DEG2 = 1e-4  # about 1 km²; rounding leaves smaller loops in a detailed coast


class _Ring(NamedTuple):
    shape: MultiPolygon
    clockwise: bool


def shape_of(drawn: Drawn, name: str, system: Projection, warnings: list[str]) -> MultiPolygon:
    parts = []
    drawn_rings = [
        (shape, [_points(path, shape.place) for path in shape.paths])
        for shape in drawn.shapes
        if shape.kind in ("polygon", "rings") and any(len(path) for path in shape.paths)
    ]
    if drawn_rings:
        everything = np.vstack([ring for _, rings in drawn_rings for ring in rings])
        system.check(everything, f"{drawn_rings[0][0].place} ({name})")
    for shape, paths in drawn_rings:
        place = f"{shape.place} ({name})"
        rings = [_ring(path, system, place, warnings) for path in paths]
        if shape.kind == "rings":
            parts += _nested([ring for ring in rings if ring.shape.area], place, warnings)
        else:
            parts.append(_holed(rings[0].shape, [ring.shape for ring in rings[1:]], place))
    return plane.polygons(parts)


def _points(path: Positions, place: str) -> Floats:
    try:
        points = np.array(path, float)
        # JSON may add a measure to the height. In KML, a fourth number comes of decimal commas.
        most = 3 if isinstance(path[0][0], str) else 4
        if points.ndim == 2 and 2 <= points.shape[1] <= most and np.isfinite(points).all():
            return points[:, :2]
    except (TypeError, ValueError, OverflowError, LookupError):
        pass
    return np.array([numbers_of(each, place)[:2] for each in path]).reshape(-1, 2)


def _ring(points: Floats, system: Projection, place: str, warnings: list[str]) -> _Ring:
    points = points[(points != np.roll(points, 1, axis=0)).any(axis=1)]
    if len(points) < 3:
        warnings.append(f"{place}: a ring has under 3 corners, and is left out.")
        return _Ring(MultiPolygon(), False)
    ring = system.degrees(np.vstack([points, points[:1]]), place)
    line = plane.unwrapped(ring)
    if plane.circles_a_pole(line):
        shape = plane.enclosed(ring)
        eastward, north = line[-1, 0] > line[0, 0], shape.bounds[3] == 90
        return _Ring(shape, bool(eastward != north))
    _check_crossings(ring, line, place, warnings)
    shape, outline = plane.enclosed(ring), shapely.Polygon(line)
    if not shape.area:
        warnings.append(f"{place}: a ring encloses nothing, and is left out.")
    elif abs(shape.area - outline.area) > _LEAST_LOOP_DEG2:
        found = re.search(r"\[(\S+) (\S+)\]", shapely.is_valid_reason(outline))
        east_deg, north_deg = np.array(found.groups(), float) if found else line[0]
        warnings.append(
            f"{place}: its edge crosses itself near latitude {north_deg:.4f}, longitude "
            f"{plane.wrapped(east_deg):.4f}. Each loop is taken as a part of the area; "
            "check the order of the corners."
        )
    return _Ring(shape, not outline.exterior.is_ccw)


def _check_crossings(ring: Floats, line: Floats, place: str, warnings: list[str]) -> None:
    """An edge from 170° to -170° is taken to be 20° long, though it could be 340°."""
    steps_deg = np.abs(np.diff(line[:, 0]))
    turned = np.abs(np.diff(ring[:, 0])) > steps_deg + 1
    lengths_deg = np.where(turned & (np.abs(ring[1:, 1]) < 89), steps_deg, 0)
    at = int(lengths_deg.argmax())
    edge = f"{place}: the edge from longitude {ring[at, 0]:g} to {ring[at + 1, 0]:g}"
    if lengths_deg[at] > _MOST_CROSSING_DEG:
        raise InputError(f"{edge} could go either way round the Earth. Add a corner along it.")
    if lengths_deg[at] > _PLAIN_CROSSING_DEG:
        warnings.append(
            f"{edge} is taken the short way, over {lengths_deg[at]:g}°. If the long way was "
            "meant, add corners along it."
        )


def _holed(outer: MultiPolygon, holes: list[MultiPolygon], place: str) -> MultiPolygon:
    for hole in holes:
        if not outer.covers(hole) and (hole & outer).area < hole.area / 2:
            raise InputError(
                f"{place}: a hole lies outside its polygon. Put the outer ring first, and make "
                "each island a polygon of its own."
            )
    return plane.polygons(outer - plane.polygons(holes)) if holes else outer


def _nested(rings: list[_Ring], place: str, warnings: list[str]) -> list[MultiPolygon]:
    """A shapefile's rings: one within another is a hole, and one within a hole is an island."""
    rings = sorted(rings, key=lambda ring: -ring.shape.area)
    shapes = np.array([ring.shape for ring in rings], object)
    inner_points = shapely.STRtree(shapely.point_on_surface(shapes))
    parents: dict[int, int] = {}
    for outer, inner in sorted(inner_points.query(shapes, "contains").T.tolist()):
        opposed = rings[outer].clockwise != rings[inner].clockwise
        if outer < inner and (opposed or shapes[outer].contains_properly(shapes[inner])):
            parents[inner] = outer
    holes: dict[int, list[MultiPolygon]] = {}
    for index, ring in enumerate(rings):
        if parents.get(index) not in holes:
            holes[index] = []
            continue
        holes[parents[index]].append(ring.shape)
        if ring.clockwise == rings[parents[index]].clockwise:
            warnings.append(
                f"{place}: a ring inside another runs the same way round. It is taken as a hole."
            )
    return [
        plane.polygons(shapes[i] - plane.polygons(own)) if own else shapes[i]
        for i, own in holes.items()
    ]
