"""A made-up country in every form of file: a mainland, a lake with an isle, and an island."""

import io
import json
import zipfile

import numpy as np
import shapefile
import shapely
from pyproj import CRS, Transformer


def box(west, south, east, north):
    """Clockwise, as a shapefile's outer rings are."""
    return [[west, south], [west, north], [east, north], [east, south], [west, south]]


LAKE = box(10.5, 50.5, 11.5, 51.5)[::-1]
POLYGONS = [[box(10, 50, 12, 52), LAKE], [box(10.8, 50.8, 11.2, 51.2)], [box(13, 50, 13.5, 50.5)]]
COUNTRY = shapely.MultiPolygon([(rings[0], rings[1:]) for rings in POLYGONS])
FEATURES = {"Côte Nörd": POLYGONS, "Sudland": [[box(10, 48, 12, 50)]]}


def geojson(features=FEATURES, key="name", **members):
    listed = [
        {
            "type": "Feature",
            "properties": {"population": 5, key: name},
            "geometry": {"type": "MultiPolygon", "coordinates": polygons},
        }
        for name, polygons in features.items()
    ]
    document = {"type": "FeatureCollection", **members, "features": listed}
    return json.dumps(document, ensure_ascii=False).encode()


def kml(features=FEATURES, more=""):
    def ring(tag, points):
        text = "\n ".join(f"{x},{y},0" for x, y in points)
        return f"<{tag}><LinearRing><coordinates>{text}</coordinates></LinearRing></{tag}>"

    marks = "".join(
        f"<Placemark><name>{name}</name><MultiGeometry>"
        + "".join(
            "<Polygon>"
            + "".join(ring("innerBoundaryIs", hole) for hole in holes)
            + ring("outerBoundaryIs", outer)
            + "</Polygon>"
            for outer, *holes in polygons
        )
        + "</MultiGeometry></Placemark>"
        for name, polygons in features.items()
    )
    return f"<kml><Folder><name>Both</name>{marks}{more}</Folder></kml>".encode()


def shapefile_parts(features=FEATURES, crs=4326, encoding="utf-8", key="NAME", stem="land"):
    files = {ending: io.BytesIO() for ending in ("shp", "shx", "dbf")}
    with shapefile.Writer(**files, shapeType=shapefile.POLYGON, encoding=encoding) as writer:
        writer.field(key, "C", 40)
        for name, polygons in features.items():
            writer.poly([[*ring] for rings in polygons for ring in rings][::-1])
            writer.record(name)
    parts = {f"{stem}.{ending}": file.getvalue() for ending, file in files.items()}
    return parts | ({f"{stem}.prj": CRS(crs).to_wkt("WKT1_ESRI").encode()} if crs else {})


def projected(crs, features=FEATURES):
    """With enough corners that the edges stay where they are."""
    forward = Transformer.from_crs(4326, crs, always_xy=True).transform

    def ring(points):
        fine = shapely.get_coordinates(shapely.LineString(points).segmentize(0.05))
        return np.column_stack(forward(*fine.T)).tolist()

    return {name: [[*map(ring, rings)] for rings in own] for name, own in features.items()}


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def named_crs(code):
    return {"type": "name", "properties": {"name": f"urn:ogc:def:crs:EPSG::{code}"}}
