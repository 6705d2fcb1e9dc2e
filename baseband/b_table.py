"""The B factor as a look-up table against offset: M.1473 step 5."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..arrays import Floats
from ..errors import InputError
from ._inputs import decibels, within
from .ratios import NEPERS_PER_DB


@dataclass(frozen=True, eq=False, init=False)
class BTable:
    """B for an unmodulated interferer, against its offset from the wanted carrier.

    B is linear in dB between the points and holds its end values beyond them. A table without
    negative offsets serves both sides.
    """

    offset_mhz: Floats
    b_db: Floats

    def __init__(self, offset_mhz: ArrayLike, b_db: ArrayLike) -> None:
        offsets = np.array(within("offset_mhz", offset_mhz), ndmin=1)
        factors = np.array(decibels("b_db", b_db), ndmin=1)
        if offsets.ndim != 1 or offsets.shape != factors.shape or not offsets.size:
            raise InputError("a B table needs at least one row, and one `b_db` for each offset")
        out_of_order = np.flatnonzero(np.diff(offsets) <= 0)
        if out_of_order.size:
            before, after = offsets[out_of_order[0] :][:2]
            raise InputError(
                f"`offset_mhz` has {after:g} after {before:g}; list each offset once, rising"
            )
        for name, values in (("offset_mhz", offsets), ("b_db", factors)):
            values.flags.writeable = False  # cached tables are shared
            object.__setattr__(self, name, values)

    def at(self, offset_mhz: ArrayLike, bandwidth_mhz: ArrayLike = 0) -> Floats:
        """B in dB for carriers centred on `offset_mhz`, each spread evenly over its bandwidth.

        The mean of 10^(-B/10) across a carrier is exact. The arguments broadcast.
        """
        centre = within("offset_mhz", offset_mhz)
        half = within("bandwidth_mhz", bandwidth_mhz, 0) / 2
        low, high = centre - half, centre + half
        offsets, b_db = self._both_sides()

        # A carrier has whole segments of the table in its middle, and a part at either edge.
        first = np.minimum(np.searchsorted(offsets, low), offsets.size - 1)
        last = np.maximum(np.searchsorted(offsets, high, side="right") - 1, 0)
        inner_low, inner_high = np.clip(offsets[first], low, high), offsets[last]
        inner_high = np.clip(inner_high, inner_low, high)
        at_low, at_inner_low, at_inner_high, at_high = (
            np.interp(edge, offsets, b_db) for edge in (low, inner_low, inner_high, high)
        )
        segments = np.diff(offsets) * _mean_power(b_db[:-1], b_db[1:])
        integral = (
            (inner_low - low) * _mean_power(at_low, at_inner_low)
            + _run_sums(segments, first, np.maximum(last - first, 0))
            + (high - inner_high) * _mean_power(at_inner_high, at_high)
        )

        mean = np.array(_mean_power(at_low, at_low))
        np.divide(integral, high - low, out=mean, where=(high > low) & (integral > 0))
        return -10 * np.log10(mean)

    def _both_sides(self) -> tuple[Floats, Floats]:
        if self.offset_mhz[0] < 0:
            return self.offset_mhz, self.b_db
        mirrored = self.offset_mhz > 0
        return (
            np.concatenate([-self.offset_mhz[mirrored][::-1], self.offset_mhz]),
            np.concatenate([self.b_db[mirrored][::-1], self.b_db]),
        )


def _mean_power(start_db: Floats, end_db: Floats) -> Floats:
    """The mean of 10^(-B/10) while B goes linearly from one value to the other."""
    decay = np.maximum(NEPERS_PER_DB * np.abs(end_db - start_db), 1e-30)
    peak = np.exp(-NEPERS_PER_DB * np.minimum(start_db, end_db))
    mean: Floats = peak * (-np.expm1(-decay) / decay)
    return mean


def _run_sums(values: Floats, start: NDArray[np.intp], count: NDArray[np.intp]) -> Floats:
    """The sum of `count` values from each `start`.

    Runs are built from sums of 1, 2, 4, ... values. A difference of two cumulative sums would
    lose a stretch of high B in the rounding error of the rest.
    """
    total = np.zeros(count.shape)
    length = 1
    while length <= count.max(initial=0):
        taken = count & length
        total += np.where(taken, values.take(start, mode="clip"), 0)
        start = start + taken
        values = values[:-length] + values[length:]
        length *= 2
    return total
