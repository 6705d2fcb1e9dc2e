"""The victim: stations, and the hops between them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...arrays import Floats
from ...baseband import BTable
from ...fading import Fading
from ...orbits.earth import earth_fixed_km, look_angles, unit, zenith
from .antennas import Pattern
from .horizon import Horizon
from .spectra import Passband

LEVEL_HORIZON = Horizon()


@dataclass(frozen=True)
class Station:
    name: str
    latitude_deg: float
    longitude_deg: float
    height_m: float

    @cached_property
    def position_km(self) -> Floats:
        return earth_fixed_km(self.latitude_deg, self.longitude_deg, self.height_m)

    @cached_property
    def zenith(self) -> Floats:
        return zenith(self.latitude_deg, self.longitude_deg)

    def toward(self, far_end: "Station | Pointing") -> "Pointing":
        if isinstance(far_end, Pointing):
            return far_end
        azimuth_deg, elevation_deg, _ = look_angles(
            self.latitude_deg, self.longitude_deg, self.height_m, far_end.position_km
        )
        return Pointing(float(azimuth_deg), float(elevation_deg))


class Pointing(NamedTuple):
    """Where an antenna looks: clockwise from true north, and above the horizontal."""

    azimuth_deg: float
    elevation_deg: float

    def axis(self, site: Station) -> Floats:
        """The Earth-fixed unit vector."""
        azimuth, elevation = map(math.radians, self)
        latitude, longitude = math.radians(site.latitude_deg), math.radians(site.longitude_deg)
        east, north = (
            math.cos(elevation) * math.sin(azimuth),
            math.cos(elevation) * math.cos(azimuth),
        )
        up, cos, sin = math.sin(elevation), math.cos(longitude), math.sin(longitude)
        outward = up * math.cos(latitude) - north * math.sin(latitude)
        polar = up * math.sin(latitude) + north * math.cos(latitude)
        return np.array([outward * cos - east * sin, outward * sin + east * cos, polar])


def coordinates(stations: Iterable[Station]) -> tuple[Floats, Floats, Floats]:
    """Latitudes, longitudes and heights."""
    rows = np.array([(each.latitude_deg, each.longitude_deg, each.height_m) for each in stations])
    return rows[:, 0], rows[:, 1], rows[:, 2]


@dataclass(frozen=True)
class Margin:
    """How far a digital hop can fade at full power, and how far under that power it rests."""

    fade_db: float
    atpc_range_db: float

    @property
    def breaking_i_n(self) -> float:
        """The I/N, as a power ratio, that alone puts the hop out of service."""
        return float(10 ** ((self.fade_db - self.atpc_range_db) / 10) - 1)


@dataclass(frozen=True)
class Hop:
    """A receiver and what it points at. Powers are at the receiver's input."""

    far_end: Station | Pointing
    """The transmitter, or only a direction for a lone receiver."""
    receiver: Station
    length_km: float | None
    """None for a lone receiver."""
    frequency_mhz: float
    bandwidth_mhz: float
    antenna: Pattern
    feeder_loss_db: float
    noise_dbw: float
    carrier_dbw: float | None
    """None if it is not known, which leaves I/N as the only quantity."""
    fading: Fading
    horizon: Horizon = LEVEL_HORIZON
    margin: Margin | None = None
    selectivity_db: float | None = None

    @property
    def transmitter(self) -> Station | None:
        return self.far_end if isinstance(self.far_end, Station) else None

    @property
    def ends(self) -> tuple[Station, ...]:
        """Its two stations in order of transmission, or the lone receiver."""
        return (self.transmitter, self.receiver) if self.transmitter else (self.receiver,)

    @property
    def band_mhz(self) -> tuple[float, float]:
        half_mhz = self.bandwidth_mhz / 2
        return self.frequency_mhz - half_mhz, self.frequency_mhz + half_mhz

    @cached_property
    def passband(self) -> Passband:
        return Passband(*self.band_mhz, self.selectivity_db)

    @cached_property
    def axis(self) -> Floats:
        """Where the receiver points, as an Earth-fixed unit vector."""
        if isinstance(self.far_end, Pointing):
            return self.far_end.axis(self.receiver)
        return unit(self.far_end.position_km - self.receiver.position_km)

    @cached_property
    def pointing(self) -> Pointing:
        return self.receiver.toward(self.far_end)


def route_stations(hops: tuple[Hop, ...]) -> list[Station]:
    """Every station of a route, in order of transmission."""
    return [*hops[0].ends, *(hop.receiver for hop in hops[1:])]


@dataclass(frozen=True, eq=False)
class Video:
    """What turns radio ratios into a picture's, for a TV-FM route."""

    b_table: BTable
    sn_gain_db: dict[str, Floats]
    """S/N − C/N of each hop, under each form of M.1473 eq. (8)."""


def noise_shares(hops: tuple[Hop, ...]) -> Floats:
    """Each receiver's part of the route's summed noise, which weights its I/N in the route's."""
    noise_w = 10 ** (np.array([hop.noise_dbw for hop in hops]) / 10)
    return np.asarray(noise_w / noise_w.sum())
