"""Whose a folder is. One process writes to it at a time, and never over another study."""

import contextlib
import json
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import filelock

from ...errors import InputError
from .. import disk

SUMMARY = "summary.json"
CHECKSUMS = "checksums.json"
CHECKPOINT = "checkpoint"
STUDY = "study.json"
"""Names the study in a folder that has no summary: one of many runs, or an unfinished one."""

LOCK = ".skyhop.lock"
_STEMS = (
    "cdf",
    "series",
    "sweep",
    "azimuth",
    "screen",
    "screen-rejected",
    "solve",
    "map",
    "compare",
)
_OURS = (
    CHECKSUMS,
    "report.html",
    *(f"{stem}.{suffix}" for stem in _STEMS for suffix in ("csv", "parquet")),
    "points",
    CHECKPOINT,
)
# Users add files of their own to these, so only those on record are skyhop's to delete.
_SHARED = ("inputs", "tables", "figures")
# The same holds for these, since a user's own map may well have such a name.
_LAYERS = tuple(f"{stem}.{suffix}" for stem in ("screen", "map") for suffix in ("geojson", "kml"))


@contextlib.contextmanager
def locked(folder: Path) -> Iterator[None]:
    """The system frees the lock when its holder dies, however that happens."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file; name a folder for the results")
    disk.make_folder(folder)
    lock = filelock.FileLock(folder / LOCK)
    try:
        # On Windows a scanner's hold on the lock file looks like another holder's.
        disk.patiently(lambda: lock.acquire(timeout=disk.BRIEFLY_S), disk.BRIEFLY_S)
    except filelock.Timeout:
        raise InputError(
            f"{folder} is being written by another skyhop process; wait, or choose another folder"
        ) from None
    try:
        yield
    finally:
        with contextlib.suppress(OSError):
            (folder / LOCK).unlink()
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
        present = [
            name
            for name in (*_OURS, *_SHARED, *_LAYERS, SUMMARY, STUDY)
            if (folder / name).exists()
        ]
        if present and owner is None:
            raise InputError(
                f"{folder} has a {present[0]} that is not from a skyhop study, or whose study "
                "cannot be told; move it away, or choose another folder"
            )
        if present and owner != study:
            if not overwrite:
                what = "unfinished work" if CHECKPOINT in present else "results"
                raise InputError(
                    f"{folder} holds another study's {what}; choose another folder, or discard "
                    "that with --overwrite"
                )
            _clear(folder, sources)
        for scratch in folder.glob(f".*{disk.PARTIAL_SUFFIX}"):
            disk.discard(scratch)
        if owner != study:
            disk.write_json(folder / STUDY, {"format": 1, "study_sha256": study, "files": []})
            disk.remove(folder / SUMMARY)
        yield


def write_files(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write into a claimed folder. Until it has checksums, its `STUDY` lists what is skyhop's."""
    if record := _record(folder, STUDY):
        disk.write_json(
            folder / STUDY, record | {"files": sorted({*record.get("files", ()), *files})}
        )
    for name, content in files.items():
        disk.write_bytes(folder / name, content)


def _record(folder: Path, name: str) -> dict[str, Any]:
    # A file that is only held must not pass for a missing one, and so make the folder nobody's.
    if (folder / name).is_file():
        with contextlib.suppress(ValueError, TypeError, RecursionError):
            return dict(json.loads(disk.read_bytes(folder / name)))
    return {}


def _owner(folder: Path) -> str | None:
    for name in (STUDY, SUMMARY):
        with contextlib.suppress(KeyError, TypeError):
            record = _record(folder, name)
            return str(record.get("provenance", record)["study_sha256"])
    # A summary that was damaged is still skyhop's, if its list of checksums is there.
    return "unknown" if (folder / CHECKSUMS).exists() and (folder / "inputs").is_dir() else None


def _clear(folder: Path, sources: Iterable[Path]) -> None:
    """Delete what skyhop wrote, but for the two files that tell whose the folder is."""
    on_record = {*_record(folder, CHECKSUMS), *_record(folder, STUDY).get("files", ())}
    shared = [folder / name for name in _SHARED if not (folder / name).is_symlink()]
    doomed = [
        path
        for each in shared
        for path in each.glob("*")
        if f"{each.name}/{path.name}" in on_record and not path.is_dir()
    ]
    doomed += [folder / name for name in (*_OURS, *on_record.intersection(_LAYERS))]
    for source in sources:
        if any(source.resolve().is_relative_to(each.resolve()) for each in doomed):
            raise InputError(f"overwriting {folder} would delete {source}; choose another folder")
    for path in doomed:
        disk.remove(path)
    for each in shared:
        with contextlib.suppress(OSError):
            each.rmdir()
