"""The folder of a study of many runs: the question, the answer's tables, and their checksums."""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from ...errors import InputError
from .. import disk
from ..build import build
from ..results.answers import PatchResult
from ..results.names import FORMAT
from ..results.outcome import Outcome
from . import files as store
from .folder import CHECKSUMS, STUDY, SUMMARY, write_files

POINTS = "points"
POINT_FILES = (SUMMARY, "cdf.parquet")
RECEIVERS = "receivers.parquet"
PATCH_FILES = (SUMMARY, RECEIVERS)
CHECKPOINT_FILE = "tally.npz"
LONG_RUN_CHECK = "long-run.json"


def point_files(result: Outcome) -> dict[str, bytes]:
    """The summary comes last, since it marks a point as done."""
    return {"cdf.parquet": disk.as_parquet(result.cdf), SUMMARY: disk.as_json(result.summary)}


def patch_files(result: PatchResult, title: str) -> dict[str, bytes]:
    """The same for a patch of a map."""
    summary = {"format": FORMAT, "title": title, "warnings": result.warnings, "notes": result.notes}
    return {
        RECEIVERS: disk.as_parquet(result.table),
        SUMMARY: disk.as_json(summary | {"provenance": {"build": build()}}),
    }


def read_patch(folder: Path, name: str) -> PatchResult:
    """From a study's folder."""
    summary = store.read_json(folder, f"{POINTS}/{name}/{SUMMARY}")
    table = store.read_parquet(folder, f"{POINTS}/{name}/{RECEIVERS}")
    return PatchResult(table, *(list(map(str, summary[key])) for key in ("warnings", "notes")))


def write_study(
    folder: Path,
    asked: Mapping[str, Any],
    tables: Mapping[str, pd.DataFrame],
    files: Mapping[str, bytes],
    written: Iterable[str] = (),
) -> None:
    """Finish a claimed folder. `written` names the files that are in it already."""
    files = dict(files)
    for name, table in tables.items():
        files |= {f"{name}.parquet": disk.as_parquet(table), f"{name}.csv": disk.as_csv(table)}
    write_files(folder, files)
    record = read_record(folder)
    # An earlier question may have had more figures or inputs.
    stale = {*record.get("files", ()), *(store.read_checksums(folder) or ())} - files.keys()
    for part in ("figures", "inputs"):
        for path in () if (folder / part).is_symlink() else list((folder / part).glob("*")):
            if f"{part}/{path.name}" in stale and not path.is_dir():
                disk.remove(path)
    if store.REPORT not in files:
        disk.remove(folder / store.REPORT)
    own = {"format": FORMAT, "study_sha256": record["study_sha256"], "build": build(), **asked}
    # Times are written as text, which a scenario takes too.
    text = json.dumps(own | {"files": sorted(files)}, indent=2, default=str)
    disk.write_text(folder / STUDY, text + "\n")
    store.write_checksums(folder, {}, [*files, *written, STUDY])


def read_record(folder: Path) -> dict[str, Any]:
    record = store.read_json(folder, STUDY)
    store.refuse_newer(folder, record.get("format"))
    if not isinstance(record.get("study_sha256"), str):
        raise InputError(f"{folder / STUDY} does not name its study; get a new copy")
    return record


def add_report(folder: Path, files: Mapping[str, bytes]) -> None:
    """Into a finished folder. One of the first release has no checksums, and gets none."""
    if not (folder / CHECKSUMS).exists():
        write_files(folder, files)
        return
    for name, content in files.items():
        disk.write_bytes(folder / name, content)
    store.write_checksums(folder, store.read_checksums(folder) or {}, files)
