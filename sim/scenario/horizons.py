"""A hop's horizon: a number, the smooth Earth, or a profile from a file."""

from functools import partial
from pathlib import Path

from ...errors import InputError
from ...orbits.refraction import smooth_earth_horizon_deg
from ..formats.tables.table import Column, Table
from ..radio.horizon import Horizon
from .link import Link
from .reading import Reading
from .schema.beams import is_file_name
from .schema.errors import checked
from .schema.route import HorizonAngle
from .schema.values import Section, Turn

HORIZON_COLUMNS = (
    Column("azimuth_deg", required=True, synonyms=("az", "bearing", "azimut", "azimute")),
    Column(
        "elevation_deg", required=True, synonyms=("el", "horizon", "horizon elevation", "angle")
    ),
)
_KEY = "route.horizon_deg"


class _Point(Section):
    azimuth_deg: Turn = 0.0
    elevation_deg: HorizonAngle = 0.0
    horizon_deg: HorizonAngle = 0.0


def build_horizon(reading: Reading, link: Link, near: Path | None) -> Horizon:
    """`near` is the folder of the row's file."""
    given, place = reading.settings.route.horizon_deg, reading.place(_KEY)
    written = link.row.text("horizon_deg") if link.row else None
    if written and (written[0].isalpha() or is_file_name(written)) and written.lower() != "n/a":
        given, place = written, link.column("horizon_deg")
    elif own := link.own("horizon_deg"):
        given = checked(_Point, own, link.column).horizon_deg
    if not isinstance(given, str):
        return Horizon(elevations_deg=(given,))
    if "".join(filter(str.isalpha, given.lower())) == "smoothearth":
        refraction = reading.settings.propagation.refraction
        return Horizon(
            elevations_deg=(smooth_earth_horizon_deg(link.receiver.height_m, refraction),)
        )
    if not is_file_name(given):
        raise InputError(
            f'{place}: give a number without quotes, "smooth-earth", or a file of azimuth_deg and '
            f'elevation_deg, not "{given}"'
        )
    file = (
        reading.read_nested(given, place, near) if given is written else reading.read(_KEY, given)
    )
    return profile(reading.parsed(*file, HORIZON_COLUMNS))


def profile(table: Table) -> Horizon:
    """An azimuth that is given twice in a row is a step, as at a building's edge."""
    points = []
    for row in table.rows:
        values = {each.name: row.required(each.name) for each in HORIZON_COLUMNS}
        point = checked(_Point, values, partial("{}, {}".format, row.place))
        azimuth_deg = point.azimuth_deg + 360 * (point.azimuth_deg < 0)
        points.append((azimuth_deg, point.elevation_deg))
    if not points:
        raise InputError(
            f"{table.source}: there are no rows; list azimuths and elevations under the header"
        )
    azimuths_deg, elevations_deg = zip(*sorted(points, key=lambda each: each[0]), strict=True)
    return Horizon(azimuths_deg, elevations_deg)
