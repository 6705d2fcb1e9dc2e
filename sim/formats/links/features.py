"""The named points and lines of KML and GeoJSON, with their heights and properties."""

import json
import re
from typing import NamedTuple

from ....errors import InputError
from ..gis.drawing import Shape, numbers_of
from ..gis.geojson import read_geojson
from ..gis.kml import read_kml
from ..tables.workbooks import Cell
from ..text import decode

_DEGREES = re.compile(r"CRS84|\b(4326|4979|4258|4269|4674)\b")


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


def read_features(content: bytes, source: str) -> list[Feature]:
    text = "<" if content.startswith(b"PK") else decode(content, source).lstrip()
    drawing = read_kml(content, source) if text[:1] == "<" else read_geojson(text, source)
    if drawing.crs and not _DEGREES.search(json.dumps(drawing.crs)):
        raise InputError(
            f"{source} has its own coordinate system (crs). Save it in WGS84 degrees, which "
            "is EPSG:4326."
        )
    return [
        Feature(drawn.name, _points(shape), drawn.properties)
        for drawn in drawing.features
        for shape in drawn.shapes
        if shape.kind in ("point", "line")
    ]


def _points(shape: Shape) -> list[Point]:
    points = []
    for position in shape.paths[0]:
        numbers = numbers_of(position, shape.place)
        if not (abs(numbers[0]) <= 360 and abs(numbers[1]) <= 90):
            raise InputError(
                f"{shape.place}: {position!r:.60} is not a longitude and a latitude, in that "
                "order. Save the file in WGS84 degrees."
            )
        height_m = numbers[2] if numbers[2:] else None
        above_ground = shape.altitude_mode == "relativeToGround"
        points.append(Point(numbers[1], numbers[0], height_m, above_ground))
    # Programs write 0 for a height not given, and KML lays points of any other mode on the ground.
    aloft = shape.altitude_mode in ("absolute", "relativeToGround")
    if aloft and any(point.height_m for point in points):
        return points
    return [point._replace(height_m=None) for point in points]
