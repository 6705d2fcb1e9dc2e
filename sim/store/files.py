"""Writing a result folder, and reading one back."""

import hashlib
import json
import os
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any

import pandas as pd

from ...errors import InputError
from .. import disk
from ..results.names import FORMAT
from ..results.outcome import Outcome
from ..scenario.files import SCENARIO_NAME
from ..scenario.scenario import Scenario, Source
from .folder import CHECKSUMS, STUDY, SUMMARY, write_files

SERIES = "series.parquet"
REPORT = "report.html"
TABLES = ("shares", "sky", "worst_moments", "events", "pfd", "receivers")
PFD_TABLES = ("receiver_pfd", "aggregate_pfd")
_SUMMARY_KEYS = {
    "format",
    "title",
    "steps",
    "fdp_percent",
    "criteria",
    "levels",
    "hops",
    "warnings",
    "provenance",
}


def write(result: Outcome, folder: Path, report: Mapping[str, bytes]) -> None:
    """Everything but the series, into a folder that the caller holds. The checksums go last."""
    files = {f"inputs/{name}": content for name, content in result.scenario.inputs.items()}
    files["cdf.parquet"] = disk.as_parquet(result.cdf)
    files |= {name: disk.as_csv(table) for name, table in spreadsheets(result).items()}
    files |= {f"tables/{n}.parquet": disk.as_parquet(t) for n, t in result.tables.items()}
    files |= report
    files[SUMMARY] = disk.as_json(result.summary)
    write_files(folder, files)
    kept = [name for name in (SERIES,) if (folder / name).exists()]
    write_checksums(folder, {}, [*files, *kept])
    disk.remove(folder / STUDY)


def spreadsheets(result: Outcome) -> dict[str, pd.DataFrame]:
    tables = {"criteria": result.criteria, "levels": result.levels, "hops": result.hops}
    return {"cdf.csv": result.cdf} | {
        f"tables/{n}.csv": t for n, t in (tables | result.tables).items()
    }


def add_files(folder: Path, files: Mapping[str, bytes]) -> None:
    """Into a finished folder. The other sums stay, so that this cannot cover up an edit."""
    write_files(folder, files)
    write_checksums(folder, read_checksums(folder) or {}, files)


def write_checksums(folder: Path, kept: dict[str, str], names: Iterable[str]) -> None:
    sums = kept | {name: file_sha256(folder / name) for name in names}
    disk.write_json(folder / CHECKSUMS, dict(sorted(sums.items())))


def file_sha256(path: Path) -> str:
    with disk.patiently(lambda: path.open("rb")) as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def read_checksums(folder: Path) -> dict[str, str] | None:
    try:
        sums = json.loads(disk.read_bytes(inside(folder, CHECKSUMS)))
    except (OSError, ValueError, RecursionError):
        return None
    return sums if isinstance(sums, dict) else None


def altered_files(folder: Path, sums: dict[str, str], prefix: str = "") -> list[str]:
    """A sentence for each file that no longer has its hash."""
    findings = []
    for name, expected in sums.items():
        try:
            if file_sha256(inside(folder, prefix + name)) != expected:
                findings.append(f"{prefix}{name} was edited after the run.")
        except InputError as error:
            findings.append(f"{error}.")
    return findings


def edit_warnings(folder: Path) -> list[str]:
    """About the files that results are read from. Pictures and spreadsheets are only copies."""
    sums = read_checksums(folder) or {}
    data = {
        name: digest
        for name, digest in sums.items()
        if name.startswith("inputs/") or (name.endswith((".json", ".parquet")) and name != SERIES)
    }
    return [f"{each} Do not rely on these results." for each in altered_files(folder, data)]


def inside(folder: Path, name: str) -> Path:
    """A plain file of a folder that may have come from anyone: no way out, by name or by link."""
    parts, path = PurePosixPath(name).parts, folder
    for part in parts:
        path = path / part
        if part in ("..", "/") or set(part) & set("\\:\0") or len(part) > 200 or path.is_symlink():
            raise InputError(f"{name} leads outside the folder, and is not read")
    if not path.is_file():
        raise InputError(f"{name} is missing")
    return path


def read(folder: str | os.PathLike[str]) -> Outcome:
    """The result that a folder holds."""
    path = Path(folder)
    summary = read_summary(path)
    series = partial(read_parquet, path, SERIES) if (path / SERIES).exists() else None

    def tables() -> dict[str, pd.DataFrame]:
        with_pfd = any("pfd" in hop for hop in summary["hops"])
        names = TABLES + PFD_TABLES * with_pfd
        return {name: read_parquet(path, f"tables/{name}.parquet") for name in names}

    return Outcome(
        summary,
        read_parquet(path, "cdf.parquet"),
        partial(stored_scenario, path, summary),
        tables,
        series,
    )


def read_summary(folder: Path) -> dict[str, Any]:
    if not (folder / SUMMARY).exists():
        state = "is not a result folder; give one that `skyhop run -o` wrote"
        if (folder / "points").exists():
            state = (
                "holds a study of many runs. For a result folder of one point, run "
                f"{folder / 'inputs' / SCENARIO_NAME} with that point's --set"
            )
        elif (folder / STUDY).exists():
            state = "holds an unfinished run; give its command again to finish it"
        raise InputError(f"{folder} {state}")
    summary = read_json(folder, SUMMARY)
    refuse_newer(folder, summary.get("format"))
    if missing := _SUMMARY_KEYS - summary.keys():
        raise damaged(folder, SUMMARY, KeyError(", ".join(sorted(missing))))
    # Before the long run, every run was stepped.
    return summary | {"mode": summary.get("mode", "steps")}


class NewerFormatError(InputError):
    """Nothing can be said of such a folder, for it or against it."""


def refuse_newer(folder: Path, number: object) -> None:
    if isinstance(number, int) and number > FORMAT:
        raise NewerFormatError(f"{folder} has format {number}, from a newer skyhop; upgrade")


def read_json(folder: Path, name: str) -> dict[str, Any]:
    try:
        content = json.loads(disk.read_bytes(inside(folder, name)), object_pairs_hook=_once_each)
        if not isinstance(content, dict):
            raise TypeError("it is no table of fields")
    except (ValueError, TypeError, RecursionError) as error:
        raise damaged(folder, name, error) from None
    return content


def _once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Of a field that stands twice, a person reads the first and a program the last."""
    if len(fields := dict(pairs)) < len(pairs):
        raise ValueError(f"{Counter(key for key, _ in pairs).most_common(1)[0][0]} stands twice")
    return fields


def stored_scenario(folder: Path, summary: Mapping[str, Any] | None = None) -> Scenario:
    """With the `summary` of a run, its files are read as that run read them; else as today."""
    # The first release did not record its columns.
    legacy = summary is not None and "columns" not in summary["provenance"]
    path = inside(folder, f"inputs/{SCENARIO_NAME}")
    return Source.read(path, confined=True, legacy=legacy).build()


def read_parquet(folder: Path, name: str) -> pd.DataFrame:
    try:
        with disk.opened(inside(folder, name)) as file:
            table = pd.read_parquet(file)
        # A column must not hide as an index.
        return table.reset_index(drop=not any(table.index.names))
    except (ValueError, OSError, KeyError, TypeError, NotImplementedError) as error:
        raise damaged(folder, name, error) from None


def damaged(folder: Path, name: str, error: Exception) -> InputError:
    return InputError(
        f"{folder / name} is not as skyhop wrote it ({type(error).__name__}: {error}); "
        f"get a new copy, or run {folder / 'inputs' / SCENARIO_NAME} again"
    )


MALFORMED = (KeyError, TypeError, AttributeError, IndexError, ArithmeticError, RecursionError)
"""What the data of a folder can raise if it has the wrong shape."""


def malformed(folder: Path, error: Exception) -> InputError:
    return InputError(
        f"{folder}: a summary or a table is not as skyhop writes it ({type(error).__name__}: "
        f"{error}); get a new copy"
    )
