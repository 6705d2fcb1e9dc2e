import json
import sys
from datetime import UTC, datetime

import numpy as np
import pytest
from support import CONFIGS, example, short, with_stations

import skyhop
from skyhop import InputError
from skyhop.sim.radio import geodesy
from skyhop.sim.scenario.schema.ranges import swept_values

HEAD = "name,latitude,longitude,height_m,frequency_mhz"
LINK = f"{HEAD}\nA,40.1,-3.3,950,\nB,40.32,-3.62,700,2492\n"


def edited(folder, old="", new="", encoding="utf-8"):
    path = skyhop.example("leo-f", folder)
    text = path.read_text()
    assert old in text
    path.write_bytes(text.replace(old, new).encode(encoding))
    return path


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("route.feeder_los_db", 1, "route.feeder_los_db.*did you mean feeder_loss_db"),
        ("constellation.orbits.plains", 2, "orbits.plains.*did you mean planes"),
        ("constellation.orbits", {"element": "x.tle"}, "did you mean elements"),
        ("constellation.LEO.name", "x", 'no constellation is named "LEO".*LEO-F'),
        ("constellation.3.name", "x", "position from 0 to 0"),
        ("time.step", "0 s", "time.step.*longer than zero"),
        ("time.step", 50, "time.step.*has no unit"),
        ("time.step", "30 d", "longer than the duration"),
        ("time.step", "0.0001 s", "the limit is 2,000,000,000"),
        ("time.start", "01/02/2026", "not a clear date"),
        ("route.bandwidth_mhz", -1, "bandwidth_mhz.*at least"),
        ("route.carrier_dbw", float("nan"), "finite"),
        ("route.noise_figure_db", True, "a number"),
        ("route.stations", "absent.csv", r"route.stations.*absent.csv does not exist"),
        ("route.antenna.pattern", "F.1254", "unknown; give F.1245"),
        ("route.antenna.diameter_m", 0.3, "cannot have 35 dBi"),
        ("route.video.lines", 405, "525 or 625"),
        ("route.video.b_factor", "spectral", '"spectrum", "flat" or a file'),
        ("fading.p0_percent", 2000, "under 2000"),
        ("fading", {"dn1": -300}, "dn1 and roughness_m"),
        ("fading", {"dn1": [-300], "roughness_m": 5}, "1 values for 16 hops"),
        ("fading", {"dn1": -1500, "roughness_m": 5}, "line 3.*P.530 holds only"),
        ("fading", {"p0_percent": 1, "dn1": -300}, "give one or the other"),
        ("constellation.orbits.per_plane", 10**6, "the limit is 200,000"),
        ("constellation.beams.count", 10**6, "at most 5000"),
        ("constellation.beams.spacing_deg", 20, "more than 90°"),
        ("constellation.beams.pattern", "S.672", "gain_dbi.*missing"),
        ("constellation.carriers.blocks_mhz", [[2170, 2180], [2180, 2190]], "1, 3, 4 or 7"),
        ("constellation.carriers.blocks_mhz", [[2180, 2170]], "not a band"),
        ("constellation.carriers.bandwidth_khz", 9000, "narrower than one carrier"),
        ("constellation.traffic.model", "uniform", "carriers.*missing"),
        (
            "constellation.pfd_mask",
            {"band_mhz": [1, 2], "elevation_deg": [0, 9], "dbw_m2_mhz": [-120]},
            "1 levels for 2",
        ),
        ("title.x", 1, "shorten the key"),
    ],
)
def test_an_impossible_value_is_refused_with_its_place(key, value, message):
    with pytest.raises(InputError, match=message):
        example("leo-f", {key: value})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LINK.replace("40.32", "95"), "line 3.*95"),
        (LINK.replace("40.32,-3.62", "40.1,-3.3"), "line 3: B stands at the same place as A"),
        (LINK.replace("2492", ""), "line 3.*frequency_mhz"),
        (LINK.replace("700", "70000"), "line 3, height_m"),
        (f"{HEAD}\nA,1,1,1,\n", "from 2 to"),
        (HEAD + "\nA,1,1,1,2000" * 501, "limit of 500"),
        (f"{HEAD},bandwidth_mhz\nA,1,1,1,,\nB,1.1,1,1,2492,0", "line 3, bandwidth_mhz"),
    ],
)
def test_an_impossible_station_is_refused_with_its_line(text, message, tmp_path):
    with pytest.raises(InputError, match=message):
        with_stations(tmp_path, text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LINK.replace("40.32,-3.62", "-3.62,40.32"), "look swapped"),
        (f"{HEAD}\nA,77.2,28.6,250,\nB,77.3,28.8,250,2492", "swapped"),
        (LINK.replace("2492", "2.492"), "looks like GHz"),
        (LINK.replace("40.32", "44.32"), "far past the radio horizon"),
        (LINK.replace("2492", "7500"), "no carrier falls in any receiver's band"),
        (LINK.replace("950,", "950,2492"), "no hop ends at the first station"),
        (LINK.replace("_mhz", "_mhz,year").replace("2492", "2492,30"), "not used: year"),
    ],
)
def test_a_likely_slip_gets_a_warning(text, message, tmp_path):
    assert not with_stations(tmp_path, LINK).warnings
    assert any(message in each for each in with_stations(tmp_path, text).warnings)


def test_columns_override_the_route_for_their_hop(tmp_path):
    (tmp_path / "dish.csv").write_text("angle_deg,gain_dbi\n0,40\n5,10\n180,-10\n")
    text = (
        f"{HEAD},antenna,gain_dbi,feeder_loss_db,bandwidth_mhz,transmit_dbw,dn1,roughness_m\n"
        "A,40.0,-3,500,,,,,,,,\nB,40.2,-3,500,2490,,,,,,,\nC,40.4,-3,500,2490,F.699,28,1,14,0,-300,40\n"
        "D,40.6,-3,500,2490,dish.csv,,,,,,\n"
    )
    scenario = with_stations(tmp_path, text)
    plain, own, filed = scenario.hops
    assert (plain.antenna.peak_dbi, plain.carrier_dbw, plain.fading.p0_percent) == (33, -85, 5)
    assert own.carrier_dbw == pytest.approx(
        56 - 2 - 32.448 - 20 * np.log10(2490 * own.length_km), abs=0.01
    )
    assert own.noise_dbw - plain.noise_dbw == pytest.approx(3.0103, abs=1e-4)
    assert own.fading.p0_percent == pytest.approx(1.39, rel=0.01)
    assert filed.antenna.gain_dbi(2.5) == 25

    skyhop.run(scenario, tmp_path / "out", report=False)
    (tmp_path / "dish.csv").unlink()
    assert skyhop.open(tmp_path / "out").scenario.hops == scenario.hops


@pytest.mark.parametrize(
    ("old", "new", "encoding"),
    [
        ("", "", "utf-8-sig"),
        ("\n", "\r\n", "utf-16"),
        (" = ", "\u00a0= ", "cp1252"),
        ("2026-01-01T00:00:00Z", "2026-01-01", "utf-8"),
        ("2026-01-01T00:00:00Z", "2026-01-01T00:00:00", "utf-8"),
        ("2026-01-01T00:00:00Z", "2026-01-01T09:00:00+09:00", "utf-8"),
        ("2026-01-01T00:00:00Z", '"2025-12-31 19:00 -05:00"', "utf-8"),
        ("2026-01-01T00:00:00Z", '"2026-01-01 00:00:00 UTC"', "utf-8"),
        ('"leo-f-route.csv"', r'".\leo-f-route.csv"', "utf-8"),
        ('"leo-f-route.csv"', r'"tables\..\\LEO-F-Route.CSV"', "utf-8"),
        ('"leo-f-route.csv"', r"'tables\..\leo-f-route.csv'", "utf-8"),
    ],
)
def test_a_scenario_as_people_save_it_is_the_same_study(old, new, encoding, tmp_path):
    (tmp_path / "tables").mkdir()
    scenario = skyhop.load(edited(tmp_path, old, new, encoding))
    assert scenario.settings.time.start == datetime(2026, 1, 1, tzinfo=UTC)
    assert scenario.hops == example("leo-f").hops


def test_broken_toml_names_its_line(tmp_path):
    with pytest.raises(InputError, match=r"leo-f.toml.*line 6"):
        skyhop.load(edited(tmp_path, '"50 s"', "50 s"))


def test_steps_are_counted_exactly():
    assert (
        example("leo-f", {"time.duration": "0.3 s", "time.step": "0.1 s"}).settings.time.steps == 3
    )


def test_an_override_displaces_its_rivals():
    by_climate = example("leo-f", {"fading.dn1": -200.8, "fading.roughness_m": 16.1})
    assert by_climate.hops[-1].fading.p0_percent == pytest.approx(26.3, abs=0.1)
    assert by_climate.changed({"fading.p0_percent": 3}).hops[0].fading.p0_percent == 3


def test_climate_from_the_maps_is_recorded_and_then_needs_no_maps(tmp_path, monkeypatch):
    pytest.importorskip("itur")
    scenario = short({"fading": {"model": "P.530-17"}})
    assert scenario.hops[-1].fading.p0_percent == pytest.approx(26.9, rel=0.15)
    skyhop.run(scenario, tmp_path, report=False)

    skyhop.fading.climate_from_maps.cache_clear()
    monkeypatch.setitem(sys.modules, "itur.models", None)
    assert skyhop.verify(tmp_path).stands
    with pytest.raises(InputError, match=r"fading.*\[climate\]"):
        short({"fading": {}})


def test_a_grid_keeps_its_spacing_and_its_distance_from_the_route():
    scenario = example("direct-to-device")
    cells, (hop,) = scenario.constellations[0].payload.beams, scenario.hops
    along_km = np.linspace(hop.transmitter.position_km, hop.receiver.position_km, 200)
    cell_km = skyhop.orbits.earth_fixed_km(cells.latitude_deg, cells.longitude_deg)
    assert 60 <= np.linalg.norm(cell_km[:, None] - along_km, axis=-1).min() < 75
    apart_km = np.linalg.norm(cell_km[:, None] - cell_km, axis=-1)
    assert apart_km[apart_km > 0].min() == pytest.approx(45, rel=0.002)
    whole = (
        scenario.changed({"constellation.beams.exclusion_km": 0}).constellations[0].payload.beams
    )
    within = [
        (i * i + i * j + j * j) * 45**2 <= 400**2 for i in range(-20, 20) for j in range(-20, 20)
    ]
    assert len(cell_km) < len(whole.block) == sum(within)


@pytest.mark.parametrize("bearing_deg", [0, 133.3, 270])
def test_a_turned_route_keeps_its_midpoint_and_lengths(bearing_deg):
    before, after = example("leo-f").hops, example("leo-f", {"route.bearing_deg": bearing_deg}).hops
    assert geodesy.route_midpoint(after) == pytest.approx(geodesy.route_midpoint(before), abs=1e-6)
    assert [h.length_km for h in after] == pytest.approx([h.length_km for h in before], rel=1e-4)
    turn_deg = geodesy.route_bearing_deg(after) - bearing_deg
    assert np.cos(np.radians(turn_deg)) == pytest.approx(1, abs=1e-12)


def test_a_route_across_the_antimeridian_is_one_at_greenwich_half_a_turn_on(tmp_path):
    def fdp_percent(west, east, node_deg):
        text = f"{HEAD}\nA,-16.8,{west},500,\nB,-16.7,{east},500,2490"
        return skyhop.run(
            with_stations(tmp_path, text, {"constellation.orbits.node_deg": node_deg})
        ).fdp_percent

    assert fdp_percent(179.9, -179.8, 0) == pytest.approx(fdp_percent(359.9, 0.2, 180), rel=1e-3)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("1,3,10", [1, 3, 10]),
        ("0:0.3:0.1", [0.0, 0.1, 0.2, 0.3]),
        ("10:30:10", [10, 20, 30]),
        ("12:10:-1,20", [12, 11, 10, 20]),
        ("10 s,1 min", ["10 s", "1 min"]),
        ("printed,fm-theory", ["printed", "fm-theory"]),
        ("[1,2],[3,4]", [[1, 2], [3, 4]]),
    ],
)
def test_swept_values(text, values):
    assert repr(swept_values("key", text)) == repr(values)


@pytest.mark.parametrize("text", ["", "1:5", "1:5:0", "5:1:1", "0:1e9:1"])
def test_bad_swept_values(text):
    with pytest.raises(InputError, match="key"):
        swept_values("key", text)


def test_the_schema_describes_every_key_and_forbids_others():
    schema = json.loads(json.dumps(skyhop.schema()))
    assert schema["required"] == ["time", "route", "constellation"]
    assert all(each["additionalProperties"] is False for each in schema["$defs"].values())


def test_every_example_is_listed_and_never_overwrites(tmp_path):
    assert next(iter(skyhop.examples())) == "leo-f.toml"
    assert {path.name for path in CONFIGS.glob("*.toml")} <= skyhop.examples().keys()
    path = edited(tmp_path, "20 d", "21 d")
    with pytest.raises(InputError, match="exists and differs"):
        skyhop.example("leo-f", tmp_path)
    assert "21 d" in path.read_text()


def test_a_name_cannot_be_taken_for_another_constellations_position():
    system = example("leo-f").source.document["constellation"][0]
    with pytest.raises(InputError, match="add a letter"):
        example("leo-f", {"constellation": [system | {"name": name} for name in "12"]})


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"route.bandwidth_mhz": 3500}, "large part of its frequency"),
        ({"route.bandwidth_mhz": 2}, "Carson"),
        ({"criteria.fdp_percent": 5}, "only a digital route"),
        ({"constellation.orbits.longitudes_deg": [-50]}, "none of its satellites rises"),
    ],
)
def test_a_pass_for_the_wrong_reason_gets_a_warning(changes, message):
    assert any(message in each for each in skyhop.run(short(changes)).warnings)


def test_a_pattern_file_keeps_its_own_gain(tmp_path):
    (tmp_path / "dish.csv").write_text("angle_deg,gain_dbi\n0,25\n5,10\n180,-10\n")
    scenario = example("leo-digital", {"route.antenna.pattern": tmp_path / "dish.csv"})
    assert scenario.hops[0].antenna.gain_dbi([0, 180]).tolist() == [25, -10]
    assert "gain_dbi is not used" in scenario.warnings[0]
