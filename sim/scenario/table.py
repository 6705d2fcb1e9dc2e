"""The one reader of users' tables: CSV, TSV and workbooks, as people save them."""

import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from ...errors import InputError
from .cell_units import DEGREE, Unit, convert, convertible, find_unit, words
from .coordinates import HEMISPHERES, in_range, parse_coordinate
from .headers import Column, Match, stems
from .layout import Header, find_header
from .numbers import CellError, decimal_marks, grouping_mark, is_placeholder, parse_number, tidy
from .sheets import Cell, Line, Sheet, read_sheets
from .text import excerpt

__all__ = ["Column", "Row", "Table", "read_table"]

_PLAIN = re.compile(r"-?\d{1,20}(?:\.\d+)?", re.ASCII)
# "#3" is a name and "#N/A" a spreadsheet's error; any other # starts a remark.
_REMARK = re.compile(r"#(?!\d|N/A|[A-Z/0]+[!?]|##+$)")
_PARTS = ("min", "mins", "minutes", "m", "sec", "secs", "seconds")


@dataclass(frozen=True, slots=True)
class _Field:
    """Where one of our columns is in the file, and how its cells are to be read."""

    position: int
    title: str
    match: Match
    unit: Unit | None  # ours
    decimal: str
    thousands: str

    def value(self, cell: Cell) -> float | None:
        kind, given = self.match.column.kind, self.match.unit
        coordinate = kind in HEMISPHERES
        if isinstance(cell, float):
            value = cell
        elif _PLAIN.fullmatch(cell) and (coordinate or self.decimal == "."):
            value = float(cell)
        elif is_placeholder(cell := tidy(cell)):
            return None
        elif coordinate and given in (None, DEGREE):
            return self._coordinate(cell)
        else:
            value, has_unit = parse_number(cell, self.decimal, self.thousands, self.unit)
            given = None if has_unit else given
        if given and self.unit and given is not self.unit:
            value = convert(value, given, self.unit)
        if not math.isfinite(value):
            raise CellError("does not give a finite number. Correct it")
        if coordinate and (self.match.hemisphere or self.match.sexagesimal):
            return self._coordinate(repr(value))
        return in_range(value, kind) if coordinate else value

    def _coordinate(self, text: str) -> float:
        if self.match.sexagesimal and re.fullmatch(r"\D*\d+[.,]\d*[1-9]\d*[^\d°]*", text):
            raise CellError(
                "is one decimal number under a header that says DMS. Write it as 25°24'00\", or "
                "take DMS out of the header if it is in degrees"
            )
        kind = self.match.column.kind
        return in_range(parse_coordinate(text, kind, self.match.hemisphere), kind)


@dataclass(slots=True)
class Row:
    """One line of data. Its cells are parsed when asked for, so one bad row spoils no other."""

    _sheet: Sheet
    _number: int
    _cells: list[Cell]
    _fields: Mapping[str, _Field]
    _fault: str

    def __repr__(self) -> str:
        return f"<Row {self.place}>"

    @property
    def place(self) -> str:
        """Where a message should send the user, such as 'route.csv, line 7'."""
        return self._sheet.place(self._number)

    def text(self, name: str) -> str | None:
        """The cell as written, or None if it is blank or the column is absent."""
        cell = self._cell(name)
        if isinstance(cell, float):
            return f"{cell:.15g}"
        return " ".join(cell.split()) or None

    def number(self, name: str) -> float | None:
        """The value in the unit that ends `name`, or None if blank or the column is absent.

        Coordinates are in degrees north and east, longitudes from -180 to 180.
        """
        cell = self._cell(name)
        if cell == "":
            return None
        field = self._fields[name]
        try:
            return field.value(cell)
        except CellError as error:
            shown = excerpt(self.text(name) or "", 40)
            raise InputError(f"{self.place}, column {field.title!r}: {shown} {error}.") from None

    def required(self, name: str) -> float:
        """As `number`, but there must be a value."""
        value = self.number(name)
        if value is not None:
            return value
        if name in self._fields:
            raise InputError(
                f"{self.place}, column {self._fields[name].title!r}: there is no value. Fill it in."
            )
        raise InputError(f"{self.place}: there is no value for {name}. Add that column.")

    def _cell(self, name: str) -> Cell:
        if self._fault:
            raise InputError(f"{self.place}: {self._fault}")
        field = self._fields.get(name)
        return self._cells[field.position] if field else ""


@dataclass(frozen=True)
class Table:
    """`columns` holds our names that were found, and `ignored` the headers that were not used."""

    source: str
    rows: list[Row]
    columns: list[str]
    ignored: list[str]
    warnings: list[str]


def read_table(
    content: bytes,
    source: str,
    columns: Sequence[Column],
    *,
    rename: Mapping[str, str] | None = None,
) -> Table:
    """Read `columns` from a file that messages call `source`.

    `rename` maps our name for a column to the user's header. The table may have no rows.
    """
    header, warnings = find_header(
        read_sheets(content, source), source, tuple(columns), rename or {}
    )
    lines = _data_lines(header, warnings)
    faults = _even_out(header, lines, warnings)
    sound = [cells for number, cells in lines if number not in faults]
    positions = _positions(header, sound, warnings)
    ignored = [at for at, title in enumerate(header.titles) if title and at not in positions]
    _refuse_split_values(header, positions, sound)
    fields = _fields(header, positions, sound, warnings)
    return Table(
        source=source,
        rows=[Row(header.sheet, n, cells, fields, faults.get(n, "")) for n, cells in lines],
        columns=[column.name for column in columns if column.name in fields],
        ignored=[header.titles[at] for at in ignored],
        warnings=warnings,
    )


def _data_lines(header: Header, warnings: list[str]) -> list[Line]:
    """The lines under the header, less blank ones, remarks and repeats of the header."""
    sheet, width = header.sheet, len(header.cells)
    lines: list[Line] = []
    for number, cells in sheet.lines():
        if number <= header.last_number or cells.count("") == len(cells) or cells == header.cells:
            continue
        if isinstance(cells[0], str) and _REMARK.match(cells[0]):
            if len(cells) >= width and any(map(_has_digit, cells[1:])):
                warnings.append(f"{sheet.place(number)} starts with #, so it was left out.")
            continue
        lines.append((number, cells))
    if sheet.delimiter and '"' in getattr(sheet, "text", ""):
        _refuse_open_quote(header, lines)
    # A footnote is a lone cell of words at the end, set off by a blank line.
    first = len(lines)
    while first and len(header.matches) > 1 and _is_lone_words(lines[first - 1][1]):
        first -= 1
    if 0 < first < len(lines) and lines[first][0] > lines[first - 1][0] + 1:
        warnings.append(f"{sheet.place(lines[first][0])} was taken for a footnote and left out.")
        del lines[first:]
    return lines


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


def _even_out(header: Header, lines: list[Line], warnings: list[str]) -> dict[int, str]:
    """Pad short lines, and say by line number why the cells of others cannot be trusted."""
    width, delimiter = len(header.cells), header.sheet.delimiter
    named = max(at for at, title in enumerate(header.titles) if title) + 1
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


def _positions(header: Header, rows: list[list[Cell]], warnings: list[str]) -> list[int]:
    """One position for each column found, where several headers may claim it."""
    claims: dict[str, list[int]] = {}
    for at, match in sorted(header.matches.items(), key=lambda m: (not m[1].understood, m[1].rank)):
        claims.setdefault(match.column.name, []).append(at)
    for name, (at, *others) in claims.items():
        match, title = header.matches[at], header.titles[at]
        if not match.understood:
            unit = match.column.unit.symbol if match.column.unit else ""
            raise InputError(
                f"{header.place}: {title!r} looks like {name}, but its unit or note is not one "
                f"that converts to {unit}. Give the values in {unit} and call the column {name}, "
                "or name it otherwise if it is something else."
            )
        for other in others:
            rival = header.matches[other]
            if not rival.understood or all(row[at] == row[other] for row in rows):
                continue
            both = f"{header.place}: {title!r} and {header.titles[other]!r} could both be {name}"
            if rival.rank == match.rank:
                raise InputError(f"{both}, and they differ. Remove or rename one of them.")
            if match.column.kind != "text":
                warnings.append(f"{both}. {title!r} was used.")
    return sorted(at for at, *_ in claims.values())


def _refuse_split_values(header: Header, positions: list[int], rows: list[list[Cell]]) -> None:
    """Minutes, a hemisphere or a unit in a column of its own would be lost without a trace."""
    for spare, spare_title in enumerate(header.titles):
        if spare in positions:
            continue
        label = "".join(words(spare_title))
        for at in positions:
            match = header.matches[at]
            column, unit = match.column, match.column.unit
            if unit is None:
                continue
            rests = [label.removeprefix(stem) for stem in stems(column) if label.startswith(stem)]
            beside = spare == at + 1
            if not (rests or beside or label in ("ns", "ew", "hemisphere", "unit", "units")):
                continue
            values = {str(row[spare]).upper() for row in rows} - {""}
            if column.kind in HEMISPHERES:
                letters = {v[0] if v in ("NORTH", "SOUTH", "EAST", "WEST") else v for v in values}
                signed = HEMISPHERES[column.kind][1] in letters and letters <= set("NSEW")
                lost = signed or any(rest in _PARTS for rest in [*rests, label * beside])
            else:
                units = [find_unit(value) for value in values] if len(values) < 10 else [None]
                fit = all(found and convertible(found, unit) for found in units)
                lost = fit and any(found != (match.unit or unit) for found in units)
            if lost and values:
                example = "25 24 00 S" if column.kind in HEMISPHERES else f"12.5 {unit.symbol}"
                raise InputError(
                    f"{header.place}: column {spare + 1} ({spare_title!r}) seems to hold part of "
                    f"{header.titles[at]!r}. Put each whole value in one cell, as in {example}, "
                    "or remove that column."
                )


def _fields(
    header: Header, positions: list[int], rows: list[list[Cell]], warnings: list[str]
) -> dict[str, _Field]:
    sheet = header.sheet
    texts = {
        at: [cell for row in rows if isinstance(cell := row[at], str)]
        for at in positions
        if header.matches[at].column.kind != "text"
    }
    commas = any("," in "".join(cells) for cells in texts.values())
    in_doubt = commas or sheet.delimiter == ";"
    proven = {
        at: decimal_marks(cells, small=header.matches[at].column.unit == DEGREE)
        for at, cells in texts.items()
        if in_doubt
    }
    everywhere = set[str]().union(*proven.values())
    fields = {}
    for at in positions:
        match, title = header.matches[at], header.titles[at]
        unit = match.column.unit
        decimal, thousands = _marks(proven.get(at, set()), everywhere, sheet.delimiter)
        fields[match.column.name] = _Field(at, title, match, unit, decimal, thousands)
        where = f"{sheet.source}, column {title!r}"
        if in_doubt and thousands and match.column.kind == "number":
            grouped = (c for c in texts[at] if thousands in c and grouping_mark(c) == thousands)
            if cell := next(grouped, None):
                warnings.append(f"{where}: {cell} was read as {cell.replace(thousands, '')}.")
        if unit and unit.quantity == "power" and not match.unit:
            if any(_PLAIN.fullmatch(str(row[at]).replace(",", ".")) for row in rows):
                warnings.append(f"{where} names no unit, and was taken to be in {unit.symbol}.")
    return fields


def _marks(in_column: set[str], in_table: set[str], delimiter: str) -> tuple[str, str]:
    """The decimal and thousands marks that settle 2,166 and 2.166; empty where nothing does."""
    proven = in_column or in_table
    # Semicolons go with decimal commas and commas with points, so against that habit only
    # the column's own cells can prove that the other mark groups thousands.
    if proven == {"."}:
        return ".", "," if in_column or delimiter != ";" else ""
    if proven == {","}:
        return ",", "." if in_column or delimiter != "," else ""
    return "." if delimiter == "," or (not proven and delimiter != ";") else "", ""
