"""One run, from a scenario to a result, in memory or in a folder that survives a break."""

import math
import os
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..errors import InputError
from .build import made_by_this_build
from .disk import discard
from .engine.coverage import coverage
from .engine.hiring import hire, thread_count, usable_cores
from .engine.plan import Chunk
from .engine.planning import long_run_check, plan_for
from .engine.stepped import SteppedPlan
from .engine.workers import Job, Progress, Workers, advance
from .result import Result, open_result, redraw, write
from .results.conclude import conclude, new_job
from .scenario.scenario import Scenario
from .store import files as store
from .store.checkpoint import Checkpoint
from .store.folder import CHECKPOINT, claimed
from .store.series import SeriesSpool, series_table


def run(
    scenario: Scenario,
    output: str | os.PathLike[str] | None = None,
    *,
    threads: int | None = None,
    scheduler: str | None = None,
    series: bool = False,
    report: bool = True,
    overwrite: bool = False,
    progress: Progress | None = None,
) -> Result:
    """Simulate a scenario, and with `output` write a result folder.

    The folder is checkpointed, so the same call carries on after a break. `threads` defaults to
    every core; `scheduler` is the address of a Dask cluster. Neither changes the numbers.
    To stop the run, raise an exception in `progress`.
    """
    if not isinstance(scenario, Scenario):
        raise InputError(f"run takes a scenario; write skyhop.run(skyhop.load({scenario!r}))")
    job, check = jobs_for(scenario, series)
    with hire(threads, scheduler) as workers:
        if output is None:
            return _in_memory(job, check, workers, progress)
        folder = Path(output)
        with claimed(folder, scenario.digest, overwrite, scenario.source.paths):
            if not _is_done(folder, series, overwrite):
                _in_folder(job, check, workers, progress, folder, report)
            elif report and not (folder / store.REPORT).exists():
                redraw(folder)
            discard(folder / CHECKPOINT)
            return open_result(folder)


def jobs_for(scenario: Scenario, series: bool) -> tuple[Job, Job | None]:
    """The run itself, and the short long run that goes beside a stepped one."""
    if series and scenario.settings.time.long_run:
        raise InputError(
            f"{scenario.source.place('time.mode')}: the long run's draws do not follow each other "
            'in time, so it has no series. Leave out --series, or set time.mode = "steps"'
        )
    plan = plan_for(scenario)
    check = long_run_check(plan)
    return new_job(plan, series), new_job(check) if check else None


def work(
    job: Job, check: Job | None, workers: Workers, progress: Progress | None
) -> Iterator[tuple[Job, list[Chunk]]]:
    """Both jobs' chunks as they come. Progress is that of the run itself."""
    for each, chunks in advance(filter(None, (job, check)), workers):
        if each.error:
            raise each.error
        yield each, chunks
        if progress:
            progress(job.share)


def _in_memory(job: Job, check: Job | None, workers: Workers, progress: Progress | None) -> Result:
    levels_db = []
    for _, chunks in work(job, check, workers, progress):
        levels_db += [chunk.series_db for chunk in chunks if chunk.series_db is not None]
    series = (lambda: series_table(job.plan, 0, np.vstack(levels_db))) if job.series else None
    return Result.of(conclude(job, check, series))


def _is_done(folder: Path, series: bool, overwrite: bool) -> bool:
    """Whether the folder has this study's results, whole, and nothing more is asked."""
    sums = store.read_checksums(folder)
    if sums is None or (series and store.SERIES not in sums) or store.altered_files(folder, sums):
        return False
    if not (overwrite or made_by_this_build(store.read_summary(folder))):
        raise InputError(
            f"{folder} holds this study's results from another version of skyhop; choose another "
            "folder, or replace them with --overwrite"
        )
    return not overwrite


def _in_folder(
    job: Job,
    check: Job | None,
    workers: Workers,
    progress: Progress | None,
    folder: Path,
    report: bool,
) -> None:
    plan = job.plan
    # What the folder had, it gets anew, so that all its files stay of one run.
    job.series |= (folder / store.SERIES).exists()
    report |= (folder / store.REPORT).exists()
    checkpoints = {}
    for each, name in ((job, "tally.npz"), (check, "long-run.npz")):
        if each:
            checkpoints[each] = Checkpoint(
                folder / CHECKPOINT / name, plan.scenario.digest, each.plan
            )
            each.resume(checkpoints[each].load())
    spool = None
    if job.series:
        assert isinstance(plan, SteppedPlan)
        spool = SeriesSpool(folder / CHECKPOINT / "series.f32", plan)
        spool.mend(min(job.done_steps, plan.steps), workers, progress)

    if progress:
        progress(job.share)
    for each, chunks in work(job, check, workers, progress):
        for chunk in chunks:
            if spool and chunk.series_db is not None:
                spool.put(chunk)
        if each.tally and chunks and (checkpoints[each].due or each.finished):
            checkpoints[each].save(each.tally)
    result = conclude(job, check)
    if spool:
        spool.write_parquet(folder / store.SERIES, workers)
    write(result, folder, report=report)


@dataclass(frozen=True)
class Estimate:
    """What a run would take. `disk_mb` is the most that its folder holds at any time.

    In the long run, `steps` is a forecast of the draws.
    """

    steps: int
    threads: int
    seconds: float
    disk_mb: float
    warnings: tuple[str, ...]
    notes: tuple[str, ...] = ()


def estimate(scenario: Scenario, *, threads: int | None = None, series: bool = False) -> Estimate:
    """Time a few of a run's chunks and scale them up, as `skyhop run --dry-run` does."""
    count = thread_count(threads)
    job, _ = jobs_for(scenario, series)
    plan, long_run = job.plan, scenario.settings.time.long_run
    firsts = plan.rounds[0]
    # The first may compile.
    plan.chunk(firsts[-1], series)
    started = time.perf_counter()
    for first in firsts if long_run else firsts[:: -(-len(firsts) // 3)]:
        job.add(plan.chunk(first, series).tally)
    step_s, steps = (time.perf_counter() - started) / job.done_steps, float(firsts.stop)
    if plan.precision_db:
        # Bounds narrow with the root of the draws.
        needed = job.done_steps * (job.precision(plan, job.outcome()) / plan.precision_db) ** 2
        steps = min(max(needed, steps), plan.rounds[-1].stop)
    # The spool and the table made from it stand side by side for a moment.
    series_bytes = 2 * 4 * len(plan.quantities) * plan.steps if series else 0
    warnings, notes = coverage(plan)
    return Estimate(
        steps=round(steps) if long_run else plan.steps,
        threads=count,
        seconds=step_s * steps / min(count, usable_cores(), math.ceil(steps / firsts.step)),
        disk_mb=5 + (series_bytes + sum(map(len, scenario.inputs.values()))) / 1e6,
        warnings=(*scenario.warnings, *warnings),
        notes=(*scenario.notes, *notes),
    )
