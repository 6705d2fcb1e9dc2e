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
def multiply(factor: Array, count: int, product: Array) -> None:
    for i in range(count):
        product[i] *= factor[i]


@stage
def _hide(lowest: Real, height: Array, count: int, gain: Array) -> None:
    for i in range(count):
        gain[i] = gain[i] if height[i] >= lowest else ZERO


@routine
def _hide_behind_terrain(receivers: Receivers, hop: int, count: int, path: Path) -> None:
    horizons, up = receivers.horizons, column(receivers.zenith, hop)
    east = -up[1], up[0], ZERO
    north = cross(up, east)
    azimuths, elevations = horizons.azimuth_rad, horizons.elevation_rad
    for i in range(count):
        if path.gain[i] > 0 and path.height[i] < horizons.highest[hop]:
            toward = column(path.direction, i)
            azimuth = np.arctan2(dot(toward, east), dot(toward, north)) % (2 * np.pi)
            low, high = horizons.start[hop], horizons.start[hop + 1] - 1
            while high - low > 1:
                middle = (low + high) // 2
                low, high = (middle, high) if azimuths[middle] <= azimuth else (low, middle)
            along = (azimuth - azimuths[low]) / max(azimuths[high] - azimuths[low], 1e-12)
            elevation = elevations[low] + along * (elevations[high] - elevations[low])
            if path.height[i] - receivers.sine_offset < np.sin(elevation):
                path.gain[i] = ZERO


@routine
def arrive(
    receivers: Receivers, hop: int, position_km: Array, count: int, path: Path, spare: Array
) -> None:
    """Fill `path` for one receiver and a batch of satellites."""
    site_km, zenith = column(receivers.position_km, hop), column(receivers.zenith, hop)
    offset = receivers.sine_offset
    look(site_km, zenith, offset, position_km, count, path.direction, path.spread, path.height)

    arriving_from = path.direction
    if receivers.lift[hop] != NO_CURVE:
        read(receivers.curves, receivers.lift[hop], path.height, count, spare)
        _refract(zenith, offset, path.direction, spare, count, path.apparent, path.height)
        arriving_from = path.apparent

    off_axis(column(receivers.axis, hop), arriving_from, FIRST, count, spare)
    read(receivers.curves, receivers.antenna[hop], spare, count, path.gain)
    _hide(receivers.horizons.lowest[hop], path.height, count, path.gain)
    if receivers.horizons.highest[hop] > receivers.horizons.lowest[hop]:
        _hide_behind_terrain(receivers, hop, count, path)

    if receivers.gas[hop] != NO_CURVE:
        read(receivers.curves, receivers.gas[hop], path.height, count, spare)
        multiply(spare, count, path.gain)
