"""A scenario turned into tables, and what any way of running it must offer."""

import math
import threading
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Floats, Integers, Singles
from ..radio.beams import GroundCells
from ..radio.channels import CutBeams
from ..radio.constellation import SpotBeams
from ..radio.masks import Mask
from ..scenario.scenario import Scenario
from .draws import Draws
from .kernels.fades import draw_fades
from .kernels.layout import SURVEY_STREAM, Fades, Interferer, Legs, Receivers, Sums
from .legs import tracker
from .moments import Moments
from .radiation import Received, new_sums, radiate
from .tables import route as route_tables
from .tables import system as system_tables
from .tables.outage import OutageTable, outage_table
from .tally import Tally

QUANTITIES = ("c_n", "c_i", "c_ni", "i_n", "s_n", "s_i", "s_ni")
TAIL_SHARE = 1e-3
PEAKS = 40
USUAL_PRECISION_DB = 0.1
USUAL_MAX_DRAWS = 5_000_000
PROPAGATION_NS = 700

_MOST_FADE_PAIRS = 8
_PAIRS_FOR_RAIN = 200_000
_MOST_RAIN_PAIRS = 256


@dataclass(frozen=True)
class Tables:
    receivers: Receivers
    systems: tuple[Interferer, ...]
    fades: Fades
    outages: dict[int, OutageTable]
    """By the hops that have a fade margin."""


@dataclass(frozen=True)
class Chunk:
    first_step: int
    tally: Tally
    series_db: Singles | None
    """By step and quantity, from one plain draw."""


class Plan(ABC):
    """How one scenario is run. Everything here follows from the scenario alone.

    Costs are guesses in nanoseconds. They are not measured, so that they are the same everywhere.
    """

    tally_kind: type[Tally]
    steps: int
    """The steps of a stepped run; in the long run, about how many draws to expect."""
    precision_db: float | None

    def __init__(self, scenario: Scenario, step_s: float) -> None:
        self.scenario = scenario
        digital = QUANTITIES[:4] if scenario.has_carrier else ("i_n",)
        self.quantities = QUANTITIES if scenario.video else digital
        self.trackers = tuple(tracker(scenario, each, step_s) for each in scenario.constellations)
        self._lock = threading.Lock()
        self._tables: Tables | None = None

    @property
    @abstractmethod
    def rounds(self) -> tuple[range, ...]:
        """The first steps of all the chunks. A run may stop at the end of any of these ranges."""

    @abstractmethod
    def chunk(self, first_step: int, series: bool = False) -> Chunk: ...

    @property
    @abstractmethod
    def step_ns(self) -> float:
        """One step's work."""

    @property
    @abstractmethod
    def survey_steps(self) -> int:
        """How many steps can be looked at again in detail, for a small part of the run's time."""

    @abstractmethod
    def moments(self, steps: Integers) -> Moments:
        """Where some sorted steps put the constellations."""

    @abstractmethod
    def i_n_at(self, step: int) -> Singles:
        """Each receiver's I/N at one step, just as the run has it."""

    def system_at(self, index: int, placement: Floats) -> tuple[Interferer, CutBeams | Mask]:
        """A constellation's tables and what it sends, for a moment's placement of its grid."""
        return self.tables.systems[index], self.scenario.payloads[index]

    def __reduce__(self) -> tuple[type["Plan"], tuple[object, ...]]:
        """A worker makes its own tables."""
        return type(self), (self.scenario,)

    @property
    def tables(self) -> Tables:
        with self._lock:
            if self._tables is None:
                systems = tuple(
                    system_tables.interferer(self.scenario, index, each, self.steps)
                    for index, each in enumerate(self.trackers)
                )
                receivers = route_tables.receivers(self.scenario)
                outages = {
                    row: outage_table(hop.fading, hop.margin)
                    for row, hop in enumerate(self.scenario.hops)
                    if hop.margin
                }
                self._tables = Tables(
                    receivers, systems, route_tables.fades(self.scenario), outages
                )
            return self._tables

    @property
    def max_draws(self) -> int:
        """Where a run gives up on its precision. Half the width takes four times the draws."""
        finer = max(USUAL_PRECISION_DB / (self.precision_db or math.inf), 1)
        return self.scenario.settings.sampling.max_draws or round(USUAL_MAX_DRAWS * finer**2)

    def round_at(self, step: int) -> range:
        return next(each for each in self.rounds if step < each.stop)

    def rounds_from(self, done_steps: int) -> Iterator[range]:
        """What is left of `rounds`."""
        for each in self.rounds:
            if done_steps < each.stop:
                yield range(max(each.start, done_steps), each.stop, each.step)

    def by_system(self, by_satellite: Floats) -> list[Floats]:
        """Values for all satellites, constellation by constellation."""
        return np.split(by_satellite, np.cumsum([each.size for each in self.trackers])[:-1])

    @cached_property
    def kernel_ns(self) -> float:
        """One step's work, without propagating the satellites."""
        hops = len(self.scenario.hops)
        total_ns = self._fade_ns
        for payload, each in zip(self.scenario.payloads, self.trackers, strict=True):
            pair_ns = 6.0
            if isinstance(payload, SpotBeams) and isinstance(payload.beams, GroundCells):
                total_ns += len(payload.beams.block) * (10 + 5 * hops + each.in_sight / 20)
            elif isinstance(payload, SpotBeams) and payload.traffic.model not in (
                "full",
                "uniform",
            ):
                pair_ns += len(payload.beams.block) * (0.5 + 10 / hops)
            elif isinstance(payload, SpotBeams):
                pair_ns += len(payload.beams.block) / 50
            total_ns += each.in_sight * (15 + hops * pair_ns)
        return total_ns

    @property
    def _fade_ns(self) -> float:
        return 200.0 + 15 * len(self.scenario.hops)

    def _affordable_steps(self, budget_ns: float) -> int:
        look_ns = sum(
            PROPAGATION_NS * each.size + 300 * each.in_sight * len(self.scenario.hops)
            for each in self.trackers
        )
        return int(np.clip(budget_ns / (look_ns + self.step_ns), 12, 1000))

    @property
    def _usual_pairs(self) -> int:
        """Of fades for a step, under importance sampling; else 0."""
        scenario = self.scenario
        if not (scenario.fades and scenario.settings.sampling.method == "importance"):
            return 0
        # Rain's curve is some three times as steep as multipath's, so a short run needs more.
        rains = any(hop.fading.rain for hop in scenario.hops)
        return min(math.ceil(_PAIRS_FOR_RAIN / self.steps), _MOST_RAIN_PAIRS) if rains else 1

    @property
    def _affordable_pairs(self) -> int:
        """Where the geometry is what costs, more fades come almost free."""
        pairs = np.clip(self.step_ns / self._fade_ns / 2, 3, _MOST_FADE_PAIRS)
        return self._usual_pairs and max(self._usual_pairs, int(pairs))

    def blank(self, steps: int, pfd: bool = True) -> Received:
        """Room for what arrives in some steps, with or without the pfd that the study follows."""
        i_n = np.zeros((*self.tables.systems[0].weights.shape[1::-1], steps), np.float32)
        watched, sites = self.scenario.pfd_watched * pfd, int(self.tables.receivers.site[-1]) + 1
        sums = [
            new_sums(i_n, each.size, sites * (index in watched), len(system.windows))
            for index, (system, each) in enumerate(
                zip(self.tables.systems, self.trackers, strict=True)
            )
        ]
        return Received(i_n, sums)

    def _radiate(self, system: Interferer, legs: Legs, sums: Sums) -> None:
        radiate(self.tables.receivers, system, legs, sums)

    def with_route(self, i_n: Singles) -> Singles:
        """Each receiver's I/N, and then the route's."""
        return np.vstack([i_n, np.einsum("h,hk->k", self.tables.receivers.noise_share, i_n)])

    def _outages(self, i_n: Singles) -> Floats:
        """Two rows for each hop with a fade margin: its rise in outage, and the short-term part."""
        rows = [table.excess(i_n[row]) for row, table in self.tables.outages.items()]
        return np.reshape(rows, (-1, i_n.shape[1]))

    def _fade(
        self, fades: Fades, i_n: Singles, worth: Singles, first_step: int, usual_pairs: int
    ) -> Draws:
        ratios, weight, starts = draw_fades(fades, i_n, worth, first_step, usual_pairs)
        return Draws(ratios if self.scenario.video else ratios[:3], weight, starts, usual_pairs > 0)

    @property
    def event_i_n(self) -> float:
        return float(10 ** (self.scenario.settings.criteria.event_i_n_db / 10))

    @cached_property
    def _survey_key(self) -> np.uint64:
        return route_tables.stream_key(self.scenario, SURVEY_STREAM)
