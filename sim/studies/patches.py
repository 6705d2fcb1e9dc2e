"""Running a map's receivers in patches, round by round, until each margin is known.

A patch's receivers share their draws. Which of them go on after a round follows from those draws
alone, so the numbers are the same on any threads, on a cluster, and after a break.
"""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self, cast

import numpy as np
import pandas as pd

from ...arrays import Floats, Integers
from ..engine.coverage import coverage
from ..engine.mapping.rounds import Round
from ..engine.mapping.tally import MapChunk, MapTally
from ..engine.tally import Tally
from ..engine.workers import Job, Progress, Workers, advance
from ..results import map_pfd, margins
from ..results.answers import PatchResult
from ..scenario.scenario import Scenario
from ..store.checkpoint import Saved
from ..store.study import CHECKPOINT_FILE

_FIELDS = [*margins.FIELDS, *map_pfd.FIELDS]
_CLOSE_CALL = 0.05
_FIRST_ROUND_SHARE = 0.25


@dataclass(frozen=True, eq=False)
class Patch:
    name: str
    point: Integers
    """For each receiver, the number of its point. A point's receivers stand together."""
    build: Callable[[], Scenario]
    """A scenario whose hops are those receivers."""
    counted: tuple[int, ...]
    """The criteria that count, by their places in `margins.criteria_of`."""
    coarse: bool
    """Whether it has wider bins, for many bearings."""
    sign_only: bool
    """Whether all that matters is if the least margin of them all is under zero."""
    stated_draws: Integers | None = None
    """By receiver, those that another computer made. A close call goes as it went there."""


@dataclass
class _State:
    """All that a checkpoint needs."""

    done: int
    """The draws before the round that is under way."""
    active: Integers
    found: Floats
    """By receiver: `_FIELDS`, its draws, and its need of more."""
    tally: MapTally


@dataclass(eq=False)
class _Run:
    patch: Patch
    scenario: Scenario
    checkpoint: Saved[_State] | None = None
    share: float = 0
    active: Integers = field(init=False)
    found: Floats = field(init=False)
    plan: Round = field(init=False)

    def start(self, resumes: bool) -> Job:
        count, done, tally = len(self.patch.point), 0, None
        self.active, self.found = np.arange(count), np.zeros((count, len(_FIELDS) + 2))
        if state := self.checkpoint.load() if self.checkpoint and resumes else None:
            done, self.active, self.found, tally = vars(state).values()
        scale = margins.scale_for(self.scenario, self.patch.coarse)
        return self._job(Round.of(self._active_scenario(), scale, done), tally)

    def save(self, job: Job) -> None:
        if self.checkpoint and self.checkpoint.due:
            tally = cast(MapTally, job.outcome())
            self.checkpoint.save(_State(self.plan.done, self.active, self.found, tally))

    def review(self, job: Job) -> Job | None:
        """After a round: the next one, if any receiver needs it."""
        patch, plan, rows, tally = self.patch, self.plan, self.active, cast(MapTally, job.outcome())
        found = margins.judged(plan, tally, np.arange(len(rows)), patch.counted)
        rivals = patch.point[rows] * (not patch.sign_only)
        need = margins.needs(plan, tally, found, rivals, patch.counted, patch.sign_only)
        if patch.stated_draws is not None:
            went_on = patch.stated_draws[rows] > tally.steps
            need = np.where(abs(need - 1) < _CLOSE_CALL, 1 + _CLOSE_CALL * went_on, need)
        ends = (need <= 1) | (tally.steps >= plan.last_draw)
        pfd = np.zeros((len(rows), len(map_pfd.FIELDS)))
        pfd[ends] = map_pfd.pfd_fields(plan, tally, np.flatnonzero(ends))
        self.found[rows] = np.column_stack([found, pfd, np.full(len(rows), tally.steps), need])
        if not len(going := np.flatnonzero(~ends)):
            return None
        if len(going) == len(rows):
            return self._job(plan.following(tally.steps), tally)
        self.active = rows[going]
        later = Round.of(self._active_scenario(), plan.scale, tally.steps)
        return self._job(later, tally.only(going))

    def advance_share(self, job: Job) -> None:
        """Bounds narrow with the root of the draws."""
        draws, need = self.found[:, -2:].T.copy()
        if not draws.any():
            share = job.done_steps / self.plan.rounds[0].stop
            self.share = share * (_FIRST_ROUND_SHARE if self.plan.precision_db else 1)
            return
        expected = np.minimum(draws * np.clip(need, 1, 1e3) ** 2, self.plan.last_draw)
        draws[self.active] = job.done_steps
        self.share = max(self.share, draws.sum() / np.maximum(expected, draws + 1).sum())

    def result(self) -> PatchResult:
        scenario = self.scenario
        criteria = margins.criteria_of(scenario, scenario.hops[0])
        names = [each.verdict.objective.name for each in criteria]
        table = pd.DataFrame(self.found[:, :-2], columns=_FIELDS)
        table.insert(0, "point", self.patch.point)
        table.insert(1, "azimuth_deg", [round(x.pointing.azimuth_deg, 3) for x in scenario.hops])
        table["criterion"] = [names[int(each)] for each in table["criterion"]]
        table["draws"], table["capped"] = self.found[:, -2].astype(int), self.found[:, -1] > 1
        warnings, notes = coverage(self.plan)
        return PatchResult(table, [*scenario.warnings, *warnings], [*scenario.notes, *notes])

    def _active_scenario(self) -> Scenario:
        return replace(self.scenario, hops=tuple(self.scenario.hops[at] for at in self.active))

    def _job(self, plan: Round, tally: MapTally | None) -> Job:
        self.plan = plan
        # It ends with its one round, whatever the precision.
        return _MapJob(plan, _unjudged, tally=cast(Tally, tally))


class _MapJob(Job):
    def add(self, tally: Tally) -> None:
        super().add(tally if self.tally else cast(Tally, cast(MapChunk, tally).tally()))


def _unjudged(*_: object) -> float:
    return float("inf")


class _Jobs:
    """Later rounds first, and then new patches. It may run dry, and fill again."""

    def __init__(self, firsts: Iterator[Job]) -> None:
        self.firsts, self.later = firsts, deque[Job]()

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Job:
        return self.later.popleft() if self.later else next(self.firsts)


def run_patches(
    patches: Sequence[Patch],
    workers: Workers,
    folder: Path | None,
    resumes: bool,
    progress: Progress,
) -> Iterator[tuple[Patch, PatchResult]]:
    """Each patch's result, as it comes. Its checkpoint goes under `folder`."""
    runs: dict[Job, _Run] = {}

    def firsts() -> Iterator[Job]:
        for patch in patches:
            run = _Run(patch, patch.build())
            if folder:
                path = folder / patch.name / CHECKPOINT_FILE
                run.checkpoint = Saved(path, patch.name, run.scenario, _State)
            runs[job := run.start(resumes)] = run
            yield job

    jobs, done, total = _Jobs(firsts()), 0, sum(len(each.point) for each in patches)
    for job, _ in advance(jobs, workers, len(patches) >= workers.slots()):
        if job.error:
            raise job.error
        run = runs[job]
        run.advance_share(job)
        run.save(job)
        if job.finished:
            del runs[job]
            if later := run.review(job):
                runs[later] = run
                jobs.later.append(later)
            else:
                done += len(run.patch.point)
                yield run.patch, run.result()
        progress((done + sum(x.share * len(x.patch.point) for x in runs.values())) / total)
