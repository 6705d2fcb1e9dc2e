"""Sharing a satellite's capacity among its beams.

Random traffic draws each beam's busy slots from a binomial distribution. Independent draws would
overrun the capacity half the time, so they are then settled to the satellite's total: an excess
is taken off all busy slots alike, and a shortfall spread over all idle ones. That treats every
slot the same, so the mean load is exactly the uniform one.
"""

import heapq

from numpy import float32, uint32, uint64

from .jit import Array, Real, allocating, inline, routine, stage
from .lattice import add_scaled
from .layout import RANDOM, Beams, Interferer, Traffic, Work
from .scalars import FIRST, ONE, ZERO, fork

SLICES = 1024
"""A table of quantiles has this many equally likely slices, and then its top one as finely cut."""
_TABLE_BITS = 11


@inline
def _quantile(bits: Real) -> Real:
    coarse, fine = uint32(bits >> uint64(54)), uint32(bits >> uint64(44)) & uint32(SLICES - 1)
    return uint32(coarse if coarse < SLICES - 1 else uint32(SLICES) + fine)


@inline
def _hour(traffic: Traffic, step: int) -> int:
    return int(traffic.first_hour + step * traffic.hours_per_step) % 24


@routine
def _level(traffic: Traffic, full: Real, step: int) -> int:
    """The tabled chance of a busy slot that is nearest above the true one."""
    chance = min(1.0, traffic.capacity / full) * traffic.busy[_hour(traffic, step)]
    level = 0
    while level + 1 < len(traffic.chances) and traffic.chances[level + 1] >= chance * (1 - 1e-6):
        level += 1
    return level


@routine
def _settle(
    traffic: Traffic, full: Real, drawn: Real, level: int, step: int, key: Real
) -> tuple[Real, Real]:
    """A beam whose drawn share is x gets the share `gain·x + fill`."""
    hour = _hour(traffic, step)
    if full > traffic.capacity:
        total = traffic.capacity * traffic.total_quantiles[hour, _quantile(key)]
    else:
        total = drawn * traffic.busy[hour] / traffic.chances[level]
    if total < drawn:
        return float32(total / drawn), ZERO
    fill = float32((total - drawn) / (full - drawn)) if full > drawn else ZERO
    return ONE - fill, fill


@stage
def _draw(quantiles: Array, level: Array, key: Array, beam: int, count: int, share: Array) -> None:
    for i in range(count):
        at = (uint32(level[i]) << uint32(_TABLE_BITS)) | _quantile(fork(key[i], beam))
        share[i] = quantiles[uint32(at) & uint32(0x0FFFFFFF)]


@stage
def _adjust(gain: Array, fill: Array, count: int, share: Array, carried: Array) -> None:
    for i in range(count):
        share[i] = gain[i] * share[i] + fill[i]
        carried[i] += share[i]


@routine
def _clear(rows: Array, count: int) -> None:
    for row in range(len(rows)):
        for i in range(count):
            rows[row, i] = ZERO


@routine
def draw_lattice(traffic: Traffic, beams: Beams, count: int, work: Work) -> None:
    """Random loads for each sighting, from a counter of satellite, step and beam."""
    step, loads, level, key = work.sightings.step, work.loads, work.indices[0], work.keys
    drawn, gain, fill = work.spare[0], work.spare[1], work.spare[2]
    full = 0.0
    for carriers in beams.carriers:
        full += carriers
    for i in range(count):
        key[i] = fork(fork(traffic.key, step[i]), work.sightings.satellite[i])
        level[i], drawn[i] = _level(traffic, full, step[i]), ZERO
    for beam in range(len(beams.block)):
        _draw(traffic.beam_quantiles[beams.block[beam]], level, key, beam, count, loads.share[beam])
        add_scaled(beams.carriers[beam], loads.share[beam], FIRST, count, drawn)
    for i in range(count):
        gain[i], fill[i] = _settle(traffic, full, float(drawn[i]), level[i], step[i], key[i])
    _clear(loads.carried, count)
    for beam in range(len(beams.block)):
        _adjust(gain, fill, count, loads.share[beam], loads.carried[beams.block[beam]])


@routine
def spread_cells(system: Interferer, count: int, work: Work) -> None:
    """Steady or random loads for the cells, within each satellite's capacity."""
    traffic, carriers, loads = system.traffic, system.beams.carriers, work.loads
    step, share = work.sightings.step[0], loads.share[0]
    key = fork(traffic.key, step)
    for i in range(count):
        own = range(uint64(loads.start[i]), uint64(loads.start[i + 1]))
        full = drawn = fill = ZERO
        for at in own:
            full += carriers[loads.cell[at]]
        if not full:
            continue
        gain = float32(min(1.0, traffic.capacity / max(full, 1.0)))
        if traffic.model == RANDOM:
            level = _level(traffic, max(float(full), 1.0), step)
            for at in own:
                place = (level << _TABLE_BITS) + _quantile(
                    fork(key, system.cells.key[loads.cell[at]])
                )
                share[at] = traffic.beam_quantiles[loads.block[at], uint64(place)]
                drawn += share[at] * carriers[loads.cell[at]]
            total_key = fork(key, work.sightings.satellite[i])
            gain, fill = _settle(traffic, float(full), float(drawn), level, step, total_key)
        for at in own:
            share[at] = gain * share[at] + fill


@allocating
def _fill_worst(capacity: float, carriers: Array, harm: Array, share: Array) -> None:
    """Fill one satellite's beams in order of their harm per carrier."""
    queue = [(-harm[beam] / carriers[beam], beam) for beam in range(len(carriers))]
    for _, beam in queue:
        share[beam] = ZERO
    heapq.heapify(queue)
    while queue and capacity > 0:
        _, beam = heapq.heappop(queue)
        share[beam] = min(1.0, capacity / carriers[beam])
        capacity -= carriers[beam]


@routine
def fill_worst_cells(traffic: Traffic, beams: Beams, count: int, work: Work) -> None:
    loads, carriers = work.loads, work.spare[0]
    for at in range(loads.start[count]):
        carriers[at] = beams.carriers[loads.cell[at]]
    for i in range(count):
        first, end = loads.start[i], loads.start[i + 1]
        if end > first:
            harm, share = loads.harm[0, first:], loads.share[0, first:]
            _fill_worst(traffic.capacity, carriers[first:end], harm, share)


@routine
def fill_worst_lattice(traffic: Traffic, beams: Beams, count: int, work: Work) -> None:
    loads, harm, share = work.loads, work.spare[0], work.spare[1]
    _clear(loads.carried, count)
    for i in range(count):
        for beam in range(len(beams.block)):
            harm[beam] = loads.harm[beam, i]
        _fill_worst(traffic.capacity, beams.carriers, harm, share)
        for beam in range(len(beams.block)):
            loads.share[beam, i] = share[beam]
            loads.carried[beams.block[beam], i] += share[beam]


@routine
def crowd_cells(crowding: Array, count: int, work: Work) -> None:
    """Make the loads those of one megahertz in which every beam's busy channels lie."""
    share = work.loads.share[0]
    for at in range(work.loads.start[count]):
        share[at] = min(ONE, share[at] * crowding[work.loads.block[at]])


@routine
def crowd_lattice(crowding: Array, beams: Beams, count: int, work: Work) -> None:
    loads = work.loads
    _clear(loads.carried, count)
    for beam in range(len(beams.block)):
        for i in range(count):
            loads.share[beam, i] = min(ONE, loads.share[beam, i] * crowding[beams.block[beam]])
            loads.carried[beams.block[beam], i] += loads.share[beam, i]
