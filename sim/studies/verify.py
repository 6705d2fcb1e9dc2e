"""Running a result folder's study again, to see whether what it says stands.

Hashes catch and name a file that was edited. Whoever edits the hashes too is caught by the run.
"""

import io
import math
import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.parquet as pq

from ...errors import InputError
from .. import disk
from ..build import made_by_this_build
from ..engine.hiring import hire
from ..engine.plan import Chunk, Plan
from ..engine.workers import Progress
from ..results.conclude import conclude
from ..results.outcome import Outcome
from ..run import jobs_for, work
from ..store import files as store
from ..store.folder import CHECKSUMS, SUMMARY
from ..store.series import series_table

# Another processor rounds differently, and another version may tabulate differently.
_TOLERANCE_DB = 0.05
_MOST_FINDINGS = 10
_UNREADABLE = (ValueError, KeyError, TypeError, AttributeError, IndexError, OSError)


@dataclass(frozen=True)
class Verification:
    stands: bool
    findings: list[str]
    """What does not stand, each naming its file."""
    conclusion: str


def verify(
    folder: str | os.PathLike[str], *, threads: int | None = None, progress: Progress | None = None
) -> Verification:
    """Check a result folder against its hashes and against a new run of its own `inputs/`.

    Nothing outside the folder is read, nothing in it is executed, and nothing is written.
    """
    path = Path(folder)
    sums = store.read_checksums(path)
    if sums is None:
        store.read_summary(path)
    findings = store.altered_files(path, sums) if sums else [f"{CHECKSUMS} is missing or damaged."]
    identical = False
    try:
        stored = store.read(path)
        findings += store.altered_files(
            path, stored.summary["provenance"]["inputs_sha256"], "inputs/"
        )
        if not findings:
            identical = _run_again(path, stored, findings, threads, progress)
    except InputError as error:
        if not findings and "newer skyhop" in str(error):
            raise
        findings.append(f"{error}.")
    except _UNREADABLE as error:
        findings.append(f"{SUMMARY} or a table is not as skyhop writes it ({error!r}).")
    findings = list(dict.fromkeys(findings))
    if findings:
        return Verification(False, findings, "The results do not stand.")
    how = "the very same numbers" if identical else "the same verdicts, and levels within tolerance"
    conclusion = f"The results stand: no file was edited, and a new run gives {how}."
    if not made_by_this_build(stored.summary):
        conclusion += (
            " They are from another version of skyhop, so the warnings, the report and its tables "
            "were checked by hash alone; `skyhop report` draws the report anew."
        )
    return Verification(True, [], conclusion)


def _run_again(
    folder: Path,
    stored: Outcome,
    findings: list[str],
    threads: int | None,
    progress: Progress | None,
) -> bool:
    """Add to `findings`, and say whether the numbers came out identical."""
    job, check = jobs_for(stored.scenario, (folder / store.SERIES).exists())
    series = _SeriesCheck(folder, job.plan) if job.series else None
    with hire(threads) as workers:
        for _, chunks in work(job, check, workers, progress):
            for chunk in chunks:
                if series:
                    series.compare(chunk)
    fresh = conclude(job, check)
    same_version = made_by_this_build(stored.summary)
    # The title may come from the file's name, and notes from how the scenario was given.
    skipped = {"title", "notes", "provenance"} | (set() if same_version else {"warnings"})
    claims, truth = (
        {k: v for k, v in x.summary.items() if k not in skipped} for x in (stored, fresh)
    )
    wrong = list(
        _differences(claims, truth if same_version else _only(truth, claims), "", same_version)
    )
    findings += [f"{SUMMARY}: {each}." for each in wrong[:_MOST_FINDINGS]]
    findings += _curve_findings(stored.cdf, fresh.cdf)
    identical = claims == truth and stored.cdf.equals(fresh.cdf)
    if series and not series.stands(same_version):
        findings.append(f"{store.SERIES} is not what a new run gives.")
    if not findings:
        findings += _copy_findings(folder, stored, fresh if identical and same_version else None)
    return identical


def _only(truth: Any, claims: Any) -> Any:
    """Without the fields that a later version added."""
    if isinstance(truth, dict) and isinstance(claims, dict):
        return {key: _only(value, claims[key]) for key, value in truth.items() if key in claims}
    if isinstance(truth, list) and isinstance(claims, list) and len(truth) == len(claims):
        return [_only(*pair) for pair in zip(truth, claims, strict=True)]
    return truth


def _noise_db(record: dict[str, Any]) -> float:
    """How far other random numbers could move a record's values, by its own bounds."""
    if record.get("low_db") is not None and record.get("high_db") is not None:
        return float(record["high_db"] - record["low_db"])
    for key, low in record.items():
        if key.endswith("_low") and (high := record[key.replace("_low", "_high")]):
            return 10 * math.log10(high / max(low, high / 100))
    return 0.0


def _differences(
    claim: Any, truth: Any, place: str, same_draws: bool, noise_db: float = 0
) -> Iterator[str]:
    if isinstance(claim, dict) and isinstance(truth, dict) and claim.keys() == truth.keys():
        noise_db = 0 if same_draws else _noise_db(truth)
        for key, value in truth.items():
            inner = f"{place}.{key}".lstrip(".")
            yield from _differences(claim[key], value, inner, same_draws, noise_db)
    elif isinstance(claim, list) and isinstance(truth, list) and len(claim) == len(truth):
        for index, value in enumerate(truth):
            yield from _differences(claim[index], value, f"{place}.{index}", same_draws)
    elif claim != truth and not _within(claim, truth, place, _TOLERANCE_DB + noise_db):
        yield f"{place or 'the whole'} is {claim!r:.100}, but a new run gives {truth!r:.100}"


def _within(claim: Any, truth: Any, place: str, allowed_db: float) -> bool:
    if not (isinstance(claim, float) and isinstance(truth, float)):
        return False
    if place.endswith(("limit_db", ".percent", "_mhz", "_km")):
        return math.isclose(claim, truth)
    if place.endswith(("_db", "_dbw", "_dbi")):
        return abs(claim - truth) <= allowed_db
    return math.isclose(claim, truth, rel_tol=10 ** (allowed_db / 10) - 1)


def _curve_findings(stored: pd.DataFrame, fresh: pd.DataFrame) -> Iterator[str]:
    """Each stored point must lie within the new curve's bounds, or a row's width beside them."""
    for quantity in dict.fromkeys([*stored["quantity"], *fresh["quantity"]]):
        claim, truth = (table[table["quantity"] == quantity] for table in (stored, fresh))
        sound = len(claim) > 0 and len(truth) > 0
        if sound:
            level_db, percent = claim["level_db"].to_numpy(), claim["percent"].to_numpy()
            width = (truth["percent_high"] - truth["percent_low"]).to_numpy()
            near = [
                np.interp(level_db + shift_db, truth["level_db"], truth["percent"] + side * width)
                for shift_db in (-0.1, 0.1)
                for side in (-1, 1)
            ]
            inside = (percent >= np.min(near, 0) - 1e-9) & (percent <= np.max(near, 0) + 1e-9)
            sound = bool(inside.all()) and abs(percent.max() - truth["percent"].max()) < 1
        if not sound:
            yield f"cdf.parquet: the curve of {quantity} is not what a new run gives."


def _copy_findings(folder: Path, stored: Outcome, fresh: Outcome | None) -> Iterator[str]:
    """The spreadsheets and the report must say what the data that was just checked says."""
    for name, table in store.spreadsheets(stored).items():
        copy = pd.read_csv(store.inside(folder, name))
        if not _alike(copy, pd.read_csv(io.BytesIO(disk.as_csv(table))).filter(copy.columns)):
            yield f"{name} does not match the folder's data."
    for name, table in fresh.tables.items() if fresh else ():
        if not _alike(stored.tables[name], table):
            yield f"tables/{name}.parquet is not what a new run gives."
    if (folder / store.REPORT).exists() and made_by_this_build(stored.summary):
        from ..report.run import says_the_same

        if not says_the_same(store.inside(folder, store.REPORT).read_bytes(), stored):
            yield f"{store.REPORT} does not match the folder's data; `skyhop report` draws it anew."


def _alike(a: pd.DataFrame, b: pd.DataFrame) -> bool:
    try:
        pd.testing.assert_frame_equal(a, b, check_dtype=False, rtol=1e-4, atol=1e-4)
    except AssertionError:
        return False
    return True


class _SeriesCheck:
    """Reads the stored series in step with the new run, so that memory stays flat."""

    def __init__(self, folder: Path, plan: Plan) -> None:
        self._plan = plan
        file = pq.ParquetFile(store.inside(folder, store.SERIES))
        columns = ["time", *plan.quantities]
        self._fits = file.metadata.num_rows == plan.steps and file.schema_arrow.names == columns
        self._batches = file.iter_batches(plan.rounds[0].step)
        self._off = np.zeros(len(plan.quantities))

    def compare(self, chunk: Chunk) -> None:
        if not self._fits or chunk.series_db is None:
            return
        fresh = series_table(self._plan, chunk.first_step, chunk.series_db)
        stored = next(self._batches).to_pandas()
        self._fits = len(stored) == len(fresh) and bool((stored["time"] == fresh["time"]).all())
        if self._fits:
            alike = np.isclose(stored.iloc[:, 1:], chunk.series_db, rtol=0, atol=_TOLERANCE_DB)
            self._off += (~alike).sum(axis=0)

    def stands(self, same_version: bool) -> bool:
        """Rounding may move a rare step across the horizon. Only I/N is free of random fades."""
        off = self._off if same_version else self._off[self._plan.quantities.index("i_n")]
        return self._fits and bool(np.all(off <= 1e-4 * self._plan.steps))
