"""How deep rain fades a hop, for all percentages of time."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..errors import InputError
from . import p838
from ._inputs import percentages, require_positive

_HEAVIEST_MM_H = 1000.0
_SHALLOWEST_DB = 1e-12
# Eq. (34) holds from 0.001 % of the year, whose logarithm this is, to 1 %.
_RARE_END = -3.0
_LONGEST_KM = 60.0
_HIGHEST_MHZ = 100_000.0
# P.841: a yearly percentage p is Q1 p^(1 − β) of the worst month.
_Q1, _BETA = 2.85, 0.13


class _Law(NamedTuple):
    """Eq. (34) as log(A / `one_percent_db`) = −c2 x − c3 x², where x is log p."""

    one_percent_db: float
    c2: float
    c3: float

    def decades(self, x: Floats | float) -> Floats:
        return np.asarray(-(self.c2 + self.c3 * x) * x)

    @property
    def tail_slope(self) -> float:
        """Decades of depth for each decade of rarity at 0.001 %. It is positive up to 1 THz."""
        return self.c2 + 2 * self.c3 * _RARE_END


@dataclass(frozen=True)
class Rain:
    """The rain fades of P.530-17 §2.4.1, with P.838-3's specific attenuation.

    `rate_mm_h` is exceeded for 0.01 % of an average year, and 0 never fades. `polarisation` is
    "horizontal" or "vertical". Percentages are of the worst month (P.841) with `worst_month`, and
    otherwise of the year.

    The method covers 0.001 % to 1 % of the year. Rarer depths follow its tangent in log A against
    log p. From 1 % the depth falls straight against log p, to 0 dB at 10 %.
    """

    rate_mm_h: float
    length_km: float
    frequency_mhz: float
    polarisation: str
    worst_month: bool

    def __post_init__(self) -> None:
        if not 0 <= self.rate_mm_h <= _HEAVIEST_MM_H:
            raise InputError(
                f"the rain rate is {self.rate_mm_h:g} mm/h, but must be from 0 to "
                f"{_HEAVIEST_MM_H:g}"
            )
        require_positive(length_km=self.length_km)
        lowest_mhz, highest_mhz = p838.RANGE_MHZ
        if not lowest_mhz <= self.frequency_mhz <= highest_mhz:
            raise InputError(
                f"the frequency is {self.frequency_mhz:g} MHz, but P.838 gives the loss in rain "
                f"only from {lowest_mhz / 1000:g} to {highest_mhz / 1000:g} GHz"
            )
        if self.polarisation not in p838.POLARISATIONS:
            raise InputError(
                f'the polarisation is {self.polarisation!r}; give "horizontal" or "vertical"'
            )

    @property
    def fades(self) -> bool:
        return self._law().one_percent_db >= _SHALLOWEST_DB

    def exceedance_percent(self, depth_db: ArrayLike) -> Floats:
        """The share of time that the fade is deeper than `depth_db`."""
        depth = np.asarray(depth_db, float)
        if not self.fades:
            return np.where(depth < 0, 100.0, 0.0)
        law = self._law()
        ratio = np.maximum(depth, 0) / law.one_percent_db
        decades = np.log10(np.maximum(ratio, 1))
        inside = np.minimum(decades, law.decades(_RARE_END))
        # The root of the quadratic, in the form that keeps its digits near 1 %.
        x = -2 * inside / (law.c2 + np.sqrt(law.c2**2 - 4 * law.c3 * inside))
        x = x - (decades - inside) / law.tail_slope + np.maximum(1 - ratio, 0)
        percent = _Q1 * 10 ** ((1 - _BETA) * x) if self.worst_month else 10**x
        return np.where(depth < 0, 100.0, percent)

    def depth_db(self, percent: ArrayLike) -> Floats:
        """The depth exceeded for `percent` of the time: the inverse of `exceedance_percent`."""
        x = np.log10(percentages(percent))
        if not self.fades:
            return np.zeros_like(x)
        if self.worst_month:
            x = (x - math.log10(_Q1)) / (1 - _BETA)
        law = self._law()
        decades = law.decades(np.clip(x, _RARE_END, 0))
        decades = decades + law.tail_slope * np.maximum(_RARE_END - x, 0)
        return np.asarray(law.one_percent_db * 10**decades * np.clip(1 - x, 0, 1))

    def outside_range(self) -> list[str]:
        """What lies outside the range for which P.530 states the method, as short phrases."""
        phrases = []
        if self.length_km > _LONGEST_KM:
            phrases.append(f"a length of {self.length_km:.4g} km (up to {_LONGEST_KM:g})")
        if self.frequency_mhz > _HIGHEST_MHZ:
            phrases.append(
                f"a frequency of {self.frequency_mhz / 1000:.4g} GHz "
                f"(up to {_HIGHEST_MHZ / 1000:g})"
            )
        return phrases

    def _law(self) -> _Law:
        """Eqs. (32) to (36)."""
        d, f, rate = self.length_km, self.frequency_mhz / 1000, self.rate_mm_h
        k, alpha = p838.coefficients(self.frequency_mhz, self.polarisation)
        growth = 0.477 * d**0.633 * rate ** (0.073 * alpha) * f**0.123
        effective_km = d / max(0.4, growth - 10.579 * (1 - math.exp(-0.024 * d)))
        c0 = 0.12 + 0.4 * math.log10(max(f / 10, 1)) ** 0.8
        c1 = 0.07**c0 * 0.12 ** (1 - c0)
        c2 = 0.855 * c0 + 0.546 * (1 - c0)
        c3 = 0.139 * c0 + 0.043 * (1 - c0)
        return _Law(k * rate**alpha * effective_km * c1, c2, c3)
