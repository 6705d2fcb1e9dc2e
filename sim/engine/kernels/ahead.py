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

_CAP = types.Tuple((types.UniTuple(float64, 3), float64, float64))
_FADES = types.NamedTuple(
    (float32[:, ::1], int64[::1], float32[::1], float32[::1], float32[:, ::1], uint64), Fades
)

ARGUMENTS: dict[Any, tuple[Any, ...]] = {
    may_rise: (float64[:, :, ::1], float64, int64, float64[::1], _CAP, boolean[:, ::1]),
    fit_legs: (
        float64[:, ::1],
        int64[::1],
        int64[::1],
        float64,
        _CAP,
        float64[:, :, ::1],
        float64[::1],
    ),
    draw_fades: (_FADES, float32[:, :, ::1], float32[::1], int64, int64),
    bin_ratios: (float32[:, ::1], float32[::1], int64[::1]),
    uniforms: (uint64, int64, int64),
    near_passes: (float64[:, :, ::1], float64[:, :, ::1], float64[::1], *[float64[:, ::1]] * 4),
}
"""In the order in which a run calls them."""

if __name__ == "__main__":
    for function, arguments in ARGUMENTS.items():
        function.compile(arguments)
