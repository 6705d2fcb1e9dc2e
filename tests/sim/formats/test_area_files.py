"""Areas in every form give one shape, and what could be misread is refused."""

import json
from contextlib import suppress

import pytest
import shapely
from area_samples import (
    COUNTRY,
    FEATURES,
    box,
    geojson,
    kml,
    named_crs,
    projected,
    shapefile_parts,
    zipped,
)
from damage import damaged, quick
from hypothesis import given
from support import REAL, needs_real

from skyhop import InputError
from skyhop.sim.formats.areas.files import read_areas
from skyhop.sim.formats.gis.archives import packed

LINK = b"<kml><NetworkLink><Link><href>%s</href></Link></NetworkLink></kml>"
FORMS = {
    "GeoJSON": geojson(),
    "GeoJSON in UTF-16": geojson(key="NOMBRE").decode().encode("utf-16"),
    "GeoJSON in cp1252": geojson(key="Name_0").decode().encode("cp1252"),
    "GeoJSON that names degrees": geojson(crs=named_crs(4326)),
    "GeoJSON in UTM": geojson(projected(32632), crs=named_crs(32632)),
    "GeoJSON whose system has north first": geojson(projected(3035), crs=named_crs(3035)),
    "GeoJSON on another datum": geojson(projected(4230), crs=named_crs(4230)),
    "GeoJSON, zipped": zipped({"a.geojson": geojson()}),
    "KML": kml(),
    "KMZ": zipped({"doc.kml": kml(), "files/style.json": b"{}"}),
    "KMZ from QGIS": zipped(
        {
            "doc.kml": LINK % b"layers/a%20b.kml",
            "layers/a b.kml": kml(more=(LINK % b"../doc.kml").decode()),
        }
    ),
    "shapefile": zipped(shapefile_parts()),
    "shapefile in Mercator": zipped(shapefile_parts(projected(3857), 3857)),
    "shapefile in cp1252": zipped(shapefile_parts(encoding="cp1252")),
    "shapefile whose .cpg is wrong": zipped(shapefile_parts() | {"land.cpg": b"1252"}),
    "shapefile without .shx": zipped({k: v for k, v in shapefile_parts().items() if "x" not in k}),
    "shapefile from a Mac, in capitals": zipped(
        {f"GIS/{name.upper()}": part for name, part in shapefile_parts().items()}
        | {"__MACOSX/GIS/._LAND.SHP": b"\0\5\26\7"}
    ),
}


def shape_of(*rings, form=geojson, **options):
    (region,) = read_areas(form({"A": [list(rings)]}, **options), "a").regions
    assert region.shape.is_valid
    return region.shape


def as_shapefile(features, **options):
    return zipped(shapefile_parts(features, **options))


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_country(form):
    read = read_areas(FORMS[form], "a", ["COTE nord"])
    ((name, shape),) = read.regions
    assert (name, read.warnings) == ("Côte Nörd", ())
    # The other datum is 0.001° away.
    assert (shape ^ COUNTRY).area < 2e-5 * COUNTRY.length
    assert [each.name for each in read_areas(FORMS[form], "a").regions] == list(FEATURES)


@pytest.mark.parametrize(
    ("name", "encoding", "cpg"),
    [("Україна", "cp1251", b"ANSI 1251"), ("Łódź", "iso8859-2", b"88592"), ("Voilà", "utf-8", b"")],
)
def test_a_shapefiles_names_follow_its_code_page(name, encoding, cpg):
    parts = shapefile_parts({name: FEATURES["Sudland"]}, encoding=encoding) | {"land.cpg": cpg}
    assert read_areas(zipped(parts), "a", [name.upper()]).regions[0].name == name


def test_a_deleted_record_takes_its_own_shape_with_it():
    parts = shapefile_parts()
    parts["land.dbf"] = parts["land.dbf"].replace(b" C\xc3", b"*C\xc3")
    ((name, shape),) = read_areas(zipped(parts), "a").regions
    assert (name, shape.bounds) == ("Sudland", (10, 48, 12, 50))


CUT = shapely.box(177, -18, 180, -16) | shapely.box(-180, -18, -178, -16)


@pytest.mark.parametrize("form", [geojson, kml, as_shapefile])
@pytest.mark.parametrize(("west", "east"), [(177, -178), (177, 182), (-183, -178)])
def test_across_the_antimeridian(form, west, east):
    assert shape_of(box(west, -18, east, -16), form=form).equals(CUT)
    holed = shape_of(box(west, -18, east, -16), box(179, -17.5, -179, -17)[::-1], form=form)
    assert holed.area == pytest.approx(9)


def test_other_ways_to_cross_it():
    halves = {"A": [[box(177, -18, 179.9999, -16)], [box(-180.00000001, -18, -178, -16)]]}
    assert read_areas(geojson(halves), "a").regions[0].shape.equals(CUT)
    stitched = [[177, -17], [180, -16], [-180, -16], [-178, -17], [-180, -18], [180, -18]]
    assert shape_of(stitched).area == pytest.approx(5)
    fine = shapely.get_coordinates(shapely.box(179.9, 0, 180.1, 0.1).segmentize(0.003))
    assert shape_of([[(x + 180) % 360 - 180, y] for x, y in fine]).area == pytest.approx(0.02)
    pacific = geojson(projected(3832, {"A": [[box(177, -18, 182, -16)]]}), crs=named_crs(3832))
    assert (read_areas(pacific, "a").regions[0].shape ^ CUT).area < 1e-6


@pytest.mark.parametrize("pole", [1, -1])
def test_round_a_pole(pole):
    cap = shapely.box(-180, 80 * pole, 180, 90 * pole)
    ring = [[east, 80 * pole] for east in (10.1, 100, -170, -80)]
    for drawn in (ring, ring[::-1], box(-180, 80 * pole, 180, 90 * pole)):
        assert shape_of(drawn).equals(cap)
    assert shape_of(ring, [[east, 85 * pole] for east, _ in ring]).area == pytest.approx(1800)
    square = shape_of(box(-1e5, -1e5, 1e5, 1e5), crs=named_crs(3995 if pole > 0 else 3031))
    inside = shapely.contains_xy(square, [0, 0, 45, 45], [pole * x for x in (89.2, 89, 88.8, 88.6)])
    assert inside.tolist() == [True, False, True, False]


def test_a_band_round_the_earth_and_the_whole_of_it():
    assert shape_of(box(-180, -60, 180, 60)).area == 360 * 120
    assert shape_of(box(0, -60, 360, 60)).equals(shapely.box(-180, -60, 180, 60))
    assert shape_of(box(-180, -90, 180, 90)).area == 360 * 180


LINE = "<Placemark><name>Road</name><LineString><coordinates>1,1 2,2 2,1 1,1</coordinates>"
LINE += "</LineString></Placemark>"


def one(*rings, **members):
    return geojson({"A": [list(rings)]}, **members)


@pytest.mark.parametrize(
    ("content", "words", "area"),
    [
        (one([[0, 0], [2, 2], [2, 0], [0, 2]]), "crosses itself near latitude 1.0000, longit", 2),
        (one(box(170, 0, -170, 1)), "taken the short way, over 20°", 20),
        (kml({"A": [[box(0, 0, 1, 1)]]}, LINE), "Left out: lines (1)", 1),
        (as_shapefile({"A": [[box(0, 0, 1, 1)]]}, crs=None), "has no .prj", 1),
        (geojson({"A": [[box(0, 0, 1, 1)], [[[5, 5], [6, 6]]]]}), "under 3 corners", 1),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_choice_is_told(content, words, area):
    read = read_areas(content, "a")
    (warning,) = read.warnings
    assert words in warning
    assert read.regions[0].shape.area == pytest.approx(area)


def test_harmless_faults_are_mended_in_silence():
    spiked = [[0, 0], [0, 1], [0, 1], [0, 3], [0, 1], [1, 1], [1, 0]]
    overlapping = geojson({"A": [[spiked], [box(0.5, 0, 2, 1)]]})
    read = read_areas(overlapping, "a")
    assert (read.regions[0].shape.area, read.warnings) == (2, ())


PARTS = shapefile_parts()
REFUSED = {
    "has no .prj to say what it is": as_shapefile(projected(32632), crs=None),
    "is not a longitude and a latitude": geojson(projected(32632)),
    "looks like degrees, but the file says": as_shapefile(FEATURES, crs=32632),
    "has its latitude first": one(box(30, 130, 35, 135)),
    "lies off the Earth": one(box(0, 0, 9e8, 9e8), crs=named_crs(3035)),
    "is not known": geojson(crs=named_crs(999999)),
    r"only lines \(1\). Make polygons": kml({}, LINE),
    "could go either way": one(box(-100, 0, 100, 10)),
    "a hole lies outside": one(box(0, 0, 1, 1), box(5, 5, 6, 6)),
    "encloses any ground": one([[0, 0], [1, 1], [2, 2]]),
    "is not a position": kml({"A": [[[["10,5", "50,5"], ["11,5", "50,5"], ["11,5", "51,5"]]]]}),
    "several maps: land.shp, sea.shp": zipped(PARTS | shapefile_parts(stem="sea")),
    "not from one shapefile": zipped(
        PARTS | {"land.dbf": shapefile_parts({"A": FEATURES["Sudland"]})["land.dbf"]}
    ),
    "cut short": zipped(PARTS | {"land.shp": PARTS["land.shp"][:-136]}),
    "links to other files": zipped({"doc.kml": LINK % b"elsewhere.kml"}),
    "TopoJSON": b'{"type": "Topology"}',
    "GeoPackage": b"SQLite format 3\0",
    "holds no GeoJSON": zipped({"a.txt": b""}),
    "not a map": b"latitude,longitude\n1,2\n",
}


@pytest.mark.parametrize("words", REFUSED)
def test_what_could_be_misread_is_refused(words):
    with pytest.raises(InputError, match=words):
        read_areas(REFUSED[words], "a")


def test_names():
    def picked(*names, content):
        read = read_areas(content, "a", names)
        return [each.name for each in read.regions], " ".join(read.warnings)

    document = json.loads(geojson())
    for feature, code in zip(document["features"], ("NO", "SU"), strict=True):
        feature["properties"] |= {"FIPS": "SU", "iso_a2": code, "SOVEREIGNT": "Sudland"}
    content = json.dumps(document).encode()
    assert picked("sudland", "su", content=content) == (["Sudland"], "")
    assert picked("Both", content=kml()) == (list(FEATURES), "")
    names, warning = picked("Sudland", content=content.replace(b"SOVEREIGNT", b"admin"))
    assert (names, "give that name to Côte Nörd" in warning) == (["Sudland"], True)
    for name, words in (
        ("Südlande", "mean 'Sudland'"),
        ("5", "it has Côte"),
        ("Road", "only lines"),
    ):
        with pytest.raises(InputError, match=words):
            picked("Sudland", name, content=kml(more=LINE))


@quick
@given(damaged(FORMS["GeoJSON that names degrees"], kml()))
def test_damage_raises_only_input_errors(content):
    with suppress(InputError):
        assert all(each.shape.is_valid for each in read_areas(content, "a").regions)


@quick
@given(damaged(*PARTS.values()))
def test_a_damaged_shapefile_raises_only_input_errors(content):
    name = min(PARTS, key=lambda each: abs(len(PARTS[each]) - len(content)))
    with suppress(InputError):
        regions = read_areas(packed(PARTS | {name: content}), "a").regions
        assert all(each.shape.is_valid for each in regions)


@needs_real
def test_natural_earth_agrees_with_its_copy_in_geojson():
    folder = REAL / "borders"
    world = packed({each.name: each.read_bytes() for each in folder.glob("ne_*")})
    copy = read_areas((folder / "south-america.geojson").read_bytes(), "copy").regions
    read = read_areas(world, "world", [each.name for each in copy] + ["Afrique du Sud", "DNK"])
    shapes = dict(read.regions)
    assert (len(shapes), read.warnings) == (9, ())
    assert all((shapes[name] ^ shape).area < 1e-3 for name, shape in copy)
    assert len(shapes["South Africa"].geoms[0].interiors) == 1
