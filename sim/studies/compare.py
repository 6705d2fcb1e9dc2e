"""Two result folders side by side: what went in, what came out, and whether it is only chance."""

import contextlib
import os
import tomllib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError
from .. import disk
from ..engine.kernels.bins import RESOLUTION_DB
from ..result import Result, open_result
from ..results.answers import Comparison
from ..scenario.files import SCENARIO_NAME
from ..scenario.schema.overrides import dotted
from ..store import files as store
from ..store.folder import claimed
from ..store.study import POINT_FILES, POINTS, write_study
from .many import study_digest

SIDES = (f"{POINTS}/a", f"{POINTS}/b")
"""Where a comparison's folder has its copies of the two results."""


def compare(
    a: str | os.PathLike[str],
    b: str | os.PathLike[str],
    output: str | os.PathLike[str] | None = None,
    *,
    overwrite: bool = False,
) -> Comparison:
    """Compare two result folders. `output` gets the table and a report with the curves overlaid."""
    folders = Path(a), Path(b)
    results = open_result(a), open_result(b)
    edits = [f"{each}: {warning}" for each in folders for warning in store.edit_warnings(each)]
    done = comparison(folders, results, edits)
    if output is not None:
        names, sources = [x.resolve().name for x in folders], [x / "cdf.parquet" for x in folders]
        with claimed(Path(output), digest(results), overwrite, sources):
            keep(Path(output), names, results, done, _copies(folders, results))
    return done


def comparison(folders: Sequence[Path], results: Sequence[Result], edits: list[str]) -> Comparison:
    ours, theirs = (dict(_inputs(*pair)) for pair in zip(folders, results, strict=True))
    differing = [
        (key, str(ours.get(key, "–")), str(theirs.get(key, "–")))
        for key in ours | theirs
        if ours.get(key) != theirs.get(key)
    ]
    levels = _levels(*results)
    first, second = (each.criteria[["name", "margin_db", "verdict"]] for each in results)
    criteria = first.merge(second, on="name", how="outer", suffixes=("_a", "_b"))
    beyond = int(levels["exceeds_error"].sum())
    conclusion = (
        f"Inputs that differ: {len(differing)}. Levels that differ by more than sampling error: "
        f"{beyond} of {len(levels)}."
    )
    if beyond and beyond <= len(levels) / 10:
        conclusion += " Chance alone does that to one level in twenty."
    return Comparison(
        pd.DataFrame(differing, columns=["input", "a", "b"]),
        levels,
        criteria,
        conclusion,
        edits,
        [
            f"{side}: {note}"
            for side, each in zip("AB", results, strict=True)
            for note in each.notes
        ],
    )


def page(names: Sequence[str], results: Sequence[Result], done: Comparison) -> dict[str, bytes]:
    from ..report.studies import comparison_report

    return comparison_report(dict(zip("AB", results, strict=True)), names, done)


def digest(results: Sequence[Result]) -> str:
    return study_digest("compare", [each.summary["provenance"]["study_sha256"] for each in results])


def keep(
    output: Path,
    names: Sequence[str],
    results: Sequence[Result],
    done: Comparison,
    copies: dict[str, bytes],
) -> None:
    """Into a claimed folder."""
    asked = {"kind": "compare", "question": {"names": names, "edits": done.warnings}}
    write_study(output, asked, {"compare": done.levels}, copies | page(names, results, done))


def _copies(folders: Sequence[Path], results: Sequence[Result]) -> dict[str, bytes]:
    """The two results' inputs and levels, so that the comparison can be checked by itself."""
    files = {}
    for side, folder, result in zip(SIDES, folders, results, strict=True):
        inputs = (f"inputs/{name}" for name in result.summary["provenance"]["inputs_sha256"])
        for name in (*POINT_FILES, *inputs):
            # A lost input is already among the warnings.
            with contextlib.suppress(InputError):
                files[f"{side}/{name}"] = disk.read_bytes(store.inside(folder, name))
    return files


def _inputs(folder: Path, result: Result) -> Iterator[tuple[str, Any]]:
    name = f"inputs/{SCENARIO_NAME}"
    provenance = result.summary["provenance"]
    try:
        yield from dotted(tomllib.loads(store.inside(folder, name).read_text("utf-8")))
    except ValueError as error:
        raise store.damaged(folder, name, error) from None
    for file, digest in provenance["inputs_sha256"].items():
        if file != SCENARIO_NAME:
            yield f"file {file}", f"SHA-256 {digest[:12]}"
    yield from ((f"version of {each}", number) for each, number in provenance["versions"].items())


def _levels(a: Result, b: Result) -> pd.DataFrame:
    both = a.levels.merge(b.levels, on=["quantity", "percent"], suffixes=("_a", "_b"))
    level_a, level_b = both["level_db_a"], both["level_db_b"]
    difference_db = level_b - level_a
    # Each level's error in the direction of the other.
    error_a = np.where(difference_db > 0, both["high_db_a"] - level_a, level_a - both["low_db_a"])
    error_b = np.where(difference_db > 0, level_b - both["low_db_b"], both["high_db_b"] - level_b)
    error_db = np.maximum(np.hypot(error_a, error_b), RESOLUTION_DB)
    return both[["quantity", "percent"]].assign(
        a_db=level_a,
        b_db=level_b,
        difference_db=difference_db,
        error_db=error_db,
        exceeds_error=(difference_db.abs() > error_db) | (level_a.isna() != level_b.isna()),
    )
