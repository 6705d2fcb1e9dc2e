"""The points and lines of a KML, KMZ or GeoJSON file, as the rows of a table."""

import math
from itertools import pairwise

from ....errors import InputError
from ..tables.sheets import WorkSheet
from ..tables.workbooks import Cell
from .features import Feature, Point, read_features

_SAME_PLACE_M = 50
_M_IN_DEG = 111_000
_MOST_PROPERTIES = 200

Cells = dict[str, Cell]


def read_map(content: bytes, source: str, register: bool, warnings: list[str]) -> WorkSheet:
    """A row for each station of a route. In a `register`, a row for each link or receiver."""
    features = read_features(content, source)
    marks = [each for each in features if len(each.points) == 1]
    lines = [each for each in features if len(each.points) > 1]
    if not (marks or lines):
        raise InputError(
            f"{source} has no point and no line. Mark each station with a point, or draw the "
            "route as a line with a corner at each."
        )
    if not lines:
        rows = [_cells(mark.points[0]) | _described(mark) for mark in marks]
    else:
        sites = _Sites(marks)
        rows = _links(lines, sites) if register else _route(lines, sites, source)
        if strays := [mark.name or "one without a name" for mark in sites.unused]:
            warnings.append(
                f"{source}: points that are on no line are left out: {', '.join(strays[:8])}."
            )
    titles = list(dict.fromkeys(title for row in rows for title in row))
    if len(titles) > _MOST_PROPERTIES:
        raise InputError(f"{source} has over {_MOST_PROPERTIES} properties. Save fewer of them.")
    table: list[list[Cell]] = [[row.get(title, "") for title in titles] for row in rows]
    noun = "link" if register and lines else "point"
    return WorkSheet(source, "", list(enumerate([[*titles], *table])), noun)


class _Sites:
    """The marked points, which lend their names and properties to the corners of lines."""

    def __init__(self, marks: list[Feature]) -> None:
        self._marks, self._used = marks, set[int]()
        self._near: dict[tuple[int, int], list[int]] = {}
        for index, mark in enumerate(marks):
            self._near.setdefault(_square(mark.points[0]), []).append(index)

    @property
    def unused(self) -> list[Feature]:
        return [mark for index, mark in enumerate(self._marks) if index not in self._used]

    def at(self, corner: Point) -> Cells:
        north, east = _square(corner)
        around = [(north + a, east + b) for a in (-1, 0, 1) for b in (-1, 0, 1)]
        gaps = [
            (_apart_m(corner, self._marks[index].points[0]), index)
            for square in around
            for index in self._near.get(square, ())
        ]
        gap_m, index = min(gaps, default=(math.inf, 0))
        if gap_m > _SAME_PLACE_M:
            return _cells(corner)
        self._used.add(index)
        mark = self._marks[index]
        return _cells(corner) | _cells(mark.points[0]) | _described(mark)


def _square(point: Point) -> tuple[int, int]:
    return round(point.latitude_deg * 100), round(point.longitude_deg * 100)


def _apart_m(one: Point, other: Point) -> float:
    east_deg = (one.longitude_deg - other.longitude_deg) * math.cos(math.radians(one.latitude_deg))
    return math.hypot(one.latitude_deg - other.latitude_deg, east_deg) * _M_IN_DEG


def _cells(point: Point) -> Cells:
    cells: Cells = {"latitude": point.latitude_deg, "longitude": point.longitude_deg}
    if point.height_m is not None:
        cells[f"Height (m {'AGL' if point.above_ground else 'AMSL'})"] = point.height_m
    return cells


def _described(feature: Feature) -> Cells:
    return ({"name": feature.name} if feature.name else {}) | feature.properties


def _route(lines: list[Feature], sites: _Sites, source: str) -> list[Cells]:
    """A line's own properties describe each of its hops."""
    for count, (line, following) in enumerate(pairwise(lines), 2):
        if _apart_m(line.points[-1], following.points[0]) > _SAME_PLACE_M:
            raise InputError(
                f"{source}: line {count} ({following.name or 'without a name'}) does not start "
                "where the one before it ends. Draw a route's lines in order of transmission. "
                "For separate links, use skyhop screen."
            )
    rows = [sites.at(lines[0].points[0])]
    return rows + [
        line.properties | sites.at(corner) for line in lines for corner in line.points[1:]
    ]


def _links(lines: list[Feature], sites: _Sites) -> list[Cells]:
    """Nothing in a line says which end transmits, so they are A and B."""
    return [
        _described(line)
        | {f"A {title}": value for title, value in sites.at(start).items()}
        | {f"B {title}": value for title, value in sites.at(end).items()}
        for line in lines
        for start, end in pairwise(line.points)
    ]
