"""The victim: stations, and the hops between them."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Floats
from ...baseband import BTable
from ...fading import Multipath
from ...orbits.earth import earth_fixed_km, unit, zenith
from .antennas import Pattern


@dataclass(frozen=True)
class Station:
    name: str
    latitude_deg: float
    longitude_deg: float
    height_m: float

    @cached_property
    def position_km(self) -> Floats:
        return earth_fixed_km(self.latitude_deg, self.longitude_deg, self.height_m)

    @property
    def zenith(self) -> Floats:
        return zenith(self.latitude_deg, self.longitude_deg)


def coordinates(stations: Iterable[Station]) -> tuple[Floats, Floats, Floats]:
    """Latitudes, longitudes and heights."""
    rows = np.array([(each.latitude_deg, each.longitude_deg, each.height_m) for each in stations])
    return rows[:, 0], rows[:, 1], rows[:, 2]


@dataclass(frozen=True)
class Hop:
    """One transmitter and the receiver that points at it. Powers are at the receiver's input."""

    transmitter: Station
    receiver: Station
    length_km: float
    frequency_mhz: float
    bandwidth_mhz: float
    antenna: Pattern
    feeder_loss_db: float
    noise_dbw: float
    carrier_dbw: float
    fading: Multipath

    @property
    def band_mhz(self) -> tuple[float, float]:
        half_mhz = self.bandwidth_mhz / 2
        return self.frequency_mhz - half_mhz, self.frequency_mhz + half_mhz

    @property
    def axis(self) -> Floats:
        return unit(self.transmitter.position_km - self.receiver.position_km)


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
