"""M.1473 steps 2 and 5: the interference at each receiver, from every beam in sight."""

import numpy as np
from numpy import uint32

from . import cells, lattice, traffic
from .arrival import arrive, multiply
from .curves import read
from .footprint import read_maps
from .jit import Array, Real, inline, lean_kernel, routine, stage
from .layout import (
    EIRP_MASK,
    GROUND_CELLS,
    LATTICE,
    PFD_MASK,
    RANDOM,
    WORST_CASE,
    Interferer,
    Legs,
    Receivers,
    Work,
)
from .scalars import FIRST, ZERO, column, dot, plus
from .sky import orient, sight, sight_pick


@lean_kernel
def interfere(
    receivers: Receivers,
    system: Interferer,
    legs: Legs,
    work: Work,
    i_n: Array,
    by_satellite: Array,
) -> None:
    """Add one constellation to `i_n[channel, hop, column]`, and its route I/N to `by_satellite`.

    Sightings are gathered into batches: along each orbit or, where cells choose, a step at a time.
    """
    count, batch = FIRST, len(work.sightings.step)
    for group in range(len(legs.group_start) - 1):
        first, end = legs.group_start[group], legs.group_start[group + 1]
        for offset in range(legs.steps[first]):
            for leg in range(first, end):
                if len(legs.picks.column):
                    count = sight_pick(legs, leg, offset, work.sightings, count)
                else:
                    count = sight(legs, leg, offset, work.sightings, count)
            if count == batch or (count and system.kind == GROUND_CELLS):
                _batch(receivers, system, count, work, i_n, by_satellite)
                count = FIRST
    if count:
        _batch(receivers, system, count, work, i_n, by_satellite)


@routine
def _batch(
    receivers: Receivers,
    system: Interferer,
    count: int,
    work: Work,
    i_n: Array,
    by_satellite: Array,
) -> None:
    sightings, path = work.sightings, work.path

    # Where the beams point, and how they are loaded.
    if system.kind == GROUND_CELLS:
        cells.serve(system.cells, count, work)
    elif system.kind != PFD_MASK:
        orient(sightings.position_km, sightings.velocity_km_s, count, work.frame)
    _load(receivers, system, count, work)

    for i in range(count):
        work.route_total[i] = ZERO
    for hop in range(len(system.weights)):
        if not _hears(system.weights[hop, 0]):
            continue
        # The receiver's gain toward each satellite, and free space, which a pfd already has.
        arrive(receivers, hop, sightings.position_km, count, path, work.spare[0])
        if system.kind != PFD_MASK:
            multiply(path.spread, count, path.gain)
        # What each satellite sends that way within the band: as it is, and less B (eq. 4).
        _emit(system, hop, count, work)
        # Powers add.
        for channel in range(len(i_n)):
            multiply(path.gain, count, work.power[channel])
            _deposit(work.power[channel], sightings.column, count, i_n[channel, hop])
        share = receivers.noise_share[hop]
        lattice.add_scaled(share, work.power[0], FIRST, count, work.route_total)
    for i in range(count):
        by_satellite[sightings.satellite[i]] += work.route_total[i] * sightings.weight[i]


@inline
def _emit(system: Interferer, hop: int, count: int, work: Work) -> None:
    """Set `work.power`, by channel and sighting."""
    weights, path = system.weights[hop], work.path
    if system.kind == PFD_MASK:
        read(system.pattern, FIRST, path.height, count, work.by_block[0])
    elif system.kind == EIRP_MASK:
        _off_nadir(work.frame.down, path.direction, count, work.spare[0])
        read(system.pattern, FIRST, work.spare[0], count, work.by_block[0])
    elif system.kind == GROUND_CELLS:
        cells.sum_cells(system, count, work)
    else:
        lattice.aim(work.frame, path.direction, count, work.outward)
        if system.footprint.size:
            read_maps(system, hop, count, work)
            return
        lattice.sum_beams(system.beams, system.pattern, weights[0], FIRST, count, work)
    for channel in range(len(weights)):
        lattice.weigh(weights[channel], work.by_block, FIRST, count, work.power[channel])


@routine
def _load(receivers: Receivers, system: Interferer, count: int, work: Work) -> None:
    """Set `work.loads`. A steady lattice has its load in `system.weights` already."""
    if system.traffic.model == WORST_CASE:
        _find_harm(receivers, system, count, work)
        if system.kind == LATTICE:
            traffic.fill_worst_lattice(system.traffic, system.beams, count, work)
        else:
            traffic.fill_worst_cells(system.traffic, system.beams, count, work)
    elif system.kind == GROUND_CELLS:
        if system.traffic.model == RANDOM or np.isfinite(system.traffic.capacity):
            traffic.spread_cells(system, count, work)
    elif system.traffic.model == RANDOM:
        traffic.draw_lattice(system.traffic, system.beams, count, work)


@routine
def _find_harm(receivers: Receivers, system: Interferer, count: int, work: Work) -> None:
    """What each beam, if full, would add to the route's I/N."""
    path, harm = work.path, work.loads.harm
    for row in range(len(harm)):
        for i in range(harm.shape[1]):
            harm[row, i] = ZERO
    for hop in range(len(system.weights)):
        weights = system.weights[hop, 0]
        arrive(receivers, hop, work.sightings.position_km, count, path, work.spare[0])
        for i in range(count):
            path.gain[i] *= path.spread[i] * receivers.noise_share[hop]
        if system.kind == LATTICE:
            lattice.aim(work.frame, path.direction, count, work.outward)
            lattice.add_harm(system.beams, system.pattern, weights, count, work)
        else:
            cells.add_cell_harm(system, weights, work)


@routine
def _hears(weights: Array) -> Real:
    total = ZERO
    for weight in weights:
        total += weight
    return total > 0


@stage
def _off_nadir(down: Array, direction: Array, count: int, out: Array) -> None:
    for i in range(count):
        gap = plus(column(down, i), column(direction, i))
        out[i] = dot(gap, gap)


@stage
def _deposit(power: Array, columns: Array, count: int, total: Array) -> None:
    for i in range(count):
        total[uint32(columns[i])] += power[i]
