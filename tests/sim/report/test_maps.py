"""What the maps draw and where, and the layers for other programs."""

import json
from types import SimpleNamespace
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
import shapely
from area_samples import box, geojson
from support import example, with_stations

import skyhop
from skyhop.orbits.earth import zenith
from skyhop.sim.radio import geodesy
from skyhop.sim.report.coastline import land
from skyhop.sim.report.drawing import styled
from skyhop.sim.report.layers import GRADES, layer_files
from skyhop.sim.report.margin_map import reach_km
from skyhop.sim.report.route_map import route_map
from skyhop.sim.report.views import view_of
from skyhop.sim.studies.verify.layers import layers

KML = "{http://www.opengis.net/kml/2.2}"
BEAMS = "constellation.0.beams."


def test_the_coastline_has_land_where_there_is_land():
    on = [(48.9, 2.3), (-15.8, -47.9), (-89, 0), (67, 179.9), (67, -179.9), (-17.8, 178)]
    off = [(0, 0), (89, 0), (42, 51), (-60, 180), (35, 18)]
    north, east = np.transpose(on + off)
    assert land().is_valid
    assert shapely.contains_xy(land(), east, north).tolist() == [True] * 6 + [False] * 5


def test_a_view_shows_its_places_in_true_proportion():
    rng = np.random.default_rng(1)
    for north in (*rng.uniform(-90, 90, 30), 90, -90, 89.9, 0):
        centre, radius_km = (
            (north, rng.choice([180, rng.uniform(-180, 180)])),
            10 ** rng.uniform(0, 4),
        )
        places = geodesy.travel(centre, np.arange(0, 360, 10.0), radius_km)
        view = view_of(*places, shape=1.5)
        x, y = view.xy(*places)
        assert view.shows(x, y).all()
        assert np.allclose(zenith(*view.places(x, y)), zenith(*places))
        on_land = shapely.contains_xy(land(), *places[::-1])
        assert (shapely.contains_xy(view.seen(land()), x, y) != on_land).sum() <= 3
        if radius_km < 300:
            assert np.ptp(x) / np.ptp(y) / view.stretch == pytest.approx(1, abs=0.1)


def drawn(scenario):
    with styled():
        figure = route_map(SimpleNamespace(scenario=scenario))
    return figure, [text.get_text() for text in figure.legends[0].texts]


@pytest.mark.parametrize(
    ("ring", "ends"),
    [
        (box(-70, -40, -35, 0), ("-25,-70.3", "-25.2,-69.95")),
        (box(130, 50, 181, 75), ("65,179.6", "65,-179.6")),
        ([[east, -75] for east in (0, 90, 180, 270)], ("-89.8,10", "-89.85,170")),
    ],
    ids=["a continent", "across 180°", "at a pole"],
)
def test_a_short_hop_shows_beside_a_wide_area(ring, ends, tmp_path):
    (tmp_path / "area.json").write_bytes(geojson({"A": [[ring]]}))
    stations = "name,latitude,longitude,height_m,frequency_mhz\nA,{},200,\nB,{},200,1995".format(
        *ends
    )
    changes = {
        BEAMS + "cells": {"spacing_km": 40, "area": str(tmp_path / "area.json"), "margin_km": 10},
        BEAMS + "backoff": [{"within_km": 90, "db": 6}, {"within_km": 50, "db": 9}],
    }
    scenario = with_stations(tmp_path, stations, changes, "direct-to-device")
    figure, keys = drawn(scenario)
    zones = {"Area of Direct", "Back-off of 6 dB, to 90 km", "Margin of 10 km", "Exclusion, 60 km"}
    assert zones <= set(keys)
    assert not any("9 dB" in each for each in keys)  # the first that holds wins
    near = figure.axes[1]
    marks = {line.get_label(): line.get_xydata() for line in near.lines}
    apart = (marks["To B"] - marks["From A"])[0] / [
        np.ptp(near.get_xlim()),
        np.ptp(near.get_ylim()),
    ]
    assert 0.08 < np.hypot(*apart) < 0.9
    patches = {patch.get_label(): patch.get_path() for patch in near.patches}

    def in_zone(name, points):
        rings = patches[name].to_polygons()
        return sum(shapely.contains_xy(shapely.Polygon(x), points).astype(int) for x in rings) % 2

    assert in_zone("Exclusion, 60 km", marks["To B"]).all()
    for cells, zone in (("", "Area of Direct"), (", less power", "Back-off of 6 dB, to 90 km")):
        if (points := marks.get(f"Cells of Direct{cells}")) is not None:
            assert in_zone(zone, points).mean() > 0.95
            assert in_zone("Exclusion, 60 km", points).mean() < 0.05
    assert any(name.startswith("Cells") for name in marks)


def test_a_lone_receiver_without_cells():
    receiver = {"latitude": 90, "longitude": 0, "height_m": 5, "frequency_mhz": 2490}
    receiver |= {"azimuth_deg": 0, "elevation_deg": 0}
    assert drawn(example("leo-digital", {"route.stations": receiver}))[1] == ["At Receiver"]


def test_layers_keep_names_as_text_and_cut_lines_at_180(tmp_path):
    name = '<img src="x"> & \x07\ufffe Peña'
    table = pd.DataFrame({"name": [name, ""], "margin_db": [-0.01, np.nan], "rank": [1, 2]})
    files = layer_files("a", name, table, [np.array([[1, 179.0], [5, -177]]), np.array([[3.0, 4]])])
    line, point = json.loads(files["a.geojson"], parse_constant=pytest.fail)["features"]
    assert line["geometry"]["coordinates"] == [[[179, 1], [180, 2]], [[-180, 2], [-177, 5]]]
    assert (line["properties"]["stroke"], point["properties"]["margin_db"]) == (
        GRADES[2].colour,
        None,
    )
    assert point["geometry"] == {"type": "Point", "coordinates": [4, 3]}
    root = ElementTree.fromstring(files["a.kml"])
    mark = root.find(f".//{KML}Placemark")
    assert mark.findtext(f"{KML}name").endswith("Peña")
    assert "<img" not in "".join(root.itertext())
    style = root.find(f".//{KML}Style[@id='{mark.findtext(f'{KML}styleUrl')[1:]}']")
    assert (GRADES[2].colour, style.findtext(f".//{KML}color")) == ("#fd9a44", "ff449afd")

    for east, stands in (("179.0000001", True), ("179.0001000", False)):
        (tmp_path / "a.kml").write_bytes(files["a.kml"].replace(b"179.0000000", east.encode()))
        assert (not [*layers(tmp_path, {"a.kml": files["a.kml"]}, True, set())]) == stands


def test_each_link_of_a_screening_has_its_own_row_and_ends(tmp_path):
    scenario = example("leo-digital", {"time.duration": "6 h", "time.step": "60 s"})
    register = skyhop.example("register", tmp_path)
    table = skyhop.screen(scenario, register, tmp_path / "out", threads=1).table
    features = json.loads((tmp_path / "out/screen.geojson").read_bytes())["features"]
    assert [each["properties"]["name"] for each in features] == table["name"].tolist()[::-1]
    for feature in features:
        row, (start, *_, end) = feature["properties"], feature["geometry"]["coordinates"]
        assert end == pytest.approx([row["rx_longitude"], row["rx_latitude"]])
        bearing_deg, length_km = geodesy.polar(end[::-1], *start[::-1])
        assert bearing_deg % 360 == pytest.approx(row["rx_azimuth_deg"], abs=0.01)
        assert length_km == pytest.approx(row["length_km"], rel=0.005)


def test_a_pass_is_not_painted_up_to_a_border_that_was_not_tried():
    table = pd.DataFrame(
        {"distance_km": [30, 90, 400, np.nan], "margin_db": [-3, 2, 6, 6], "on_edge": False}
    )
    assert reach_km(table, 100) == pytest.approx([100, 30, 100, 100])
    assert reach_km(table.assign(on_edge=table.index == 0), 100) == pytest.approx([100] * 4)
