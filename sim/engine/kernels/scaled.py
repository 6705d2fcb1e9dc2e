"""Counting samples into bins of uneven width, as a map does for its many receivers."""

import numpy as np
from numpy import int32, uint32

from .binning import NOTHING, count_bins, extremes, find_bins
from .jit import Array, kernel, stage


@stage
def _merge(merged: Array, bins: Array) -> None:
    for i in range(len(bins)):
        bins[i] = merged[uint32(bins[i])]


@kernel
def bin_on_scale(
    ratios: Array, signed: Array, groups: Array, first: int, merged: Array
) -> tuple[Array, Array]:
    """The counts and extremes of `bin_ratios`, its bin `first + n` going into `merged[1 + n]`."""
    rows = len(ratios)
    counts = np.zeros((rows, merged[-1] + 1, 3 if len(signed) else 1))
    extremes_db, bins = np.full((rows, 2), -np.inf), np.empty(ratios.shape[1], int32)
    for row in range(rows):
        least, _, greatest = extremes(ratios[row])
        if least >= NOTHING:
            extremes_db[row, 0] = 10 * np.log10(np.float64(least))
        if greatest >= NOTHING:
            extremes_db[row, 1] = 10 * np.log10(np.float64(greatest))
        find_bins(ratios[row], first, len(merged), bins)
        _merge(merged, bins)
        count_bins(bins, signed, groups, counts[row])
    return counts, extremes_db
