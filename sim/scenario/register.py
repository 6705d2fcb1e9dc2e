"""A register of separate links, one to a row."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from ...errors import InputError
from ..formats.tables.table import Column, Row, Table, read_table
from ..radio.route import Hop, Pointing, Station
from .hops import CLIMATE_COLUMNS, FREQUENCY_SYNONYMS, RADIO_COLUMNS, Link, build_hop, measure
from .reading import Reading, listed
from .route import settle_climate
from .schema import limits
from .schema.values import nearest

_ENDS = {"tx": ("tx", "transmitter", "transmit", "from"), "rx": ("rx", "receiver", "receive", "to")}
_EMISSION = re.compile(r"(?=.{4})(\d{0,3})([HKMG])(\d{0,3})(?:[A-Z].*)?")
_EMISSION_MHZ = {"H": 1e-6, "K": 1e-3, "M": 1.0, "G": 1e3}
_ASSUMABLE = ("gain_dbi", "bandwidth_mhz", "feeder_loss_db", "noise_figure_db")


def _end_columns(end: str) -> list[Column]:
    def spelt(*words: str) -> tuple[str, ...]:
        pairs = [(prefix, word) for prefix in _ENDS[end] for word in words]
        return (*(f"{a} {b}" for a, b in pairs), *(f"{b} {a}" for a, b in pairs))

    return [
        Column(f"{end}_latitude", "latitude", True, spelt("lat", "latitude")),
        Column(f"{end}_longitude", "longitude", True, spelt("lon", "long", "longitude")),
        Column(f"{end}_height_m", synonyms=spelt("height", "altitude")),
        Column(f"{end}_ground_m", synonyms=spelt("ground", "ground height", "ground elevation")),
        Column(f"{end}_mast_m", synonyms=spelt("mast", "mast height", "height agl", "agl")),
    ]


COLUMNS = (
    Column("name", "text", synonyms=("link", "link id", "id", "call sign", "licence", "license")),
    *_end_columns("tx"),
    *_end_columns("rx"),
    Column("frequency_mhz", required=True, synonyms=FREQUENCY_SYNONYMS),
    Column("emission", "text", synonyms=("emission designator",)),
    *RADIO_COLUMNS,
    *CLIMATE_COLUMNS,
)


RECEIVER_COLUMNS = (
    COLUMNS[0],
    Column("latitude", "latitude", True),
    Column("longitude", "longitude", True),
    *(Column(name, required=True) for name in ("height_m", *Pointing._fields)),
    *COLUMNS[11:],
)


@dataclass(frozen=True)
class Entry:
    hop: Hop
    place: str
    assumed: str
    """What the row left to the scenario."""


def read_register(
    reading: Reading, path: Path, columns: Mapping[str, str]
) -> tuple[list[Entry], list[tuple[str, str]]]:
    """The links that can be run, and the place and fault of each row that cannot."""
    ours = [column.name for column in COLUMNS]
    for name in columns:
        if name not in ours:
            raise InputError(f"--column {name}: no such column; {nearest(name, ours)}")
    name, content = reading.read("route.stations", str(path.resolve()))
    try:
        table = read_table(content, name, COLUMNS, rename=columns)
    except InputError as error:
        try:
            table = read_table(content, name, RECEIVER_COLUMNS, rename=columns)
        except InputError:
            raise error from None
    _check_table(table)
    reading.warnings += table.warnings
    if table.ignored:
        reading.warnings.append(
            f"{name}: these columns are not used: {listed(table.ignored, 40)}. To use one, map it "
            "with --column OURS=THEIRS."
        )

    links, entries, rejected = [], [], {}
    for row in table.rows:
        try:
            links.append(_link(row))
        except InputError as error:
            rejected[row.place] = str(error)
    settle_climate(reading, links)
    for index, link in enumerate(links):
        try:
            hop = build_hop(reading, link, index, path.parent, screened=True)
            assumed = [key for key in _ASSUMABLE if not link.own(key)]
            entries.append(Entry(hop, link.place, ", ".join(assumed)))
        except InputError as error:
            rejected[link.place] = str(error)
    if not entries:
        raise InputError(f"{name}: no row can be run. The first: {next(iter(rejected.values()))}")
    return entries, [
        (row.place, rejected[row.place]) for row in table.rows if row.place in rejected
    ]


def _check_table(table: Table) -> None:
    if not 1 <= len(table.rows) <= limits.LINKS:
        raise InputError(
            f"{table.source}: list from 1 to the limit of {limits.LINKS:,} links, "
            f"not {len(table.rows):,}"
        )
    for end in () if "azimuth_deg" in table.columns else _ENDS:
        height, ground, mast = (
            f"{end}_{x}_m" in table.columns for x in ("height", "ground", "mast")
        )
        if ground != mast or not (height or ground):
            raise InputError(
                f"{table.source}: give {end}_height_m above sea level, or both {end}_ground_m and "
                f"{end}_mast_m. Name the file's own columns with --column {end}_mast_m=THEIRS"
            )


def _link(row: Row) -> Link:
    name = row.text("name") or row.place.rpartition(", ")[2]
    ends, lone = [], row.number("azimuth_deg") is not None
    for end in ("",) if lone else ("tx_", "rx_"):
        height_m = row.number(f"{end}height_m")
        if height_m is None:
            height_m = row.required(f"{end}ground_m") + row.required(f"{end}mast_m")
        place = row.required(f"{end}latitude"), row.required(f"{end}longitude")
        ends.append(Station(name, *place, measure("height_m", height_m, row.place)))
    frequency_mhz = measure("frequency_mhz", row.required("frequency_mhz"), row.place)
    far_end: Station | Pointing = replace(ends[0], name="its transmitter")
    if lone:
        far_end = Pointing(*(measure(n, row.required(n), row.place) for n in Pointing._fields))
    link = Link(far_end, ends[-1], frequency_mhz, row.place, row)
    emission = row.text("emission")
    if emission is None or row.number("bandwidth_mhz") is not None:
        return link
    # The first four signs of a designator are its bandwidth: 3M50 is 3.5 MHz (RR Appendix 1).
    match = _EMISSION.fullmatch(emission.upper())
    bandwidth_mhz = float(f"0{match[1]}.{match[3]}") * _EMISSION_MHZ[match[2]] if match else 0
    if not bandwidth_mhz:
        raise InputError(
            f'{row.place}: the emission "{emission}" gives no bandwidth; correct it, or add a '
            "column bandwidth_mhz"
        )
    return replace(link, derived={"bandwidth_mhz": bandwidth_mhz})
