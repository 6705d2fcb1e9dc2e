"""Plain lines, tables and warnings for a terminal.

Print users' text through these. The streams spell out every other control character, but cannot
tell a line break in a name from one of ours.
"""

import math
import sys
from collections.abc import Container, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from ..visible import one_line

_TWO_PLACES = ("_db", "_dbw", "_dbi", "_deg", "_km")


def number(value: float | None, pattern: str = ".2f") -> str:
    """A number, or a dash where there is none."""
    return "-" if value is None or not math.isfinite(value) else format(value, pattern)


def print_lines(*lines: object) -> None:
    """Each on exactly one line. An empty one leaves a gap."""
    for line in lines:
        print(one_line(line))


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Print columns, with those that hold only numbers aligned to the right."""
    lines = [list(map(one_line, row)) for row in (header, *rows)]
    columns = []
    for cells in zip(*lines, strict=True):
        width = max(map(len, cells))
        numeric = all(map(_is_number, cells[1:]))
        columns.append([cell.rjust(width) if numeric else cell.ljust(width) for cell in cells])
    for line in zip(*columns, strict=True):
        print("  ".join(line).rstrip())


def print_notes(notes: Iterable[str]) -> None:
    print_lines(*(f"note: {note}" for note in notes))


def print_warnings(warnings: Iterable[str], label: str = "warning") -> None:
    sys.stdout.flush()
    for warning in warnings:
        print(f"{label}: {one_line(warning)}", file=sys.stderr)


def _is_number(cell: str) -> bool:
    try:
        float(cell)
    except ValueError:
        return cell in ("", "-")
    return True


def print_frame(table: Any, columns: Mapping[str, str], in_db: Container[str] = ()) -> None:
    """Print some columns of a DataFrame under the given headings. Names tell the format."""

    def cell(name: str, value: Any) -> str:
        if not isinstance(value, float):
            return "-" if value is None else str(value)
        if name in in_db or (name.endswith(_TWO_PLACES) and "." not in name):
            return number(value)
        return number(value, ".4g" if name.endswith("percent") else ".8g")

    rows = zip(*(table[name].tolist() for name in columns), strict=True)
    print_table(
        list(columns.values()),
        ([cell(*pair) for pair in zip(columns, row, strict=True)] for row in rows),
    )


def print_destination(output: Path | None, first: str = "report.html") -> None:
    if output is None:
        print("\nNothing was saved. Add -o DIR for the tables and the report.")
    else:
        print_lines("", f"Results: {output / first}")
