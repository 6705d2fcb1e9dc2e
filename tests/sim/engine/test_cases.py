"""Studies whose expected values come from a separate, literal version of the model."""

import border
import pandas as pd
import pytest
from support import DATA, REAL, level, needs_real

import skyhop

NO_CHECK = {"sampling.long_run_check": False}
CASES = [
    "leo-f/unfaded",
    "leo-f/faded",
    "leo-f/climate",
    "geostationary/study",
    "ground-cells/study",
    "long-run/leo-f",
    "long-run/narrow",
    "digital/gas",
    "digital/mountain",
    "digital/narrow-receiver",
    "digital/worst-case",
    pytest.param("pfd-mask/study", marks=needs_real),
]


@pytest.mark.parametrize("case", CASES)
def test_a_case_agrees_with_its_expected_values(case):
    stem = DATA / "cases" / case
    elements = {"constellation.0.orbits.elements": REAL / "orbits/globalstar-2026.tle"}
    scenario = skyhop.load(f"{stem}.toml", NO_CHECK | (elements if "pfd" in case else {}))
    has_steps = stem.with_suffix(".series.csv").exists()
    result = skyhop.run(scenario, series=has_steps)

    expected = pd.read_csv(f"{stem}.expected.csv").merge(result.levels, how="left")
    expected.loc[expected["quantity"] == "fdp_percent", "level_db"] = result.fdp_percent
    assert expected["level_db"].between(expected["least"], expected["most"]).all(), expected

    if has_steps:
        steps = pd.read_csv(f"{stem}.series.csv", index_col="step")
        assert (result.series.loc[steps.index, steps.columns] - steps).abs().max().max() < 0.02


BORDER_ROWS = {"-".join(map(str, row[:3])): row for row in border.rows()}
UNLIKE_SHARC = BORDER_ROWS.pop("backoff-0-340")


def border_level(row):
    """The benchmark `border` takes each row to 0.25 dB. Here, its own bounds count too."""
    area = REAL / "borders/south-america.geojson"
    result = skyhop.run(border.study(row, area, **{"sampling.precision_db": 0.6}))
    assert result.summary["precision_db"] <= 0.6
    assert any("A horizon of 5° hides the main beam" in each for each in result.warnings)
    return level(result, "i_n", 20)


@needs_real
@pytest.mark.parametrize("row", BORDER_ROWS.values(), ids=BORDER_ROWS)
def test_a_row_of_the_border_study_agrees_with_sharc(row):
    ours = border_level(row)
    assert ours["low_db"] < row.high_db + border.AGREEMENT_DB
    assert ours["high_db"] > row.low_db - border.AGREEMENT_DB


@needs_real
def test_the_row_that_differs_from_sharc_agrees_with_plain_snapshots():
    """40,000 of them give 4.09 ± 0.14 dB; see docs/validation.md."""
    ours = border_level(UNLIKE_SHARC)
    assert ours["low_db"] < 4.09 < ours["high_db"]


def test_the_findings_of_the_appendix():
    result = skyhop.run(skyhop.load(DATA / "cases/leo-f/faded.toml"))
    long_term, _, short_term, *_ = result.summary["criteria"]
    assert (long_term["level_db"], long_term["thermal_level_db"]) == pytest.approx(
        (61.63, 61.76), abs=0.03
    )
    assert (short_term["percent"], short_term["level_db"]) == pytest.approx((0.031, 38.5), rel=0.01)
    assert [long_term["verdict"], short_term["verdict"], short_term["thermal_verdict"]] == [
        "fail"
    ] * 3
    assert (result.hops["fdp_percent"] > 29.5).sum() == 4
    by_quantity = result.levels.pivot(index="percent", columns="quantity", values="level_db")
    assert (by_quantity["s_i"] > by_quantity["s_n"]).all()
