"""Earth-fixed states of satellites: rows of x, y, z in km and their rates in km/s."""

import threading
from abc import ABC, abstractmethod
from collections.abc import Sequence
from datetime import UTC, datetime
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sgp4.api import Satrec, SatrecArray, jday
from skyfield.api import load
from skyfield.sgp4lib import theta_GMST1982

from ..arrays import Floats, Integers
from ..errors import InputError
from . import decay
from .earth import ROTATION_RAD_S, zenith
from .elements import ElementSet

GEOSTATIONARY_RADIUS_KM = 42164.17
_DAY_S = 86400.0


class Ephemeris(ABC):
    """Some satellites through time, which is counted in seconds from a start."""

    names: tuple[str, ...]
    perigee_km: Floats
    apogee_km: Floats
    lost_s: Floats
    """When each satellite decays: infinite if it lasts, 0 or less if it is gone at the start."""

    @abstractmethod
    def states(self, elapsed_s: ArrayLike) -> Floats:
        """States by satellite and time; NaN where a satellite is lost."""

    @abstractmethod
    def chosen_states(self, elapsed_s: Floats, satellite: Integers, time: Integers) -> Floats:
        """`states(elapsed_s)[satellite, time]` without the rest. Sort by satellite for speed."""


class GeostationaryEphemeris(Ephemeris):
    """Satellites that stand still over the equator (M.1473 Note 3)."""

    def __init__(self, longitudes_deg: Sequence[float]) -> None:
        self.names = tuple(f"{abs(east):g}°{'W' if east < 0 else 'E'}" for east in longitudes_deg)
        self.perigee_km = self.apogee_km = np.full(len(self.names), GEOSTATIONARY_RADIUS_KM)
        self.lost_s = np.full(len(self.names), np.inf)
        position_km = GEOSTATIONARY_RADIUS_KM * zenith(0.0, longitudes_deg)
        self._states = np.hstack([position_km, np.zeros_like(position_km)])

    def states(self, elapsed_s: ArrayLike) -> Floats:
        return np.repeat(self._states[:, None], np.size(elapsed_s), axis=1)

    def chosen_states(self, elapsed_s: Floats, satellite: Integers, time: Integers) -> Floats:
        return self._states[satellite]


class Sgp4Ephemeris(Ephemeris):
    """Element sets propagated by SGP4, and watched for decay until `duration_s`.

    TEME is turned to the Earth-fixed frame by sidereal time from UT1. That equals skyfield's
    `EarthSatellite.at`, without the nutation that cancels out there.
    """

    def __init__(self, elements: Sequence[ElementSet], start: datetime, duration_s: float) -> None:
        if start.tzinfo is None:
            raise InputError("start has no time zone: give it tzinfo=datetime.UTC")
        start = start.astimezone(UTC)
        self.names = tuple(each.name for each in elements)
        axis_km = np.array([each.semi_major_axis_km for each in elements])
        eccentricity = np.array([each.eccentricity for each in elements])
        self.perigee_km, self.apogee_km = axis_km * (1 - eccentricity), axis_km * (1 + eccentricity)
        self._ceiling_km = decay.ceiling_km(self.apogee_km)
        self._elements = tuple(elements)
        # SGP4 writes to its records as it goes.
        self._lock = threading.Lock()
        self._start = _timescale().from_datetime(start)
        self._jd, self._fraction = jday(
            *start.timetuple()[:5], start.second + start.microsecond / 1e6
        )
        self.lost_s = np.full(len(elements), np.inf)
        for index in self._suspects(duration_s):
            self.lost_s[index] = _DAY_S * decay.first_failure_days(
                elements[index].satrec(),
                self._ceiling_km[index],
                self._jd + self._fraction,
                duration_s / _DAY_S,
            )

    def _suspects(self, duration_s: float) -> Integers:
        """The satellites that could be lost."""
        return np.flatnonzero([each.bstar or each.eccentricity for each in self._elements])

    @cached_property
    def _models(self) -> list[Satrec]:
        return [each.satrec() for each in self._elements]

    @cached_property
    def _array(self) -> SatrecArray:
        return SatrecArray(self._models)

    def states(self, elapsed_s: ArrayLike) -> Floats:
        elapsed = np.atleast_1d(np.asarray(elapsed_s, float))
        with self._lock:
            codes, position_km, velocity_km_s = self._array.sgp4(*self._dates(elapsed))
        lost = decay.unsound(codes, position_km, self._ceiling_km[:, None])
        lost |= elapsed >= self.lost_s[:, None]
        position_km[lost] = velocity_km_s[lost] = np.nan
        return _earth_fixed(position_km, velocity_km_s, *self._turn(elapsed))

    def chosen_states(self, elapsed_s: Floats, satellite: Integers, time: Integers) -> Floats:
        if not len(satellite):
            return np.empty((0, 6))
        jd, fraction = self._dates(elapsed_s[time])
        firsts = np.flatnonzero(np.diff(satellite, prepend=-1))
        runs = zip(satellite[firsts].tolist(), firsts, [*firsts[1:], len(satellite)], strict=True)
        with self._lock:
            parts = [self._models[s].sgp4_array(jd[a:b], fraction[a:b]) for s, a, b in runs]
        codes, position_km, velocity_km_s = map(np.concatenate, zip(*parts, strict=True))
        lost = decay.unsound(codes, position_km, self._ceiling_km[satellite])
        lost |= elapsed_s[time] >= self.lost_s[satellite]
        position_km[lost] = velocity_km_s[lost] = np.nan
        cos, sin = self._turn(elapsed_s)
        return _earth_fixed(position_km, velocity_km_s, cos[time], sin[time])

    def _dates(self, elapsed_s: Floats) -> tuple[Floats, Floats]:
        return np.full(len(elapsed_s), self._jd), self._fraction + elapsed_s / _DAY_S

    def _turn(self, elapsed_s: Floats) -> tuple[Floats, Floats]:
        """Cosine and sine of Greenwich sidereal time."""
        time = _timescale().tt_jd(self._start.whole, self._start.tt_fraction + elapsed_s / _DAY_S)
        angle, _ = theta_GMST1982(time.whole, time.ut1_fraction)
        return np.cos(angle), np.sin(angle)


@cache
def _timescale() -> Any:
    return load.timescale(builtin=True)


def _earth_fixed(position_km: Floats, velocity_km_s: Floats, cos: Floats, sin: Floats) -> Floats:
    (x, y, z), (vx, vy, vz) = np.moveaxis(position_km, -1, 0), np.moveaxis(velocity_km_s, -1, 0)
    x, y = cos * x + sin * y, cos * y - sin * x
    vx, vy = cos * vx + sin * vy + ROTATION_RAD_S * y, cos * vy - sin * vx - ROTATION_RAD_S * x
    return np.stack([x, y, z, vx, vy, vz], axis=-1)


def satellite_frame(states: Floats) -> Floats:
    """Rows x, y, z: z to the Earth's centre, x along the inertial velocity, y = z × x."""
    position_km = states[..., :3]
    inertial_km_s = states[..., 3:] + np.cross([0, 0, ROTATION_RAD_S], position_km)
    y = np.cross(-position_km, inertial_km_s)
    axes = np.stack([np.cross(y, -position_km), y, -position_km], axis=-2)
    return np.asarray(axes / np.linalg.norm(axes, axis=-1, keepdims=True))
