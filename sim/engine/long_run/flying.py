"""A constellation that is not turned: the line is the whole duration, the same in every replicate.

It is flown through once, to learn when each satellite may be in sight or near a main beam.
"""

import math
import threading

import numpy as np

from ....arrays import Floats
from ...radio.constellation import Constellation
from ...scenario.scenario import Scenario
from ..kernels.layout import Legs, Picks
from ..legs import Tracker
from ..plan import PROPAGATION_NS
from . import aiming
from .sampler import Batch, Line, Sampler

_CHORDS_IN_KNOT = 3
_STATES_AT_ONCE = 2**19


class Flying(Sampler, Line):
    def __init__(self, scenario: Scenario, system: Constellation, tracker: Tracker) -> None:
        super().__init__(scenario, system, tracker)
        self.slot_ns = 0
        self.draw_ns = 1.5 * tracker.in_sight * (PROPAGATION_NS if system.elements else 100)
        self._knot_s = tracker.knot_steps * tracker.step_s
        self._slot_s = self._knot_s / _CHORDS_IN_KNOT
        self._lock = threading.Lock()
        self._rises: np.ndarray | None = None
        """By interval between knots, a bit for each satellite."""

    def line(self, slots: int, rng: np.random.Generator) -> Line:
        with self._lock:
            if self._rises is None:
                self._fly_through()
        return self

    def _fly_through(self) -> None:
        tracker, knots = self.tracker, math.ceil(self.duration_s / self._knot_s)
        at_once, rises, found = max(_STATES_AT_ONCE // tracker.size, 1), [], []
        for first in range(0, knots, at_once):
            count = min(at_once, knots - first)
            legs = tracker.legs(first * tracker.knot_steps, count * tracker.knot_steps)
            knot = legs.step // tracker.knot_steps
            may_rise = np.zeros((count, tracker.size), bool)
            may_rise[knot - first, legs.satellite] = True
            rises.append(np.packbits(may_rise, axis=1))

            powers = (self._slot_s * np.arange(_CHORDS_IN_KNOT + 1)[:, None]) ** np.arange(4)
            ends_km = np.einsum("lxp,cp->lcx", legs.cubic, powers)
            chords = (
                np.reshape(x, (-1, 1, 3)).copy()
                for x in (ends_km[:, :-1], np.diff(ends_km, axis=1))
            )
            chord, *rest = aiming.passes(self.aims, next(chords), next(chords), np.zeros(0))
            leg, within = np.divmod(chord, _CHORDS_IN_KNOT)
            found.append([knot[leg] * _CHORDS_IN_KNOT + within, *rest])
        slot, start, end, cone_rad = map(np.concatenate, zip(*found, strict=True))
        self.density = aiming.density(self.duration_s / self._slot_s, slot, start, end, cone_rad)
        self._rises = np.concatenate(rises)

    def places(self, along: Floats) -> tuple[Floats, Floats]:
        return along * self._slot_s, np.zeros(len(along))

    def legs(self, draws: Batch) -> Legs:
        assert self._rises is not None
        tracker, (elapsed_s, _) = self.tracker, self.places(draws.along)
        knot = np.minimum(elapsed_s // self._knot_s, len(self._rises) - 1).astype(np.int64)
        satellite, at = np.nonzero(np.unpackbits(self._rises[knot], axis=1, count=tracker.size).T)
        states = tracker.ephemeris.chosen_states(elapsed_s, satellite, at)
        picks = Picks(draws.column, draws.weight, np.zeros((2, 0)), self.system.turned)
        rows = np.arange(len(at))
        fields = satellite, np.full(len(at), draws.first_step), np.ones_like(rows), at
        return tracker.fitted(states, rows, rows, 1.0, *fields, picks=picks)
