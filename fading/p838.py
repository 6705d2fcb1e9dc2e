"""The specific attenuation of rain, k·R^α in dB/km: ITU-R P.838-3."""

import math
from typing import NamedTuple

RANGE_MHZ = (1000.0, 1_000_000.0)
POLARISATIONS = ("horizontal", "vertical")


class _Fit(NamedTuple):
    """Eqs. (2) and (3): bell curves and a straight line, against the logarithm of f in GHz."""

    a: tuple[float, ...]
    b: tuple[float, ...]
    c: tuple[float, ...]
    slope: float
    intercept: float

    def at(self, frequency_mhz: float) -> float:
        x = math.log10(frequency_mhz / 1000)
        bells = zip(self.a, self.b, self.c, strict=True)
        line = self.slope * x + self.intercept
        return line + sum(a * math.exp(-(((x - b) / c) ** 2)) for a, b, c in bells)


# Tables 1 to 4.
_LOG_K = {
    "horizontal": _Fit(
        (-5.33980, -0.35351, -0.23789, -0.94158),
        (-0.10008, 1.26970, 0.86036, 0.64552),
        (1.13098, 0.45400, 0.15354, 0.16817),
        -0.18961,
        0.71147,
    ),
    "vertical": _Fit(
        (-3.80595, -3.44965, -0.39902, 0.50167),
        (0.56934, -0.22911, 0.73042, 1.07319),
        (0.81061, 0.51059, 0.11899, 0.27195),
        -0.16398,
        0.63297,
    ),
}
_ALPHA = {
    "horizontal": _Fit(
        (-0.14318, 0.29591, 0.32177, -5.37610, 16.1721),
        (1.82442, 0.77564, 0.63773, -0.96230, -3.29980),
        (-0.55187, 0.19822, 0.13164, 1.47828, 3.43990),
        0.67849,
        -1.95537,
    ),
    "vertical": _Fit(
        (-0.07771, 0.56727, -0.20238, -48.2991, 48.5833),
        (2.33840, 0.95545, 1.14520, 0.791669, 0.791459),
        (-0.76284, 0.54039, 0.26809, 0.116226, 0.116479),
        -0.053739,
        0.83433,
    ),
}


def coefficients(frequency_mhz: float, polarisation: str) -> tuple[float, float]:
    """k and α of eq. (1) on a level path, by eqs. (2) and (3)."""
    return 10 ** _LOG_K[polarisation].at(frequency_mhz), _ALPHA[polarisation].at(frequency_mhz)
