"""Which of Article 21's limits a constellation is held to."""

from datetime import datetime
from functools import lru_cache
from typing import TypedDict

from ...baseband.criteria import article21
from ...orbits import ElementSet
from ...orbits.earth import EQUATORIAL_RADIUS_KM
from ...orbits.visibility import most_visible
from .constellation import Constellation

_X_BAND_MHZ = (17_700, 19_300)
_most_visible = lru_cache(maxsize=8)(most_visible)


class Kind(TypedDict):
    geostationary: bool
    satellites: int
    most_visible: int | None


def has_other_limits(elements: tuple[ElementSet, ...]) -> bool:
    """Highly inclined orbits with an apogee over 18,000 km have limits that are not known here."""
    return any(
        35 <= each.inclination_deg <= 145 and each.apogee_km - EQUATORIAL_RADIUS_KM > 18_000
        for each in elements
    )


def kind_of(system: Constellation, start: datetime) -> Kind:
    """What Article 21 asks of a constellation. Nv is slow to count, so it is only if needed."""
    has_x = any(low < _X_BAND_MHZ[1] and high > _X_BAND_MHZ[0] for low, high in system.blocks_mhz)
    seen = None
    if has_x and not system.geostationary and article21.needs_most_visible(system.size):
        seen = max(_most_visible(system.elements, start), 1)
    return Kind(geostationary=system.geostationary, satellites=system.size, most_visible=seen)


def limits_of(system: Constellation, start: datetime) -> list[article21.PfdLimit]:
    """Each known row that one of its blocks overlaps."""
    if has_other_limits(system.elements):
        return []
    kind = kind_of(system, start)
    rows = [row for band in system.blocks_mhz for row in article21.limits_in(band, **kind)]
    return list(dict.fromkeys(rows))
