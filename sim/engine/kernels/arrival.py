"""The receiver's end of the path: direction, range, horizon, air and antenna."""

import numpy as np

from .curves import SINE_OFFSET, read
from .jit import Array, routine, stage
from .layout import NO_CURVE, Path, Receivers
from .scalars import (
    FIRST,
    ONE,
    ZERO,
    Vector,
    chord_squared,
    column,
    dot,
    minus,
    plus,
    put,
    times,
    unit,
)


@stage
def look(
    site_km: Vector,
    zenith: Vector,
    position_km: Array,
    count: int,
    direction: Array,
    spread: Array,
    height: Array,
) -> None:
    """The way to each satellite, 1/range², and the sine of its elevation plus `SINE_OFFSET`."""
    for i in range(count):
        line_km = minus(column(position_km, i), site_km)
        per_km = ONE / np.sqrt(dot(line_km, line_km))
        toward = times(per_km, line_km)
        put(direction, i, toward)
        spread[i] = per_km * per_km
        height[i] = dot(toward, zenith) + SINE_OFFSET


@stage
def _refract(
    zenith: Vector, direction: Array, lift: Array, count: int, apparent: Array, height: Array
) -> None:
    for i in range(count):
        toward = unit(plus(column(direction, i), times(lift[i], zenith)))
        put(apparent, i, toward)
        height[i] = dot(toward, zenith) + SINE_OFFSET


@stage
def off_axis(axis: Vector, direction: Array, first: int, count: int, out: Array) -> None:
    """The squared chord from an axis to `count` directions, from the `first` on."""
    for i in range(count):
        out[i] = chord_squared(column(direction, np.uint64(first + i)), axis)


@stage
def multiply(factor: Array, count: int, product: Array) -> None:
    for i in range(count):
        product[i] *= factor[i]


@stage
def _hide(height: Array, count: int, gain: Array) -> None:
    for i in range(count):
        gain[i] = gain[i] if height[i] >= SINE_OFFSET else ZERO


@routine
def arrive(
    receivers: Receivers, hop: int, position_km: Array, count: int, path: Path, spare: Array
) -> None:
    """Fill `path` for one receiver and a batch of satellites."""
    site_km, zenith = column(receivers.position_km, hop), column(receivers.zenith, hop)
    look(site_km, zenith, position_km, count, path.direction, path.spread, path.height)

    arriving_from = path.direction
    if receivers.lift[hop] != NO_CURVE:
        read(receivers.curves, receivers.lift[hop], path.height, count, spare)
        _refract(zenith, path.direction, spare, count, path.apparent, path.height)
        arriving_from = path.apparent

    off_axis(column(receivers.axis, hop), arriving_from, FIRST, count, spare)
    read(receivers.curves, receivers.antenna[hop], spare, count, path.gain)
    _hide(path.height, count, path.gain)

    if receivers.gas[hop] != NO_CURVE:
        read(receivers.curves, receivers.gas[hop], path.height, count, spare)
        multiply(spare, count, path.gain)
