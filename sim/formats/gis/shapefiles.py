"""Shapefiles: shapes in a .shp, names in a .dbf, and the coordinate system in a .prj."""

import codecs
import io
import re
import struct
import warnings
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from ....errors import InputError
from ..text import decode, encoding_of
from .drawing import Drawing, Drawn, Shape, cell

PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_START = struct.pack(">i", 9994)
_POLYGONS, _LINES, _POINTS = (5, 15, 25), (3, 13, 23), (1, 8, 11, 18, 21, 28)
_ESCAPED = "surrogateescape"


def is_shp(content: bytes) -> bool:
    """A .shx starts in the same way."""
    return content.startswith(_START)


def holds_polygons(shp: bytes) -> bool:
    return int.from_bytes(shp[32:36], "little") in _POLYGONS


def read_shapefile(parts: Mapping[str, bytes], source: str) -> Drawing:
    """`parts` has the files by their endings. Only the .shp is needed."""
    shp = parts[".shp"]
    if not is_shp(shp) or len(shp) < max(2 * int.from_bytes(shp[24:28], "big"), 100):
        raise InputError(f"{source}: the .shp is damaged or cut short. Copy or save it again.")
    shapes, titles, records = _contents(parts, source)
    if ".dbf" in parts and len(records) != len(shapes):
        raise InputError(
            f"{source} has {len(shapes):,} shapes, but its .dbf names {len(records):,}. They are "
            "not from one shapefile; save it again."
        )
    encoding = _encoding(parts.get(".cpg", b""), [titles, *filter(None, records)])

    def text(value: object) -> object:
        if not isinstance(value, str):
            return value
        return value.encode("ascii", _ESCAPED).decode(encoding, "replace").strip("\0")

    features = []
    for count, shape in enumerate(shapes, 1):
        if (record := records[count - 1] if records else []) is not None:  # or it was deleted
            properties = {str(text(t)): cell(text(v)) for t, v in zip(titles, record, strict=False)}
            features.append(Drawn("", properties, _shapes(shape, f"{source}, feature {count}")))
    return Drawing(features, decode(parts.get(".prj", b""), f"{source}: the .prj").strip() or None)


def _contents(parts: Mapping[str, bytes], source: str) -> tuple[list[Any], list[str], list[Any]]:
    """The shapes, the titles and the records. Text stays as bytes, escaped."""
    import shapefile

    files = {end[1:]: io.BytesIO(parts[end]) for end in PARTS[:3] if parts.get(end)}
    try:
        with warnings.catch_warnings(action="ignore"):
            reader = shapefile.Reader(**files, encoding="ascii", encodingErrors=_ESCAPED)
            shapes = list(reader.iterShapes())
            if "dbf" not in files:
                return shapes, [], []
            records = [reader.record(index) for index in range(reader.numRecords)]
            return shapes, [field[0] for field in reader.fields[1:]], records
    except Exception:  # pyshp lets through whatever a damaged file makes it meet
        raise InputError(
            f"{source}: the shapefile is damaged, or a part of it is cut short. Copy or save its "
            ".shp, .shx and .dbf again."
        ) from None


def _encoding(cpg: bytes, rows: list[list[Any]]) -> str:
    """UTF-8 if the text is that, whatever the .cpg says; else what that says; else a guess."""
    texts = (value for row in rows for value in row if isinstance(value, str))
    content = "\n".join(texts).encode("ascii", _ESCAPED)
    found = encoding_of(content.replace(b"\0", b""))
    if found == "UTF-8":
        return found
    named = re.sub(r"^(ANSI|OEM)\s*", "", cpg.decode("ascii", "ignore").strip().upper())
    named = re.sub(r"^8859-?", "iso8859-", named)
    try:
        encoding = codecs.lookup(f"cp{named}" if named.isdigit() else named).name
        if b"name".decode(encoding) == "name" and encoding not in ("utf-8", "ascii"):
            return encoding
    except (LookupError, ValueError):
        pass
    guess = re.match(r"code page (\w+)", found)
    return guess[1] if guess else "UTF-8"


def _shapes(shape: Any, place: str) -> list[Shape]:
    if shape.shapeType in _POLYGONS:
        ends = pairwise([*shape.parts, len(shape.points)])
        return [Shape("rings", [shape.points[start:end] for start, end in ends], place)]
    if shape.shapeType in _LINES:
        return [Shape("line", [], place)]
    if shape.shapeType in _POINTS:
        return [Shape("point", [], place)]
    return [Shape("other", [], place)] if shape.shapeType else []
