"""What a tally says of the route and of each hop."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import islice

import numpy as np

from ..engine.kernels.fades import RATIOS
from ..engine.plan import Plan
from ..engine.tally import Tally
from ..radio.route import Hop
from .bounded import Bounded
from .distribution import Distribution
from .outage import HopOutage, hop_outage
from .verdicts import Criterion, judge_receiver, judge_route, route_objectives, worst_of


@dataclass(frozen=True)
class HopFigures:
    hop: Hop
    i_n: Callable[[], Distribution]
    """Made on demand, since a video route is judged without it."""
    fdp_percent: Bounded
    outage: HopOutage | None
    """If it has a fade margin."""
    criteria: list[Criterion]
    """Empty on a video route, which is judged as a whole."""


@dataclass(frozen=True)
class RouteFigures:
    distributions: dict[str, Distribution]
    fdp_percent: Bounded
    hops: list[HopFigures]
    criteria: list[Criterion]

    def beside(self, long_run: "RouteFigures") -> "RouteFigures":
        """With the long run's verdict beside each of these."""

        def paired(own: list[Criterion], theirs: list[Criterion]) -> list[Criterion]:
            return [replace(a, long_run=b.verdict) for a, b in zip(own, theirs, strict=True)]

        hops = [
            replace(a, criteria=paired(a.criteria, b.criteria))
            for a, b in zip(self.hops, long_run.hops, strict=True)
        ]
        return replace(self, hops=hops, criteria=paired(self.criteria, long_run.criteria))


def route_figures(plan: Plan, tally: Tally, wider: float = 1) -> RouteFigures:
    """With bounds that are some times `wider` than the 95 % ones."""
    scenario, z = plan.scenario, wider * tally.errors_to_bound
    means = iter(_mean_percents(tally, z))
    *fdps_percent, route_fdp_percent = islice(means, len(scenario.hops) + 1)
    hops = []
    for row, (hop, fdp_percent) in enumerate(zip(scenario.hops, fdps_percent, strict=True)):
        i_n = cache(partial(Distribution.of, tally.i_n, row, 1, z))
        outage = hop_outage(hop, i_n(), next(means), next(means).value) if hop.margin else None
        judged_percent = outage.fdp_percent if outage else fdp_percent
        own = [] if scenario.video else judge_receiver(scenario, hop, i_n(), judged_percent)
        hops.append(HopFigures(hop, i_n, fdp_percent, outage, own))

    ratios = RATIOS[: len(tally.ratios.first)]
    route = {name: Distribution.of(tally.ratios, row, -1, z) for row, name in enumerate(ratios)}
    route["i_n"] = Distribution.of(tally.i_n, len(hops), 1, z)
    if scenario.video:
        criteria = judge_route(route_objectives(scenario), route)
    else:
        criteria = worst_of([each.criteria for each in hops], scenario.settings.time.long_run)
    return RouteFigures(route, route_fdp_percent, hops, criteria)


def _mean_percents(tally: Tally, z: float) -> list[Bounded]:
    error = z * np.sqrt(tally.sum_variance)
    sums = np.stack([tally.i_n_sum, np.maximum(tally.i_n_sum - error, 0), tally.i_n_sum + error], 1)
    return [Bounded(*row) for row in (100 * sums / tally.weight).tolist()]
