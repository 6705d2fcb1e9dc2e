"""A constellation that is turned: a few times, each with one whole turn about the Earth's axis.

Propagating is what costs, and a turn needs none.
"""

import math
from dataclasses import dataclass

import numpy as np

from ....arrays import Floats, Integers
from ....orbits.cycle import nodal_period_s
from ...radio.constellation import Constellation
from ...scenario.scenario import Scenario
from ..kernels.layout import Legs, Picks
from ..legs import Tracker
from ..plan import PROPAGATION_NS
from . import aiming
from .sampler import Batch, Line, Sampler

_MOST_STATES = 2**20
_GOLDEN = (math.sqrt(5) - 1) / 2
# Satellites that are not turned with the rest are seen only once in a slot.
_FEWEST_MIXED_SLOTS = 61
_NO_TRAVEL = np.zeros((0, 0, 3))


class Turning(Sampler):
    def __init__(self, scenario: Scenario, system: Constellation, tracker: Tracker) -> None:
        super().__init__(scenario, system, tracker)
        self.period_s = nodal_period_s(system.elements)
        self.slot_ns, self.draw_ns = tracker.size * (PROPAGATION_NS + 20 * len(scenario.hops)), 0

    def slots_for(self, passes: float) -> int:
        fewest = 1 if self.system.turned.all() else _FEWEST_MIXED_SLOTS
        if not len(self.aims.width_km):
            return fewest
        # The chance that a satellite is at a latitude of the main beam.
        chance = self.aims.width_km.min() / (math.pi * np.median(self.tracker.ephemeris.apogee_km))
        return max(math.ceil(passes / (chance * self._distinct_phases(chance))), fewest)

    def _distinct_phases(self, share: float) -> int:
        """The planes of a shell may have their satellites at the same latitudes, all the time."""
        elements = self.system.elements
        if len({(each.epoch, each.mean_motion_rev_day) for each in elements}) > 1:
            return int(self.system.turned.sum())
        turns = np.array([each.perigee_deg + each.mean_anomaly_deg for each in elements]) / 360
        return len(np.unique(np.round(turns % 1 / share * 2) % round(2 / share)))

    def line(self, slots: int, rng: np.random.Generator) -> Line:
        slots = _prime_from(min(slots, max(_MOST_STATES // self.tracker.size, 1)))
        (start_s, weight), origin = self._times_s(slots, *rng.random(2)), rng.random(slots)
        states = np.ascontiguousarray(self.tracker.states(start_s))
        position_km = np.where(self.system.turned[:, None], states[..., :3], np.nan)
        slot, start, end, cone_rad = aiming.passes(self.aims, position_km, _NO_TRAVEL, origin)
        row, start, end = _wrapped(start, end)
        density = aiming.density(slots, slot[row], start, end, cone_rad[row])
        return _Turns(self, start_s, weight, origin, states, density)

    def _times_s(self, count: int, phase_shift: float, orbit_shift: float) -> tuple[Floats, Floats]:
        """Times that are evenly spaced along an orbit, each in any orbit; and their weights.

        A prime count does not fall into step with the satellites of a plane.
        """
        period_s = min(self.period_s, self.duration_s)
        orbits, part = divmod(self.duration_s / period_s, 1)
        phase = (np.arange(count) + phase_shift) / count
        # The duration holds the first part of an orbit once more than the rest.
        flown = orbits + (phase < part)
        orbit = np.floor((orbit_shift + _GOLDEN * np.arange(count)) % 1 * flown)
        return (orbit + phase) * period_s, flown / (orbits + part)


@dataclass
class _Turns(Line):
    sampler: Turning
    start_s: Floats
    slot_weight: Floats
    origin: Floats
    """The turn at the start of each slot, from 0 to 1."""
    states: Floats
    """By slot and satellite."""
    density: aiming.Density

    def places(self, along: Floats) -> tuple[Floats, Floats]:
        slot = self._slot(along)
        return self.start_s[slot], math.tau * ((self.origin[slot] + along - slot) % 1)

    def weight(self, along: Floats) -> Floats | float:
        return self.slot_weight[self._slot(along)]

    def legs(self, draws: Batch) -> Legs:
        tracker, (_, turn_rad) = self.sampler.tracker, self.places(draws.along)
        turn = np.array([np.cos(turn_rad), np.sin(turn_rad)])
        picks = Picks(draws.column, draws.weight, turn, self.sampler.system.turned)
        slot, satellite, start, end = self._in_sight(*self._slot(draws.along[[0, -1]]))
        first, last = (np.searchsorted(draws.along, slot + each) for each in (start, end))
        kept = np.flatnonzero(last > first)
        rows, step = (slot * tracker.size + satellite)[kept], np.full(len(kept), draws.first_step)
        fields = satellite[kept], step, (last - first)[kept], first[kept]
        return tracker.fitted(self.states.reshape(-1, 6), rows, rows, 1.0, *fields, picks=picks)

    def _slot(self, along: Floats) -> Integers:
        return np.minimum(along.astype(np.int64), len(self.start_s) - 1)

    def _in_sight(self, first: int, last: int) -> tuple[Integers, Integers, Floats, Floats]:
        """The slot, satellite, start and end of each stretch on which a satellite may matter."""
        tracker, turned = self.sampler.tracker, self.sampler.system.turned
        centre, (x, y, z) = (
            tracker.cap.centre,
            np.moveaxis(self.states[first : last + 1, :, :3], -1, 0),
        )
        radius_km = np.sqrt(x * x + y * y + z * z)
        # It matters while its place along the cap's centre, spare + best · cos(turn), is over 0.
        spare_km = z * centre[2] - radius_km * (np.cos(tracker.cap.reach_rad(radius_km)) - 1e-3)
        best_km = np.sqrt((x * x + y * y) * (centre[0] ** 2 + centre[1] ** 2))
        best_km = np.where(turned, best_km, x * centre[0] + y * centre[1])
        slot, satellite = np.nonzero(spare_km + best_km >= 0)
        if tracker.stepwise:
            return first + slot, satellite, np.zeros(len(slot)), np.ones(len(slot))

        x, y, spare_km, best_km = (each[slot, satellite] for each in (x, y, spare_km, best_km))
        half = np.arccos(np.clip(-spare_km / np.maximum(best_km, 1e-9), -1, 1)) / math.tau
        middle = (math.atan2(centre[1], centre[0]) - np.arctan2(y, x)) / math.tau
        middle -= self.origin[first + slot]
        whole = (half > 0.499) | ~turned[satellite]
        row, start, end = _wrapped(
            np.where(whole, 0, middle - half), np.where(whole, 1, middle + half)
        )
        return first + slot[row], satellite[row], start, end


def _wrapped(start: Floats, end: Floats) -> tuple[Integers, Floats, Floats]:
    """Arcs of a turn as pieces from 0 to 1, each with the row of its arc."""
    start, end = start % 1, start % 1 + (end - start)
    over = np.flatnonzero(end > 1)
    row = np.append(np.arange(len(start)), over)
    return row, np.append(start, np.zeros(len(over))), np.append(np.minimum(end, 1), end[over] - 1)


def _prime_from(count: int) -> int:
    while any(count % each == 0 for each in range(2, math.isqrt(count) + 1)):
        count += 1
    return count
