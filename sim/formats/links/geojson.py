"""The points and lines of GeoJSON (RFC 7946)."""

import json
import re
from collections.abc import Iterator
from typing import Any

from ....errors import InputError
from ..tables.workbooks import Cell
from .features import Feature, make_points

_DEGREES = re.compile(r"CRS84|\b(4326|4979|4258|4269|4674)\b")
_DEPTHS = {"Point": 0, "MultiPoint": 1, "LineString": 1, "MultiLineString": 2}


def read_geojson(text: str, source: str) -> list[Feature]:
    try:
        document = json.loads(text)
        if document.get("crs") and not _DEGREES.search(json.dumps(document["crs"])):
            raise InputError(
                f"{source} has its own coordinate system (crs). Save it in WGS84 degrees, which "
                "is EPSG:4326."
            )
        members = document.get("features", [document])
        return [
            feature
            for count, member in enumerate(members, 1)
            for feature in _features(member, f"{source}, feature {count}")
        ]
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(
            f"{source}, line {error.lineno}: the JSON is damaged or cut short ({error.msg}). "
            "Save it again."
        ) from None
    except (AttributeError, KeyError, TypeError, ValueError, OverflowError, RecursionError):
        raise InputError(
            f"{source} is JSON, but not GeoJSON. Save it as a FeatureCollection of points or lines."
        ) from None


def _features(member: dict[str, Any], place: str) -> Iterator[Feature]:
    properties = {key: _cell(value) for key, value in (member.get("properties") or {}).items()}
    name = next((properties.pop(key) for key in properties if key.lower() == "name"), "")
    geometry = member.get("geometry", member) or {}
    for shape in geometry.get("geometries", [geometry]):
        kind = shape.get("type")
        if kind not in _DEPTHS:
            continue
        groups = shape["coordinates"]
        for _ in range(2 - _DEPTHS[kind]):
            groups = [groups]
        for group in [[each] for each in groups[0]] if kind == "MultiPoint" else groups:
            label = f"{name:.15g}" if isinstance(name, float) else name
            yield Feature(label, make_points(group, place), properties)


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value).strip()
