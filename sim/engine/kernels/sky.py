"""Where the satellites are: which may rise, and the cubics that join their knots."""

import numpy as np

from .jit import Array, Real, inline, lean_kernel
from .scalars import Vector, dot, minus, plus, put, times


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
def position_at(cubic: tuple[Vector, Vector, Vector, Vector], t: float) -> Vector:
    return plus(cubic[0], times(t, plus(cubic[1], times(t, plus(cubic[2], times(t, cubic[3]))))))


@inline
def _floor_km(radius_km: Real, horizon_km: float, cos: float, sin: float) -> Real:
    """How far along the cap's centre a satellite must be to rise for some place in the cap.

    Every place's horizon plane is at least `horizon_km` from the Earth's centre. The cosine and
    sine are those of the cap's radius.
    """
    if cos <= 0:
        return -np.inf
    tangent_km = np.sqrt(max(radius_km**2 - horizon_km**2, 0.0))
    return horizon_km * cos - tangent_km * sin


@lean_kernel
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
    cos, sin = np.cos(cap_rad), np.sin(cap_rad)
    for satellite in range(len(scouts)):
        slack = slack_km[satellite]
        for scout in range(scouts.shape[1] - 1):
            cubic = hermite(scouts[satellite, scout], scouts[satellite, scout + 1], scout_s)
            first = scout * knots_per_scout
            before = cubic[0]
            for knot in range(first, min(first + knots_per_scout, rises.shape[1] - 1)):
                after = position_at(cubic, (knot + 1 - first) * scout_s / knots_per_scout)
                radius_km = np.sqrt(max(dot(before, before), dot(after, after))) + slack
                along_km = max(dot(before, centre), dot(after, centre)) + slack
                hidden = along_km < _floor_km(radius_km, horizon_km, cos, sin)
                # A scout that is lost, and so NaN, proves nothing about the time before it.
                rises[satellite, knot] = not hidden or np.isnan(after[0])
                before = after


@lean_kernel
def fit_legs(
    states: Array,
    before: Array,
    after: Array,
    span_s: float,
    cap: tuple[Vector, float, float],
    cubics: Array,
    floor_km: Array,
) -> None:
    """Fill `Legs.cubic` and `Legs.floor_km`, from the rows of `states` at each leg's two ends."""
    _, horizon_km, cap_rad = cap
    cos, sin = np.cos(cap_rad), np.sin(cap_rad)
    for leg in range(len(before)):
        cubic = hermite(states[before[leg]], states[after[leg]], span_s)
        for power in range(4):
            put(cubics[leg], power, cubic[power])
        # A cubic stays within the hull of its Bézier points.
        end = position_at(cubic, span_s)
        second = plus(cubic[0], times(span_s / 3, cubic[1]))
        third = plus(second, times(span_s / 3, plus(cubic[1], times(span_s, cubic[2]))))
        farthest = max(
            dot(cubic[0], cubic[0]), dot(second, second), dot(third, third), dot(end, end)
        )
        floor_km[leg] = _floor_km(np.sqrt(farthest), horizon_km, cos, sin)
