"""One route, in the forms in which engineers keep it. Each is read rightly, or refused."""

import re
import tomllib

import pytest
from station_samples import (
    DMS,
    FORMS,
    HOP,
    LINE,
    MASTS,
    RIGHT,
    ROWS,
    SIDES,
    geojson,
    kml,
    placemark,
    plus,
    zipped,
)
from support import short

from skyhop import InputError


def load(folder, content, changes=None):
    path = folder / "stations.dat"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return short(
        {"route.stations": str(path), "route.horizon_deg": "smooth-earth", **(changes or {})},
        "leo-digital",
    )


def numbers(scenario):
    hop = scenario.hops[0]
    ends = [(end.latitude_deg, end.longitude_deg, end.height_m) for end in hop.ends]
    return pytest.approx([*ends[0], *ends[1], hop.frequency_mhz], abs=1e-3, rel=1e-6)


REFUSED = {
    "O in no language": ("Site,Lat,,Lon,,Height,Freq\n" + SIDES.format("O"), "east in some"),
    "Swedish": ("Namn,Latitud,,Longitud,,Height,Freq\n" + SIDES.format("O"), "east in some"),
    "a blank hemisphere": (FORMS["named parts"].replace("24,W", "24,"), "no hemisphere"),
    "blank seconds": (FORMS["named parts"].replace("17,24", "17,"), "lacks its"),
    "cut decimals": ("Site,Lat,,Lon,,Height,Freq\n" + ROWS.replace(".", ","), "has no title"),
    "a nameless mast": ("Site,Lat,Lon,Height,,Freq\n" + MASTS, "belong to 'Height'"),
    "an unknown mast": ("Site,Lat,Lon,Height,Maszt (m),Freq\n" + MASTS, "'Maszt .* could change"),
    "an unknown ground": ("name,lat,lon,teren_m,height_m,freq\n" + MASTS, "'teren_m' is not und"),
    "which is the antenna's": ("Site,Lat,Lon,Height ASL,Mast,Freq\n" + MASTS, "or the ground's"),
    "low land": (
        "Site,Lat,Lon,Elevation,Height,Freq\n" + re.sub("10?80", "5", MASTS),
        "may be above the sea or above the ground",
    ),
    "a thousand, or one": (
        "Site;Lat;Lon;Height;Freq\nA;43,52;-5,71;210;\nB;43,29;-5,94;1,120;2487\n",
        "thousands separator. Write 1120",
    ),
    "Spanish thousands": (
        "Site,Lat,Lon,Ground,Mast,Freq\n" + MASTS.replace("1080", "1.080"),
        "thousands separator. Write 1080",
    ),
    "ATPC as a tick": (plus("Fade margin (dB),ATPC", ",", "35,1"), "ATPC can decide the FDP"),
    "only a mast": ("Site,Lat,Lon,Height AGL,Freq\n" + ROWS, "no column for height_m"),
    "only the ground": ("Site,Lat,Lon,Ground elevation,Freq\n" + ROWS, "no column for height_m"),
    "two heights": (plus("Antenna height", 30, 40), "could both be height_m"),
    "a second height": (plus("Height 2", 200, 1110), "'Height 2' is not understood"),
    "above what": (plus("Reference", "AGL", "AGL"), "'Reference' seems to say"),
    "a bare ground": ("Site,Lat,Lon,DEM,Height,Freq\n" + MASTS, "could change ground_m"),
    "a bare mast": ("Site,Lat,Lon,Altitude,Altezza,Freq\n" + MASTS, "could change mast_m"),
    "a building": (plus("Building height", 20, 25), "could change mast_m"),
    "a mast on a roof": (
        "Site,Lat,Lon,Ground,Mast,Freq,Roof (m)\n" + MASTS.replace("\n", ",20\n"),
        "could change mast_m",
    ),
    "unknown minutes": (
        "Site,Lat,minuty,Lon,minuty,Height,Freq\nA,43,31,5,42,210,\nB,43,17,5,56,1120,2487\n",
        "part of 'Lat'",
    ),
    "seconds for degrees": (FORMS["parts in a second row"].replace("deg", "x", 1), "no column"),
    "parts out of order": (
        "Site,Lat,Lon,,,,Height,Freq\n,deg,deg,min,sec,min,,\nA,43,5,42,36,31,210,\n"
        "B,43,5,56,24,17,1120,2487\n",
        "part of 'Lat",
    ),
    "parts before their degrees": (
        "Height,,,Lon,,,Lat,Freq\n,sec,min,deg,sec,min,deg,\n210,36,42,5,12,31,43,\n"
        "1120,24,56,5,24,17,43,2487\n",
        "only whole degrees",
    ),
    "a side far away": (plus("Sentido", "W", "W").replace("-", ""), "part of 'Lon'"),
    "a quadrant": (plus("Hemisphere", "NW", "NW").replace("-", ""), "part of 'Lon'"),
    "grades": ("Nom,Latitude (gr),Longitude (gr),Altitude,Freq\n" + ROWS, "no column for lat"),
    "packed": ("Site,Lat (DD.MMSS),Lon (DD.MMSS),Height,Freq\n" + ROWS, "says DMS"),
    "a bare frequency": (plus("Paired", "", 2410), "could change frequency_mhz"),
    "the upper band": (plus("Upper band frequency", "", 2564), "could change frequency_mhz"),
    "a channel": (plus("Channel spacing (MHz)", "", 28), "could change bandwidth_mhz"),
    "a bare emission": (plus("BW (MHz),ITU code", ",", "200,200KD7W"), "contradicts"),
    "three that disagree": (
        plus("ground_m,mast_m", "180,30", "1080,90", "name,lat,lon,height_m,freq"),
        "not the ground's 1080 m plus",
    ),
    "a second frequency": (plus("Frequency 2 (MHz)", "", 2410), "could change frequency_mhz"),
    "an unknown frequency": (plus("Powrót (GHz)", "", 2.41), "could change frequency_mhz"),
    "F2": (plus("F2", "", 2410), "could change frequency_mhz"),
    "not what is sent": (plus("Tx frequency", 2410, ""), "but A transmits 2410"),
    "an unknown gain": (plus("gian_dbi", "", 30), "could change gain_dbi"),
    "an unknown bandwidth": (plus("IF bandwidth (kHz)", "", 200), "could change bandwidth_mhz"),
    "another emission": (plus("Bandwidth (MHz),Emission", ",", "7,200KD7W"), "contradicts"),
    "bare kHz": (plus("Bandwidth", "", 3500), "bandwidth_khz"),
    "another place": (plus("Lon (corrected)", -5.71, 5.94), "could change longitude"),
    "signs": ("Site,Lat,Lon,Sign,Height,Freq\nA,43.5,5.7,-,210,\nB,43.2,5.9,-,9,2487\n", "part of"),
    "hops apart": (FORMS["a list of hops"] + HOP, "starts 31.6 km from"),
    "KML without heights": (kml(LINE.replace("absolute", "clampToGround")), "no antenna heights"),
    "KML above the ground": (kml(LINE.replace("absolute", "relativeToGround")), "no antenna h"),
    "KML with entities": ('<!DOCTYPE kml [<!ENTITY a "b">]><kml>&a;</kml>', "no DOCTYPE"),
    "KML cut short": (kml(LINE)[:-20], "damaged or cut short"),
    "KML of nothing": (kml("<a>" * 5000 + "</a>" * 5000), "no point and no line"),
    "lines apart": (kml(LINE * 2), "line 2 .* does not start"),
    "KMZ that swells": (zipped(kml(" " * 101 * 10**6)), "unpacks to over 100 MB"),
    "GeoJSON in metres": (geojson(("Point", [280_000, 4_820_000], {})), "WGS84"),
    "another system": (geojson(crs={"properties": {"name": "EPSG:23030"}}), "coordinate system"),
    "GeoJSON of nothing": ('{"type": "x", "features": ' + "[" * 99_999, "not GeoJSON"),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_of_one_route(form, tmp_path):
    assert numbers(load(tmp_path, FORMS[form])) == RIGHT


@pytest.mark.parametrize("form", REFUSED)
def test_what_could_be_misread_is_refused(form, tmp_path):
    content, cause = REFUSED[form]
    with pytest.raises(InputError, match=f"stations.dat.*{cause}"):
        load(tmp_path, content)


@pytest.mark.parametrize(
    "form",
    [
        "a second frequency",
        "F2",
        "a second height",
        "an unknown gain",
        "another place",
        "above what",
    ],
)
def test_the_cure_that_a_refusal_gives_works(form, tmp_path):
    with pytest.raises(InputError) as refusal:
        load(tmp_path, REFUSED[form][0])
    cure = tomllib.loads(re.findall(r"route\.(columns = \{.*?\})", str(refusal.value))[-1])
    scenario = load(tmp_path, REFUSED[form][0], {"route.columns": cure["columns"]})
    assert (numbers(scenario), scenario.warnings) == (RIGHT, ())


def test_o_is_east_in_german(tmp_path):
    scenario = load(tmp_path, "Standort,Breite,,Länge,,Höhe,Frequenz\n" + SIDES.format("O"))
    assert scenario.hops[0].receiver.longitude_deg == 5.94


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        (ROWS, {"latitude": 2, "longitude": 3, "height_m": 4, "frequency_mhz": 5}),
        (DMS, {"latitude": 2, "longitude": [6, 7, 8, 9], "height_m": 10, "frequency_mhz": "11"}),
        (
            "Trasa\nNazwa;Sz;Dl;Teren [m];Maszt [m];f [GHz]\n"
            + MASTS.replace(",", ";").replace("2487", "2.4870").replace(".", ","),
            {"latitude": "Sz", "longitude": 3, "ground_m": 4, "mast_m": "Maszt [m]"},
        ),
        (
            ROWS.replace("2487", "2487000").replace(",", "\t"),
            {"latitude": 2, "longitude": 3, "height_m": 4, "frequency_khz": 5},
        ),
        (REFUSED["which is the antenna's"][0], {"ground_m": "Height ASL", "mast_m": "Mast"}),
        (REFUSED["which is the antenna's"][0], {"ground_m": "Height ASL"}),
    ],
    ids=range(6),
)
def test_columns_by_name_or_position(content, columns, tmp_path):
    scenario = load(tmp_path, content, {"route.columns": columns})
    assert numbers(scenario) == RIGHT
    assert tomllib.loads(scenario.inputs["scenario.toml"].decode())["route"]["columns"] == columns


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"latitud": 2}, "route.columns.latitud: no such column; did you mean latitude"),
        ({"latitude": 12}, "no column 12.* from 1 to 6"),
        ({"latitude": 0}, "a position from 1"),
        ({"latitude": 2, "longitude": 2}, "cannot be both"),
        ({"latitude": 2, "ignore": "Lat"}, "to be ignored, and"),
        ({"mast_m": [4, 5]}, "only a coordinate"),
        ({"height_m": "Antenna height"}, "is under 'Elevation'"),
    ],
)
def test_columns_that_cannot_be_are_refused(columns, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        load(tmp_path, FORMS["elevation"], {"route.columns": columns})


def test_the_scenario_may_give_the_frequencies(tmp_path):
    line = kml(placemark("LineString", "-5.7,43.5,900 -5.9,43.3,900 -6.1,43.1,900"))
    with pytest.raises(InputError, match=r"route\.frequency_mhz"):
        load(tmp_path, line)
    hops = load(tmp_path, line, {"route.frequency_mhz": [2487, 2494]}).hops
    assert [hop.frequency_mhz for hop in hops] == [2487, 2494]


def test_a_list_of_hops_keeps_each_antennas_height_as_it_turns(tmp_path):
    text = FORMS["a list of hops"] + "43.29,-5.94,1100,43.1,-6.1,900,2494\n"
    first, second = load(tmp_path, text, {"route.bearing_deg": 10}).hops
    assert (first.receiver.height_m, second.transmitter.height_m) == (1120, 1100)
    assert first.receiver.latitude_deg == second.transmitter.latitude_deg


def test_the_way_back_is_not_passed_over_in_silence(tmp_path):
    text = FORMS["a list of hops"].replace("A-B", "A-B,Freq B-A").replace("2487", "2487,2410")
    assert "way back is not judged" in load(tmp_path, text).warnings[0]


def test_a_file_may_hold_one_receiver(tmp_path):
    text = "Lat,Lon,Altitude,Azimuth,Elevation,Frequency\n43.29,-5.94,1120,36,-1.8,2487\n"
    (hop,) = load(tmp_path, text).hops
    assert (hop.pointing, hop.receiver.height_m, hop.length_km) == ((36, -1.8), 1120, None)


def test_radio_columns_in_other_languages(tmp_path):
    titles = "Ganancia (dBi),Ancho de banda (kHz),Figura de ruido (dB),Pertes câble (dB)"
    (hop,) = load(tmp_path, plus(titles, ",,,", "30,1000,3,1.5")).hops
    assert (hop.antenna.peak_dbi, hop.bandwidth_mhz, hop.feeder_loss_db) == (30, 1, 1.5)
    assert hop.noise_dbw == pytest.approx(-143.975 + 3, abs=0.01)


LOW = "A,43.52,-5.71,{},{},\nB,43.29,-5.94,{},{},2487\n"
CLEAR = {
    "an antenna over its mast": ("Site,Lat,Lon,Antenna height,Mast,Freq\n", (210, 30, 1120, 40)),
    "too high for a mast": ("Site,Lat,Lon,Height,Elevation,Freq\n", (210, 180, 260, 220)),
    "a dish": ("Site,Lat,Lon,Height,Dish (m),Freq\n", (210, 2.4, 1120, 3)),
    "trees": ("Site,Lat,Lon,Height,Clutter (m),Freq\n", (210, 12, 1120, 8)),
    "a channel's number": ("Site,Lat,Lon,Height,Channel,Freq\n", (210, 3, 1120, 5)),
    "the scenario's channel": ("Site,Lat,Lon,Height,Channel spacing,Freq\n", (210, "", 1120, 7)),
    "another loss": ("Site,Lat,Lon,Height,Radome loss (dB),Freq\n", (210, "", 1120, 0.5)),
    "no ATPC": ("Site,Lat,Lon,Height,ATPC,Freq\n", (210, "", 1120, "no")),
    "millimetres": ("Site,Lat,Lon,Height,Notes,Freq\n", (9.144, "", 30.48, "")),
}


@pytest.mark.parametrize("form", CLEAR)
def test_what_the_first_release_read_rightly_needs_no_choice(form, tmp_path):
    header, cells = CLEAR[form]
    (hop,) = load(tmp_path, header + LOW.format(*cells)).hops
    assert [end.height_m for end in hop.ends] == [cells[0], cells[2]]
    assert (hop.bandwidth_mhz, hop.feeder_loss_db) == (7, 2)


@pytest.mark.parametrize(
    ("title", "cell", "words"),
    [
        ("ATPC", "Y", "has no amounts"),
        ("Space diversity", "1", "has no amounts"),
        ("Diversity", "SD", "has no amounts"),
        ("ATPC (dB)", "10", "has no fade margin"),
    ],
)
def test_atpc_or_diversity_that_cannot_count_is_pointed_out(title, cell, words, tmp_path):
    scenario = load(tmp_path, plus(title, "", cell))
    assert (scenario.hops[0].margin, scenario.hops[0].fading.diversity) == (None, None)
    assert sum(words in each for each in scenario.warnings) == 1


@pytest.mark.parametrize(
    "row", ["Total,,,,", "TOTAL:,86.81,-11.65,1330,2487", "Average,43.405,-5.825,665,2487"]
)
def test_a_total_is_no_station(row, tmp_path):
    scenario = load(tmp_path, f"Site,Lat,Lon,Height,Freq\n{ROWS}{row}\n")
    assert len(scenario.hops) == 1
    assert [each for each in scenario.warnings if "total" in each] == [
        "stations.dat, line 4 was taken for a total and left out."
    ]


def test_a_station_may_be_called_total(tmp_path):
    content = f"Site,Lat,Lon,Height,Freq\n{ROWS}Total,43.1,-6,500,2487\n"
    assert load(tmp_path, content).hops[1].receiver.name == "Total"
