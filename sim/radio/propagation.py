"""Free space, the gases of the air, and thermal noise."""

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Floats

GASEOUS_RANGE_MHZ = (1000.0, 3000.0)
_LIGHT_M_S = 299_792_458.0
_BOLTZMANN_J_K = 1.380649e-23
_REFERENCE_K = 290.0

# P.676's loss from sea level through the standard atmosphere, in dB.
_GAS_MHZ = np.array([1500.0, 2185.0, 2500.0])
_GAS_ELEVATION_DEG = np.array([0.0, 1, 2, 5, 10, 90])
_GAS_LOSS_DB = np.array(
    [
        [1.745, 1.066, 0.740, 0.365, 0.192, 0.034],
        [1.866, 1.127, 0.779, 0.383, 0.201, 0.036],
        [1.904, 1.146, 0.791, 0.388, 0.204, 0.036],
    ]
)
_GAS_SCALE_HEIGHT_M = 5000.0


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


def gaseous_loss_db(elevation_deg: ArrayLike, frequency_mhz: float, height_m: float) -> Floats:
    """The loss on a slant path at an apparent elevation, for 1 to 3 GHz, from a table of P.676.

    The inverse of the loss is nearly linear in the sine of the elevation, and the loss in the
    logarithm of the frequency. A station above sea level has less air over it.
    """
    pair = slice(0, 2) if frequency_mhz < _GAS_MHZ[1] else slice(1, 3)
    (low_mhz, high_mhz), (low_db, high_db) = _GAS_MHZ[pair], _GAS_LOSS_DB[pair]
    along = np.log(frequency_mhz / low_mhz) / np.log(high_mhz / low_mhz)
    tabled_db = low_db + along * (high_db - low_db)
    sine, tabled_sine = np.sin(np.radians(elevation_deg)), np.sin(np.radians(_GAS_ELEVATION_DEG))
    sea_level_db = 1 / np.interp(sine, tabled_sine, 1 / tabled_db)
    return np.asarray(sea_level_db * np.exp(-max(height_m, 0) / _GAS_SCALE_HEIGHT_M))
