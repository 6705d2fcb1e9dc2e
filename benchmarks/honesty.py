"""How often the long run's 95 % bounds hold the truth, over seeds, starts and nodes.

The truth is a run with another seed and many times the draws. Tests hold such runs to independent
values.
"""

from collections import defaultdict
from datetime import UTC, datetime, timedelta

import numpy as np
import studies

import skyhop

STUDIES = {
    "Appendix 1": studies.long_appendix,
    "tracks that repeat exactly": studies.repeating,
    "a 50 dBi dish": studies.dish,
    "a grid of cells": studies.grid,
    "two constellations, 4 hops": studies.two_systems,
}
TIMES_THE_DRAWS = 40


def levels(result):
    """By name: the value and its bounds."""
    summary = result.summary
    found = {x["name"]: (x["level_db"], x["low_db"], x["high_db"]) for x in summary["criteria"]}
    fdp = tuple(summary[f"fdp_percent{end}"] for end in ("", "_low", "_high"))
    return found | {"route's FDP": fdp}


def shares_held(scenario, seeds=100, times_the_draws=TIMES_THE_DRAWS):
    """By criterion, the share of runs whose bounds hold the truth."""
    rng, runs = np.random.default_rng(seeds), []
    for seed in range(1, seeds + 1):
        start = datetime(2026, 1, 1, tzinfo=UTC) + timedelta(days=rng.uniform(0, 365))
        changes = {"sampling.seed": seed, "time.start": start}
        for index in range(len(scenario.constellations)):
            changes[f"constellation.{index}.orbits.node_deg"] = rng.uniform(0, 360)
        result = skyhop.run(scenario.changed(changes))
        runs.append((result.summary["steps"], levels(result)))
    draws = times_the_draws * int(np.median([steps for steps, _ in runs]))
    fine = {"sampling.seed": 0, "sampling.precision_db": 0.005, "sampling.max_draws": draws}
    held = defaultdict(float)
    for name, (truth, _, _) in levels(skyhop.run(scenario.changed(fine))).items():
        for _, found in runs:
            held[name] += (found[name][1] <= truth <= found[name][2]) / seeds
    return dict(held)
