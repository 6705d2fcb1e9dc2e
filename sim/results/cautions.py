"""Warnings and notes that only a run's own results can give."""

import math
from collections.abc import Iterator, Sequence

from ..engine.plan import Plan
from ..engine.tally import SteppedTally, Tally
from ..radio.coupling import hearing
from ..radio.route import Hop
from ..scenario.reading import listed
from ..scenario.scenario import Scenario
from ..scenario.schema.settings import LONG_RUN
from .figures import RouteFigures
from .records import Record

_NEARLY_BREAKING_DB = 3.0
_BURST_DB = 20.0
_CHOPPED_SHARE = 0.5


def unseen(plan: Plan, tally: Tally) -> Iterator[str]:
    for system, i_n in zip(
        plan.scenario.constellations, plan.by_system(tally.by_satellite), strict=True
    ):
        if not i_n.any() and hearing(system, plan.scenario.hops):
            yield (
                f"{system.name}: none of its satellites rises and sends toward this route at any "
                "step. Check the signs of the longitudes, the orbits and the beams."
            )


def unresolved(scenario: Scenario, criteria: Sequence[Record]) -> Iterator[str]:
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


def under_threshold(criteria: Sequence[Record], percent: float) -> Iterator[str]:
    names = [
        c["name"] for c in criteria if c["quantity"].startswith("s_") and percent > c["percent"]
    ]
    if names:
        yield (
            f"C/(N+I) is under the FM threshold for {percent:.3g} % of the time, which reaches "
            f"the percentage of {', '.join(names)}. Eqs. (4) and (8) of M.1473 do not hold there, "
            "and the picture is worse than they say."
        )


def rare_breaks(scenario: Scenario, figures: RouteFigures) -> Iterator[str]:
    names, worth_percent = [], 0.0
    for each in figures.hops:
        if each.outage:
            highest_db = each.i_n().edges_db.max(initial=-math.inf)
            if worth := near_breaking(
                scenario, each.hop, highest_db, each.outage.fdp_percent.value
            ):
                names.append(each.hop.receiver.name)
                worth_percent = max(worth_percent, worth)
    if names:
        yield rare_break_warning(names, worth_percent)


def near_breaking(scenario: Scenario, hop: Hop, highest_db: float, fdp_percent: float) -> float:
    """One step that breaks a hop may be worth much of its allowance, and steps may miss it.

    Returns what such a step adds to the FDP, or 0 where that does not matter.
    """
    assert hop.margin
    settings = scenario.settings
    varies = scenario.random_traffic or any(each.elements for each in scenario.constellations)
    if not varies or 10 * math.log10(hop.margin.breaking_i_n) - highest_db >= _NEARLY_BREAKING_DB:
        return 0.0
    thermal_percent = float(hop.fading.exceedance_percent(hop.margin.fade_db))
    step_percent = 1e4 / thermal_percent / settings.time.steps
    return step_percent * (step_percent > max(fdp_percent, settings.criteria.fdp_percent) / 30)


def rare_break_warning(names: list[str], worth_percent: float) -> str:
    return (
        f"Interference alone can break {listed(names)}, or nearly so. One such step adds up to "
        f"{worth_percent:.2g} % to the FDP, so these steps are too few to tell it. Set {LONG_RUN}."
    )


def bursts(scenario: Scenario, figures: RouteFigures) -> Iterator[str]:
    """The mean I/N is the FDP only while no burst uses up the fade margin."""
    if scenario.video:
        return
    peaks_db = [
        (each.i_n().edges_db[-1], each.hop.receiver.name)
        for each in figures.hops
        if each.outage is None and len(each.i_n().edges_db)
    ]
    if peaks_db:
        yield from burst_note(*max(peaks_db))


def burst_note(peak_db: float, place: str) -> Iterator[str]:
    if peak_db >= _BURST_DB:
        yield (
            f"I/N reaches {peak_db:.0f} dB at {place}, which can break a link by itself. The FDP "
            "here is the mean I/N, which leaves that out. Set route.fade_margin_db, and "
            "route.atpc_range_db if the link has ATPC."
        )


def chopped_events(scenario: Scenario, tally: Tally) -> Iterator[str]:
    """Random traffic has no duration in the model, so nor have the events that it causes."""
    if not (scenario.random_traffic and isinstance(tally, SteppedTally)):
        return
    lengths = tally.events.by_length()
    if lengths[1] > max(_CHOPPED_SHARE * lengths.total(), 10):
        yield (
            "Random traffic is drawn anew at every step, which cuts events into pieces. So their "
            "count and durations depend on time.step; the levels and verdicts do not. For the "
            'durations of passes, set traffic.model = "uniform".'
        )
