"""Fading on a line-of-sight hop, after ITU-R P.530: multipath, rain, diversity and outage."""

from .climate import climate_from_maps, rain_from_maps
from .combined import Fading
from .degradation import Outage, outage
from .distribution import Multipath
from .diversity import FrequencyDiversity, SpaceDiversity
from .occurrence import average_year_db, p0_percent, p0_percent_edition_18
from .rain import Rain

__all__ = [
    "Fading",
    "FrequencyDiversity",
    "Multipath",
    "Outage",
    "Rain",
    "SpaceDiversity",
    "average_year_db",
    "climate_from_maps",
    "outage",
    "p0_percent",
    "p0_percent_edition_18",
    "rain_from_maps",
]
