"""Running many scenarios on one set of workers, and keeping each result as it comes."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from ...errors import InputError
from .. import disk
from ..build import made_by_this_build
from ..engine.hiring import hire
from ..engine.planning import long_run_check, plan_for
from ..engine.workers import Job, Progress, Workers, advance
from ..result import Result, open_result
from ..results.answers import PatchResult
from ..results.conclude import conclude, new_job
from ..results.figures import route_figures
from ..results.outcome import held
from ..results.precision import precision_db
from ..results.records import criterion_record
from ..results.wording import badness
from ..scenario.scenario import Scenario, sha256
from ..scenario.schema.overrides import plain
from ..scenario.schema.values import nearest
from ..store import files as store
from ..store.checkpoint import Checkpoint
from ..store.folder import SUMMARY, claimed, write_files
from ..store.study import (
    CHECKPOINT_FILE,
    LONG_RUN_CHECK,
    PATCH_FILES,
    POINT_FILES,
    POINTS,
    patch_files,
    point_files,
    read_patch,
    write_study,
)
from .patches import Patch, run_patches

Record = dict[str, Any]
Tables = Mapping[str, pd.DataFrame]
Page = Callable[[], dict[str, bytes]]
"""Draws a study's report and figures, by their names in a folder."""


@dataclass(frozen=True)
class Study:
    """All that is needed to ask a study's question again."""

    kind: str
    scenario: Scenario
    question: Mapping[str, Any]
    """The keywords of the study's function, as far as they bear on its answer."""
    copies: Mapping[str, tuple[str, bytes]] = field(default_factory=dict)
    """The name and bytes of each file that the question names, by its path as written there."""
    sources: Sequence[Path] = ()
    """Where the user keeps any of those that the scenario has not read."""


Host = Callable[[Study], AbstractContextManager["Runner"]]
"""Given in place of a folder by `verify` and `report`, which bring a runner of their own."""
Output = str | os.PathLike[str] | Host | None


@dataclass(eq=False)
class _Point(Job):
    name: str = ""
    checkpoint: Checkpoint | None = None
    check: Job | None = None
    """The short long run beside it."""


@dataclass(frozen=True)
class Runner:
    """Workers and, if the study is kept, its folder. A point is named by its scenario's digest."""

    study: Study
    workers: Workers
    folder: Path | None
    progress: Progress | None
    written: set[str] = field(default_factory=set)
    """The points' files that the answer rests on."""
    resumes: bool = True
    """Whether work that the folder holds is taken over."""

    @property
    def checked(self) -> bool:
        """Whether each stepped point gets the long-run check, as a single run does."""
        return self.study.kind == "sweep"

    def run(
        self, points: Mapping[str, Scenario], part: tuple[float, float] = (0, 1)
    ) -> Iterator[tuple[str, Result | Exception]]:
        """Each point's result, or why it failed. Those in the folder are not run again.

        `part` is the stretch of the study's progress that these points make up.
        """
        missing, done = {}, 0
        for name, scenario in points.items():
            if self.resumes and (kept := self.kept(name)):
                done += 1
                self.written.update(f"{POINTS}/{name}/{each}" for each in POINT_FILES)
                yield name, kept
            else:
                missing[name] = scenario
        failures: list[tuple[str, Exception]] = []
        many = len(missing) >= self.workers.slots()
        owners: dict[Job, _Point] = {}

        def jobs() -> Iterator[Job]:
            for point in self._points(missing, failures):
                own = [each for each in (point, point.check) if each]
                owners.update(dict.fromkeys(own, point))
                yield from own

        for job, _ in advance(jobs(), self.workers, many):
            point = owners.pop(job) if job.finished else owners[job]
            if self.progress:
                share = (done + point.share) / len(points)
                self.progress(part[0] + share * (part[1] - part[0]))
            if point not in owners and point.check not in owners:
                done += 1
                yield point.name, point.error or self._finish(point)
            elif point.checkpoint and point.checkpoint.due and point.tally:
                point.checkpoint.save(point.tally)
        yield from failures

    def results(self, scenarios: Sequence[Scenario], part: tuple[float, float]) -> list[Result]:
        """For a study that cannot do without any of its points."""
        found = {}
        for name, result in self.run({point_name(each): each for each in scenarios}, part):
            if isinstance(result, Exception):
                raise result
            found[name] = result
        return [found[point_name(each)] for each in scenarios]

    def patches(
        self, patches: Sequence[Patch], part: tuple[float, float] = (0, 1)
    ) -> Iterator[tuple[Patch, PatchResult]]:
        """The same for a map, whose receivers are run and kept in patches."""
        folder, missing = self.folder, []
        for patch in patches:
            self.written.update(f"{POINTS}/{patch.name}/{each}" for each in PATCH_FILES)
            if folder and self.resumes and (kept := _kept_patch(folder, patch.name)):
                yield patch, kept
            else:
                missing.append(patch)

        def progress(share: float) -> None:
            if self.progress:
                left = (1 - share) * len(missing) / len(patches)
                self.progress(part[1] - left * (part[1] - part[0]))

        points = folder and folder / POINTS
        for patch, result in run_patches(missing, self.workers, points, self.resumes, progress):
            if points:
                for name, content in patch_files(result, self.study.scenario.title).items():
                    disk.write_bytes(points / patch.name / name, content)
                disk.discard(points / patch.name / CHECKPOINT_FILE)
            yield patch, result

    def in_the_long_run(self, scenario: Scenario) -> list[Record]:
        """A stepped study's criteria, from a short long run; none if it asks for no such check."""
        if (plan := long_run_check(plan_for(scenario))) is None:
            return []
        job = new_job(plan)
        deque(advance([job], self.workers), maxlen=0)
        criteria = list(map(criterion_record, route_figures(plan, job.outcome()).criteria))
        if self.folder:
            name = f"{POINTS}/{point_name(scenario)}/{LONG_RUN_CHECK}"
            disk.write_json(self.folder / name, {"criteria": criteria})
            self.written.add(name)
        return criteria

    def keep(self, tables: Tables, page: Page | None) -> None:
        """Write the answer and its question, if the study has a folder."""
        if self.folder is None:
            return
        study, copies = self.study, {}
        inputs = dict(study.scenario.inputs)
        for written, (name, content) in study.copies.items():
            # Two points may each have a file of one name.
            stored = name if inputs.get(name) == content else f"{sha256(content)[:8]}-{name}"
            inputs[stored], copies[written] = content, [name, stored]
        files = {f"inputs/{name}": content for name, content in inputs.items()}
        asked = {"kind": study.kind, "question": plain(study.question), "copies": copies}
        write_study(self.folder, asked, tables, files | (page() if page else {}), self.written)

    def kept(self, name: str) -> Result | None:
        if self.folder is None or not (self.folder / POINTS / name / SUMMARY).exists():
            return None
        try:
            result = open_result(self.folder / POINTS / name)
        except InputError:
            return None
        return result if made_by_this_build(result.summary) else None

    def _points(
        self, scenarios: Mapping[str, Scenario], failures: list[tuple[str, Exception]]
    ) -> Iterator[_Point]:
        for name, scenario in scenarios.items():
            try:
                point = _Point(plan_for(scenario), precision_db, name=name)
                if self.checked and (check := long_run_check(point.plan)):
                    point.check = new_job(check)
            except Exception as error:
                failures.append((name, error))
                continue
            if self.folder:
                point.checkpoint = Checkpoint(
                    self.folder / POINTS / name / CHECKPOINT_FILE, name, point.plan
                )
                point.resume(point.checkpoint.load() if self.resumes else None)
            yield point

    def _finish(self, point: _Point) -> Result | Exception:
        try:
            result = conclude(point, point.check)
        except Exception as error:
            return error
        if point.checkpoint:
            for name, content in point_files(result).items():
                disk.write_bytes(point.checkpoint.path.parent / name, content)
            self.written.update(f"{POINTS}/{point.name}/{each}" for each in POINT_FILES)
            disk.discard(point.checkpoint.path)
        # Without the plan and the tally, which hundreds of points could not all keep.
        return Result(result.summary, result.cdf, held(point.plan.scenario), _no_tables)


def _kept_patch(folder: Path, name: str) -> PatchResult | None:
    with suppress(InputError, *store.MALFORMED):
        if made_by_this_build(store.read_json(folder, f"{POINTS}/{name}/{SUMMARY}")):
            return read_patch(folder, name)
    return None


def _no_tables() -> dict[str, pd.DataFrame]:
    raise InputError("a study keeps only its points' distributions; run this point by itself")


def point_name(scenario: Scenario, *more: object) -> str:
    return sha256(f"{scenario.digest}{more}".encode())[:16]


@contextmanager
def runner(
    study: Study,
    output: Output,
    *,
    threads: int | None,
    scheduler: str | None,
    overwrite: bool,
    progress: Progress | None,
) -> Iterator[Runner]:
    """Every study gets its points from this, and gives its answer to `Runner.keep`."""
    if callable(output):
        with output(study) as running:
            yield running
        return
    folder = None if output is None else Path(output)
    with hire(threads, scheduler) as workers, claimed_for(study, folder, overwrite):
        yield Runner(study, workers, folder, progress)


@contextmanager
def claimed_for(study: Study, folder: Path | None, overwrite: bool) -> Iterator[None]:
    """The kind and the base scenario say whose a folder is, so that a sweep can be widened."""
    scenario = study.scenario
    with ExitStack() as stack:
        if folder:
            owner = study_digest(study.kind, scenario.digest)
            stack.enter_context(
                claimed(folder, owner, overwrite, [*scenario.source.paths, *study.sources])
            )
            write_files(folder, {f"inputs/{name}": each for name, each in scenario.inputs.items()})
        yield


def study_digest(kind: str, subject: object) -> str:
    return sha256(f"{kind} {subject}".encode())


def deciding(criteria: Iterable[Record], names: Sequence[str] = ()) -> Record:
    """The criterion with the least margin: among those named, or else those that bind."""
    return min(counting(criteria, names), key=lambda each: badness(each)[1])


def counting(criteria: Iterable[Record], names: Sequence[str]) -> list[Record]:
    records = list(criteria)
    known = [each["name"] for each in records]
    for name in names:
        if not any(_answers_to(each, name) for each in known):
            raise InputError(f'no criterion is called "{name}"; {nearest(name, known)}')
    return [
        each
        for each in records
        if (
            any(_answers_to(each["name"], name) for name in names)
            if names
            else not each["advisory"]
        )
    ]


def _answers_to(criterion: str, name: str) -> bool:
    """ "F.1331" picks both of that Recommendation's criteria."""
    return f"{criterion} ".lower().startswith(f"{name} ".lower())


def shadow_warnings(scenario: Scenario, keys: Iterable[str]) -> list[str]:
    """Varying a key does nothing to a hop that has it as a column."""
    return [
        f"{key} has no effect on {scenario.shadowed[key]} of the {len(scenario.hops)} hops, since "
        "a column of the stations file overrides it. Empty that column to vary it there."
        for key in keys
        if key in scenario.shadowed
    ]
