"""Ground cells into sites that each have many antennas, which differ only in their pointing.

It adds what `interference.from_cells` does, but for `by_satellite`. Of the satellites over the
cells, few send toward any one site, so only those are taken through its antennas, all at once.
"""

import numpy as np
from numpy import uint32

from . import cells, traffic
from .arrival import approach, off_axis
from .curves import read
from .flux import raise_pfd
from .interference import crowds, hears, watch, weigh_channels
from .jit import Array, Real, lean_kernel, routine, stage
from .layout import NO_CURVE, RANDOM, Interferer, Legs, Receivers, Sums, Work
from .scalars import FIRST, column
from .serving import serve
from .sightings import STEPWISE, gather, orient


@lean_kernel
def from_cells_all_round(
    receivers: Receivers,
    system: Interferer,
    legs: Legs,
    work: Work,
    sums: Sums,
    starts: Array,
    spare: Array,
) -> None:
    """Here `sums.i_n` is by channel, column and hop.

    A site's hops run from one of `starts` to the next.
    The traffic must not be the worst case, which differs from antenna to antenna.
    """
    sightings = work.sightings
    count, group, offset = gather(legs, STEPWISE, FIRST, FIRST, sightings)
    while count:
        serve(system, count, work)
        if system.beams.panel.columns:
            orient(sightings.position_km, sightings.velocity_km_s, count, work.frame)
        if system.traffic.model == RANDOM or np.isfinite(system.traffic.capacity):
            traffic.spread_cells(system, count, work)

        total = sums.i_n[0, uint32(sightings.column[0])]
        for site in range(len(starts) - 1):
            hop = starts[site]
            if len(sums.pfd) or hears(system.weights[hop, 0]):
                approach(receivers, hop, sightings.position_km, count, work.path, work.spare[0])
                cells.sum_cells(system, count, work)
                weigh_channels(system.weights[hop], work.by_block, count, work.power)
                watch(receivers, system.windows, system.crowding, hop, count, work, sums)
                _all_round(receivers, hop, count, work, spare, total[hop : starts[site + 1]])

        if len(sums.pfd) and crowds(system.crowding):
            traffic.crowd_cells(system.crowding, count, work)
            for hop in starts[:-1]:
                approach(receivers, hop, sightings.position_km, count, work.path, work.spare[0])
                cells.sum_cells(system, count, work)
                highest = sums.highest_pfd[receivers.site[hop]]
                raise_pfd(system.windows, receivers.sine_offset, count, work, highest)
        count, group, offset = gather(legs, STEPWISE, group, offset, sightings)


@routine
def _all_round(
    receivers: Receivers, hop: int, count: int, work: Work, spare: Array, total: Array
) -> None:
    path, chord, gain = work.path, spare[0], spare[1]
    arriving_from = path.direction if receivers.lift[hop] == NO_CURVE else path.apparent
    for i in range(count):
        power = work.power[0, i] * path.air[i] * path.spread[i]
        if power > 0:
            off_axis(column(arriving_from, i), receivers.axis, hop, len(total), chord)
            read(receivers.curves, receivers.antenna[hop], chord, len(total), gain)
            _add(power, gain, total)


@stage
def _add(power: Real, gain: Array, total: Array) -> None:
    for at in range(len(total)):
        total[at] += power * gain[at]
