"""What some consecutive steps leave behind. Tallies add, and none grows with the duration."""

from abc import ABC, abstractmethod
from collections import Counter
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np

from ...arrays import Floats, Integers, Singles

Z_95 = 1.959964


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

    def trimmed(self) -> Self:
        kept = np.flatnonzero(self.rank > 0)
        if len(kept) > self.most:
            least = np.partition(self.rank, -self.most)[-self.most]
            kept = np.flatnonzero(self.rank > least)
            ties = np.flatnonzero(self.rank == least)[: self.most - len(kept)]
            kept = np.sort(np.concatenate([kept, ties]))
        return replace(self, **{name: getattr(self, name)[kept] for name in self._columns})

    def add(self, other: Self) -> None:
        joined: dict[str, Any] = {
            name: np.concatenate([getattr(self, name), getattr(other, name)])
            for name in self._columns
        }
        vars(self).update(vars(replace(self, **joined).trimmed()))

    @property
    def bar(self) -> float:
        """In priority sampling the last of a full list sets the bar, and is not itself used."""
        return float(self.rank.min()) if len(self.step) == self.most else 0.0

    @property
    def _columns(self) -> list[str]:
        return [each.name for each in fields(self)[1:]]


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
        if not len(over):
            return cls(0, 0, 0, *np.zeros((2, 0), np.int64))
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
class PfdTally:
    """The pfd at the receivers: a row for each constellation that is followed, and each site."""

    highest: Singles
    """From one satellite, by elevation."""
    aggregate: Histogram

    @classmethod
    def none(cls) -> "PfdTally":
        nothing = Histogram(np.zeros(0, np.int64), np.zeros((0, 2, 1)), np.zeros((0, 2)))
        return cls(np.zeros((0, 0), np.float32), nothing)

    def add(self, other: "PfdTally") -> None:
        if not len(self.highest):
            self.highest, self.aggregate = other.highest, other.aggregate
        else:
            self.highest = np.maximum(self.highest, other.highest)
            self.aggregate.add(other.aggregate)


@dataclass
class Tally(ABC):
    """What every run keeps. Each field either is a sum, or has an `add` of its own."""

    steps: int
    ratios: Histogram
    """The route's ratios, in the order of `kernels.fades.RATIOS`; a digital route has three."""
    i_n: Histogram
    """Each receiver's I/N, and then the route's."""
    i_n_sum: Floats
    """By those same rows. Then, for each hop with a fade margin, the rows of `Plan._outages`."""
    by_satellite: Floats
    """The route's I/N, summed over the steps, for the satellites of all constellations."""
    pfd: PfdTally

    def add(self, later: Self) -> None:
        for name, mine in vars(self).items():
            if hasattr(mine, "add"):
                mine.add(getattr(later, name))
            else:
                setattr(self, name, mine + getattr(later, name))

    @property
    def weight(self) -> float:
        """Of all the steps together."""
        return self.steps

    @property
    def errors_to_bound(self) -> float:
        """How many estimated standard errors a 95 % bound lies from its value."""
        return Z_95

    @property
    def satellite_variance(self) -> Floats:
        """Of `by_satellite`, from the choice of geometries."""
        return np.zeros_like(self.by_satellite)

    @property
    @abstractmethod
    def sum_variance(self) -> Floats:
        """Of `i_n_sum`, for the `weight` that it has."""


@dataclass
class SteppedTally(Tally):
    i_n_scatter: Floats
    """The variance of `i_n_sum` that random traffic causes."""
    events: Events
    typical: Shortlist
    """Steps drawn in proportion to their I/N (priority sampling)."""
    tail: Shortlist
    """The worst 0.1 % of the steps, or a fair sample of them."""
    peaks: Shortlist

    @property
    def sum_variance(self) -> Floats:
        return self.i_n_scatter
