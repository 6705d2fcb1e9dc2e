"""Holding the distributions to the criteria (M.1473 step 9)."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import NormalDist

from ...baseband.criteria import Objective, f555, f758, f1331
from ..radio.route import Hop
from ..scenario.scenario import Scenario
from .bounded import Bounded
from .distribution import Distribution
from .names import FDP, LABELS, SEVERITY
from .receivers import receiver_level_db

_CEILINGS = ("i_n", FDP)
# What each quantity would be without the interference; the rest would have nothing to limit.
_THERMAL = {"c_n": "c_n", "c_ni": "c_n", "s_n": "s_n", "s_ni": "s_n"}


def word_for(margin: Bounded) -> str:
    if min(margin.value, margin.low, margin.high) >= 0:
        return "pass"
    return "fail" if max(margin.value, margin.low, margin.high) < 0 else "inconclusive"


@dataclass(frozen=True)
class Verdict:
    """One level held to one objective."""

    objective: Objective
    level_db: Bounded

    @property
    def margin_db(self) -> Bounded:
        """Positive where the objective is met."""
        level, limit_db = self.level_db, self.objective.limit_db
        if self.objective.quantity in _CEILINGS:
            return Bounded(limit_db - level.value, limit_db - level.high, limit_db - level.low)
        return Bounded(level.value - limit_db, level.low - limit_db, level.high - limit_db)

    @property
    def word(self) -> str:
        return word_for(self.margin_db)

    @property
    def badness(self) -> tuple[int, float]:
        """A key that sorts the worst verdict first."""
        return -SEVERITY[self.word], self.margin_db.value


@dataclass(frozen=True)
class Criterion:
    """A verdict, with those that stand beside it."""

    verdict: Verdict
    thermal: Verdict | None = None
    """Without the interference, if that leaves anything to judge."""
    other_formula: Verdict | None = None
    """On a video route, under the other form of M.1473 eq. (8)."""
    receiver: str | None = None
    """On a digital route."""
    long_run: Verdict | None = None
    """Beside a stepped run's."""


def route_objectives(scenario: Scenario) -> list[Objective]:
    """What a video route is held to."""
    apportion = scenario.settings.criteria.apportion
    assert scenario.length_km is not None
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


def judge_route(
    objectives: Sequence[Objective], route: Mapping[str, Distribution]
) -> list[Criterion]:
    """A video route's verdicts."""

    def judged(objective: Objective, quantity: str) -> Verdict:
        return Verdict(objective, route[quantity].level_db(objective.percent))

    criteria = []
    for each in objectives:
        thermal, other = _THERMAL.get(each.quantity), f"{each.quantity}_other"
        verdict = judged(each, each.quantity)
        criteria.append(
            Criterion(
                verdict,
                thermal=judged(each, thermal) if thermal else None,
                other_formula=judged(each, other) if other in route else verdict,
            )
        )
    return criteria


def judge_receiver(
    scenario: Scenario, hop: Hop, i_n: Distribution, fdp_percent: Bounded
) -> list[Criterion]:
    """A digital receiver's verdicts.

    The FDP is judged in dB, so that all margins are alike.
    """

    def judged(objective: Objective, quantity: str) -> Verdict:
        return Verdict(objective, receiver_level_db(hop, i_n, quantity, objective.percent))

    criteria = [
        Criterion(
            judged(each, each.quantity), judged(each, "c_n") if each.quantity in _THERMAL else None
        )
        for each in (f758.long_term(hop.frequency_mhz), *_agreed(scenario))
    ]
    limit_percent = scenario.settings.criteria.fdp_percent
    clause = "F.1094" if limit_percent == f758.FDP_LIMIT_PERCENT else "Agreed by the parties"
    clause += ", from the fade margin" * bool(hop.margin)
    fdp = Objective("FDP", clause, FDP, math.nan, 10 * math.log10(limit_percent / 100))
    criteria.insert(1, Criterion(Verdict(fdp, fdp_percent.percent_in_db())))
    return [replace(each, receiver=hop.receiver.name) for each in criteria]


def worst_of(by_receiver: Sequence[Sequence[Criterion]], long_run: bool) -> list[Criterion]:
    """For each criterion, the receiver with the worst verdict and then the least margin."""
    worst = []
    for criteria in zip(*by_receiver, strict=True):
        alone = [each.thermal for each in criteria if each.thermal]
        thermal = min(alone, key=lambda each: each.badness, default=None)
        chosen = min(criteria, key=lambda each: each.verdict.badness)
        verdict = chosen.verdict
        if long_run:
            verdict = _among(verdict, [each.verdict for each in criteria])
        worst.append(replace(chosen, verdict=verdict, thermal=thermal))
    return worst


def kinder_bound_factor(rivals: int) -> float:
    """The worst of several that are alike is partly so by bad luck, so its kinder bound widens.

    That is Bonferroni's correction, for the root of the number of receivers whose bounds reach the
    worst one's. The whole number is too many, since they share draws and are not quite alike.
    """
    return NormalDist().inv_cdf(0.025 / math.sqrt(rivals)) / NormalDist().inv_cdf(0.025)


def _among(worst: Verdict, everyone: Sequence[Verdict]) -> Verdict:
    level, rivals = worst.level_db, sum(v.margin_db.low < worst.margin_db.high for v in everyone)
    if rivals < 2 or not math.isfinite(level.half_width):
        return worst
    wider = kinder_bound_factor(rivals)
    if worst.objective.quantity in _CEILINGS:
        return replace(
            worst, level_db=replace(level, low=level.value + wider * (level.low - level.value))
        )
    return replace(
        worst, level_db=replace(level, high=level.value + wider * (level.high - level.value))
    )
