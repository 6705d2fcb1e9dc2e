"""The tails, and the honesty of the bounds."""

import numpy as np
import pandas as pd
import pytest
from support import DATA, example, level, short

import skyhop

FADED = DATA / "cases/leo-f/faded.toml"
NO_CHECK = {"sampling.long_run_check": False}


def levels(scenario, seeds):
    runs = (skyhop.run(scenario.changed({"sampling.seed": seed})).levels for seed in seeds)
    return pd.concat(runs).set_index(["quantity", "percent"])


def coverage(runs, truth_db):
    truth_db = truth_db.loc[runs.index]
    return (
        ((runs["low_db"] <= truth_db) & (truth_db <= runs["high_db"])).groupby(level=[0, 1]).mean()
    )


@pytest.fixture(scope="module")
def seeds():
    return levels(skyhop.load(FADED, NO_CHECK), range(200)).drop("i_n", level=0)


def test_the_scatter_at_the_short_term_criterion(seeds):
    scatter_db = seeds["level_db"].groupby(level=[0, 1]).std()
    assert scatter_db["s_ni", 0.00316] <= 0.25
    assert scatter_db["s_i", 0.00316] <= 0.25


def test_the_bounds_cover_the_mean_of_many_seeds_95_times_in_100(seeds):
    covered = coverage(seeds, seeds["level_db"].groupby(level=[0, 1]).mean())
    assert 0.935 < covered.mean() < 0.965
    assert covered.min() > 0.88


def test_the_weighted_estimate_agrees_with_a_very_long_plain_run(seeds):
    """17 million plain draws, at the same times and between them."""
    plain = skyhop.run(skyhop.load(FADED, {"sampling.method": "plain", "time.step": "0.1 s"}))
    long = plain.levels.set_index(["quantity", "percent"]).drop("i_n", level=0)
    weighted_db = seeds["level_db"].groupby(level=[0, 1]).mean().loc[long.index]
    # Three standard errors, and what the finer step itself changes.
    allowed_db = 0.75 * (long["high_db"] - long["low_db"]) + 0.03
    assert ((weighted_db - long["level_db"]).abs() < allowed_db).all()
    assert allowed_db["s_ni", 0.00316] < 0.7


@pytest.mark.parametrize("method", ["importance", "plain"])
@pytest.mark.parametrize("enhancement", [False, True])
def test_one_hop_has_p530s_own_distribution_within_the_bounds(method, enhancement):
    changes = {"sampling.method": method, "fading.enhancement": enhancement, "time.step": "20 s"}
    scenario = short(changes, "leo-digital")
    (hop,) = scenario.hops
    runs = levels(scenario, range(60)).loc[["c_n"]]
    percents = runs.index.unique()
    exact_db = hop.carrier_dbw - hop.noise_dbw - hop.fading.depth_db(percents.get_level_values(1))
    covered = coverage(runs, pd.Series(exact_db, percents))
    assert covered.mean() > 0.92
    assert covered.min() > 0.84


def test_bounds_cover_random_traffic_too():
    traffic = {"model": "random", "carriers": 100, "activity": 0.5}
    runs = levels(short({"constellation.traffic": traffic, "time.step": "20 s"}), range(40))
    runs = runs[runs.index.get_level_values(1) >= 0.1]
    assert coverage(runs, runs["level_db"].groupby(level=[0, 1]).mean()).min() > 0.85


def test_a_plain_run_cannot_decide_what_it_has_not_sampled():
    result = skyhop.run(short({"sampling.method": "plain", "fading.p0_percent": 1}))
    assert result.criteria.set_index("name").loc["F.1331 short-term", "verdict"] == "inconclusive"


def test_without_anything_random_the_bounds_are_the_levels_of_the_series():
    result = skyhop.run(short({"fading.model": "none"}), series=True)
    assert (result.levels["low_db"] == result.levels["high_db"]).all()
    for percent in (50, 20, 1, 0.1):
        worst_first = np.sort(result.series["s_i"])
        expected_db = worst_first[int(len(worst_first) * percent / 100)]
        assert level(result, "s_i", percent)["level_db"] == pytest.approx(expected_db, abs=0.02)


@pytest.mark.parametrize("name", ["leo-f", "direct-to-device"])
def test_any_number_of_threads_gives_identical_numbers(name):
    one, *others = (skyhop.run(example(name), threads=n, series=True) for n in (1, 2, 5))
    for other in others:
        assert other.summary == one.summary
        assert other.cdf.equals(one.cdf)
        assert other.series.equals(one.series)
        assert all(table.equals(one.tables[key]) for key, table in other.tables.items())
    assert (
        skyhop.run(example(name, {"sampling.seed": 2})).summary["levels"] != one.summary["levels"]
    )
