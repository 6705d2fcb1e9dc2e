"""Which files a folder has, their checksums, and the spreadsheets that copy its data."""

import csv
import io
import os
from collections.abc import Collection, Iterator
from pathlib import Path, PurePosixPath

import pandas as pd

from ... import disk
from ...scenario.reading import listed
from ...store import files as store
from ...store.folder import CHECKSUMS, LOCK
from .remarks import Fault, Gap, Remarks
from .values import Comparer


def names_in(folder: Path) -> Iterator[str]:
    """Of every file and link. No link is followed."""
    for parent, folders, files in os.walk(folder):
        links = [name for name in folders if Path(parent, name).is_symlink()]
        for name in sorted([*files, *links]):
            yield Path(parent, name).relative_to(folder).as_posix()


def checksums(folder: Path) -> Remarks:
    if not (sums := store.read_checksums(folder)):
        yield Fault("", f"{CHECKSUMS} is missing or damaged")
    for each in store.altered_files(folder, sums or {}):
        yield Fault("", each)


def listing(folder: Path, checked: Collection[str]) -> Remarks:
    """Every file was either checked, or is named here."""
    sums = store.read_checksums(folder) or {}
    present = set(names_in(folder)) - {CHECKSUMS, LOCK}
    for name in sorted(present & set(checked) - sums.keys()) if sums else ():
        yield Fault("", f"{name} is not listed in {CHECKSUMS}")
    others = sorted(present - set(checked))
    for name in others:
        if name in sums and not _may_be_newer(name, sums):
            yield Fault("", f"{name} is listed in {CHECKSUMS}, but is no file of these results")
    if others:
        yield Gap(f"This skyhop would not write these files, and ignored them: {listed(others)}.")


def _may_be_newer(name: str, sums: Collection[str]) -> bool:
    """A later skyhop may add a table, and writes each in two forms."""
    stem, _, suffix = name.rpartition(".")
    whole = f"{stem}.csv" in sums and f"{stem}.parquet" in sums
    return stem.startswith("tables/") and suffix in ("csv", "parquet") and whole


def spreadsheet(folder: Path, comparer: Comparer, table: pd.DataFrame) -> Remarks:
    """A CSV file, against the data that it is a copy of."""
    claim, truth = disk.read_bytes(store.inside(folder, comparer.file)), disk.as_csv(table)
    if claim == truth:
        return
    try:
        theirs = _cells(claim)
    except (ValueError, csv.Error) as error:
        yield Fault(comparer.file, f"cannot be read ({error})")
        return
    yield from comparer.table(theirs, _cells(truth), PurePosixPath(comparer.file).stem)


def _cells(content: bytes) -> pd.DataFrame:
    head, *rows = csv.reader(io.StringIO(content.decode("utf-8-sig"), newline=""))
    if len(set(head)) < len(head) or any(len(row) != len(head) for row in rows):
        raise ValueError("its rows do not fit its header")
    return pd.DataFrame([list(map(_cell, row)) for row in rows], columns=head, dtype=object)


def _cell(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text
