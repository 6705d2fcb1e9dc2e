"""Which lines under a table's header are data, and whether their cells line up with it."""

import re
from collections import Counter
from itertools import pairwise

from ....errors import InputError
from .layout import Header
from .sheets import Line, TextSheet
from .workbooks import Cell

_SPREADSHEET_ERROR = re.compile(r"#N/A|#[A-Z/0]+[!?]")
_RULE = re.compile(r"[-–—=_*`+|: ]*")
_SUMMARY = re.compile(r"(grand )?totals?:?|sum:?|average:?", re.IGNORECASE)


def data_lines(header: Header, warnings: list[str]) -> list[Line]:
    """The lines under the header, less blank ones, remarks and repeats of the header."""
    sheet, width = header.sheet, len(header.cells)
    lines: list[Line] = []
    everything = list(sheet.lines())
    if isinstance(sheet, TextSheet) and '"' in sheet.text:
        _refuse_open_quote(header, [line for line in everything if line[0] >= header.number])
    for number, cells in everything:
        if number <= header.last_number or not cells or cells == header.cells:
            continue
        if isinstance(start := cells[0], str) and not start[:1].isalnum():
            if all(isinstance(cell, str) and _RULE.fullmatch(cell) for cell in cells):
                continue
            if _is_remark(start, header):
                if len(cells) >= width and any(map(_has_digit, cells[1:])):
                    warnings.append(f"{sheet.place(number)} starts with #, so it was left out.")
                continue
        lines.append((number, cells))
    # A footnote is a lone cell of words at the end, set off by a blank line.
    first = len(lines)
    while first and len(header.matches) > 1 and _is_lone_words(lines[first - 1][1]):
        first -= 1
    if 0 < first < len(lines) and lines[first][0] > lines[first - 1][0] + 1:
        warnings.append(f"{sheet.place(lines[first][0])} was taken for a footnote and left out.")
        del lines[first:]
    if lines and _SUMMARY.fullmatch(str(lines[-1][1][0])):
        warnings.append(read_total(sheet.place(lines[-1][0])))
    return lines


def read_total(place: str) -> str:
    return f"{place} looks like a total, but was read."


def _is_remark(start: str, header: Header) -> bool:
    """Whether a row's first cell comments it out. "#3" may be a name, but is no number."""
    if not start.startswith("#") or _SPREADSHEET_ERROR.fullmatch(start):
        return False
    numeric = 0 in header.matches and header.matches[0].column.kind != "text"
    return numeric or not start[1:2].isdigit()


def _has_digit(cell: Cell) -> bool:
    return isinstance(cell, float) or any(map(str.isdigit, cell))


def _is_lone_words(cells: list[Cell]) -> bool:
    filled = [cell for cell in cells if cell != ""]
    return len(filled) == 1 and re.match(r"\W*[^\W\d]{2}", str(filled[0])) is not None


def _refuse_open_quote(header: Header, lines: list[Line]) -> None:
    """A quotation mark left open makes one cell of the rows below, which would vanish."""
    least = max(1, len(header.matches) - 1)
    for number, cells in lines:
        for cell in cells:
            if isinstance(cell, str) and "\n" in cell:
                pieces = (line.split(header.sheet.delimiter) for line in cell.split("\n"))
                if any(len(row) > least and sum(map(_has_digit, row)) >= least for row in pieces):
                    raise InputError(
                        f"{header.sheet.place(number)}: a quotation mark opens here and takes in "
                        "the rows below. Close it or remove it."
                    )


def even_out(header: Header, lines: list[Line], warnings: list[str]) -> dict[int, str]:
    """Pad short lines, and say by line number why the cells of others cannot be trusted."""
    width, delimiter = len(header.cells), header.sheet.delimiter
    named = max((at + 1 for at, title in enumerate(header.titles) if title), default=width)
    widths = Counter(len(cells) for _, cells in lines)
    faults, short = {}, []
    for number, cells in lines:
        count = len(cells)
        if count == width:
            continue
        if delimiter == " ":
            faults[number] = (
                f"the header has {width} fields and this row {count}, and spaces do not show "
                "which is which. Part the columns with commas or tabs."
            )
        elif count > width and delimiter:
            # A blank last cell hides the overflow when a comma has split a number.
            split = delimiter == "," and len(widths) > 1 and _may_be_split(cells)
            if split or any(cell != "" for cell in cells[width:]):
                faults[number] = (
                    f"the header has {width} fields but this row has {count}. Remove the extra "
                    f"{delimiter!r}, or put quotation marks round the value that holds it."
                )
        elif count < named and delimiter:
            short.append(number)
        cells += [""] * (width - count)
    if short:
        others = f", as have {len(short) - 1} more rows" if len(short) > 1 else ""
        warnings.append(
            f"{header.sheet.place(short[0])} has fewer fields than the header{others}. "
            "The last columns were taken to be blank."
        )
    return faults


def _may_be_split(cells: list[Cell]) -> bool:
    return any(re.fullmatch(r"-?\d+,\d+", f"{a},{b}") for a, b in pairwise(cells))
