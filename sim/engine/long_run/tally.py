"""What the long run's replicates leave behind. Their spread gives the bounds."""

import math
from dataclasses import dataclass

import numpy as np

from ....arrays import Floats
from ..moments import Moments
from ..tally import Shortlist, Tally


@dataclass
class Sample(Shortlist):
    """Draws that were each kept with a chance in proportion to its `size`."""

    size: Floats
    weight: Floats
    place: Floats

    @property
    def moments(self) -> Moments:
        return Moments(self.step, self.place)

    @property
    def stands_for(self) -> Floats:
        """The weight of the draws that each one stands for."""
        return self.weight * np.maximum(self.bar / self.size, 1) * (self.rank > self.bar)


@dataclass
class LongRunTally(Tally):
    """Sums are weighted. With S a replicate's `i_n_sum`, T its weight and n its draws:"""

    squares: Floats
    """ΣS² and ΣST."""
    satellite_squares: Floats
    """The same for `by_satellite`."""
    totals: Floats
    """ΣT, ΣT² and Σn²."""
    typical: Sample
    """Sized by their part in the mean I/N."""
    tail: Sample
    """Mostly from the worst 0.2 % of the time."""
    peaks: Sample
    events: Sample
    """From the time over the threshold for events."""

    @property
    def weight(self) -> float:
        return float(self.totals[0])

    @property
    def errors_to_bound(self) -> float:
        return student_bound(self.steps**2 / self.totals[2])

    @property
    def sum_variance(self) -> Floats:
        return ratio_variance(self.i_n_sum, self.squares, self.totals)

    @property
    def satellite_variance(self) -> Floats:
        return ratio_variance(self.by_satellite, self.satellite_squares, self.totals)


def student_bound(replicates: float) -> float:
    """Student's t, for as many equal replicates as some are worth.

    They count for half their degrees of freedom. Their tails are longer than the normal's, and
    a run tends to stop when their spread happens to be small.
    """
    from scipy.special import stdtrit

    replicates = max(replicates, 3)
    t = float(stdtrit((replicates - 1) / 2, 0.975))
    return t * math.sqrt(replicates / (replicates - 1))


def ratio_variance(sums: Floats, squares: Floats, totals: Floats) -> Floats:
    """Σ(S − mean·T)², as for any ratio of two sums."""
    mean = sums / float(totals[0])
    variance = squares[0] - 2 * mean * squares[1] + mean**2 * totals[1]
    # Less than this is rounding, as for a steady level.
    return np.where(variance > 1e-13 * squares[0], variance, 0)
