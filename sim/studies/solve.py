"""The value of one key at which the criteria are just met."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from ...errors import InputError
from ..engine.workers import Progress
from ..results.answers import Solution
from ..results.outcome import frame
from ..scenario.scenario import Scenario
from ..scenario.schema.overrides import value_at
from ..scenario.schema.settings import LONG_RUN
from .many import Output, Record, Study, deciding, runner, shadow_warnings

_SCAN_POINTS = 9
_USUAL_RUNS = 22
_NOTABLE_DB = 0.2
_REACH_DB = 80.0
_REACH_KM = 4000.0
_MASK_LEVELS = ("pfd_mask.dbw_m2_mhz", "eirp_mask.dbw_mhz")


def solve(
    scenario: Scenario,
    key: str,
    output: Output = None,
    *,
    between: tuple[float, float] | None = None,
    criteria: Sequence[str] = (),
    tolerance: float | None = None,
    threads: int | None = None,
    scheduler: str | None = None,
    overwrite: bool = False,
    progress: Progress | None = None,
) -> Solution:
    """Scan a numeric key, then halve the interval in which the least margin crosses zero.

    A mask's list of levels is moved as a whole, by its `offset_db`. `criteria` names those that
    count; by default all but advisory ones.
    """
    if key.endswith(_MASK_LEVELS):
        key = f"{key.rpartition('.')[0]}.offset_db"
    shadows = shadow_warnings(scenario, [key])
    if scenario.shadowed.get(key) == len(scenario.hops):
        raise InputError(shadows[0])
    own = value_at(scenario.settings.model_dump(exclude_none=True), key)
    whole = type(own) is int
    if between is None:
        between = _default_range(scenario, key, own)
    low, high = sorted(between)
    if not (math.isfinite(low) and math.isfinite(high) and low < high):
        raise InputError(f"{key}: the range needs two different numbers, not {low} and {high}")
    if tolerance is not None and not tolerance > 0:
        raise InputError(f"the tolerance must be above 0, not {tolerance}")
    start = float(np.clip(own, low, high)) if isinstance(own, int | float) else low
    rows: dict[float, Record] = {}
    summaries: dict[float, Record] = {}

    def tidy(value: float) -> float:
        return round(value) if whole else float(f"{value:.9g}")

    def met(value: float) -> bool:
        return rows[value]["margin_db"] is None or bool(rows[value]["margin_db"] >= 0)

    def close(a: float, b: float) -> bool:
        usual = 0.01 if _in_db(key) else max(1e-3 * min(abs(a), abs(b)), 1e-6 * (high - low))
        return abs(a - b) <= (tolerance or usual) or tidy((a + b) / 2) in (a, b)

    scan = sorted({tidy(each) for each in (*np.linspace(low, high, _SCAN_POINTS), start)})
    scenarios = [scenario.changed({key: value}) for value in scan]
    asked = {"key": key, "between": (low, high), "criteria": list(criteria), "tolerance": tolerance}
    with runner(
        Study("solve", scenario, asked), output,
        threads=threads, scheduler=scheduler, overwrite=overwrite, progress=progress,
    ) as running:  # fmt: skip

        def try_at(values: list[float], trials: list[Scenario]) -> None:
            part = min(len(rows) / _USUAL_RUNS, 1), min((len(rows) + len(values)) / _USUAL_RUNS, 1)
            for value, result in zip(values, running.results(trials, part), strict=True):
                summaries[value] = result.summary
                rows[value] = {"value": value} | deciding(result.summary["criteria"], criteria)

        try_at(scan[:1], scenarios[:1])
        try_at(scan[1:], scenarios[1:])
        edges = [(a, b) if met(a) else (b, a) for a, b in pairwise(scan) if met(a) != met(b)]
        good = None
        if edges:
            good, bad = min(edges, key=lambda edge: min(abs(end - start) for end in edge))
            while not close(good, bad):
                middle = tidy((good + bad) / 2)
                try_at([middle], [scenario.changed({key: middle})])
                good, bad = (middle, bad) if met(middle) else (good, middle)
            conclusion = _found(key, good, bad, rows[bad], len(edges))
            if not all(each.used_blocks for each in scenario.changed({key: good}).constellations):
                good, conclusion = None, f"No value of {key} that leaves a cell meets the criteria."
        else:
            conclusion = _not_found(key, rows, summaries, criteria, met)
        table = frame([rows[each] for each in sorted(rows)])
        if good is not None:
            conclusion += _luck(running.in_the_long_run(scenario.changed({key: good})), criteria)
        summary = summaries[tidy(start) if good is None else good]
        solution = Solution(
            key, good, conclusion, table, shadows + summary["warnings"], summary["notes"]
        )

        def page() -> dict[str, bytes]:
            from ..report.studies import solution_report

            return solution_report(scenario, solution)

        running.keep({"solve": table}, page)
    return solution


def _in_db(key: str) -> bool:
    return "_db" in key.rpartition(".")[2] or ".dbw_" in key


def _default_range(scenario: Scenario, key: str, own: Any) -> tuple[float, float]:
    """Wide, but within what the key allows."""
    if own is None:
        scenario.changed({key: 1})
    if type(own) not in (int, float):
        raise InputError(f"{key}: solving needs a number here, or a range: --between LOW HIGH")
    if _in_db(key):
        ends = own - _REACH_DB, own + _REACH_DB
    elif key.endswith("exclusion_km"):
        ends = 0.0, max(_REACH_KM, 2 * own)
    elif own > 0:
        ends = own / 100, own * 10
    else:
        raise InputError(f"{key}: there is no natural range for it; give --between LOW HIGH")

    def allowed(end: float) -> float:
        for _ in range(20):
            try:
                scenario.changed({key: type(own)(end)})
                return float(type(own)(end))
            except InputError:
                end = own + (end - own) * 0.7
        return float(own)

    return allowed(ends[0]), allowed(ends[1])


def _found(key: str, good: float, bad: float, binding: Record, edges: int) -> str:
    # Rounded toward the side that meets the criteria.
    scale = 10 ** max(0, math.ceil(-math.log10(abs(good - bad))))
    shown = (math.floor if good < bad else math.ceil)(round(good * scale, 6)) / scale
    conclusion = (
        f"The criteria are just met with {key} = {shown:.10g} or "
        f"{'less' if good < bad else 'more'}. {binding['name']} decides it."
    )
    if binding["verdict"] == "inconclusive":
        conclusion += " So near the edge, its verdict is within sampling error."
    if edges > 1:
        conclusion += " The margin crosses zero more than once; this is the nearest crossing."
    return conclusion


def _luck(long_run: list[Record], criteria: Sequence[str]) -> str:
    """Where a stepped study's edge is not the edge in the long run."""
    least = deciding(long_run, criteria) if long_run else None
    if least is None or least["verdict"] == "inconclusive" or least["margin_db"] is None:
        return ""
    if abs(least["margin_db"]) < _NOTABLE_DB:
        return ""
    return (
        f" That holds for this start only: in the long run, {least['name']} has a margin of "
        f"{least['margin_db']:+.1f} dB there. For a value to agree on, set {LONG_RUN}."
    )


def _not_found(
    key: str,
    rows: dict[float, Record],
    summaries: dict[float, Record],
    criteria: Sequence[str],
    met: Callable[[float], bool],
) -> str:
    span = f"{key} from {min(rows):g} to {max(rows):g}"
    if met(min(rows)):
        return f"The criteria are met at every value tried of {span}, so there is no edge to find."
    best = max(rows, key=lambda value: rows[value]["margin_db"])
    alone = [
        each | {"margin_db": each["thermal_margin_db"]} for each in summaries[best]["criteria"]
    ]
    thermal = deciding(alone, criteria)
    if thermal["margin_db"] is not None and thermal["margin_db"] < 0:
        return (
            f"No value of {span} meets the criteria: the route fails {thermal['name']} on thermal "
            f"noise alone, by {-thermal['margin_db']:.2f} dB. To solve for the others, name them "
            "with --criterion."
        )
    return (
        f"No value of {span} meets the criteria. The best is {best:g}, where "
        f"{rows[best]['name']} still fails by {-rows[best]['margin_db']:.2f} dB."
    )
