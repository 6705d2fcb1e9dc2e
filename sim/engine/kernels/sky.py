"""Where the satellites are: which may rise, and their positions between knots."""

from typing import cast

import numpy as np
from numpy import float32

from ....orbits.earth import ROTATION_RAD_S
from .jit import Array, Real, inline, kernel, routine, stage
from .layout import Frame, Legs, Sightings
from .scalars import FIRST, Vector, about_axis, column, cross, dot, minus, plus, put, times, unit

# For a literal, numba would compile `gather` twice.
ALONG_ORBITS, STEPWISE = cast(bool, np.False_), cast(bool, np.True_)


@inline
def hermite(before: Array, after: Array, span_s: float) -> tuple[Vector, Vector, Vector, Vector]:
    """The cubic in seconds that has the positions and velocities of two states."""
    start, leaving = (before[0], before[1], before[2]), (before[3], before[4], before[5])
    end, arriving = (after[0], after[1], after[2]), (after[3], after[4], after[5])
    mean = times(1 / span_s, minus(end, start))
    early, late = minus(mean, leaving), minus(arriving, mean)
    square = times(1 / span_s, minus(times(2.0, early), late))
    return start, leaving, square, times(1 / span_s**2, minus(late, early))


@inline
def _position(cubic: tuple[Vector, Vector, Vector, Vector], t: float) -> Vector:
    return plus(cubic[0], times(t, plus(cubic[1], times(t, plus(cubic[2], times(t, cubic[3]))))))


@inline
def _floor_km(radius_km: Real, horizon_km: float, cap_rad: float) -> Real:
    """How far along the cap's centre a satellite must be to rise for some place in the cap.

    Every place's horizon plane is at least `horizon_km` from the Earth's centre.
    """
    if cap_rad >= np.pi / 2:
        return -np.inf
    tangent_km = np.sqrt(max(radius_km**2 - horizon_km**2, 0.0))
    return horizon_km * np.cos(cap_rad) - tangent_km * np.sin(cap_rad)


@kernel
def may_rise(
    scouts: Array,
    scout_s: float,
    knots_per_scout: int,
    slack_km: Array,
    cap: tuple[Vector, float, float],
    rises: Array,
) -> None:
    """Mark the intervals between knots in which each satellite may be in sight.

    `scouts` are states several knots apart. `slack_km` bounds how far a satellite strays from
    the straight lines between the knots that they imply.
    """
    centre, horizon_km, cap_rad = cap
    for satellite in range(len(scouts)):
        slack = slack_km[satellite]
        for scout in range(scouts.shape[1] - 1):
            cubic = hermite(scouts[satellite, scout], scouts[satellite, scout + 1], scout_s)
            first = scout * knots_per_scout
            before = cubic[0]
            for knot in range(first, min(first + knots_per_scout, rises.shape[1] - 1)):
                after = _position(cubic, (knot + 1 - first) * scout_s / knots_per_scout)
                radius_km = np.sqrt(max(dot(before, before), dot(after, after))) + slack
                along_km = max(dot(before, centre), dot(after, centre)) + slack
                hidden = along_km < _floor_km(radius_km, horizon_km, cap_rad)
                # A scout that is lost, and so NaN, proves nothing about the time before it.
                rises[satellite, knot] = not hidden or np.isnan(after[0])
                before = after


@kernel
def fit_legs(
    states: Array, before: Array, after: Array, span_s: float, cap: tuple[Vector, float, float]
) -> tuple[Array, Array]:
    """`Legs.cubic` and `Legs.floor_km`, from the rows of `states` at each leg's two ends."""
    _, horizon_km, cap_rad = cap
    cubics, floor_km = np.empty((len(before), 3, 4)), np.empty(len(before))
    for leg in range(len(before)):
        cubic = hermite(states[before[leg]], states[after[leg]], span_s)
        for power in range(4):
            put(cubics[leg], power, cubic[power])
        # A cubic stays within the hull of its Bézier points.
        end = _position(cubic, span_s)
        second = plus(cubic[0], times(span_s / 3, cubic[1]))
        third = plus(second, times(span_s / 3, plus(cubic[1], times(span_s, cubic[2]))))
        farthest = max(
            dot(cubic[0], cubic[0]), dot(second, second), dot(third, third), dot(end, end)
        )
        floor_km[leg] = _floor_km(np.sqrt(farthest), horizon_km, cap_rad)
    return cubics, floor_km


@inline
def _cubic(legs: Legs, leg: int) -> tuple[Vector, Vector, Vector, Vector]:
    terms = legs.cubic[leg]
    return column(terms, 0), column(terms, 1), column(terms, 2), column(terms, 3)


@inline
def _in_sight(legs: Legs, leg: int, position: Vector) -> Real:
    """Also false for a satellite that is lost."""
    return dot(position, column(legs.centre, 0)) >= legs.floor_km[leg]


@inline
def _velocity(cubic: tuple[Vector, Vector, Vector, Vector], t: float, position: Vector) -> Vector:
    """Inertial, in Earth-fixed axes."""
    over_ground = plus(cubic[1], times(t, plus(times(2.0, cubic[2]), times(3 * t, cubic[3]))))
    return plus(over_ground, (-ROTATION_RAD_S * position[1], ROTATION_RAD_S * position[0], 0.0))


@inline
def _sight(legs: Legs, leg: int, offset: int, sightings: Sightings, count: int) -> int:
    """Add a leg's satellite at its step `offset`, if it may be in sight; return the new count."""
    cubic, t = _cubic(legs, leg), offset * legs.step_s
    position = _position(cubic, t)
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
def orient(position_km: Array, velocity_km_s: Array, count: int, frame: Frame) -> None:
    """Each satellite's frame: z down, x along its inertial velocity, y = z × x."""
    for i in range(count):
        z = unit(times(float32(-1), column(position_km, i)))
        y = unit(cross(z, column(velocity_km_s, i)))
        put(frame.down, i, z)
        put(frame.side, i, y)
        put(frame.ahead, i, cross(y, z))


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
            for leg in range(first, end):
                if len(legs.picks.column):
                    count = _sight_pick(legs, leg, offset, sightings, count)
                else:
                    count = _sight(legs, leg, offset, sightings, count)
            offset += 1
            if count == batch or (count and stepwise):
                return count, group, offset
        group, offset = group + 1, FIRST
    return count, group, offset
