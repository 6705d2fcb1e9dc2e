"""How deep multipath fades a hop, for all percentages of time."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..errors import InputError
from ._inputs import percentages

LARGEST_P0_PERCENT = 2000.0
SMALLEST_P0_PERCENT = 1e-12
RAREST_PERCENT = 1e-12
_FADING_PERCENT = 100 * (1 - np.exp(-1))
_INVERSE_POINTS = 1000
# Past this the tails are straight lines, and no draw reaches its end.
_FAR_DB = 400.0


@dataclass(frozen=True)
class Multipath:
    """The fade distribution of P.530-17 §2.3.2 for an occurrence factor `p0_percent`.

    A `p0_percent` of 0 never fades. With `enhancement`, negative depths follow §2.3.3; without
    it, the 36.8 % of the time that is left has no fade. `average_year_db` is ΔG of §2.3.4, and 0
    keeps the worst month.
    """

    p0_percent: float
    enhancement: bool = False
    average_year_db: float = 0.0

    def __post_init__(self) -> None:
        if not 0 <= self.p0_percent < LARGEST_P0_PERCENT:
            raise InputError(
                f"p0 is {self.p0_percent:.4g} %, but P.530 holds only from 0 to under "
                f"{LARGEST_P0_PERCENT:g} %"
            )

    @property
    def fades(self) -> bool:
        return self.p0_percent >= SMALLEST_P0_PERCENT

    def exceedance_percent(self, depth_db: ArrayLike) -> Floats:
        """The share of time that the fade is deeper than `depth_db`."""
        depth = np.asarray(depth_db, float)
        if not self.fades:
            return np.where(depth < 0, 100.0, 0.0)
        rise_db = np.maximum(-depth, 0)
        higher = self._enhancement_percent(rise_db) if self.enhancement else 0.0
        return np.where(depth < 0, 100 - higher, self._fade_percent(np.maximum(depth, 0)))

    def depth_db(self, percent: ArrayLike) -> Floats:
        """The depth exceeded for `percent` of the time: the inverse of `exceedance_percent`."""
        share = percentages(percent)
        if not self.fades:
            return np.zeros_like(share)
        grid_db = _grid_db(self._transition_db)
        depth_db = invert(grid_db, self._fade_percent(grid_db), share)
        if self.enhancement:
            grid_db = np.insert(_grid_db(10.0), -1, 10.0 + 1e-9)
            depth_db = depth_db - invert(grid_db, self._enhancement_percent(grid_db), 100 - share)
        return depth_db

    def sample_db(self, count: int, rng: np.random.Generator) -> Floats:
        """Independent fade depths (M.1473 step 1)."""
        return self.depth_db(100 * (1 - rng.random(count)))

    @property
    def _transition_db(self) -> float:
        return float(25 + 1.2 * np.log10(self.p0_percent))

    @property
    def _deep_p0_percent(self) -> float:
        return float(self.p0_percent * 10 ** (-self.average_year_db / 10))

    def _fade_percent(self, depth_db: Floats) -> Floats:
        """§2.3.2: 10 dB per decade beyond At, and an interpolation to 63.2 % at 0 dB before it."""

        def s(x: Floats | float) -> Floats:
            return np.asarray((1 + 0.3 * 10 ** (-x / 20)) * 10 ** (-0.016 * x))

        def t(x: Floats | float) -> Floats:
            return np.asarray(4.3 * (10 ** (-x / 20) + x / 800))

        at = self._transition_db
        pt = self._deep_p0_percent * 10 ** (-at / 10)
        qa_at_transition = -20 * np.log10(-np.log1p(-pt / 100)) / at
        qt = (qa_at_transition - 2) / s(at) - t(at)
        shallow_db = np.minimum(depth_db, at)
        qa = 2 + s(shallow_db) * (qt + t(shallow_db))
        shallow = -100 * np.expm1(-(10 ** (-qa * shallow_db / 20)))
        return np.where(depth_db < at, shallow, self._deep_p0_percent * 10 ** (-depth_db / 10))

    def _enhancement_percent(self, rise_db: Floats) -> Floats:
        """§2.3.3: the share of time that the signal is more than `rise_db` above its mean."""
        a01_db = 10 * np.log10(self._deep_p0_percent / 0.01)

        def strong(e: Floats | float) -> Floats:
            return np.asarray(10 ** ((-1.7 + 0.2 * a01_db - e) / 3.5))

        qs = -4.1 * np.log10(-np.log1p(-strong(10.0) / 58.21)) - 20.3

        def weak(e: Floats | float) -> Floats:
            shape = (1 + 0.3 * 10 ** (-e / 20)) * 10 ** (-0.7 * e / 20)
            qe = 8 + shape * (qs + 12 * (10 ** (-e / 20) + e / 800))
            return np.asarray(-58.21 * np.expm1(-(10 ** (-qe * e / 20))))

        # The rounded constants leave small steps at 0 and 10 dB, which must not lead uphill.
        tail = np.minimum(strong(rise_db), weak(10.0))
        body = np.minimum(weak(np.minimum(rise_db, 10)), 100 - _FADING_PERCENT)
        return np.where(rise_db > 10, tail, body)


def _grid_db(straight_from_db: float) -> Floats:
    return np.append(straight_from_db * np.linspace(0, 1, _INVERSE_POINTS) ** 2, _FAR_DB)


def invert(grid_db: Floats, falling_percent: Floats, percent: Floats) -> Floats:
    """The depth at each `percent` on a tabulated curve, straight in dB against its logarithm."""
    rarity = np.maximum.accumulate(-np.log(falling_percent))
    return np.asarray(np.interp(-np.log(np.maximum(percent, RAREST_PERCENT)), rarity, grid_db))
