"""Some steps worked out again, keeping each satellite, hop and frequency block apart."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Integers, Singles
from ..radio.channels import CutBeams
from ..radio.masks import Mask
from .kernels.layout import Interferer, Work
from .moments import ELAPSED_S, GRID, TURN_RAD, Moments, turned
from .plan import Plan
from .radiation import new_sums, radiate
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
    system: Interferer
    payload: CutBeams | Mask


def glimpses(
    plan: Plan, index: int, moments: Moments, one_batch: bool = False
) -> Iterator[Glimpse]:
    """Constellation `index` at sorted moments, a few at a time, with the loads that the run had.

    With `one_batch`, the working memory keeps the loads of every sighting.
    """
    tracker, turns = plan.trackers[index], plan.scenario.constellations[index].turned
    hops, blocks = len(plan.scenario.hops), len(plan.scenario.constellations[index].blocks_mhz)
    sent = plan.scenario.payloads[index]
    whole_block = sent.whole_block if isinstance(sent, CutBeams) else [0]
    # Channel 0 stays whole, because worst-case traffic ranks the beams by it.
    masks = np.vstack([np.ones(blocks), np.eye(blocks)])[:, whole_block].astype(np.float32)
    values = 20 * tracker.size + 2 * tracker.in_sight * hops * (blocks + 4)
    together = max(1, int(_MOST_VALUES / values))
    placements, which = np.unique(moments.place[:, index, GRID], axis=0, return_inverse=True)
    for number, placement in enumerate(placements):
        system, payload = plan.system_at(index, placement)
        if tracker.stepwise and not len(system.beams.block):
            continue
        apart = system._replace(
            weights=np.ascontiguousarray(system.weights[:, :1] * masks), footprint=NO_FOOTPRINT
        )
        alike = np.flatnonzero(which == number)
        for first in range(0, len(alike), together):
            steps, place = moments.some(alike[first : first + together])
            states = tracker.states(place[:, index, ELAPSED_S])
            states = turned(states, place[:, index, TURN_RAD, None] * turns)
            legs, states = tracker.glimpses(steps, states)
            i_n = np.zeros((blocks + 1, hops, len(states)), np.float32)
            batch = len(states) * one_batch
            work = radiate(plan.tables.receivers, apart, legs, new_sums(i_n, tracker.size), batch)
            yield Glimpse(legs.step, legs.satellite, states, i_n[1:], work, system, payload)
