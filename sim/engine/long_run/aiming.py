"""Drawing more often where a satellite is near a main beam, and saying by how much.

A replicate's geometries lie along one line: slot after slot, each from 0 to 1. The density of
draws along it is 1, plus a step for each pass through one of a receiver's nested cones. The cones
double in width and have about the same number of draws, so each decade of time gets its share.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ....arrays import Floats, Integers
from ....orbits.earth import EQUATORIAL_RADIUS_KM, unit
from ....orbits.refraction import geometric_elevation_deg
from ...radio.route import Hop
from ...scenario.scenario import Scenario
from ..kernels.aim import near_passes
from ..legs import Tracker

_CONES = 7
# A hop with a fade margin may be broken only by the very tip of its main beam.
_INNER_CONES = 2
_WIDEST_RAD = 0.2
# A cone that is taken for more of the time than this gets draws enough without help.
_COMMON_SHARE = 0.2
_AIMED_PER_PLAIN = 1.0


class Targets(NamedTuple):
    """By receiver that one constellation can reach: its main beam, as vectors in columns."""

    site_km: Floats
    axis: Floats
    cone_rad: Floats
    """Rising half-angles by receiver; 0 where not worth aiming."""
    width_km: Floats
    """Of the main beam, where it meets the orbits."""


def targets(scenario: Scenario, hops: list[Hop], tracker: Tracker) -> Targets:
    radius_km = max(float(np.median(tracker.ephemeris.apogee_km)), EQUATORIAL_RADIUS_KM + 100)
    rows = []
    for hop in hops:
        site_km, (axis, half_rad) = hop.receiver.position_km, _open_sky(scenario, hop)
        ahead_km = site_km @ axis
        range_km = math.sqrt(ahead_km**2 + radius_km**2 - site_km @ site_km) - ahead_km
        target = unit(site_km + range_km * axis)
        cone_rad = half_rad * 2.0 ** (np.arange(_CONES) - _INNER_CONES * bool(hop.margin))
        # Satellites that serve cells may all be far from the beam.
        apart_rad = math.acos(np.clip(target @ tracker.cap.centre, -1, 1))
        reach_rad = tracker.cap.reach_rad(np.array(radius_km)) + 3 * cone_rad * range_km / radius_km
        taken = tracker.size * (cone_rad * range_km / radius_km) ** 2 / 4 / (target @ axis)
        useful = (cone_rad <= _WIDEST_RAD) & (taken <= _COMMON_SHARE) & (apart_rad <= reach_rad)
        if useful.any():
            rows.append([*site_km, *axis, *(cone_rad * useful), 2 * half_rad * range_km])
    table = np.reshape(rows, (-1, 7 + _CONES))
    site_km, axis, cone_rad = (table[:, :3].T, table[:, 3:6].T, table[:, 6:-1])
    return Targets(site_km.copy(), axis.copy(), cone_rad.copy(), table[:, -1])


def _open_sky(scenario: Scenario, hop: Hop) -> tuple[Floats, float]:
    """The true direction of the open sky that is nearest the axis, and the size of that patch."""
    up, axis = hop.receiver.zenith, hop.axis
    pointing_deg = hop.pointing.elevation_deg
    elevation_deg = max(pointing_deg, float(hop.horizon.elevation_deg(hop.pointing.azimuth_deg)))
    half_deg = max(hop.antenna.beamwidth_deg, elevation_deg - pointing_deg) / 2
    if scenario.settings.propagation.refraction:
        elevation_deg = _geometric_deg(round(elevation_deg, 3), hop.receiver.height_m)
    level, rise_rad = unit(axis - up * (axis @ up) + 1e-12), math.radians(elevation_deg)
    return math.cos(rise_rad) * level + math.sin(rise_rad) * up, math.radians(half_deg)


@lru_cache(maxsize=1024)
def _geometric_deg(apparent_deg: float, height_m: float) -> float:
    return float(geometric_elevation_deg(apparent_deg, height_m))


class Density(NamedTuple):
    """A step function along the slots, whose mean is 1."""

    edges: Floats
    height: Floats

    def at(self, along: Floats) -> Floats:
        return self.height[np.searchsorted(self.edges[1:-1], along, side="right")]

    def spread(self, shares: Floats) -> Floats:
        """The places before which these shares of the draws lie."""
        mass = np.concatenate([[0], np.cumsum(self.height * np.diff(self.edges))])
        return np.asarray(np.interp(shares * mass[-1], mass, self.edges))


def passes(
    aims: Targets, position_km: Floats, travel_km: Floats, origin: Floats
) -> tuple[Integers, Floats, Floats, Floats]:
    """The slot, start, end and cone of each; see `kernels.aim.near_passes`."""
    found = np.empty((4, 1 << 16))
    arguments = position_km, travel_km, origin, aims.site_km, aims.axis, aims.cone_rad
    while (count := near_passes(*arguments, found)) > found.shape[1]:
        found = np.empty((4, count))
    slot, start, end, cone_rad = found[:, :count].copy()
    return slot.astype(np.int64), start, end, cone_rad


def density(length: float, slot: Integers, start: Floats, end: Floats, cone_rad: Floats) -> Density:
    """Along a line of some `length`, for these passes."""
    start, end = (np.minimum(slot + np.clip(each, 0, 1), length) for each in (start, end))
    rise = cone_rad**-2.0
    mass = float(np.sum(rise * (end - start)))
    if not mass > 1e-9:
        return Density(np.array([0.0, length]), np.ones(1))
    edges = np.concatenate([[0], start, end, [length]])
    order = np.argsort(edges, kind="stable")
    steps = np.concatenate([[0], rise, -rise, [0]])[order] * (_AIMED_PER_PLAIN * length / mass)
    height = 1 + np.maximum(np.cumsum(steps[:-1]), 0)
    return Density(edges[order], height / (1 + _AIMED_PER_PLAIN))
