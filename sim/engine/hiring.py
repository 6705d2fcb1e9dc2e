"""Choosing who does the work: this thread, a pool of threads, or a Dask cluster."""

import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial

from ...errors import InputError
from .cluster import connect
from .workers import Workers, run_chunks

_MOST_THREADS = 1024


def usable_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def thread_count(threads: int | None) -> int:
    if threads is not None and not 1 <= threads <= _MOST_THREADS:
        raise InputError(f"threads must be from 1 to {_MOST_THREADS}, not {threads}")
    return threads or usable_cores()


@contextmanager
def hire(threads: int | None = None, scheduler: str | None = None) -> Iterator[Workers]:
    """Threads on this machine, by default one for each core, or else a Dask cluster."""
    count = thread_count(threads)
    if scheduler is not None:
        with connect(scheduler) as workers:
            yield workers
    elif count == 1:
        yield Workers(lambda *task: partial(run_chunks, *task), lambda: 1)
    else:
        pool = ThreadPoolExecutor(count, thread_name_prefix="skyhop")
        try:
            yield Workers(
                lambda *task: pool.submit(run_chunks, *task).result, lambda: 2 * count + 1
            )
        finally:
            pool.shutdown(cancel_futures=True)
