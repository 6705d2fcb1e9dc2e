"""Propagating satellites only where it matters: at knots, and only while they may be in sight."""

import math
import threading
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Integers
from ...orbits import ElementSet, Ephemeris, GeostationaryEphemeris, Sgp4Ephemeris
from ...orbits.earth import (
    EQUATORIAL_RADIUS_KM,
    ROTATION_RAD_S,
    earth_fixed_km,
    slant_range_km,
    unit,
    zenith,
)
from ...orbits.elements import perigee_speed_km_s
from ..radio.beams import GroundCells
from ..radio.constellation import Constellation, SpotBeams
from ..radio.route import coordinates
from ..scenario.scenario import Scenario
from .kernels.layout import Legs, Picks
from .kernels.sky import fit_legs, may_rise
from .low_orbits import LowEphemeris
from .sgp4_terms import is_low

# A cubic between knots that are an angle θ of orbit apart is off by at most r·θ⁴/384.
_HERMITE = 384
_POINTING_RAD = 2e-5
_BEAMWIDTH_SHARE = 3e-4
_KNOT_RAD = 0.18
_SCOUT_RAD = 1.15
_LOWEST_KM = 120.0
_MANY_SATELLITES = 100
"""For fewer, the library is quick enough, and saves compiling a kernel."""
# sgp4 holds the interpreter's lock. Threads that shared it would fall into step and all wait;
# taking turns staggers them, so that one propagates while the others are in the kernels.
_PROPAGATING = threading.Lock()


NO_PICKS = Picks(
    np.zeros(0, np.int64), np.zeros(0, np.float32), np.zeros((2, 0)), np.zeros(0, bool)
)


class Cap(NamedTuple):
    """A circle of the Earth's surface, as the cone of its places' zeniths."""

    centre: tuple[float, float, float]
    horizon_km: float
    radius_rad: float

    def reach_rad(self, radius_km: Floats) -> Floats:
        """How far from the centre's direction a satellite can be, and yet matter."""
        beyond_rad = np.arccos(np.minimum(self.horizon_km / radius_km, 1))
        return np.asarray(np.minimum(beyond_rad + self.radius_rad, np.pi))


@dataclass(frozen=True, eq=False)
class Tracker:
    """One constellation's motion, as one scenario needs it."""

    ephemeris: Ephemeris
    step_s: float
    knot_steps: int
    knots_per_scout: int
    slack_km: Floats
    cap: Cap
    stepwise: bool
    """Whether the kernel needs all the satellites of a step together."""

    @property
    def size(self) -> int:
        return len(self.ephemeris.names)

    @cached_property
    def in_sight(self) -> float:
        """Roughly how many satellites are over the cap at a time."""
        return float(np.sum(1 - np.cos(self.cap.reach_rad(self.ephemeris.apogee_km))) / 2)

    @property
    def _turns(self) -> AbstractContextManager[object]:
        return nullcontext() if isinstance(self.ephemeris, LowEphemeris) else _PROPAGATING

    def states(self, elapsed_s: Floats) -> Floats:
        """By time and satellite."""
        with self._turns:
            return self.ephemeris.states(elapsed_s).transpose(1, 0, 2)

    def legs(self, first_step: int, steps: int) -> Legs:
        """For consecutive steps, whose columns count from 0."""
        stride = min(self.knot_steps, steps)
        knot_s: Floats = (
            first_step + stride * np.arange(math.ceil(steps / stride) + 1.0)
        ) * self.step_s
        with self._turns:
            satellite, interval = knots = self._passes(knot_s, stride)
            before = after = np.arange(len(interval))
            if stride > 1:
                # Each pass needs one more knot than it has intervals.
                starts = np.diff(satellite * len(knot_s) + interval, prepend=-2) != 1
                after = before + np.cumsum(starts)
                before, knots = after - 1, np.repeat(knots, 1 + starts, axis=1)
                knots[1, after] += 1
            states = self.ephemeris.chosen_states(knot_s, *knots)
        column = interval * stride
        lengths = np.minimum(stride, steps - column)
        fields = satellite, first_step + column, lengths, column
        return self.fitted(states, before, after, stride * self.step_s, *fields)

    def _passes(self, knot_s: Floats, stride: int) -> Integers:
        """Rows of the satellites and the intervals between knots in which they may be in sight."""
        intervals = len(knot_s) - 1
        if isinstance(self.ephemeris, LowEphemeris):
            used_s = (stride - 1) * self.step_s
            return self.ephemeris.passes(knot_s, used_s, (*self.cap,), self.in_sight * intervals)
        per_scout = min(self.knots_per_scout, intervals)
        scout_s = per_scout * stride * self.step_s
        scouts = knot_s[0] + scout_s * np.arange(math.ceil(intervals / per_scout) + 1)
        states = np.ascontiguousarray(self.ephemeris.states(scouts))
        rises = np.zeros((self.size, intervals + 1), bool)
        may_rise(states, scout_s, per_scout, self.slack_km, (*self.cap,), rises)
        return np.array(np.nonzero(rises & (knot_s < self.ephemeris.lost_s[:, None])))

    def glimpses(self, steps: Integers, states: Floats) -> tuple[Legs, Floats]:
        """From the states at scattered steps: a leg, a column and a state for each sighting."""
        radius_km = np.linalg.norm(states[..., :3], axis=-1)
        along = np.vecdot(states[..., :3], self.cap.centre) / radius_km
        time, satellite = np.nonzero(along >= np.cos(self.cap.reach_rad(radius_km)))
        rows, seen = np.arange(len(time)), states[time, satellite]
        fields = satellite, steps[time], np.ones_like(rows), rows
        return self.fitted(seen, rows, rows, self.step_s, *fields), seen

    def fitted(
        self,
        states: Floats,
        before: Integers,
        after: Integers,
        span_s: float,
        *fields: Integers,
        picks: Picks = NO_PICKS,
    ) -> Legs:
        """Legs between rows of `states`. One that is read only at its start may end anywhere.

        `fields` are the satellite, step, steps and column of each leg.
        """
        group_start = np.arange(len(before) + 1)
        if self.stepwise:
            start = fields[3 if len(picks.column) else 1]
            order = np.argsort(start, kind="stable")
            before, after = before[order], after[order]
            fields = tuple(each[order] for each in fields)
            group_start = np.flatnonzero(np.diff(start[order], prepend=-1, append=-2))
        cubic, floor_km = np.empty((len(before), 3, 4)), np.empty(len(before))
        fit_legs(states, before, after, span_s, (*self.cap,), cubic, floor_km)
        satellite, step, steps, column = map(np.ascontiguousarray, fields)
        centre = np.reshape(self.cap.centre, (3, 1))
        return Legs(
            satellite, step, steps, column, cubic, floor_km, centre, group_start, self.step_s, picks
        )


def tracker(scenario: Scenario, system: Constellation, step_s: float) -> Tracker:
    time, payload = scenario.settings.time, system.payload
    ephemeris = _ephemeris(system.elements, system.longitudes_deg, time.start, time.duration_s)
    narrowest_deg, cells = scenario.beamwidth_deg, system.cells
    if isinstance(payload, SpotBeams):
        narrowest_deg = min(narrowest_deg, payload.beams.pattern.beamwidth_deg)
    pointing_rad = min(_POINTING_RAD, _BEAMWIDTH_SHARE * math.radians(narrowest_deg))

    perigee_km = np.maximum(ephemeris.perigee_km, EQUATORIAL_RADIUS_KM + _LOWEST_KM)
    apogee_km = np.maximum(ephemeris.apogee_km, perigee_km)
    rate_rad_s = perigee_speed_km_s(perigee_km, apogee_km) / perigee_km + ROTATION_RAD_S
    error_km = pointing_rad * (perigee_km - EQUATORIAL_RADIUS_KM)
    knot_rad = np.minimum((_HERMITE * error_km / perigee_km) ** 0.25, _KNOT_RAD)
    knot_steps = max(1, math.floor((knot_rad / rate_rad_s).min() / step_s))
    knot_s = knot_steps * step_s
    per_scout = max(1, math.floor(_SCOUT_RAD / rate_rad_s.max() / knot_s))

    # The arc's bulge between knots, and twice the scouts' error. With one step to a knot or one
    # knot to a scout, nothing is read between them.
    bulge = (rate_rad_s * knot_s) ** 2 / 8 * (knot_steps > 1)
    scouting = 2 * (rate_rad_s * knot_s * per_scout) ** 4 / _HERMITE * (per_scout > 1)
    slack_km = apogee_km * (bulge + scouting) + 20
    # Only a satellite without drag keeps above its perigee, less the Earth's bulge and its pull.
    steady = not any(each.bstar for each in system.elements)
    lowest_km = max(0.99 * ephemeris.perigee_km.min() * steady, EQUATORIAL_RADIUS_KM + 1)
    cap = _cap(scenario, cells, lowest_km)
    return Tracker(ephemeris, step_s, knot_steps, per_scout, slack_km, cap, cells is not None)


@lru_cache(maxsize=8)
def _ephemeris(
    elements: tuple[ElementSet, ...],
    longitudes_deg: tuple[float, ...],
    start: datetime,
    duration_s: float,
) -> Ephemeris:
    if len(elements) >= _MANY_SATELLITES and is_low(elements):
        return LowEphemeris(elements, start, duration_s)
    if elements:
        return Sgp4Ephemeris(elements, start, duration_s)
    return GeostationaryEphemeris(longitudes_deg)


def _cap(scenario: Scenario, cells: GroundCells | None, lowest_km: float) -> Cap:
    """What matters is in sight of a receiver or, where there are cells, high over one of them."""
    places = coordinates(hop.receiver for hop in scenario.hops)
    dip_rad = -math.radians(scenario.lowest_deg)
    clearance_km = 0.0
    floating = cells.floating if cells and scenario.settings.time.long_run else None
    if cells is not None and (len(cells.block) or floating):
        on_ground = floating.outline() if floating else (cells.latitude_deg, cells.longitude_deg)
        places = *on_ground, 0 * on_ground[0]
        dip_rad, rise_rad = 0.0, math.radians(cells.min_elevation_deg)
        clearance_km = float(slant_range_km(lowest_km, rise_rad)) * math.sin(rise_rad)
    up = zenith(*places[:2])
    centre = unit(up.min(axis=0) + up.max(axis=0) + 1e-9)
    radius_rad = float(np.arccos(np.clip(np.vecdot(up, centre).min(), -1, 1)))
    horizon_km = float(np.vecdot(earth_fixed_km(*places), up).min()) + clearance_km
    return Cap(tuple(centre.tolist()), horizon_km * math.cos(dip_rad) - 1, radius_rad + dip_rad)
