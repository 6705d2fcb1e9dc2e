"""Writing files that appear whole or not at all, and that keep users' text as text."""

from __future__ import annotations

import errno
import json
import os
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    import pandas as pd

PARTIAL_SUFFIX = ".partial"
_FORMULA_STARTS = ("=", "+", "-", "@")

PATIENCE_S = 15.0
BRIEFLY_S = 1.0
"""For a file that a run can do without, or a refusal that is most likely meant."""
_FIRST_PAUSE_S = 0.01
_LONGEST_PAUSE_S = 1.0
# A folder is "not empty" while a deleted file in it is still held.
_HELD_ERRNOS = (errno.EACCES, errno.EPERM, errno.EBUSY, errno.ENOTEMPTY)
# Windows: access denied, sharing and lock violations, deletion pending, a mapped section is open.
_HELD_WINERRORS = (5, 32, 33, 303, 1224)

_Value = TypeVar("_Value")


def is_refusal(error: OSError) -> bool:
    """Whether another program's hold on a file could be the cause."""
    return (
        isinstance(error, PermissionError)
        or error.errno in _HELD_ERRNOS
        or getattr(error, "winerror", None) in _HELD_WINERRORS
    )


def patiently(action: Callable[[], _Value], patience_s: float = PATIENCE_S) -> _Value:
    """Try again while refused: a virus scanner or a sync client holds each new file a moment."""
    pause_s, waited_s = _FIRST_PAUSE_S, 0.0
    while True:
        try:
            return action()
        except OSError as error:
            if not is_refusal(error) or waited_s >= patience_s:
                raise
        time.sleep(pause_s)
        waited_s += pause_s
        pause_s = min(2 * pause_s, _LONGEST_PAUSE_S)


def opened(path: Path, mode: str = "rb") -> IO[bytes]:
    return patiently(lambda: path.open(mode))


def read_bytes(path: Path) -> bytes:
    return patiently(path.read_bytes)


def make_folder(path: Path) -> None:
    patiently(lambda: path.mkdir(parents=True, exist_ok=True), BRIEFLY_S)


def remove(path: Path, patience_s: float = PATIENCE_S) -> None:
    """Delete a file, a link or a whole folder, if it is there."""

    def attempt() -> None:
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        else:
            path.unlink(missing_ok=True)

    patiently(attempt, patience_s)


def discard(path: Path) -> None:
    """Delete what does no harm if it has to stay."""
    with suppress(OSError):
        remove(path, BRIEFLY_S)


@contextmanager
def whole_file(path: Path) -> Iterator[Path]:
    """Yield a scratch path, which takes the place of `path` once the block has succeeded."""
    make_folder(path.parent)
    scratch = path.with_name(f".{path.name}{PARTIAL_SUFFIX}")
    try:
        yield scratch
        with opened(scratch, "r+b") as written:
            os.fsync(written.fileno())
        patiently(lambda: scratch.replace(path))
    except OSError as error:
        # The user knows the file by its final name.
        raise OSError(error.errno, error.strerror or str(error), str(path)) from error
    finally:
        discard(scratch)


def write_bytes(path: Path, content: bytes) -> None:
    with whole_file(path) as scratch:
        patiently(lambda: scratch.write_bytes(content))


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
