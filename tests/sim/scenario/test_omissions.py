"""A study that leaves out what matters is told so, with about the right number of dB."""

import numpy as np
import pytest
from support import CONFIGS, DATA, example, short

import skyhop

KA = {
    "route.stations": {
        "latitude": 45,
        "longitude": 9,
        "bearing_deg": 90,
        "hops": 1,
        "hop_km": 3,
        "height_m": 20,
        "frequency_mhz": 38_000,
    },
    "constellation.pfd_mask.band_mhz": [37_500, 40_000],
    "constellation.pfd_mask.offset_db": -20,
    "time.duration": "4 d",
    "fading": {"dn1": -300, "roughness_m": 50},
    "criteria.limits": [{"quantity": "c_n", "percent": 0.01, "limit_db": 20}],
}


def stakes_db(result):
    return {each["key"]: each["stake_db"] for each in result.summary["omissions"]}


def gain_db(before, after):
    return 10 * np.log10(after.fdp_percent / before.fdp_percent)


@pytest.mark.parametrize("name", [name for name in skyhop.examples() if name.endswith(".toml")])
def test_no_example_leaves_anything_out(name):
    assert not any(skyhop.load(CONFIGS / name).omissions)


def test_a_pass_without_rain_is_not_bare():
    dry = skyhop.run(short(KA, "leo-digital"))
    assert list(stakes_db(dry)) == ["fading.rain_mm_h", "propagation.gaseous_loss"]
    assert "Set fading.rain_mm_h" in dry.warnings[0]
    assert dry.conclusion.startswith("All criteria are met")
    assert dry.conclusion.endswith("too kind: see the warning on fading.rain_mm_h.")
    changes = {"fading.rain_mm_h": 40, "route.polarisation": "horizontal"}
    wet = skyhop.run(dry.scenario.changed(changes | {"propagation.gaseous_loss": True}))
    lost_db = dry.criteria["level_db"][2] - wet.criteria["level_db"][2]
    assert stakes_db(dry)["fading.rain_mm_h"] == pytest.approx(lost_db, abs=0.06)
    assert wet.warnings == []
    assert not any("rain" in x for x in dry.scenario.changed({"fading.rain_mm_h": 0}).warnings)


def test_gases_are_worth_what_the_warning_says_at_the_peak():
    without = skyhop.run(
        short(KA | {"route.antenna.gain_dbi": 50, "route.stations.height_m": 0}, "leo-digital")
    )
    assert stakes_db(without)["propagation.gaseous_loss"] == pytest.approx(22.3, abs=0.5)


def test_open_sky_under_the_horizon():
    smooth = skyhop.load(DATA / "cases/digital/mountain.toml", {"sampling.long_run_check": False})
    before, after = skyhop.run(smooth.changed({"route.horizon_deg": 0})), skyhop.run(smooth)
    assert before.fdp_percent == pytest.approx(3.8, abs=0.1)
    assert stakes_db(before)["route.horizon_deg"] == pytest.approx(gain_db(before, after), abs=0.2)
    assert "too kind" in before.conclusion
    assert after.warnings == []

    shell = {"planes": 8, "per_plane": 6, "altitude_km": 1400, "inclination_deg": 52}
    moving = smooth.changed(
        {"constellation.orbits": shell, "time.mode": "long-run", "time.duration": "10 d"}
    )
    before, after = skyhop.run(moving.changed({"route.horizon_deg": 0})), skyhop.run(moving)
    assert stakes_db(before)["route.horizon_deg"] == pytest.approx(gain_db(before, after), abs=1)


def test_a_raised_horizon_that_hides_the_main_beam():
    changes = {"time.mode": "long-run", "constellation.pfd_mask.dbw_m2_mhz": [-128] * 4}
    after = skyhop.run(example("leo-digital", changes))
    before = skyhop.run(after.scenario.changed({"route.horizon_deg": 5}))
    assert "A horizon of 5° hides the main beam" in before.warnings[0]
    assert stakes_db(before)["route.horizon_deg"] == pytest.approx(gain_db(before, after), abs=4)


def test_an_average_year_against_criteria_for_a_month():
    (warning,) = (x for x in short({"fading.period": "average-year"}).warnings if "month" in x)
    assert "(and less at 15 more)" in warning
    assert 'Set fading.period = "worst-month"' in warning
    assert not short({"fading.period": "average-year"}, "leo-digital").warnings


def test_events_that_random_traffic_cuts_up():
    changes = {"time.duration": "2 d", "sampling.long_run_check": False}
    result = skyhop.run(skyhop.load(DATA / "cases/digital/narrow-receiver.toml", changes))
    assert "cuts events into pieces" in result.warnings[-1]


def test_a_register_gets_each_warning_once(tmp_path):
    rows = "".join(f"L{n},{10 * n},0,20,{10 * n + 0.03},0,20,38000\n" for n in range(4))
    header = "name,tx_lat,tx_lon,tx_height_m,rx_lat,rx_lon,rx_height_m,frequency_mhz"
    (tmp_path / "links.csv").write_text(f"{header}\n{rows}")
    scenario = short(KA | {"time.mode": "long-run", "sampling.precision_db": 1}, "leo-digital")
    done = skyhop.screen(scenario, tmp_path / "links.csv")
    assert len([each for each in done.warnings if "Rain is left out" in each]) == 1
    assert done.table["left_out"].str.startswith("fading.rain_mm_h (").all()


LONE = {"latitude": 50, "longitude": 8, "height_m": 120, "azimuth_deg": 200, "elevation_deg": 2}


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"route.diversity": {"spacing_m": 10}}, "diversity has no fade margin"),
        ({"route.threshold_dbw": -75, "route.carrier_dbw": -60}, "not in dBm"),
        (
            {"propagation": {"polarisation_advantage": True, "polarisation_loss_db": 3}},
            "counted twice",
        ),
        (
            {
                "route.stations": LONE | {"frequency_mhz": 18_700},
                "route.fade_margin_db": 30,
                "fading.rain_mm_h": 0,
            },
            "Rain is left out at Receiver",
        ),
    ],
)
def test_keys_that_do_not_give_what_they_seem_to(changes, words):
    assert sum(words in each for each in example("leo-digital", changes).warnings) == 1


@pytest.mark.parametrize("fading", [{"model": "none"}, {"dn1": -300, "roughness_m": 50}])
def test_a_lone_receivers_margin_is_refused_with_a_cure_that_works(fading):
    changes = {"route.stations": LONE | {"frequency_mhz": 2490}, "route.fade_margin_db": 30}
    with pytest.raises(skyhop.InputError, match=r"set fading\.p0_percent"):
        example("leo-digital", changes | {"fading": fading})
    assert example("leo-digital", changes | {"fading": {"p0_percent": 5}}).hops[0].fading.fades
