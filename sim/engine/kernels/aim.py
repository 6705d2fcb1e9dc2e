"""Where, along the long run's slots, a satellite comes near a receiver's main beam.

These are estimates from straight lines. A poor one costs draws, and cannot bias a result.
"""

import numpy as np

from .jit import Array, Real, inline, kernel
from .scalars import Vector, about_axis, column, dot, minus, plus, times


@inline
def _across(vector: Vector, axis: Vector) -> Vector:
    return minus(vector, times(dot(vector, axis), axis))


@inline
def _turn_to(position_km: Vector, target_km: Vector) -> Real:
    """The angle about the Earth's axis that brings one place to another's longitude."""
    x, y = position_km[0], position_km[1]
    return np.arctan2(x * target_km[1] - y * target_km[0], x * target_km[0] + y * target_km[1])


@kernel
def near_passes(
    position_km: Array,
    travel_km: Array,
    origin: Array,
    site_km: Array,
    axis: Array,
    cone_rad: Array,
    out: Array,
) -> int:
    """List in `out` the slot, start, end and cone of each pass through a cone; return how many.

    `position_km` is by slot and satellite, NaN to leave one out. Along a slot, from 0 to 1, a
    satellite moves by its `travel_km`. If that is empty it goes round the Earth's axis, from the
    slot's `origin` in turns. `cone_rad` has rising half-angles for each receiver, 0 for none.
    """
    count = 0
    for hop in range(len(cone_rad)):
        site, way, widest = column(site_km, hop), column(axis, hop), cone_rad[hop].max()
        ahead_km = dot(site, way)
        for slot in range(len(position_km)):
            for satellite in range(position_km.shape[1]):
                x, y, z = position_km[slot, satellite]
                here = x, y, z
                # The range at which the beam's axis reaches this satellite's height.
                range_km = np.sqrt(ahead_km**2 + dot(here, here) - dot(site, site)) - ahead_km
                target = plus(site, times(range_km, way))
                # At a slant, a cone covers a few times its width of the sphere.
                slant = np.sqrt(dot(here, here)) / (ahead_km + range_km)
                near = len(travel_km) > 0 or abs(z - target[2]) < widest * range_km * slant
                if not (range_km > 0 and near):
                    continue
                if len(travel_km):
                    x, y, z = travel_km[slot, satellite]
                    travel, along = (x, y, z), 0.0
                else:
                    turn = _turn_to(here, target)
                    here = about_axis(here, np.cos(turn), np.sin(turn))
                    travel = -2 * np.pi * here[1], 2 * np.pi * here[0], 0.0
                    along = (turn / (2 * np.pi) - origin[slot]) % 1
                line_km = minus(here, site)
                if dot(line_km, way) < 0:
                    continue
                off, drift = _across(line_km, way), _across(travel, way)
                speed_squared = dot(drift, drift) + 1e-9
                nearest = -dot(off, drift) / speed_squared
                miss_squared = dot(off, off) - nearest**2 * speed_squared
                for cone in cone_rad[hop]:
                    spare = (cone * range_km) ** 2 - miss_squared
                    if cone > 0 and spare > 0:
                        half = min(np.sqrt(spare / speed_squared), 1e6 if len(travel_km) else 0.5)
                        start, end = along + nearest - half, along + nearest + half
                        if len(travel_km) and (end <= 0 or start >= 1):
                            continue
                        if count < out.shape[1]:
                            out[0, count], out[1, count], out[2, count] = slot, start, end
                            out[3, count] = cone
                        count += 1
    return count
