"""What some consecutive steps leave behind. Tallies add, and none grows with the duration."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Integers


@dataclass
class Histogram:
    """Rows of ratios in dB, of which higher is worse.

    `counts[row, 0]` holds the samples without interference, and `counts[row, 1 + n]` those in bin
    `first[row] + n`. Its last axis has the weight and, for samples that are random, the two sums
    that `kernels.binning` describes. `extremes_db[row]` has the least and greatest sample.
    """

    first: Integers
    counts: Floats
    extremes_db: Floats

    def add(self, other: "Histogram") -> None:
        mine, theirs = (np.isfinite(each.extremes_db[:, 1]) for each in (self, other))
        my_first = np.where(mine, self.first, other.first)
        their_first = np.where(theirs, other.first, my_first)
        first = np.minimum(my_first, their_first)
        parts = [(self.counts, my_first - first), (other.counts, their_first - first)]
        width = max(counts.shape[1] + shift.max() for counts, shift in parts)
        if width > self.counts.shape[1]:
            self.counts = np.zeros((len(first), width, self.counts.shape[2]))
        else:
            parts = parts[1:]
        for counts, shift in parts:
            self.counts[:, 0] += counts[:, 0]
            for row, offset in enumerate(shift.tolist()):
                self.counts[row, 1 + offset : counts.shape[1] + offset] += counts[row, 1:]
        self.first = first
        self.extremes_db[:, 0] = np.minimum(self.extremes_db[:, 0], other.extremes_db[:, 0])
        self.extremes_db[:, 1] = np.maximum(self.extremes_db[:, 1], other.extremes_db[:, 1])


@dataclass
class Shortlist:
    """Up to `most` steps that rank highest, with the route's I/N. The earlier wins a tie."""

    most: int
    step: Integers
    rank: Floats
    i_n: Floats

    def trimmed(self) -> "Shortlist":
        kept = np.flatnonzero(self.rank > 0)
        if len(kept) > self.most:
            least = np.partition(self.rank, -self.most)[-self.most]
            kept = np.flatnonzero(self.rank > least)
            ties = np.flatnonzero(self.rank == least)[: self.most - len(kept)]
            kept = np.sort(np.concatenate([kept, ties]))
        return Shortlist(self.most, self.step[kept], self.rank[kept], self.i_n[kept])

    def add(self, other: "Shortlist") -> None:
        step = np.append(self.step, other.step)
        rank, i_n = np.append(self.rank, other.rank), np.append(self.i_n, other.i_n)
        both = Shortlist(self.most, step, rank, i_n).trimmed()
        self.step, self.rank, self.i_n = both.step, both.rank, both.i_n


@dataclass
class Events:
    """Runs of steps over a threshold. Those at either end may go on in a neighbouring tally."""

    steps: int
    opening: int
    closing: int
    lengths: Integers
    counts: Integers

    @classmethod
    def among(cls, over: np.ndarray) -> "Events":
        edges = np.flatnonzero(np.diff(over, prepend=False, append=False))
        runs = edges[1::2] - edges[::2]
        opening, closing = (int(runs[end]) if over[end] else 0 for end in (0, -1))
        inner = runs[int(over[0]) : len(runs) - int(over[-1])]
        return cls(len(over), opening, closing, *np.unique(inner, return_counts=True))

    def add(self, other: "Events") -> None:
        runs = self._inner() + other._inner()
        joined = self.closing + other.opening
        all_mine, all_theirs = self.opening == self.steps, other.opening == other.steps
        if joined and not (all_mine or all_theirs):
            runs[joined] += 1
        self.opening = joined if all_mine else self.opening
        self.closing = joined if all_theirs else other.closing
        self.steps += other.steps
        self.lengths, self.counts = np.array(sorted(runs.items()), np.int64).reshape(-1, 2).T

    def by_length(self) -> Counter[int]:
        """How many runs there are of each number of steps, with those cut by the ends."""
        ends = [self.steps] if self.opening == self.steps else [self.opening, self.closing]
        return self._inner() + Counter(filter(None, ends))

    def _inner(self) -> Counter[int]:
        return Counter(dict(zip(self.lengths.tolist(), self.counts.tolist(), strict=True)))


@dataclass
class Tally:
    steps: int
    ratios: Histogram
    """The route's ratios, in the order of `kernels.fades.RATIOS`; a digital route has three."""
    i_n: Histogram
    """Each receiver's I/N, and then the route's."""
    i_n_sum: Floats
    i_n_scatter: Floats
    """The variance of `i_n_sum` that random traffic causes."""
    by_satellite: Floats
    """The route's I/N, summed over the steps, for the satellites of all constellations."""
    events: Events
    typical: Shortlist
    """Steps drawn in proportion to their I/N (priority sampling)."""
    tail: Shortlist
    """The worst 0.1 % of the steps, or a fair sample of them."""
    peaks: Shortlist

    def add(self, later: "Tally") -> None:
        self.steps += later.steps
        self.i_n_sum += later.i_n_sum
        self.i_n_scatter += later.i_n_scatter
        self.by_satellite += later.by_satellite
        for name in ("ratios", "i_n", "events", "typical", "tail", "peaks"):
            getattr(self, name).add(getattr(later, name))
