"""Steps or draws, with where they put each constellation."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...arrays import Floats, Integers
from ...orbits import Ephemeris

ELAPSED_S, TURN_RAD, GRID = 0, 1, slice(2, 5)
"""The numbers of a place. The last three are a floating grid's placement, or else 0."""
PLACE_SIZE = 5
CUBE_STEPS = 1.2207440846057595 ** -np.arange(1.0, 4)
"""Multiples of these, the powers of 1/x for x⁴ = x + 1, fill a cube evenly."""


class Moments(NamedTuple):
    step: Integers
    place: Floats
    """By moment and constellation."""

    def some(self, chosen: NDArray[np.bool_] | Integers | slice) -> "Moments":
        return Moments(self.step[chosen], self.place[chosen])


def turned(states: Floats, turn_rad: ArrayLike) -> Floats:
    """Earth-fixed states, turned eastward about the Earth's axis."""
    if not np.any(turn_rad):
        return states
    cos, sin = (np.asarray(part(turn_rad))[..., None] for part in (np.cos, np.sin))
    x, y, result = states[..., 0::3], states[..., 1::3], states.copy()
    result[..., 0::3], result[..., 1::3] = cos * x - sin * y, sin * x + cos * y
    return result


class Displaced(Ephemeris):
    """Satellites from another start, and each turned by its own angle."""

    def __init__(self, ephemeris: Ephemeris, start_s: float, turn_rad: Floats) -> None:
        self.names, self.lost_s = ephemeris.names, ephemeris.lost_s - start_s
        self.perigee_km, self.apogee_km = ephemeris.perigee_km, ephemeris.apogee_km
        self._ephemeris, self._start_s, self._turn_rad = ephemeris, start_s, turn_rad

    def states(self, elapsed_s: ArrayLike) -> Floats:
        states = self._ephemeris.states(np.add(elapsed_s, self._start_s))
        return turned(states, self._turn_rad[:, None])

    def chosen_states(self, elapsed_s: Floats, satellite: Integers, time: Integers) -> Floats:
        states = self._ephemeris.chosen_states(elapsed_s + self._start_s, satellite, time)
        return turned(states, self._turn_rad[satellite])
