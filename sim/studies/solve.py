"""The value of one key at which the criteria are just met."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from ...errors import InputError
from ..engine.workers import Progress
from ..results.answers import Solution
from ..results.outcome import frame
from ..results.wording import badness
from ..scenario.scenario import Scenario
from ..scenario.schema.overrides import value_at
from .many import Output, Study, runner, shadow_warnings
from .mapping import AreaSource, Mapping
from .trials import MapTrials, RouteTrials, Trials

_SCAN_POINTS = 9
_USUAL_RUNS = 22
_REACH_DB = 80.0
_REACH_KM = 4000.0
_MOST_BACKOFF_DB = 40.0
_BORDER_KM = 1000.0
_MASK_LEVELS = ("pfd_mask.dbw_m2_mhz", "eirp_mask.dbw_mhz")


def solve(
    scenario: Scenario,
    key: str,
    output: Output = None,
    *,
    between: tuple[float, float] | None = None,
    criteria: Sequence[str] = (),
    tolerance: float | None = None,
    area: AreaSource | None = None,
    spacing_km: float | None = None,
    names: str | Sequence[str] = (),
    edge: bool = False,
    worst_bearing: bool = False,
    step_deg: float | None = None,
    receiver: str | None = None,
    threads: int | None = None,
    scheduler: str | None = None,
    overwrite: bool = False,
    progress: Progress | None = None,
) -> Solution:
    """Scan a numeric key, then halve the interval in which the least margin crosses zero.

    A mask's list of levels is moved as a whole, by its `offset_db`. `criteria` names those that
    count; by default all but advisory ones. With an `area`, and the other keywords of `map`, it
    finds the value at which every point of that map passes.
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
    trials: Trials = RouteTrials(criteria)
    if area is not None:
        mapping = Mapping(
            scenario, area, spacing_km=spacing_km, names=names, edge=edge,
            worst_bearing=worst_bearing, step_deg=step_deg, receiver=receiver, criteria=criteria,
        )  # fmt: skip
        trials = MapTrials(criteria, mapping)
    elif names or edge or worst_bearing or (spacing_km, step_deg, receiver) != (None,) * 3:
        raise InputError("to solve for a map, give its --area too")
    rows = trials.rows

    def tidy(value: float) -> float:
        return round(value) if whole else float(f"{value:.9g}")

    def close(a: float, b: float) -> bool:
        usual = max(trials.share * min(abs(a), abs(b)), trials.share**2 * (high - low))
        usual = trials.tolerance_db if _in_db(key) else usual
        return abs(a - b) <= (tolerance or usual) or tidy((a + b) / 2) in (a, b)

    scan = sorted({tidy(each) for each in (*np.linspace(low, high, _SCAN_POINTS), start)})
    scenarios = [scenario.changed({key: value}) for value in scan]
    asked = {"key": key, "between": (low, high), "criteria": list(criteria), "tolerance": tolerance}
    with runner(
        Study("solve", scenario, asked | trials.question, trials.copies, trials.sources), output,
        threads=threads, scheduler=scheduler, overwrite=overwrite, progress=progress,
    ) as running:  # fmt: skip

        def try_at(values: list[float], changed: list[Scenario]) -> None:
            part = min(len(rows) / _USUAL_RUNS, 1), min((len(rows) + len(values)) / _USUAL_RUNS, 1)
            trials.make(running, dict(zip(values, changed, strict=True)), part)

        if not callable(output):
            trials.announce(scenarios[-1])
        try_at(scan[:1], scenarios[:1])
        try_at(scan[1:], scenarios[1:])
        met = trials.met
        edges = [(a, b) if met(a) else (b, a) for a, b in pairwise(scan) if met(a) != met(b)]
        good = None
        if edges:
            good, bad = min(edges, key=lambda ends: min(abs(end - start) for end in ends))
            while not close(good, bad):
                middle = tidy((good + bad) / 2)
                try_at([middle], [scenario.changed({key: middle})])
                good, bad = (middle, bad) if met(middle) else (good, middle)
            conclusion = trials.found(_rounded(key, good, bad), bad)
            if len(edges) > 1:
                conclusion += (
                    " The margin crosses zero more than once; this is the nearest crossing."
                )
            if not all(each.used_blocks for each in scenario.changed({key: good}).constellations):
                good, conclusion = None, f"No value of {key} that leaves a cell meets the criteria."
        else:
            conclusion = trials.not_found(f"{key} from {min(rows):g} to {max(rows):g}")
        table = frame([rows[each] for each in sorted(rows)])
        if good is not None:
            conclusion += trials.caution(running, scenario.changed({key: good}))
        elif all(map(met, rows)):
            tightest = min(rows, key=lambda value: badness(rows[value])[1])
            conclusion += trials.caution(running, scenario.changed({key: tightest}), at_edge=False)
        warnings, notes = trials.remarks[tidy(start) if good is None else good]
        solution = Solution(key, good, conclusion, table, shadows + warnings, notes)

        def page() -> dict[str, bytes]:
            from ..report.studies import solution_report

            return solution_report(scenario, solution)

        running.keep({"solve": table}, page)
    return solution


def _in_db(key: str) -> bool:
    return "_db" in key.rpartition(".")[2] or ".dbw_" in key or key.endswith(".db")


def _default_range(scenario: Scenario, key: str, own: Any) -> tuple[float, float]:
    """Wide, but within what the key allows."""
    if own is None:
        scenario.changed({key: 1})
    if type(own) not in (int, float):
        raise InputError(f"{key}: solving needs a number here, or a range: --between LOW HIGH")
    if key.endswith(".db"):
        ends = 0.0, max(_MOST_BACKOFF_DB, 2 * own)
    elif key.endswith((".margin_km", ".within_km")):
        ends = 0.0, max(_BORDER_KM, 2 * own)
    elif _in_db(key):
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


def _rounded(key: str, good: float, bad: float) -> str:
    """Toward the side that meets the criteria."""
    scale = 10 ** max(0, math.ceil(-math.log10(abs(good - bad))))
    shown = (math.floor if good < bad else math.ceil)(round(good * scale, 6)) / scale
    return f"{key} = {shown:.10g} or {'less' if good < bad else 'more'}"
