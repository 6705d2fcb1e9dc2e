"""A route on the map: its midpoint, its bearing, and distances from it."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Floats
from .route import Hop, Station

if TYPE_CHECKING:
    from pyproj import Geod
_PATH_STEP_DEG = 0.5

Place = tuple[float, float]
"""Latitude and longitude in degrees."""


@cache
def _wgs84() -> "Geod":
    """Many studies need no geodesic, and then start sooner."""
    from pyproj import Geod

    return Geod(ellps="WGS84")


def polar(
    origin: Place, latitude_deg: ArrayLike, longitude_deg: ArrayLike
) -> tuple[Floats, Floats]:
    """The bearing in degrees and the distance in km of places from an origin."""
    points = np.broadcast_arrays(origin[1], origin[0], longitude_deg, latitude_deg)
    bearing_deg, _, distance_m = _wgs84().inv(*(each.tolist() for each in points))
    return np.asarray(bearing_deg), np.asarray(distance_m) / 1000


def travel(origin: Place, bearing_deg: ArrayLike, distance_km: ArrayLike) -> tuple[Floats, Floats]:
    """The latitudes and longitudes reached from an origin."""
    points = np.broadcast_arrays(origin[1], origin[0], bearing_deg, np.multiply(distance_km, 1000))
    longitude_deg, latitude_deg, _ = _wgs84().fwd(*(each.tolist() for each in points))
    return np.asarray(latitude_deg), np.asarray(longitude_deg)


def height_km(position_km: Floats) -> float:
    """Of an Earth-fixed place, over the ellipsoid."""
    from pyproj import Transformer

    to_geodetic = Transformer.from_pipeline("+proj=cart +ellps=WGS84 +inv")
    return float(to_geodetic.transform(*(1000 * position_km).tolist())[2]) / 1000


def place(station: Station) -> Place:
    return station.latitude_deg, station.longitude_deg


def midpoint(first: Station, last: Station) -> Place:
    """Halfway along the geodesic between two stations."""
    bearing_deg, distance_km = polar(place(first), *place(last))
    latitude_deg, longitude_deg = travel(place(first), bearing_deg, distance_km / 2)
    return float(latitude_deg), float(longitude_deg)


def path(hop: Hop) -> Floats:
    """Latitudes and longitudes along a hop's geodesic, ending at its receiver."""
    end = place(hop.receiver)
    if hop.transmitter is None:
        return np.array([end])
    start = place(hop.transmitter)
    # A straight line on a map of latitude and longitude bends away from it, most near a pole.
    steps = math.ceil(abs((end[1] - start[1] + 180) % 360 - 180) / _PATH_STEP_DEG)
    between = _wgs84().npts(*start[::-1], *end[::-1], steps - 1) if steps > 1 else []
    return np.array([start, *(each[::-1] for each in between), end])


def route_midpoint(hops: Sequence[Hop]) -> Place:
    """A lone receiver is its own midpoint."""
    first, last = hops[0].transmitter, hops[-1].receiver
    return midpoint(first, last) if first else place(last)


def route_bearing_deg(hops: Sequence[Hop]) -> float:
    """The direction of transmission, at the midpoint. A lone receiver points the other way."""
    first, last = hops[0].transmitter, hops[-1].receiver
    if first is None:
        return (hops[0].pointing.azimuth_deg + 180) % 360
    return float(polar(midpoint(first, last), *place(last))[0] % 360)


def turned(stations: Sequence[Station], new_bearing_deg: float) -> list[Station]:
    """The same route, turned about its midpoint (M.1473 Note 2)."""
    centre = midpoint(stations[0], stations[-1])
    bearings_deg, distances_km = polar(centre, *np.transpose([place(each) for each in stations]))
    places = travel(centre, bearings_deg + new_bearing_deg - bearings_deg[-1], distances_km)
    return [
        replace(station, latitude_deg=float(latitude), longitude_deg=float(longitude))
        for station, latitude, longitude in zip(stations, *places, strict=True)
    ]


def plan_km(origin: Place, latitude_deg: ArrayLike, longitude_deg: ArrayLike) -> Floats:
    """East and north in a map that is true in distance and bearing from the origin."""
    bearings_deg, distance_km = polar(origin, latitude_deg, longitude_deg)
    turn = np.radians(bearings_deg)
    return np.stack([distance_km * np.sin(turn), distance_km * np.cos(turn)], axis=-1)


def distance_from_route_km(
    hops: Sequence[Hop], latitude_deg: Floats, longitude_deg: Floats
) -> Floats:
    """From each place to the nearest point of any hop."""
    nearest_km = np.full(len(latitude_deg), np.inf)
    for hop in hops:
        places_km = plan_km(place(hop.receiver), latitude_deg, longitude_deg)
        if hop.transmitter:
            path_km = plan_km(place(hop.receiver), *place(hop.transmitter))
            along = np.clip(places_km @ path_km / (path_km @ path_km), 0, 1)
            places_km = places_km - along[:, None] * path_km
        nearest_km = np.minimum(nearest_km, np.hypot(*places_km.T))
    return nearest_km
