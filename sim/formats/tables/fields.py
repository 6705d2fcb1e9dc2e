"""How the cells of each column are to be read: their decimal mark and their unit."""

import re
from collections.abc import Iterator, Mapping
from itertools import chain

from .cell_units import DEGREE, find_unit, words
from .coordinates import HEMISPHERES
from .grid import Grid
from .headers import Match
from .numbers import decimal_marks, grouping_mark
from .parts import Parts
from .rows import Field


def make_fields(grid: Grid, used: Mapping[int, Match], warnings: list[str]) -> dict[int, Field]:
    """By position. The columns in `used` are each other's evidence for the decimal mark."""
    header, sheet = grid.header, grid.header.sheet
    texts = {
        at: [cell for row in grid.rows if isinstance(cell := row[at], str)]
        for at, match in used.items()
        if match.column.kind != "text"
    }
    commas = any("," in "".join(cells) for cells in texts.values())
    in_doubt = commas or sheet.delimiter == ";"
    proven = {
        at: decimal_marks(cells, small=used[at].column.unit == DEGREE)
        for at, cells in texts.items()
        if in_doubt
    }
    everywhere = set[str]().union(*proven.values())
    fields = {}
    for at, match in used.items():
        decimal, thousands = _marks(proven.get(at, set()), everywhere, sheet.delimiter)
        parts = grid.parts.get(at, Parts())
        o_means = grid.o_means(at) if match.column.kind == "longitude" else ""
        fields[at] = Field(
            at, header.label(at), match, match.column.unit, decimal, thousands, parts, o_means
        )
        if in_doubt and thousands and match.column.kind == "number":
            grouped = (c for c in texts[at] if thousands in c and grouping_mark(c) == thousands)
            if first := next(grouped, None):
                warnings.append(
                    f"{sheet.source}, column {header.label(at)}: {first} was read as "
                    f"{first.replace(thousands, '')}."
                )
    return fields


def assumed_units(grid: Grid, fields: Mapping[int, Field]) -> Iterator[str]:
    """Warn where a header names no unit and there is reason to doubt ours."""
    header = grid.header
    above = (cells for number, cells in header.sheet.head() if number < header.number)
    notes = words(" ".join(map(str, chain(*above)))[:2000])
    for at, field in fields.items():
        unit = field.unit
        if field.match.column.kind in HEMISPHERES:
            yield from _side_in_a_note(grid, field, " ".join(notes))
        if field.match.unit or field.parts.unit is not None or unit is None or unit == DEGREE:
            continue
        named = filter(None, map(find_unit, notes))
        other_in_title = any(found != unit and found.quantity == unit.quantity for found in named)
        # dBW and dBm are both usual, and a value in either looks plausible as the other.
        doubtful = other_in_title or unit.quantity == "power"
        if doubtful and any(str(row[at])[-1:].isdigit() for row in grid.rows):
            yield (
                f"{header.sheet.source}, column {header.label(at)} names no unit, and was "
                f"taken to be in {unit.symbol}. Put the unit in the header."
            )


def _side_in_a_note(grid: Grid, field: Field, notes: str) -> Iterator[str]:
    """As in "All longitudes are west", above the header."""
    kind = field.match.column.kind
    side = "south|sur|sud|sul" if kind == "latitude" else "west|oeste|ouest"
    said = re.search(rf"\b{kind[:3]}\w* (\w+ ){{0,3}}({side})\b|\b({side}) {kind[:3]}", notes)
    signed = any(re.search(r"-|[NSEWO]", str(cell)) for cell in grid.cells(field.position))
    if said and not (signed or field.match.hemisphere or field.parts.side is not None):
        yield (
            f"{grid.header.sheet.source}: a note above the header says {said[0]!r}, but column "
            f"{field.label} has no sign, and was taken to be {HEMISPHERES[kind][0]}. Put "
            f"({HEMISPHERES[kind][1]}) in its title if that is wrong."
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
