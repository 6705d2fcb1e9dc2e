"""How much rarer a second antenna or a second channel makes multipath fades: ITU-R P.530-8."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ._inputs import require_positive

# Deeper than any multipath fade, and short of what overflows a float.
_DEEPEST_DB = 2000.0


class Diversity(ABC):
    """Either kind. Its improvement grows tenfold with each 10 dB of depth."""

    def improvement(self, depth_db: ArrayLike, p0_percent: float) -> Floats:
        """I, which divides multipath's percentage of time at a depth. It is at least 1.

        `p0_percent` is the hop's occurrence factor for the worst month.
        """
        require_positive(p0_percent=p0_percent)
        depth = np.minimum(np.asarray(depth_db, float), _DEEPEST_DB)
        return np.asarray(np.maximum(self._factor(p0_percent) * 10 ** (depth / 10), 1))

    @abstractmethod
    def outside_range(self) -> list[str]:
        """What lies outside the range for which the formula is stated, as short phrases."""

    @abstractmethod
    def _factor(self, p0_percent: float) -> float:
        """I over 10^(A/10)."""


@dataclass(frozen=True)
class SpaceDiversity(Diversity):
    """Two receiving antennas of equal gain, one `spacing_m` above the other (P.530-8).

    I = (1 − exp(−0.04 S^0.87 f^−0.12 d^0.48 p0^−1.04)) 10^(A/10), with f in GHz and p0 in percent.
    """

    spacing_m: float
    length_km: float
    frequency_mhz: float

    def __post_init__(self) -> None:
        require_positive(
            spacing_m=self.spacing_m, length_km=self.length_km, frequency_mhz=self.frequency_mhz
        )

    def outside_range(self) -> list[str]:
        return [
            *_outside("a spacing", self.spacing_m, 3, 23, "m"),
            *_outside("a length", self.length_km, 43, 240, "km"),
            *_outside("a frequency", self.frequency_mhz / 1000, 2, 11, "GHz"),
        ]

    def _factor(self, p0_percent: float) -> float:
        path = (self.frequency_mhz / 1000) ** -0.12 * self.length_km**0.48
        return -math.expm1(-0.04 * self.spacing_m**0.87 * path * p0_percent**-1.04)


@dataclass(frozen=True)
class FrequencyDiversity(Diversity):
    """One protection channel, `spacing_mhz` from the working one (P.530-8).

    I = (80 / (f d)) (Δf / f) 10^(A/10), with f in GHz.
    """

    spacing_mhz: float
    length_km: float
    frequency_mhz: float

    def __post_init__(self) -> None:
        require_positive(
            spacing_mhz=self.spacing_mhz, length_km=self.length_km, frequency_mhz=self.frequency_mhz
        )

    def outside_range(self) -> list[str]:
        spacing_percent = 100 * self.spacing_mhz / self.frequency_mhz
        return [
            *_outside("a spacing", spacing_percent, 0, 5, "% of the frequency"),
            *_outside("a length", self.length_km, 30, 70, "km"),
            *_outside("a frequency", self.frequency_mhz / 1000, 2, 11, "GHz"),
        ]

    def _factor(self, p0_percent: float) -> float:
        frequency_ghz = self.frequency_mhz / 1000
        return 80 / (frequency_ghz * self.length_km) * self.spacing_mhz / self.frequency_mhz


def _outside(what: str, value: float, low: float, high: float, unit: str) -> list[str]:
    shown = float(f"{value:.4g}")
    stated = f"{low:g} to {high:g}" if low else f"up to {high:g}"
    return [] if low <= shown <= high else [f"{what} of {shown:g} {unit} ({stated})"]
