"""Digital links as they are engineered: margins, ATPC, rain, diversity and horizons."""

import shutil

import numpy as np
import pytest
from support import CONFIGS, DATA, cli, example, level, short, with_stations

import skyhop
from skyhop import InputError, fading
from skyhop.sim.store import checkpoint

ARTICLE_21 = {"limit": "Article 21", "band_mhz": [17800, 19300]}


def case(name, changes=None):
    changes = {"sampling.long_run_check": False, **(changes or {})}
    return skyhop.load(DATA / "cases/digital" / f"{name}.toml", changes)


def fdp_percent(result):
    return 100 * 10 ** (result.summary["criteria"][1]["level_db"] / 10)


@pytest.mark.parametrize(("margin_db", "seamcat_percent"), [(15, 4.231), (25, 8.453), (35, 9.929)])
def test_the_fdp_from_a_margin_is_seamcats(margin_db, seamcat_percent):
    result = skyhop.run(case("outage", {"route.fade_margin_db": margin_db}))
    assert fdp_percent(result) == pytest.approx(seamcat_percent, abs=0.001)
    assert result.hops["outage_fdp_percent"][0] == pytest.approx(seamcat_percent, abs=0.001)
    assert result.fdp_percent == result.hops["fdp_percent"][0] == pytest.approx(9.929, abs=0.001)


@pytest.mark.parametrize(
    "changes",
    [
        {"route.fade_margin_db": 30},
        {"route.threshold_dbw": -120, "route.atpc_range_db": 30},
        {"route.fade_margin_db": 38, "route.diversity": {"spacing_m": 10}},
        {"route.fade_margin_db": 12, "fading.rain_mm_h": 90, "route.polarisation": "vertical"},
    ],
)
def test_a_runs_outage_is_the_librarys_on_its_own_series(changes):
    scenario = short(changes, "leo-digital")
    result, (hop,) = skyhop.run(scenario, series=True), scenario.hops
    margin_db, range_db = (
        changes.get("route.fade_margin_db", 35),
        changes.get("route.atpc_range_db", 0),
    )
    expected = fading.outage(
        result.series["i_n"], hop.fading, margin_db=margin_db, atpc_range_db=range_db
    )
    for name, value in vars(expected).items():
        assert result.hops[name][0] == pytest.approx(value, rel=1e-4), name
    assert fdp_percent(result) == pytest.approx(expected.outage_fdp_percent, rel=1e-4)


def test_atpc_moves_only_the_fdp_and_steps_say_when_they_cannot_tell_it():
    full = short({"route.fade_margin_db": 35}, "leo-digital")
    before, after = skyhop.run(full), skyhop.run(full.changed({"route.atpc_range_db": 30}))
    assert after.cdf.equals(before.cdf)
    assert before.hops["short_term_fdp_percent"][0] == 0
    assert after.hops["short_term_fdp_percent"][0] > 1000
    barely = skyhop.run(full.changed({"route.atpc_range_db": 22}))
    assert "too few to tell" in barely.warnings[-1]


def test_with_diversity_deep_fades_give_twice_the_mean_and_its_square():
    changes = {"route.fade_margin_db": 50, "route.diversity": {"spacing_m": 15}}
    result = skyhop.run(case("outage", changes))
    z = result.fdp_percent / 100
    assert fdp_percent(result) == pytest.approx(100 * (2 * z + z * z), rel=1e-4)


def test_rain_is_in_the_criterion_and_in_the_sampled_curve():
    result = skyhop.run(case("rain"))
    assert result.summary["criteria"][-1]["level_db"] == pytest.approx(63.50 - 33.84, abs=0.02)
    for percent, depth_db in ((0.1, 12.798), (0.01, 33.843), (0.001, 65.615)):
        sampled = level(result, "c_n", percent)
        assert sampled["high_db"] - sampled["low_db"] < 0.05 * depth_db
        assert sampled["level_db"] == pytest.approx(63.50 - depth_db, abs=0.03 * depth_db)


def test_a_cloudburst_at_86_ghz_overflows_nothing():
    changes = {"route.stations.frequency_mhz": 86_000, "fading.rain_mm_h": 200}
    changes |= {"constellation.pfd_mask.band_mhz": [80_000, 90_000]}
    result = skyhop.run(case("rain", changes))
    assert np.isfinite(result.levels["level_db"]).all()
    assert result.summary["criteria"][-1]["verdict"] == "fail"


def test_rain_from_the_maps_is_recorded():
    pytest.importorskip("itur")
    (rate_mm_h,) = case("rain", {"fading.rain_mm_h": "maps"}).settings.fading.rain_mm_h
    assert 25 < rate_mm_h < 60


def test_columns_give_each_hop_its_own(tmp_path):
    (tmp_path / "hills.csv").write_text("Azimuth (deg);Elevation (deg)\n350;2,5\n10;1,5\n180;0\n")
    scenario = with_stations(
        tmp_path,
        "name,latitude,longitude,height_m,frequency_mhz,Fade margin (dB),Threshold (dBm),"
        "atpc_range_db,diversity_m,diversity_mhz,horizon_deg,Polarization,rain_mm_h\n"
        "A,40,-3,900,,,,,,,,,\n"
        "B,40.3,-3,700,2490,31,,10,12,,hills.csv,H,30\n"
        "C,40.5,-2.6,700,2490,,-85,,,50,smooth-earth,vertical,45\n"
        "D,40.8,-2.6,700,2490,,,,0,,-0.2,,\n",
        {"route.fade_margin_db": 40, "route.diversity": {"spacing_m": 5}},
    )
    b, c, d = scenario.hops
    assert [tuple(vars(hop.margin).values()) for hop in (b, c, d)] == [(31, 10), (30, 0), (40, 0)]
    assert (b.fading.diversity.spacing_m, c.fading.diversity.spacing_mhz) == (12, 50)
    assert (d.fading.diversity, d.fading.rain) == (None, None)
    assert [(x.fading.rain.rate_mm_h, x.fading.rain.polarisation) for x in (b, c)] == [
        (30, "horizontal"),
        (45, "vertical"),
    ]
    assert b.horizon.elevation_deg([0, 95]).tolist() == [2, 0.75]
    assert (c.horizon.elevations_deg[0], d.horizon.elevations_deg[0]) == pytest.approx(
        (-0.849, -0.2), abs=1e-3
    )
    assert "hills.csv" in scenario.inputs
    assert scenario.shadowed["route.fade_margin_db"] == 2
    skyhop.run(scenario, tmp_path / "out", report=False)
    assert skyhop.open(tmp_path / "out").scenario.hops == scenario.hops


def test_screen_judges_a_link_by_its_own_margin(tmp_path):
    (tmp_path / "links.csv").write_text(
        "name,latitude,longitude,height_m,azimuth_deg,elevation_deg,frequency_mhz,fade_margin_db,atpc_range_db\n"
        "Plain,40,-3,50,90,0,2490,,\nWith ATPC,40,-3,50,90,0,2490,30,25\n"
    )
    done = skyhop.screen(short(name="leo-digital"), tmp_path / "links.csv")
    worst, plain = done.table.to_dict("records")
    assert worst["name"] == "With ATPC"
    assert worst["fdp_percent"] == plain["fdp_percent"]
    assert np.isnan(plain["outage_fdp_percent"])
    assert worst["margin_db"] == pytest.approx(10 * np.log10(10 / worst["outage_fdp_percent"]))


@pytest.mark.parametrize(
    ("name", "changes", "words"),
    [
        ("outage", {"fading": {"model": "none"}}, "has a fade margin, but does not fade"),
        ("outage", {"route.atpc_range_db": 15}, "leaves Station 2 nothing"),
        ("outage", {"route.threshold_dbw": -70}, "no fade margin; are both in dBW"),
        ("rain", {"route.atpc_range_db": 5}, "counts only against a fade margin"),
        ("outage", {"fading.rain_mm_h": 30}, r"route\.polarisation.*missing"),
        ("outage", {"route.diversity": {}}, "spacing_m"),
        ("outage", {"route.horizon_deg": "flat"}, "smooth-earth"),
        (
            "outage",
            {"constellation.pfd_mask": ARTICLE_21 | {"band_mhz": [1990, 2010]}},
            "unknown.*2500 to 2690",
        ),
    ],
)
def test_what_makes_no_sense_is_refused(name, changes, words):
    with pytest.raises(InputError, match=words):
        case(name, changes)


def test_a_video_route_takes_no_margin():
    with pytest.raises(InputError, match="on a video route"):
        short({"route.fade_margin_db": 30})


def test_a_dish_may_be_rounded_but_not_impossible():
    dish = {"pattern": "F.1245", "gain_dbi": 33.1, "diameter_m": 2}
    changes = {"route.stations.frequency_mhz": 2155, "route.antenna": dish}
    warning = case("outage", changes).warnings[0]
    assert "more than a perfect dish" in warning
    assert ".toml" not in warning
    with pytest.raises(InputError, match="cannot have"):
        case("outage", changes | {"route.antenna.gain_dbi": 35})


def test_f699_takes_its_clause_for_under_1_ghz():
    changes = {
        "route.stations.frequency_mhz": 900,
        "route.antenna": {"pattern": "F.699", "gain_dbi": 20},
    }
    scenario = case("outage", changes)
    assert scenario.hops[0].antenna.gain_dbi(180) == pytest.approx(-5.1, abs=0.05)
    assert not any("F.699" in each for each in scenario.warnings)


def test_article_21_as_a_mask_and_in_the_pfd_table():
    result = skyhop.run(case("gas", {"constellation.pfd_mask": ARTICLE_21, "time.duration": "1 h"}))
    table = result.tables["pfd"].set_index("elevation_deg")
    x_db = 5 * (144 - 50) / 119
    assert table["pfd_dbw_m2_mhz"][[0, 15, 60]].tolist() == pytest.approx(
        [-115 - x_db, -110 - x_db / 2, -105]
    )
    assert table["limit_excess_db"].abs().max() < 1e-9
    assert "X = 3.95 dB" in result.notes[0]
    assert skyhop.run(case("outage")).tables["pfd"]["limit_dbw_m2_mhz"].isna().all()


def test_explain_and_the_report_show_every_term(tmp_path):
    changes = {"propagation.polarisation_loss_db": 3}
    result = skyhop.run(example("ka-band", changes), tmp_path)
    assert result.warnings == []
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    for words in ("s a month", "42 mm/h, vertical", "Satellites are hidden under", "Article 21"):
        assert words in page
    worst = result.tables["worst_moments"].iloc[0]
    budget = skyhop.explain(result.scenario, worst["draw"])
    rows = budget.beams
    losses_db = rows[["path_loss_db", "gas_loss_db", "polarisation_loss_db", "feeder_loss_db"]].sum(
        axis=1
    )
    assert (rows["source_dbw"] + rows["gain_dbi"] - losses_db).tolist() == pytest.approx(
        rows["i_dbw"].tolist()
    )
    assert budget.route["i_n"] == pytest.approx(worst["i_n_db"], abs=0.02)
    printed = cli(
        "explain",
        CONFIGS / "ka-band.toml",
        "--draw",
        5,
        "--set",
        "propagation.polarisation_loss_db=3",
    )
    assert all(words in printed.stdout for words in ("-pol", "with ATPC at rest", "are hidden"))


@pytest.mark.parametrize("name", ["worst-case", "narrow-receiver"])
def test_explain_joins_a_beams_channels_again(name):
    result = skyhop.run(case(name, {"time.duration": "1 d"}))
    worst = result.tables["worst_moments"].iloc[0]
    budget = skyhop.explain(result.scenario, worst["time"])
    assert budget.route["i_n"] == pytest.approx(worst["i_n_db"], abs=0.01)
    assert not budget.beams.duplicated(["satellite", "beam"]).any()
    blocks = result.tables["shares"].query("by == 'block'")
    assert len(blocks) == len(result.scenario.constellations[0].blocks_mhz)


def test_a_checkpoint_from_before_a_correction_starts_afresh(tmp_path, monkeypatch, caplog):
    scenario, shares = case("narrow-receiver", {"time.duration": "10 d"}), []
    monkeypatch.setattr(checkpoint, "_EVERY_S", 0)

    def stop(share):
        if share:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        skyhop.run(scenario, tmp_path / "now", progress=stop, threads=1)
    shutil.copytree(tmp_path / "now", tmp_path / "old")
    with np.load(path := tmp_path / "old/checkpoint/tally.npz") as arrays:
        kept = {name: arrays[name] for name in arrays if name != "corrections"}
    np.savez(path, **kept)
    for name in ("now", "old"):
        seen = []
        skyhop.run(scenario, tmp_path / name, progress=seen.append, report=False)
        shares.append(seen[0])
    assert shares[0] > shares[1] == 0
    assert "starts afresh" in caplog.text
    assert "single channels" in caplog.text
