"""Plain tables and warnings for a terminal."""

import math
import sys
from collections.abc import Iterable, Sequence


def number(value: float | None, pattern: str = ".2f") -> str:
    """A number, or a dash where there is none."""
    return "-" if value is None or not math.isfinite(value) else format(value, pattern)


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Print columns, with those that hold only numbers aligned to the right."""
    lines = [list(header), *(list(row) for row in rows)]
    columns = []
    for cells in zip(*lines, strict=True):
        width = max(map(len, cells))
        numeric = all(map(_is_number, cells[1:]))
        columns.append([cell.rjust(width) if numeric else cell.ljust(width) for cell in cells])
    for line in zip(*columns, strict=True):
        print("  ".join(line).rstrip())


def print_warnings(warnings: Iterable[str]) -> None:
    sys.stdout.flush()
    for warning in warnings:
        print(f"warning: {warning}", file=sys.stderr)


def _is_number(cell: str) -> bool:
    try:
        float(cell)
    except ValueError:
        return cell in ("", "-")
    return True
