"""M.1473 as it is worded: even steps through one stretch of time.

To reach a precision it goes through them again, with new random numbers. Step numbers then run on.
"""

import math
from functools import cached_property

import numpy as np

from ...arrays import Floats, Integers, Singles
from ..scenario.scenario import Scenario
from . import scatter
from .kernels.binning import NOTHING, bin_ratios, uniforms
from .kernels.fades import RATIOS
from .kernels.layout import FADE_STREAM, TRAFFIC_STREAM
from .moments import ELAPSED_S, PLACE_SIZE, Moments
from .plan import PEAKS, PROPAGATION_NS, TAIL_SHARE, Chunk, Plan
from .radiation import Received, sends
from .tables.route import stream_key
from .tally import Events, Histogram, PfdTally, Shortlist, SteppedTally

PEAK_WINDOW_S = 600.0

_CHUNK_NS = 4e8
_MOST_CHUNK_STEPS = 16384
_LEAST_PASSES_ALLOWED = 16
_MOST_PASSES = 10_000


class SteppedPlan(Plan):
    tally_kind = SteppedTally

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario, scenario.settings.time.step_s)
        self.steps = scenario.settings.time.steps
        self.precision_db = scenario.settings.sampling.precision_db

    @property
    def passes(self) -> int:
        """The most that it makes through the steps."""
        passes = 1
        if self.precision_db:
            passes = min(math.ceil(self.max_draws / self.steps), _MOST_PASSES)
            if not self.scenario.settings.sampling.max_draws:
                passes = max(passes, _LEAST_PASSES_ALLOWED)
        return passes

    @cached_property
    def rounds(self) -> tuple[range, ...]:
        """One for each pass through the steps."""
        return tuple(
            range(each * self.steps, (each + 1) * self.steps, self.chunk_steps)
            for each in range(self.passes)
        )

    @cached_property
    def step_ns(self) -> float:
        propagations = sum(
            (each.size / each.knots_per_scout + each.in_sight) / each.knot_steps
            for each in self.trackers
        )
        return self.kernel_ns + PROPAGATION_NS * propagations

    @cached_property
    def chunk_steps(self) -> int:
        """A power of two: under a second of work, in some tens of megabytes."""
        return self.steps_in_chunk(_CHUNK_NS, 2**20)

    def steps_in_chunk(self, chunk_ns: float, samples: int) -> int:
        knots = sum((each.size + 10 * each.in_sight) / each.knot_steps for each in self.trackers)
        most = min(chunk_ns / self.step_ns, samples / len(self.scenario.hops), 2**21 / knots)
        return int(2 ** math.floor(math.log2(np.clip(most, 2, _MOST_CHUNK_STEPS))))

    @cached_property
    def survey_steps(self) -> int:
        return self._affordable_steps(max(0.06 * self.steps * self.step_ns, 7e6))

    def moments(self, steps: Integers) -> Moments:
        place = np.zeros((len(steps), len(self.trackers), PLACE_SIZE))
        place[..., ELAPSED_S] = steps[:, None] * self.scenario.settings.time.step_s
        return Moments(steps, place)

    def i_n_at(self, step: int) -> Singles:
        first = step - step % self.chunk_steps
        i_n, _ = self.interference(first, min(self.chunk_steps, self.steps - first))
        return i_n[0, :, step - first]

    def interference(self, first_step: int, steps: int, again: int = 0) -> Received:
        received = self.blank(steps)
        for index, (system, sums) in enumerate(
            zip(self.tables.systems, received.sums, strict=True)
        ):
            if again:
                key = stream_key(self.scenario, TRAFFIC_STREAM, index, again)
                system = system._replace(traffic=system.traffic._replace(key=key))
            if sends(system, sums):
                legs = self.trackers[index].legs(first_step, steps)
                self._radiate(system, legs, sums)
        return received

    def pfd_before(self, done_steps: int) -> PfdTally:
        """What the chunks of the first pass up to a step would have tallied."""
        tally = PfdTally.none()
        for first in range(0, done_steps, self.chunk_steps):
            steps = min(self.chunk_steps, done_steps - first)
            tally.add(
                self.interference(first, steps).pfd_tally(*scatter.of_i_n(self.scenario, steps))
            )
        return tally

    def chunk(self, first_step: int, series: bool = False) -> Chunk:
        again, first = divmod(first_step, self.steps)
        scenario, steps = self.scenario, min(self.chunk_steps, self.steps - first)
        fades, pairs, alike = self.tables.fades, self._usual_pairs, np.ones(steps, np.float32)
        if again:
            fades = fades._replace(key=stream_key(scenario, FADE_STREAM, again))
            pairs = pairs if scenario.random_traffic else self._affordable_pairs

        received = self.interference(first, steps, again)
        i_n, halves = received.i_n, scatter.of_i_n(scenario, steps)
        unfaded = self.with_route(i_n[0])
        outages = self._outages(unfaded)
        draws = self._fade(fades, i_n, alike, first, pairs)
        # Events and single steps are told of the first pass alone.
        told = unfaded[-1, : 0 if again else steps]
        tally = SteppedTally(
            steps=steps,
            ratios=Histogram(*bin_ratios(draws.ratios, *scatter.of_ratios(scenario, draws))),
            i_n=Histogram(*bin_ratios(unfaded, *halves)),
            i_n_sum=np.append(unfaded.sum(axis=1, dtype=float), outages.sum(axis=1)),
            i_n_scatter=np.append(
                scatter.of_sums(scenario, unfaded), scatter.of_sums(scenario, outages)
            ),
            by_satellite=received.by_satellite,
            pfd=received.pfd_tally(*halves),
            events=Events.among(told > self.event_i_n),
            **self._shortlists(first, told.astype(float)),
        )
        if again or not series:
            return Chunk(first_step, tally, None)
        plain = self._fade(fades, i_n, alike, first, 0) if draws.paired else draws
        return Chunk(first_step, tally, self._series_db(plain.ratios, told))

    def _shortlists(self, first_step: int, i_n: Floats) -> dict[str, Shortlist]:
        step = first_step + np.arange(len(i_n))
        chance = uniforms(self._survey_key, first_step, len(i_n))
        tail_steps = math.ceil(TAIL_SHARE * self.steps)
        thinned = chance <= self.survey_steps / tail_steps
        # One step for each window, so that a single pass does not fill the list.
        window = min(math.ceil(PEAK_WINDOW_S / self.scenario.settings.time.step_s), len(i_n) or 1)
        windows = np.append(i_n, np.zeros(-len(i_n) % window)).reshape(-1, window)
        peak = windows.argmax(axis=1) + window * np.arange(len(windows))
        lists = {
            "typical": Shortlist(self.survey_steps + 1, step, i_n / chance, i_n),
            "tail": Shortlist(min(tail_steps, self.survey_steps), step, i_n * thinned, i_n),
            "peaks": Shortlist(PEAKS, step[peak], i_n[peak], i_n[peak]),
        }
        return {name: each.trimmed() for name, each in lists.items()}

    def _series_db(self, ratios: Singles, i_n: Singles) -> Singles:
        rows = np.array([i_n if q == "i_n" else ratios[RATIOS.index(q)] for q in self.quantities])
        levels_db = np.where(rows >= NOTHING, 10 * np.log10(np.maximum(rows, NOTHING)), -np.inf)
        signs = np.array([1 if q == "i_n" else -1 for q in self.quantities], np.float32)
        return np.ascontiguousarray(levels_db.T * signs, np.float32)
