"""From radio-frequency ratios to video ratios: M.1473 eqs. (1) to (5) and (8)."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ._inputs import decibels, positive, ratio_db

NEPERS_PER_DB = math.log(10) / 10  # of power


def combine_db(*ratios_db: ArrayLike) -> Floats:
    """The ratio of one signal to several disturbances that add in power.

    M.1473 eqs. (1a), (1b), (2) and (3), the last with the minus sign that its print lacks.
    Each argument is one disturbance; with none, the ratio is infinite.
    """
    log_power: Floats = np.asarray(-np.inf)
    for ratio in ratios_db:
        log_power = np.logaddexp(log_power, -NEPERS_PER_DB * ratio_db("ratios_db", ratio))
    return -log_power / NEPERS_PER_DB


def interference_si_db(ci_db: ArrayLike, b_db: ArrayLike) -> Floats:
    """Video signal to interference, M.1473 eq. (4)."""
    return ratio_db("ci_db", ci_db) + decibels("b_db", b_db)


def flat_b_db(deviation_mhz: ArrayLike) -> Floats:
    """The measured B factor, for a peak-to-peak deviation and any offset: M.1473 eq. (5)."""
    b_db: Floats = 6 + 20 * np.log10(positive("deviation_mhz", deviation_mhz))
    return b_db


def thermal_sn_db(
    cn_db: ArrayLike,
    *,
    deviation_mhz: ArrayLike,
    top_frequency_mhz: ArrayLike,
    weighting_db: ArrayLike,
    bandwidth_mhz: ArrayLike | None = None,
) -> Floats:
    """Luminance to weighted thermal noise, above the FM threshold: M.1473 eq. (8).

    As printed, the equation takes C/N in a band as wide as the video's. Give `bandwidth_mhz`,
    the radio band in which C/N is measured, to add the 10 log(B / Fmax) of FM theory.
    """
    top = positive("top_frequency_mhz", top_frequency_mhz)
    deviation = positive("deviation_mhz", deviation_mhz)
    band = top if bandwidth_mhz is None else positive("bandwidth_mhz", bandwidth_mhz)
    fm_gain_db: Floats = 10 * np.log10(3 / 2) + 20 * (np.log10(deviation) - np.log10(top))
    band_db: Floats = 10 * (np.log10(band) - np.log10(top))
    return ratio_db("cn_db", cn_db) + fm_gain_db + band_db + decibels("weighting_db", weighting_db)


def equivalent_cn_db(
    sn_db: ArrayLike,
    *,
    deviation_mhz: ArrayLike,
    top_frequency_mhz: ArrayLike,
    weighting_db: ArrayLike,
    bandwidth_mhz: ArrayLike | None = None,
) -> Floats:
    """The C/(N+I) that gives a video ratio, if interference acts as noise does: M.1473 §1.

    This inverts `thermal_sn_db`, and takes the same keywords.
    """
    return ratio_db("sn_db", sn_db) - thermal_sn_db(
        0.0,
        deviation_mhz=deviation_mhz,
        top_frequency_mhz=top_frequency_mhz,
        weighting_db=weighting_db,
        bandwidth_mhz=bandwidth_mhz,
    )
