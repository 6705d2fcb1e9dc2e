"""A table of points or lines as GeoJSON and KML, coloured by margin, for QGIS and Google Earth."""

import json
import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple
from xml.sax.saxutils import escape, quoteattr

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ...arrays import Floats, Integers
from .. import plane
from ..visible import one_line


class Grade(NamedTuple):
    name: str
    colour: str


EDGES_DB = (-10.0, -3.0, 0.0, 3.0, 10.0)
GRADES = (
    Grade("Under −10 dB", "#7f2704"),
    Grade("−10 to −3 dB", "#d94801"),
    Grade("−3 to 0 dB", "#fd9a44"),
    Grade("0 to 3 dB", "#74b9e0"),
    Grade("3 to 10 dB", "#2b7bba"),
    Grade("10 dB or more", "#08306b"),
    Grade("No interference", "#8c8c8c"),
)
"""Orange fails and blue passes, which the colour-blind can tell apart too."""

_NOT_XML = re.compile("[\ud800-\udfff\ufffe\uffff]")


def grade_of(margin_db: ArrayLike) -> Integers:
    """The index in `GRADES`. A margin that is missing means no interference."""
    margins_db = np.asarray(margin_db, float)
    grade = np.searchsorted(EDGES_DB, margins_db, side="right")
    return np.where(np.isnan(margins_db), len(GRADES) - 1, grade)


def layer_files(
    stem: str, title: str, table: pd.DataFrame, paths: Sequence[Floats] | None = None
) -> dict[str, bytes]:
    """`stem`.geojson and `stem`.kml, with a feature for each row, and its columns as properties.

    `paths` has rows of latitude and longitude for each: one for a point, more for a line. Without
    it, the columns `latitude` and `longitude` give points. A column `name` labels a feature.
    """
    if paths is None:
        paths = list(table[["latitude", "longitude"]].to_numpy(float)[:, None])
    records = [
        {str(key): _plain(value) for key, value in row.items()} for row in table.to_dict("records")
    ]
    grades = grade_of(table["margin_db"]).tolist()
    features = [_Feature(*each) for each in zip(records, map(_cut, paths), grades, strict=True)]
    return {f"{stem}.geojson": _geojson(title, features), f"{stem}.kml": _kml(title, features)}


class _Feature(NamedTuple):
    properties: dict[str, Any]
    parts: list[list[list[float]]]
    """Each of positions, as longitude and latitude."""
    grade: int

    @property
    def is_point(self) -> bool:
        return len(self.parts[0]) == 1


def _plain(value: object) -> object:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        return float(f"{value:.9g}") if math.isfinite(value) else None
    if value is None or value is pd.NA:
        return None
    return value if isinstance(value, int) else _text(value)


def _text(value: object) -> str:
    return _NOT_XML.sub("\ufffd", one_line(value))


def _cut(path: Floats) -> list[list[list[float]]]:
    """A line is cut where it crosses 180°, as RFC 7946 §3.1.9 asks."""
    points = np.round(np.column_stack([plane.wrapped(path[:, 1]), path[:, 0]]), 7).tolist()
    parts = [points[:1]]
    for east_deg, north_deg in points[1:]:
        last_east, last_north = parts[-1][-1]
        if abs(east_deg - last_east) > 180:
            side = math.copysign(180, last_east)
            share = (side - last_east) / (east_deg + 2 * side - last_east or 1)
            crossing_deg = round(last_north + share * (north_deg - last_north), 7)
            parts[-1].append([side, crossing_deg])
            parts.append([[-side, crossing_deg]])
        parts[-1].append([east_deg, north_deg])
    return parts


def _geojson(title: str, features: list[_Feature]) -> bytes:
    """The colours are properties, under the names that simplestyle gives them."""
    # A layer of QGIS has one kind of geometry, so if one line is cut, all are written as such.
    lines, cut = [], any(each.parts[1:] for each in features)
    for each in features:
        geometry: dict[str, Any] = {"type": "LineString", "coordinates": each.parts[0]}
        if each.is_point:
            geometry = {"type": "Point", "coordinates": each.parts[0][0]}
        elif cut:
            geometry = {"type": "MultiLineString", "coordinates": each.parts}
        style = {"marker-color" if each.is_point else "stroke": GRADES[each.grade].colour}
        record = {"type": "Feature", "geometry": geometry, "properties": each.properties | style}
        lines.append(json.dumps(record, allow_nan=False))
    head = f'{{"type": "FeatureCollection", "name": {json.dumps(_text(title))}, "features": [\n'
    return (head + ",\n".join(lines) + "\n]}\n").encode()


def _kml(title: str, features: list[_Feature]) -> bytes:
    """OGC KML 2.2. A schema types the columns, so that QGIS takes numbers for numbers."""
    types: dict[str, str] = {}
    for each in features:
        for key, value in each.properties.items():
            if value is not None and key != "name":
                kind = {bool: "bool", int: "int", float: "double"}.get(type(value), "string")
                types[key] = kind if types.get(key, kind) == kind else "string"
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<kml xmlns="http://www.opengis.net/kml/2.2"><Document>',
        f"<name>{_shown(_text(title))}</name>",
        *(_style(index, grade.colour) for index, grade in enumerate(GRADES)),
        '<Schema name="margins" id="margins">',
        *(f'<SimpleField name={quoteattr(key)} type="{kind}"/>' for key, kind in types.items()),
        "</Schema>",
        *(_placemark(each) for each in features),
        "</Document></kml>\n",
    ]
    return "\n".join(lines).encode()


def _shown(text: str) -> str:
    """Google Earth reads a name or a value as HTML, so a tag's bracket becomes one that is not."""
    return escape(re.sub(r"<(?=[A-Za-z/!?])", "‹", text))


def _style(index: int, colour: str) -> str:
    abgr = f"ff{colour[5:7]}{colour[3:5]}{colour[1:3]}"
    return (
        f'<Style id="grade{index}"><IconStyle><color>{abgr}</color><scale>0.8</scale><Icon><href>'
        "https://maps.google.com/mapfiles/kml/shapes/shaded_dot.png</href></Icon></IconStyle>"
        "<LabelStyle><scale>0</scale></LabelStyle>"
        f"<LineStyle><color>{abgr}</color><width>3</width></LineStyle></Style>"
    )


def _placemark(feature: _Feature) -> str:
    values = {key: value for key, value in feature.properties.items() if value is not None}
    margin_db = values.get("margin_db")
    unnamed = GRADES[-1].name if margin_db is None else f"{margin_db:+.1f} dB"
    name = values.pop("name", "") or unnamed
    data = "".join(
        f"<SimpleData name={quoteattr(key)}>"
        f"{int(value) if isinstance(value, bool) else _shown(str(value))}</SimpleData>"
        for key, value in values.items()
    )
    paths = [" ".join(f"{x:.7f},{y:.7f}" for x, y in part) for part in feature.parts]
    start, end = "<LineString><tessellate>1</tessellate>", "</LineString>"
    if feature.is_point:
        start, end = "<Point>", "</Point>"
    shapes = "".join(f"{start}<coordinates>{path}</coordinates>{end}" for path in paths)
    return (
        f"<Placemark><name>{_shown(str(name))}</name><styleUrl>#grade{feature.grade}</styleUrl>"
        f'<ExtendedData><SchemaData schemaUrl="#margins">{data}</SchemaData></ExtendedData>'
        f"{f'<MultiGeometry>{shapes}</MultiGeometry>' if paths[1:] else shapes}</Placemark>"
    )
