"""One run, from a scenario to a result, in memory or in a folder that survives a break."""

import os
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..errors import InputError
from .build import made_by_this_build
from .disk import discard
from .engine.coverage import coverage
from .engine.hiring import hire, thread_count, usable_cores
from .engine.plan import Chunk, Plan
from .engine.workers import Job, Progress, Workers, advance
from .result import Result, open_result, redraw, write
from .results.conclude import conclude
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
    """
    if not isinstance(scenario, Scenario):
        raise InputError(f"run takes a scenario; write skyhop.run(skyhop.load({scenario!r}))")
    job = Job(Plan(scenario), series=series)
    with hire(threads, scheduler) as workers:
        if output is None:
            return _in_memory(job, workers, progress)
        folder = Path(output)
        with claimed(folder, scenario.digest, overwrite, scenario.source.paths):
            if not _is_done(folder, series, overwrite):
                _in_folder(job, workers, progress, folder, report)
            elif report and not (folder / store.REPORT).exists():
                redraw(folder)
            discard(folder / CHECKPOINT)
            return open_result(folder)


def _in_memory(job: Job, workers: Workers, progress: Progress | None) -> Result:
    levels_db = []
    for _, chunks in advance([job], workers):
        levels_db += [chunk.series_db for chunk in chunks if chunk.series_db is not None]
        if progress:
            progress(job.done_steps / job.plan.steps)
    series = (lambda: series_table(job.plan, 0, np.vstack(levels_db))) if job.series else None
    return Result.of(conclude(job.plan, job.outcome(), series))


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
    job: Job, workers: Workers, progress: Progress | None, folder: Path, report: bool
) -> None:
    plan = job.plan
    # What the folder had, it gets anew, so that all its files stay of one run.
    job.series |= (folder / store.SERIES).exists()
    report |= (folder / store.REPORT).exists()
    checkpoint = Checkpoint(folder / CHECKPOINT / "tally.npz", plan.scenario.digest)
    spool = SeriesSpool(folder / CHECKPOINT / "series.f32", plan)
    job.tally = checkpoint.load()
    if job.series:
        spool.mend(job.done_steps, workers, progress)

    def keep(chunks: list[Chunk]) -> None:
        for chunk in chunks:
            if chunk.series_db is not None:
                spool.put(chunk)
        if job.tally and chunks and (checkpoint.due or job.finished):
            checkpoint.save(job.tally)

    if progress:
        progress(job.done_steps / plan.steps)
    for _, chunks in advance([job], workers):
        keep(chunks)
        if progress:
            progress(job.done_steps / plan.steps)
    result = conclude(plan, job.outcome())
    if job.series:
        spool.write_parquet(folder / store.SERIES, workers)
    write(result, folder, report=report)


@dataclass(frozen=True)
class Estimate:
    """What a run would take. `disk_mb` is the most that its folder holds at any time."""

    steps: int
    threads: int
    seconds: float
    disk_mb: float
    warnings: tuple[str, ...]


def estimate(scenario: Scenario, *, threads: int | None = None, series: bool = False) -> Estimate:
    """Time a few of a run's chunks and scale them up, as `skyhop run --dry-run` does."""
    count = thread_count(threads)
    plan = Plan(scenario)
    firsts = range(0, plan.steps, plan.chunk_steps)
    # The first may compile.
    plan.chunk(firsts[-1], series)
    started = time.perf_counter()
    steps = sum(plan.chunk(first, series).tally.steps for first in firsts[:: -(-len(firsts) // 3)])
    seconds = (time.perf_counter() - started) * plan.steps / steps
    # The spool and the table made from it stand side by side for a moment.
    series_bytes = 2 * 4 * len(plan.quantities) * plan.steps if series else 0
    disk_mb = 5 + (series_bytes + sum(map(len, scenario.inputs.values()))) / 1e6
    seconds /= min(count, usable_cores(), len(firsts))
    return Estimate(plan.steps, count, seconds, disk_mb, (*scenario.warnings, *coverage(plan)[0]))
