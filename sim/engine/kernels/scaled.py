"""Counting samples into bins of uneven width, as a map does for its many receivers."""

import numpy as np
from numpy import int32, uint16, uint32

from .binning import NOTHING, count_bins, extremes, find_bins
from .jit import Array, kernel, stage


@stage
def _merge(merged: Array, bins: Array, out: Array) -> None:
    for i in range(len(bins)):
        out[i] = merged[uint32(bins[i])]


@kernel
def bins_on_scale(ratios: Array, first: int, merged: Array) -> tuple[Array, Array]:
    """Each ratio's bin, and each row's extremes. A run's bin `first + n` is `merged[1 + n]`."""
    bins, own = np.empty(ratios.shape, uint16), np.empty(ratios.shape[1], int32)
    extremes_db = np.full((len(ratios), 2), -np.inf)
    for row in range(len(ratios)):
        least, _, greatest = extremes(ratios[row])
        if least >= NOTHING:
            extremes_db[row, 0] = 10 * np.log10(np.float64(least))
        if greatest >= NOTHING:
            extremes_db[row, 1] = 10 * np.log10(np.float64(greatest))
        find_bins(ratios[row], first, len(merged), own)
        _merge(merged, own, bins[row])
    return bins, extremes_db


@stage
def _move(part: Array, total: Array) -> None:
    for i in range(len(part)):
        total[i] += part[i]
        part[i] = 0


@kernel
def add_counts(bins: Array, signed: Array, groups: Array, counts: Array) -> None:
    """Add to each row of `counts` what `bin_ratios` counts."""
    own = np.zeros(counts.shape[1:])
    for row in range(len(bins)):
        count_bins(bins[row], signed, groups, own)
        _move(own.ravel(), counts[row].ravel())
