"""Finding a table's header among titles and notes."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from ..text import excerpt
from .cell_units import find_unit, words
from .choices import Pick
from .headers import Match
from .sheets import Line, Sheet
from .workbooks import Cell

Recogniser = Callable[[str], Match | None]
"""Which of our columns a title names."""

_NUMERIC = re.compile(r"\W{0,3}(?:[NSEWO]\W{0,2})?\d")
_DELIMITERS = {",": "commas", ";": "semicolons", "\t": "tabs", " ": "spaces"}


@dataclass(frozen=True)
class Header:
    """The lines of a sheet that are read as its header. Without any, every title is empty."""

    sheet: Sheet
    number: int
    last_number: int  # the data start after this line
    cells: list[Cell]
    titles: list[str]
    matches: dict[int, Match]  # by position

    @property
    def place(self) -> str:
        return self.sheet.place(self.number)

    @property
    def absent(self) -> bool:
        return self.last_number < self.number

    @property
    def score(self) -> tuple[int, int, bool]:
        found = {match.column for match in self.matches.values()}
        remark = self.titles[0].startswith("#")
        return sum(column.required for column in found), len(found), not remark

    def label(self, at: int) -> str:
        """A column for a message: its title in quotes, or else its position."""
        return repr(self.titles[at]) if self.titles[at] else str(at + 1)

    def pick(self, at: int) -> Pick:
        """What the user would write to choose a column."""
        title = self.titles[at]
        plain = re.fullmatch(r'[^"$`!\\\n]*[^\W\d][^"$`!\\\n]*', title)
        once = [words(each) for each in self.titles].count(words(title)) == 1
        return title if plain and once else at + 1

    @property
    def _parted(self) -> str:
        mark = self.sheet.delimiter
        return f", parted by {_DELIMITERS.get(mark, repr(mark))}" if mark else ""

    def described(self) -> str:
        """What kind of table it heads, and where it is."""
        kind = f"Text{self._parted}" if self._parted else f"Workbook, sheet {self.sheet.name!r}"
        noun, first, last = "line" if self._parted else "row", self.number, self.last_number
        lines = f"{noun} {first}" if first == last else f"{noun}s {first} to {last}"
        return f"{kind}; no header" if self.absent else f"{kind}; header in {lines}"

    def quoted(self) -> str:
        """The header as the file has it, for a refusal."""
        mark, parted = self.sheet.delimiter, self._parted
        if self.absent:
            first = next(cells for number, cells in self.sheet.head() if number == self.number)
            start = excerpt((mark or " | ").join(map(str, first)), 300)
            return f"It has no header that names its columns; it starts with {start}{parted}"
        titles = (mark if mark.strip() else " | ").join(self.titles).rstrip(mark + " |")
        return f"Its header is {excerpt(titles, 1000)}{parted}"

    def retitled(self, titles: list[str], recognise: Recogniser) -> "Header":
        matches = {at: match for at, title in enumerate(titles) if (match := recognise(title))}
        return replace(self, titles=titles, matches=matches)


def find_header(
    sheets: list[Sheet], recognise: Recogniser, enough: int, warnings: list[str]
) -> Header | None:
    """The line that names most columns. One with `enough` required ones ends the search."""
    headers: list[Header] = []
    for sheet in sheets:
        # Spaces part the columns only when nothing else does.
        if sheet.delimiter == " " and any(len(header.matches) > 1 for header in headers):
            continue
        if header := _best_line(sheet, recognise, enough):
            headers.append(header)
    best = max(headers, key=lambda header: header.score, default=None)
    if best and best.sheet.name:
        rivals = [h.sheet.name for h in headers if h is not best and h.score[0] == best.score[0]]
        if rivals:
            warnings.append(
                f"{best.sheet.source}: only the sheet {best.sheet.name!r} was read, not "
                f"{', '.join(map(repr, rivals))}. To use another, save it as a file of its own."
            )
    return best


def header_by_shape(sheets: list[Sheet], numeric: Iterable[int]) -> Header | None:
    """Where no title is known: the line above the first numbers, if there is one.

    `numeric` are positions that the user says hold numbers.
    """
    numeric = list(numeric)
    filled = [(sheet, lines) for sheet in sheets if (lines := filled_lines(sheet))]
    if not filled:
        return None

    def fitness(pair: tuple[Sheet, list[Line]]) -> tuple[bool, int]:
        wide = sum(len(cells) > max([1, *numeric]) for _, cells in pair[1])
        # Commas and spaces also stand inside values, so they are the last resort.
        return 2 * wide > len(pair[1]), -"\t;|, ".find(pair[0].delimiter)

    sheet, lines = max(filled, key=fitness)
    width = sorted(len(cells) for _, cells in lines)[len(lines) // 2]

    def is_data(cells: list[Cell]) -> bool:
        if str(cells[0]).startswith("#"):
            return False
        if numeric:
            return any(is_numeric(cells[at]) for at in numeric if at < len(cells))
        return sum(map(is_numeric, cells)) >= min(2, width)

    first = next((at for at, (_, cells) in enumerate(lines) if is_data(cells)), 1)
    number, cells = lines[max(first - 1, 0)]
    if first and (first == len(lines) or 2 * sum(cell != "" for cell in cells) > width):
        return Header(sheet, number, number, cells, list(map(str, cells)), {})
    number = lines[first][0]
    return Header(sheet, number, number - 1, [""] * width, [""] * width, {})


def filled_lines(sheet: Sheet) -> list[Line]:
    return [line for line in sheet.head() if any(cell != "" for cell in line[1])]


def is_numeric(cell: Cell) -> bool:
    """Whether a cell starts as a number or a coordinate does."""
    return isinstance(cell, float) or _NUMERIC.match(cell) is not None


def _best_line(sheet: Sheet, recognise: Recogniser, enough: int) -> Header | None:
    lines = filled_lines(sheet)
    best: Header | None = None
    for (number, cells), below in zip(lines, [*lines[1:], None], strict=False):
        if best and best.score[0] >= enough and best.score[1] > 1 and _has_number(cells):
            break  # the data have begun
        header = Header(sheet, number, number, cells, [], {})
        header = header.retitled(list(map(str, cells)), recognise)
        if below and _is_units(below[1], header):
            header = replace(header, last_number=below[0])
            header = header.retitled(_with_units(cells, below[1]), recognise)
        if header.matches and (best is None or header.score > best.score):
            best = header
    return best


def _has_number(cells: list[Cell]) -> bool:
    if str(cells[0]).startswith("#"):
        return False
    return any(isinstance(cell, float) or re.match(r"[-+]?\d", cell) for cell in cells)


def _with_units(cells: list[Cell], units: list[Cell]) -> list[str]:
    titles = list(map(str, cells))
    for at, unit in enumerate(units[: len(titles)]):
        if words(str(unit)) and titles[at] and unit != cells[at]:
            titles[at] += f" ({str(unit).strip('()[]')})"
    return titles


def _is_units(cells: list[Cell], header: Header) -> bool:
    measured = [at for at, m in header.matches.items() if m.column.unit and at < len(cells)]
    if not measured or _has_number(cells) or str(cells[0]).startswith("#"):
        return False
    starts = [words(str(cells[at]))[:2] for at in measured]
    if any(word[0].isdigit() or word[-1].isdigit() for start in starts for word in start):
        return False  # "W 3 18 00" is data
    return any(find_unit(start[0]) for start in starts if start)
