"""A lattice with steady traffic, folded into maps of its total gain.

A map is a stereographic view of the Earth from the satellite. Each node holds its own loss and
its right-hand neighbour's in one word, in units of 0.004 dB, so two reads serve an interpolation.
Where that could be off by 0.05 dB the node is `ROUGH`, and the beams are summed one by one.
"""

import numpy as np
from numpy import float32, int32, uint32

from .jit import Array, Real, inline, kernel, routine, stage
from .lattice import scaled, sum_beams, weigh
from .layout import Beams, BeamWork, Curves, Footprint
from .scalars import DB_PER_OCTAVE, FIRST, HALF, ONE, ZERO, column, exp2, log2, put

TILE = 8
MARGIN = 4
"""Nodes around the Earth's disc, which the test of smoothness needs."""

ROUGH = -1
_NOTHING = float32(1e-27)
# Losses count from a gain of 2¹³, which the most beams allowed cannot reach.
_TOP_OCTAVES, _PER_OCTAVE = float32(13), float32(630)
_TOLERANCE = float32(0.043) / DB_PER_OCTAVE


@inline
def _roughness(a: Real, b: Real, c: Real, d: Real, e: Real) -> Real:
    """A bound on the error of straight lines beside c: from curvature, and from a kink or step."""
    second = b - c - c + d
    fourth = (a - b - b + c) - second - second + (c - d - d + e)
    return float32(1 / 8) * abs(second) + HALF * abs(fourth)


@stage
def _keep_smooth(raw: Array, out: Array) -> None:
    for y in range(2, len(raw) - 2):
        up2, up, row, down, down2 = raw[y - 2], raw[y - 1], raw[y], raw[y + 1], raw[y + 2]
        for x in range(len(raw) - 4):
            across = _roughness(row[x], row[x + 1], row[x + 2], row[x + 3], row[x + 4])
            along = _roughness(up2[x + 2], up[x + 2], row[x + 2], down[x + 2], down2[x + 2])
            smooth = across + along <= _TOLERANCE
            loss = (_TOP_OCTAVES - (row[x + 2] if smooth else ZERO)) * _PER_OCTAVE
            out[y, x + 2] = int32(loss + HALF) if smooth else ROUGH


@stage
def _pair_up(words: Array) -> None:
    for i in range(len(words) - 1):
        own, right = words[i], words[i + 1]
        words[i] = ROUGH if min(own, right) < 0 else own | (right << 16)


@stage
def _tile_directions(left: Real, top: Real, spacing: Real, outward: Array) -> None:
    for i in range(TILE * TILE):
        u, v = left + float32(i % TILE) * spacing, top + float32(i // TILE) * spacing
        scale = float32(2) / (ONE + u * u + v * v)
        put(outward, i, (scale * u, scale * v, scale - ONE))


@stage
def _logarithms(power: Array, out: Array) -> None:
    for i in range(TILE * TILE):
        out[i] = log2(max(power[i], _NOTHING))


@kernel
def draw_maps(
    beams: Beams,
    pattern: Curves,
    weights: Array,
    per_tangent: Real,
    work: BeamWork,
    raw: Array,
    maps: Array,
) -> None:
    """Fill `maps[n]` for the blocks weighted by `weights[n]`. It starts ROUGH, and `raw` NaN."""
    size, nodes = maps.shape[1], FIRST + TILE * TILE
    heard = np.zeros(weights.shape[1], float32)
    for n in range(len(maps)):
        for block in range(len(heard)):
            heard[block] += weights[n, block]
    middle = (size - 1) / 2
    for y in range(0, size, TILE):
        for x in range(0, size, TILE):
            if np.hypot(x + TILE / 2 - middle, y + TILE / 2 - middle) > middle + TILE:
                continue
            left, top = float32((x - middle) / per_tangent), float32((y - middle) / per_tangent)
            _tile_directions(left, top, ONE / per_tangent, work.outward)
            sum_beams(beams, pattern, heard, FIRST, nodes, work)
            for n in range(len(maps)):
                weigh(weights[n], work.by_block, FIRST, nodes, work.spare[0])
                _logarithms(work.spare[0], work.spare[1])
                for i in range(TILE * TILE):
                    raw[n, y + i // TILE, x + i % TILE] = work.spare[1, i]
    for n in range(len(maps)):
        _keep_smooth(raw[n], maps[n])
        _pair_up(maps[n].ravel())


@stage
def _place(
    outward: Array, size: int, per_tangent: Real, count: int, node: Array, dx: Array, dy: Array
) -> None:
    middle, last = float32((size - 1) / 2), float32(size - 2)
    for i in range(count):
        ahead, side, down = column(outward, i)
        scale = per_tangent / (ONE + down)
        x = min(max(middle + scale * ahead, ZERO), last)
        y = min(max(middle + scale * side, ZERO), last)
        left, top = int32(x), int32(y)
        node[i] = top * int32(size) + left
        dx[i], dy[i] = x - float32(left), y - float32(top)


@inline
def _between(word: Real, along: Real) -> Real:
    left, right = float32(int32(word & 0xFFFF)), float32(int32((word >> 16) & 0xFFFF))
    return left + along * (right - left)


@stage
def _interpolate(
    nodes: Array, size: int, scale: Real, node: Array, dx: Array, dy: Array, count: int, out: Array
) -> Real:
    misfits = int32(0)
    below = nodes[size:]
    for i in range(count):
        # The mask shows the compiler that 32 bits of index will do.
        at = uint32(node[i]) & uint32(0x0FFFFFFF)
        upper, lower = _between(nodes[at], dx[i]), _between(below[at], dx[i])
        gain = exp2(_TOP_OCTAVES - (upper + dy[i] * (lower - upper)) * (ONE / _PER_OCTAVE))
        rough = (nodes[at] == ROUGH) | (below[at] == ROUGH)
        power = ZERO if gain < float32(2) * _NOTHING else scale * gain
        out[i] = float32(np.nan) if rough else power
        misfits = int32(misfits | int32(rough))
    return misfits


@routine
def read_maps(
    footprint: Footprint,
    hop: int,
    count: int,
    outward: Array,
    node: Array,
    spare: Array,
    power: Array,
) -> Real:
    """Set `power` to what one receiver takes in, or NaN where a map is rough; return if any is."""
    dx, dy, rows, scales = spare[0], spare[1], footprint.row[hop], footprint.scale[hop]
    _place(outward, footprint.size, footprint.per_tangent, count, node, dx, dy)
    misfits = 0
    for channel in range(len(power)):
        if channel and rows[channel] == rows[0]:
            scaled(scales[channel] / scales[0], power[0], FIRST, count, power[channel])
        else:
            nodes, scale = footprint.maps[rows[channel]], scales[channel]
            misfits |= _interpolate(
                nodes, footprint.size, scale, node, dx, dy, count, power[channel]
            )
    return misfits
