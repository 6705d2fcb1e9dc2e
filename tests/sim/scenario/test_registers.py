"""Registers as administrations and operators keep them: who receives what, and with which dish."""

import csv
import re
import shlex
import tomllib

import pytest
from support import CONFIGS, REAL, cli, needs_real, short

import skyhop
from skyhop import InputError

ENDS = "43.52,-5.71,210,43.29,-5.94,1120"
TX_RX = "Tx Lat,Tx Lon,Tx Height,Rx Lat,Rx Lon,Rx Height"
A_B = "Lat A,Lon A,Height A,Lat B,Lon B,Height B"
ONE_WAY, DUPLEX = [(1120, 2487)], [(1120, 2487), (210, 2410)]


def heard(folder, text, *names, columns=None):
    """For each receiver: its height, which tells the two ends apart, and its frequency."""
    (path := folder / "register.csv").write_text(text, encoding="utf-8")
    values = skyhop.inspect(path, kind="register", columns=columns).values
    return [tuple(map(each.get, ("height_m", "frequency_mhz", *names))) for each in values]


@pytest.mark.parametrize(
    ("header", "rest", "expected"),
    [
        (f"{TX_RX},Frequency", "2487", ONE_WAY),
        (f"{TX_RX},Rx Frequency", "2487", ONE_WAY),
        (f"{TX_RX},Tx Frequency", "2487", ONE_WAY),
        (f"{TX_RX},Tx Frequency,Rx Frequency", "2487,2487", ONE_WAY),
        (f"{TX_RX},Tx Frequency,Rx Frequency", "2487,2410", DUPLEX),
        (f"{TX_RX},Rx Freq (GHz),Tx Freq (GHz)", "2.41,2.487", DUPLEX),
        (f"{TX_RX},Tx (MHz),Rx (MHz)", "2487,2410", DUPLEX),
        (f"{TX_RX},Go frequency,Return frequency", "2487,2410", DUPLEX),
        (f"{TX_RX},Frequency,Return frequency", "2487,2410", DUPLEX),
        (f"{TX_RX},frequency_mhz,return_frequency_mhz", "2487,2410", DUPLEX),
        (f"{A_B},Freq A-B,Freq B-A", "2487,2410", DUPLEX),
        (f"{A_B},Freq A→B,Freq B→A", "2487,2410", DUPLEX),
        (f"{A_B},f A to B (MHz),f B to A (MHz)", "2487,2410", DUPLEX),
        (f"{A_B},Tx Freq A,Tx Freq B", "2487,2410", DUPLEX),
        (f"{A_B},Rx Freq A,Rx Freq B", "2410,2487", DUPLEX),
        (f"{A_B},Tx Freq,Rx Freq", "2487,2410", DUPLEX),
        (f"{A_B},A Tx Freq,A Rx Freq,B Tx Freq,B Rx Freq", "2487,2410,2410,2487", DUPLEX),
        (f"{A_B},Freq A-B", "2487", ONE_WAY),
        (f"{A_B},Freq B-A", "2410", DUPLEX[1:]),
        (f"{A_B},Frequency", "2487", [(1120, 2487), (210, 2487)]),
        ("lat1,lon1,alt1,lat2,lon2,alt2,freq 1-2,freq 2-1", "2487,2410", DUPLEX),
        ("Site A,,,Site B,,,,\nLat,Lon,Height,Lat,Lon,Height,Tx Freq,Rx Freq", "2487,2410", DUPLEX),
        ("Transmitter,,,Receiver,,,Frequency\nLat,Lon,Height,Lat,Lon,Height,MHz", "2487", ONE_WAY),
        ("Lat,Lon,Alt,Remote lat,Remote lon,Remote alt,Tx freq,Rx freq", "2487,2410", DUPLEX),
        (
            "Latitud A,Longitud A,Altura A,Latitud B,Longitud B,Altura B,Frecuencia ida,"
            "Frecuencia vuelta",
            "2487,2410",
            DUPLEX,
        ),
        (
            "Latitude émetteur,Longitude émetteur,Altitude émetteur,Latitude récepteur,"
            "Longitude récepteur,Altitude récepteur,Fréquence d'émission,Fréquence de réception",
            "2487,2410",
            DUPLEX,
        ),
        (
            "Breite Sender,Länge Sender,Höhe Sender,Breite Empfänger,Länge Empfänger,"
            "Höhe Empfänger,Sendefrequenz",
            "2487",
            ONE_WAY,
        ),
        ("TXLAT,TXLON,TXALT,RXLAT,RXLON,RXALT,FREQMHZ", "2487", ONE_WAY),
    ],
)
def test_who_receives_what(header, rest, expected, tmp_path):
    assert heard(tmp_path, f"{header}\n{ENDS},{rest}\n") == expected


def test_a_row_of_a_duplex_register_may_have_one_frequency(tmp_path):
    rows = "".join(f"{ENDS},{each}\n" for each in ("2487,2410", "2487,", ",2487"))
    assert heard(tmp_path, f"{TX_RX},Tx Freq,Rx Freq\n{rows}") == DUPLEX + ONE_WAY * 2


@pytest.mark.parametrize(
    ("header", "rest", "name", "expected"),
    [
        (f"{TX_RX},Tx Freq,Rx Freq,Tx Gain,Rx Gain", "30,35", "gain_dbi", [35, 30]),
        (f"{TX_RX},Tx Freq,Rx Freq,Tx Gain,Rx Gain", "30,35", "transmit_gain_dbi", [30, 35]),
        (f"{TX_RX},Tx Freq,Rx Freq,Rx Gain", "35", "gain_dbi", [35, None]),
        (f"{TX_RX},Tx Freq,Rx Freq,Gain", "35", "gain_dbi", [35, 35]),
        (f"{TX_RX},Tx Freq,Rx Freq,Rx noise figure", "3", "noise_figure_db", [3, 3]),
        (f"{TX_RX},Tx Freq,Rx Freq,Emission", "3M50D7W", "bandwidth_mhz", [3.5, 3.5]),
        (f"{TX_RX},Tx Freq,Rx Freq,Tx BW,Rx BW", "7,14", "bandwidth_mhz", [7, 14]),
        (f"{TX_RX},Tx Freq,Rx Freq,Rx Power (dBm)", "-45", "carrier_dbw", [-75, -75]),
        (f"{A_B},Tx Freq,Rx Freq,Gain A,Gain B", "30,35", "gain_dbi", [35, 30]),
        (f"{A_B},Tx Freq,Rx Freq,Loss A,Loss B", "1,2", "feeder_loss_db", [2, 1]),
        (f"{A_B},Tx Freq,Rx Freq,Power A (dBW),Power B (dBW)", "1,2", "transmit_dbw", [1, 2]),
        (f"{A_B},Tx Freq,Rx Freq,RSL A (dBW),RSL B (dBW)", "-71,-72", "carrier_dbw", [-72, -71]),
    ],
)
def test_each_direction_has_its_own_equipment(header, rest, name, expected, tmp_path):
    found = heard(tmp_path, f"{header}\n{ENDS},2487,2410,{rest}\n", name)
    assert found == [(*each, value) for each, value in zip(DUPLEX, expected, strict=True)]


@pytest.mark.parametrize(
    ("header", "rest", "cause"),
    [
        (f"{A_B},Freq A,Freq B", "2487,2410", 'frequency_mhz="Freq A" --column return_freq'),
        (f"{A_B},Freq high,Freq low", "2487,2410", "return_frequency_mhz="),
        (f"{TX_RX},Frequency,Paired frequency", "2487,2410", "could change return_frequency"),
        (f"{TX_RX},Frequency,Frequency", "2487,2410", "could both be"),
        (f"{A_B},A Tx Freq,B Rx Freq", "2487,2410", "could both be"),
        (f"{TX_RX},Frequency,Bandwidth (MHz),Emission", "2487,200,200KD7W", "contradicts"),
        (f"{TX_RX},Frequency,Rx mast (m)", "2487,40", "or the ground's"),
        ("Lat,Lon,Height,Lat,Lon,Height,Frequency", "2487", "could both be latitude"),
    ],
)
def test_what_could_be_misread_is_refused(header, rest, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        heard(tmp_path, f"{header}\n{ENDS},{rest}\n")


def test_a_bare_bandwidth_takes_its_unit_from_the_emissions(tmp_path):
    rows = "".join(f"{ENDS},2487,{each}\n" for each in ("200,200KD7W", ",400KD7W", "800,"))
    found = heard(tmp_path, f"{TX_RX},Frequency,Bandwidth,Emission\n{rows}", "bandwidth_mhz")
    assert [each[2] for each in found] == [0.2, 0.4, 0.8]


def test_receivers_and_whole_links_in_one_register(tmp_path):
    rows = f"{ENDS},2487,,\n,,,43.29,-5.94,1120,2487,100,1\n"
    text = f"{TX_RX},Frequency,Rx azimuth,Rx elevation angle\n{rows}"
    found = heard(tmp_path, text, "azimuth_deg")
    assert [each[2] for each in found] == pytest.approx([36.017, 100], abs=1e-3)


@pytest.mark.parametrize(
    ("title", "value", "cause"),
    [
        ("Downtilt", 2, "could change elevation_deg"),
        ("Elevation", 2, "could change elevation_deg"),
        ("Function", "TX", "some rows are transmitters"),
    ],
)
def test_what_could_misplace_a_receiver_is_refused(title, value, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        heard(tmp_path, f"Lat,Lon,Altitude,Azimuth,Freq,{title}\n43.3,-5.9,1120,36,2487,{value}\n")


def test_a_row_of_data_is_not_taken_for_the_header(tmp_path):
    with pytest.raises(InputError, match=r"line 1: .* no header .* starts with '1,SK"):
        heard(tmp_path, "1,SK,D,43.3,-5.9\n2,AB,A,43.5,-5.7\n")


def test_a_refusal_gives_the_flags_that_cure_it(tmp_path):
    header = (
        "Nr;Dl_Tx;Sz_Tx;Teren_Tx [m];Dl_Rx;Sz_Rx;Teren_Rx [m];f [GHz];Maszt_Tx [m];Maszt_Rx [m]"
    )
    row = "1;5W42'36'';43N31'12'';180;5W56'24'';43N17'24'';1080;2,4870;30;40"
    with pytest.raises(InputError, match=re.escape(f"'{header}', parted by semicolons")) as refusal:
        heard(tmp_path, f"{header}\n{row}\n")
    flags = shlex.split(" ".join(re.findall(r'--column \w+=".*?"', str(refusal.value))))
    shown = cli("inspect", tmp_path / "register.csv", *flags).stdout
    assert re.search(r"43\.29 +-5\.94 +1120 .* 2487", shown)


def test_both_directions_are_judged_and_the_mapping_is_kept(tmp_path):
    (path := tmp_path / "links.txt").write_text(f"L1|{ENDS}|2410|2487|x\n".replace(",", "|"))
    names = [
        f"{end}_{name}" for end in ("tx", "rx") for name in ("latitude", "longitude", "height_m")
    ]
    names = ["name", *names, "frequency_mhz", "return_frequency_mhz"]
    columns = {name: at for at, name in enumerate(names, 1)}
    done = skyhop.screen(short({}, "leo-digital"), path, tmp_path / "out", columns=columns)
    assert done.table["name"].tolist() == ["L1: B to A", "L1: A to B"]
    assert (done.table["fdp_percent"] > 0).tolist() == [True, False]
    stored = tomllib.loads((tmp_path / "out/inputs/scenario.toml").read_text(encoding="utf-8"))
    assert stored["route"]["columns"] == columns
    assert "return_frequency_mhz" in (tmp_path / "out/report.html").read_text(encoding="utf-8")


def canadian(longitudes_deg, changes=None):
    mask = {"band_mhz": [5900, 7200], "elevation_deg": [0, 5, 25, 90]}
    system = {"name": "GSO", "orbits": {"longitudes_deg": longitudes_deg}}
    system["pfd_mask"] = mask | {"dbw_m2_mhz": [-126, -126, -113, -113]}
    keys = {"constellation": [system], "time.duration": "1 min", **(changes or {})}
    return skyhop.load(CONFIGS / "leo-digital.toml", keys)


@needs_real
def test_canadas_pair_of_stations():
    scenario = canadian([-59], {"route.stations": REAL / "links/ised-6ghz-2022-cranbrook.csv"})
    assert [end.height_m for end in scenario.hops[0].ends] == [2180, 929]
    assert skyhop.run(scenario).fdp_percent == pytest.approx(7.21, abs=0.02)


@needs_real
def test_canadas_links_and_its_register_as_published():
    scenario, path = canadian(list(range(-170, -29, 10))), REAL / "links/ised-6ghz-2022-links.csv"
    with path.open(encoding="utf-8", newline="") as file:
        expected = {row["name"]: float(row["own_fdp_percent"]) for row in csv.DictReader(file)}
    paired = skyhop.screen(scenario, path).table.set_index("name")
    assert paired["fdp_percent"].to_dict() == pytest.approx(expected, rel=0.005)

    columns = {"name": 7, "latitude": 10, "longitude": 11, "ground_m": 12, "mast_m": 14}
    columns |= {"azimuth_deg": 15, "elevation_deg": 16, "bandwidth_khz": 19, "frequency_mhz": 20}
    columns |= {"gain_dbi": 21, "feeder_loss_db": 22}
    raw = REAL / "links/ised-6ghz-2022-raw.csv"
    second = skyhop.inspect(raw, columns=columns).values[1]
    names = "latitude", "longitude", "height_m", "frequency_mhz", "bandwidth_mhz", "gain_dbi"
    assert [second[name] for name in names] == [50.86416667, -105.55555556, 664, 6785, 30, 44]
    done = skyhop.screen(scenario, raw, columns=columns)
    assert (len(done.table), len(done.rejected)) == (120, 0)
    row = done.table.set_index("place").loc[f"{raw.name}, line 2"]
    assert row["fdp_percent"] == pytest.approx(expected["VOO501-0"], rel=0.01)
