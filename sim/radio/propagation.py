"""Free space and thermal noise."""

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Floats

_LIGHT_M_S = 299_792_458.0
_BOLTZMANN_J_K = 1.380649e-23
_REFERENCE_K = 290.0


def wavelength_m(frequency_mhz: ArrayLike) -> Floats:
    return np.asarray(_LIGHT_M_S / (1e6 * np.asarray(frequency_mhz, float)))


def free_space_loss_db(range_km: ArrayLike, frequency_mhz: ArrayLike) -> Floats:
    """P.525: 20 log(4π d / λ)."""
    return np.asarray(
        20 * np.log10(4000 * np.pi * np.divide(range_km, wavelength_m(frequency_mhz)))
    )


def spreading_db(range_km: ArrayLike) -> Floats:
    """From an EIRP in dBW to a power flux-density in dB(W/m²): 10 log(4π d²)."""
    return np.asarray(10 * np.log10(4e6 * np.pi * np.square(range_km)))


def isotropic_area_db(frequency_mhz: ArrayLike) -> Floats:
    """λ²/4π, in dB(m²)."""
    return np.asarray(10 * np.log10(wavelength_m(frequency_mhz) ** 2 / (4 * np.pi)))


def noise_dbw(bandwidth_mhz: float, noise_figure_db: float) -> float:
    """k · 290 K · B · F."""
    thermal_w = _BOLTZMANN_J_K * _REFERENCE_K * bandwidth_mhz * 1e6
    return float(10 * np.log10(thermal_w) + noise_figure_db)
