"""When a low satellite may be in sight, from its mean elements. The units are `orbits.py`'s."""

import numpy as np
from numpy import float32

from ....orbits.earth import ROTATION_RAD_S
from . import orbits as k
from .jit import Array, Real, inline, lean_kernel, stage
from .scalars import ONE, Vector

_PERIODIC_RAD, _PERIODIC = 0.008, 0.006
"""More than the periodic terms move a satellite from its mean place: in angle, and in radius."""
_ROUNDING = 2e-4
_TURNS = 0.5 / np.pi


@inline
def _cosine(turns: float) -> Real:
    """To 4e-6, by the series of the sine of what is left to a quarter turn."""
    x = float32(np.pi / 2) - float32(2 * np.pi) * abs(float32(turns - np.rint(turns)))
    square = x * x
    tail = float32(1 / 120) + square * (float32(-1 / 5040) + square * float32(1 / 362880))
    return x * (ONE + square * (float32(-1 / 6) + square * tail))


@inline
def _cubic(terms: Array, first: int, t: float) -> float:
    return float(
        terms[first] + t * (terms[first + 1] + t * (terms[first + 2] + t * terms[first + 3]))
    )


@inline
def _steepest(terms: Array, first: int, power: int, t: float) -> float:
    """A bound on the slope, up to ±t, of four terms from the first or second power of time on."""
    slope, factor = 0.0, t if power == 2 else 1.0
    for n in range(4):
        slope, factor = slope + (power + n) * abs(terms[first + n]) * factor, factor * t
    return slope


@stage
def _mark(own: Array, times: Vector, centre: Vector, least: Real, count: int, near: Array) -> None:
    """`times` are the first, the gap, and the centre's right ascension then."""
    first, gap, east_rad = times
    out, north = float32(np.hypot(centre[0], centre[1])), float32(centre[2])
    cos_i, sin_i = float32(own[k.COS_I]), float32(own[k.SIN_I])
    for at in range(count):
        since = np.int32(at) * gap
        t = first + since
        along = own[k.ANOMALY0] + own[k.PERIGEE0]
        along += t * (own[k.ANOMALY1] + own[k.PERIGEE1] + t * _cubic(own, k.GAIN2, t))
        node = own[k.NODE0] + t * (own[k.NODE1] + t * own[k.NODE2])
        apart, along = (east_rad + 60 * ROTATION_RAD_S * since - node) * _TURNS, along * _TURNS
        crest = out * _cosine(apart - 0.25) * cos_i + north * sin_i
        near[at] = out * _cosine(apart) * _cosine(along) + crest * _cosine(along - 0.25) >= least


@lean_kernel
def mean_passes(
    terms: Array,
    start_s: float,
    sidereal_rad: float,
    knot_s: float,
    used_s: float,
    intervals: int,
    cap: tuple[Vector, float, float],
    words: Array,
    found: Array,
) -> int:
    """List in `found` each satellite and interval between knots in which it may be in sight.

    Returns their number, which `found` must exceed. `words` has a byte for each interval.
    Only the first `used_s` of each matter, and it is judged at the middle of those.
    """
    centre, horizon_km, cap_rad = cap
    east_rad = np.arctan2(centre[1], centre[0]) + sidereal_rad + ROTATION_RAD_S * used_s / 2
    whole, count, room = intervals * knot_s / 60, 0, found.shape[1] - 1
    near = words.view(np.uint8)
    for satellite in range(len(terms)):
        own = terms[satellite]
        first = own[k.AGE] + (start_s + used_s / 2) / 60
        latest = abs(first) + whole
        left = abs(1 - first * _cubic(own, k.SINK1, first))
        axis = own[k.AXIS] * (left + whole * _steepest(own, k.SINK1, 1, latest)) ** 2
        e = abs(own[k.ECCENTRICITY0]) + abs(own[k.ECCENTRICITY1]) * latest + abs(own[k.BY_SINE])
        top_km = k.RADIUS_KM * min(axis * (1 + e) + _PERIODIC, own[k.CEILING])
        rate = abs(own[k.ANOMALY1] + own[k.PERIGEE1]) + _steepest(own, k.GAIN2, 2, latest)
        rate += 60 * ROTATION_RAD_S + abs(own[k.NODE1]) + 2 * abs(own[k.NODE2]) * latest
        reach_rad = np.arccos(min(horizon_km / top_km, 1.0)) + cap_rad + _PERIODIC_RAD
        reach_rad += 2.5 * e + rate * used_s / 120
        least = _cosine(min(reach_rad, np.pi) * _TURNS) - float32(_ROUNDING)
        end = int(min(max(np.ceil((own[k.LOST_S] - start_s) / knot_s), 0), intervals))
        _mark(own, (first, knot_s / 60, east_rad), centre, least, end, near)
        for at in range(end, len(near)):
            near[at] = False
        # Eight at a time, since most are far.
        for word in range(len(words)):
            for at in range(8 * word, 8 * word + 8 if words[word] else 0):
                found[0, min(count, room)], found[1, min(count, room)] = satellite, at
                count += near[at]
    return count
