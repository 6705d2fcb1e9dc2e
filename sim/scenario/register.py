"""A register of separate links or receivers, one to a row."""

from dataclasses import dataclass
from pathlib import Path

from ...errors import InputError
from ..formats.links.ends import FREQUENCY, RETURN
from ..formats.tables.choices import Given, picks_of
from ..formats.tables.table import Table
from ..radio.route import Hop
from .hops import build_hop
from .link import Link
from .links import has_two_ends, level_warnings, link_table, register_links
from .reading import Reading, listed
from .route import settle_climate
from .schema import limits

_ASSUMABLE = (FREQUENCY, "gain_dbi", "bandwidth_mhz", "feeder_loss_db", "noise_figure_db")

Rejected = list[tuple[str, str]]
"""The place and the fault of each row that cannot be run."""


@dataclass(frozen=True)
class Entry:
    hop: Hop
    place: str
    assumed: str
    """What the row left to the scenario."""


def read_register(reading: Reading, path: Path, columns: Given) -> tuple[list[Entry], Rejected]:
    """The links that can be run, and the rows that cannot."""
    default_mhz = reading.settings.route.frequency_mhz
    if isinstance(default_mhz, list):
        default_mhz = None  # the turns that a route's hops take
    name, content = reading.read("route.stations", str(path.resolve()))
    table = link_table(
        content,
        name,
        columns,
        where="--column",
        register=True,
        frequency_known=default_mhz is not None,
        fading_model=reading.settings.fading.model,
        bandwidth_mhz=reading.settings.route.bandwidth_mhz,
    )
    reading.record(table)
    if columns:
        stored = {ours: list(picks_of(theirs, ours)) for ours, theirs in columns.items()}
        reading.resolved["route.columns"] = {k: v if v[1:] else v[0] for k, v in stored.items()}
    if table.ignored:
        reading.warnings.append(
            f"{name}: these columns are not used: {listed(table.ignored, 40)}. To use one, map it "
            "with --column OURS=THEIRS."
        )
    links, rejected = listed_register(table, default_mhz, reading.warnings)
    settle_climate(reading, links)
    entries = []
    for index, link in enumerate(links):
        try:
            hop = build_hop(reading, link, index, path.parent, screened=True)
            entries.append(Entry(hop, link.place, ", ".join(_assumed(link))))
        except InputError as error:
            rejected.append((link.place, str(error)))
    if not entries:
        raise InputError(f"{name}: no row can be run. The first: {rejected[0][1]}")
    order = {row.place: at for at, row in enumerate(table.rows)}
    return entries, sorted(dict.fromkeys(rejected), key=lambda each: order[each[0]])


def listed_register(
    table: Table, default_mhz: float | None, warnings: list[str]
) -> tuple[list[Link], Rejected]:
    if not 1 <= len(table.rows) <= limits.LINKS:
        raise InputError(
            f"{table.source}: list from 1 to the limit of {limits.LINKS:,} links, "
            f"not {len(table.rows):,}"
        )
    warnings += level_warnings(table)
    links, rejected, two_ends = [], [], has_two_ends(table)
    for row in table.rows:
        try:
            links += register_links(row, two_ends, default_mhz)
        except InputError as error:
            rejected.append((row.place, str(error)))
    if any(use.read_as.split(", ") == [FREQUENCY, RETURN + FREQUENCY] for use in table.uses):
        warnings.append(
            f"{table.source} has one frequency, and does not say which end receives it. Both "
            "ends are judged at that frequency."
        )
    return links, rejected


def _assumed(link: Link) -> list[str]:
    level = link.transmitter is None and not link.own("elevation_deg")
    return [key for key in _ASSUMABLE if not link.own(key)] + ["elevation_deg"] * level
