"""M.1473 steps 2 and 5: the interference at each receiver, from every beam in sight.

There is a kernel for each kind of constellation, so that a study compiles only what it uses. Each
adds one constellation to `Sums`. What arrives at a site is worked out once for all its antennas.
"""

import numpy as np
from numpy import uint32

from . import cells, lattice, traffic
from .arrival import approach, arrive, fill
from .curves import read
from .flux import add_pfd, raise_pfd
from .footprint import read_maps
from .jit import Array, Real, inline, lean_kernel, routine, stage
from .layout import PFD_MASK, RANDOM, WORST_CASE, Interferer, Legs, Receivers, Sums, Work
from .scalars import FIRST, ONE, ZERO, column, dot, plus
from .serving import serve
from .sightings import ALONG_ORBITS, STEPWISE, gather, orient


@lean_kernel
def from_mask(receivers: Receivers, system: Interferer, legs: Legs, work: Work, sums: Sums) -> None:
    sightings, path, level = work.sightings, work.path, work.by_block[0]
    count, group, offset = gather(legs, ALONG_ORBITS, FIRST, FIRST, sightings)
    while count:
        if system.kind != PFD_MASK:
            orient(sightings.position_km, sightings.velocity_km_s, count, work.frame)
        for hop in range(len(system.weights)):
            if _reach(receivers, system, hop, count, work, sums):
                if system.kind == PFD_MASK:
                    # A pfd has spread already.
                    fill(ONE, count, path.spread)
                    read(system.pattern, FIRST, path.height, count, level)
                else:
                    _off_nadir(work.frame.down, path.direction, count, work.spare[0])
                    read(system.pattern, FIRST, work.spare[0], count, level)
                _weigh(receivers, system, hop, count, work, sums)
            _receive(receivers, system, hop, count, work, sums)
        _credit(count, work, sums)
        count, group, offset = gather(legs, ALONG_ORBITS, group, offset, sightings)


@lean_kernel
def from_lattice(
    receivers: Receivers, system: Interferer, legs: Legs, work: Work, sums: Sums
) -> None:
    sightings, beams, hops = work.sightings, system.beams, len(system.weights)
    count, group, offset = gather(legs, ALONG_ORBITS, FIRST, FIRST, sightings)
    while count:
        orient(sightings.position_km, sightings.velocity_km_s, count, work.frame)
        # A steady load is in `system.weights` already.
        if system.traffic.model == RANDOM:
            traffic.draw_lattice(system.traffic, beams, count, work)
        elif system.traffic.model == WORST_CASE:
            for hop in range(hops):
                _weigh_paths(receivers, hop, count, work)
                lattice.aim(work.frame, work.path.direction, count, work.outward)
                lattice.add_harm(beams, system.pattern, system.weights[hop, 0], count, work)
            traffic.fill_worst_lattice(system.traffic, beams, count, work)

        for hop in range(hops):
            if _reach(receivers, system, hop, count, work, sums):
                lattice.aim(work.frame, work.path.direction, count, work.outward)
                if system.footprint.size:
                    read_maps(system, hop, count, work)
                else:
                    heard = system.crowding if len(sums.pfd) else system.weights[hop, 0]
                    lattice.sum_beams(beams, system.pattern, heard, FIRST, count, work)
                    _weigh(receivers, system, hop, count, work, sums)
            _receive(receivers, system, hop, count, work, sums)
        _credit(count, work, sums)

        if _crowds(system, sums):
            traffic.crowd_lattice(system.crowding, beams, count, work)
            for hop in range(hops):
                if _reach(receivers, system, hop, count, work, sums):
                    lattice.aim(work.frame, work.path.direction, count, work.outward)
                    lattice.sum_beams(beams, system.pattern, system.crowding, FIRST, count, work)
                    _raise(receivers, system, hop, count, work, sums)
        count, group, offset = gather(legs, ALONG_ORBITS, group, offset, sightings)


@lean_kernel
def from_cells(
    receivers: Receivers, system: Interferer, legs: Legs, work: Work, sums: Sums
) -> None:
    sightings, hops = work.sightings, len(system.weights)
    count, group, offset = gather(legs, STEPWISE, FIRST, FIRST, sightings)
    while count:
        serve(system, count, work)
        if system.beams.panel.columns:
            orient(sightings.position_km, sightings.velocity_km_s, count, work.frame)
        if system.traffic.model == WORST_CASE:
            for hop in range(hops):
                _weigh_paths(receivers, hop, count, work)
                cells.add_cell_harm(system, system.weights[hop, 0], count, work)
            traffic.fill_worst_cells(system.traffic, system.beams, count, work)
        elif system.traffic.model == RANDOM or np.isfinite(system.traffic.capacity):
            traffic.spread_cells(system, count, work)

        for hop in range(hops):
            if _reach(receivers, system, hop, count, work, sums):
                cells.sum_cells(system, count, work)
                _weigh(receivers, system, hop, count, work, sums)
            _receive(receivers, system, hop, count, work, sums)
        _credit(count, work, sums)

        if _crowds(system, sums):
            traffic.crowd_cells(system.crowding, count, work)
            for hop in range(hops):
                if _reach(receivers, system, hop, count, work, sums):
                    cells.sum_cells(system, count, work)
                    _raise(receivers, system, hop, count, work, sums)
        count, group, offset = gather(legs, STEPWISE, group, offset, sightings)


@routine
def _reach(
    receivers: Receivers, system: Interferer, hop: int, count: int, work: Work, sums: Sums
) -> bool:
    """Set `work.path` if this hop is the first of its site, and what arrives there matters."""
    if hop and receivers.site[hop] == receivers.site[hop - 1]:
        return False
    if not (len(sums.pfd) or _hears(system.weights[hop, 0])):
        return False
    approach(receivers, hop, work.sightings.position_km, count, work.path, work.spare[0])
    return True


@routine
def _weigh(
    receivers: Receivers, system: Interferer, hop: int, count: int, work: Work, sums: Sums
) -> None:
    """From `work.by_block`, what each satellite sends within the band: as it is, and less B."""
    for channel in range(len(work.power)):
        lattice.weigh(
            system.weights[hop, channel], work.by_block, FIRST, count, work.power[channel]
        )
    if len(sums.pfd):
        add_pfd(system.windows, count, work, sums.pfd[receivers.site[hop]])
        if not _crowds(system, sums):
            _raise(receivers, system, hop, count, work, sums)


@inline
def _raise(
    receivers: Receivers, system: Interferer, hop: int, count: int, work: Work, sums: Sums
) -> None:
    highest = sums.highest_pfd[receivers.site[hop]]
    raise_pfd(system.windows, receivers.sine_offset, count, work, highest)


@routine
def _receive(
    receivers: Receivers, system: Interferer, hop: int, count: int, work: Work, sums: Sums
) -> None:
    """Take `work.power` in through one antenna. Powers add."""
    if not _hears(system.weights[hop, 0]):
        return
    arrive(receivers, hop, count, work.path, work.spare[0])
    for channel in range(len(sums.i_n) - 1, -1, -1):
        _product(work.path.gain, work.power[channel], count, work.taken)
        _deposit(work.taken, work.sightings.column, count, sums.i_n[channel, hop])
    lattice.add_scaled(receivers.noise_share[hop], work.taken, FIRST, count, work.route_total)


@routine
def _credit(count: int, work: Work, sums: Sums) -> None:
    satellite, total = work.sightings.satellite, 0.0
    for i in range(count):
        total += work.route_total[i] * work.sightings.weight[i]
        if i + 1 == count or satellite[i + 1] != satellite[i]:
            sums.by_satellite[satellite[i]] += total
            total = 0.0
    fill(ZERO, count, work.route_total)


@routine
def _weigh_paths(receivers: Receivers, hop: int, count: int, work: Work) -> None:
    """Set `work.path.gain` to what each path adds to the route's I/N. Hop 0 clears the harm."""
    path, harm = work.path, work.loads.harm
    if not hop:
        for row in range(len(harm)):
            fill(ZERO, harm.shape[1], harm[row])
    approach(receivers, hop, work.sightings.position_km, count, path, work.spare[0])
    arrive(receivers, hop, count, path, work.spare[0])
    for i in range(count):
        path.gain[i] *= receivers.noise_share[hop]


@routine
def _crowds(system: Interferer, sums: Sums) -> bool:
    """Whether the highest pfd needs loads of its own."""
    crowds = False
    for factor in system.crowding:
        crowds |= factor > ONE
    return crowds and len(sums.pfd) > 0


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
def _product(a: Array, b: Array, count: int, out: Array) -> None:
    for i in range(count):
        out[i] = a[i] * b[i]


@stage
def _deposit(power: Array, columns: Array, count: int, total: Array) -> None:
    for i in range(count):
        total[uint32(columns[i])] += power[i]
