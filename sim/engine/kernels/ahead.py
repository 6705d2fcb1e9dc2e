"""Run as a program, this compiles into the cache the kernels that nearly every study needs.

numba compiles on one core. So a first command starts this beside itself, and meanwhile compiles
the kernels of its own constellation.
"""

from typing import Any

from numba import types
from numba.types import boolean, float32, float64, int64, uint64

from .aim import near_passes
from .binning import bin_ratios, uniforms
from .fades import draw_fades
from .layout import Fades
from .sky import fit_legs, may_rise

_SINGLES, _FLOATS, _INTEGERS = (
    {axes: types.Array(kind, axes, "C") for axes in (1, 2, 3)} for kind in (float32, float64, int64)
)
_CAP = types.Tuple((types.UniTuple(float64, 3), float64, float64))
_FADES = types.NamedTuple(
    (_SINGLES[2], _INTEGERS[1], _SINGLES[1], _SINGLES[1], _SINGLES[2], uint64), Fades
)

ARGUMENTS: dict[Any, tuple[Any, ...]] = {
    may_rise: (_FLOATS[3], float64, int64, _FLOATS[1], _CAP, boolean[:, ::1]),
    fit_legs: (_FLOATS[2], _INTEGERS[1], _INTEGERS[1], float64, _CAP, _FLOATS[3], _FLOATS[1]),
    draw_fades: (_FADES, _SINGLES[3], _SINGLES[1], int64, int64),
    bin_ratios: (_SINGLES[2], _SINGLES[1], _INTEGERS[1]),
    uniforms: (uint64, int64, int64),
    near_passes: (_FLOATS[3], _FLOATS[3], _FLOATS[1], *[_FLOATS[2]] * 4),
}
"""In the order in which a run calls them."""

if __name__ == "__main__":
    for function, arguments in ARGUMENTS.items():
        function.compile(arguments)
