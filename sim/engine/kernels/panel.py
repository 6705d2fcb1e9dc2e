"""M.2101's array, as `radio.apertures.SteeredArray` has it, relative to its beam at nadir."""

import numpy as np
from numpy import float32

from ...radio.apertures import ELEMENT_FLOOR_DB
from .jit import Real, inline, routine
from .layout import Panel
from .scalars import ONE, Vector

# Sines' Taylor series, for half turns from 0 to ½.
_C1, _C3, _C5, _C7, _C9 = (
    float32((-1) ** n * np.pi ** (2 * n + 1) / np.prod(np.arange(1.0, 2 * n + 2))) for n in range(5)
)


@inline
def _from_whole(x: Real) -> Real:
    return abs(x - np.rint(x))


@inline
def _sine_of_half_turns(x: Real) -> Real:
    square = x * x
    return x * (_C1 + square * (_C3 + square * (_C5 + square * (_C7 + square * _C9))))


@inline
def _line(count: Real, cycles: Real) -> Real:
    x = max(_from_whole(cycles), float32(1e-12))
    return _sine_of_half_turns(_from_whole(count * x)) / (count * _sine_of_half_turns(x))


@inline
def steered(panel: Panel, ahead: Real, side: Real) -> Real:
    """The array's factor, from how far a direction's unit vector is from that of the beam."""
    field = _line(panel.columns, panel.spacing * ahead) * _line(panel.rows, panel.spacing * side)
    return field * field


@routine
def element(panel: Panel, way: Vector) -> Real:
    """Toward a direction in the satellite's frame."""
    along = np.arctan2(way[0], way[2]) / panel.along_rad
    across = np.arcsin(min(abs(way[1]), ONE)) / panel.across_rad
    return float32(10 ** (-min(12 * (along * along + across * across), ELEMENT_FLOOR_DB) / 10))
