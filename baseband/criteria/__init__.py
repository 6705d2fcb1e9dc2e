"""Interference criteria, one module for each text."""

from . import appendix5, article21, f555, f758, f1331, report485, s483, s735
from .entries import earth_station_gain_dbi, in_band_share, protection_ratio_db
from .objective import REFERENCE_LENGTH_KM, Objective

__all__ = [
    "REFERENCE_LENGTH_KM",
    "Objective",
    "appendix5",
    "article21",
    "earth_station_gain_dbi",
    "f555",
    "f758",
    "f1331",
    "in_band_share",
    "protection_ratio_db",
    "report485",
    "s483",
    "s735",
]
