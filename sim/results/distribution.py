"""A histogram's row as a distribution, with 95 % bounds on its sampling error."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Floats, Integers
from ..engine.kernels.bins import BINS_PER_DB
from ..engine.tally import Z_95, Histogram
from .bounded import Bounded

# How the share of time falls past the worst sample: no slower than deep fades do.
_TAIL_DB_PER_DECADE = 10
_CURVE_PER_DB = 10


@dataclass(frozen=True)
class Distribution:
    """The share of time that is worse than each edge. Levels are held so that higher is worse.

    `shares` has three rows: the estimate and its lower and upper bounds. `sign` is −1 for a
    ratio such as C/N, which is held upside down. Time without interference is under every edge.
    """

    edges_db: Floats
    shares: Floats
    sign: int
    exact: bool = True
    """Whether nothing was drawn at random, so that the bounds are the estimate."""

    @classmethod
    def of(cls, histogram: Histogram, row: int, sign: int, z: float = Z_95) -> "Distribution":
        """`z` is the tally's `errors_to_bound`."""
        counts = histogram.counts[row]
        edges_db = (histogram.first[row] + np.arange(len(counts))) / BINS_PER_DB
        return cls.of_bins(counts, edges_db, histogram.extremes_db[row], sign, z)

    @classmethod
    def of_bins(
        cls, counts: Floats, edges_db: Floats, extremes_db: Floats, sign: int, z: float
    ) -> "Distribution":
        """From one row of a histogram, whose bins lie between any `edges_db`."""
        least_db, greatest_db = extremes_db
        if np.isinf(greatest_db):
            return cls(np.zeros(0), np.zeros((3, 0)), sign)
        used = np.flatnonzero(counts[1:, 0])
        bins = counts[1 + used[0] : 2 + used[-1]]
        edges_db = np.clip(edges_db[used[0] : used[-1] + 2], least_db, greatest_db)
        return cls(edges_db, _shares(counts[0], bins, z), sign, exact=counts.shape[1] == 1)

    def level_db(self, percent: float) -> Bounded:
        return Bounded(*self.levels_db(percent)[:, 0].tolist())

    def percent(self, level_db: float) -> Bounded:
        return Bounded(*self.percents(level_db)[:, 0].tolist())

    def levels_db(self, percent: ArrayLike) -> Floats:
        """Rows of the level and its low and high bounds. No interference at all is infinite."""
        wanted = np.atleast_1d(np.asarray(percent, float)) / 100
        if self.exact:
            return np.tile(self.sign * self._invert(self.shares[0], wanted), (3, 1))
        level, better, worse = (self._invert(shares, wanted) for shares in self.shares)
        better, worse = np.minimum(better, level), np.maximum(worse, level)
        return np.array([level, better, worse] if self.sign > 0 else [-level, -worse, -better])

    def percents(self, level_db: ArrayLike) -> Floats:
        """Rows of the percentage of time that is worse than a level, and its bounds."""
        held_db = self.sign * np.atleast_1d(np.asarray(level_db, float))
        if not len(self.edges_db):
            return np.zeros((3, len(held_db)))
        beyond = 10 ** (np.minimum(self.edges_db[-1] - held_db, 0) / _TAIL_DB_PER_DECADE)
        shares = np.array([np.interp(held_db, self.edges_db, row) for row in self.shares])
        return np.asarray(100 * beyond * shares)

    def curve_levels_db(self) -> Floats:
        """Rising multiples of 0.1 dB that enclose every sample."""
        if not len(self.edges_db):
            return self.edges_db
        low, high = np.sort(self.sign * self.edges_db[[0, -1]]) * _CURVE_PER_DB
        return np.arange(np.ceil(low) - 1, np.floor(high) + 2) / _CURVE_PER_DB

    def _invert(self, shares: Floats, wanted: Floats) -> Floats:
        """The best level that no more than the wanted share of time is worse than."""
        if not len(shares):
            return np.full(len(wanted), -np.inf)
        after = len(shares) - np.searchsorted(shares[::-1], wanted * (1 + 1e-9), side="right")
        return _crossing(self.edges_db[None], shares[None], wanted, after)


def row_levels_db(
    counts: Floats, edges_db: Floats, extremes_db: Floats, percent: float, z: float
) -> Floats:
    """What `Distribution.of_bins` gives at one percentage, for many rows at once.

    Each row gets its level, and that one's low and high bounds.
    """
    used = np.flatnonzero(counts[:, 1:, 0].any(axis=0))
    if not len(used):
        return np.full((len(counts), 3), -np.inf)
    edges_db = np.clip(edges_db[used[0] : used[-1] + 2], extremes_db[:, :1], extremes_db[:, 1:])
    edges_db[np.isinf(edges_db)] = 0
    wanted, levels_db = np.array([percent / 100]), []
    for shares in _shares(counts[:, 0], counts[:, 1 + used[0] : 2 + used[-1]], z):
        after = np.sum(shares > wanted * (1 + 1e-9), axis=1)
        levels_db.append(_crossing(edges_db, shares, wanted, after))
    level, better, worse = levels_db
    return np.column_stack([level, np.minimum(better, level), np.maximum(worse, level)])


def _shares(without: Floats, bins: Floats, z: float) -> Floats:
    """`Distribution.shares`, from the counts without interference and in the bins."""
    worse = np.zeros((bins.shape[-1], *bins.shape[:-2], bins.shape[-2] + 1))
    np.cumsum(np.moveaxis(bins[..., ::-1, :], -1, 0), axis=-1, out=worse[..., -2::-1])
    total = worse[..., :1] + np.moveaxis(without, -1, 0)[..., None]
    share = worse[0] / total[0]
    if len(total) == 1:
        return np.broadcast_to(share, (3, *share.shape))
    # The variance of a ratio of two sums, to first order.
    variance = (worse[1] - 2 * share * worse[2] + share**2 * total[1]) / total[0] ** 2
    return _wilson(share, variance, z)


def _crossing(edges_db: Floats, shares: Floats, wanted: Floats, after: Integers) -> Floats:
    """Where each row's shares fall to what is wanted. `after` counts those that are over it."""
    row = np.arange(len(shares))
    upper = np.minimum(np.maximum(after, 1), shares.shape[1] - 1)
    drop = np.maximum(shares[row, upper - 1] - shares[row, upper], 1e-300)
    along = np.minimum(np.maximum((shares[row, upper - 1] - wanted) / drop, 0), 1)
    level_db = edges_db[row, upper - 1] * (1 - along) + edges_db[row, upper] * along
    past_db = _TAIL_DB_PER_DECADE * np.log10(np.maximum(shares[:, -1] / wanted, 1))
    return np.where(after == 0, -np.inf, level_db + past_db)


def _wilson(share: Floats, variance: Floats, z: float) -> Floats:
    """Wilson's interval, for the number of plain samples that would have this variance."""
    spread = share * (1 - share)
    ratio = np.divide(z**2 * np.maximum(variance, 0), spread, where=spread > 1e-14, out=0 * share)
    # Past the worst sample there is no variance to see, but there are no more samples either.
    last = np.sum(share > 0, axis=-1, keepdims=True) - 1
    ratio = np.where(share > 0, ratio, np.take_along_axis(ratio, last, axis=-1))
    # Half a sample either way, which matters where there are only one or two.
    side = np.reshape([-1, 1], (2, *[1] * share.ndim))
    moved = np.clip(share + side * ratio / (2 * z**2), 0, 1)
    half = np.sqrt(ratio * moved * (1 - moved) + ratio**2 / 4)
    low, high = np.clip((moved + ratio / 2 + side * half) / (1 + ratio), 0, 1)
    low = np.minimum.accumulate(np.minimum(low, share), axis=-1)
    high = np.maximum.accumulate(np.maximum(high, share)[..., ::-1], axis=-1)[..., ::-1]
    return np.array([share, low, high])
