"""What many tests share."""

import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

import skyhop

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT / "tests" / "data"
CONFIGS = ROOT / "configs"
# Public files that may not be redistributed; see CONTRIBUTING.md.
REAL = ROOT.parent / "shared" / "real"
needs_real = pytest.mark.skipif(not REAL.is_dir(), reason="the public sample files are absent")

COMMAND = [sys.executable, "-m", "skyhop"]


def cli(*arguments, cwd=None, **options):
    """Run the command in a process of its own."""
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)], cwd=cwd, capture_output=True, text=True, **options
    )
    assert "Traceback" not in done.stderr, done.stderr
    return done


def example(name, changes=None):
    """A shipped example, with some dotted keys changed. The long-run check is off, to save time."""
    changes = {"sampling.long_run_check": False, **(changes or {})}
    return skyhop.load(CONFIGS / f"{name}.toml", changes)


def long_run(name, changes=None):
    """An example in the long run."""
    return example(name, {"time": {"start": "2026-01-01", "mode": "long-run"}, **(changes or {})})


def short(changes=None, name="leo-f"):
    """An example cut down to a day."""
    return example(name, {"time.duration": "1 d", **(changes or {})})


def level(result, quantity, percent):
    (row,) = (
        each
        for each in result.summary["levels"]
        if (each["quantity"], each["percent"]) == (quantity, percent)
    )
    return row


def with_stations(folder, text, changes=None, name="leo-digital"):
    """An example whose stations file holds `text`."""
    path = folder / "stations.csv"
    path.write_text(text, encoding="utf-8")
    return short({"route.stations": str(path), **(changes or {})}, name)


@contextmanager
def chromium():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "chrome"))), None)
    if path is None and not os.environ.get("CI"):
        pytest.skip("Chromium is not on the path")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update"]
        yield playwright.chromium.launch(executable_path=path, args=quiet)
