"""A receiver that is given by its place and its pointing, without a transmitter."""

import json
import tomllib

import numpy as np
import pytest
import tomli_w
from support import CONFIGS, cli

import skyhop
from skyhop import InputError
from skyhop.sim.radio import geodesy

RECEIVER = {"latitude": 40.32, "longitude": -3.62, "height_m": 700, "frequency_mhz": 2492}
RECEIVER |= {"azimuth_deg": 132, "elevation_deg": 0.2}


@pytest.fixture
def lone(tmp_path):
    """A scenario with neither a carrier nor [fading]."""
    document = tomllib.loads((CONFIGS / "leo-digital.toml").read_text(encoding="utf-8"))
    del document["fading"]
    document["route"] = {k: v for k, v in document["route"].items() if not k.endswith("_dbw")}
    document["route"]["stations"] = RECEIVER
    document["time"]["duration"] = "6 h"
    path = tmp_path / "lone.toml"
    path.write_text(tomli_w.dumps(document), encoding="utf-8")
    return path


def test_its_axis_is_clockwise_from_north(lone):
    at_origin = {"latitude": 0, "longitude": 0, "azimuth_deg": 90, "elevation_deg": 30}
    (hop,) = skyhop.load(lone, {"route.stations": RECEIVER | at_origin}).hops
    assert hop.axis == pytest.approx([0.5, np.sqrt(0.75), 0])


def test_it_hears_what_a_whole_hop_hears(lone):
    whole = skyhop.load(CONFIGS / "leo-digital.toml", {"time.duration": "6 h"})
    (hop,) = whole.hops
    site = hop.receiver
    same = {"latitude": site.latitude_deg, "longitude": site.longitude_deg}
    same |= {"height_m": site.height_m, "frequency_mhz": hop.frequency_mhz}
    alone = skyhop.load(lone, {"route.stations": same | hop.pointing._asdict()})
    assert skyhop.run(alone).fdp_percent == pytest.approx(skyhop.run(whole).fdp_percent, rel=1e-5)


def test_nothing_is_made_up_for_what_it_lacks(lone, tmp_path):
    result = skyhop.run(skyhop.load(lone), tmp_path / "a", series=True)
    summary = json.loads((tmp_path / "a/summary.json").read_text(encoding="utf-8"))
    (hop,) = summary["hops"]
    assert {summary["length_km"], hop["length_km"], hop["transmitter"], hop["carrier_dbw"]} == {
        None
    }
    assert (hop["azimuth_deg"], hop["elevation_deg"]) == (132, 0.2)
    assert set(result.levels["quantity"]) == set(result.cdf["quantity"]) == {"i_n"}
    assert list(result.series) == ["time", "i_n"]
    page = (tmp_path / "a/report.html").read_text(encoding="utf-8")
    assert "azimuth 132°" in page
    assert "C/N" not in page
    assert cli("verify", tmp_path / "a").returncode == 0
    skyhop.run(
        skyhop.load(lone, {"route.carrier_dbw": -80, "fading.p0_percent": 9}), tmp_path / "b"
    )
    compared = skyhop.compare(tmp_path / "a", tmp_path / "b", tmp_path / "c")
    assert not compared.levels["exceeds_error"].any()


def test_with_a_carrier_it_fades(lone):
    study = skyhop.load(lone, {"route.carrier_dbw": -80, "fading.p0_percent": 10})
    levels = skyhop.run(study).levels.set_index(["quantity", "percent"])["level_db"]
    # P.530's deep fades: p = p0 10^(-A/10), so 30 dB for 0.01 %.
    assert levels["c_n", 0.01] == pytest.approx(-80 - study.hops[0].noise_dbw - 30, abs=0.3)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"criteria.limits": [{"quantity": "c_n", "percent": 1, "limit_db": 20}]}, "carrier_dbw"),
        ({"route.carrier_dbw": -80}, r"fading: missing"),
        ({"route.carrier_dbw": -80, "fading": {"dn1": -250, "roughness_m": 30}}, "give p0_percent"),
        (
            {"route.carrier_dbw": -80, "fading": {"p0_percent": 3, "period": "average-year"}},
            "worst-month",
        ),
        ({"route.stations.azimut_deg": 3}, "did you mean azimuth_deg"),
        ({"route.stations.elevation_deg": 700}, "route.stations.elevation_deg"),
    ],
)
def test_what_it_cannot_have_is_refused(lone, changes, message):
    with pytest.raises(InputError, match=message):
        skyhop.load(lone, changes)


def test_a_transmitter_power_is_not_passed_over_in_silence(lone):
    assert "transmit_dbw is not used" in skyhop.load(lone, {"route.transmit_dbw": 0}).warnings[0]


def test_it_is_its_own_midpoint(lone):
    hops = skyhop.load(lone).hops
    assert geodesy.route_midpoint(hops) == (40.32, -3.62)
    places = geodesy.travel((40.32, -3.62), [132, 312], 50)
    assert geodesy.distance_from_route_km(hops, *places) == pytest.approx([50, 50])


def test_turning_finds_the_geostationary_satellite(lone, tmp_path):
    changes = {"constellation.0.orbits": {"longitudes_deg": [-3.62]}, "time.duration": "10 min"}
    study = skyhop.load(lone, changes | {"route.stations.elevation_deg": 25})
    found = skyhop.azimuth(study, tmp_path / "turned", step_deg=30)
    assert (found.worst_bearing_deg, found.own_bearing_deg) == (0, 312)
    assert "points at azimuth 180.0°" in found.conclusion


def test_the_other_studies_take_it(lone):
    study, key = skyhop.load(lone), "constellation.0.pfd_mask.offset_db"
    fdp_percent = skyhop.sweep(study, {key: [0, 10]}).table["fdp_percent"].unique()
    assert fdp_percent[1] == pytest.approx(10 * fdp_percent[0], rel=1e-4)
    solved = skyhop.solve(study, key, criteria=["FDP"])
    assert solved.value == pytest.approx(10 * np.log10(10 / fdp_percent[0]), abs=0.05)
    start = study.settings.time.start
    budget = skyhop.explain(study, start)
    assert budget.route.keys() == {"i_n", "engine_i_n"}
    assert budget.route["i_n"] == pytest.approx(budget.route["engine_i_n"], abs=0.02)
    assert "nan" not in cli("explain", lone, "--at", start.isoformat()).stdout


def test_a_register_may_list_receivers(lone, tmp_path):
    path = tmp_path / "register.csv"
    path.write_text(",".join(RECEIVER) + "\n" + ",".join(map(str, RECEIVER.values())))
    study = skyhop.load(lone)
    (row,) = skyhop.screen(study, path, tmp_path / "screened").table.to_dict("records")
    assert row["fdp_percent"] == pytest.approx(skyhop.run(study).fdp_percent, rel=1e-5)
    assert np.isnan(row["length_km"])
