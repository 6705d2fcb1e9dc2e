"""A second look at some steps, keeping each satellite, hop and frequency block apart."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Integers, Singles
from .kernels.layout import Work
from .plan import Plan, radiate
from .tables.system import NO_FOOTPRINT

_MOST_VALUES = 4_000_000


@dataclass(frozen=True)
class Glimpse:
    """One constellation's satellites that may be in sight at some steps."""

    step: Integers
    satellite: Integers
    states: Floats
    i_n: Singles
    """By block, hop and sighting."""
    work: Work


def glimpses(plan: Plan, index: int, steps: Integers, one_batch: bool = False) -> Iterator[Glimpse]:
    """Constellation `index` at sorted steps, a few at a time, with the loads that the run had.

    With `one_batch`, the working memory keeps the loads of every sighting.
    """
    system, tracker = plan.tables.systems[index], plan.trackers[index]
    if tracker.stepwise and not len(system.beams.block):
        return
    hops, _, blocks = system.weights.shape
    # Channel 0 stays whole, because worst-case traffic ranks the beams by it.
    masks = np.vstack([np.ones(blocks), np.eye(blocks)]).astype(np.float32)
    apart = system._replace(weights=system.weights[:, :1] * masks, footprint=NO_FOOTPRINT)
    values = 20 * tracker.size + 2 * tracker.in_sight * hops * (blocks + 4)
    together = max(1, int(_MOST_VALUES / values))
    for first in range(0, len(steps), together):
        legs, states = tracker.glimpses(steps[first : first + together])
        i_n = np.zeros((blocks + 1, hops, len(states)), np.float32)
        batch = len(states) * one_batch
        work = radiate(plan.tables.receivers, apart, legs, i_n, np.zeros(tracker.size), batch)
        yield Glimpse(legs.step, legs.satellite, states, i_n[1:], work)
