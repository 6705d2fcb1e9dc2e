"""dN1, terrain roughness and rain rate from the ITU's maps, which the `itur` package holds."""

import math
from functools import lru_cache

import numpy as np

from ..errors import InputError


@lru_cache(maxsize=4096)
def climate_from_maps(latitude_deg: float, longitude_deg: float) -> tuple[float, float]:
    """`dn1` and `roughness_m` at a place, for P.530-17. Needs the extra `climate`."""
    try:
        # Importing itur changes NumPy's handling of errors for the whole program.
        with np.errstate():
            from itur.models import itu453, itu530
    except ImportError:
        raise InputError(
            "the ITU's climate maps are not installed: give p0_percent, or dn1 and roughness_m, "
            'or run pip install ".[climate]" in skyhop\'s folder'
        ) from None
    # P.530's dN1 is the gradient in the lowest 65 m at 1 %, which itur calls DN65.
    dn1 = itu453.DN65(latitude_deg, longitude_deg, 1).value
    # itur has no public function for this map.
    roughness_m = itu530._ITU530_17_.s_a(np.array([latitude_deg]), np.array([longitude_deg % 360]))
    return round(float(dn1), 2), round(float(np.squeeze(roughness_m)), 2)


@lru_cache(maxsize=4096)
def rain_from_maps(latitude_deg: float, longitude_deg: float) -> float:
    """The rain rate in mm/h that is exceeded for 0.01 % of the year at a place, by P.837-7.

    Needs the extra `climate`.
    """
    if not (-90 <= latitude_deg <= 90 and math.isfinite(longitude_deg)):
        raise InputError(
            f"latitude {latitude_deg:g}°, longitude {longitude_deg:g}° is no place on the Earth"
        )
    try:
        with np.errstate():
            from itur.models import itu837
    except ImportError:
        raise InputError(
            "the ITU's climate maps are not installed: give rain_mm_h as a number, "
            'or run pip install ".[climate]" in skyhop\'s folder'
        ) from None
    return round(float(itu837.rainfall_rate(latitude_deg, longitude_deg, 0.01).value), 2)
