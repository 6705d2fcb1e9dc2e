"""One satellite's mean elements, as SGP4 takes them."""

import math
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

import numpy as np
from sgp4.api import WGS72, Satrec

from ..arrays import Floats
from ..errors import InputError

MU_KM3_S2 = 398600.8  # WGS72, as SGP4 is defined
_SGP4_DAY_ZERO = datetime(1949, 12, 31, tzinfo=UTC)
_SGP4_DAY_ZERO_JD = 2433281.5
_LARGEST_ALPHA5 = 339_999


@dataclass(frozen=True, slots=True)
class ElementSet:
    """Mean elements in the TEME frame, as a TLE or an OMM gives them.

    `number` is the catalogue number, or 0 for none. `epoch` carries its time zone.
    `node_deg` is the right ascension of the ascending node, `perigee_deg` the argument of
    perigee, and `bstar` the drag term, per Earth radius.
    """

    name: str
    number: int
    epoch: datetime
    mean_motion_rev_day: float
    eccentricity: float
    inclination_deg: float
    node_deg: float
    perigee_deg: float
    mean_anomaly_deg: float
    bstar: float = 0.0

    @property
    def semi_major_axis_km(self) -> float:
        """By Kepler's third law, from the mean motion."""
        motion_rad_s = self.mean_motion_rev_day * math.tau / 86400
        return math.cbrt(MU_KM3_S2 / motion_rad_s**2)

    @property
    def apogee_km(self) -> float:
        """The greatest mean distance from the Earth's centre."""
        return self.semi_major_axis_km * (1 + self.eccentricity)

    @property
    def perigee_km(self) -> float:
        """The least mean distance from the Earth's centre."""
        return self.semi_major_axis_km * (1 - self.eccentricity)

    def satrec(self) -> Satrec:
        """A new SGP4 propagator for this satellite (WGS72, improved mode)."""
        since = self.epoch - _SGP4_DAY_ZERO
        midnight_jd = _SGP4_DAY_ZERO_JD + since.days
        fraction = (since - timedelta(days=since.days)) / timedelta(days=1)
        satellite = Satrec()
        satellite.sgp4init(
            WGS72,
            "i",
            self.number if 0 <= self.number <= _LARGEST_ALPHA5 else 0,  # only a label
            midnight_jd + fraction - _SGP4_DAY_ZERO_JD,  # rounded as twoline2rv rounds it
            self.bstar,
            0.0,  # SGP4 does not use the derivatives of mean motion
            0.0,
            self.eccentricity,
            math.radians(self.perigee_deg),
            math.radians(self.inclination_deg),
            math.radians(self.mean_anomaly_deg),
            self.mean_motion_rev_day * math.tau / 1440,
            math.radians(self.node_deg),
        )
        # One float holds the epoch to 40 µs, which is 30 cm of orbit; two hold it exactly.
        satellite.jdsatepoch, satellite.jdsatepochF = midnight_jd, fraction
        return satellite


def perigee_speed_km_s(perigee_km: Floats, apogee_km: Floats) -> Floats:
    """The vis-viva equation at perigee, for radii from the Earth's centre."""
    return np.asarray(np.sqrt(2 * MU_KM3_S2 * apogee_km / (perigee_km * (perigee_km + apogee_km))))


def checked(elements: ElementSet, place: str) -> ElementSet:
    """Return a set that was read at `place`, or refuse it if it is no orbit of the Earth."""
    ranges = (
        ("mean motion", elements.mean_motion_rev_day, 0.01, 18, " revolutions a day"),
        ("eccentricity", elements.eccentricity, 0, 0.9999999, ""),
        ("inclination", elements.inclination_deg, 0, 180, "°"),
        ("ascending node", elements.node_deg, -360, 360, "°"),
        ("argument of perigee", elements.perigee_deg, -360, 360, "°"),
        ("mean anomaly", elements.mean_anomaly_deg, -360, 360, "°"),
        ("drag term B*", elements.bstar, -100, 100, ""),
        ("epoch's year", elements.epoch.year, 1957, 2200, ""),
    )
    for what, value, least, most, unit in ranges:
        if not least <= value <= most:
            raise InputError(
                f"{place}: the {what} of {elements.name} is {value:.10g}, but must be from "
                f"{least} to {most}{unit}. Correct it, or download the file again."
            )
    return elements
