"""Searching the ground under each satellite that serves cells, for its highest pfd."""

import numpy as np
from numpy import float32, uint64

from ....orbits.earth import EQUATORIAL_RADIUS_KM
from .cells import sum_toward
from .jit import Array, Real, lean_kernel, routine
from .layout import STEADY, Interferer, Legs, Work
from .scalars import FIRST, ONE, ZERO, Vector, column, cross, dot, minus, plus, times, unit
from .serving import serve
from .sightings import STEPWISE, gather, orient
from .traffic import spread_cells

_CELLS, _BEARINGS, _HALVINGS = 24, 3, 4
_PROMISING = float32(0.7)
_LOOK_COST = 20
"""Of one direction, in beams."""


@routine
def _sent(system: Interferer, sighting: int, way: Vector, work: Work) -> Real:
    """The pfd at 1 km in the fullest megahertz."""
    sum_toward(system, sighting, way, work)
    most = ZERO
    for window in system.windows:
        total = ZERO
        for block in range(len(window)):
            total += window[block] * work.by_block[block, sighting]
        most = max(most, total)
    return most


@routine
def _way(down: Vector, out: Vector, sine: Real, turn_rad: Real) -> Vector:
    """At a sine from nadir, on a bearing that is turned from that of `out`."""
    level = plus(times(np.cos(turn_rad), out), times(np.sin(turn_rad), cross(down, out)))
    return plus(times(np.sqrt(ONE - sine * sine), down), times(sine, level))


@routine
def _along_bearing(
    system: Interferer, sighting: int, beam: int, width_rad: Real, work: Work, highest: Array
) -> int:
    """Try each elevation on a beam's bearing, and beside it where that comes near the highest.

    As in the rest of the table, the Earth is a sphere of the equator's radius, which is cautious.
    """
    position_km, axis = column(work.sightings.position_km, sighting), column(work.loads.axis, beam)
    earth_km, radius_km = float32(EQUATORIAL_RADIUS_KM), np.sqrt(dot(position_km, position_km))
    down = times(-ONE / radius_km, position_km)
    out = unit(
        minus(plus(axis, (float32(1e-6), float32(2e-6), ZERO)), times(dot(axis, down), down))
    )
    out, looks = unit(minus(out, times(dot(out, down), down))), 0
    for elevation in range(len(highest)):
        rise_rad = float32(np.radians(elevation))
        sine = min(earth_km / radius_km * np.cos(rise_rad), ONE)
        range_km = radius_km * np.sqrt(ONE - sine * sine) - earth_km * np.sin(rise_rad)
        best, turn_rad = _sent(system, sighting, _way(down, out, sine, ZERO), work), ZERO
        step_rad, looks = min(width_rad / max(sine, float32(0.01)), ONE), looks + 1
        for _ in range(_HALVINGS if best > _PROMISING * highest[elevation] * range_km**2 else 0):
            step_rad, looks = step_rad * float32(0.5), looks + 2
            for tried_rad in (turn_rad - step_rad, turn_rad + step_rad):
                sent = _sent(system, sighting, _way(down, out, sine, tried_rad), work)
                if sent > best:
                    best, turn_rad = sent, tried_rad
        highest[elevation] = max(highest[elevation], best / range_km**2)
    return looks


@routine
def _in_cell(system: Interferer, sighting: int, beam: int, work: Work, highest: Array) -> Real:
    """Try a beam's own cell; return the sine of the satellite's elevation there."""
    cell, axis = work.loads.cell[beam], column(work.loads.axis, beam)
    line_km = minus(
        column(system.cells.position_km, cell), column(work.sightings.position_km, sighting)
    )
    sine = min(-dot(axis, column(system.cells.zenith, cell)), ONE)
    at = uint64(np.degrees(np.arcsin(max(sine, ZERO))) + 0.5)
    highest[at] = max(highest[at], _sent(system, sighting, axis, work) / dot(line_km, line_km))
    return sine


@lean_kernel
def probe_cells(
    system: Interferer, legs: Legs, width_rad: Real, budget: int, work: Work, highest: Array
) -> None:
    """Raise `highest`, by whole degrees of elevation, until `budget` beams have been summed.

    Only uniform traffic never fills a beam.
    """
    sightings, start = work.sightings, work.loads.start
    count, group, offset = gather(legs, STEPWISE, FIRST, FIRST, sightings)
    while count and budget > 0:
        serve(system, count, work)
        orient(sightings.position_km, sightings.velocity_km_s, count, work.frame)
        if system.traffic.model == STEADY:
            spread_cells(system, count, work)
        budget -= 4 * len(work.loads.server)
        for i in range(count):
            first, size = start[i], start[i + 1] - start[i]
            if not size:
                continue
            lowest, least, looks = first, ONE, min(size, _CELLS)
            for n in range(looks):
                beam = first + (n * size // looks + group) % size
                sine = _in_cell(system, i, beam, work, highest)
                if sine < least:
                    lowest, least = beam, sine
            for n in range(min(size, _BEARINGS)):
                beam = first + (n * size // _BEARINGS + group) % size if n else lowest
                looks += _along_bearing(system, i, beam, width_rad, work, highest)
            budget -= looks * (size + _LOOK_COST)
        count, group, offset = gather(legs, STEPWISE, group, offset, sightings)
