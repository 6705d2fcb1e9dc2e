"""Whose a folder is. One process writes to it at a time, and never over another study."""

import contextlib
import json
import shutil
from collections.abc import Iterable, Iterator
from pathlib import Path

import filelock

from ...errors import InputError
from ..disk import PARTIAL_SUFFIX, write_json

SUMMARY = "summary.json"
CHECKSUMS = "checksums.json"
CHECKPOINT = "checkpoint"
STUDY = "study.json"
"""Names the study in a folder that has no summary: one of many runs, or an unfinished one."""

_LOCK = ".skyhop.lock"
_FOLDERS = ("inputs", "tables", "figures", "points", CHECKPOINT)
_STUDIES = ("cdf", "series", "sweep", "azimuth", "screen", "screen-rejected", "solve", "compare")
# The files that tell whose the folder is go last, in case the clearing is cut short.
_OURS = (
    CHECKSUMS,
    "report.html",
    *(f"{stem}.{suffix}" for stem in _STUDIES for suffix in ("csv", "parquet")),
    *_FOLDERS,
    SUMMARY,
    STUDY,
)


@contextlib.contextmanager
def locked(folder: Path) -> Iterator[None]:
    """The system frees the lock when its holder dies, however that happens."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file; name a folder for the results")
    folder.mkdir(parents=True, exist_ok=True)
    lock = filelock.FileLock(folder / _LOCK, timeout=0)
    try:
        lock.acquire()
    except filelock.Timeout:
        raise InputError(
            f"{folder} is being written by another skyhop process; wait, or choose another folder"
        ) from None
    try:
        yield
    finally:
        with contextlib.suppress(OSError):
            (folder / _LOCK).unlink()
        lock.release()


@contextlib.contextmanager
def claimed(
    folder: Path, study: str, overwrite: bool, sources: Iterable[Path] = ()
) -> Iterator[None]:
    """Hold a folder for a study, keeping what the same study left there.

    `sources` are the user's files, which `overwrite` must not take with it.
    """
    with locked(folder):
        owner = _owner(folder)
        present = [name for name in _OURS if (folder / name).exists()]
        if present and owner is None:
            raise InputError(
                f"{folder} has a {present[0]} that is not from a skyhop study, or whose study "
                "cannot be told; move it away, or choose another folder"
            )
        if present and owner != study:
            if not overwrite:
                raise InputError(
                    f"{folder} holds another study's results; choose another folder, or replace "
                    "them with --overwrite"
                )
            _clear(folder, present, sources)
        for scratch in folder.glob(f".*{PARTIAL_SUFFIX}"):
            scratch.unlink()
        if not (folder / SUMMARY).exists() and not (folder / STUDY).exists():
            write_json(folder / STUDY, {"format": 1, "study_sha256": study})
        yield


def _owner(folder: Path) -> str | None:
    for name in (STUDY, SUMMARY):
        with contextlib.suppress(OSError, ValueError, KeyError, TypeError, AttributeError):
            record = json.loads((folder / name).read_bytes())
            return str(record.get("provenance", record)["study_sha256"])
    # A summary that was damaged is still skyhop's, if its list of checksums is there.
    return "unknown" if (folder / CHECKSUMS).exists() and (folder / "inputs").is_dir() else None


def _clear(folder: Path, names: list[str], sources: Iterable[Path]) -> None:
    doomed = [(folder / name).resolve() for name in names]
    for source in sources:
        if any(source.resolve().is_relative_to(each) for each in doomed):
            raise InputError(f"overwriting {folder} would delete {source}; choose another folder")
    for path in (folder / name for name in names):
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        else:
            path.unlink()
