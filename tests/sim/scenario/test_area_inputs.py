"""An area's file goes with the study: into its folder, its identity and `inspect`."""

import pytest
from area_samples import FEATURES, box, geojson, kml, projected, shapefile_parts
from station_samples import FORMS
from support import cli, example

import skyhop
from skyhop import InputError
from skyhop.sim.scenario.areas import area_from_bytes

RECEIVER = {"latitude": 51, "longitude": 9.5, "height_m": 50, "frequency_mhz": 1995}
RECEIVER |= {"azimuth_deg": 90, "elevation_deg": 0}


@pytest.fixture
def shp(tmp_path):
    (tmp_path / "gis").mkdir()
    for name, content in shapefile_parts(projected(32632), 32632, stem="Län.d").items():
        (tmp_path / "gis" / name.replace(".prj", ".PRJ")).write_bytes(content)
    return tmp_path / "gis/Län.d.shp"


def over(path, **cells):
    cells = {"spacing_km": 40, "area": str(path), **cells}
    changes = {"route.stations": RECEIVER, "time.duration": "10 min"}
    return example("direct-to-device", changes | {"constellation.0.beams.cells": cells})


def test_a_loose_shapefile_is_stored_whole_and_verifies(shp, tmp_path):
    scenario = over(shp, names=["Côte Nörd"])
    area, (content,) = scenario.constellations[0].cells.area, scenario.files.values()
    assert area_from_bytes(content, "b.zip", ["Côte Nörd"]).shape.equals(area.shape)
    skyhop.run(scenario, tmp_path / "out", report=False, threads=1)

    prj = shp.with_suffix(".PRJ")
    prj.write_bytes(prj.read_bytes().replace(b"500000.0", b"510000.0"))
    assert over(shp, names=["Côte Nörd"]).digest != scenario.digest
    for each in shp.parent.iterdir():
        each.unlink()
    assert scenario.changed({}).digest == scenario.digest
    found = skyhop.verify(tmp_path / "out", threads=1)
    assert (found.stands, found.unchecked) == (True, [])
    listed = skyhop.inspect(tmp_path / "out/inputs/scenario.toml").files[-1].values
    assert [each["name"] for each in listed] == ["Côte Nörd"]


def test_a_shapefiles_faults_name_the_key_and_the_file(shp):
    with pytest.raises(InputError, match=r"cells\.area.*name its \.shp"):
        over(shp.with_suffix(".dbf"))
    shp.with_suffix(".PRJ").unlink()
    with pytest.raises(InputError, match=r"cells\.area.*Län\.d\.shp, feature 1 .*no \.prj"):
        over(shp)


def test_an_area_with_its_axes_swapped_is_noticed_from_the_route(tmp_path):
    for ring, warned in ((box(50, 10, 52, 12), True), (box(10, 50, 12, 52), False)):
        (tmp_path / "a.json").write_bytes(geojson({"A": [[ring]]}))
        assert any("were swapped" in each for each in over(tmp_path / "a.json").warnings) == warned


def test_inspect(shp, tmp_path):
    found = skyhop.inspect(shp)
    assert (found.kind, [each["name"] for each in found.values]) == ("area", list(FEATURES))
    assert "UTM zone 32N" in found.form
    # 2° by 2° at 49° N, by the radii of curvature there.
    assert found.values[1]["size_km2"] == pytest.approx(2 * 111.21 * 2 * 73.17, rel=1e-3)
    label = "<Placemark><Point><coordinates>11,51</coordinates></Point></Placemark>"
    (tmp_path / "a.kml").write_bytes(kml(more=label))
    shown = cli("inspect", tmp_path / "a.kml")
    assert "Features: 2." in shown.stdout
    assert "Left out: points (1)" in shown.stderr
    polygon = kml().decode().partition("</name>")[2].partition("</Folder>")[0]
    (tmp_path / "b.kml").write_text(
        FORMS["KML"].replace("<Placemark", polygon + "<Placemark", 1), "utf-8"
    )
    assert skyhop.inspect(tmp_path / "b.kml").kind == "stations"


def test_the_long_run_knows_the_cells_of_every_placement(tmp_path):
    (tmp_path / "isle.json").write_bytes(geojson({"A": [[box(-43.35, 40.55, -43.0, 40.85)]]}))
    last_block = {"route.stations.frequency_mhz": 2187.5, "route.bandwidth_mhz": 4}

    def isle(spacing_km, **cells):
        cells |= {"spacing_km": spacing_km, "area": str(tmp_path / "isle.json")}
        changes = {"constellation.0.beams.cells": cells, "constellation.0.beams.backoff": []}
        return example("border", changes | last_block | {"sampling.precision_db": 2})

    # As first laid, these grids have no cell, and one cell in a block that the receiver misses.
    for spacing_km, blocks in ((60, []), (30, [0])):
        scenario = isle(spacing_km)
        assert scenario.constellations[0].cells.block.tolist() == blocks
        result = skyhop.run(scenario, threads=1)
        assert result.fdp_percent > 5
        assert not any("no interference" in each for each in result.warnings)
        assert any("smaller than one cell" in each for each in result.warnings) == (not blocks)
    excluded = isle(60).changed({"constellation.0.beams.exclusion_km": 100})
    for nothing in (isle(60, margin_km=20), excluded):
        assert any("leaves no cell" in each for each in nothing.warnings)
