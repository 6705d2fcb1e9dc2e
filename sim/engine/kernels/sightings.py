"""Batches of satellites that may be in sight, from their legs."""

from typing import cast

import numpy as np
from numpy import float32, int32, uint64

from ....orbits.earth import ROTATION_RAD_S
from .jit import Array, Real, inline, routine, stage
from .layout import Frame, Legs, Sightings
from .scalars import FIRST, Vector, about_axis, column, cross, dot, plus, put, times, unit
from .sky import position_at

# For a literal, numba would compile `gather` twice.
ALONG_ORBITS, STEPWISE = cast(bool, np.False_), cast(bool, np.True_)
_LONG_LEG = 16
"""Steps, from which a leg is worth loops of its own."""
_Cubic = tuple[Vector, Vector, Vector, Vector]


@inline
def _cubic(legs: Legs, leg: int) -> _Cubic:
    terms = legs.cubic[leg]
    return column(terms, 0), column(terms, 1), column(terms, 2), column(terms, 3)


@inline
def _in_sight(legs: Legs, leg: int, position: Vector) -> Real:
    """Also false for a satellite that is lost."""
    return dot(position, column(legs.centre, 0)) >= legs.floor_km[leg]


@inline
def _velocity(cubic: _Cubic, t: float, position: Vector) -> Vector:
    """Inertial, in Earth-fixed axes."""
    over_ground = plus(cubic[1], times(t, plus(times(2.0, cubic[2]), times(3 * t, cubic[3]))))
    return plus(over_ground, (-ROTATION_RAD_S * position[1], ROTATION_RAD_S * position[0], 0.0))


@inline
def _sight(legs: Legs, leg: int, offset: int, sightings: Sightings, count: int) -> int:
    """Add a leg's satellite at its step `offset`, if it may be in sight; return the new count."""
    cubic, t = _cubic(legs, leg), offset * legs.step_s
    position = position_at(cubic, t)
    if not _in_sight(legs, leg, position):
        return count
    put(sightings.position_km, count, position)
    put(sightings.velocity_km_s, count, _velocity(cubic, t, position))
    sightings.satellite[count] = legs.satellite[leg]
    sightings.step[count] = legs.step[leg] + legs.pace * offset
    sightings.column[count] = legs.column[leg] + offset
    return count + 1


@inline
def _sight_pick(legs: Legs, leg: int, offset: int, sightings: Sightings, count: int) -> int:
    """The same for a leg that runs through the long run's draws."""
    picks, at = legs.picks, np.uint64(legs.column[leg] + offset)
    cubic, turned = _cubic(legs, leg), picks.turned[legs.satellite[leg]]
    cos, sin = (picks.turn[0, at], picks.turn[1, at]) if turned else (1.0, 0.0)
    position = about_axis(cubic[0], cos, sin)
    if not _in_sight(legs, leg, position):
        return count
    put(sightings.position_km, count, position)
    put(sightings.velocity_km_s, count, about_axis(_velocity(cubic, 0.0, cubic[0]), cos, sin))
    sightings.satellite[count] = legs.satellite[leg]
    sightings.step[count] = legs.step[leg] + picks.column[at]
    sightings.column[count] = picks.column[at]
    sightings.weight[count] = picks.weight[at]
    return count + 1


@stage
def _in_sight_between(
    cubic: _Cubic, centre: Vector, floor_km: float, step_s: float, start: int, end: int
) -> tuple[int, int]:
    """The first step of some on which a satellite may be in sight, and that after the last."""
    a, b, c, d = (
        dot(cubic[0], centre),
        dot(cubic[1], centre),
        dot(cubic[2], centre),
        dot(cubic[3], centre),
    )
    first, last = int32(end), int32(start)
    for i in range(end - start):
        offset = int32(start + i)
        t = offset * step_s
        seen = a + t * (b + t * (c + t * d)) >= floor_km
        first = min(first, offset if seen else int32(end))
        last = max(last, int32(offset + 1) if seen else int32(start))
    return FIRST + int(first), FIRST + int(last)


@stage
def _trace(
    cubic: _Cubic, step_s: float, first: int, count: int, at: int, places: Array, speeds: Array
) -> None:
    for i in range(count):
        t = int32(first + i) * step_s
        position = position_at(cubic, t)
        put(places, uint64(at + i), position)
        put(speeds, uint64(at + i), _velocity(cubic, t, position))


@inline
def _sight_many(
    legs: Legs, leg: int, offset: int, sightings: Sightings, count: int
) -> tuple[int, int]:
    """Add as many of a leg's steps from `offset` on as fit; return the new count and offset."""
    cubic, centre, steps = _cubic(legs, leg), column(legs.centre, 0), legs.steps[leg]
    first, end = _in_sight_between(cubic, centre, legs.floor_km[leg], legs.step_s, offset, steps)
    more = min(max(end - first, 0), len(sightings.step) - count)
    _trace(cubic, legs.step_s, first, more, count, sightings.position_km, sightings.velocity_km_s)
    satellite, step, start = legs.satellite[leg], legs.step[leg], legs.column[leg] + first
    for i in range(more):
        sightings.satellite[uint64(count + i)] = satellite
        sightings.step[uint64(count + i)] = step + legs.pace * (first + i)
        sightings.column[uint64(count + i)] = start + i
    return count + more, first + more if first + more < end else steps


@routine
def gather(
    legs: Legs, stepwise: bool, group: int, offset: int, sightings: Sightings
) -> tuple[int, int, int]:
    """Fill a batch from a place in the legs on; return its count, and the place to go on from.

    A batch runs along each orbit or, where cells choose among the satellites, holds one step.
    """
    count, batch = FIRST, len(sightings.step)
    while group < len(legs.group_start) - 1:
        first, end = legs.group_start[group], legs.group_start[group + 1]
        while offset < legs.steps[first]:
            if len(legs.picks.column):
                for leg in range(first, end):
                    count = _sight_pick(legs, leg, offset, sightings, count)
                offset += 1
            elif stepwise or legs.steps[first] < _LONG_LEG:
                for leg in range(first, end):
                    count = _sight(legs, leg, offset, sightings, count)
                offset += 1
            else:
                count, offset = _sight_many(legs, first, offset, sightings, count)
            if count == batch or (count and stepwise):
                return count, group, offset
        group, offset = group + 1, FIRST
    return count, group, offset


@stage
def orient(position_km: Array, velocity_km_s: Array, count: int, frame: Frame) -> None:
    """Each satellite's frame: z down, x along its inertial velocity, y = z × x."""
    for i in range(count):
        z = unit(times(float32(-1), column(position_km, i)))
        y = unit(cross(z, column(velocity_km_s, i)))
        put(frame.down, i, z)
        put(frame.side, i, y)
        put(frame.ahead, i, cross(y, z))
