"""Where things are: the Earth, Walker shells, element sets, ephemerides and refraction."""

from .earth import earth_fixed_km, look_angles
from .elements import ElementSet
from .ephemeris import Ephemeris, GeostationaryEphemeris, Sgp4Ephemeris
from .omm import parse_omm
from .refraction import apparent_elevation_deg
from .tle import parse_tle
from .walker import walker_shell

__all__ = [
    "ElementSet",
    "Ephemeris",
    "GeostationaryEphemeris",
    "Sgp4Ephemeris",
    "apparent_elevation_deg",
    "earth_fixed_km",
    "look_angles",
    "parse_omm",
    "parse_tle",
    "walker_shell",
]
