"""Scenarios from text, kept to one folder, and the places that they have."""

import json

import pytest
from shapely.geometry import shape
from support import short

import skyhop


@pytest.fixture
def study(tmp_path):
    """An example in a folder, with a good stations file outside it too."""
    skyhop.example("leo-digital", tmp_path)
    return skyhop.example("leo-digital", tmp_path / "work")


def test_text_gives_the_same_study_as_its_file(study):
    from_text = skyhop.load(study.with_name("unsaved.toml"), text=study.read_text())
    assert from_text.digest == skyhop.load(study).digest


@pytest.mark.parametrize("way", ["up", "backslash", "absolute", "link", "link in another case"])
def test_no_path_leads_out(study, way):
    outside = study.parent.parent / "leo-digital-link.csv"
    if way.startswith("link"):
        (study.parent / "link.csv").symlink_to(outside)
    written = {
        "up": f"../{outside.name}",
        "backslash": f"..\\{outside.name}",
        "absolute": str(outside),
        "link": "link.csv",
        "link in another case": "LINK.csv",
    }[way]
    assert skyhop.load(study, {"route.stations": written}).hops
    with pytest.raises(skyhop.InputError, match=r"route\.stations.* is outside the folder"):
        skyhop.load(study, {"route.stations": written}, within=study.parent)


def test_studies_and_inspections_keep_to_the_folder_too(study):
    scenario, outside = skyhop.load(study, within=study.parent), "../leo-digital-link.csv"
    register = skyhop.example("register", study.parent.parent)
    area = skyhop.example("border", study.parent.parent).with_name("countries.geojson")
    study.write_text(study.read_text().replace("leo-digital-link.csv", outside))
    for way_out in (
        lambda: skyhop.sweep(scenario, {"route.stations": [outside]}),
        lambda: skyhop.screen(scenario, register),
        lambda: skyhop.map(scenario, area, spacing_km=500),
        lambda: skyhop.inspect(register, within=study.parent),
        lambda: skyhop.inspect(study, within=study.parent),
    ):
        with pytest.raises(skyhop.InputError, match="is outside the folder"):
            way_out()


def test_places_are_the_files_own_rows(tmp_path):
    skyhop.example("leo-f", tmp_path)
    stations = tmp_path / "leo-f-route.csv"
    header, *rows = (line.split(",") for line in stations.read_text().splitlines())
    written = [[float(row[header.index(x)]) for x in ("longitude", "latitude")] for row in rows]
    for places in (skyhop.inspect(stations).places, short().places):
        points = [x["geometry"] for x in places if x["properties"]["role"] == "station"]
        assert [each["coordinates"] for each in points] == written


def test_progress_can_stop_a_run_also_in_its_long_run_check():
    whole = []

    def progress(share):
        whole.extend([share] * (share == 1))
        if len(whole) > 1:
            raise TimeoutError

    with pytest.raises(TimeoutError):
        skyhop.run(short({"sampling.long_run_check": True}), threads=1, progress=progress)


def test_an_areas_places_cover_its_features(tmp_path):
    border = skyhop.example("border", tmp_path)
    file = border.with_name("countries.geojson")
    written = [shape(each["geometry"]) for each in json.loads(file.read_text("utf-8"))["features"]]
    drawn = [shape(each["geometry"]) for each in skyhop.inspect(file).places]
    for ours, theirs in zip(drawn, written, strict=True):
        assert (ours ^ theirs).area < 0.01 * theirs.area
    assert {x["properties"]["role"] for x in skyhop.load(border).places} >= {"area", "cells"}
