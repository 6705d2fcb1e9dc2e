"""Against a real scheduler and workers, on the loopback address."""

import json
import os
import socket
import subprocess
import sys
import time

import pandas as pd
import pytest
from support import CONFIGS, cli, example, long_run, short

import skyhop
from skyhop.sim.engine import cluster as dask_side
from skyhop.sim.store import checkpoint

distributed = pytest.importorskip("distributed")
LOCAL = ["--host", "127.0.0.1", "--no-dashboard"]


@pytest.fixture
def cluster(tmp_path):
    processes = []

    def launch(*arguments, prelude="pass"):
        code = f"{prelude}; from dask.__main__ import main; main()"
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        processes.append(
            subprocess.Popen([sys.executable, "-c", code, *arguments], cwd=tmp_path, **quiet)
        )
        return processes[-1]

    file = tmp_path / "scheduler.json"
    scheduler = launch(
        "scheduler",
        *LOCAL,
        "--port",
        "0",
        "--dashboard-address",
        "127.0.0.1:0",
        "--scheduler-file",
        file,
        prelude="import dask; dask.config.set({'distributed.scheduler.allowed-failures': 1})",
    )
    for _ in range(600):
        if file.exists() and file.read_text().endswith("}"):
            break
        time.sleep(0.1)
    address = json.loads(file.read_text())["address"]

    def add_workers(count, **options):
        arguments = (
            "worker",
            address,
            *LOCAL,
            "--dashboard-address",
            "127.0.0.1:0",
            "--no-nanny",
            "--nthreads",
            "1",
        )
        workers = [launch(*arguments, **options) for _ in range(count)]
        with distributed.Client(address) as client:
            client.wait_for_workers(count, timeout=60)
        return workers

    yield address, add_workers, scheduler
    for process in processes:
        process.kill()
        process.wait()


def test_numbers_are_those_of_a_local_run_even_if_a_worker_is_killed(cluster, tmp_path):
    address, add_workers, _ = cluster
    doomed, _ = add_workers(2)
    long = example("leo-f", {"time.step": "1 s"})
    local = skyhop.run(long, series=True)
    remote = skyhop.run(long, scheduler=address, series=True, progress=lambda share: doomed.kill())
    assert doomed.poll() is not None
    assert remote.summary == local.summary
    assert remote.series.equals(local.series)

    drawn = long_run("direct-to-device", {"sampling.precision_db": 0.15})
    assert skyhop.run(drawn, scheduler=address).summary == skyhop.run(drawn).summary

    # The worker must get the files with the scenario.
    path = skyhop.example("geostationary", tmp_path / "gone")
    scenario, vary = skyhop.load(path), {"route.transmit_dbw": "-8:0:4"}
    for file in path.parent.iterdir():
        file.unlink()
    swept = skyhop.sweep(scenario, vary, scheduler=address)
    pd.testing.assert_frame_equal(swept.table, skyhop.sweep(scenario, vary).table, check_exact=True)


def test_a_worker_with_another_version_is_refused(cluster):
    address, add_workers, _ = cluster
    add_workers(1, prelude="import skyhop.sim.version as v; v.__version__ = '9.9'")
    with pytest.raises(skyhop.InputError, match=r"version is 9\.9.* on the worker"):
        skyhop.run(short(), scheduler=address)


def test_a_worker_on_another_python_is_refused_before_it_is_sent_code(cluster):
    address, add_workers, _ = cluster
    prelude = (
        "import distributed.versions as v; real = v.get_system_info; "
        "v.get_system_info = lambda: real() | {'python': '3.99.1.final.0'}"
    )
    add_workers(1, prelude=prelude)
    with pytest.raises(skyhop.InputError, match=r"Python's version is 3\.99 on the worker"):
        skyhop.run(short(), scheduler=address)


def test_losing_every_worker_and_then_the_scheduler_keeps_the_work(
    cluster, tmp_path, monkeypatch, caplog
):
    address, add_workers, scheduler = cluster
    monkeypatch.setattr(dask_side, "_NO_WORKER_S", 0)
    monkeypatch.setattr(dask_side, "_RECOUNT_S", 0.2)
    monkeypatch.setattr(checkpoint, "_EVERY_S", 0)
    long, shares = example("leo-f", {"time.step": "0.2 s"}), []

    def run_and_lose(process):
        shares.clear()

        def progress(share):
            shares.append(share)
            if share > shares[0]:
                process.kill()

        skyhop.run(long, tmp_path / "out", scheduler=address, progress=progress)

    with pytest.raises(skyhop.InputError, match="has no workers; start `dask worker"):
        run_and_lose(*add_workers(1))
    assert "Waiting up to" in caplog.text
    reached = shares[-1]
    add_workers(1)
    with pytest.raises(skyhop.InputError, match="the scheduler was lost"):
        run_and_lose(scheduler)
    assert shares[0] == reached > 0


def test_a_scenarios_error_is_its_own_but_killed_workers_stop_the_study(cluster):
    address, add_workers, _ = cluster
    prelude = (
        "import os, skyhop.sim.engine.stepped as p; p.SteppedPlan.chunk = "
        "lambda plan, *_: os._exit(1) if plan.scenario.settings.sampling.seed == 9 else 1 / 0"
    )
    add_workers(2, prelude=prelude)
    swept = skyhop.sweep(short(), {"sampling.seed": [1]}, scheduler=address)
    assert "division by zero" in swept.failures[0]
    with pytest.raises(skyhop.InputError, match=r"died, the last being tcp.*--memory-limit"):
        skyhop.sweep(short(), {"sampling.seed": [9]}, scheduler=address)


@pytest.mark.parametrize(
    ("protocol", "settings", "words"),
    [
        ("tls", {}, "needs certificates"),
        (
            "tls",
            {"TLS__CA_FILE": "absent.pem", "TLS__CLIENT__CERT": "absent.pem"},
            "cannot be read",
        ),
        ("tcp", {"REQUIRE_ENCRYPTION": "True"}, "is not encrypted"),
    ],
)
def test_encryption_that_is_not_set_up(protocol, settings, words):
    env = os.environ | {f"DASK_DISTRIBUTED__COMM__{key}": each for key, each in settings.items()}
    # Bound, so that the port is nobody else's.
    with socket.create_server(("127.0.0.1", 0)) as ours:
        address = f"{protocol}://127.0.0.1:{ours.getsockname()[1]}"
        done = cli("run", CONFIGS / "leo-f.toml", "--scheduler", address, env=env)
    assert (done.returncode, words in done.stderr) == (2, True), done.stderr
