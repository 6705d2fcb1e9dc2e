"""M.1473 step 9: counting samples into histograms, with what their sampling error needs."""

import numpy as np
from numpy import float32, int32, uint32

from .bins import BINS_PER_DB
from .jit import Array, Real, inline, kernel, stage
from .scalars import DB_PER_OCTAVE, bits_of, fork, log2, uniform

NOTHING = float32(1e-30)
"""A ratio under this is no interference at all."""


@stage
def extremes(ratios: Array) -> tuple[Real, Real, Real]:
    """The least ratio, the least that is something, and the greatest."""
    # Positive floats are ordered as their bits are, and integers' extremes vectorise.
    least = something = int32(bits_of(np.inf))
    greatest = int32(0)
    for ratio in ratios:
        bits = int32(bits_of(ratio))
        least, greatest = min(least, bits), max(greatest, bits)
        something = min(something, bits if ratio >= NOTHING else int32(bits_of(np.inf)))
    return int32(least).view(float32), int32(something).view(float32), int32(greatest).view(float32)


@stage
def find_bins(ratios: Array, first: int, width: int, bins: Array) -> None:
    for i in range(len(ratios)):
        level = np.floor(log2(max(ratios[i], NOTHING)) * (DB_PER_OCTAVE * float32(BINS_PER_DB)))
        place = min(max(int32(level) - int32(first - 1), int32(1)), int32(width - 1))
        bins[i] = place if ratios[i] >= NOTHING else 0


@stage
def _count(bins: Array, counts: Array) -> None:
    for place in bins:
        counts[uint32(place), 0] += 1


@stage
def _count_replicate(bins: Array, weight: Array, counts: Array) -> None:
    """All the samples are one replicate, with weight W worse than a level and T in all.

    The increments of W² and WT are binned. Summed over replicates, they give the variance of
    ΣW / ΣT by the same formula as the halves' sums below.
    """
    whole = worse = 0.0
    for i in range(len(bins)):
        counts[uint32(bins[i]), 0] += weight[i]
        whole += weight[i]
    for place in range(len(counts) - 1, -1, -1):
        here = counts[place, 0]
        counts[place, 1], counts[place, 2] = here * (2 * worse + here), here * whole
        worse += here


@inline
def _enter(counts: Array, place: Real, signed: Real, before: float, whole: float) -> None:
    counts[uint32(place), 0] += abs(signed)
    counts[uint32(place), 1] += signed * (2 * before + signed)
    counts[uint32(place), 2] += signed * whole


@stage
def _count_with_error(bins: Array, signed: Array, groups: Array, counts: Array) -> None:
    """Each group is two halves with the same expectation, told apart by their weights' sign.

    With D the halves' difference in weight worse than a level, and T their whole difference,
    ΣD² and ΣDT estimate the variance and the covariance with the total weight. Their increments
    are binned, so that summing from the worst bin gives them at every level.
    """
    for group in range(len(groups) - 1):
        first, end = np.uint64(groups[group]), np.uint64(groups[group + 1])
        if end - first == 2:
            a, b = first, first + np.uint64(1)
            whole = np.float64(signed[a]) + signed[b]
            a_worse = bins[a] >= bins[b]
            _enter(counts, bins[a], signed[a], 0.0 if a_worse else signed[b], whole)
            _enter(counts, bins[b], signed[b], signed[a] if a_worse else 0.0, whole)
            continue
        for i in range(first, end):
            before = whole = 0.0
            for j in range(first, end):
                whole += signed[j]
                before += signed[j] * (2 * bins[j] + (j < i) > 2 * bins[i])
            _enter(counts, bins[i], signed[i], before, whole)


@inline
def count_bins(bins: Array, signed: Array, groups: Array, counts: Array) -> None:
    if len(groups):
        _count_with_error(bins, signed, groups, counts)
    elif len(signed):
        _count_replicate(bins, signed, counts)
    else:
        _count(bins, counts)


@kernel
def bin_ratios(ratios: Array, signed: Array, groups: Array) -> tuple[Array, Array, Array]:
    """The fields of a `Histogram` with a row for each row of `ratios`.

    Without `signed` weights the samples are exact and count alike. With weights but no `groups`
    they are one replicate.
    """
    rows, width = len(ratios), 2
    first, extremes_db = np.zeros(rows, np.int64), np.full((rows, 2), -np.inf)
    for row in range(rows):
        least, something, greatest = extremes(ratios[row])
        if greatest >= NOTHING:
            low_db, high_db = (
                10 * np.log10(np.float64(something)),
                10 * np.log10(np.float64(greatest)),
            )
            first[row] = np.floor(low_db * BINS_PER_DB)
            width = max(width, int(np.floor(high_db * BINS_PER_DB)) - first[row] + 2)
            extremes_db[row, 0] = low_db if least >= NOTHING else -np.inf
            extremes_db[row, 1] = high_db

    counts = np.zeros((rows, width, 3 if len(signed) else 1))
    bins = np.empty(ratios.shape[1], int32)
    for row in range(rows):
        top = np.floor(max(extremes_db[row, 1], -1e3) * BINS_PER_DB) - first[row] + 2
        find_bins(ratios[row], first[row], max(int(top), 2), bins)
        count_bins(bins, signed, groups, counts[row])
    return first, counts, extremes_db


@kernel
def uniforms(key: Real, first_step: int, steps: int) -> Array:
    """One random number for each step, the same however the steps are divided."""
    out = np.empty(steps, float32)
    for k in range(steps):
        out[k] = uniform(fork(key, first_step + k))
    return out
