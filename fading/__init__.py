"""Multipath fading on a line-of-sight hop, after ITU-R P.530."""

from .climate import climate_from_maps
from .distribution import Multipath
from .occurrence import average_year_db, p0_percent, p0_percent_edition_18

__all__ = [
    "Multipath",
    "average_year_db",
    "climate_from_maps",
    "p0_percent",
    "p0_percent_edition_18",
]
