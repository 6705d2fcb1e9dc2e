"""Beams fixed on the ground. A batch holds the satellites of one step."""

import numpy as np
from numpy import float32, int32, uint32, uint64

from .arrival import look
from .curves import SINE_OFFSET, read
from .jit import Array, Real, routine, stage
from .layout import Cells, Interferer, Work
from .scalars import FIRST, ONE, ZERO, Vector, column, dot, minus, plus, put, unit

UNSERVED = -1
_LEAST_CURVATURE_KM = float32(6300)


@stage
def _doubt(radius_km: Real, spread: Array, count: int, out: Array) -> None:
    """How much a satellite's elevation can differ between a tile's centre and its cells."""
    for i in range(count):
        angle = radius_km * np.sqrt(spread[i])
        parallax = angle / (ONE - angle) if angle < float32(0.7) else float32(4)
        out[i] = parallax + radius_km / _LEAST_CURVATURE_KM + float32(1e-5)


@stage
def _offer(
    satellite_km: Vector,
    index: Real,
    position_km: Array,
    zenith: Array,
    first: int,
    count: int,
    best: Array,
    server: Array,
) -> None:
    for offset in range(count):
        cell = uint64(first + offset)
        sine = dot(unit(minus(satellite_km, column(position_km, cell))), column(zenith, cell))
        higher = sine > best[offset]
        best[offset] = sine if higher else best[offset]
        server[cell] = index if higher else server[cell]


@stage
def _point(cell_km: Array, satellite_km: Array, server: Array, axis: Array, share: Array) -> None:
    for cell in range(len(server)):
        served = server[cell] != UNSERVED
        origin_km = column(satellite_km, uint32(max(server[cell], int32(0))))
        put(axis, cell, unit(minus(column(cell_km, cell), origin_km)))
        share[cell] = ONE if served else ZERO


@routine
def serve(cells: Cells, count: int, work: Work) -> None:
    """Give each cell, fully loaded, to the satellite that it sees highest, and point its beam."""
    satellite_km, path, server = work.sightings.position_km, work.path, work.loads.server
    doubt, best = work.spare[0], work.spare[1]
    for tile in range(len(cells.tile_centre)):
        first, size = cells.tile_start[tile], cells.tile_start[tile + 1] - cells.tile_start[tile]
        centre = cells.tile_centre[tile]
        site_km, zenith = column(cells.position_km, centre), column(cells.zenith, centre)
        look(
            site_km,
            zenith,
            SINE_OFFSET,
            satellite_km,
            count,
            path.direction,
            path.spread,
            path.height,
        )
        _doubt(cells.tile_radius_km[tile], path.spread, count, doubt)
        assured = cells.least_sine + SINE_OFFSET
        for i in range(count):
            if path.height[i] - doubt[i] > assured:
                assured = path.height[i] - doubt[i]
        for offset in range(size):
            best[offset], server[uint64(first + offset)] = cells.least_sine, UNSERVED
        for i in range(count):
            if path.height[i] + doubt[i] >= assured:
                at_km = column(satellite_km, i)
                _offer(at_km, int32(i), cells.position_km, cells.zenith, first, size, best, server)
    _point(cells.position_km, satellite_km, server, work.loads.axis, work.loads.share[0])


@stage
def _off_beam(axis: Array, server: Array, direction: Array, out: Array) -> None:
    for cell in range(len(server)):
        to_satellite = column(direction, uint32(max(server[cell], int32(0))))
        gap = plus(column(axis, cell), to_satellite)
        out[cell] = dot(gap, gap)


@routine
def _beam_gains(system: Interferer, work: Work) -> None:
    """Set `work.spare[1]` to each cell's beam's gain toward the receiver of `work.path`."""
    loads = work.loads
    _off_beam(loads.axis, loads.server, work.path.direction, work.spare[0])
    read(system.pattern, FIRST, work.spare[0], len(loads.server), work.spare[1])


@routine
def sum_cells(system: Interferer, count: int, work: Work) -> None:
    """Set `work.by_block` to each satellite's gain, summed over each block's beams by load."""
    _beam_gains(system, work)
    gain, share, server = work.spare[1], work.loads.share[0], work.loads.server
    for block in range(len(work.by_block)):
        for i in range(count):
            work.by_block[block, i] = ZERO
    for cell in range(len(server)):
        if server[cell] != UNSERVED:
            work.by_block[system.beams.block[cell], uint32(server[cell])] += (
                share[cell] * gain[cell]
            )


@routine
def add_cell_harm(system: Interferer, weights: Array, work: Work) -> None:
    """Add to `work.loads.harm` what each beam, when full, does along paths of `work.path.gain`."""
    _beam_gains(system, work)
    gain, harm, server = work.spare[1], work.loads.harm[0], work.loads.server
    for cell in range(len(server)):
        if server[cell] != UNSERVED:
            taken = weights[system.beams.block[cell]] * work.path.gain[server[cell]]
            harm[cell] += taken * gain[cell]
