"""What map files have in common: named points, lines and polygons, with properties."""

import math
import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

from ....errors import InputError
from ..tables.workbooks import Cell
from .archives import members

Positions = Sequence[Sequence[object]]
"""As the file has them: each should be x, y and maybe a height."""


class Shape(NamedTuple):
    kind: Literal["point", "line", "polygon", "rings", "other"]
    """A polygon's first path is its outside, and the rest are holes. Rings come in any order."""
    paths: list[Positions]
    place: str
    altitude_mode: str = "absolute"
    """As in KML."""


class Drawn(NamedTuple):
    name: str
    properties: dict[str, Cell]
    shapes: list[Shape]
    labels: tuple[tuple[str, str], ...] = ()
    """What else the file calls it by, such as its folder in KML."""


class Drawing(NamedTuple):
    features: list[Drawn]
    crs: object = None
    """What the file says of its coordinate system, if anything."""


def map_form(content: bytes) -> str:
    """KMZ, KML or GeoJSON; nothing for any other file."""
    if content.startswith(b"PK\x03\x04"):
        return "KMZ" if members(content, ".kml") else ""
    head = content[:20_000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if head.startswith(b"<"):
        return "KML" if re.search(rb"<(\w+:)?(kml|Placemark)\b", head) else ""
    return "GeoJSON" if head[:1] == b"{" and re.search(rb'"(type|features)"\s*:', head) else ""


def cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value).strip()


def text_of(value: Cell) -> str:
    return f"{value:.15g}" if isinstance(value, float) else value


def numbers_of(position: Sequence[object], place: str, most: int = 3) -> list[float]:
    try:
        if isinstance(position, str) or any(isinstance(each, bool) for each in position):
            raise TypeError
        numbers = [float(each) for each in position]  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        numbers = []
    if not (2 <= len(numbers) <= most and all(map(math.isfinite, numbers))):
        raise InputError(
            f"{place}: {position!r:.60} is not a position. Give longitude, latitude and "
            "height, with decimal points."
        )
    return numbers
