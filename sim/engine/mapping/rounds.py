"""One round of a map's draws, as a plan. After each, the receivers that are known drop out.

The hops of its scenario are receivers that are each judged alone. So no fades are drawn.
"""

import math
from functools import cached_property
from typing import Self, cast

import numpy as np

from ....arrays import Floats, Integers, Singles
from ...radio.constellation import Constellation
from ...scenario.scenario import Scenario
from .. import scatter
from ..kernels.layout import GROUND_CELLS, Interferer, Legs, Sums
from ..kernels.sites import from_cells_to_sites
from ..legs import Tracker
from ..long_run.plan import FIRST_REPLICATES, PASSES_IN_REPLICATE, LongRunPlan
from ..long_run.sampler import Sampler
from ..plan import Chunk, Plan
from ..radiation import Received, work_for
from ..stepped import SteppedPlan
from ..tables.route import distinct, sites
from ..tally import Tally
from .aims import shared_sampler
from .scale import Scale
from .sites import dense_curve, new_sites, together
from .tally import PFD_SCALE, MapChunk, Samples

_MOST_SAMPLES = 2**22
_CHUNK_NS = 2e9
_BEARING_NS = 40
_FEWEST_DRAWS = 256
_USUAL_DRAWS = 1024
_ROUGH_DB = 0.2
_MOST_DRAWS = 32768
_FEWEST_IN_ROUND = 4
_ROUND_SHARE = 0.25
_WHOLE = np.zeros(0, np.int64)


class Round(Plan):
    """It follows `done` draws."""

    scale: Scale
    done: int

    @staticmethod
    def of(scenario: Scenario, scale: Scale, done: int) -> "Round":
        assert scenario.settings.criteria.receiver_pfd
        kind = _LongRunRound if scenario.settings.time.long_run else _SteppedRound
        return kind(scenario, scale, done)

    def following(self, done: int) -> Self:
        """A later round for the same receivers, which keeps these tables."""
        later = object.__new__(type(self))
        vars(later).update(vars(self), done=done)
        return later

    @property
    def last_draw(self) -> int:
        """After which the precision is given up."""
        return self.max_draws

    def __reduce__(self) -> tuple[type[Plan], tuple[object, ...]]:
        return type(self), (self.scenario, self.scale, self.done)

    def _summed(self, i_n: Singles) -> list[Singles | Floats]:
        """What `MapTally.sums` adds up, by receiver and draw."""
        if not self.tables.outages:
            return [i_n]
        outages = np.empty((2, *i_n.shape))
        tables, which = distinct(list(self.tables.outages.values()))
        for at, table in enumerate(tables):
            outages[:, which == at] = table.excess(i_n[which == at])
        return [i_n, *outages]

    @cached_property
    def _starts(self) -> Integers:
        """Where each site's receivers start, and where the last one's end."""
        return np.flatnonzero(np.diff(sites(self.scenario.hops), prepend=-1, append=-1))

    @cached_property
    def kernel_ns(self) -> float:
        hops = len(self.scenario.hops)
        return super().kernel_ns * (len(self._starts) - 1) / hops + _BEARING_NS * hops

    @cached_property
    def _dense(self) -> dict[int, Singles]:
        """By the curve, which a system keeps wherever its grid is laid."""
        return {
            id(x.pattern): dense_curve(x.pattern) for x in self.tables.systems if self._to_sites(x)
        }

    def _to_sites(self, system: Interferer) -> bool:
        """Whether the kernel for many sites or bearings pays."""
        turns = len(self._starts) <= len(self.scenario.hops)
        return system.kind == GROUND_CELLS and (
            turns or together(self.tables.receivers, system, self._starts)
        )

    def blank(self, steps: int, pfd: bool = True) -> Received:
        i_n, sums = super().blank(steps, pfd)
        return Received(
            i_n,
            [
                own._replace(i_n=np.zeros((1, steps, i_n.shape[1]), np.float32))
                if self._to_sites(system)
                else own
                for system, own in zip(self.tables.systems, sums, strict=True)
            ],
        )

    def _radiate(self, system: Interferer, legs: Legs, sums: Sums) -> None:
        if not self._to_sites(system):
            return super()._radiate(system, legs, sums)
        receivers, work = self.tables.receivers, work_for(system, legs)
        room = new_sites(receivers, system, self._starts, self._dense[id(system.pattern)])
        from_cells_to_sites(receivers, system, legs, work, sums, room)

    def _gathered(self, received: Received) -> Received:
        for each in received.sums:
            if each.i_n is not received.i_n:
                received.i_n[0] += each.i_n[0].T
        return received

    def _chunk(
        self, first_step: int, received: Received, halves: scatter.Halves, *sums: Floats
    ) -> Chunk:
        """`sums` are the tally's `sums`, `squares` and `totals`."""
        i_n = received.i_n[0]
        aggregate = np.stack([each.pfd.max(axis=1) for each in received.sums], 1)
        tally = MapChunk(
            i_n.shape[1],
            Samples.of(i_n, halves, self.scale),
            sums[0],
            sums[1],
            sums[2],
            site=self.tables.receivers.site,
            highest_pfd=np.stack([each.highest_pfd for each in received.sums], 1),
            aggregate_pfd=Samples.of(aggregate, halves, PFD_SCALE),
        )
        # Workers only hand it on, to a map's own kind of job.
        return Chunk(first_step, cast(Tally, tally), None)


def _power_of_two(count: float) -> int:
    return int(2 ** math.floor(math.log2(max(count, 1))))


class _SteppedRound(Round, SteppedPlan):
    """One pass through the steps."""

    def __init__(self, scenario: Scenario, scale: Scale, done: int) -> None:
        SteppedPlan.__init__(self, scenario)
        self.scale, self.done = scale, done

    @property
    def rounds(self) -> tuple[range, ...]:
        return (range(self.done, self.done + self.steps, self.chunk_steps),)

    @cached_property
    def chunk_steps(self) -> int:
        return self.steps_in_chunk(_CHUNK_NS, _MOST_SAMPLES)

    @property
    def last_draw(self) -> int:
        return self.passes * self.steps

    def chunk(self, first_step: int, series: bool = False) -> Chunk:
        again, first = divmod(first_step, self.steps)
        steps = min(self.chunk_steps, self.steps - first)
        received = self._gathered(self.interference(first, steps, again))
        summed = self._summed(received.i_n[0])
        sums = np.stack([each.sum(axis=1, dtype=float) for each in summed], 1)
        variance = np.stack([scatter.of_sums(self.scenario, each) for each in summed], 1)
        halves = scatter.of_i_n(self.scenario, steps)
        return self._chunk(first_step, received, halves, sums, variance[..., None], np.zeros(0))


class _LongRunRound(Round, LongRunPlan):
    """Some replicates of one size."""

    def __init__(self, scenario: Scenario, scale: Scale, done: int) -> None:
        self._draws_for_passes = 0.0
        LongRunPlan.__init__(self, scenario)
        self.scale, self.done = scale, done

    def _sampler(self, system: Constellation, tracker: Tracker) -> Sampler:
        sampler, draws = shared_sampler(self.scenario, system, tracker)
        self._draws_for_passes += PASSES_IN_REPLICATE * draws
        return sampler

    @property
    def _hops_on_a_grid(self) -> int:
        return 1

    @property
    def _most_draws(self) -> float:
        most = min(_MOST_SAMPLES / len(self.scenario.hops), _CHUNK_NS / self._draw_ns)
        return float(np.clip(most, _FEWEST_DRAWS, _MOST_DRAWS))

    def _first_size(self) -> tuple[int, list[int]]:
        slots = [each.slots_for(PASSES_IN_REPLICATE) for each in self._samplers]
        # Where many may drop out at once, the first round is short.
        short = len(self.scenario.hops) > _USUAL_DRAWS or (self.precision_db or 0) >= _ROUGH_DB
        usual = _FEWEST_DRAWS if short else _USUAL_DRAWS
        wanted = max(usual, 2 * self._draws_for_passes, self._slots_ns(slots) / self._draw_ns / 4)
        return self._fitted(min(wanted, self._most_draws), slots)

    @property
    def rounds(self) -> tuple[range, ...]:
        done, size = self.done, self._first_draws
        if done:
            size = max(size, _power_of_two(min(done / FIRST_REPLICATES, self._most_draws)))
            count = max(_FEWEST_IN_ROUND, _ROUND_SHARE * done / size)
        else:
            # No receiver may drop out before its main beam has seen dozens of passes.
            count = FIRST_REPLICATES * max(1, self._draws_for_passes / size)
        count = max(min(count, (self.max_draws - done) / size), 1)
        return (range(done, done + math.ceil(count) * size, size),)

    def chunk(self, first_step: int, series: bool = False) -> Chunk:
        drawn = self._geometries(*self._replicate(first_step))
        received = self._gathered(self._interference(first_step, drawn))
        weight = drawn.weight.astype(float)
        sums = np.stack([np.einsum("rk,k->r", x, weight) for x in self._summed(received.i_n[0])], 1)
        total, halves = weight.sum(), scatter.Halves(drawn.weight, _WHOLE)
        squares = np.stack([sums**2, sums * total], -1)
        totals = np.array([total, total**2, len(weight) ** 2])
        return self._chunk(first_step, received, halves, sums, squares, totals)
