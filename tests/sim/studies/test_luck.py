"""Stepped runs say when they are luck, and every study works in the long run."""

import pytest
from support import CONFIGS, cli, example, long_run, short

import skyhop
from skyhop import InputError
from skyhop.sim.studies.merging import merged

EIRP = "constellation.0.carriers.eirp_dbw"
CHECK = {"sampling.long_run_check": True}
NODE = "constellation.orbits.node_deg"


def test_a_stepped_run_keeps_its_numbers_and_shows_the_long_runs():
    plain, checked = (skyhop.run(example("leo-f", {NODE: 9} | each)) for each in ({}, CHECK))
    assert checked.cdf.equals(plain.cdf)
    assert checked.criteria[plain.criteria.columns].equals(plain.criteria)
    assert "long_run_verdict" not in plain.criteria
    short_term = checked.summary["criteria"][-1]
    assert short_term["margin_db"] == pytest.approx(3.8, abs=0.3)
    assert short_term["long_run_margin_db"] == pytest.approx(-0.2, abs=0.3)
    assert "F.1331 short-term passes here, but in the long run" in checked.conclusion
    assert 'time.mode = "long-run"' in checked.conclusion
    assert "long run" not in skyhop.run(example("leo-digital", CHECK)).conclusion


def test_solve_gives_one_answer_in_the_long_run_and_doubts_a_stepped_one():
    options = {"criteria": ["F.1331"], "between": (28, 38), "tolerance": 0.1}
    stepped = skyhop.solve(example("leo-f", CHECK), EIRP, **options)
    assert "for this start only" in stepped.conclusion
    assert "ground tracks nearly repeat" in stepped.notes[0]
    drawn = long_run("leo-f", {NODE: 9, "sampling.precision_db": 0.2})
    assert skyhop.solve(drawn, EIRP, **options).value == pytest.approx(32.0, abs=0.35)


def test_notes_reach_every_answer(tmp_path):
    profile = {"constellation.traffic.profile": [0.1] * 12 + [1] * 12, "time.duration": "1 h"}
    scenario = example("direct-to-device", profile)
    for folder in "ab":
        skyhop.run(scenario, tmp_path / folder, report=False)
    register = tmp_path / "links.csv"
    register.write_text(
        "latitude,longitude,height_m,azimuth_deg,elevation_deg,frequency_mhz\n-23,-58,200,90,0,2182\n"
    )
    for answer in (
        skyhop.estimate(scenario),
        skyhop.sweep(scenario, {EIRP: [40, 41]}),
        skyhop.azimuth(scenario, step_deg=180),
        skyhop.screen(scenario, register),
        skyhop.solve(scenario, EIRP, tolerance=5),
        skyhop.compare(tmp_path / "a", tmp_path / "b"),
    ):
        notes = " ".join(answer.notes)
        assert "part of a day" in notes
        assert "where the cells happen to fall" in notes
    assert (
        "note: LEO-F: its ground tracks" in cli("run", CONFIGS / "leo-f.toml", "--dry-run").stdout
    )


def test_merged_warnings_keep_the_strictest_advice():
    steps = [f'A1: it takes {s} s. Use step = "{s} s" or less.' for s in (30, 3, 0.5, 10)]
    spans = [f'A1: too short. Use duration = "{s}" or more.' for s in ("20 h", "12 d", "3 d")]
    other = steps[0].replace("A1", "A2")
    assert merged([*steps, *spans, other]) == [steps[2], spans[1], other]


@pytest.mark.parametrize("traffic", [{"model": "full"}, {"model": "random", "carriers": 750}])
def test_a_stepped_run_reaches_a_precision_by_more_fades(traffic):
    rough = skyhop.run(short({"constellation.traffic": traffic}), series=True)
    scenario = rough.scenario.changed({"sampling.precision_db": 0.2})
    fine = skyhop.run(scenario, series=True)
    widths_db = [((x.criteria["high_db"] - x.criteria["low_db"]) / 2).max() for x in (rough, fine)]
    assert widths_db[1] <= 0.2 < 0.5 < widths_db[0]
    assert fine.criteria["level_db"].to_numpy() == pytest.approx(
        rough.criteria["level_db"], abs=2 * widths_db[0]
    )
    assert rough.summary["fdp_percent_low"] * 0.999 < fine.fdp_percent
    assert fine.fdp_percent < rough.summary["fdp_percent_high"] * 1.001
    assert fine.summary["steps"] == 1728
    assert fine.series.equals(rough.series)
    assert fine.tables["events"].equals(rough.tables["events"])
    assert skyhop.run(scenario, threads=1).summary == fine.summary


@pytest.mark.parametrize("name", ["leo-f", "direct-to-device"])
def test_a_long_runs_folder_is_reported_verified_and_explained(name, tmp_path):
    result = skyhop.run(long_run(name, {"sampling.precision_db": 0.3}), tmp_path)
    assert result.summary["mode"] == "long-run"
    assert skyhop.verify(tmp_path).stands
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(part in page for part in ("--draw N", "figures/sky.svg", "figures/events.svg"))
    worst = result.tables["worst_moments"].iloc[0]
    budget = skyhop.explain(result.scenario, worst["draw"])
    assert budget.route["i_n"] == pytest.approx(worst["i_n_db"], abs=0.02)
    assert budget.route["engine_i_n"] == pytest.approx(worst["i_n_db"], abs=1e-4)
    printed = cli("explain", tmp_path / "inputs/scenario.toml", "--draw", worst["draw"])
    assert f"route: {worst['i_n_db']:.2f} dB" in printed.stdout


def test_what_the_long_run_cannot_do_is_refused_with_the_reason():
    scenario = long_run("leo-digital")
    with pytest.raises(InputError, match="no series"):
        skyhop.run(scenario, series=True)
    with pytest.raises(InputError, match="give a draw's number"):
        skyhop.explain(scenario, "2026-01-02")
    with pytest.raises(
        InputError, match=r'time\.duration.*: missing; a run without mode = "long-run"'
    ):
        scenario.changed({"time.mode": "steps"})


def test_sweep_azimuth_and_screen_in_the_long_run(tmp_path):
    scenario, key = long_run("leo-digital"), "constellation.pfd_mask.offset_db"
    margins_db = skyhop.sweep(scenario, {key: [0, 1, 2]}, tmp_path / "sweep").margins["FDP"]
    assert margins_db.diff()[1:].to_numpy() == pytest.approx(-1, abs=1e-4)
    turned = skyhop.azimuth(scenario, step_deg=120).table.set_index("bearing_deg")["margin_db"]
    assert turned[120] == pytest.approx(turned[240], abs=0.15)
    screened = skyhop.screen(scenario, CONFIGS / "register.csv").table
    stepped = skyhop.screen(example("leo-digital"), CONFIGS / "register.csv").table
    assert screened["fdp_percent"].to_numpy() == pytest.approx(stepped["fdp_percent"], rel=0.05)
