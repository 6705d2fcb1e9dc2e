"""What a user waits for: whole commands, and large constellations against astroz."""

import contextlib
import os
import runpy
import subprocess
import sys
import tarfile
import tempfile
import time
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import psutil
import studies
from sgp4.exporter import export_tle

from skyhop.orbits import walker_shell

ROOT = Path(__file__).resolve().parent.parent
FIRST_RELEASE = "20a1e51"
REAL = runpy.run_path(str(ROOT / "tests/support.py"))["REAL"]
STARLINKS = REAL / "orbits/starlink-first2000-2026.tle"
"""One of the public files that the tests read. Without it, made-up elements stand in."""
START = datetime(2026, 4, 27, tzinfo=UTC)
IMPORTS = "-c", "import numpy, numba, pandas, pyarrow.parquet"


def python_s(*arguments, **environment):
    """With bytecode, as an installed program has it."""
    settings = os.environ | {"PYTHONDONTWRITEBYTECODE": ""} | environment
    started = time.perf_counter()
    subprocess.run([sys.executable, *arguments], env=settings, capture_output=True, check=True)
    return time.perf_counter() - started


def appendix_s(*options, **environment):
    with tempfile.TemporaryDirectory() as scratch:
        study = studies.CONFIGS / "leo-f.toml"
        return python_s("-m", "skyhop", "run", study, "-o", scratch, *options, **environment)


def first_run_mb():
    """The peak memory of the command's own process, and of all its processes together."""
    with tempfile.TemporaryDirectory() as scratch:
        study, folder = studies.CONFIGS / "leo-f.toml", Path(scratch, "result")
        command = sys.executable, "-m", "skyhop", "run", study, "--series", "-o", folder
        empty, quiet = {"NUMBA_CACHE_DIR": str(Path(scratch, "cache"))}, subprocess.DEVNULL
        process = psutil.Popen(command, env=os.environ | empty, stdout=quiet, stderr=quiet)
        peaks = np.zeros(2)
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):
                sizes = [each.memory_info().rss for each in (process, *process.children())]
                peaks = np.maximum(peaks, (sizes[0], sum(sizes)))
            time.sleep(0.01)
        assert process.returncode == 0
    return peaks / 1e6


def published(folder):
    if STARLINKS.exists():
        return STARLINKS
    shell = walker_shell(epoch=START, **studies.shell(1000) | {"per_plane": 80})
    sets = (export_tle(replace(each, eccentricity=2e-4, bstar=2e-4).satrec()) for each in shell)
    path = Path(folder, "made-up.tle")
    path.write_text("".join(f"SATELLITE\n{first}\n{second}\n" for first, second in sets))
    return path


def one_link(orbits, step_s, steps):
    time = {"start": START, "step": f"{step_s} s", "duration": f"{step_s * steps} s"}
    return studies.load("leo-digital", {"constellation.orbits": orbits, "time": time})


def astroz_positions(scenario, steps):
    """A function that propagates the scenario's satellites on one thread, without velocities."""
    os.environ["ASTROZ_THREADS"] = "1"
    from astroz.api import Satrec, SatrecArray

    sets = (export_tle(each.satrec()) for each in scenario.constellations[0].elements)
    satellites = SatrecArray([Satrec.twoline2rv(*lines) for lines in sets])
    days = np.full(steps, 2440587.5 + START.timestamp() / 86400)
    fractions = np.arange(steps) * scenario.settings.time.step_s / 86400
    return lambda: satellites.sgp4(days, fractions, velocities=False)


_CELLS = """
import sys, time, skyhop
changes = {
    "time.step": "60 s",
    "time.duration": "5 d",
    "constellation.orbits.planes": 28,
    "constellation.orbits.per_plane": 120,
    "constellation.beams.cells": {"radius_km": 1000, "spacing_km": 34.8},
}
if sys.argv[2] == "now":
    changes["sampling.long_run_check"] = False
for _ in range(3):
    started = time.perf_counter()
    skyhop.run(skyhop.load(sys.argv[1], changes), threads=1)
    print(time.perf_counter() - started)
"""
CELL_STEPS = 7200


def cells_then_and_now_s():
    """3,360 satellites serve 3,000 cells. None if the first release is not in this checkout."""

    def best_s(which, **options):
        command = sys.executable, "-c", _CELLS, studies.CONFIGS / "direct-to-device.toml", which
        done = subprocess.run(command, capture_output=True, check=True, **options)
        return min(map(float, done.stdout.split()))

    with tempfile.TemporaryDirectory() as scratch:
        archive = Path(scratch, "first.tar")
        if subprocess.call(["git", "archive", "-o", archive, FIRST_RELEASE], cwd=ROOT):
            return None
        with tarfile.open(archive) as files:
            files.extractall(Path(scratch, "skyhop"), filter="data")
        # The working folder comes first on Python's path.
        return best_s("then", cwd=scratch), best_s("now")
