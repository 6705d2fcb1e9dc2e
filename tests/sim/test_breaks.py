"""Nothing is lost: real kills, a full disk, and folders that are not ours to write."""

import os
import random
import shutil
import signal
import subprocess
import sys
import time

import pandas as pd
import pytest
from support import COMMAND, CONFIGS, DATA, cli, example, short

import skyhop
from skyhop import InputError
from skyhop.sim.engine.stepped import SteppedPlan
from skyhop.sim.store import checkpoint
from skyhop.sim.store.folder import locked

LONG = {"time.step": "0.5 s", "sampling.long_run_check": True}
RUN = ["run", CONFIGS / "leo-f.toml", "--series", "--no-report", "--set", "time.step=0.5 s"]
RUN += ["--set", "sampling.long_run_check=true"]
# The command as it is, but checkpointing often, so that a short test holds many checkpoints.
EAGER = [
    sys.executable,
    "-c",
    "from skyhop.sim.store import checkpoint; checkpoint._EVERY_S = 0.1\n"
    "from skyhop.sim.cli import main; main()",
]
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals or limits")


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    folder = tmp_path_factory.mktemp("unbroken")
    skyhop.run(example("leo-f", LONG), folder, series=True, report=False)
    return (folder / "checksums.json").read_text()


def start(command, *arguments):
    return subprocess.Popen(
        [*command, *map(str, arguments)], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    )


def wait_for(condition, process):
    deadline = time.monotonic() + 200
    while not condition() and process.poll() is None:
        assert time.monotonic() < deadline
        time.sleep(0.005)


def stamp(path):
    return path.stat().st_mtime_ns if path.exists() else None


def test_kills_at_random_moments_change_no_byte(unbroken, tmp_path):
    rng, tally, kills = random.Random(1), tmp_path / "checkpoint/tally.npz", 0
    for _ in range(7):
        before, process = (
            stamp(tally),
            start(EAGER, *RUN, "-o", tmp_path, "--threads", rng.choice([1, 2])),
        )
        wait_for(lambda before=before: stamp(tally) != before, process)
        time.sleep(rng.uniform(0, 0.7))
        kills += process.poll() is None
        process.kill()
        process.communicate()
        for table in tmp_path.rglob("[!.]*.parquet"):
            pd.read_parquet(table)
    assert kills >= 2
    assert cli(*RUN, "-o", tmp_path).returncode == 0
    assert (tmp_path / "checksums.json").read_text() == unbroken
    assert not [*tmp_path.rglob(".*"), *tmp_path.glob("checkpoint")]


@posix_only
@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_says_how_to_go_on_and_keeps_the_work(threads, unbroken, tmp_path):
    process = start(EAGER, *RUN, "-o", tmp_path, "--threads", threads)
    wait_for((tmp_path / "checkpoint/tally.npz").exists, process)
    process.send_signal(signal.SIGINT)
    _, complaint = process.communicate()
    assert (process.returncode, "carries on" in complaint, "Traceback" in complaint) == (
        130,
        True,
        False,
    )
    shares = []
    skyhop.run(example("leo-f", LONG), tmp_path, series=True, report=False, progress=shares.append)
    assert 0 < shares[0] < 1
    assert (tmp_path / "checksums.json").read_text() == unbroken


@posix_only
def test_a_full_disk_is_told_and_survived(unbroken, tmp_path):
    import resource

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (30_000_000, 30_000_000))

    full = cli(*RUN, "-o", tmp_path, preexec_fn=limit)
    assert (full.returncode, "Make room" in full.stderr) == (2, True)
    assert cli(*RUN, "-o", tmp_path).returncode == 0
    assert (tmp_path / "checksums.json").read_text() == unbroken


def test_a_killed_sweep_carries_on(tmp_path):
    arguments = [
        "sweep",
        CONFIGS / "leo-f.toml",
        "--vary",
        "fading.p0_percent=1:24:1",
        "--set",
        "sampling.long_run_check=false",
        "--no-report",
    ]
    process = start(COMMAND, *arguments, "-o", tmp_path)
    wait_for(lambda: len([*tmp_path.glob("points/*/summary.json")]) >= 3, process)
    process.kill()
    process.communicate()
    assert not (tmp_path / "sweep.csv").exists()
    assert cli(*arguments, "-o", tmp_path).returncode == 0
    whole = skyhop.sweep(example("leo-f"), {"fading.p0_percent": "1:24:1"}).table
    pd.testing.assert_frame_equal(pd.read_parquet(tmp_path / "sweep.parquet"), whole)


def test_a_damaged_checkpoint_costs_only_time(tmp_path, monkeypatch):
    def stop(share):
        if share:
            raise KeyboardInterrupt

    monkeypatch.setattr(checkpoint, "_EVERY_S", 0)
    with pytest.raises(KeyboardInterrupt):
        skyhop.run(example("leo-f"), tmp_path, progress=stop)
    with pytest.raises(InputError, match="unfinished"):
        skyhop.open(tmp_path)
    with pytest.raises(InputError, match="another study"):
        skyhop.run(short(), tmp_path)
    tally = tmp_path / "checkpoint/tally.npz"
    tally.write_bytes(tally.read_bytes()[:5000])
    assert (
        skyhop.run(example("leo-f"), tmp_path, report=False).summary
        == skyhop.run(example("leo-f")).summary
    )


def test_a_checkpoint_of_format_1_carries_on(tmp_path):
    """This folder is never made anew: it is what a user's broken run left."""
    folder = shutil.copytree(DATA / "format-1/unfinished", tmp_path / "unfinished")
    scenario, shares = skyhop.load(DATA / "format-1/unfinished.toml"), []
    resumed = skyhop.run(scenario, folder, report=False, progress=shares.append)
    assert shares[0] == 16384 / SteppedPlan(scenario).steps
    assert resumed.fdp_percent == pytest.approx(skyhop.run(scenario).fdp_percent, rel=1e-3)


def test_another_study_is_kept_unless_overwritten(stored, tmp_path):
    folder = shutil.copytree(stored, tmp_path / "out")
    (folder / "notes.txt").write_text("mine")
    (folder / "inputs/variant.toml").write_text("mine")
    other = short({"fading.p0_percent": 3})
    with pytest.raises(InputError, match="--overwrite"):
        skyhop.run(other, folder)
    with pytest.raises(InputError, match="--overwrite"):
        skyhop.sweep(short(), {"sampling.seed": [1]}, folder)
    with pytest.raises(InputError, match="would delete"):
        skyhop.run(
            skyhop.load(folder / "inputs/scenario.toml", {"title": "x"}), folder, overwrite=True
        )
    written = stamp(folder / "summary.json")
    skyhop.run(short({"sampling.long_run_check": True}), folder)
    assert stamp(folder / "summary.json") == written

    assert skyhop.run(other, folder, overwrite=True, report=False).hops["p0_percent"][0] == 3
    names = {path.name for path in folder.rglob("*")}
    assert names >= {"notes.txt", "variant.toml"}
    assert not names & {"report.html", "figures", "series.parquet"}


def test_a_users_own_files_are_never_taken_for_results(tmp_path):
    (tmp_path / "inputs").mkdir()
    with pytest.raises(InputError, match="not from a skyhop study"):
        skyhop.run(short(), tmp_path, overwrite=True)


def test_a_folder_that_is_being_written_is_refused(tmp_path):
    with locked(tmp_path):
        refused = cli("run", CONFIGS / "leo-f.toml", "-o", tmp_path, "--overwrite")
    assert (refused.returncode, "another skyhop process" in refused.stderr) == (2, True)
