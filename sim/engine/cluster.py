"""Sending chunks to a Dask cluster. A task carries its whole scenario, so no disk is shared."""

import importlib
import pickle
import time
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

from ...errors import InputError
from ..build import build
from .plan import Chunk, Plan
from .workers import Pending, Workers, WorkersError, run_chunks

_CONNECT_S = 10
_FIRST_WORKER_S = 120
_RECOUNT_S = 5


@contextmanager
def connect(address: str) -> Iterator[Workers]:
    try:
        import distributed
    except ImportError:
        raise InputError(
            '--scheduler needs Dask: run pip install ".[cluster]" in skyhop\'s folder'
        ) from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"{address}: no Dask scheduler answers ({error}). Start one with `dask scheduler`, "
            "and give the address that it prints"
        ) from None
    with client:
        _admit(client, address)

        def submit(plan: Plan, first_steps: range, series: bool) -> Pending:
            future = client.submit(_work, build(), _packed(plan), first_steps, series, pure=False)

            def result() -> list[Chunk]:
                try:
                    return list(future.result())
                except CancelledError:
                    raise WorkersError(
                        f"{address}: the scheduler was lost. Start it, and give the same command"
                    ) from None

            return result

        @lru_cache(maxsize=1)
        def slots(_period: float) -> int:
            return 2 * int(sum(client.nthreads().values())) + 1

        yield Workers(submit, lambda: slots(time.monotonic() // _RECOUNT_S), remote=True)


def _admit(client: Any, address: str) -> None:
    try:
        client.wait_for_workers(1, timeout=_FIRST_WORKER_S)
    except TimeoutError:
        raise WorkersError(f"{address} has no workers; start `dask worker {address}`") from None

    # A local function travels whole, so that a worker without skyhop can still answer.
    def ask(module: str = build.__module__) -> Any:
        return importlib.import_module(module).build()

    for worker, theirs in client.run(ask, on_error="return").items():
        if theirs != build() and not isinstance(theirs, OSError):
            raise _unfit(
                f"the worker {worker}", theirs if isinstance(theirs, str) else "missing", build()
            )


def _unfit(worker: str, theirs: str, ours: str) -> WorkersError:
    return WorkersError(
        f"skyhop's version is {theirs} on {worker} and {ours} here. Install the same on every "
        "worker, and start them again"
    )


@lru_cache(maxsize=2)
def _packed(plan: Plan) -> bytes:
    return pickle.dumps(plan.scenario)


@lru_cache(maxsize=8)
def _unpacked(scenario: bytes) -> Plan:
    return Plan(pickle.loads(scenario))


def _work(wanted: str, scenario: bytes, first_steps: range, series: bool) -> list[Chunk]:
    if build() != wanted:
        raise _unfit("a worker that joined late", build(), wanted)
    return run_chunks(_unpacked(scenario), first_steps, series)
