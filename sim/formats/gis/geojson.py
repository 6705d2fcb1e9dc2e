"""The features of GeoJSON (RFC 7946)."""

import json
from collections.abc import Iterator
from typing import Any

from ....errors import InputError
from .drawing import Drawing, Drawn, Shape, cell, text_of


def read_geojson(text: str, source: str) -> Drawing:
    try:
        document = json.loads(text)
        if document.get("type") == "Topology":
            raise InputError(f"{source} is TopoJSON. Save it as GeoJSON.")
        members = document.get("features", [document])
        features = [
            _feature(member, f"{source}, feature {count}")
            for count, member in enumerate(members, 1)
        ]
        return Drawing(features, document.get("crs"))
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(
            f"{source}, line {error.lineno}: the JSON is damaged or cut short ({error.msg}). "
            "Save it again."
        ) from None
    except (AttributeError, KeyError, TypeError, ValueError, OverflowError, RecursionError):
        raise InputError(
            f"{source} is JSON, but not GeoJSON. Save it as a FeatureCollection."
        ) from None


def _feature(member: dict[str, Any], place: str) -> Drawn:
    properties = {key: cell(value) for key, value in (member.get("properties") or {}).items()}
    name = next((properties.pop(key) for key in properties if key.lower() == "name"), "")
    shapes = list(_shapes(member.get("geometry", member) or {}, place))
    return Drawn(text_of(name), properties, shapes, (("id", text_of(cell(member.get("id")))),))


def _shapes(geometry: dict[str, Any], place: str) -> Iterator[Shape]:
    for each in geometry.get("geometries", ()):
        yield from _shapes(each, place)
    kind = str(geometry.get("type"))
    single = kind.removeprefix("Multi")
    if single not in ("Point", "LineString", "Polygon"):
        if geometry and "geometries" not in geometry:
            yield Shape("other", [], place)
        return
    for part in [geometry["coordinates"]] if kind == single else geometry["coordinates"]:
        if single == "Point":
            yield Shape("point", [[part]], place)
        elif single == "LineString":
            yield Shape("line", [list(part)], place)
        else:
            yield Shape("polygon", [list(ring) for ring in part], place)
