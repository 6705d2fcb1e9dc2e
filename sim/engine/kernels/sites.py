"""Ground cells into a map's sites, whose antennas differ only in their place and their pointing.

It adds what `interference.from_cells` does, but for `by_satellite`. That one's loops run along the
few cells of a satellite. These run across the many sites, or across a site's bearings.
"""

from typing import NamedTuple

import numpy as np
from numpy import float32, int32, uint32, uint64

from . import cells, traffic
from .arrival import _hide, approach, fill, off_axis
from .curves import CELL_BITS, _search, locate, read
from .flux import _PER_RAD, raise_pfd
from .interference import crowds, watch, weigh_channels
from .jit import Array, Real, inline, lean_kernel, routine, stage
from .lattice import add_scaled, weigh
from .layout import (
    NO_CURVE,
    RANDOM,
    Interferer,
    Legs,
    Loads,
    Path,
    Receivers,
    Sightings,
    Sums,
    Work,
)
from .scalars import FIRST, ONE, ZERO, Vector, column, dot, minus, plus, put, times, unit
from .serving import serve
from .sightings import STEPWISE, gather, orient

DENSE_BITS = CELL_BITS - 5
"""Near each null of a pattern the usual cells need a search, which would take most of the time."""


class Sites(NamedTuple):
    """By site, with room for one satellite's paths to them all."""

    start: Array
    """Its first hop, and at the end the count of hops."""
    together: bool
    """Whether to run across them. That needs a level horizon, and beams that keep their shape."""
    position_km: Array
    zenith: Array
    path: Path
    by_block: Array
    crowded: Array
    """As `by_block`, with the loads that give the highest pfd."""
    pfd: Array
    """By window."""
    power: Array
    spare: Array
    """Two rows, as long as there are hops."""
    share: Array
    """By cell."""
    pattern: Array
    """The start and the rise of the beams' curve, in cells of `DENSE_BITS`; NaN where unfit."""


@lean_kernel
def from_cells_to_sites(
    receivers: Receivers, system: Interferer, legs: Legs, work: Work, sums: Sums, sites: Sites
) -> None:
    """Here `sums.i_n` is by channel, column and hop.

    The pfd must be followed, and the traffic must not be the worst case.
    """
    sightings, loads = work.sightings, work.loads
    count, group, offset = gather(legs, STEPWISE, FIRST, FIRST, sightings)
    while count:
        serve(system, count, work)
        if system.beams.panel.columns:
            orient(sightings.position_km, sightings.velocity_km_s, count, work.frame)
        if system.traffic.model == RANDOM or np.isfinite(system.traffic.capacity):
            traffic.spread_cells(system, count, work)
        at, crowded = uint32(sightings.column[0]), crowds(system.crowding)
        if sites.together:
            for cell in range(loads.start[count]):
                sites.share[cell] = loads.share[0, cell]
            if crowded:
                traffic.crowd_cells(system.crowding, count, work)
            for i in range(count):
                if loads.start[i + 1] > loads.start[i] and _see(receivers, sightings, i, sites):
                    _send(system, loads, i, crowded, sites)
                    _flux(system.windows, receivers.sine_offset, crowded, sites, sums.highest_pfd)
                    _take(receivers, sites, sums.i_n[0, at])
            for site in range(len(sites.power)):
                for window in range(len(sites.pfd)):
                    sums.pfd[site, window, at] += sites.pfd[window, site]
                    sites.pfd[window, site] = ZERO
        else:
            _site_by_site(receivers, system, count, work, sums, sites)
        count, group, offset = gather(legs, STEPWISE, group, offset, sightings)


@inline
def _site_by_site(
    receivers: Receivers, system: Interferer, count: int, work: Work, sums: Sums, sites: Sites
) -> None:
    path, chord, gain = work.path, sites.spare[0], sites.spare[1]
    arriving_from = path.direction if receivers.lift[0] == NO_CURVE else path.apparent
    for site in range(len(sites.power)):
        hop, size = sites.start[site], sites.start[site + 1] - sites.start[site]
        approach(receivers, hop, work.sightings.position_km, count, path, work.spare[0])
        cells.sum_cells(system, count, work)
        weigh_channels(system.weights[hop], work.by_block, count, work.power)
        watch(receivers, system.windows, system.crowding, hop, count, work, sums)
        total = sums.i_n[0, uint32(work.sightings.column[0]), hop:]
        for i in range(count):
            power = work.power[0, i] * path.air[i] * path.spread[i]
            if power > 0:
                off_axis(column(arriving_from, i), receivers.axis, hop, size, chord)
                read(receivers.curves, receivers.antenna[hop], chord, size, gain)
                add_scaled(power, gain, FIRST, size, total)
    if crowds(system.crowding):
        traffic.crowd_cells(system.crowding, count, work)
        for site, hop in enumerate(sites.start[:-1]):
            approach(receivers, hop, work.sightings.position_km, count, path, work.spare[0])
            cells.sum_cells(system, count, work)
            raise_pfd(system.windows, receivers.sine_offset, count, work, sums.highest_pfd[site])


@stage
def _look(
    satellite_km: Vector,
    site_km: Array,
    zenith: Array,
    offset: Real,
    direction: Array,
    spread: Array,
    height: Array,
) -> None:
    """`arrival.look`, from many sites to one satellite."""
    for site in range(len(spread)):
        line_km = minus(satellite_km, column(site_km, site))
        per_km = ONE / np.sqrt(dot(line_km, line_km))
        toward = times(per_km, line_km)
        put(direction, site, toward)
        spread[site] = per_km * per_km
        height[site] = dot(toward, column(zenith, site)) + offset


@stage
def _refract(
    zenith: Array, offset: Real, direction: Array, lift: Array, apparent: Array, height: Array
) -> None:
    for site in range(len(height)):
        toward = unit(plus(column(direction, site), times(lift[site], column(zenith, site))))
        put(apparent, site, toward)
        height[site] = dot(toward, column(zenith, site)) + offset


@inline
def _see(receivers: Receivers, sightings: Sightings, i: int, sites: Sites) -> bool:
    """Fill `sites.path` as `arrival.approach` does; return whether any site sees the satellite."""
    path, offset, size, lift = sites.path, receivers.sine_offset, len(sites.power), sites.spare[0]
    at_km = column(sightings.position_km, i)
    _look(at_km, sites.position_km, sites.zenith, offset, path.direction, path.spread, path.height)
    if receivers.lift[0] != NO_CURVE:
        read(receivers.curves, receivers.lift[0], path.height, size, lift)
        _refract(sites.zenith, offset, path.direction, lift, path.apparent, path.height)
    if receivers.gas[0] != NO_CURVE:
        read(receivers.curves, receivers.gas[0], path.height, size, path.air)
    else:
        fill(ONE, size, path.air)
    _hide(receivers.horizons.lowest[0], path.height, size, path.air)
    seen = False
    for air in path.air:
        seen |= air > 0
    return seen


@stage
def _read_dense(start: Array, rise: Array, x: Array, count: int, out: Array) -> Real:
    misfits = int32(0)
    for i in range(count):
        cell, along = locate(x[i], DENSE_BITS)
        value = start[cell] + along * rise[cell]
        out[i] = value
        misfits = int32(misfits | int32(value != value))
    return misfits


@inline
def _send(system: Interferer, loads: Loads, i: int, crowded: bool, sites: Sites) -> None:
    """Set `by_block`, `crowded` and `power` to what one satellite sends toward each site."""
    chord, gain, size, curve = sites.spare[0], sites.spare[1], len(sites.power), system.pattern
    for block in range(len(sites.by_block)):
        fill(ZERO, size, sites.by_block[block])
        fill(ZERO, size, sites.crowded[block])
    for cell in range(loads.start[i], loads.start[i + 1]):
        if sites.share[cell] > 0:
            back, block = times(float32(-1), column(loads.axis, cell)), loads.block[cell]
            off_axis(back, sites.path.direction, FIRST, size, chord)
            if _read_dense(sites.pattern[0], sites.pattern[1], chord, size, gain):
                for site in range(size):
                    if np.isnan(gain[site]):
                        gain[site] = _search(curve.fine_x[0], curve.fine_db[0], chord[site])
            power = loads.power[cell]
            add_scaled(sites.share[cell] * power, gain, FIRST, size, sites.by_block[block])
            if crowded:
                add_scaled(loads.share[0, cell] * power, gain, FIRST, size, sites.crowded[block])
    weigh(system.weights[0, 0], sites.by_block, FIRST, size, sites.power)


@routine
def _flux(windows: Array, offset: Real, crowded: bool, sites: Sites, highest: Array) -> None:
    """What `flux.add_pfd` and `flux.raise_pfd` do."""
    path, sent, most, size = sites.path, sites.spare[0], sites.spare[1], len(sites.power)
    fill(ZERO, size, most)
    for window in range(len(windows)):
        weigh(windows[window], sites.by_block, FIRST, size, sent)
        for site in range(size):
            sites.pfd[window, site] += sent[site] * path.spread[site] * float32(path.air[site] > 0)
        if crowded:
            weigh(windows[window], sites.crowded, FIRST, size, sent)
        for site in range(size):
            most[site] = max(most[site], sent[site])
    for site in range(size):
        if path.air[site] > 0 and most[site] > 0:
            at = int(np.arcsin(min(max(path.height[site] - offset, ZERO), ONE)) * _PER_RAD + 0.5)
            highest[site, at] = max(highest[site, at], most[site] * path.spread[site])


@stage
def _off_axes(start: Array, direction: Array, axis: Array, out: Array) -> None:
    for site in range(len(start) - 1):
        toward = column(direction, site)
        for hop in range(uint64(start[site]), uint64(start[site + 1])):
            gap = minus(column(axis, hop), toward)
            out[hop] = dot(gap, gap)


@stage
def _add(start: Array, power: Array, air: Array, spread: Array, gain: Array, total: Array) -> None:
    for site in range(len(start) - 1):
        arriving = power[site] * air[site] * spread[site]
        for hop in range(uint64(start[site]), uint64(start[site + 1])):
            total[hop] += arriving * gain[hop]


@inline
def _take(receivers: Receivers, sites: Sites, total: Array) -> None:
    path, chord, gain = sites.path, sites.spare[0], sites.spare[1]
    arriving_from = path.direction if receivers.lift[0] == NO_CURVE else path.apparent
    _off_axes(sites.start, arriving_from, receivers.axis, chord)
    read(receivers.curves, receivers.antenna[0], chord, len(total), gain)
    _add(sites.start, sites.power, path.air, path.spread, gain, total)
