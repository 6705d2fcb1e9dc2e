"""Looking up a function of one variable with no transcendental call.

A float32's leading bits are its logarithm, roughly, so they index cells that are fine where the
argument is small: near a beam's axis, or near the horizon. Within a cell the function is a line.
A cell that a line does not fit, as at a pattern's step, holds NaN, and its few visitors are
served from a finer list by a search.
"""

import numpy as np
from numpy import float32, int32, uint32

from .jit import Array, Real, inline, routine, stage
from .layout import Curves
from .scalars import bits_of

SMALLEST, LARGEST = float32(2.0**-32), float32(4)
CELL_BITS = 15
SINE_OFFSET = float32(1 / 32)
"""Added to the sine of an elevation, to keep it positive down to −1.79°."""
DEEP_SINE_OFFSET = float32(1 / 8)
"""The same down to −7.18°, for a low horizon."""

_FIRST_BITS = int32(SMALLEST.view(int32))


@inline
def locate(x: Real, cell_bits: int) -> tuple[Real, Real]:
    """The cell that holds x, and how far into it x is."""
    bits = int32(bits_of(min(max(x, SMALLEST), LARGEST)) - _FIRST_BITS)
    within = int32(bits & int32((1 << cell_bits) - 1))
    return uint32(bits) >> uint32(cell_bits), float32(within) * float32(0.5**cell_bits)


@stage
def _read_lines(start: Array, rise: Array, x: Array, count: int, out: Array) -> Real:
    misfits = int32(0)
    for i in range(count):
        cell, along = locate(x[i], CELL_BITS)
        value = start[cell] + along * rise[cell]
        out[i] = value
        misfits = int32(misfits | int32(value != value))
    return misfits


@routine
def _search(fine_x: Array, fine_db: Array, x: Real) -> Real:
    low, high = 0, len(fine_x) - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if fine_x[middle] <= x else (low, middle)
    along = min(max((x - fine_x[low]) / (fine_x[high] - fine_x[low]), 0.0), 1.0)
    return np.exp(np.log(10.0) / 10 * (fine_db[low] + along * (fine_db[high] - fine_db[low])))


@routine
def read(curves: Curves, row: int, x: Array, count: int, out: Array) -> None:
    """Set the first `count` of `out` to a curve's values at `x`, as power ratios."""
    if _read_lines(curves.start[row], curves.rise[row], x, count, out):
        for i in range(count):
            if np.isnan(out[i]):
                out[i] = _search(curves.fine_x[row], curves.fine_db[row], x[i])
