"""What a tally says of the route and of each hop."""

from dataclasses import dataclass

import numpy as np

from ..engine.kernels.fades import RATIOS
from ..engine.plan import Plan
from ..engine.tally import Tally
from ..radio.route import Hop
from .bounded import Bounded
from .distribution import Z_95, Distribution
from .verdicts import Criterion, judge_receiver, judge_route, route_objectives, worst_of


@dataclass(frozen=True)
class HopFigures:
    hop: Hop
    i_n: Distribution
    fdp_percent: Bounded
    criteria: list[Criterion]
    """Empty on a video route, which is judged as a whole."""


@dataclass(frozen=True)
class RouteFigures:
    distributions: dict[str, Distribution]
    fdp_percent: Bounded
    hops: list[HopFigures]
    criteria: list[Criterion]


def route_figures(plan: Plan, tally: Tally) -> RouteFigures:
    scenario = plan.scenario
    *fdps_percent, route_fdp_percent = _mean_percents(tally)
    hops = []
    for row, (hop, fdp_percent) in enumerate(zip(scenario.hops, fdps_percent, strict=True)):
        i_n = Distribution.of(tally.i_n, row, 1)
        own = [] if scenario.video else judge_receiver(scenario, hop, i_n, fdp_percent)
        hops.append(HopFigures(hop, i_n, fdp_percent, own))

    ratios = RATIOS[: len(tally.ratios.first)]
    route = {name: Distribution.of(tally.ratios, row, -1) for row, name in enumerate(ratios)}
    route["i_n"] = Distribution.of(tally.i_n, len(hops), 1)
    if scenario.video:
        criteria = judge_route(route_objectives(scenario), route)
    else:
        criteria = worst_of([each.criteria for each in hops])
    return RouteFigures(route, route_fdp_percent, hops, criteria)


def _mean_percents(tally: Tally) -> list[Bounded]:
    error = Z_95 * np.sqrt(tally.i_n_scatter)
    sums = np.stack([tally.i_n_sum, np.maximum(tally.i_n_sum - error, 0), tally.i_n_sum + error], 1)
    return [Bounded(*row) for row in (100 * sums / tally.steps).tolist()]
