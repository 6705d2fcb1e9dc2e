"""What KML and GeoJSON have in common: named points and lines, with properties."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ....errors import InputError
from ..tables.workbooks import Cell


class Point(NamedTuple):
    latitude_deg: float
    longitude_deg: float
    height_m: float | None
    above_ground: bool = False


class Feature(NamedTuple):
    """A point, or a line of several."""

    name: str
    points: list[Point]
    properties: dict[str, Cell]


def make_points(positions: Sequence[Sequence[object]], place: str) -> list[Point]:
    """From longitude, latitude and maybe height. Programs write 0 for a height not given."""
    points = []
    for position in positions:
        try:
            if isinstance(position, str) or any(isinstance(each, bool) for each in position):
                raise TypeError
            numbers = [float(each) for each in position]  # type: ignore[arg-type]
        except (TypeError, ValueError, OverflowError):
            numbers = []
        if len(numbers) not in (2, 3) or not all(map(math.isfinite, numbers)):
            raise InputError(
                f"{place}: {position!r:.60} is not a position. Give longitude, latitude and "
                "height, with decimal points."
            )
        if not (abs(numbers[0]) <= 360 and abs(numbers[1]) <= 90):
            raise InputError(
                f"{place}: {position!r:.60} is not a longitude and a latitude, in that order. "
                "Save the file in WGS84 degrees."
            )
        points.append(Point(numbers[1], numbers[0], numbers[2] if numbers[2:] else None))
    if not any(point.height_m for point in points):
        return [point._replace(height_m=None) for point in points]
    return points
