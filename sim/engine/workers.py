"""Running chunks side by side, and adding them up in order.

Chunks are fixed by the scenario and are added in order, and a run stops only at the end of a round.
So threads, a cluster and a run resumed from a checkpoint all give the same numbers.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Generic, TypeVar

from ...errors import InputError, is_interruption
from .plan import Chunk, Plan
from .tally import Tally

Progress = Callable[[float], None]
"""Called with the share of the work that is done, from 0 to 1."""

_TASK_NS = 4e8
_MOST_CHUNKS_IN_TASK = 16


class Share(float):
    """The share of the work that is done. It also tells the precision so far, if one is sought."""

    precision_db: float | None = None


@dataclass(eq=False)
class Job:
    """One scenario on its way. `tally` holds the steps that are done."""

    plan: Plan
    precision: Callable[[Plan, Tally], float]
    """How well a tally knows the criteria, in dB. It is asked at the end of each round."""
    series: bool = False
    tally: Tally | None = None
    error: Exception | None = None
    reached_db: float | None = None
    _expected_steps: float = 0
    _share: float = 0

    @property
    def done_steps(self) -> int:
        return self.tally.steps if self.tally else 0

    @property
    def finished(self) -> bool:
        if self.error is not None or self.done_steps == self.plan.rounds[-1].stop:
            return True
        return self.reached_db is not None and self.reached_db <= (self.plan.precision_db or 0)

    @property
    def share(self) -> Share:
        share = Share(1 if self.finished else self._share)
        share.precision_db = self.reached_db
        return share

    def resume(self, tally: Tally | None) -> None:
        self.tally, self.reached_db, self._share = tally, None, 0
        self._review()

    def add(self, tally: Tally) -> None:
        if self.tally is None:
            self.tally = tally
        else:
            self.tally.add(tally)
        self._review()

    def outcome(self) -> Tally:
        if self.error:
            raise self.error
        assert self.tally
        return self.tally

    def _review(self) -> None:
        plan, done = self.plan, self.done_steps
        expected = most = float(plan.rounds[-1].stop)
        if plan.precision_db:
            if self.tally and plan.round_at(done - 1).stop == done:
                self.reached_db = self.precision(plan, self.tally)
                self._expected_steps = done * (self.reached_db / plan.precision_db) ** 2
            expected = min(
                self._expected_steps or 4 * plan.round_at(min(done, int(most) - 1)).stop, most
            )
        self._share = max(self._share, done / max(expected, done + 1) if done < most else 1)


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

    waiting, started = iter(jobs), deque[_Queue[_Job]]()
    under_way = deque[tuple[_Job, Pending]]()

    def next_queue() -> _Queue[_Job] | None:
        """Work that is sure to be needed comes first; else an idle worker may as well guess."""
        for queue in [each for each in started if each.job.finished or each.head is None]:
            started.remove(queue)
        if sure := next((each for each in started if each.is_sure), None):
            return sure
        if (job := next(waiting, None)) is not None:
            started.append(_Queue(job, _tasks(job, many or workers.remote)))
            return started[-1]
        return started[0] if started else None

    while True:
        while len(under_way) < workers.slots() and (queue := next_queue()):
            job = queue.job
            if job.finished:
                yield job, []
            else:
                under_way.append((job, workers.submit(job.plan, queue.take(), job.series)))
        if not under_way:
            return
        job, pending = under_way.popleft()
        if job.finished:
            continue
        try:
            chunks = pending()
            for chunk in chunks:
                job.add(chunk.tally)
        except WorkersError:
            raise
        except Exception as error:
            if is_interruption(error):
                raise KeyboardInterrupt from None
            job.error, chunks = error, []
        yield job, chunks


def _tasks(job: Job, bundled: bool) -> Iterator[range]:
    """The chunks that are left, by their first steps. No task runs over the end of a round."""
    for first_steps in job.plan.rounds_from(job.done_steps):
        affordable = _TASK_NS / (job.plan.step_ns * first_steps.step) if bundled else 1
        size = int(min(max(affordable, 1), _MOST_CHUNKS_IN_TASK))
        yield from (first_steps[at : at + size] for at in range(0, len(first_steps), size))


class _Queue(Generic[_Job]):
    """A job's tasks that have not been handed out."""

    def __init__(self, job: _Job, tasks: Iterator[range]) -> None:
        self.job, self._tasks = job, tasks
        self.head = next(tasks, None)

    @property
    def is_sure(self) -> bool:
        """Whether the job cannot stop before its next task."""
        assert self.head
        return self.job.plan.round_at(self.head.start).start <= self.job.done_steps

    def take(self) -> range:
        task, self.head = self.head, next(self._tasks, None)
        assert task
        return task
