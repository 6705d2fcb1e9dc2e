"""The areas that a scenario or a map names."""

from collections.abc import Sequence
from functools import lru_cache

import shapely

from ...errors import InputError
from ..formats.areas.files import AreaFile, read_areas
from ..radio.areas import Area, Feature
from ..radio.geodesy import Place
from .reading import Reading

_NEAR_DEG = 5


def read_area(
    reading: Reading,
    key: str,
    written: str,
    names: Sequence[str] | None,
    near: Place | None = None,
) -> Area:
    """The area in the file that a key names. `near` is the route, to tell swapped axes by."""
    name, content = reading.files.read_map(written, reading.place(key))
    reading.resolved[key] = name
    try:
        area, read = parsed_area(content, name, tuple(names or ()))
    except InputError as error:
        raise InputError(f"{reading.place(key)}: {error}") from None
    reading.warnings += read.warnings
    if near:
        reading.warnings += swapped_axes(area, name, near)
    return area


def area_from_bytes(
    content: bytes, name: str, names: Sequence[str] | None = None, warnings: list[str] | None = None
) -> Area:
    area, read = parsed_area(content, name, tuple(names or ()))
    if warnings is not None:
        warnings += read.warnings
    return area


# The points of a sweep share the area, and with it the margins that were worked out.
@lru_cache(maxsize=8)
def parsed_area(content: bytes, name: str, names: tuple[str, ...]) -> tuple[Area, AreaFile]:
    read = read_areas(content, name, names)
    return Area(tuple(Feature(*region) for region in read.regions)), read


@lru_cache(maxsize=64)
def swapped_axes(area: Area, name: str, route: Place) -> tuple[str, ...]:
    """A warning if the area is far from the route, and would be near with its axes swapped."""
    west, _, east, _ = area.shape.bounds
    if max(-west, east, abs(route[1])) > 90 or area.contains(*route):
        return ()
    if not _around(route[::-1]).intersects(area.shape) or _around(route).intersects(area.shape):
        return ()
    return (
        f"{name}: the area is {float(area.distance_km(*route)):,.0f} km from the route, and would "
        "be near it if latitude and longitude were swapped. Each position must be longitude, "
        "latitude.",
    )


def _around(place: Sequence[float]) -> shapely.Polygon:
    return shapely.Point(place[1], place[0]).buffer(_NEAR_DEG)
