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
from .jit import Array, Real, lean_kernel, routine, stage
from .layout import (
    PFD_MASK,
    RANDOM,
    WORST_CASE,
    Beams,
    BeamWork,
    Curves,
    Footprint,
    Frame,
    Interferer,
    Legs,
    Path,
    Receivers,
    Sightings,
    Sums,
    Work,
)
from .scalars import FIRST, ONE, ZERO, column, dot, plus
from .serving import serve
from .sightings import ALONG_ORBITS, STEPWISE, gather, orient


@lean_kernel
def from_mask(receivers: Receivers, system: Interferer, legs: Legs, work: Work, sums: Sums) -> None:
    seen, path, spare, level = work.sightings, work.path, work.spare, work.by_block[0]
    count, group, offset = gather(legs, ALONG_ORBITS, FIRST, FIRST, seen)
    while count:
        if system.kind != PFD_MASK:
            orient(seen.position_km, seen.velocity_km_s, count, work.frame)
        for hop in range(len(system.weights)):
            weights = system.weights[hop]
            if _is_new(receivers.site, hop) and (len(sums.pfd) or hears(weights[0])):
                approach(receivers, hop, seen.position_km, count, path, spare[0])
                if system.kind == PFD_MASK:
                    # A pfd has spread already.
                    fill(ONE, count, path.spread)
                    read(system.pattern, FIRST, path.height, count, level)
                else:
                    _off_nadir(work.frame.down, path.direction, count, spare[0])
                    read(system.pattern, FIRST, spare[0], count, level)
                weigh_channels(weights, work.by_block, count, work.power)
                watch(receivers, system.windows, system.crowding, hop, count, work, sums)
            if hears(weights[0]):
                arrive(receivers, hop, count, path, spare[0])
                _receive(
                    receivers.noise_share, hop, count, work.power, path, seen, work.taken, sums.i_n
                )
        _credit(count, seen, work.taken, sums.by_satellite)
        count, group, offset = gather(legs, ALONG_ORBITS, group, offset, seen)


@lean_kernel
def from_steady_lattice(
    receivers: Receivers,
    by_hop: Array,
    pattern: Curves,
    beams: Beams,
    footprint: Footprint,
    legs: Legs,
    seen: Sightings,
    frame: Frame,
    path: Path,
    work: BeamWork,
    power: Array,
    taken: Array,
    i_n: Array,
    by_satellite: Array,
) -> None:
    """Its load is in `by_hop`, which is `Interferer.weights`. This does not follow the pfd.

    Most first runs compile this, so it takes only the parts that it needs.
    """
    spare, outward = work.spare, work.outward
    count, group, offset = gather(legs, ALONG_ORBITS, FIRST, FIRST, seen)
    while count:
        orient(seen.position_km, seen.velocity_km_s, count, frame)
        for hop in range(len(by_hop)):
            weights = by_hop[hop]
            if not hears(weights[0]):
                continue
            if _is_new(receivers.site, hop):
                approach(receivers, hop, seen.position_km, count, path, spare[0])
                lattice.aim(frame, path.direction, count, outward)
                first, end = FIRST, count
                if footprint.size:
                    rough = read_maps(footprint, hop, count, outward, work.indices[0], spare, power)
                    first, end = _unknown(power, FIRST if rough else count, count)
                while first < end:
                    size = end - first
                    lattice.sum_beams(beams, pattern, weights[0], first, size, work)
                    for channel in range(len(weights)):
                        lattice.weigh(weights[channel], work.by_block, first, size, power[channel])
                    first, end = _unknown(power, end, count)
            arrive(receivers, hop, count, path, spare[0])
            _receive(receivers.noise_share, hop, count, power, path, seen, taken, i_n)
        _credit(count, seen, taken, by_satellite)
        count, group, offset = gather(legs, ALONG_ORBITS, group, offset, seen)


@lean_kernel
def from_lattice(
    receivers: Receivers, system: Interferer, legs: Legs, work: Work, sums: Sums
) -> None:
    seen, path, spare, beams = work.sightings, work.path, work.spare, system.beams
    loads = work.loads
    part = BeamWork(work.outward, work.by_block, loads.share, loads.carried, spare, work.indices)
    count, group, offset = gather(legs, ALONG_ORBITS, FIRST, FIRST, seen)
    while count:
        orient(seen.position_km, seen.velocity_km_s, count, work.frame)
        if system.traffic.model == RANDOM:
            traffic.draw_lattice(system.traffic, beams, count, work)
        elif system.traffic.model == WORST_CASE:
            for hop in range(len(system.weights)):
                weights = system.weights[hop]
                _weigh_paths(receivers, hop, count, seen, path, spare, work.loads.harm)
                lattice.aim(work.frame, path.direction, count, work.outward)
                lattice.add_harm(
                    beams, system.pattern, weights[0], path.gain, count, part, loads.harm
                )
            traffic.fill_worst_lattice(system.traffic, beams, count, work)

        for hop in range(len(system.weights)):
            weights = system.weights[hop]
            if _is_new(receivers.site, hop) and (len(sums.pfd) or hears(weights[0])):
                approach(receivers, hop, seen.position_km, count, path, spare[0])
                lattice.aim(work.frame, path.direction, count, work.outward)
                heard = system.crowding if len(sums.pfd) else weights[0]
                lattice.sum_beams(beams, system.pattern, heard, FIRST, count, part)
                weigh_channels(weights, work.by_block, count, work.power)
                watch(receivers, system.windows, system.crowding, hop, count, work, sums)
            if hears(weights[0]):
                arrive(receivers, hop, count, path, spare[0])
                _receive(
                    receivers.noise_share, hop, count, work.power, path, seen, work.taken, sums.i_n
                )
        _credit(count, seen, work.taken, sums.by_satellite)

        if len(sums.pfd) and crowds(system.crowding):
            traffic.crowd_lattice(system.crowding, beams, count, work)
            for hop, site in enumerate(receivers.site):
                if _is_new(receivers.site, hop):
                    approach(receivers, hop, seen.position_km, count, path, spare[0])
                    lattice.aim(work.frame, path.direction, count, work.outward)
                    lattice.sum_beams(beams, system.pattern, system.crowding, FIRST, count, part)
                    raise_pfd(
                        system.windows, receivers.sine_offset, count, work, sums.highest_pfd[site]
                    )
        count, group, offset = gather(legs, ALONG_ORBITS, group, offset, seen)


@lean_kernel
def from_cells(
    receivers: Receivers, system: Interferer, legs: Legs, work: Work, sums: Sums
) -> None:
    seen, path, spare = work.sightings, work.path, work.spare
    count, group, offset = gather(legs, STEPWISE, FIRST, FIRST, seen)
    while count:
        serve(system, count, work)
        if system.beams.panel.columns:
            orient(seen.position_km, seen.velocity_km_s, count, work.frame)
        if system.traffic.model == WORST_CASE:
            for hop in range(len(system.weights)):
                weights = system.weights[hop]
                _weigh_paths(receivers, hop, count, seen, path, spare, work.loads.harm)
                cells.add_cell_harm(system, weights[0], count, work)
            traffic.fill_worst_cells(system.traffic, system.beams, count, work)
        elif system.traffic.model == RANDOM or np.isfinite(system.traffic.capacity):
            traffic.spread_cells(system, count, work)

        for hop in range(len(system.weights)):
            weights = system.weights[hop]
            if _is_new(receivers.site, hop) and (len(sums.pfd) or hears(weights[0])):
                approach(receivers, hop, seen.position_km, count, path, spare[0])
                cells.sum_cells(system, count, work)
                weigh_channels(weights, work.by_block, count, work.power)
                watch(receivers, system.windows, system.crowding, hop, count, work, sums)
            if hears(weights[0]):
                arrive(receivers, hop, count, path, spare[0])
                _receive(
                    receivers.noise_share, hop, count, work.power, path, seen, work.taken, sums.i_n
                )
        _credit(count, seen, work.taken, sums.by_satellite)

        if len(sums.pfd) and crowds(system.crowding):
            traffic.crowd_cells(system.crowding, count, work)
            for hop, site in enumerate(receivers.site):
                if _is_new(receivers.site, hop):
                    approach(receivers, hop, seen.position_km, count, path, spare[0])
                    cells.sum_cells(system, count, work)
                    raise_pfd(
                        system.windows, receivers.sine_offset, count, work, sums.highest_pfd[site]
                    )
        count, group, offset = gather(legs, STEPWISE, group, offset, seen)


@routine
def _is_new(site: Array, hop: int) -> Real:
    return hop == 0 or site[hop] != site[hop - 1]


@routine
def weigh_channels(weights: Array, by_block: Array, count: int, power: Array) -> None:
    """What each satellite sends within the band: as it is, and less B (eq. 4)."""
    for channel in range(len(weights)):
        lattice.weigh(weights[channel], by_block, FIRST, count, power[channel])


@routine
def _unknown(power: Array, first: int, count: int) -> tuple[int, int]:
    """The next run of sightings for which a footprint is too rough."""
    last = len(power) - 1
    while first < count and not np.isnan(power[0, first] + power[last, first]):
        first += 1
    end = first
    while end < count and np.isnan(power[0, end] + power[last, end]):
        end += 1
    return first, end


@routine
def watch(
    receivers: Receivers,
    windows: Array,
    crowding: Array,
    hop: int,
    count: int,
    work: Work,
    sums: Sums,
) -> None:
    if len(sums.pfd):
        site = receivers.site[hop]
        add_pfd(windows, count, work, sums.pfd[site])
        if not crowds(crowding):
            raise_pfd(windows, receivers.sine_offset, count, work, sums.highest_pfd[site])


@routine
def _receive(
    noise_share: Array,
    hop: int,
    count: int,
    power: Array,
    path: Path,
    seen: Sightings,
    taken: Array,
    i_n: Array,
) -> None:
    """Take `power` in through one antenna. Powers add, also into the route's row of `taken`."""
    for back in range(len(power)):
        channel = len(power) - 1 - back
        _product(path.gain, power[channel], count, taken[0])
        _deposit(taken[0], seen.column, count, i_n[channel, hop])
    lattice.add_scaled(noise_share[hop], taken[0], FIRST, count, taken[1])


@routine
def _credit(count: int, seen: Sightings, taken: Array, by_satellite: Array) -> None:
    satellite, total = seen.satellite, 0.0
    for i in range(count):
        total += taken[1, i] * seen.weight[i]
        if i + 1 == count or satellite[i + 1] != satellite[i]:
            by_satellite[satellite[i]] += total
            total = 0.0
    fill(ZERO, count, taken[1])


@routine
def _weigh_paths(
    receivers: Receivers,
    hop: int,
    count: int,
    seen: Sightings,
    path: Path,
    spare: Array,
    harm: Array,
) -> None:
    """Set `path.gain` to what each path adds to the route's I/N. Hop 0 clears the harm."""
    if not hop:
        for row in range(len(harm)):
            fill(ZERO, harm.shape[1], harm[row])
    approach(receivers, hop, seen.position_km, count, path, spare[0])
    arrive(receivers, hop, count, path, spare[0])
    for i in range(count):
        path.gain[i] *= receivers.noise_share[hop]


@routine
def crowds(crowding: Array) -> bool:
    """Whether the highest pfd needs loads of its own."""
    found = False
    for factor in crowding:
        found |= factor > ONE
    return found


@routine
def hears(weights: Array) -> Real:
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
