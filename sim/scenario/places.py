"""What a scenario or a file puts on the ground, as GeoJSON features for a map."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from ..radio.constellation import Constellation
from ..radio.route import Hop, Station
from .link import Link

if TYPE_CHECKING:
    from ..radio.areas import Area

Feature = dict[str, Any]


def feature(role: str, name: str, kind: str, coordinates: object, **more: object) -> Feature:
    geometry = {"type": kind, "coordinates": coordinates}
    properties = {"role": role, "name": name, **more}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def link_places(links: Iterable[Hop | Link]) -> list[Feature]:
    """Each station once, and each hop. A receiver has the `azimuth_deg` at which it points."""
    stations: dict[Station, dict[str, float]] = {}
    hops = []
    for link in links:
        receiver, far_end = link.receiver, link.far_end
        if isinstance(far_end, Station):
            stations.setdefault(far_end, {})
            hops.append(feature("hop", receiver.name, "LineString", [_at(far_end), _at(receiver)]))
        stations[receiver] = {"azimuth_deg": receiver.toward(far_end).azimuth_deg}
    return hops + [feature("station", x.name, "Point", _at(x), **stations[x]) for x in stations]


def cell_places(name: str, longitudes_deg: Iterable[Any], latitudes_deg: Iterable[Any]) -> Feature:
    centres = [[float(x), float(y)] for x, y in zip(longitudes_deg, latitudes_deg, strict=True)]
    return feature("cells", name, "MultiPoint", centres)


def area_places(area: "Area") -> list[Feature]:
    """Each outline is good to a thousandth of its own width."""
    places = []
    for each in area.features:
        west, south, east, north = each.shape.bounds
        # One that is cut at the antimeridian seems as wide as the world.
        width_deg = max(north - south, (east - west) * (east - west < 360))
        outline = each.shape.simplify(width_deg / 1000).__geo_interface__
        places.append(feature("area", each.name, outline["type"], outline["coordinates"]))
    return places


def system_places(system: Constellation) -> list[Feature]:
    if system.cells is None:
        return []
    cells = cell_places(system.name, system.cells.longitude_deg, system.cells.latitude_deg)
    return [*(area_places(system.cells.area) if system.cells.area else ()), cells]


def _at(station: Station) -> list[float]:
    return [station.longitude_deg, station.latitude_deg]
