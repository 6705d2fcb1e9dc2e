"""Places on the WGS84 Earth. Vectors are Earth-fixed, with x, y, z along the last axis."""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats

EQUATORIAL_RADIUS_KM = 6378.137
ROTATION_RAD_S = 7.2921158553e-5
FLATTENING = 1 / 298.257223563


def zenith(latitude_deg: ArrayLike, longitude_deg: ArrayLike) -> Floats:
    """The unit normal to the ellipsoid, from which geodetic elevation is measured."""
    latitude, longitude = np.broadcast_arrays(np.radians(latitude_deg), np.radians(longitude_deg))
    across = np.cos(latitude)
    return np.stack([across * np.cos(longitude), across * np.sin(longitude), np.sin(latitude)], -1)


def earth_fixed_km(
    latitude_deg: ArrayLike, longitude_deg: ArrayLike, height_m: ArrayLike = 0.0
) -> Floats:
    """The position of a place with these geodetic coordinates."""
    up = zenith(latitude_deg, longitude_deg)
    squeeze = (1 - FLATTENING) ** 2
    normal_km = EQUATORIAL_RADIUS_KM / np.sqrt(1 - (1 - squeeze) * up[..., 2:] ** 2)
    surface_km = normal_km * up * [1, 1, squeeze]
    return np.asarray(surface_km + up * np.asarray(height_m, float)[..., None] / 1000)


def look_angles(
    latitude_deg: ArrayLike, longitude_deg: ArrayLike, height_m: ArrayLike, target_km: ArrayLike
) -> tuple[Floats, Floats, Floats]:
    """Azimuth and geometric elevation in degrees, and range in km, from a place to a target."""
    line_km = np.asarray(target_km, float) - earth_fixed_km(latitude_deg, longitude_deg, height_m)
    up = zenith(latitude_deg, longitude_deg)
    east = zenith(0.0, np.add(longitude_deg, 90.0))
    east_km, north_km, up_km = (np.vecdot(line_km, axis) for axis in (east, np.cross(up, east), up))
    azimuth_deg = np.degrees(np.arctan2(east_km, north_km)) % 360
    elevation_deg = np.degrees(np.arctan2(up_km, np.hypot(east_km, north_km)))
    return azimuth_deg, elevation_deg, np.linalg.norm(line_km, axis=-1)


def unit(vector: Floats) -> Floats:
    return np.asarray(vector / np.linalg.norm(vector, axis=-1, keepdims=True))


def angle_between_deg(a: Floats, b: Floats) -> Floats:
    """The angle between two vectors, accurate also when it is tiny."""
    across = np.linalg.norm(np.cross(a, b), axis=-1)
    return np.asarray(np.degrees(np.arctan2(across, np.vecdot(a, b))))


def slant_range_km(radius_km: ArrayLike, elevation_rad: ArrayLike) -> Floats:
    """To a satellite at a distance from the centre of a spherical Earth."""
    along_km = np.multiply(radius_km, np.cos(nadir_angle_rad(radius_km, elevation_rad)))
    return np.asarray(along_km - EQUATORIAL_RADIUS_KM * np.sin(elevation_rad))


def nadir_angle_rad(radius_km: ArrayLike, elevation_rad: ArrayLike) -> Floats:
    """How far from its nadir a satellite sees a place, on a spherical Earth."""
    return np.asarray(np.arcsin(np.divide(EQUATORIAL_RADIUS_KM * np.cos(elevation_rad), radius_km)))
