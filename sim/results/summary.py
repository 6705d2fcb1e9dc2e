"""From a tally to the contents of `summary.json` and `cdf.parquet`."""

import platform
from collections.abc import Iterator, Sequence
from functools import cache
from importlib import metadata

import numpy as np
import pandas as pd

from ... import __version__
from ...arrays import Floats
from ...baseband import GRADE_SN_RANGE_DB, picture_grade
from ..build import build
from ..engine.coverage import coverage
from ..engine.kernels.fades import RATIOS
from ..engine.plan import Plan
from ..engine.tally import Tally
from ..radio.coupling import hearing
from ..radio.route import Hop
from ..scenario.scenario import Scenario, sha256
from .distribution import Z_95, Distribution
from .names import FORMAT
from .verdicts import Record, finite, judge_receiver, judge_route, route_objectives, worst_of

PERCENTS = (50, 20, 10, 1, 0.1, 0.01, 0.00316, 0.001)
_LIBRARIES = ("numpy", "numba", "skyfield", "sgp4", "pandas", "pyarrow")


def route_distributions(plan: Plan, tally: Tally) -> dict[str, Distribution]:
    ratios = RATIOS[: len(tally.ratios.first)]
    route = {name: Distribution.of(tally.ratios, row, -1) for row, name in enumerate(ratios)}
    return route | {"i_n": Distribution.of(tally.i_n, len(plan.scenario.hops), 1)}


def summarise(plan: Plan, tally: Tally, route: dict[str, Distribution]) -> Record:
    scenario, video = plan.scenario, plan.scenario.settings.route.video
    error = Z_95 * np.sqrt(tally.i_n_scatter)
    sums = np.stack([tally.i_n_sum, np.maximum(tally.i_n_sum - error, 0), tally.i_n_sum + error], 1)
    fdp_percent = 100 * sums / tally.steps

    hops = []
    for row, hop in enumerate(scenario.hops):
        i_n = Distribution.of(tally.i_n, row, 1)
        hops.append(_hop(hop, fdp_percent[row]) | {"levels": _levels("i_n", i_n, PERCENTS)})
        if not video:
            hops[-1]["criteria"] = judge_receiver(scenario, hop, i_n, fdp_percent[row])
    if video:
        criteria = judge_route(route_objectives(scenario), route)
    else:
        criteria = worst_of([hop["criteria"] for hop in hops])

    percents = sorted({*PERCENTS, *(each["percent"] for each in criteria if each["percent"])})
    warnings, notes = coverage(plan)
    summary: Record = {
        "format": FORMAT,
        "title": scenario.title,
        "steps": tally.steps,
        "length_km": scenario.length_km,
        **_fdp(fdp_percent[-1]),
        "criteria": criteria,
        "warnings": [
            *scenario.warnings,
            *warnings,
            *_unseen(plan, tally),
            *_unresolved(scenario, criteria),
        ],
        "notes": [*scenario.notes, *notes],
        "levels": [row for q in plan.quantities for row in _levels(q, route[q], percents[::-1])],
        "hops": hops,
    }
    if video:
        percent, low, high = route["c_ni"].percents(video.threshold_db)[:, 0].tolist()
        summary["video"] = {
            "noise_formula": video.noise_formula,
            "threshold_db": video.threshold_db,
            "below_threshold_percent": percent,
            "below_threshold_percent_low": low,
            "below_threshold_percent_high": high,
        }
        summary["warnings"] += _under_threshold(criteria, percent)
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


def _fdp(percent: Floats) -> Record:
    keys = "fdp_percent", "fdp_percent_low", "fdp_percent_high"
    return dict(zip(keys, percent.tolist(), strict=True))


def _hop(hop: Hop, fdp_percent: Floats) -> Record:
    return {
        "name": hop.receiver.name,
        "transmitter": hop.transmitter.name,
        "length_km": hop.length_km,
        "frequency_mhz": hop.frequency_mhz,
        "bandwidth_mhz": hop.bandwidth_mhz,
        "gain_dbi": hop.antenna.peak_dbi,
        "carrier_dbw": hop.carrier_dbw,
        "noise_dbw": hop.noise_dbw,
        "p0_percent": hop.fading.p0_percent,
        **_fdp(fdp_percent),
    }


def _levels(quantity: str, distribution: Distribution, percents: Sequence[float]) -> list[Record]:
    levels_db = distribution.levels_db(percents)
    records: list[Record] = [
        {
            "quantity": quantity,
            "percent": percent,
            "level_db": finite(level_db),
            "low_db": finite(low_db),
            "high_db": finite(high_db),
        }
        for percent, (level_db, low_db, high_db) in zip(percents, levels_db.T.tolist(), strict=True)
    ]
    if quantity == "s_ni":
        least_db, most_db = GRADE_SN_RANGE_DB
        for record, grade in zip(records, picture_grade(levels_db[0]).tolist(), strict=True):
            record["grade"] = grade
            record["grade_extrapolated"] = not least_db <= record["level_db"] <= most_db
    return records


def _unseen(plan: Plan, tally: Tally) -> Iterator[str]:
    for system, i_n in zip(plan.scenario.constellations, plan.by_system(tally), strict=True):
        if not i_n.any() and hearing(system, plan.scenario.hops):
            yield (
                f"{system.name}: none of its satellites rises and sends toward this route at any "
                "step. Check the signs of the longitudes, the orbits and the beams."
            )


def _unresolved(scenario: Scenario, criteria: Sequence[Record]) -> Iterator[str]:
    """Without fades to draw, a percentage finer than one step shows only the worst step."""
    time, steady = scenario.settings.time, not scenario.fades
    if scenario.video is None:
        steady = not all(hop.fading.fades for hop in scenario.hops)
    for each in criteria:
        drawn = each["quantity"] in ("c_n", "s_n") or not (steady or each["quantity"] == "i_n")
        if each["percent"] and not drawn and time.steps * each["percent"] < 100:
            yield (
                f"{each['name']}: {each['percent']:.3g} % of the time is less than one step in "
                f"{time.steps:,}, so its level is only the worst step's. Use "
                f"{1000 / each['percent']:,.0f} steps or more."
            )


def _under_threshold(criteria: Sequence[Record], percent: float) -> Iterator[str]:
    names = [
        c["name"] for c in criteria if c["quantity"].startswith("s_") and percent > c["percent"]
    ]
    if names:
        yield (
            f"C/(N+I) is under the FM threshold for {percent:.3g} % of the time, which reaches "
            f"the percentage of {', '.join(names)}. Eqs. (4) and (8) of M.1473 do not hold there, "
            "and the picture is worse than they say."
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
    }
