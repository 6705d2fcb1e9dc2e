"""From a tally to the contents of `summary.json` and `cdf.parquet`."""

import platform
from functools import cache
from importlib import metadata

import numpy as np
import pandas as pd

from ..build import build
from ..engine.coverage import coverage
from ..engine.plan import Plan
from ..engine.tally import Tally
from ..scenario.omissions import ranked
from ..scenario.scenario import Scenario, sha256
from ..version import __version__
from .cautions import bursts, chopped_events, rare_breaks, under_threshold, unresolved, unseen
from .distribution import Distribution
from .figures import RouteFigures
from .names import FORMAT
from .precision import half_widths_db, shortfall
from .receiver_pfd import receiver_pfds
from .records import (
    PERCENTS,
    Record,
    criterion_record,
    finite,
    hop_record,
    level_records,
    percent_fields,
)

_LIBRARIES = ("numpy", "numba", "skyfield", "sgp4", "pandas", "pyarrow")


def summarise(plan: Plan, tally: Tally, figures: RouteFigures) -> Record:
    scenario, video = plan.scenario, plan.scenario.settings.route.video
    route, criteria = figures.distributions, list(map(criterion_record, figures.criteria))
    percents = sorted({*PERCENTS, *(each["percent"] for each in criteria if each["percent"])})
    warnings, notes = coverage(plan)
    time, widths_db = scenario.settings.time, half_widths_db(plan, figures)
    precision = {"precision_db": finite(max(widths_db.values()))} if plan.precision_db else {}
    summary: Record = {
        "format": FORMAT,
        "title": scenario.title,
        "mode": time.mode,
        "steps": tally.steps if time.long_run else plan.steps,
        **precision,
        "length_km": scenario.length_km,
        **percent_fields("fdp_percent", figures.fdp_percent),
        "criteria": criteria,
        "warnings": [
            *scenario.warnings,
            *warnings,
            *unseen(plan, tally),
            *(() if time.long_run else unresolved(scenario, criteria)),
            *shortfall(plan, tally, widths_db),
            *(() if time.long_run else rare_breaks(scenario, figures)),
            *chopped_events(scenario, tally),
        ],
        "notes": [*scenario.notes, *notes, *bursts(scenario, figures)],
        "omissions": [
            {"key": each.key, "stake_db": round(each.stake_db, 1), "flatters": each.flatters}
            for each in ranked([x for own in scenario.omissions for x in own])
        ],
        "levels": [
            row for q in plan.quantities for row in level_records(q, route[q], percents[::-1])
        ],
        "hops": list(map(hop_record, figures.hops, receiver_pfds(plan, tally))),
    }
    if video:
        percent = route["c_ni"].percent(video.threshold_db)
        summary["video"] = {
            "noise_formula": video.noise_formula,
            "threshold_db": video.threshold_db,
            **percent_fields("below_threshold_percent", percent),
        }
        summary["warnings"] += under_threshold(criteria, percent.value)
    return summary | {"provenance": _provenance(scenario)}


def cdf_table(plan: Plan, route: dict[str, Distribution]) -> pd.DataFrame:
    levels_db = [route[quantity].curve_levels_db() for quantity in plan.quantities]
    percents = [route[q].percents(at) for q, at in zip(plan.quantities, levels_db, strict=True)]
    which = np.repeat(np.arange(len(levels_db)), list(map(len, levels_db)))
    return pd.DataFrame(
        {
            "quantity": pd.Series(plan.quantities).array.take(which),
            "level_db": np.concatenate(levels_db),
            **dict(
                zip(("percent", "percent_low", "percent_high"), np.hstack(percents), strict=True)
            ),
        }
    )


@cache
def _versions() -> dict[str, str]:
    return {"skyhop": __version__, "python": platform.python_version()} | {
        name: metadata.version(name) for name in _LIBRARIES
    }


def _provenance(scenario: Scenario) -> Record:
    return {
        "versions": dict(_versions()),
        "build": build(),
        "seed": scenario.settings.sampling.seed,
        "method": scenario.settings.sampling.method,
        "study_sha256": scenario.digest,
        "inputs_sha256": {name: sha256(content) for name, content in scenario.inputs.items()},
        "defaults": list(scenario.defaults),
        **({} if scenario.source.legacy else {"columns": scenario.columns}),
    }
