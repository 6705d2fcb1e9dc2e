"""Vectors, logarithms and random numbers, in forms that vector instructions can do."""

from typing import cast

import numpy as np
from numpy import float32, int32, uint32, uint64

from .jit import Array, Real, inline

Vector = tuple[Real, Real, Real]

ZERO, HALF, ONE = float32(0), float32(0.5), float32(1)
FIRST = cast(int, np.int64(0))
"""Index 0. For a literal, numba would compile the callee a second time."""
DB_PER_OCTAVE = float32(10 * np.log10(2))

_LN_2 = float32(np.log(2))
_ROOT_HALF_BITS = int32(float32(np.sqrt(0.5)).view(int32))
# Adding this leaves a float32 with its nearest integer in the lowest bits.
_ROUNDER = float32(1.5 * 2**23)
_GOLDEN = uint64(0x9E3779B97F4A7C15)


@inline
def column(vectors: Array, i: Real) -> Vector:
    return vectors[0, i], vectors[1, i], vectors[2, i]


@inline
def put(vectors: Array, i: Real, value: Vector) -> None:
    vectors[0, i], vectors[1, i], vectors[2, i] = value


@inline
def dot(a: Vector, b: Vector) -> Real:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inline
def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@inline
def plus(a: Vector, b: Vector) -> Vector:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2]


@inline
def minus(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@inline
def times(factor: Real, a: Vector) -> Vector:
    return factor * a[0], factor * a[1], factor * a[2]


@inline
def unit(a: Vector) -> Vector:
    return times(ONE / np.sqrt(dot(a, a)), a)


@inline
def about_axis(a: Vector, cos: Real, sin: Real) -> Vector:
    """Turned eastward about the Earth's axis."""
    return cos * a[0] - sin * a[1], sin * a[0] + cos * a[1], a[2]


@inline
def chord_squared(a: Vector, b: Vector) -> Real:
    """4 sin²(θ/2) between unit vectors. Unlike a cosine, it keeps small angles in a float32."""
    gap = minus(a, b)
    return dot(gap, gap)


@inline
def bits_of(value: Real) -> Real:
    return float32(value).view(int32)


@inline
def log2(value: Real) -> Real:
    """For a positive, normal float32, to its own precision."""
    exponent = int32(bits_of(value) - _ROOT_HALF_BITS) >> int32(23)
    mantissa = int32(bits_of(value) - (exponent << int32(23))).view(float32)
    s = (mantissa - ONE) / (mantissa + ONE)
    square = s * s
    series = ONE + square * (float32(1 / 3) + square * (float32(1 / 5) + square * float32(1 / 7)))
    return float32(int32(exponent)) + (float32(2) / _LN_2) * s * series


@inline
def exp2(power: Real) -> Real:
    """For a float32 within ±126, to three parts in a million. NaN stays NaN."""
    rounded = power + _ROUNDER
    x = (power - (rounded - _ROUNDER)) * _LN_2
    tail = float32(1 / 6) + x * (float32(1 / 24) + x * float32(1 / 120))
    scale = int32((bits_of(rounded) + int32(127)) << int32(23)).view(float32)
    return scale * (ONE + x * (ONE + x * (HALF + x * tail)))


@inline
def fork(key: Real, counter: Real) -> Real:
    """Random bits from a key and a counter alone, which serve as a key again (SplitMix64)."""
    z = uint64(key) + (uint64(counter) + uint64(1)) * _GOLDEN
    z = (z ^ (z >> uint64(30))) * uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> uint64(27))) * uint64(0x94D049BB133111EB)
    return z ^ (z >> uint64(31))


@inline
def uniform(key: Real) -> Real:
    """A float32 above 0 and at most 1, finest near 0."""
    return (float32(int32(uint32(key >> uint64(33)))) + HALF) * float32(2.0**-31)
