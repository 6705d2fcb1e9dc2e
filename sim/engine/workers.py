"""Running chunks side by side, and adding them up in order.

Chunks are fixed by the scenario and are added in the order of time. So threads, a cluster and a
run resumed from a checkpoint all give the same numbers.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import TypeVar

from ...errors import InputError, is_interruption
from .plan import Chunk, Plan
from .tally import Tally

Progress = Callable[[float], None]
"""Called with the share of the work that is done, from 0 to 1."""

_TASK_NS = 4e8
_MOST_CHUNKS_IN_TASK = 16


@dataclass
class Job:
    """One scenario on its way. `tally` holds the steps that are done."""

    plan: Plan
    tally: Tally | None = None
    series: bool = False
    error: Exception | None = None

    @property
    def done_steps(self) -> int:
        return self.tally.steps if self.tally else 0

    @property
    def finished(self) -> bool:
        return self.error is not None or self.done_steps == self.plan.steps

    def outcome(self) -> Tally:
        if self.error:
            raise self.error
        assert self.tally
        return self.tally


_Job = TypeVar("_Job", bound=Job)
Pending = Callable[[], list[Chunk]]


class WorkersError(InputError):
    """The workers themselves are unfit, so no job can go on."""


@dataclass(frozen=True)
class Workers:
    submit: Callable[[Plan, range, bool], Pending]
    """Start on the chunks that begin at some steps, with or without the series."""
    slots: Callable[[], int]
    """How many tasks to keep under way."""
    remote: bool = False


def run_chunks(plan: Plan, first_steps: range, series: bool) -> list[Chunk]:
    return [plan.chunk(first_step, series) for first_step in first_steps]


def advance(
    jobs: Iterable[_Job], workers: Workers, many: bool = False
) -> Iterator[tuple[_Job, list[Chunk]]]:
    """Yield each job whenever it has gained some chunks, and last when it is `finished`.

    A job that fails keeps its error, and the others go on. With `many` jobs, a short one is not
    shared among workers, since each would wait for its tables.
    """

    def tasks() -> Iterator[tuple[_Job, Pending]]:
        for job in jobs:
            plan, size = job.plan, 1
            if job.finished:
                yield job, list
            if many or workers.remote:
                affordable = _TASK_NS / (plan.step_ns * plan.chunk_steps)
                size = int(min(max(affordable, 1), _MOST_CHUNKS_IN_TASK))
            first_steps = range(job.done_steps, plan.steps, plan.chunk_steps)
            for at in range(0, len(first_steps), size):
                if job.error is None:
                    yield job, workers.submit(plan, first_steps[at : at + size], job.series)

    waiting, under_way = tasks(), deque[tuple[_Job, Pending]]()
    while True:
        while len(under_way) < workers.slots() and (task := next(waiting, None)):
            under_way.append(task)
        if not under_way:
            return
        job, pending = under_way.popleft()
        if job.error is not None:
            continue
        try:
            chunks = pending()
        except WorkersError:
            raise
        except Exception as error:
            if is_interruption(error):
                raise KeyboardInterrupt from None
            job.error, chunks = error, []
        for chunk in chunks:
            if job.tally is None:
                job.tally = chunk.tally
            else:
                job.tally.add(chunk.tally)
        yield job, chunks
