"""A scenario turned into tables, and one chunk of steps turned into a tally."""

import math
import threading
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Floats, Singles
from ..radio.beams import GroundCells
from ..radio.constellation import SpotBeams
from ..scenario.scenario import Scenario
from . import scatter
from .draws import Draws
from .kernels.binning import NOTHING, bin_ratios, uniforms
from .kernels.fades import RATIOS, draw_fades
from .kernels.interference import interfere
from .kernels.layout import SURVEY_STREAM, Fades, Interferer, Legs, Receivers, Work
from .legs import tracker
from .tables import route as route_tables
from .tables import system as system_tables
from .tally import Events, Histogram, Shortlist, Tally
from .work import new_work

QUANTITIES = ("c_n", "c_i", "c_ni", "i_n", "s_n", "s_i", "s_ni")
TAIL_SHARE = 1e-3
PEAK_WINDOW_S = 600.0

_CHUNK_NS = 4e8
_MOST_CHUNK_STEPS = 16384
_PEAKS = 40


@dataclass(frozen=True)
class Tables:
    receivers: Receivers
    systems: tuple[Interferer, ...]
    fades: Fades


@dataclass(frozen=True)
class Chunk:
    first_step: int
    tally: Tally
    series_db: Singles | None
    """By step and quantity, from one plain draw."""


class Plan:
    """How one scenario is run. Everything here follows from the scenario alone."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.steps = scenario.settings.time.steps
        digital = QUANTITIES[:4] if scenario.has_carrier else ("i_n",)
        self.quantities = QUANTITIES if scenario.video else digital
        self.trackers = tuple(tracker(scenario, system) for system in scenario.constellations)
        self._lock = threading.Lock()
        self._tables: Tables | None = None

    @property
    def tables(self) -> Tables:
        with self._lock:
            if self._tables is None:
                systems = tuple(
                    system_tables.interferer(self.scenario, index, each)
                    for index, each in enumerate(self.trackers)
                )
                receivers = route_tables.receivers(self.scenario)
                self._tables = Tables(receivers, systems, route_tables.fades(self.scenario))
            return self._tables

    @cached_property
    def step_ns(self) -> float:
        """A guess at one step's work. It is not measured, so that it is the same everywhere."""
        hops = len(self.scenario.hops)
        total_ns = 200.0 + 15 * hops
        for system, each in zip(self.scenario.constellations, self.trackers, strict=True):
            pair_ns, payload = 6.0, system.payload
            if isinstance(payload, SpotBeams) and isinstance(payload.beams, GroundCells):
                total_ns += len(payload.beams.block) * (10 + 5 * hops + each.in_sight / 20)
            elif isinstance(payload, SpotBeams) and payload.traffic.model not in (
                "full",
                "uniform",
            ):
                pair_ns += len(payload.beams.block) * (0.5 + 10 / hops)
            elif isinstance(payload, SpotBeams):
                pair_ns += len(payload.beams.block) / 50
            propagations = (each.size / each.knots_per_scout + each.in_sight) / each.knot_steps
            total_ns += 700 * propagations + each.in_sight * (15 + hops * pair_ns)
        return total_ns

    @cached_property
    def chunk_steps(self) -> int:
        """A power of two: under a second of work, in some tens of megabytes."""
        knots = sum((each.size + 10 * each.in_sight) / each.knot_steps for each in self.trackers)
        most = min(_CHUNK_NS / self.step_ns, 2**20 / len(self.scenario.hops), 2**21 / knots)
        return int(2 ** math.floor(math.log2(np.clip(most, 2, _MOST_CHUNK_STEPS))))

    @cached_property
    def survey_steps(self) -> int:
        """How many steps a second look can afford, for a small part of the run's time."""
        look_ns = sum(
            700 * each.size + 300 * each.in_sight * len(self.scenario.hops)
            for each in self.trackers
        )
        budget_ns = max(0.06 * self.steps * self.step_ns, 7e6)
        return int(np.clip(budget_ns / (look_ns + self.step_ns), 12, 1000))

    def interference(self, first_step: int, steps: int) -> tuple[Singles, Floats]:
        """I/N by channel, hop and step; and the route's, summed over the steps, by satellite."""
        tables = self.tables
        i_n = np.zeros((*tables.systems[0].weights.shape[1::-1], steps), np.float32)
        by_satellite = [np.zeros(each.size) for each in self.trackers]
        for system, each, sums in zip(tables.systems, self.trackers, by_satellite, strict=True):
            if system.weights.any() and not (each.stepwise and not len(system.beams.block)):
                radiate(tables.receivers, system, each.legs(first_step, steps), i_n, sums)
        return i_n, np.concatenate(by_satellite)

    def chunk(self, first_step: int, series: bool = False) -> Chunk:
        scenario, steps = self.scenario, min(self.chunk_steps, self.steps - first_step)
        i_n, by_satellite = self.interference(first_step, steps)
        unfaded = self._with_route(i_n[0])
        draws = self._fade(i_n, first_step, self._importance)
        tally = Tally(
            steps=steps,
            ratios=Histogram(*bin_ratios(draws.ratios, *scatter.of_ratios(scenario, draws))),
            i_n=Histogram(*bin_ratios(unfaded, *scatter.of_i_n(scenario, steps))),
            i_n_sum=unfaded.sum(axis=1, dtype=float),
            i_n_scatter=scatter.of_sums(scenario, unfaded),
            by_satellite=by_satellite,
            events=Events.among(unfaded[-1] > 10 ** (scenario.settings.criteria.event_i_n_db / 10)),
            **self._shortlists(first_step, unfaded[-1].astype(float)),
        )
        if not series:
            return Chunk(first_step, tally, None)
        plain = self._fade(i_n, first_step, False) if draws.paired else draws
        return Chunk(first_step, tally, self._series_db(plain.ratios, unfaded[-1]))

    @property
    def _importance(self) -> bool:
        return self.scenario.fades and self.scenario.settings.sampling.method == "importance"

    def _with_route(self, i_n: Singles) -> Singles:
        """Each receiver's I/N, and then the route's."""
        return np.vstack([i_n, np.einsum("h,hk->k", self.tables.receivers.noise_share, i_n)])

    def _fade(self, i_n: Singles, first_step: int, importance: bool) -> Draws:
        ratios, weight, starts = draw_fades(self.tables.fades, i_n, first_step, importance)
        return Draws(ratios if self.scenario.video else ratios[:3], weight, starts, importance)

    def by_system(self, tally: Tally) -> list[Floats]:
        """`Tally.by_satellite`, constellation by constellation."""
        return np.split(tally.by_satellite, np.cumsum([each.size for each in self.trackers])[:-1])

    def _shortlists(self, first_step: int, i_n: Floats) -> dict[str, Shortlist]:
        step = first_step + np.arange(len(i_n))
        chance = uniforms(self._survey_key, first_step, len(i_n))
        tail_steps = math.ceil(TAIL_SHARE * self.steps)
        thinned = chance <= self.survey_steps / tail_steps
        # One step for each window, so that a single pass does not fill the list.
        window = min(math.ceil(PEAK_WINDOW_S / self.scenario.settings.time.step_s), len(i_n))
        windows = np.append(i_n, np.zeros(-len(i_n) % window)).reshape(-1, window)
        peak = windows.argmax(axis=1) + window * np.arange(len(windows))
        lists = {
            "typical": Shortlist(self.survey_steps + 1, step, i_n / chance, i_n),
            "tail": Shortlist(min(tail_steps, self.survey_steps), step, i_n * thinned, i_n),
            "peaks": Shortlist(_PEAKS, step[peak], i_n[peak], i_n[peak]),
        }
        return {name: each.trimmed() for name, each in lists.items()}

    @cached_property
    def _survey_key(self) -> np.uint64:
        return route_tables.stream_key(self.scenario, SURVEY_STREAM)

    def _series_db(self, ratios: Singles, i_n: Singles) -> Singles:
        rows = np.array([i_n if q == "i_n" else ratios[RATIOS.index(q)] for q in self.quantities])
        levels_db = np.where(rows >= NOTHING, 10 * np.log10(np.maximum(rows, NOTHING)), -np.inf)
        signs = np.array([1 if q == "i_n" else -1 for q in self.quantities], np.float32)
        return np.ascontiguousarray(levels_db.T * signs, np.float32)


def radiate(
    receivers: Receivers,
    system: Interferer,
    legs: Legs,
    i_n: Singles,
    by_satellite: Floats,
    batch: int = 0,
) -> Work:
    """Add a constellation's interference to `i_n`. The returned memory holds the last batch."""
    _, channels, blocks = system.weights.shape
    together = int(np.diff(legs.group_start).max(initial=batch))
    work = new_work(system.beams, blocks=blocks, channels=channels, together=together)
    interfere(receivers, system, legs, work, i_n, by_satellite)
    return work
