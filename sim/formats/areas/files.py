"""An area file of any kind: GeoJSON, KML, KMZ, or a shapefile in a zip archive."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from shapely import MultiPolygon

from ....errors import InputError
from ..gis import archives, shapefiles
from ..gis.drawing import Drawing, Drawn, map_form
from ..gis.geojson import read_geojson
from ..gis.kml import read_kml
from ..text import decode
from .names import names_of, picked, some
from .projections import projection
from .shapes import shape_of

_FORMATS = "GeoJSON, KML, KMZ or a shapefile"
_GEOPACKAGE = b"SQLite format 3"
_MOST_WARNINGS = 10
_LINES_CURE = "Make polygons of closed lines: in QGIS, with Lines to polygons."
_NOUNS = {"point": "points", "line": "lines", "other": "other shapes, or links to other files"}


class Region(NamedTuple):
    name: str
    shape: MultiPolygon
    """In WGS84 longitude and latitude, cut at ±180°."""


@dataclass(frozen=True)
class AreaFile:
    form: str
    projection: str
    regions: tuple[Region, ...]
    warnings: tuple[str, ...]


def read_areas(content: bytes, source: str, names: Sequence[str] = ()) -> AreaFile:
    """The polygons of the features with these names, or else of all."""
    warnings: list[str] = []
    if archives.members(content, ".shp") == [f"{source.removesuffix('.zip')}.shp"]:
        source = f"{source.removesuffix('.zip')}.shp"  # as the user knows it, if skyhop packed it
    form, drawing = _drawing(content, source, warnings)
    features, cure = drawing.features, "Save the file in WGS84 degrees, which is EPSG:4326."
    if form == "shapefile":
        cure = "The shapefile has no .prj to say what it is. Put that beside the .shp."
        if not drawing.crs:
            warnings.append(f"{source} has no .prj, so it is taken to be in WGS84 degrees.")
    system = projection(drawing.crs, source, cure)
    if not any(map(_has_polygons, features)):
        raise InputError(f"{source} has no polygon{_instead(features)}")
    groups = picked(features, names, source, warnings) if names else [list(range(len(features)))]
    chosen, shown = sorted({at for group in groups for at in group}), names_of(features)
    shapes = {at: shape_of(features[at], shown[at], system, warnings) for at in chosen}
    for name, group in zip(names or [""], groups, strict=True):
        own, subject = [features[at] for at in group], f"{source}: {name!r}" if name else source
        if not any(map(_has_polygons, own)):
            raise InputError(f"{subject} has no polygon{_instead(own)}")
        if all(shapes[at].is_empty for at in group):
            raise InputError(f"{subject} has no polygon that encloses any ground. Draw it again.")
    regions = [Region(shown[at], shape) for at, shape in shapes.items() if not shape.is_empty]
    if others := _others([features[at] for at in chosen]):
        warnings.append(f"{source}: only polygons make an area. Left out: {others}.")
    warnings = list(dict.fromkeys(warnings))
    if rest := warnings[_MOST_WARNINGS:]:
        warnings[_MOST_WARNINGS:] = [f"{source} has {len(rest):,} more such faults."]
    return AreaFile(form, system.name, tuple(regions), tuple(warnings))


def holds_areas(content: bytes, source: str) -> bool:
    """Whether a file is a map with polygons, or of a kind that only areas come in."""
    if shapefiles.is_shp(content) or content.startswith(_GEOPACKAGE):
        return True
    if archives.members(content, ".shp", ".geojson"):
        return True
    if not map_form(content):
        return False
    return any(map(_has_polygons, _drawing(content, source, [])[1].features))


def _drawing(content: bytes, source: str, warnings: list[str]) -> tuple[str, Drawing]:
    if shapefiles.is_shp(content):
        content = archives.packed({"area.shp": content})
    if archives.members(content, ".shp"):
        parts = _shapefile_parts(content, source)
        if ".dbf" not in parts:
            warnings.append(f"{source} has no .dbf, so its features have no names.")
        return "shapefile", shapefiles.read_shapefile(parts, source)
    inner = archives.members(content, ".geojson") or archives.members(content, ".json")
    if inner and not map_form(content):
        content = archives.unpacked(content, _only(inner, source), source)
    form = map_form(content)
    if form in ("KML", "KMZ"):
        return form, read_kml(content, source)
    if form:
        return form, read_geojson(decode(content, source), source)
    if content.startswith(b"PK"):
        raise InputError(f"{source} is a zip archive that is damaged, or holds no {_FORMATS}.")
    what = (
        "a GeoPackage" if content.startswith(_GEOPACKAGE) else "not a map" if content else "empty"
    )
    raise InputError(f"{source} is {what}. Save the area as {_FORMATS}.")


def _shapefile_parts(content: bytes, source: str) -> dict[str, bytes]:
    names = archives.members(content, ".shp")
    if names[1:]:
        filled = [
            n for n in names if shapefiles.holds_polygons(archives.unpacked(content, n, source))
        ]
        names = filled or names[:1]
    stem = _only(names, source)[:-4].lower()
    return {
        name[-4:].lower(): archives.unpacked(content, name, source)
        for name in archives.members(content, *shapefiles.PARTS)
        if name[:-4].lower() == stem
    }


def _only(names: list[str], source: str) -> str:
    if names[1:]:
        raise InputError(f"{source} holds several maps: {some(names)}. Unpack it, and name one.")
    return names[0]


def _has_polygons(drawn: Drawn) -> bool:
    return any(shape.kind in ("polygon", "rings") for shape in drawn.shapes)


def _others(features: Sequence[Drawn]) -> str:
    counts: Counter[str] = Counter(shape.kind for drawn in features for shape in drawn.shapes)
    found = [f"{noun} ({counts[kind]:,})" for kind, noun in _NOUNS.items() if counts[kind]]
    if bare := sum(not drawn.shapes for drawn in features):
        found.append(f"features without a shape ({bare:,})")
    return ", ".join(found)


def _instead(features: Sequence[Drawn]) -> str:
    others = _others(features)
    cure = _LINES_CURE if "lines" in others else "Draw the area as a polygon."
    return f", only {others}. {cure}" if others else f". {cure}"
