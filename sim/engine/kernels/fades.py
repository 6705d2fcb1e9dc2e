"""M.1473 steps 1, 3, 4, 6 and 7: fade each hop, and sum noise and interference along the route.

The criteria lie where a plain run has one sample. So half the draws force one hop into a fade
whose rarity is log-uniform, and each draw is weighted by how much likelier that made it. Steps
with much interference get more draws, and their forced fade favours the hop that suffers.
"""

from typing import NamedTuple

import numpy as np
from numpy import float32, int32, uint32, uint64

from .curves import locate
from .jit import Array, Real, allocating, kernel, routine, stage
from .layout import Fades
from .scalars import HALF, ONE, exp2, fork, uniform

DEPTH_CELL_BITS = 17
RATIOS = ("c_n", "c_i", "c_ni", "s_n", "s_i", "s_ni", "s_n_other", "s_ni_other")
"""The rows of the result, each upside down (N/C, ...). "other" is the other form of eq. (8)."""

# Forced fades reach as far as free ones can. A free fade beyond their reach would keep a whole
# step's weight, and throw a level at 0.003 % off by several dB in one run of a hundred.
_RAREST = float32(2.0**-32)
_OCTAVES = float32(np.log2(_RAREST))
_PER_NEPER = float32(-1 / np.log(_RAREST))
_MOST_PAIRS = 64
_UNFORCED = -1
_BLOCK = 1024


class _Draws(NamedTuple):
    column: Array
    key: Array
    forced_hop: Array
    forced_chance: Array


class _Hop(NamedTuple):
    """One hop's constants. `harm` is the weight of each channel's I/N in choosing a hop."""

    number: Real
    n_c: Real
    picture_noise: Real
    other_picture_noise: Real
    exposure: Real
    harm: tuple[Real, Real]


class _Sums(NamedTuple):
    n_c: Array
    i_c: Array
    n_s: Array
    i_s: Array
    other_n_s: Array
    exposed: Array
    harmed: Array


@stage
def _fade_hop(
    hop: _Hop, depths: Array, i_n: Array, less_b: Array, draws: _Draws, sums: _Sums
) -> None:
    enhancements = uint32(len(depths) // 2)
    deeper = depths[1:]
    for d in range(len(draws.key)):
        # Step 1: a fade, as the depth exceeded with some chance.
        free = uniform(fork(draws.key[d], hop.number))
        forced = draws.forced_chance[d]
        chance = forced if draws.forced_hop[d] == hop.number else free
        cell, along = locate(min(chance, ONE - chance), DEPTH_CELL_BITS)
        cell = uint32(cell + (enhancements if chance > HALF else uint32(0))) & uint32(0xFFFF)
        fade = depths[cell] + along * (deeper[cell] - depths[cell])

        # Steps 3 and 4: eqs. (1a) and (1b). Interference does not fade.
        step = uint32(draws.column[d]) & uint32(0x0FFFFFFF)
        n_c = fade * hop.n_c
        sums.n_c[d] += n_c
        sums.i_c[d] += n_c * i_n[step]
        # Steps 5 and 6: eqs. (4) and (8).
        sums.i_s[d] += n_c * less_b[step]
        sums.n_s[d] += n_c * hop.picture_noise
        sums.other_n_s[d] += n_c * hop.other_picture_noise

        density = ONE / chance
        sums.exposed[d] += density * hop.exposure
        sums.harmed[d] += density * (hop.harm[0] * i_n[step] + hop.harm[1] * less_b[step])


@allocating
def _burden(fades: Fades, i_n: Array, worth: Array) -> tuple[Array, Array, Array]:
    """By step, the weighted interference over its mean, and the total harm; and `_Hop.harm`."""
    channels, hops, steps = i_n.shape
    burden, total_harm = np.zeros(steps, float32), np.zeros(steps, float32)
    harm = np.zeros((2, hops), float32)
    for channel in range(channels):
        route = np.zeros(steps, float32)
        for hop in range(hops):
            for k in range(steps):
                route[k] += fades.n_c[hop] * i_n[channel, hop, k]
        mean = 0.0
        for k in range(steps):
            route[k] *= worth[k]
            mean += route[k] / steps
        if mean > 1e-30:
            for k in range(steps):
                burden[k] += route[k] * float32(1 / (mean * channels))
            for hop in range(hops):
                harm[channel, hop] = weight = float32(fades.exposure[hop] * fades.n_c[hop] / mean)
                for k in range(steps):
                    total_harm[k] += weight * i_n[channel, hop, k]
    return burden, total_harm, harm


@routine
def _choose_hop(fades: Fades, i_n: Array, harm: Array, total: Real, k: int, key: Real) -> int:
    """Half the time by the hop's exposure, and half by its harm at this step."""
    by_harm = total > 0 and bool(key & uint64(1))
    left = uniform(key) * (total if by_harm else ONE)
    for hop in range(len(fades.n_c) - 1):
        if by_harm:
            left -= harm[0, hop] * i_n[0, hop, k] + harm[1, hop] * i_n[len(i_n) - 1, hop, k]
        else:
            left -= fades.exposure[hop]
        if left <= 0:
            return hop
    return len(fades.n_c) - 1


@kernel
def draw_fades(
    fades: Fades, i_n: Array, worth: Array, first_step: int, usual_pairs: int
) -> tuple[Array, Array, Array]:
    """The `RATIOS` and the weight of each draw, and where each step's draws start.

    The weights of a step's draws sum to its `worth` on average. They come in pairs, unless
    `usual_pairs` is 0, which makes one plain draw.
    """
    _, hops, steps = i_n.shape
    importance = usual_pairs > 0
    burden, total_harm, harm = _burden(fades, i_n, worth)
    starts = np.zeros(steps + 1, np.int64)
    for k in range(steps):
        pairs = min(
            max(int(usual_pairs * (worth[k] + burden[k] / 2)), 1), usual_pairs * _MOST_PAIRS
        )
        starts[k + 1] = starts[k] + (2 * pairs if importance else 1)

    count = starts[steps]
    column, keys = np.empty(count, int32), np.empty(count, uint64)
    forced_hop, forced_chance = np.empty(count, int32), np.empty(count, float32)
    for k in range(steps):
        step_key = fork(fades.key, first_step + k)
        for d in range(starts[k], starts[k + 1]):
            column[d], keys[d] = k, fork(step_key, d - starts[k])
            forced_hop[d], forced_chance[d] = _UNFORCED, ONE
            choice = fork(keys[d], hops)
            if importance and choice & uint64(2):
                forced_hop[d] = _choose_hop(fades, i_n, harm, total_harm[k], k, choice)
                rarity = exp2(_OCTAVES * uniform(fork(keys[d], hops + 1)))
                forced_chance[d] = min(max(rarity, _RAREST), ONE)

    ratios, weight = np.zeros((len(RATIOS), count), float32), np.ones(count, float32)
    exposed, harmed = np.zeros(count, float32), np.zeros(count, float32)
    n_c, i_c, ni_c, n_s, i_s, ni_s, other_n_s, other_ni_s = (
        ratios[0], ratios[1], ratios[2], ratios[3], ratios[4], ratios[5], ratios[6], ratios[7]
    )  # fmt: skip
    for a in range(0, count, _BLOCK):
        b = min(a + _BLOCK, count)
        draws = _Draws(column[a:b], keys[a:b], forced_hop[a:b], forced_chance[a:b])
        sums = _Sums(
            n_c[a:b], i_c[a:b], n_s[a:b], i_s[a:b], other_n_s[a:b], exposed[a:b], harmed[a:b]
        )
        for h in range(hops):
            noise, other_noise = fades.picture_noise[0, h], fades.picture_noise[1, h]
            hop = _Hop(
                int32(h),
                fades.n_c[h],
                noise,
                other_noise,
                fades.exposure[h],
                (harm[0, h], harm[1, h]),
            )
            _fade_hop(hop, fades.depths[fades.row[h]], i_n[0, h], i_n[len(i_n) - 1, h], draws, sums)

    for d in range(count):
        # Step 7: eqs. (2) and (3).
        ni_c[d] = n_c[d] + i_c[d]
        ni_s[d] = n_s[d] + i_s[d]
        other_ni_s[d] = other_n_s[d] + i_s[d]
        if importance:
            k = column[d]
            forced = exposed[d]
            if total_harm[k] > 0:
                forced = HALF * (exposed[d] + harmed[d] / total_harm[k])
            likelier = HALF + HALF * _PER_NEPER * forced
            weight[d] = ONE / (likelier * float32(starts[k + 1] - starts[k]))
        weight[d] *= worth[column[d]]
    return ratios, weight, starts
