"""One made-up route, in the forms in which engineers keep it."""

import io
import json
import zipfile

import openpyxl

RIGHT = [43.52, -5.71, 210, 43.29, -5.94, 1120, 2487]
ROWS = "A,43.52,-5.71,210,\nB,43.29,-5.94,1120,2487\n"
MASTS = "A,43.52,-5.71,180,30,\nB,43.29,-5.94,1080,40,2487\n"
DMS = "A,43,31,12,N,5,42,36,W,210,\nB,43,17,24,N,5,56,24,W,1120,2487\n"
SIDES = "A,43.52,N,5.71,{0},210,\nB,43.29,N,5.94,{0},1120,2487\n"
HOP = "43.52,-5.71,210,43.29,-5.94,1120,2487\n"
HEADER = "Site,Lat,Lon,Height (m),Frequency (MHz)"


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
    "a path loss": plus("Path loss (dB),System gain (dB)", ",", "130.4,105"),
    "titles that a program made up": "Site,Lat,Unnamed: 2,Unnamed: 3,Unnamed: 4,Lon,Lon.1,Lon.2,"
    "Lon.3,Height,Freq\n" + DMS,
    "westliche Länge": "Standort,nördliche Breite (Grad),westliche Länge (Grad),Höhe,Frequenz\n"
    + ROWS.replace("-", ""),
    "two antennas": "Site,Lat,Lon,Ground,Tx antenna height,Rx antenna height,Freq\n"
    "A,43.52,-5.71,180,30,,\nB,43.29,-5.94,1080,55,40,2487\n",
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
