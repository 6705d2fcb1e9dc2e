"""The mean annual global atmosphere of ITU-R P.835-6 §1, and how it refracts."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats

STANDARD_VAPOUR_G_M3 = 7.5
TOP_KM = 86.0

_GEOPOTENTIAL_RADIUS_KM = 6356.766
_GRAVITY_K_KM = 34.1632
_VAPOUR_SCALE_KM = 2.0
_LEAST_MIXING_RATIO = 2e-6
# Each layer's base in geopotential km, with its temperature, temperature gradient and pressure.
_BASE_KM, _BASE_K, _GRADIENT_K_KM, _BASE_HPA = np.transpose(
    [
        (0, 288.15, -6.5, 1013.25),
        (11, 216.65, 0, 226.3226),
        (20, 216.65, 1, 54.74980),
        (32, 228.65, 2.8, 8.680422),
        (47, 270.65, 0, 1.109106),
        (51, 270.65, -2.8, 0.6694167),
        (71, 214.65, -2, 0.03956649),
    ]
)


class Air(NamedTuple):
    """The total pressure is the sum of the two partial ones."""

    temperature_k: Floats
    dry_hpa: Floats
    vapour_hpa: Floats

    @property
    def refractivity(self) -> Floats:
        """N = (n − 1)·10⁶: P.453 eq. (2)."""
        t, e = self.temperature_k, self.vapour_hpa
        return 77.6 * self.dry_hpa / t + 72 * e / t + 3.75e5 * e / t**2


def vapour_pressure_hpa(density_g_m3: ArrayLike, temperature_k: ArrayLike) -> Floats:
    """P.676-13 Annex 1 eq. (4)."""
    return np.asarray(np.multiply(density_g_m3, temperature_k) / 216.7)


def standard_air(height_km: ArrayLike, water_vapour_g_m3: float = STANDARD_VAPOUR_G_M3) -> Air:
    """The air up to `TOP_KM`, for a density of water vapour at sea level.

    Below sea level the lowest layer goes on.
    """
    height = np.asarray(height_km, float)
    geopotential_km = _GEOPOTENTIAL_RADIUS_KM * height / (_GEOPOTENTIAL_RADIUS_KM + height)
    layer = np.searchsorted(_BASE_KM[1:], geopotential_km)
    above_km, base_k = geopotential_km - _BASE_KM[layer], _BASE_K[layer]
    gradient = _GRADIENT_K_KM[layer]
    temperature_k = base_k + gradient * above_km
    # The integral of dh / T, which sets the pressure.
    sloping = np.log(temperature_k / base_k) / np.where(gradient == 0, 1, gradient)
    column_km_k = np.where(gradient == 0, above_km / base_k, sloping)
    total_hpa = _BASE_HPA[layer] * np.exp(-_GRAVITY_K_KM * column_km_k)

    density_g_m3 = water_vapour_g_m3 * np.exp(-height / _VAPOUR_SCALE_KM)
    vapour_hpa = vapour_pressure_hpa(density_g_m3, temperature_k)
    vapour_hpa = np.maximum(vapour_hpa, _LEAST_MIXING_RATIO * total_hpa)
    return Air(temperature_k, total_hpa - vapour_hpa, vapour_hpa)
