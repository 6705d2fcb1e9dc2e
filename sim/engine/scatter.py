"""What a chunk keeps so that its sampling error can be told.

Samples are put in groups of two halves with the same expectation. The squares of the halves'
differences add up to an estimate of the variance; `kernels.binning` does that at every level.
"""

from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Integers, Singles
from ..scenario.scenario import Scenario
from .draws import Draws


class Halves(NamedTuple):
    signed_weight: Singles
    """Each sample's weight, negative in the second half of its group."""
    group_start: Integers


EXACT = Halves(np.zeros(0, np.float32), np.zeros(0, np.int64))
"""For samples that are not random, and count alike."""


def of_ratios(scenario: Scenario, draws: Draws) -> Halves:
    """The faded ratios vary with the fades and with random traffic."""
    if draws.paired and not scenario.random_traffic:
        signed_weight = draws.weight.copy()
        signed_weight[1::2] *= -1
        return Halves(signed_weight, np.arange(0, len(signed_weight) + 1, 2))
    if scenario.fades or scenario.random_traffic:
        return _neighbouring_steps(draws.weight, draws.starts)
    return EXACT


def of_i_n(scenario: Scenario, steps: int) -> Halves:
    """I/N varies with random traffic alone."""
    if not scenario.random_traffic:
        return EXACT
    return _neighbouring_steps(np.ones(steps, np.float32), np.arange(steps + 1))


def of_sums(scenario: Scenario, rows: Singles | Floats) -> Floats:
    """The variance of each row's sum over the steps."""
    if not scenario.random_traffic:
        return np.zeros(len(rows))
    steps = rows.shape[1]
    differences = rows[:, 1::2] - rows[:, : steps - steps % 2 : 2]
    return np.asarray(np.square(differences, dtype=float).sum(axis=1))


def _neighbouring_steps(weight: Singles, starts: Integers) -> Halves:
    """Where one step's draws are not independent halves, neighbouring steps stand in for them."""
    odd = np.repeat(np.arange(len(starts) - 1) % 2, np.diff(starts))
    return Halves(np.where(odd, -weight, weight), np.append(starts[:-1:2], starts[-1]))
