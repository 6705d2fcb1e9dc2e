"""How long the interference stays over a threshold, found by following draws through time."""

from dataclasses import replace
from functools import cache

import numpy as np

from ....arrays import Floats
from ..coverage import quickest_pass_s
from ..legs import Tracker, tracker
from ..moments import ELAPSED_S, GRID, TURN_RAD, Displaced, Moments
from ..plan import Plan
from ..radiation import radiate, sends

_STEPS_EACH_WAY = 128
_STEPS_IN_PASS = 16
_COARSER = 8


def durations_s(plan: Plan, moments: Moments) -> Floats:
    """Of the event that each draw lies in. Its turn, grid and traffic stay as they were drawn."""
    scenario, whole_s = plan.scenario, plan.scenario.settings.time.duration_s
    passes_s = [quickest_pass_s(plan, index) for index in range(len(plan.trackers))]
    first_step_s = float(f"{min(*passes_s, whole_s) / _STEPS_IN_PASS:.1g}")

    @cache
    def trackers(step_s: float) -> list[Tracker]:
        return [tracker(scenario, each, step_s) for each in scenario.constellations]

    def duration_s(step: int, place: Floats) -> float:
        systems = [plan.system_at(index, each[GRID])[0] for index, each in enumerate(place)]
        step_s, steps = first_step_s, 2 * _STEPS_EACH_WAY + 1
        while True:
            i_n, sums = plan.blank(steps, pfd=False)
            for index, each in enumerate(trackers(step_s)):
                if sends(systems[index], sums[index]):
                    start_s = place[index, ELAPSED_S] - _STEPS_EACH_WAY * step_s
                    turn_rad = place[index, TURN_RAD] * scenario.constellations[index].turned
                    moved = replace(each, ephemeris=Displaced(each.ephemeris, start_s, turn_rad))
                    legs = moved.legs(0, steps)
                    legs = legs._replace(step=np.full_like(legs.step, step), pace=0)
                    radiate(plan.tables.receivers, systems[index], legs, sums[index])
            under = np.flatnonzero(plan.with_route(i_n[0])[-1] <= plan.event_i_n) - _STEPS_EACH_WAY
            before, after = under[under < 0], under[under > 0]
            if len(before) and len(after):
                return min(float(after[0] - before[-1] - 1) * step_s, whole_s)
            if _STEPS_EACH_WAY * step_s >= whole_s:
                return whole_s
            step_s = min(step_s * _COARSER, whole_s / _STEPS_EACH_WAY * 1.001)

    return np.array(
        [duration_s(*each) for each in zip(moments.step.tolist(), moments.place, strict=True)]
    )
