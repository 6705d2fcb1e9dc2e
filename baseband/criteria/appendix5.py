"""Appendix 5 of the Radio Regulations: the pfd above which a satellite must be coordinated."""

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Floats
from .._inputs import positive, within

__all__ = ["BANDS_MHZ", "pfd_threshold_dbw_m2_mhz"]

# By band, (P, r) for geostationary satellites and then for the others.
_THRESHOLDS = {
    (1518.0, 1530.0): ((-128, 0.5), (-128, 0.5)),
    (2160.0, 2200.0): ((-128, 0.5), (-123, 0.5)),
    (2483.5, 2500.0): ((-128, 0.5), (-126, 0.65)),
}
BANDS_MHZ = tuple(_THRESHOLDS)


def pfd_threshold_dbw_m2_mhz(
    frequency_mhz: float, elevation_deg: ArrayLike, *, geostationary: bool
) -> Floats | None:
    """The threshold for one satellite, in dB(W/m²) in 1 MHz, or None outside `BANDS_MHZ`.

    It is P up to 5° of elevation and rises by r a degree up to 25°. It is not a limit.
    """
    frequency = positive("frequency_mhz", frequency_mhz)
    elevation = within("elevation_deg", elevation_deg, -90, 90)
    for (low, high), (still, moving) in _THRESHOLDS.items():
        if low <= frequency <= high:
            p, r = still if geostationary else moving
            return p + r * np.clip(elevation - 5, 0, 20)
    return None
