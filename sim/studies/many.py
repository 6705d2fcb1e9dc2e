"""Running many scenarios on one set of workers, and keeping each result as it comes."""

import os
from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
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
from ..results.conclude import conclude, new_job
from ..results.figures import route_figures
from ..results.outcome import held
from ..results.precision import precision_db
from ..results.records import criterion_record
from ..results.wording import badness
from ..scenario.scenario import Scenario, sha256
from ..scenario.schema.values import nearest
from ..store.checkpoint import Checkpoint
from ..store.folder import SUMMARY, claimed, write_files

Record = dict[str, Any]
Output = str | os.PathLike[str] | None


@dataclass(eq=False)
class _Point(Job):
    name: str = ""
    checkpoint: Checkpoint | None = None
    check: Job | None = None
    """The short long run beside it."""


@dataclass(frozen=True)
class Runner:
    """Workers and, if the study is kept, its folder. A point is named by its scenario's digest."""

    workers: Workers
    folder: Path | None
    progress: Progress | None
    checked: bool = False
    """Whether each stepped point gets the long-run check, as a single run does."""

    def run(
        self, points: Mapping[str, Scenario], part: tuple[float, float] = (0, 1)
    ) -> Iterator[tuple[str, Result | Exception]]:
        """Each point's result, or why it failed. Those in the folder are not run again.

        `part` is the stretch of the study's progress that these points make up.
        """
        missing, done = {}, 0
        for name, scenario in points.items():
            if kept := self.kept(name):
                done += 1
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

    def in_the_long_run(self, scenario: Scenario) -> list[Record]:
        """A stepped study's criteria, from a short long run; none if it asks for no such check."""
        if (plan := long_run_check(plan_for(scenario))) is None:
            return []
        job = new_job(plan)
        deque(advance([job], self.workers), maxlen=0)
        return list(map(criterion_record, route_figures(plan, job.outcome()).criteria))

    def kept(self, name: str) -> Result | None:
        if self.folder is None or not (self.folder / "points" / name / SUMMARY).exists():
            return None
        try:
            result = open_result(self.folder / "points" / name)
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
                    self.folder / "points" / name / "tally.npz", name, point.plan
                )
                point.resume(point.checkpoint.load())
            yield point

    def _finish(self, point: _Point) -> Result | Exception:
        try:
            result = conclude(point, point.check)
        except Exception as error:
            return error
        if point.checkpoint:
            folder = point.checkpoint.path.parent
            disk.write_bytes(folder / "cdf.parquet", disk.as_parquet(result.cdf))
            disk.write_json(folder / SUMMARY, result.summary)
            disk.discard(point.checkpoint.path)
        # Without the plan and the tally, which hundreds of points could not all keep.
        return Result(result.summary, result.cdf, held(point.plan.scenario), _no_tables)


def _no_tables() -> dict[str, pd.DataFrame]:
    raise InputError("a study keeps only its points' distributions; run this point by itself")


def point_name(scenario: Scenario, *more: object) -> str:
    return sha256(f"{scenario.digest}{more}".encode())[:16]


@contextmanager
def runner(
    kind: str,
    scenario: Scenario,
    output: Output,
    *,
    threads: int | None,
    scheduler: str | None,
    overwrite: bool,
    progress: Progress | None,
) -> Iterator[Runner]:
    """`scenario` is the study's base. With `kind` it says whose the folder is."""
    folder = None if output is None else Path(output)
    with ExitStack() as stack:
        workers = stack.enter_context(hire(threads, scheduler))
        if folder:
            study = sha256(f"{kind} {scenario.digest}".encode())
            stack.enter_context(claimed(folder, study, overwrite, scenario.source.paths))
            write_files(folder, {f"inputs/{name}": each for name, each in scenario.inputs.items()})
        yield Runner(workers, folder, progress, checked=kind == "sweep")


def write_table(folder: Path, name: str, table: pd.DataFrame) -> None:
    disk.write_bytes(folder / f"{name}.parquet", disk.as_parquet(table))
    disk.write_bytes(folder / f"{name}.csv", disk.as_csv(table))


def write_report(folder: Path, files: Mapping[str, bytes]) -> None:
    # A sweep that is repeated over fewer keys has fewer of these.
    for stale in (folder / "figures").glob("margin-*"):
        disk.remove(stale)
    write_files(folder, files)


def deciding(criteria: Iterable[Record], names: Sequence[str] = ()) -> Record:
    """The criterion with the least margin: among those named, or else those that bind."""
    records = list(criteria)
    known = [each["name"] for each in records]
    for name in names:
        if not any(_answers_to(each, name) for each in known):
            raise InputError(f'no criterion is called "{name}"; {nearest(name, known)}')
    chosen = [
        each
        for each in records
        if (
            any(_answers_to(each["name"], name) for name in names)
            if names
            else not each["advisory"]
        )
    ]
    return min(chosen, key=lambda each: badness(each)[1])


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
