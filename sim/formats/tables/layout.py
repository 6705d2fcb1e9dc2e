"""Finding a table's header among titles and notes, and tying our columns to its positions."""

import difflib
import re
from collections.abc import Mapping
from dataclasses import dataclass

from ....errors import InputError
from ..text import excerpt
from .cell_units import find_unit, words
from .headers import Column, Match, match_header, match_renamed
from .sheets import Line, Sheet
from .workbooks import Cell


@dataclass(frozen=True)
class Header:
    """A line of a sheet, read as the header."""

    sheet: Sheet
    number: int
    last_number: int  # of a line of units beneath it, if there is one
    cells: list[Cell]
    titles: list[str]
    matches: dict[int, Match]  # by position

    @property
    def place(self) -> str:
        return self.sheet.place(self.number)

    @property
    def score(self) -> tuple[int, int, bool]:
        found = {match.column for match in self.matches.values()}
        remark = self.titles[0].startswith("#")
        return sum(column.required for column in found), len(found), not remark


def find_header(
    sheets: list[Sheet], source: str, columns: tuple[Column, ...], rename: Mapping[str, str]
) -> tuple[Header, list[str]]:
    """The line that names most of `columns`, and warnings. It has every required column."""
    names = [column.name for column in columns]
    if unknown := [name for name in rename if name not in names]:
        raise InputError(
            f"{source}: there is no column {unknown[0]!r} to rename. Use one of {', '.join(names)}."
        )
    headers: list[Header] = []
    for sheet in sheets:
        # Spaces part the columns only when nothing else does.
        if sheet.delimiter == " " and any(len(header.matches) > 1 for header in headers):
            continue
        if header := _best_line(sheet, columns, rename):
            headers.append(header)
    if not headers:
        raise _no_header(sheets, source, columns)
    best = max(headers, key=lambda header: header.score)
    found = {match.column for match in best.matches.values()}
    for column in columns:
        if column not in found and (column.required or column.name in rename):
            raise _missing(best, rename.get(column.name, column.name))
    required = best.score[0]
    rivals = [h.sheet.name for h in headers if h is not best and h.score[0] == required]
    if best.sheet.name and rivals:
        return best, [
            f"{source}: only the sheet {best.sheet.name!r} was read, not "
            f"{', '.join(map(repr, rivals))}. To use another, save it as a file of its own."
        ]
    return best, []


def _best_line(
    sheet: Sheet, columns: tuple[Column, ...], rename: Mapping[str, str]
) -> Header | None:
    lines = [line for line in sheet.head() if any(cell != "" for cell in line[1])]
    required = sum(column.required for column in columns)
    best: Header | None = None
    for line, below in zip(lines, [*lines[1:], None], strict=False):
        if best and best.score[0] == required and best.score[1] > 1 and _has_number(line[1]):
            break  # the data have begun
        header = _read_line(sheet, line, None, columns, rename)
        if below and _is_units(below[1], header):
            header = _read_line(sheet, line, below, columns, rename)
        if header.matches and (best is None or header.score > best.score):
            best = header
    return best


def _has_number(cells: list[Cell]) -> bool:
    if str(cells[0]).startswith("#"):
        return False
    return any(isinstance(cell, float) or re.match(r"[-+]?\d", cell) for cell in cells)


def _read_line(
    sheet: Sheet,
    line: Line,
    units: Line | None,
    columns: tuple[Column, ...],
    rename: Mapping[str, str],
) -> Header:
    number, cells = line
    titles, last_number = [str(cell) for cell in cells], number
    if units:
        last_number = units[0]
        for at, unit in enumerate(units[1][: len(titles)]):
            if words(str(unit)) and titles[at] and unit != cells[at]:
                titles[at] += f" ({str(unit).strip('()[]')})"
    free = tuple(column for column in columns if column.name not in rename) if rename else columns
    matches = {at: match for at, title in enumerate(titles) if (match := match_header(title, free))}
    for column in columns:
        if column.name in rename:
            wanted = words(rename[column.name])
            for at, title in enumerate(titles):
                if cells[at] != "" and wanted in (words(title), words(str(cells[at]))):
                    matches[at] = match_renamed(title, column)
    return Header(sheet, number, last_number, cells, titles, matches)


def _is_units(cells: list[Cell], header: Header) -> bool:
    measured = [at for at, m in header.matches.items() if m.column.unit and at < len(cells)]
    if not measured or _has_number(cells) or str(cells[0]).startswith("#"):
        return False
    starts = [words(str(cells[at]))[:2] for at in measured]
    if any(word[0].isdigit() or word[-1].isdigit() for start in starts for word in start):
        return False  # "W 3 18 00" is data
    return any(find_unit(start[0]) for start in starts if start)


def _no_header(sheets: list[Sheet], source: str, columns: tuple[Column, ...]) -> InputError:
    required = [column for column in columns if column.required]
    wanted = ",".join(column.name for column in (required if required[1:] else columns[:2]))
    for sheet in sheets:
        for _, cells in sheet.head():
            if any(cell != "" for cell in cells):
                start = excerpt((sheet.delimiter or ",").join(map(str, cells)))
                return InputError(
                    f"{source} has no header that names its columns; it starts with {start}. "
                    f"Put one such as {wanted} above the data."
                )
    return InputError(f"{source} is empty. It needs a header such as {wanted}, and rows below it.")


def _missing(header: Header, name: str) -> InputError:
    spare = [t for at, t in enumerate(header.titles) if t and at not in header.matches]
    near = difflib.get_close_matches(name.lower(), [title.lower() for title in spare], n=1)
    cure = f"If {near[0]!r} is that column, call it {name}." if near else "Add it, or rename one."
    titles = excerpt(", ".join(filter(None, header.titles)), 300)
    return InputError(f"{header.place}: there is no column {name} among {titles}. {cure}")
