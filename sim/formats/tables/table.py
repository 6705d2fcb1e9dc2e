"""The one reader of users' tables: CSV, TSV and workbooks, as people save them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain

from ....errors import InputError
from .cell_units import DEGREE, convertible, find_unit, words
from .coordinates import HEMISPHERES
from .headers import Column, stems
from .layout import Header, find_header
from .lines import data_lines, even_out
from .numbers import decimal_marks, grouping_mark
from .rows import Field, Row
from .sheets import read_sheets
from .workbooks import Cell

__all__ = ["Column", "Row", "Table", "read_table"]

_PARTS = ("min", "mins", "minutes", "m", "sec", "secs", "seconds")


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
    lines = data_lines(header, warnings)
    faults = even_out(header, lines, warnings)
    sound = [cells for number, cells in lines if number not in faults]
    positions = _positions(header, sound, warnings)
    ignored = [at for at, title in enumerate(header.titles) if title and at not in positions]
    _refuse_split_values(header, positions, sound)
    fields = _fields(header, positions, sound, warnings)
    warnings += _assumed_units(header, positions, sound)
    return Table(
        source=source,
        rows=[Row(header.sheet, n, cells, fields, faults.get(n, "")) for n, cells in lines],
        columns=[column.name for column in columns if column.name in fields],
        ignored=[header.titles[at] for at in ignored],
        warnings=warnings,
    )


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
) -> dict[str, Field]:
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
        fields[match.column.name] = Field(at, title, match, unit, decimal, thousands)
        where = f"{sheet.source}, column {title!r}"
        if in_doubt and thousands and match.column.kind == "number":
            grouped = (c for c in texts[at] if thousands in c and grouping_mark(c) == thousands)
            if first := next(grouped, None):
                warnings.append(f"{where}: {first} was read as {first.replace(thousands, '')}.")
    return fields


def _assumed_units(header: Header, positions: list[int], rows: list[list[Cell]]) -> Iterator[str]:
    """Warn where a header names no unit and there is reason to doubt ours."""
    for at in positions:
        match = header.matches[at]
        unit = match.column.unit
        if match.unit or unit is None or unit == DEGREE:
            continue
        above = (cells for number, cells in header.sheet.head() if number < header.number)
        named = filter(None, map(find_unit, words(" ".join(map(str, chain(*above)))[:2000])))
        other_in_title = any(found != unit and found.quantity == unit.quantity for found in named)
        # dBW and dBm are both usual, and a value in either looks plausible as the other.
        doubtful = other_in_title or unit.quantity == "power"
        if doubtful and any(str(row[at])[-1:].isdigit() for row in rows):
            yield (
                f"{header.sheet.source}, column {header.titles[at]!r} names no unit, and was "
                f"taken to be in {unit.symbol}. Put the unit in the header."
            )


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
