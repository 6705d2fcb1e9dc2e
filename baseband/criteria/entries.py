"""What S.483 and S.735 have in common: the level of an interference entry, and its limit."""

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Floats
from .._inputs import decibels, one_of, positive, within


def earth_station_gain_dbi(off_axis_deg: ArrayLike, real_dbi: ArrayLike | None = None) -> Floats:
    """The side-lobe envelope from 1° to 180°: S.483 recommends 4 and S.735 recommends 3.

    S.483, but not S.735, takes the antenna's real gain instead where that is lower.
    """
    phi = within("off_axis_deg", off_axis_deg, 1, 180)
    envelope = np.where(phi < 48, 32 - 25 * np.log10(phi), -10.0)
    return np.minimum(envelope, np.inf if real_dbi is None else decibels("real_dbi", real_dbi))


def in_band_share(
    offset_mhz: ArrayLike, width_mhz: ArrayLike, *, bandwidth_mhz: ArrayLike
) -> Floats:
    """The part of a carrier's power, spread evenly over `width_mhz`, that is in the wanted band.

    S.483 Annex 1 §1 sums these parts. `offset_mhz` is from centre to centre.
    """
    width = within("width_mhz", width_mhz, 1e-9)
    band = positive("bandwidth_mhz", bandwidth_mhz)
    overlap = (band + width) / 2 - np.abs(within("offset_mhz", offset_mhz))
    share: Floats = np.clip(overlap, 0, np.minimum(width, band)) / width
    return share


def protection_ratio_db(cn_db: ArrayLike, percent: ArrayLike, *, noise: str) -> Floats:
    """The least C/I that keeps interference to `percent` of the total noise, itself included.

    With `noise="total"`, `cn_db` is the ratio to that total: S.483 eq. (7), and S.735 Annex 1.
    With `noise="thermal"`, it is the ratio to all but the interference: S.483 eq. (8).
    """
    one_of("noise", noise, ("total", "thermal"))
    share = within("percent", percent, 0, 100, ends=False) / 100
    noise_share = 1 - share if noise == "thermal" else 1
    ratio: Floats = decibels("cn_db", cn_db) + 10 * np.log10(noise_share / share)
    return ratio
