"""Against a real scheduler and workers, on the loopback address."""

import json
import subprocess
import sys
import time

import pandas as pd
import pytest
from support import example, short

import skyhop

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
    launch(
        "scheduler",
        *LOCAL,
        "--port",
        "0",
        "--dashboard-address",
        "127.0.0.1:0",
        "--scheduler-file",
        file,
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

    yield address, add_workers
    for process in processes:
        process.kill()
        process.wait()


def test_numbers_are_those_of_a_local_run_even_if_a_worker_is_killed(cluster, tmp_path):
    address, add_workers = cluster
    doomed, _ = add_workers(2)
    long = example("leo-f", {"time.step": "1 s"})
    local = skyhop.run(long, series=True)
    remote = skyhop.run(long, scheduler=address, series=True, progress=lambda share: doomed.kill())
    assert doomed.poll() is not None
    assert remote.summary == local.summary
    assert remote.series.equals(local.series)

    # The worker must get the files with the scenario.
    path = skyhop.example("geostationary", tmp_path / "gone")
    scenario, vary = skyhop.load(path), {"route.transmit_dbw": "-8:0:4"}
    for file in path.parent.iterdir():
        file.unlink()
    swept = skyhop.sweep(scenario, vary, scheduler=address)
    pd.testing.assert_frame_equal(swept.table, skyhop.sweep(scenario, vary).table, check_exact=True)


def test_a_worker_with_another_version_is_refused(cluster):
    address, add_workers = cluster
    add_workers(1, prelude="import skyhop; skyhop.__version__ = '9.9'")
    with pytest.raises(skyhop.InputError, match=r"version is 9\.9.* on the worker"):
        skyhop.run(short(), scheduler=address)
