"""Article 21 of the Radio Regulations, Table 21-4: the most pfd that one satellite may cause.

Only some of the table's rows are here. A band that is not here is unknown, not free of limits.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

from ...errors import InputError
from .._inputs import positive, within

__all__ = ["PfdLimit", "known_bands_mhz", "limits_in", "needs_most_visible", "pfd_limit"]

_ELEVATIONS_DEG = (0.0, 5.0, 25.0, 90.0)
_TABLE = "Article 21, Table 21-4"
_SMALLEST_LARGE_SYSTEM = 1000


@dataclass(frozen=True)
class PfdLimit:
    """A limit in free space, in dB(W/m²) in 1 MHz, straight between the elevations.

    `x_db` is the table's X, by which a large system's levels up to 5° are already lowered. It is 0
    in a row without X. `clause` names the row, and any caution that goes with it.
    """

    band_mhz: tuple[float, float]
    elevations_deg: tuple[float, ...]
    levels_dbw_m2_mhz: tuple[float, ...]
    x_db: float
    clause: str


class _Row(NamedTuple):
    """`low_db` holds up to 5° and `high_db` from 25°. A `geostationary` of None means any orbit."""

    band_mhz: tuple[float, float]
    geostationary: bool | None
    low_db: float
    high_db: float
    reference_khz: float = 1000
    has_x: bool = False
    most_satellites: float = math.inf
    caution: str = ""


_ONE_SOURCE = "one source"
_ROWS = (
    _Row((2500, 2690), None, -136, -125, caution=_ONE_SOURCE),
    _Row((3400, 4200), True, -152, -142, 4),
    _Row((4500, 4800), None, -152, -142, 4, caution=_ONE_SOURCE),
    _Row((6700, 6825), None, -137, -127, caution=_ONE_SOURCE),
    _Row((7250, 7900), None, -152, -142, 4, caution=_ONE_SOURCE),
    _Row((8025, 8500), None, -150, -140, 4, caution=_ONE_SOURCE),
    _Row((10700, 11700), True, -150, -140, 4),
    _Row((10700, 11700), False, -126, -116),
    _Row((11700, 12750), False, -124, -114, caution=f"by Region; {_ONE_SOURCE}"),
    _Row((17700, 19300), True, -115, -105),
    _Row((17700, 19300), False, -115, -105, has_x=True),
    _Row((19300, 19700), None, -115, -105),
    _Row((37500, 40000), False, -120, -105, most_satellites=99, caution=_ONE_SOURCE),
    _Row((40500, 42000), False, -115, -105, most_satellites=99, caution=_ONE_SOURCE),
)


def pfd_limit(
    band_mhz: tuple[float, float],
    *,
    geostationary: bool,
    satellites: int,
    most_visible: int | None = None,
) -> PfdLimit | None:
    """The one limit that holds all over a band, or None if some part of the band is unknown.

    Where the band spans several rows, it is the strictest. `satellites` is N, the number in the
    system. `most_visible` is Nv, the most that any place sees above 0° at once. Highly inclined
    orbits with an apogee over 18,000 km have other limits, which are not here.
    """
    low_mhz, high_mhz = _band(band_mhz)
    if not any(
        low <= low_mhz and high_mhz <= high
        for low, high in known_bands_mhz(geostationary=geostationary, satellites=satellites)
    ):
        return None
    limits = limits_in(
        band_mhz, geostationary=geostationary, satellites=satellites, most_visible=most_visible
    )
    # Of two rows that adjoin, one is at least as strict at every elevation.
    strictest = min(limits, key=lambda limit: limit.levels_dbw_m2_mhz)
    note = ", the strictest row in the band" if len(limits) > 1 else ""
    return replace(strictest, band_mhz=(low_mhz, high_mhz), clause=strictest.clause + note)


def limits_in(
    band_mhz: tuple[float, float],
    *,
    geostationary: bool,
    satellites: int,
    most_visible: int | None = None,
) -> tuple[PfdLimit, ...]:
    """Each known row that overlaps a band, with its own band, from the lowest frequency up."""
    low_mhz, high_mhz = _band(band_mhz)
    return tuple(
        _limit(row, satellites, most_visible)
        for row in _rows_for(geostationary, satellites)
        if row.band_mhz[0] < high_mhz and low_mhz < row.band_mhz[1]
    )


def known_bands_mhz(*, geostationary: bool, satellites: int) -> tuple[tuple[float, float], ...]:
    """The bands in which such a system's limit is known. Rows that adjoin make one band."""
    bands: list[tuple[float, float]] = []
    for row in _rows_for(geostationary, satellites):
        low_mhz, high_mhz = row.band_mhz
        if bands and bands[-1][1] == low_mhz:
            low_mhz = bands.pop()[0]
        bands.append((float(low_mhz), float(high_mhz)))
    return tuple(bands)


def needs_most_visible(satellites: int) -> bool:
    """Whether X depends on Nv for a system of this size. Only 17.7 to 19.3 GHz has an X."""
    return satellites >= _SMALLEST_LARGE_SYSTEM


def _band(band_mhz: tuple[float, float]) -> tuple[float, float]:
    edges = positive("band_mhz", band_mhz)
    if edges.shape != (2,) or edges[0] >= edges[1]:
        raise InputError(f"`band_mhz` is {band_mhz!r}; give the lower edge, then the upper")
    return float(edges[0]), float(edges[1])


def _rows_for(geostationary: bool, satellites: int) -> list[_Row]:
    within("satellites", satellites, 1)
    return [
        row
        for row in _ROWS
        if row.geostationary in (None, geostationary) and satellites <= row.most_satellites
    ]


def _limit(row: _Row, satellites: int, most_visible: int | None) -> PfdLimit:
    x_db = _x_db(satellites, most_visible) if row.has_x else 0.0
    widening_db = 10 * math.log10(1000 / row.reference_khz)
    low_db, high_db = row.low_db + widening_db - x_db, row.high_db + widening_db
    low_mhz, high_mhz = map(float, row.band_mhz)

    parts = [_TABLE, f"{low_mhz / 1000:g} to {high_mhz / 1000:g} GHz"]
    if row.geostationary is not None:
        parts.append("geostationary" if row.geostationary else "non-geostationary")
    if row.has_x:
        seen = f" and Nv = {most_visible}" if needs_most_visible(satellites) else ""
        parts.append(f"X = {x_db:.2f} dB for N = {satellites}{seen}")
    if widening_db:
        parts.append(f"converted from {row.reference_khz:g} kHz")
    clause = ", ".join(parts) + (f" ({row.caution})" if row.caution else "")
    levels_db = (low_db, low_db, high_db, high_db)
    return PfdLimit((low_mhz, high_mhz), _ELEVATIONS_DEG, levels_db, x_db, clause)


def _x_db(satellites: int, most_visible: int | None) -> float:
    if satellites <= 288:
        return 5 * max(satellites - 50, 0) / 119
    if not needs_most_visible(satellites):
        return (satellites + 402) / 69
    if most_visible is None:
        raise InputError(
            f"the limit for {satellites:,} satellites needs `most_visible`, the most that any "
            "place sees above 0° at once"
        )
    seen_db = 10 * math.log10(within("most_visible", most_visible, 1, satellites))
    return max(20.3, seen_db) if satellites <= 6000 else seen_db + 1
