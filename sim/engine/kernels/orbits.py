"""SGP4 for orbits under 225 minutes, in loops that become vector instructions.

The equations are those of Spacetrack Report No. 3, as Vallado et al. revised them (AIAA 2006-6753).
Lengths are in Earth radii and times in minutes. `sgp4_terms.py` has each satellite's terms.
"""

import math

import numpy as np

from ....orbits.earth import ROTATION_RAD_S
from .jit import Array, Real, inline, kernel, stage
from .scalars import about_axis, minus, plus, times

RADIUS_KM, J2 = 6378.135, 0.001082616  # WGS72
KE = 60 * math.sqrt(398600.8 / RADIUS_KM**3)
"""The mean motion of an orbit at the Earth's surface."""

# A satellite's terms. A name that ends in a digit is the factor of that power of time.
(
    AGE, CEILING, LOST_S, AXIS, SINK1, SINK2, SINK3, SINK4, COS_I, SIN_I,
    NODE0, NODE1, NODE2, PERIGEE0, PERIGEE1, ANOMALY0, ANOMALY1, GAIN2, GAIN3, GAIN4, GAIN5,
    ECCENTRICITY0, ECCENTRICITY1, BY_SINE, SWING0, SWING1, BY_CUBE, ETA, LONG_X, LONG_Y, TERMS,
) = range(31)  # fmt: skip

# A batch is one flat array of rows, so that the compiler sees that they do not overlap.
_SIZE = 128
_T, _COS_TURN, _SIN_TURN = range(TERMS, TERMS + 3)
_A, _EX, _EY, _U, _NODE, _KEPLER = range(6)
_SINE = tuple((-1) ** n / math.factorial(2 * n + 1) for n in range(9, -1, -1))
_COSINE = tuple((-1) ** n / math.factorial(2 * n) for n in range(9, -1, -1))
_PI_REST = 1.2246467991473532e-16


@inline
def _series(terms: tuple[float, ...], x: Real) -> Real:
    high = (((terms[0] * x + terms[1]) * x + terms[2]) * x + terms[3]) * x + terms[4]
    return ((((high * x + terms[5]) * x + terms[6]) * x + terms[7]) * x + terms[8]) * x + terms[9]


@inline
def _cos_sin(angle: Real) -> tuple[Real, Real]:
    half_turns = np.rint(angle * (1 / np.pi))
    x = angle - half_turns * np.pi - half_turns * _PI_REST
    sign = 1 - 2 * abs(half_turns - 2 * np.rint(0.5 * half_turns))
    return sign * _series(_COSINE, x * x), sign * x * _series(_SINE, x * x)


@inline
def _nudged(cos: Real, sin: Real, small: Real) -> tuple[Real, Real]:
    """The cosine and sine of an angle, after adding some thousandths of a radian."""
    near, across = 1 - 0.5 * small * small, small * (1 - small * small / 6)
    return cos * near - sin * across, sin * near + cos * across


@inline
def _at(rows: Array, row: int, i: int) -> Real:
    return rows[np.uint64(row * _SIZE + i)]


@inline
def _set(rows: Array, row: int, i: int, value: Real) -> None:
    rows[np.uint64(row * _SIZE + i)] = value


@inline
def _quartic(rows: Array, first: int, i: int, t: Real) -> Real:
    """Four terms from one row on, as factors of 1, t, t² and t³."""
    high = _at(rows, first + 2, i) + t * _at(rows, first + 3, i)
    return _at(rows, first, i) + t * (_at(rows, first + 1, i) + t * high)


@stage
def _mean_elements(given: Array, count: int, mean: Array) -> None:
    """With the secular effects of gravity and drag, and the long-period terms."""
    for i in range(count):
        t = _at(given, _T, i)
        anomaly = _at(given, ANOMALY0, i) + t * _at(given, ANOMALY1, i)
        perigee = _at(given, PERIGEE0, i) + t * _at(given, PERIGEE1, i)
        depth = 1 + _at(given, ETA, i) * _cos_sin(anomaly)[0]
        swing = _at(given, SWING0, i) + t * _at(given, SWING1, i)
        swing += _at(given, BY_CUBE, i) * depth * depth * depth
        e = _at(given, ECCENTRICITY0, i) + t * _at(given, ECCENTRICITY1, i)
        e += _at(given, BY_SINE, i) * _cos_sin(anomaly + swing)[1]
        e = max(e, 1e-6) if (e >= -0.001) & (e < 1) else np.nan
        left = 1 - t * _quartic(given, SINK1, i, t)
        a = _at(given, AXIS, i) * left * left
        cos, sin = _cos_sin(perigee - swing)
        per_p = 1 / (a * (1 - e * e))
        u = anomaly + perigee + t * t * _quartic(given, GAIN2, i, t)
        u += per_p * _at(given, LONG_X, i) * e * cos
        u -= 2 * np.pi * np.rint(u * (0.5 / np.pi))
        node = _at(given, NODE0, i) + t * (_at(given, NODE1, i) + t * _at(given, NODE2, i))
        _set(mean, _A, i, a)
        _set(mean, _EX, i, e * cos)
        _set(mean, _EY, i, e * sin + per_p * _at(given, LONG_Y, i))
        _set(mean, _U, i, u)
        _set(mean, _NODE, i, node)
        _set(mean, _KEPLER, i, u)


@stage
def _kepler_step(mean: Array, count: int) -> Real:
    """One of Newton's steps. Returns whether another could move any satellite by a micrometre."""
    moving = 0
    for i in range(count):
        ex, ey, angle = _at(mean, _EX, i), _at(mean, _EY, i), _at(mean, _KEPLER, i)
        cos, sin = _cos_sin(angle)
        step = (_at(mean, _U, i) - angle + ex * sin - ey * cos) / (1 - ex * cos - ey * sin)
        _set(mean, _KEPLER, i, angle + min(max(step, -0.95), 0.95))
        moving |= int(step * step * (abs(ex) + abs(ey)) > 1e-13)
    return moving


@stage
def _states(given: Array, mean: Array, count: int, out: Array) -> None:
    """With the short-period terms; Earth-fixed, in km and km/s, or NaN where SGP4 has failed."""
    for i in range(count):
        a, ex, ey = _at(mean, _A, i), _at(mean, _EX, i), _at(mean, _EY, i)
        cos, sin = _cos_sin(_at(mean, _KEPLER, i))
        e_cos, e_sin, beta_squared = ex * cos + ey * sin, ex * sin - ey * cos, 1 - ex * ex - ey * ey
        beta, root_a, r = np.sqrt(beta_squared), np.sqrt(a), a * (1 - e_cos)
        per_r, lag, per_p = 1 / r, e_sin / (1 + beta), 1 / (a * beta_squared)
        cos_u, sin_u = a * per_r * (cos - ex + ey * lag), a * per_r * (sin - ey - ex * lag)
        cos_2u, sin_2u = 1 - 2 * sin_u * sin_u, 2 * sin_u * cos_u

        cos_i, sin_i = _at(given, COS_I, i), _at(given, SIN_I, i)
        zonal, k = 3 * cos_i * cos_i - 1, 0.5 * J2 * per_p
        bulge, speed = k * per_p, k / (a * root_a)
        radius = r * (1 - 1.5 * bulge * beta * zonal) + 0.5 * k * sin_i * sin_i * cos_2u
        outward = root_a * e_sin * per_r - speed * sin_i * sin_i * sin_2u
        onward = root_a * beta * per_r + speed * (sin_i * sin_i * cos_2u + 1.5 * zonal)
        cos_u, sin_u = _nudged(cos_u, sin_u, -0.25 * bulge * (7 * cos_i * cos_i - 1) * sin_2u)
        cos, sin = _cos_sin(_at(mean, _NODE, i) + 1.5 * bulge * cos_i * sin_2u)
        cos_i, sin_i = _nudged(cos_i, sin_i, 1.5 * bulge * cos_i * sin_i * cos_2u)

        node = about_axis((cos, sin, 0.0), _at(given, _COS_TURN, i), -_at(given, _SIN_TURN, i))
        crest = -node[1] * cos_i, node[0] * cos_i, sin_i
        up = plus(times(cos_u, node), times(sin_u, crest))
        ahead = minus(times(cos_u, crest), times(sin_u, node))
        sound = (radius >= 1) & (radius <= _at(given, CEILING, i))
        x, y, z = times(RADIUS_KM * radius if sound else np.nan, up)
        per_s = RADIUS_KM * KE / 60 if sound else np.nan
        vx, vy, vz = times(per_s, plus(times(outward, up), times(onward, ahead)))
        _set(out, 0, i, x)
        _set(out, 1, i, y)
        _set(out, 2, i, z)
        _set(out, 3, i, vx + ROTATION_RAD_S * y)
        _set(out, 4, i, vy - ROTATION_RAD_S * x)
        _set(out, 5, i, vz)


@kernel
def propagate(terms: Array, times_s: Array, satellite: Array, time: Array, states: Array) -> None:
    """Fill a row of `states` for each satellite and time.

    A row of `times_s` has the seconds from the start, and sidereal time's cosine and sine.
    """
    given, mean, out = np.empty((TERMS + 3) * _SIZE), np.empty(6 * _SIZE), np.empty(6 * _SIZE)
    for first in range(0, len(satellite), _SIZE):
        count = min(_SIZE, len(satellite) - first)
        for i in range(count):
            own, when = np.uint64(satellite[first + i]), np.uint64(time[first + i])
            for term in range(AXIS, TERMS):
                _set(given, term, i, terms[own, term])
            lost = times_s[when, 0] >= terms[own, LOST_S]
            _set(given, CEILING, i, 0.0 if lost else terms[own, CEILING])
            _set(given, _T, i, terms[own, AGE] + times_s[when, 0] * (1 / 60))
            _set(given, _COS_TURN, i, times_s[when, 1])
            _set(given, _SIN_TURN, i, times_s[when, 2])
        _mean_elements(given, count, mean)
        for _ in range(10):
            if not _kepler_step(mean, count):
                break
        _states(given, mean, count, out)
        for i in range(count):
            for part in range(6):
                states[np.uint64(first + i), part] = _at(out, part, i)
