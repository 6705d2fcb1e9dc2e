"""The receiver's end of the path: direction, range, horizon, air and antenna."""

import numpy as np

from .curves import read
from .jit import Array, Real, routine, stage
from .layout import NO_CURVE, Path, Receivers
from .scalars import (
    FIRST,
    ONE,
    ZERO,
    Vector,
    chord_squared,
    column,
    cross,
    dot,
    minus,
    plus,
    put,
    times,
    unit,
)

_THICKEST = np.float32(1e-37)


@stage
def look(
    site_km: Vector,
    zenith: Vector,
    offset: Real,
    position_km: Array,
    count: int,
    direction: Array,
    spread: Array,
    height: Array,
) -> None:
    """The way to each satellite, 1/range², and the sine of its elevation plus `offset`."""
    for i in range(count):
        line_km = minus(column(position_km, i), site_km)
        per_km = ONE / np.sqrt(dot(line_km, line_km))
        toward = times(per_km, line_km)
        put(direction, i, toward)
        spread[i] = per_km * per_km
        height[i] = dot(toward, zenith) + offset


@stage
def _refract(
    zenith: Vector,
    offset: Real,
    direction: Array,
    lift: Array,
    count: int,
    apparent: Array,
    height: Array,
) -> None:
    for i in range(count):
        toward = unit(plus(column(direction, i), times(lift[i], zenith)))
        put(apparent, i, toward)
        height[i] = dot(toward, zenith) + offset


@stage
def off_axis(axis: Vector, direction: Array, first: int, count: int, out: Array) -> None:
    """The squared chord from an axis to `count` directions, from the `first` on."""
    for i in range(count):
        out[i] = chord_squared(column(direction, np.uint64(first + i)), axis)


@stage
def fill(value: Real, count: int, out: Array) -> None:
    for i in range(count):
        out[i] = value


@stage
def _hide(lowest: Real, height: Array, count: int, air: Array) -> None:
    # However thick the air, what is in sight stays over 0.
    for i in range(count):
        air[i] = max(air[i], _THICKEST) if height[i] >= lowest else ZERO


@routine
def _hide_behind_terrain(receivers: Receivers, hop: int, count: int, path: Path) -> None:
    horizons, up = receivers.horizons, column(receivers.zenith, hop)
    east = -up[1], up[0], ZERO
    north = cross(up, east)
    azimuths, elevations = horizons.azimuth_rad, horizons.elevation_rad
    for i in range(count):
        if path.air[i] > 0 and path.height[i] < horizons.highest[hop]:
            toward = column(path.direction, i)
            azimuth = np.arctan2(dot(toward, east), dot(toward, north)) % (2 * np.pi)
            low, high = horizons.start[hop], horizons.start[hop + 1] - 1
            while high - low > 1:
                middle = (low + high) // 2
                low, high = (middle, high) if azimuths[middle] <= azimuth else (low, middle)
            along = (azimuth - azimuths[low]) / max(azimuths[high] - azimuths[low], 1e-12)
            elevation = elevations[low] + along * (elevations[high] - elevations[low])
            if path.height[i] - receivers.sine_offset < np.sin(elevation):
                path.air[i] = ZERO


@routine
def approach(
    receivers: Receivers, hop: int, position_km: Array, count: int, path: Path, spare: Array
) -> None:
    """Fill `path` but for its `gain`, for one site and a batch of satellites."""
    site_km, zenith = column(receivers.position_km, hop), column(receivers.zenith, hop)
    offset = receivers.sine_offset
    look(site_km, zenith, offset, position_km, count, path.direction, path.spread, path.height)
    if receivers.lift[hop] != NO_CURVE:
        read(receivers.curves, receivers.lift[hop], path.height, count, spare)
        _refract(zenith, offset, path.direction, spare, count, path.apparent, path.height)

    if receivers.gas[hop] != NO_CURVE:
        read(receivers.curves, receivers.gas[hop], path.height, count, path.air)
    else:
        fill(ONE, count, path.air)
    _hide(receivers.horizons.lowest[hop], path.height, count, path.air)
    if receivers.horizons.highest[hop] > receivers.horizons.lowest[hop]:
        _hide_behind_terrain(receivers, hop, count, path)


@stage
def _attenuate(air: Array, spread: Array, count: int, gain: Array) -> None:
    for i in range(count):
        gain[i] = gain[i] * air[i] * spread[i]


@routine
def arrive(receivers: Receivers, hop: int, count: int, path: Path, spare: Array) -> None:
    """Set `path.gain` to one antenna's relative gain, less the air and the spreading."""
    arriving_from = path.direction if receivers.lift[hop] == NO_CURVE else path.apparent
    off_axis(column(receivers.axis, hop), arriving_from, FIRST, count, spare)
    read(receivers.curves, receivers.antenna[hop], spare, count, path.gain)
    _attenuate(path.air, path.spread, count, path.gain)
