"""The steps that are worked out again in detail, and how much of the time each stands for."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Integers
from ..engine.kernels.bins import RESOLUTION_DB
from ..engine.long_run.tally import LongRunTally
from ..engine.moments import Moments
from ..engine.plan import TAIL_SHARE, Plan
from ..engine.stepped import PEAK_WINDOW_S
from ..engine.tally import Shortlist, SteppedTally, Tally
from .distribution import Distribution

_MOMENTS = 10


@dataclass(frozen=True)
class Selection:
    moments: Moments
    weights: Floats
    """By moment: row 0 for all the time, and row 1 for the worst 0.1 %."""
    variance: Floats
    """Of row 0."""
    peaks: dict[int, float]
    """The route's I/N at the worst steps, worst first."""


def select(plan: Plan, tally: Tally) -> Selection:
    if isinstance(tally, LongRunTally):
        return _of_draws(tally)
    assert isinstance(tally, SteppedTally)
    typical, tail = tally.typical, tally.tail
    peaks = _separate(tally.peaks, PEAK_WINDOW_S / plan.scenario.settings.time.step_s)
    steps = np.unique(np.concatenate([typical.step, tail.step, np.array([*peaks], np.int64)]))
    stands_for = np.maximum(typical.bar / typical.i_n, 1) * (typical.rank > typical.bar)
    weights = np.array([_placed(steps, typical, stands_for), _placed(steps, tail, 1.0)])
    return Selection(plan.moments(steps), weights, weights[0] * (weights[0] - 1), peaks)


def _of_draws(tally: LongRunTally) -> Selection:
    typical, tail, lists = tally.typical, tally.tail, (tally.typical, tally.tail, tally.peaks)
    least_db = Distribution.of(tally.i_n, -1, 1).level_db(100 * TAIL_SHARE).value - RESOLUTION_DB
    in_tail = tail.stands_for * (tail.i_n >= 10 ** (least_db / 10))
    peaks = _separate(tally.peaks, 1)
    wanted = [typical.step, tail.step[in_tail > 0], np.array([*peaks], np.int64)]
    known, first = np.unique(np.concatenate([each.step for each in lists]), return_index=True)
    weights = np.array([_placed(known, typical, typical.stands_for), _placed(known, tail, in_tail)])
    kept = np.isin(known, np.concatenate(wanted))
    moments = Moments(known, np.concatenate([each.place for each in lists])[first]).some(kept)
    return Selection(moments, weights[:, kept], weights[0, kept] ** 2, peaks)


def _placed(steps: Integers, some: Shortlist, weight: Floats | float) -> Floats:
    weights = np.zeros(len(steps))
    weights[np.searchsorted(steps, some.step)] = weight
    return weights


def _separate(peaks: Shortlist, apart_steps: float) -> dict[int, float]:
    """The highest steps, leaving out those close to a higher one, and repeats of a steady level."""
    chosen: dict[int, float] = {}
    _, firsts = np.unique(-peaks.rank, return_index=True)
    for step, i_n in zip(peaks.step[firsts].tolist(), peaks.i_n[firsts].tolist(), strict=True):
        if len(chosen) < _MOMENTS and all(abs(step - other) >= apart_steps for other in chosen):
            chosen[step] = i_n
    return chosen
