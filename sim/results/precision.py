"""How well the criteria are known, which says when a run may stop."""

import math
from collections.abc import Iterator

from ..engine.plan import Plan
from ..engine.tally import Tally
from ..radio.coupling import hearing
from ..scenario.reading import listed
from .figures import RouteFigures, route_figures

_WIDER = 2.0
_CLIFF = 3.0


def precision_db(plan: Plan, tally: Tally) -> float:
    """Half the width of the widest bounds."""
    widths_db = half_widths_db(plan, route_figures(plan, tally))
    if max(widths_db.values()) <= (plan.precision_db or 0):
        widths_db = _with_cliffs(plan, tally, widths_db)
    return max(widths_db.values())


def _with_cliffs(plan: Plan, tally: Tally, widths_db: dict[str, float]) -> dict[str, float]:
    """Asked often, 95 % bounds will once step clear of a cliff by chance. Wider ones do not."""
    beyond_db = half_widths_db(plan, route_figures(plan, tally, _WIDER))
    return {name: max(widths_db[name], beyond_db[name] / _WIDER / _CLIFF) for name in widths_db}


def half_widths_db(plan: Plan, figures: RouteFigures) -> dict[str, float]:
    """By criterion, the widest at any receiver. A video route's FDP counts too."""
    scenario = plan.scenario
    widths_db = {"FDP": figures.fdp_percent.percent_in_db().half_width}
    for each in (*figures.criteria, *(own for hop in figures.hops for own in hop.criteria)):
        name, width_db = each.verdict.objective.name, each.verdict.level_db.half_width
        widths_db[name] = max(widths_db.get(name, 0), width_db)
    # That nothing has been seen so far does not show that there is nothing.
    unseen = scenario.settings.time.long_run and not figures.fdp_percent.value
    if unseen and any(x.elements and hearing(x, scenario.hops) for x in scenario.constellations):
        widths_db["FDP"] = math.inf
    return widths_db


def shortfall(plan: Plan, tally: Tally, widths_db: dict[str, float]) -> Iterator[str]:
    """A warning for a run that ended at its cap."""
    if not plan.precision_db or tally.steps < plan.rounds[-1].stop:
        return
    loose = [
        f"{name} (± {width_db:.2f} dB)" if math.isfinite(width_db) else f"{name} (unbounded)"
        for name, width_db in _with_cliffs(plan, tally, widths_db).items()
        if width_db > plan.precision_db
    ]
    if loose:
        yield (
            f"The run ended at its cap of {tally.steps:,} draws without the precision of "
            f"{plan.precision_db:g} dB for {listed(loose)}. That happens to a level on a cliff of "
            "its curve, or with little or no interference. The bounds still hold; to narrow them, "
            "raise sampling.max_draws."
        )
