"""A route's links from its file: a list of stations, a list of hops, or one receiver."""

from collections import Counter
from collections.abc import Iterator
from itertools import cycle, pairwise, repeat

import numpy as np

from ...errors import InputError
from ..formats.links.ends import FIRST, FREQUENCY, RETURN, SECOND, SENT_FREQUENCY
from ..formats.tables.table import Column, Row, Table, read_table
from ..radio import geodesy
from .hops import CLIMATE_COLUMNS, RADIO_COLUMNS, measure
from .link import Link
from .links import (
    has_two_ends,
    level_warnings,
    link,
    link_table,
    pointing,
    sending_station,
    station,
)
from .reading import Reading, listed
from .schema import limits
from .schema import route as route_schema

_SAME_SITE_KM = 0.5
_OWN_COLUMNS = (*RADIO_COLUMNS, *CLIMATE_COLUMNS)
# What the first release read. It must not grow.
_LEGACY_NAMES = """antenna gain_dbi diameter_m feeder_loss_db noise_figure_db bandwidth_mhz
    carrier_dbw transmit_dbw transmit_gain_dbi p0_percent dn1 roughness_m k dn75 terrain_m"""
_LEGACY_COLUMNS = (
    Column("name", "text"),
    Column("latitude", "latitude", required=True),
    Column("longitude", "longitude", required=True),
    Column("height_m", required=True, synonyms=("altitude", "alt", "antenna height", "altura")),
    Column(
        FREQUENCY,
        required=True,
        synonyms=("freq", "rx frequency", "receive frequency", "rx freq", "frecuencia"),
    ),
    *(column for column in _OWN_COLUMNS if column.name in _LEGACY_NAMES.split()),
)


def listed_links(reading: Reading, written: str) -> list[Link]:
    route = reading.settings.route
    name, content = reading.read("route.stations", written)

    def read(legacy: bool) -> Table:
        if legacy:
            return read_table(content, name, _LEGACY_COLUMNS, legacy=True)
        return link_table(
            content,
            name,
            route.columns,
            where="route.columns",
            register=False,
            frequency_known=route.frequency_mhz is not None,
            fading_model=reading.settings.fading.model,
            bandwidth_mhz=route.bandwidth_mhz,
        )

    table = reading.table(name, read)
    links = route_links(table, route.frequency_mhz, reading.warnings)
    overriding = {"emission", *(column.name for column in _OWN_COLUMNS)}
    if shadowing := [each for each in table.columns if each in overriding]:
        reading.notes.append(f"{name} overrides the scenario, hop by hop, in {listed(shadowing)}.")
    keys = Counter(key for each in links for key in _overridden_keys(each))
    if route.frequency_mhz is None:
        del keys[f"route.{FREQUENCY}"]
    reading.shadowed |= keys
    return links


def route_links(
    table: Table, frequency_mhz: float | list[float] | None, warnings: list[str]
) -> list[Link]:
    """`frequency_mhz` is for the hops that the table gives none."""
    rows, two_ends = table.rows, has_two_ends(table)
    defaults_mhz: Iterator[float | None] = repeat(None)
    if frequency_mhz is not None:
        defaults_mhz = cycle(np.atleast_1d(frequency_mhz).tolist())
    if len(rows) == 1 and "azimuth_deg" in table.columns:
        warnings += level_warnings(table)
        receiver = station(rows[0], "", "Receiver")
        return [link(pointing(rows[0]), receiver, rows[0], next(defaults_mhz))]
    if not 2 <= len(rows) + two_ends <= limits.STATIONS:
        raise InputError(
            f"{table.source}: a route has from 2 to the limit of {limits.STATIONS} stations, a "
            f"row each, not {len(rows) + two_ends:,}. One receiver alone needs an azimuth_deg. "
            "For a register of separate links, use skyhop screen"
        )
    return (_from_hops if two_ends else _from_stations)(table, defaults_mhz, warnings)


def _from_stations(
    table: Table, defaults_mhz: Iterator[float | None], warnings: list[str]
) -> list[Link]:
    first, last = table.rows[0], table.rows[-1]
    if (
        _filled(first, FREQUENCY)
        and last.number(FREQUENCY) is None
        and not last.has(SENT_FREQUENCY)
    ):
        raise InputError(
            f"{last.place}: there is no frequency_mhz. A row gives the frequency that its "
            "station receives, so move the column's values one row down"
        )
    received = {FREQUENCY, *(column.name for column in _OWN_COLUMNS)}
    if idle := [each for each in table.columns if each in received and _filled(first, each)]:
        warnings.append(
            f"{first.place}: no hop ends at the first station, so its {listed(idle)} is not used. "
            "A row describes the hop that its station receives."
        )
    links = []
    for number, (before, row) in enumerate(pairwise(table.rows), 1):
        ends = (
            sending_station(before, f"Station {number}"),
            station(row, "", f"Station {number + 1}"),
        )
        default_mhz, sent_mhz = next(defaults_mhz), before.number(SENT_FREQUENCY)
        if sent_mhz is not None:
            default_mhz = measure(FREQUENCY, sent_mhz, before.place)
        links.append(link(*ends, row, default_mhz))
        if sent_mhz not in (None, links[-1].frequency_mhz):
            raise InputError(
                f"{row.place}: {ends[1].name} receives {links[-1].frequency_mhz:g} MHz, but "
                f"{ends[0].name} transmits {sent_mhz:g} MHz. Correct one, or name the column of "
                "received frequencies in route.columns and ignore the other"
            )
    return links


def _from_hops(
    table: Table, defaults_mhz: Iterator[float | None], warnings: list[str]
) -> list[Link]:
    links = [
        link(
            station(row, FIRST, f"Station {number}"),
            station(row, SECOND, f"Station {number + 1}"),
            row,
            next(defaults_mhz),
        )
        for number, row in enumerate(table.rows, 1)
    ]
    for before, after in pairwise(links):
        assert after.transmitter
        gap_km = geodesy.polar(geodesy.place(before.receiver), *geodesy.place(after.transmitter))[1]
        if gap_km > _SAME_SITE_KM:
            raise InputError(
                f"{after.place}: this hop starts {gap_km:,.1f} km from where the one before it "
                "ends. List a route's hops in order of transmission, each from its first end to "
                "its second. For separate links, use skyhop screen"
            )
    if any(
        row.number(RETURN + FREQUENCY) not in (None, row.number(FREQUENCY)) for row in table.rows
    ):
        warnings.append(
            f"{table.source} has the frequencies of both directions, and a route runs only from "
            "each hop's first end to its second. The way back is not judged here, and may be "
            "worse: skyhop screen judges both."
        )
    return links


def _overridden_keys(link: Link) -> Iterator[str]:
    assert link.row
    kinds = (
        ("route", route_schema.Radio),
        ("route", route_schema.Margins),
        ("fading", route_schema.Climate),
    )
    for table, kind in kinds:
        own = set(link.own(*kind.model_fields))
        own.discard("transmit_gain_dbi")
        if any(own.intersection(group) for group in kind.rivals):
            own.update(*(group for group in kind.rivals if own.isdisjoint(group)))
        yield from (f"{table}.{key}" for key in own)
    if link.own("gain_dbi"):
        yield "route.antenna.gain_dbi"
    if link.own(FREQUENCY):
        yield f"route.{FREQUENCY}"
    if link.own("rain_mm_h"):
        yield "fading.rain_mm_h"
    if link.own("diversity_m", "diversity_mhz"):
        yield from ("route.diversity.spacing_m", "route.diversity.spacing_mhz")
    yield from (f"route.{key}" for key in ("horizon_deg", "polarisation") if link.row.text(key))
    if link.row.text("antenna"):
        yield "route.antenna.pattern"


def _filled(row: Row, column: str) -> bool:
    return any(map(str.isdigit, row.text(column) or ""))
