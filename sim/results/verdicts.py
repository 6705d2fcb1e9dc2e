"""Holding the distributions to the criteria (M.1473 step 9)."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...arrays import Floats
from ...baseband.criteria import Objective, f555, f758, f1331
from ..radio.route import Hop
from ..scenario.scenario import Scenario
from .distribution import Distribution
from .names import FDP, LABELS
from .receivers import receiver_levels_db
from .wording import badness

Record = dict[str, Any]

# What each quantity would be without the interference; the rest would have nothing to limit.
_THERMAL = {"c_n": "c_n", "c_ni": "c_n", "s_n": "s_n", "s_ni": "s_n"}


def finite(value: float) -> float | None:
    """For strict JSON. Only the absence of interference gives an infinity."""
    return float(value) if math.isfinite(value) else None


def route_objectives(scenario: Scenario) -> list[Objective]:
    """What a video route is held to."""
    apportion = scenario.settings.criteria.apportion
    printed = [text.objectives(scenario.length_km, apportion) for text in (f555, f1331)]
    return [*printed[0], *printed[1], *_agreed(scenario)]


def _agreed(scenario: Scenario) -> list[Objective]:
    objectives: list[Objective] = []
    for limit in scenario.settings.criteria.limits:
        name = limit.name or f"Agreed {LABELS[limit.quantity]} at {limit.percent:g} %"
        while name in (each.name for each in objectives):
            name += " (again)"
        objectives.append(
            Objective(name, "Agreed by the parties", limit.quantity, limit.percent, limit.limit_db)
        )
    return objectives


def _judge(quantity: str, limit_db: float, levels_db: Floats) -> tuple[float, str]:
    """The margin and the verdict for a level with its bounds."""
    margins_db = limit_db - levels_db if quantity in ("i_n", FDP) else levels_db - limit_db
    if margins_db.min() >= 0:
        return margins_db[0], "pass"
    return margins_db[0], "fail" if margins_db.max() < 0 else "inconclusive"


def _record(objective: Objective, levels_db: Floats, thermal_db: Floats | None) -> Record:
    margin_db, verdict = _judge(objective.quantity, objective.limit_db, levels_db)
    thermal_margin_db, thermal_verdict = math.inf, "pass"
    if thermal_db is not None:
        thermal_margin_db, thermal_verdict = _judge("c_n", objective.limit_db, thermal_db)
    return {
        "name": objective.name,
        "quantity": objective.quantity,
        "percent": finite(objective.percent),
        "limit_db": objective.limit_db,
        "level_db": finite(levels_db[0]),
        "low_db": finite(levels_db[1]),
        "high_db": finite(levels_db[2]),
        "margin_db": finite(margin_db),
        "verdict": verdict,
        "advisory": objective.advisory,
        "clause": objective.clause,
        "receiver": None,
        "thermal_level_db": None if thermal_db is None else finite(thermal_db[0]),
        "thermal_margin_db": finite(thermal_margin_db),
        "thermal_verdict": thermal_verdict,
    }


def judge_route(objectives: Sequence[Objective], route: Mapping[str, Distribution]) -> list[Record]:
    """A video route's verdicts, each also under the other form of M.1473 eq. (8)."""
    records = []
    for objective in objectives:
        quantity, percent = objective.quantity, objective.percent
        thermal = _THERMAL.get(quantity)
        thermal_db = route[thermal].levels_db(percent)[:, 0] if thermal else None
        record = _record(objective, route[quantity].levels_db(percent)[:, 0], thermal_db)
        other_db = route.get(f"{quantity}_other", route[quantity]).levels_db(percent)[:, 0]
        margin_db, verdict = _judge(quantity, objective.limit_db, other_db)
        record["other_formula_level_db"] = finite(other_db[0])
        record["other_formula_margin_db"] = finite(margin_db)
        record["other_formula_verdict"] = verdict
        records.append(record)
    return records


def judge_receiver(
    scenario: Scenario, hop: Hop, i_n: Distribution, fdp_percent: Floats
) -> list[Record]:
    """A digital receiver's verdicts. `fdp_percent` has the value and its bounds.

    The FDP is judged in dB, as the mean I/N that it is, so that all margins are alike.
    """
    records = []
    for objective in (f758.long_term(hop.frequency_mhz), *_agreed(scenario)):
        quantity, percent = objective.quantity, objective.percent
        thermal_db = receiver_levels_db(hop, i_n, "c_n", percent) if quantity in _THERMAL else None
        records.append(
            _record(objective, receiver_levels_db(hop, i_n, quantity, percent), thermal_db)
        )

    limit_percent = scenario.settings.criteria.fdp_percent
    clause = "F.1094" if limit_percent == f758.FDP_LIMIT_PERCENT else "Agreed by the parties"
    fdp = Objective("FDP", clause, FDP, math.nan, 10 * math.log10(limit_percent / 100))
    with np.errstate(divide="ignore"):
        records.insert(1, _record(fdp, 10 * np.log10(fdp_percent / 100), None))
    return [record | {"receiver": hop.receiver.name} for record in records]


def worst_of(by_receiver: Sequence[Sequence[Record]]) -> list[Record]:
    """For each criterion, the receiver with the worst verdict and then the least margin."""
    worst = []
    for records in zip(*by_receiver, strict=True):
        thermal = min(records, key=lambda each: badness(each, "thermal_"))
        alone = {key: value for key, value in thermal.items() if key.startswith("thermal_")}
        worst.append(min(records, key=badness) | alone)
    return worst
