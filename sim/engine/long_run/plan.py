"""The long run: each chunk is an independent replicate of the whole distribution.

Within a replicate the draws are spread evenly, which is far better than chance; only the shifts of
that even pattern are random. Replicates start small, and grow while the precision is not reached.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ....arrays import Floats, Integers, Singles
from ...radio.channels import CutBeams
from ...radio.constellation import Constellation, SpotBeams
from ...radio.masks import Mask
from ...scenario.scenario import Scenario
from ..kernels.binning import bin_ratios, uniforms
from ..kernels.layout import GEOMETRY_STREAM, Interferer
from ..legs import Tracker
from ..moments import CUBE_STEPS, ELAPSED_S, GRID, PLACE_SIZE, TURN_RAD, Moments
from ..plan import (
    PEAKS,
    TAIL_SHARE,
    USUAL_PRECISION_DB,
    Chunk,
    Plan,
)
from ..radiation import Received, sends
from ..tables.route import stream_key
from ..tables.system import with_cells
from ..tally import Histogram
from .flying import Flying
from .sampler import Batch, Line, Sampler
from .tally import LongRunTally, Sample
from .turning import Turning

FIRST_REPLICATES = 16
_REPLICATES_OF_A_SIZE = 16
_FEWEST_IN_ROUND = 4
_FIRST_DRAWS = 1024
_MOST_DRAWS = 32768
_CHUNK_NS = 3e8
_OVERHEAD_NS = 2e6
PASSES_IN_REPLICATE = 4
"""Through each main beam, in the smallest. So a run cannot stop before it has seen dozens."""
_DRAWS_ON_A_GRID = 128
_EVENTS = 100
_WHOLE = np.zeros(0, np.int64)


@dataclass(frozen=True)
class _Geometries:
    """One replicate. For each constellation, `along` rises, and `column` says which draw it is."""

    lines: list[Line]
    along: list[Floats]
    column: list[Integers]
    place: Floats
    weight: Singles


class LongRunPlan(Plan):
    tally_kind = LongRunTally

    def __init__(self, scenario: Scenario, budget_ns: float = math.inf) -> None:
        super().__init__(scenario, step_s=1.0)
        self.precision_db = scenario.settings.sampling.precision_db or USUAL_PRECISION_DB
        self._budget_ns = budget_ns
        self._samplers = [
            self._sampler(system, each)
            for system, each in zip(scenario.constellations, self.trackers, strict=True)
        ]
        self._floats = [
            bool(each.cells and each.cells.floating) for each in scenario.constellations
        ]
        self._first_draws, self._first_slots = self._first_size()
        self.steps = 8 * FIRST_REPLICATES * self._first_draws

    def __reduce__(self) -> tuple[type[Plan], tuple[object, ...]]:
        return LongRunPlan, (self.scenario, self._budget_ns)

    def _sampler(self, system: Constellation, tracker: Tracker) -> Sampler:
        return (Turning if system.turned.any() else Flying)(self.scenario, system, tracker)

    def _first_size(self) -> tuple[int, list[int]]:
        """The draws of the smallest replicate, and its slots for each constellation."""
        draw_ns, hops = self._draw_ns, len(self.scenario.hops)
        slots = [each.slots_for(PASSES_IN_REPLICATE) for each in self._samplers]
        wanted = max(_FIRST_DRAWS, 64 * hops, self._slots_ns(slots) / draw_ns / 4)
        draws = min(wanted, self._most_draws)
        allowed_ns = min(self._budget_ns / FIRST_REPLICATES, _CHUNK_NS)
        if (scale := allowed_ns / (draws * draw_ns + self._slots_ns(slots))) < 1:
            passes = max(PASSES_IN_REPLICATE * scale, 2)
            draws, slots = draws * scale, [each.slots_for(passes) for each in self._samplers]
        return self._fitted(draws, slots)

    def _fitted(self, draws: float, slots: list[int]) -> tuple[int, list[int]]:
        draw_ns = self._draw_ns
        if max_draws := self.scenario.settings.sampling.max_draws:
            draws = min(draws, max_draws / FIRST_REPLICATES)
        draws = 2 ** math.floor(math.log2(max(draws, 8 * len(slots))))
        # More slots give more evenness, while they cost little beside the draws.
        cheap = [
            min(draws / 24, draws * draw_ns / 4 / (each.slot_ns + 1)) for each in self._samplers
        ]
        return draws, [math.ceil(max(*each)) for each in zip(slots, cheap, strict=True)]

    @cached_property
    def _draw_ns(self) -> float:
        """Without the slots, but with laying grids."""
        own_ns = sum(each.draw_ns for each in self._samplers)
        return self.kernel_ns + own_ns + self._laying_ns / _DRAWS_ON_A_GRID

    @cached_property
    def _laying_ns(self) -> float:
        return sum(
            2e6 + len(system.cells.block) * 3000 * (1 + self._hops_on_a_grid / 2)
            for system, floats in zip(self.scenario.constellations, self._floats, strict=True)
            if system.cells and floats
        )

    @property
    def _hops_on_a_grid(self) -> int:
        """From how many an exclusion is measured."""
        return len(self.scenario.hops)

    def _slots_ns(self, counts: list[int]) -> float:
        return sum(n * each.slot_ns for n, each in zip(counts, self._samplers, strict=True))

    @property
    def _most_draws(self) -> float:
        return min(_MOST_DRAWS, 2**20 / len(self.scenario.hops), _CHUNK_NS / self._draw_ns)

    @cached_property
    def step_ns(self) -> float:
        return self._draw_ns + self._slots_ns(self._first_slots) / self._first_draws

    @cached_property
    def rounds(self) -> tuple[range, ...]:
        size, of_this_size = self._first_draws, FIRST_REPLICATES
        rounds = [range(0, size * FIRST_REPLICATES, size)]
        spent_ns = FIRST_REPLICATES * (size * self.step_ns + _OVERHEAD_NS)
        while (done := rounds[-1].stop) < self.max_draws:
            larger = 2 * size <= min(self._most_draws, _CHUNK_NS / self.step_ns)
            if larger and of_this_size >= _REPLICATES_OF_A_SIZE:
                size, of_this_size = 2 * size, 0
            count = max(_FEWEST_IN_ROUND, done // (8 * size))
            count = min(count, math.ceil((self.max_draws - done) / size))
            spent_ns += count * (size * self.step_ns + _OVERHEAD_NS)
            if spent_ns > self._budget_ns:
                break
            rounds.append(range(done, done + count * size, size))
            of_this_size += count
        return tuple(rounds)

    @cached_property
    def survey_steps(self) -> int:
        # Each draw that is looked at again needs its own grid laid.
        return min(self._affordable_steps(1e8), max(int(5e8 / (self._laying_ns + 1)), 12))

    def _replicate(self, step: int) -> tuple[int, int]:
        """The first step and the draws of the replicate that has a step."""
        within = self.round_at(step)
        return step - (step - within.start) % within.step, within.step

    def _geometries(self, first_step: int, draws: int) -> _Geometries:
        """Each constellation is aimed in an equal part of the draws, and is plain in the rest."""
        parts = np.array_split(np.arange(draws), len(self._samplers))
        place, likelier = np.zeros((draws, len(parts), PLACE_SIZE)), np.zeros(draws)
        found = _Geometries([], [], [], place, np.ones(draws, np.float32))
        for index, (sampler, own) in enumerate(zip(self._samplers, parts, strict=True)):
            key = stream_key(self.scenario, GEOMETRY_STREAM, index, first_step)
            rng = np.random.default_rng(int(key))
            aimed_shift, plain_shift, grid_shift = rng.random(), rng.random(), rng.random(3)
            line = sampler.line(self._first_slots[index] * draws // self._first_draws, rng)
            along, column = line.density.spread(_even(len(own), aimed_shift)), own
            if len(own) < draws:
                others = np.setdiff1d(np.arange(draws), own)
                along = np.append(along, _even(len(others), plain_shift) * line.density.edges[-1])
                # Shuffled, so that no constellation's place says anything of another's.
                column = np.append(rng.permutation(own), rng.permutation(others))
                order = np.argsort(along, kind="stable")
                along, column = along[order], column[order]
            likelier[column] += len(own) / draws * line.density.at(along)
            found.weight[column] *= line.weight(along)
            elapsed_s, turn_rad = line.places(along)
            place[column, index, ELAPSED_S], place[column, index, TURN_RAD] = elapsed_s, turn_rad
            if self._floats[index]:
                grid = np.arange(draws)[:, None] // _DRAWS_ON_A_GRID
                place[column, index, GRID] = (grid_shift + grid * CUBE_STEPS) % 1
            found.lines.append(line)
            found.along.append(along)
            found.column.append(column)
        found.weight[:] /= likelier
        return found

    def system_at(self, index: int, placement: Floats) -> tuple[Interferer, CutBeams | Mask]:
        whole = self.scenario.constellations[index]
        if not (whole.cells and whole.cells.floating and isinstance(whole.payload, SpotBeams)):
            return super().system_at(index, placement)
        payload = self.scenario.cut(replace(whole.payload, beams=whole.cells.moved(placement)))
        return with_cells(self.tables.systems[index], payload), payload

    def _interference(self, first_step: int, drawn: _Geometries) -> Received:
        draws = len(drawn.weight)
        received = self.blank(draws)
        for index, (line, sums) in enumerate(zip(drawn.lines, received.sums, strict=True)):
            together = _DRAWS_ON_A_GRID if self._floats[index] else draws
            for first in range(0, draws, together):
                along = drawn.along[index][first : first + together]
                column = drawn.column[index][first : first + together]
                system, _ = self.system_at(index, drawn.place[column[0], index, GRID])
                if sends(system, sums):
                    legs = line.legs(Batch(along, column, drawn.weight[column], first_step))
                    self._radiate(system, legs, sums)
        return received

    def chunk(self, first_step: int, series: bool = False) -> Chunk:
        drawn = self._geometries(*self._replicate(first_step))
        received = self._interference(first_step, drawn)
        i_n, by_satellite = received.i_n, received.by_satellite
        unfaded = self.with_route(i_n[0])
        # A digital receiver's criteria come from its I/N alone, so more fades help only its curves.
        rains = any(hop.fading.rain for hop in self.scenario.hops)
        pairs = self._affordable_pairs if self.scenario.video or rains else self._usual_pairs
        faded = self._fade(self.tables.fades, i_n, drawn.weight, first_step, pairs)
        steps, weight = len(drawn.weight), drawn.weight.astype(float)
        rows = np.vstack([unfaded, self._outages(unfaded)])
        sums, total = np.einsum("rk,k->r", rows, weight), weight.sum()
        tally = LongRunTally(
            steps=steps,
            ratios=Histogram(*bin_ratios(faded.ratios, faded.weight, _WHOLE)),
            i_n=Histogram(*bin_ratios(unfaded, drawn.weight, _WHOLE)),
            i_n_sum=sums,
            by_satellite=by_satellite,
            pfd=received.pfd_tally(drawn.weight, _WHOLE),
            squares=np.array([sums**2, sums * total]),
            satellite_squares=np.array([by_satellite**2, by_satellite * total]),
            totals=np.array([total, total**2, steps**2]),
            **dict(self._samples(first_step, drawn.place, weight, unfaded[-1].astype(float))),
        )
        return Chunk(first_step, tally, None)

    def _samples(
        self, first_step: int, place: Floats, weight: Floats, i_n: Floats
    ) -> Iterator[tuple[str, Sample]]:
        step, chance = (
            first_step + np.arange(len(i_n)),
            uniforms(self._survey_key, first_step, len(i_n)),
        )
        falling = np.argsort(-i_n, kind="stable")
        worse = np.empty(len(i_n))
        worse[falling] = np.cumsum(weight[falling]) / weight.sum()
        tail = weight * np.minimum(2 * TAIL_SHARE / worse, 1) ** 2 * (i_n > 0)
        for name, most, size in (
            ("typical", self.survey_steps + 1, weight * i_n),
            ("tail", self.survey_steps + 1, tail),
            ("events", min(self.survey_steps, _EVENTS) + 1, weight * (i_n > self.event_i_n)),
        ):
            yield name, Sample(most, step, size / chance, i_n, size, weight, place).trimmed()
        # One from each replicate, since its neighbours are the same pass.
        peak = i_n * (step == step[falling[0]])
        yield "peaks", Sample(PEAKS, step, peak, i_n, peak, weight, place).trimmed()

    def moments(self, steps: Integers) -> Moments:
        places = {
            first: self._geometries(first, draws).place
            for first, draws in dict(map(self._replicate, steps.tolist())).items()
        }
        firsts = [self._replicate(step)[0] for step in steps.tolist()]
        return Moments(
            steps, np.array([places[a][b - a] for a, b in zip(firsts, steps, strict=True)])
        )

    def i_n_at(self, step: int) -> Singles:
        first, draws = self._replicate(step)
        i_n, _ = self._interference(first, self._geometries(first, draws))
        return i_n[0, :, step - first]


def _even(count: int, shift: float) -> Floats:
    return (np.arange(count) + shift) / count
