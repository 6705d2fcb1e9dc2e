"""dN1 and terrain roughness from the ITU's maps, which the `itur` package holds."""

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
