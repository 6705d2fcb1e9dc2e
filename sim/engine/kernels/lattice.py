"""Beams fixed on the satellite, summed one by one.

Directions are taken in bundles. At short steps a bundle is narrow, so most beams are far from all
of it, where their pattern is flat or drowned by a nearer beam of the same block.
"""

import numpy as np
from numpy import float32, uint64

from .arrival import off_axis
from .curves import read
from .jit import Array, Real, inline, kernel, routine, stage
from .layout import Beams, BeamWork, Curves, Frame, Panel
from .panel import element, steered
from .scalars import FIRST, HALF, ZERO, Vector, chord_squared, column, dot, minus, plus, put, times

BUNDLE = 64


@stage
def aim(frame: Frame, direction: Array, count: int, outward: Array) -> None:
    """The way from each satellite to the receiver, in the satellite's frame."""
    for i in range(count):
        way = times(float32(-1), column(direction, i))
        ahead, side, down = column(frame.ahead, i), column(frame.side, i), column(frame.down, i)
        put(outward, i, (dot(way, ahead), dot(way, side), dot(way, down)))


@routine
def _near_beams(beams: Beams, weights: Array, first: int, count: int, work: BeamWork) -> int:
    """List in `work.indices[0]` the beams that stand out in a bundle; return how many.

    An array's element has the same gain for them all, which goes in `work.spare[3]`.
    """
    chords, reach, near = work.spare[0], work.spare[1], work.indices[0]
    if beams.panel.columns:
        for i in range(count):
            work.spare[3, i] = element(beams.panel, column(work.outward, first + i))
    ends = plus(column(work.outward, first), column(work.outward, first + count - 1))
    centre, widest = times(HALF, ends), ZERO
    for i in range(count):
        widest = max(widest, chord_squared(column(work.outward, uint64(first + i)), centre))
    radius = np.sqrt(widest)

    off_axis(centre, beams.axis, FIRST, len(beams.block), chords)
    for block in range(len(weights)):
        reach[block] = np.inf
    for beam in range(len(beams.block)):
        reach[beams.block[beam]] = min(reach[beams.block[beam]], chords[beam])
    for block in range(len(weights)):
        drowned = np.sqrt((np.sqrt(reach[block]) + radius) ** 2 + beams.drowned_chord**2)
        heard = weights[block] > 0
        reach[block] = (min(drowned, beams.flat_chord) + radius) ** 2 if heard else -1
    found = 0
    for beam in range(len(beams.block)):
        near[uint64(found)] = beam
        found += chords[beam] <= reach[beams.block[beam]]
    return found


@stage
def _steered(
    panel: Panel, axis: Vector, outward: Array, scale: Array, first: int, count: int, out: Array
) -> None:
    for i in range(count):
        gap = minus(column(outward, uint64(first + i)), axis)
        out[i] = scale[i] * steered(panel, gap[0], gap[1])


@inline
def _beam_gain(
    beams: Beams, pattern: Curves, beam: int, first: int, count: int, work: BeamWork
) -> None:
    """Set `work.spare[1]` to one beam's gain in a bundle."""
    axis, chords, gain = column(beams.axis, beam), work.spare[0], work.spare[1]
    if beams.panel.columns:
        _steered(beams.panel, axis, work.outward, work.spare[3], first, count, gain)
    else:
        off_axis(axis, work.outward, first, count, chords)
        read(pattern, FIRST, chords, count, gain)


@stage
def _add_excess(gain: Array, far: Real, share: Array, first: int, count: int, total: Array) -> None:
    for i in range(count):
        total[uint64(first + i)] += share[uint64(first + i)] * (gain[i] - far)


@stage
def scaled(factor: Real, values: Array, first: int, count: int, out: Array) -> None:
    for i in range(count):
        out[uint64(first + i)] = factor * values[uint64(first + i)]


@stage
def add_scaled(factor: Real, values: Array, first: int, count: int, total: Array) -> None:
    for i in range(count):
        total[uint64(first + i)] += factor * values[uint64(first + i)]


@routine
def sum_beams(
    beams: Beams, pattern: Curves, weights: Array, first: int, count: int, work: BeamWork
) -> None:
    """Set `work.by_block` to the gain toward `work.outward`, summed over each block's beams.

    Each beam counts by its load. Blocks whose `weights` are 0 are skipped.
    """
    gain = work.spare[1]
    for block in range(len(weights)):
        scaled(beams.far_gain, work.carried[block], first, count, work.by_block[block])
    for start in range(first, first + count, BUNDLE):
        size = min(BUNDLE, first + count - start)
        for found in range(_near_beams(beams, weights, start, size, work)):
            beam = FIRST + work.indices[0, found]
            _beam_gain(beams, pattern, beam, start, size, work)
            total = work.by_block[beams.block[beam]]
            _add_excess(gain, beams.far_gain, work.share[beam], start, size, total)


@routine
def weigh(weights: Array, by_block: Array, first: int, count: int, power: Array) -> None:
    """Sum the blocks' gains, each by what one receiver takes in of it."""
    scaled(weights[0], by_block[0], first, count, power)
    for block in range(1, len(weights)):
        if weights[block] > 0:
            add_scaled(weights[block], by_block[block], first, count, power)


@routine
def add_harm(
    beams: Beams,
    pattern: Curves,
    weights: Array,
    paths: Array,
    count: int,
    work: BeamWork,
    harm: Array,
) -> None:
    """Add to `harm` what each beam, when full, does along paths with the gains `paths`."""
    gain, factor = work.spare[1], work.spare[2]
    for beam in range(len(beams.block)):
        floor = beams.far_gain * weights[beams.block[beam]]
        add_scaled(floor, paths, FIRST, count, harm[beam])
    for start in range(0, count, BUNDLE):
        size = min(BUNDLE, count - start)
        for found in range(_near_beams(beams, weights, start, size, work)):
            beam = FIRST + work.indices[0, found]
            _beam_gain(beams, pattern, beam, start, size, work)
            scaled(weights[beams.block[beam]], paths, start, size, factor)
            _add_excess(gain, beams.far_gain, factor, start, size, harm[beam])


@kernel
def gains_toward(beams: Beams, pattern: Curves, directions: Array, work: BeamWork) -> Array:
    """By block and direction: the relative gain of all the beams, fully loaded."""
    blocks, total = len(work.by_block), directions.shape[1]
    gains, every_block = np.empty((blocks, total), float32), np.ones(blocks, float32)
    for first in range(0, total, BUNDLE):
        count = min(BUNDLE, total - first)
        for i in range(count):
            put(work.outward, i, column(directions, first + i))
        sum_beams(beams, pattern, every_block, FIRST, count, work)
        for block in range(blocks):
            for i in range(count):
                gains[block, first + i] = work.by_block[block, i]
    return gains
