"""On Windows, a virus scanner or a sync client holds files for a moment."""

import errno
import io
import os
import shutil
import sys
from collections import Counter

import pytest
from support import CONFIGS, short

import skyhop
from skyhop.sim import cli, disk


@pytest.fixture
def pauses(monkeypatch):
    taken = []
    monkeypatch.setattr(disk, "time", type("Clock", (), {"sleep": taken.append}))
    return taken


@pytest.fixture
def scanner(tmp_path, monkeypatch, pauses):
    """Refuses two of every three tries to open, replace or delete each file under `tmp_path`."""
    tries = Counter()

    def hinder(module, name):
        real = getattr(module, name)

        def held(path, *more, **options):
            if str(path).startswith(str(tmp_path)):
                tries[name, str(path)] += 1
                if tries[name, str(path)] % 3:
                    raise PermissionError(errno.EACCES, "in use by another process", str(path))
            return real(path, *more, **options)

        monkeypatch.setattr(module, name, held)

    for target in ((io, "open"), (os, "replace"), (os, "unlink"), (shutil, "rmtree")):
        hinder(*target)
    return tries


def test_runs_and_studies_outlast_a_scanner(scanner, tmp_path):
    other = short({"fading.p0_percent": 3})
    skyhop.run(other, tmp_path, series=True, report=False)
    done = skyhop.run(short(), tmp_path, series=True, report=False, overwrite=True)
    assert done.series.equals(skyhop.run(short(), series=True).series)
    assert not done.edits
    assert not (tmp_path / "checkpoint").exists()
    swept = skyhop.sweep(short(), {"sampling.seed": [1, 2]}, tmp_path, overwrite=True, report=False)
    assert not swept.failures
    assert {name for name, _ in scanner} == {"open", "replace", "unlink", "rmtree"}


def test_a_file_that_stays_held_is_named_and_the_work_is_kept(
    pauses, tmp_path, monkeypatch, capsys
):
    replace = os.replace

    def held(source, target):
        if target == tmp_path / "cdf.csv":
            raise PermissionError(errno.EACCES, "Access is denied", str(source))
        replace(source, target)

    arguments = ["run", CONFIGS / "leo-f.toml", "--no-report", "-o", tmp_path]
    monkeypatch.setattr(os, "replace", held)
    monkeypatch.setattr(sys, "argv", ["skyhop", *map(str, arguments)])
    monkeypatch.setattr(cli, "guard_streams", lambda: None)
    with pytest.raises(SystemExit, match="2"):
        cli.main()
    assert "cdf.csv: Access is denied. Close any program" in capsys.readouterr().err
    assert sum(pauses) >= disk.PATIENCE_S
    assert (tmp_path / "checkpoint/tally.npz").exists()
    assert not list(tmp_path.glob(".*"))


def test_a_full_disk_is_not_waited_for(pauses):
    def full():
        raise OSError(errno.ENOSPC, "No space left on device")

    with pytest.raises(OSError, match="No space"):
        disk.patiently(full)
    assert not pauses
