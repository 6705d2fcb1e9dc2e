"""A route's hops, from its stations file or as a reference route."""

from collections.abc import Callable
from dataclasses import replace
from itertools import cycle, pairwise
from pathlib import Path
from typing import Any

import numpy as np

from ...baseband import BTable, flat_b_db, spectrum_b_table, thermal_sn_db
from ...errors import InputError
from ...fading import climate_from_maps, rain_from_maps
from ..formats.tables.table import Column
from ..radio import geodesy
from ..radio.route import Hop, Pointing, Station, Video
from .hops import build_hop
from .link import Link
from .reading import Reading
from .schema import route as route_schema
from .schema.beams import is_file_name
from .stations import listed_links

FROM_MAPS = "from the ITU's maps, at the middle of each hop."
B_COLUMNS = (
    Column("offset_mhz", required=True, synonyms=("frequency offset", "delta f")),
    Column("b_db", required=True, synonyms=("b factor", "irf")),
)


def build_hops(reading: Reading) -> tuple[Hop, ...]:
    links, near = route_links(reading)
    return tuple(build_hop(reading, link, index, near) for index, link in enumerate(links))


def route_links(reading: Reading) -> tuple[list[Link], Path | None]:
    """Where the hops are, and the folder of the file that lists them."""
    route = reading.settings.route
    if isinstance(route.stations, str):
        links = listed_links(reading, route.stations)
        near = reading.files.locate(route.stations, "").parent
    elif isinstance(route.stations, route_schema.Receiver):
        links, near = [_lone_link(route.stations, reading.place("route.stations"))], None
    else:
        links, near = _reference_links(route.stations, reading.place("route.stations")), None
    if route.video and links[0].transmitter is None:
        raise InputError(
            f"{reading.place('route.video')}: a picture is judged over a route's length, which a "
            "lone receiver does not have; remove this table, or give both ends of the hop"
        )
    # A turned route keeps its own climate, so that only the bearing differs.
    settle_climate(reading, links)
    if route.bearing_deg is not None:
        links = _turned(links, route.bearing_deg)
    return links, near


def _turned(links: list[Link], bearing_deg: float) -> list[Link]:
    """The bearing is the direction of transmission, so a lone receiver points the other way."""
    start = links[0].far_end
    if isinstance(start, Pointing):
        return [replace(links[0], far_end=start._replace(azimuth_deg=(bearing_deg + 180) % 360))]
    ends = [end for link in links for end in (link.transmitter, link.receiver) if end]
    ends = geodesy.turned(ends, bearing_deg)
    return [
        replace(link, far_end=transmitter, receiver=receiver)
        for link, transmitter, receiver in zip(links, ends[::2], ends[1::2], strict=True)
    ]


def _lone_link(given: route_schema.Receiver, place: str) -> Link:
    longitude_deg = given.longitude - 360 * (given.longitude > 180)
    site = Station(given.name, given.latitude, longitude_deg, given.height_m)
    pointing = Pointing(given.azimuth_deg % 360, given.elevation_deg)
    return Link(pointing, site, given.frequency_mhz, place)


def _reference_links(route: route_schema.ReferenceRoute, place: str) -> list[Link]:
    if route.hops * route.hop_km > 15_000:
        raise InputError(f"{place}: the route is over 15,000 km long; lessen hops or hop_km")
    along_km = (np.arange(route.hops + 1) - route.hops / 2) * route.hop_km
    places = geodesy.travel((route.latitude, route.longitude), route.bearing_deg, along_km)
    stations = [
        Station(f"Station {number}", float(latitude), float(longitude), route.height_m)
        for number, (latitude, longitude) in enumerate(zip(*places, strict=True), 1)
    ]
    frequencies_mhz = cycle(np.atleast_1d(route.frequency_mhz).tolist())
    return [Link(*ends, next(frequencies_mhz), place) for ends in pairwise(stations)]


def settle_climate(reading: Reading, links: list[Link]) -> None:
    """Read the maps if a hop has no climate, and record what they gave."""
    given = reading.settings.fading
    for key in ("dn1", "roughness_m", "rain_mm_h"):
        values = getattr(given, key)
        if isinstance(values, list) and len(values) != len(links):
            raise InputError(
                f"{reading.place(f'fading.{key}')}: has {len(values)} values for {len(links)} "
                "hops; give one for each, or a single number"
            )
    if not (reading.judges_fades or any(_has_margin(reading, link) for link in links)):
        return
    if given.rain_mm_h == "maps":
        rates = _from_maps(reading, rain_from_maps, links)
        _settle(reading, {"rain_mm_h": rates}, "Rain rates are")
    if given.model != "P.530-17" or given.given("p0_percent", "dn1", "roughness_m"):
        return
    if all(x.transmitter is None or x.own("p0_percent", "dn1", "roughness_m") for x in links):
        return
    dn1, roughness_m = map(list, zip(*_from_maps(reading, climate_from_maps, links), strict=True))
    _settle(reading, {"dn1": dn1, "roughness_m": roughness_m}, "dN1 and roughness are")


def _has_margin(reading: Reading, link: Link) -> bool:
    keys = "fade_margin_db", "threshold_dbw"
    return bool(reading.settings.route.given(*keys) or (link.row and any(map(link.row.text, keys))))


def _from_maps(
    reading: Reading, read: Callable[[float, float], Any], links: list[Link]
) -> list[Any]:
    try:
        return [read(*link.midpoint) for link in links]
    except InputError as error:
        raise InputError(f"{reading.place('fading')}: {error}") from None


def _settle(reading: Reading, climate: dict[str, list[float]], what: str) -> None:
    reading.resolved |= {f"fading.{key}": values for key, values in climate.items()}
    fading = reading.settings.fading.model_copy(update=climate)
    reading.settings = reading.settings.model_copy(update={"fading": fading})
    reading.notes.append(f"{what} {FROM_MAPS}")


def build_video(reading: Reading, hops: tuple[Hop, ...]) -> Video | None:
    video = reading.settings.route.video
    if video is None:
        return None
    system = {"deviation_mhz": video.deviation_mhz, "top_frequency_mhz": video.top_frequency_mhz}
    if video.b_factor == "flat":
        b_table = BTable(0.0, flat_b_db(video.deviation_mhz))
    elif video.b_factor == "spectrum":
        try:
            b_table = spectrum_b_table(lines=video.lines, seed=1, picture="random", **system)
        except InputError as error:
            raise InputError(f"{reading.place('route.video')}: {error}") from None
    else:
        b_table = _read_b_table(reading, video.b_factor, max(hop.bandwidth_mhz for hop in hops) / 2)
    bandwidths_mhz = {"printed": None, "fm-theory": [hop.bandwidth_mhz for hop in hops]}
    gains_db = {
        formula: thermal_sn_db(
            np.zeros(len(hops)), weighting_db=video.weighting_db, bandwidth_mhz=bandwidth, **system
        )
        for formula, bandwidth in bandwidths_mhz.items()
    }
    return Video(b_table, gains_db)


def _read_b_table(reading: Reading, written: str, reach_mhz: float) -> BTable:
    key = "route.video.b_factor"
    if not is_file_name(written):
        raise InputError(
            f'{reading.place(key)}: give "spectrum", "flat" or a file, not "{written}"'
        )
    table = reading.plain_table(key, written, B_COLUMNS)
    name = table.source
    points: dict[float, float] = {}
    for row in table.rows:
        offset_mhz, b_db = row.required("offset_mhz"), row.required("b_db")
        if not -50 <= b_db <= 300:
            raise InputError(f"{row.place}: B must be from -50 to 300 dB, not {b_db:g}")
        if points.setdefault(offset_mhz, b_db) != b_db:
            raise InputError(f"{row.place}: {offset_mhz:g} MHz already has a B; remove one row")
    if not points:
        raise InputError(f"{name}: there are no rows; list offset_mhz and b_db under the header")
    covered_mhz = max(points) if min(points) >= 0 else min(max(points), -min(points))
    if covered_mhz < reach_mhz:
        reading.warnings.append(
            f"{name} gives B up to {covered_mhz:g} MHz, but a receiver's band reaches "
            f"{reach_mhz:g} MHz from its centre. The last value is held beyond."
        )
    return BTable(*np.transpose(sorted(points.items())))
