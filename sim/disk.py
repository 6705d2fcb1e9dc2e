"""Writing files that appear whole or not at all, and that keep users' text as text."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

PARTIAL_SUFFIX = ".partial"
_FORMULA_STARTS = ("=", "+", "-", "@")


@contextmanager
def whole_file(path: Path) -> Iterator[Path]:
    """Yield a scratch path, which takes the place of `path` once the block has succeeded."""
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".{path.name}{PARTIAL_SUFFIX}")
    try:
        yield scratch
        with scratch.open("r+b") as written:
            os.fsync(written.fileno())
        scratch.replace(path)
    except OSError as error:
        # The user knows the file by its final name.
        raise OSError(error.errno, error.strerror or str(error), str(path)) from error
    finally:
        scratch.unlink(missing_ok=True)


def write_bytes(path: Path, content: bytes) -> None:
    with whole_file(path) as scratch:
        scratch.write_bytes(content)


def write_text(path: Path, text: str) -> None:
    write_bytes(path, text.encode())


def write_json(path: Path, content: object) -> None:
    write_bytes(path, as_json(content))


def as_json(content: object) -> bytes:
    """Strict JSON: a NaN or an infinity is a fault of the caller's."""
    return (json.dumps(content, indent=2, allow_nan=False) + "\n").encode()


def as_parquet(table: pd.DataFrame) -> bytes:
    return table.to_parquet(index=False)


def as_csv(table: pd.DataFrame) -> bytes:
    """A table in which no text can be taken for a spreadsheet's formula."""
    safe = table.copy()
    for column in table.select_dtypes(exclude=["number", "bool", "datetime", "datetimetz"]):
        safe[column] = table[column].map(_as_text)
    safe.columns = table.columns.map(_as_text)
    text = safe.to_csv(index=False, lineterminator="\r\n")
    # Without a byte-order mark, Excel reads accented names in the local code page.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _as_text(cell: object) -> object:
    if isinstance(cell, str) and cell.lstrip().startswith(_FORMULA_STARTS):
        return "'" + cell
    return cell
