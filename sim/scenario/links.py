"""From the rows of a user's table to links: a route's hops, or those of a register."""

from collections.abc import Iterator
from dataclasses import replace

from ...errors import InputError
from ..formats.links.emission import agrees, emission_mhz
from ..formats.links.ends import FIRST, FREQUENCY, ONE_WAY_FREQUENCY, RETURN, SECOND
from ..formats.links.heights import AGREE_M
from ..formats.links.table import choosable_names, read_links
from ..formats.tables.choices import Given
from ..formats.tables.table import Column, Row, Table
from ..radio.route import Pointing, Station
from .hops import CLIMATE_COLUMNS, DIGITAL_COLUMNS, RADIO_COLUMNS, measure
from .link import Link


def link_table(
    content: bytes,
    name: str,
    given: Given | None,
    *,
    where: str,
    register: bool,
    frequency_known: bool,
    fading_model: str = "",
    bandwidth_mhz: float | None = None,
) -> Table:
    # Elsewhere than in P.530-18, "Terrain (m)" is the ground under a mast.
    unused = () if fading_model == "P.530-18" else ("terrain_m",)
    columns: list[Column] = [
        c for c in (*RADIO_COLUMNS, *CLIMATE_COLUMNS, *DIGITAL_COLUMNS) if c.name not in unused
    ]
    return read_links(
        content,
        name,
        columns,
        given,
        where=where,
        register=register,
        frequency_known=frequency_known,
        bandwidth_mhz=bandwidth_mhz,
    )


def column_names() -> list[str]:
    """What the user may say that a column of stations or of a register is."""
    columns = (*RADIO_COLUMNS, *CLIMATE_COLUMNS, *DIGITAL_COLUMNS)
    return choosable_names([each for each in columns if each.name != "terrain_m"])


def has_two_ends(table: Table) -> bool:
    return FIRST + "latitude" in table.columns


def station(row: Row, prefix: str, name: str, antenna: str = "") -> Station:
    """One end of a row. `name` is for an end that has none of its own.

    `antenna` is the prefix of its heights, if that is another.
    """
    place = row.required(prefix + "latitude"), row.required(prefix + "longitude")
    height_m = measure("height_m", _height_m(row, antenna or prefix), row.place)
    return Station(row.text(prefix + "name") or name, *place, height_m)


def sending_station(row: Row, name: str) -> Station:
    """In a table of stations: with the height of its transmitting antenna, if that is given."""
    if all(row.number(FIRST + each) is None for each in ("height_m", "mast_m")):
        return station(row, "", name)
    return station(row, "", name, FIRST)


def _height_m(row: Row, prefix: str) -> float:
    whole, ground, mast = (f"{prefix}{each}_m" for each in ("height", "ground", "mast"))
    height_m, ground_m, mast_m = map(row.number, (whole, ground, mast))
    if height_m is None:
        if not row.has(mast):
            return row.required(whole)
        return round(row.required(ground) + row.required(mast), 9)
    if ground_m is not None and mast_m is not None and abs(ground_m + mast_m - height_m) > AGREE_M:
        raise InputError(
            f"{row.place}: the height of {height_m:g} m is not the ground's {ground_m:g} m plus "
            f"the mast's {mast_m:g} m. Correct one, or empty it"
        )
    return height_m


def pointing(row: Row) -> Pointing:
    """Level, if the table has no elevations at all."""
    azimuth_deg = measure("azimuth_deg", row.required("azimuth_deg"), row.place)
    elevation_deg = row.required("elevation_deg") if row.has("elevation_deg") else 0.0
    return Pointing(azimuth_deg % 360, measure("elevation_deg", elevation_deg, row.place))


def level_warnings(table: Table) -> Iterator[str]:
    if "azimuth_deg" in table.columns and "elevation_deg" not in table.columns:
        yield (
            f"{table.source} has no column elevation_deg, so receivers are taken to point at the "
            "horizontal. One that points higher hears more of a low satellite."
        )


def link(
    far_end: Station | Pointing, receiver: Station, row: Row, default_mhz: float | None
) -> Link:
    """`default_mhz` is for a row that gives no frequency."""
    frequency_mhz = default_mhz
    if frequency_mhz is None or row.number(FREQUENCY) is not None:
        frequency_mhz = measure(FREQUENCY, row.required(FREQUENCY), row.place)
    return Link(far_end, receiver, frequency_mhz, row.place, row, _from_emission(row))


def _from_emission(row: Row) -> dict[str, float]:
    emission, bandwidth_mhz = row.text("emission"), row.number("bandwidth_mhz")
    if emission is None:
        return {}
    designated_mhz = emission_mhz(emission)
    if bandwidth_mhz is None:
        if designated_mhz is None:
            raise InputError(
                f'{row.place}: the emission "{emission}" gives no bandwidth; correct it, or add a '
                "column bandwidth_mhz"
            )
        return {"bandwidth_mhz": designated_mhz}
    if designated_mhz and not agrees(bandwidth_mhz, designated_mhz):
        raise InputError(
            f"{row.place}: a bandwidth of {bandwidth_mhz:g} MHz contradicts the emission "
            f'"{emission}", which is {designated_mhz:g} MHz wide. Correct one, put the '
            "bandwidth's unit in its header, or have one of the two columns ignored"
        )
    return {}


def register_links(row: Row, two_ends: bool, default_mhz: float | None) -> list[Link]:
    """A lone receiver, a one-way link, or both directions of a duplex one."""
    name, number = row.text("name"), row.place.rpartition(", ")[2]
    if not two_ends or (row.has("azimuth_deg") and row.number(FIRST + "latitude") is None):
        site = station(row, SECOND * two_ends, number)
        return [link(pointing(row), replace(site, name=name or site.name), row, default_mhz)]

    first, second = station(row, FIRST, "A"), station(row, SECOND, "B")
    ways = [(first, second, row)]
    back = row.under(RETURN)
    if row.number(FREQUENCY) is None and (only_mhz := row.number(ONE_WAY_FREQUENCY)) is not None:
        default_mhz = measure(FREQUENCY, only_mhz, row.place)
    elif back.number(FREQUENCY) is not None:
        ways = [*ways * (row.number(FREQUENCY) is not None), (second, first, back)]
    links = []
    for sender, receiver, own in ways:
        way = f"{sender.name} to {receiver.name}"
        if row.has(RETURN + FREQUENCY):
            label = f"{name or number}: {way}"
        else:
            label = name or (way if row.text(SECOND + "name") else number)
        sender, receiver = replace(sender, name="its transmitter"), replace(receiver, name=label)
        links.append(link(sender, receiver, own, default_mhz))
    return links
