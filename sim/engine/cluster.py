"""Sending chunks to a Dask cluster. A task carries its whole scenario, so no disk is shared."""

import importlib
import logging
import pickle
import sys
import time
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import lru_cache, partial
from typing import Any, cast

from ...errors import InputError, is_interruption
from ..build import build
from .plan import Chunk, Plan
from .workers import Pending, Workers, WorkersError, run_chunks

_CONNECT_S = 10
_ANSWER_S = 60
_FIRST_WORKER_S = 120
_NO_WORKER_S = 60
"""Time enough for Dask to start again a worker that died."""
_RECOUNT_S = 5
_CARRY_ON = "give the same command, which with -o carries on from its checkpoint"
_CERTIFICATES = (
    "Name their files in the environment variables DASK_DISTRIBUTED__COMM__TLS__CA_FILE, "
    "DASK_DISTRIBUTED__COMM__TLS__CLIENT__CERT and DASK_DISTRIBUTED__COMM__TLS__CLIENT__KEY"
)
_log = logging.getLogger(__name__)


@contextmanager
def connect(address: str) -> Iterator[Workers]:
    with _client(address) as client:
        with _explained(address):
            _admit(client, address)

        def submit(plan: Plan, first_steps: range, series: bool) -> Pending:
            task = _installed(), _packed(plan), first_steps, series
            with _explained(address):
                return partial(_result, client, address, client.submit(_work, *task, pure=False))

        @lru_cache(maxsize=1)
        def slots(_period: float) -> int:
            with _explained(address):
                return 2 * _threads(client) + 1

        yield Workers(submit, lambda: slots(time.monotonic() // _RECOUNT_S), remote=True)


@contextmanager
def _client(address: str) -> Iterator[Any]:
    try:
        import distributed
    except ImportError:
        raise InputError(
            '--scheduler needs Dask: run pip install ".[cluster]" in skyhop\'s folder'
        ) from None

    # Dask logs a traceback for the faults that are put into words here.
    def plain(record: logging.LogRecord) -> bool:
        return not record.exc_info

    logger = logging.getLogger("distributed.client")
    logger.addFilter(plain)
    try:
        try:
            _check_security(distributed.Security(), address)
            client = distributed.Client(address, timeout=_CONNECT_S, set_as_default=False)
        except InputError:
            raise
        except Exception as error:
            raise _unreachable(address, error) from None
        with client:
            yield client
    finally:
        logger.removeFilter(plain)


def _check_security(security: Any, address: str) -> None:
    """Before connecting, since Dask would keep trying, and then blame the time that it took."""
    try:
        context = security.get_connection_args("client")["ssl_context"]
    except OSError as error:
        raise InputError(
            f"{address}: Dask's certificates cannot be read ({error}). {_CERTIFICATES}"
        ) from None
    encrypted = address.startswith(("tls://", "wss://"))
    if encrypted and context is None:
        raise InputError(f"{address} needs certificates, and Dask has none. {_CERTIFICATES}")
    if security.require_encryption and "://" in address and not encrypted:
        raise InputError(
            f"{address} is not encrypted, which Dask's configuration requires; give the "
            "scheduler's tls:// address"
        )


def _unreachable(address: str, error: Exception) -> InputError:
    cure = "Start one with `dask scheduler`, and give the address that it prints"
    if address.startswith("tls://"):
        cure += ". If it is running, check that one authority signed its certificate and yours"
    return InputError(f"{address}: no Dask scheduler answers ({_briefly(error)}). {cure}")


@contextmanager
def _explained(address: str) -> Iterator[None]:
    """Whatever Dask raises is the cluster's fault, and not one scenario's."""
    import distributed

    try:
        yield
    except InputError:
        raise
    except distributed.KilledWorker as error:
        raise WorkersError(
            f"{address}: each worker that took up one part of this study died, the last being "
            f"{error.last_worker.address}. Its log says why. If memory ran out, start the workers "
            f"with a higher --memory-limit or fewer threads. Then {_CARRY_ON}"
        ) from None
    except (CancelledError, OSError):
        raise WorkersError(
            f"{address}: the scheduler was lost. Start it and its workers, and {_CARRY_ON}"
        ) from None
    except Exception as error:
        if is_interruption(error):
            raise
        raise WorkersError(
            f"{address}: the cluster failed ({_briefly(error)}). See that its scheduler and "
            f"workers are running, with the same Python, Dask and skyhop as here. Then {_CARRY_ON}"
        ) from None


def _briefly(error: Exception) -> str:
    first_line = str(error).strip().partition("\n")[0]
    return f"{type(error).__name__}: {first_line:.200}".rstrip(":. ")


def _threads(client: Any) -> int:
    return int(sum(client.nthreads(callback_timeout=_ANSWER_S).values()))


def _await_workers(client: Any, address: str, patience_s: float) -> None:
    if _threads(client):
        return
    _log.warning(f"{address} has no workers. Waiting up to {patience_s:g} s for one.")
    deadline = time.monotonic() + patience_s
    while not _threads(client):
        if time.monotonic() > deadline:
            raise WorkersError(
                f"{address} has no workers; start `dask worker {address}`, and {_CARRY_ON}"
            )
        time.sleep(0.2)


def _result(client: Any, address: str, future: Any) -> list[Chunk]:
    wait_s, found = _RECOUNT_S, None
    with _explained(address):
        while found is None:
            try:
                found = future.result(timeout=wait_s)
            except TimeoutError:
                # Dask itself would wait for ever.
                _await_workers(client, address, _NO_WORKER_S)
                # A slow line needs longer to fetch what is done.
                wait_s = 2 * wait_s if future.done() else _RECOUNT_S
    if isinstance(found, Exception):
        raise found
    return list(found)


def _admit(client: Any, address: str) -> None:
    _await_workers(client, address, _FIRST_WORKER_S)
    # This comes first, since a function of one Python can crash another.
    for worker, versions in client.get_versions()["workers"].items():
        python = ".".join(versions["host"]["python"].split(".")[:2])
        _require(f"the worker {worker}", {"Python": python}, _installed())

    # A local function travels whole, so that a worker without skyhop can still answer.
    def ask(module: str = build.__module__) -> Any:
        return importlib.import_module(module).build()

    for worker, theirs in client.run(ask, on_error="return").items():
        if not isinstance(theirs, OSError):
            version = theirs if isinstance(theirs, str) else "missing"
            _require(f"the worker {worker}", {"skyhop": version}, _installed())


def _installed() -> dict[str, str]:
    return {"Python": f"{sys.version_info.major}.{sys.version_info.minor}", "skyhop": build()}


def _require(worker: str, theirs: dict[str, str], ours: dict[str, str]) -> None:
    for name, version in theirs.items():
        if version != ours[name]:
            raise WorkersError(
                f"{name}'s version is {version} on {worker} and {ours[name]} here. Install the "
                f"same on every worker, start them again, and {_CARRY_ON}"
            )


@lru_cache(maxsize=2)
def _packed(plan: Plan) -> bytes:
    return pickle.dumps(plan)


@lru_cache(maxsize=8)
def _unpacked(scenario: bytes) -> Plan:
    return cast(Plan, pickle.loads(scenario))


def _work(
    wanted: dict[str, str], scenario: bytes, first_steps: range, series: bool
) -> list[Chunk] | Exception:
    """A scenario's error is returned, to tell it from those of the cluster."""
    _require("a worker that joined late", _installed(), wanted)
    try:
        return run_chunks(_unpacked(scenario), first_steps, series)
    except Exception as error:
        return error
