"""Many low satellites, propagated by the engine's own kernel and free of the interpreter's lock."""

import math
from collections.abc import Sequence
from datetime import datetime

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Floats, Integers
from ...orbits import ElementSet, Sgp4Ephemeris, decay
from .kernels.orbits import AGE, CEILING, LOST_S, RADIUS_KM, propagate
from .kernels.passes import mean_passes
from .kernels.scalars import Vector
from .sgp4_terms import sgp4_terms


class LowEphemeris(Sgp4Ephemeris):
    """The same states as the library sgp4 gives, to well under a metre."""

    def __init__(self, elements: Sequence[ElementSet], start: datetime, duration_s: float) -> None:
        self._terms = sgp4_terms(elements, start)
        super().__init__(elements, start, duration_s)
        self._terms[:, LOST_S] = self.lost_s

    def _suspects(self, duration_s: float) -> Integers:
        """Only those that fail the first look need the library's closer one."""
        self._terms[:, CEILING] = self._ceiling_km / RADIUS_KM
        drifting = super()._suspects(duration_s)
        looks_s = np.linspace(-60 * self._terms[drifting, AGE], duration_s, decay.FIRST_LOOK + 1).T
        satellite, time = np.repeat(drifting, looks_s.shape[1]), np.arange(looks_s.size)
        unturned = np.column_stack([looks_s.ravel(), np.ones(len(time)), np.zeros(len(time))])
        x_km = self._propagated(unturned, satellite, time)[:, 0]
        return np.unique(satellite[np.isnan(x_km)])

    def states(self, elapsed_s: ArrayLike) -> Floats:
        elapsed = np.atleast_1d(np.asarray(elapsed_s, float))
        # Time by time in memory, as the engine reads them.
        time, satellite = np.indices((len(elapsed), len(self.names))).reshape(2, -1)
        states = self.chosen_states(elapsed, satellite, time)
        return states.reshape(len(elapsed), len(self.names), 6).transpose(1, 0, 2)

    def chosen_states(self, elapsed_s: Floats, satellite: Integers, time: Integers) -> Floats:
        return self._propagated(
            np.column_stack([elapsed_s, *self._turn(elapsed_s)]), satellite, time
        )

    def _propagated(self, times_s: Floats, satellite: Integers, time: Integers) -> Floats:
        states = np.empty((len(satellite), 6))
        rows = (np.ascontiguousarray(each, np.int64) for each in (satellite, time))
        propagate(self._terms, times_s, next(rows), next(rows), states)
        return states

    def passes(
        self, knot_s: Floats, used_s: float, cap: tuple[Vector, float, float], expected: float
    ) -> Integers:
        """Rows of the satellites and the intervals between even knots in which they may be seen."""
        (cos,), (sin,) = self._turn(knot_s[:1])
        knots = knot_s[0], math.atan2(sin, cos), knot_s[1] - knot_s[0], used_s, len(knot_s) - 1
        words = np.empty(len(knot_s) // 8 + 1, np.uint64)
        count = math.ceil(3 * expected) + 1024
        while True:
            found = np.empty((2, count + 1), np.int64)
            if (count := mean_passes(self._terms, *knots, cap, words, found)) < found.shape[1]:
                return found[:, :count]
