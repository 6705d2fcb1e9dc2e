"""Absorption by oxygen and water vapour, line by line: ITU-R P.676-13 Annex 1."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Floats
from ...errors import InputError
from ...orbits import rays
from ...orbits.atmosphere import STANDARD_VAPOUR_G_M3, Air, standard_air, vapour_pressure_hpa
from . import gas_lines

FREQUENCY_RANGE_MHZ = (1.0, 1_000_000.0)
WATER_VAPOUR_RANGE_G_M3 = (0.0, 50.0)

GasLoss = Callable[[ArrayLike, float, float, float], Floats]
"""As `gaseous_loss_db`."""

_OXYGEN = np.transpose(gas_lines.OXYGEN)
_WATER_VAPOUR = np.transpose(gas_lines.WATER_VAPOUR)


class _Lines(NamedTuple):
    """Spectral lines in some air, along the last axis."""

    centre_ghz: Floats
    strength: Floats
    width_ghz: Floats
    overlap: Floats | float

    def absorption(self, frequency_ghz: Floats) -> Floats:
        """Σ S·F of eq. (2), with the line shape F of eq. (5)."""
        f, width = frequency_ghz[..., None], self.width_ghz
        below, mirrored = self.centre_ghz - f, self.centre_ghz + f
        near = (width - self.overlap * below) / (below**2 + width**2)
        far = (width - self.overlap * mirrored) / (mirrored**2 + width**2)
        return np.asarray(np.sum(self.strength * f / self.centre_ghz * (near + far), axis=-1))


def specific_attenuation_db_km(
    frequency_mhz: ArrayLike,
    *,
    dry_pressure_hpa: ArrayLike,
    temperature_k: ArrayLike,
    water_vapour_g_m3: ArrayLike,
) -> Floats:
    """γ of eq. (1), for dry air and water vapour together, up to 1,000 GHz."""
    _require("the frequency", frequency_mhz, FREQUENCY_RANGE_MHZ, "MHz")
    _require("the dry pressure", dry_pressure_hpa, (1e-6, 2000), "hPa")
    _require("the temperature", temperature_k, (100, 400), "K")
    _require("the water vapour", water_vapour_g_m3, WATER_VAPOUR_RANGE_G_M3, "g/m³")
    air = Air(
        np.asarray(temperature_k, float),
        np.asarray(dry_pressure_hpa, float),
        vapour_pressure_hpa(water_vapour_g_m3, temperature_k),
    )
    return _gamma_db_km(frequency_mhz, air, _oxygen(air), _water_vapour(air))


def gaseous_loss_db(
    elevation_deg: ArrayLike,
    frequency_mhz: float,
    height_m: float,
    water_vapour_g_m3: float = STANDARD_VAPOUR_G_M3,
) -> Floats:
    """The loss between a station and space at an apparent elevation: §2.2, in P.835's atmosphere.

    `water_vapour_g_m3` is the density at sea level, whatever the station's height. It falls by a
    factor of e in every 2 km, so a high station stands in drier air. It changes what the air
    absorbs; the ray keeps its standard path. Under the smooth Earth's horizon the loss is held.
    """
    _require("the frequency", frequency_mhz, FREQUENCY_RANGE_MHZ, "MHz")
    _require("the station's height", height_m, rays.HEIGHT_RANGE_M, "m")
    _require("the water vapour", water_vapour_g_m3, WATER_VAPOUR_RANGE_G_M3, "g/m³")
    table = _slant_table(float(frequency_mhz), float(height_m), float(water_vapour_g_m3))
    return np.asarray(np.interp(np.asarray(elevation_deg, float), *table))


@lru_cache(maxsize=256)
def _slant_table(frequency_mhz: float, height_m: float, vapour: float) -> tuple[Floats, Floats]:
    gamma_db_km = _layers_db_km(frequency_mhz, vapour)
    return rays.across_the_sky(
        lambda apparent_deg: np.sum(rays.lengths_km(apparent_deg, height_m) * gamma_db_km, axis=-1),
        height_m,
    )


@lru_cache(maxsize=256)
def _layers_db_km(frequency_mhz: float, water_vapour_g_m3: float) -> Floats:
    return _gamma_db_km(frequency_mhz, *_layers(water_vapour_g_m3))


@lru_cache(maxsize=4)
def _layers(water_vapour_g_m3: float) -> tuple[Air, _Lines, _Lines]:
    air = standard_air(rays.LAYER_HEIGHTS_KM, water_vapour_g_m3)
    return air, _oxygen(air), _water_vapour(air)


def _gamma_db_km(frequency_mhz: ArrayLike, air: Air, oxygen: _Lines, water: _Lines) -> Floats:
    f = np.asarray(np.asarray(frequency_mhz, float) / 1000)
    absorption = oxygen.absorption(f) + water.absorption(f) + _dry_continuum(f, air)
    return np.asarray(0.1820 * f * absorption)


def _oxygen(air: Air) -> _Lines:
    """Eqs. (3), (6a), (6b) and (7)."""
    theta, p, e = _against_lines(air)
    centre_ghz, a1, a2, a3, a4, a5, a6 = _OXYGEN
    strength = 1e-7 * a1 * p * theta**3 * np.exp(a2 * (1 - theta))
    by_pressure_ghz = 1e-4 * a3 * (p * theta ** (0.8 - a4) + 1.1 * e * theta)
    overlap = 1e-4 * (a5 + a6 * theta) * (p + e) * theta**0.8
    return _Lines(centre_ghz, strength, np.sqrt(by_pressure_ghz**2 + 2.25e-6), overlap)


def _water_vapour(air: Air) -> _Lines:
    """Eqs. (3), (6a) and (6b)."""
    theta, p, e = _against_lines(air)
    centre_ghz, b1, b2, b3, b4, b5, b6 = _WATER_VAPOUR
    strength = 0.1 * b1 * e * theta**3.5 * np.exp(b2 * (1 - theta))
    by_pressure_ghz = 1e-4 * b3 * (p * theta**b4 + b5 * e * theta**b6)
    doppler = 2.1316e-12 * centre_ghz**2 / theta
    width_ghz = 0.535 * by_pressure_ghz + np.sqrt(0.217 * by_pressure_ghz**2 + doppler)
    return _Lines(centre_ghz, strength, width_ghz, 0.0)


def _dry_continuum(f: Floats, air: Air) -> Floats:
    """Eqs. (8) and (9), with f in GHz."""
    theta, p = 300 / air.temperature_k, air.dry_hpa
    width_ghz = 5.6e-4 * (p + air.vapour_hpa) * theta**0.8
    debye = 6.14e-5 / (width_ghz * (1 + (f / width_ghz) ** 2))
    nitrogen = 1.4e-12 * p * theta**1.5 / (1 + 1.9e-5 * f**1.5)
    return np.asarray(f * p * theta**2 * (debye + nitrogen))


def _against_lines(air: Air) -> tuple[Floats, Floats, Floats]:
    """θ, p and e, with a last axis for the lines."""
    temperature_k, p, e = (np.asarray(each)[..., None] for each in air)
    return 300 / temperature_k, p, e


def _require(what: str, value: ArrayLike, bounds: tuple[float, float], unit: str) -> None:
    values = np.asarray(value, float)
    wrong = values[~((values >= bounds[0]) & (values <= bounds[1]))]
    if wrong.size:
        raise InputError(
            f"{what} is {wrong[0]:g} {unit}, but the loss in gases needs it to be from "
            f"{bounds[0]:,.10g} to {bounds[1]:,.10g}"
        )
