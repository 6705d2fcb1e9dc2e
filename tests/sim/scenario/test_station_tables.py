"""One route, in the forms in which engineers keep it. Each is read rightly, or refused."""

import io
import json
import re
import tomllib
import zipfile

import openpyxl
import pytest
from support import short

from skyhop import InputError

RIGHT = [43.52, -5.71, 210, 43.29, -5.94, 1120, 2487]
ROWS = "A,43.52,-5.71,210,\nB,43.29,-5.94,1120,2487\n"
MASTS = "A,43.52,-5.71,180,30,\nB,43.29,-5.94,1080,40,2487\n"
DMS = "A,43,31,12,N,5,42,36,W,210,\nB,43,17,24,N,5,56,24,W,1120,2487\n"
SIDES = "A,43.52,N,5.71,{0},210,\nB,43.29,N,5.94,{0},1120,2487\n"
HOP = "43.52,-5.71,210,43.29,-5.94,1120,2487\n"
HEADER = "Site,Lat,Lon,Height (m),Frequency (MHz)"


def load(folder, content, changes=None):
    path = folder / "stations.dat"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return short({"route.stations": str(path), **(changes or {})}, "leo-digital")


def numbers(scenario):
    hop = scenario.hops[0]
    ends = [(end.latitude_deg, end.longitude_deg, end.height_m) for end in hop.ends]
    return pytest.approx([*ends[0], *ends[1], hop.frequency_mhz], abs=1e-3, rel=1e-6)


def plus(title, first, second, header=HEADER):
    """The plain table with one more column."""
    a, b = ROWS.splitlines()
    return f"{header},{title}\n{a},{first}\n{b},{second}\n"


def merged_workbook():
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.append(["Survey of the coast route"])
    sheet.append(
        ["Site", "Latitude", "", "", "", "Longitude", "", "", "", "Height (m)", "", "Freq"]
    )
    sheet.append(["", "°", "'", '"', "", "°", "'", '"', "", "Ground", "Mast", "GHz"])
    sheet.append(["A", 43, 31, 12, "N", 5, 42, 36, "W", 180, 30])
    sheet.append(["B", 43, 17, 24, "N", 5, 56, 24, "W", 1080, 40, 2.487])
    for cells in ("A2:A3", "B2:E2", "F2:I2", "J2:K2"):
        sheet.merge_cells(cells)
    book.save(file := io.BytesIO())
    return file.getvalue()


def kml(body):
    return f'<?xml version="1.0"?><kml xmlns="http://www.opengis.net/kml/2.2">{body}</kml>'


def placemark(shape, coordinates, mode="absolute", name="", **data):
    own = "".join(f'<Data name="{key}"><value>{v}</value></Data>' for key, v in data.items())
    return (
        f"<Placemark><name>{name}</name><ExtendedData>{own}</ExtendedData><{shape}><coordinates>"
        f"{coordinates}</coordinates><altitudeMode>{mode}</altitudeMode></{shape}></Placemark>"
    )


def zipped(text):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("doc.kml", text)
    return file.getvalue()


def geojson(*features, **more):
    members = [
        {"type": "Feature", "geometry": {"type": kind, "coordinates": at}, "properties": own}
        for kind, at, own in features
    ]
    return json.dumps({"type": "FeatureCollection", "features": members, **more})


LINE = placemark("LineString", "-5.71,43.52,210\n -5.94, 43.29, 1120", frequency=2487)
FORMS = {
    "merged over its parts": "Site,Latitude,,,,Longitude,,,,Height,Frequency\n" + DMS,
    "merged and repeated": "Site" + ",Lat" * 4 + ",Lon" * 4 + ",Height,Frequency\n" + DMS,
    "named parts": "Site,Lat Deg,Lat Min,Lat Sec,Lat Dir,Long Deg,Long Min,Long Sec,Long Dir,"
    "Height,Freq\n" + DMS,
    "letters for parts": "Site,LatD,LatM,LatS,NS,LonD,LonM,LonS,EW,Height,Freq\n" + DMS,
    "glued parts": "SITE,LATDEG,LATMIN,LATSEC,LATDIR,LONDEG,LONMIN,LONSEC,LONDIR,ALT,FREQ\n" + DMS,
    "bare parts": "Site,Latitude,min,sec,N/S,Longitude,min,sec,E/W,Height,Freq\n" + DMS,
    "parts in a second row": "Site,Latitude,,,,Longitude,,,,Height,Frequency\n"
    ",deg,min,sec,N/S,deg,min,sec,E/W,m,MHz\n" + DMS,
    "Spanish parts": "Estación,Latitud,,,,Longitud,,,,Altura,Frecuencia\n"
    ",Grados,Minutos,Segundos,Hemisferio,Grados,Minutos,Segundos,Hemisferio,msnm,MHz\n"
    + DMS.replace("W", "O"),
    "hemisphere first": "Site,Latitude,,,,Longitude,,,,Height,Frequency\n"
    "A,N,43,31,12,W,5,42,36,210,\nB,N,43,17,24,W,5,56,24,1120,2487\n",
    "signed degrees": "Site,Lat,,,Lon,,,Height,Freq\n"
    "A,43,31,12,-5,42,36,210,\nB,43,17,24,-5,56,24,1120,2487\n",
    "decimal minutes": "Site;Lat;;Lon;;Height;Freq\n"
    "A;43;31,2;-5;42,6;210;\nB;43;17,4;-5;56,4;1120;2487\n",
    "parts with marks": "Site;Lat;;;;Lon;;;;Height;Freq\n"
    "A;43°;31';12'';N;5°;42';36'';W;210;\nB;43°;17';24'';N;5°;56';24'';W;1120;2487\n",
    "hemispheres at the end": "Site,Lat,Lon,Height,Freq,N/S,E/W\n"
    "A,43.52,5.71,210,,North,West\nB,43.29,5.94,1120,2487,North,West\n",
    "decimal beside parts": "Site,Lat,Lon,Height,Freq,Lat deg,Lat min,Lat sec\n"
    "A,43.52,-5.71,210,,43,31,12\nB,43.29,-5.94,1120,2487,43,17,24\n",
    "oeste": "Nombre,Latitud,,Longitud,,Altura,Frecuencia\n" + SIDES.format("O"),
    "ouest": "Nom,Latitude,,Longitude,,Altitude,Fréquence\n" + SIDES.format("O"),
    "spelt out": "Site,Lat,,Lon,,Height,Freq\n" + SIDES.format("Oeste"),
    "O in the title": "Nombre,Latitud (N),Longitud (O),Altura,Frecuencia\n" + ROWS.replace("-", ""),
    "O in the cell": "Nome,Latitude,Longitude,Altitude,Frequência\n"
    "A,43°31'12\"N,5°42'36\"O,210,\nB,43°17'24\"N,5°56'24\"O,1120,2487\n",
    "our names": "name,latitude,longitude,ground_m,mast_m,frequency_mhz\n" + MASTS,
    "ground and our height": "name,latitude,longitude,ground_m,height_m,frequency_mhz\n" + MASTS,
    "AGL": "Site,Lat,Lon,Ground elevation (m AMSL),Antenna height (m AGL),Freq\n" + MASTS,
    "elevation": "Site,Lat,Lon,Elevation,Antenna height,Freq\n" + MASTS,
    "altitude": "Site,Lat,Lon,Altitude (m),Height (m),Freq\n" + MASTS,
    "terrain": "Site,Lat,Lon,Terrain (m),Tower height (m),Freq\n" + MASTS,
    "centreline": "Site,Lat,Lon,Site elevation (m),Antenna centerline (m),Freq\n" + MASTS,
    "cota": "Nombre,Latitud,Longitud,Cota (msnm),Altura de antena (m),Frecuencia\n" + MASTS,
    "French": "Nom,Latitude,Longitude,Altitude du sol (m),Hauteur d'antenne (m),Fréquence\n"
    + MASTS,
    "Portuguese": "Estação,Latitude,Longitude,Altitude (m),Altura da antena (m),Frequência\n"
    + MASTS,
    "German": "Standort,Breite,Länge,Geländehöhe (m ü. NN),Antennenhöhe über Grund (m),"
    "Empfangsfrequenz (MHz)\n" + MASTS,
    "feet": "Site,Lat,Lon,Ground (ft),Mast (m),Freq\n"
    + MASTS.replace("1080", "3543.307").replace("180", "590.551"),
    "a taller tower": "Site,Lat,Lon,Ground,Antenna height,Freq,Tower height\n"
    + MASTS.replace("\n", ",60\n"),
    "grouped heights": ",,,Height (m),,\nSite,Lat,Lon,Ground,Antenna,Freq\n" + MASTS,
    "ground under the height": plus("Ground (m)", 180, 1080),
    "the same in feet": plus("Height (ft)", 689, 3675),
    "a mast beside our height": plus("Mast (m)", 30, 40, "name,lat,lon,height_m,freq"),
    "a length": plus("Longitud del vano (km)", "", 31.6),
    "a spacing": plus("Duplex spacing (MHz)", "", 77),
    "a band": plus("Band (GHz)", 2.5, 2.5),
    "a year": plus("Built", 1998, 2400),
    "a row counter": ",Site,Lat,Lon,Height,Freq\n0," + ROWS.replace("\nB", "\n1,B"),
    "a column of units": "Site,Lat,Lon,Height,Freq,Unit\n" + ROWS.replace("2487", "2.487,GHz"),
    "sent and received": "Site,Lat,Lon,Height,Rx frequency,Tx frequency\n"
    "A,43.52,-5.71,210,2410,2487\nB,43.29,-5.94,1120,2487,2410\n",
    "only sent": "Site,Lat,Lon,Height,Tx frequency\nA,43.52,-5.71,210,2487\nB,43.29,-5.94,1120,\n",
    "a list of hops": "Lat A,Lon A,Height A,Lat B,Lon B,Height B,Freq A-B\n" + HOP,
    "hops under groups": "From,,,To,,,\nLat,Lon,Height,Lat,Lon,Height,Frequency\n" + HOP,
    "workbook": merged_workbook(),
    "KML": kml(LINE),
    "KMZ": zipped(kml(f"<Document><Folder>{LINE}</Folder></Document>")),
    "KML on the ground": kml(
        placemark("Point", "-5.94,43.29,40", "relativeToGround", "B", ground_m=1080, freq=2487)
        + placemark("Point", "-5.71,43.52,30", "relativeToGround", "A", ground_m=180)
        + placemark("LineString", "-5.71,43.52,0 -5.94,43.29,0", "clampToGround")
    ),
    "GeoJSON line": geojson(
        ("LineString", [[-5.71, 43.52, 210], [-5.94, 43.29, 1120]], {"frequency_ghz": 2.487})
    ),
    "GeoJSON points": geojson(
        ("Point", [-5.71, 43.52], {"Name": "A", "ground_m": 180, "mast_m": 30, "freq": None}),
        ("Point", [-5.94, 43.29], {"Name": "B", "ground_m": 1080, "mast_m": 40, "freq": 2487}),
    ),
}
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
    "only a mast": ("Site,Lat,Lon,Height AGL,Freq\n" + ROWS, "no column for height_m"),
    "only the ground": ("Site,Lat,Lon,Ground elevation,Freq\n" + ROWS, "no column for height_m"),
    "two heights": (plus("Antenna height", 30, 40), "could both be height_m"),
    "a second height": (plus("Height 2", 200, 1110), "'Height 2' is not understood"),
    "above what": (plus("Reference", "AGL", "AGL"), "'Reference' is not understood"),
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
