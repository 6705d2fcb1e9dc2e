"""The one reader of users' tables: CSV, TSV and workbooks, as people save them."""

import difflib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from ....errors import InputError
from .choices import Choices, Given
from .fields import assumed_units, make_fields
from .grid import Grid, read_grid
from .headers import Column, Match, match_header
from .layout import Header
from .rows import Field, Row
from .sheets import read_sheets
from .spares import refuse_half_split, refuse_split_values, refuse_untitled

__all__ = ["Column", "Row", "Table", "read_table"]

Claims = Mapping[str, tuple[int, Match]]
"""For each of our names, its position and how it is read. A column may serve several names."""


class Use(NamedTuple):
    """What became of one column of a file."""

    position: int  # from 1
    header: str
    read_as: str  # empty if it is not used
    unit: str  # that its values are taken to be in


@dataclass(frozen=True)
class Table:
    """`columns` holds our names that were found, and `ignored` the headers that were not used."""

    source: str
    rows: list[Row]
    columns: list[str]
    ignored: list[str]
    """Less those that the user said to ignore."""
    warnings: list[str]
    header: Header
    uses: list[Use]

    @property
    def meaning(self) -> object:
        """Equal for two readings of one file that give the same numbers."""
        return len(self.rows), [
            (use.position, use.read_as, use.unit) for use in self.uses if use.unit
        ]


def read_table(
    content: bytes,
    source: str,
    columns: Sequence[Column],
    *,
    rename: Given | None = None,
    legacy: bool = False,
) -> Table:
    """Read `columns` from a file that messages call `source`. The table may have no rows.

    `rename` maps our name for a column to the user's header or position. `legacy` reads as
    the first release did, for the folders that it wrote.
    """
    columns = tuple(columns)
    choices = Choices.of(rename, columns, "--column" if rename else "")
    recognise = partial(match_header, columns=columns)
    enough = sum(column.required for column in columns)
    grid = read_grid(read_sheets(content, source), recognise, enough, choices, legacy=legacy)
    required = [column for column in columns if column.required]
    wanted = ",".join(column.name for column in (required if required[1:] else columns[:2]))
    if grid is None:
        raise InputError(f"{source} is empty. It needs a header such as {wanted}, and rows below.")
    if not grid.header.matches:
        raise InputError(
            f"{source} has none of the columns that are needed. {grid.header.quoted()}. Put a "
            f"header such as {wanted} above the data."
        )
    claims = _claims(grid, columns)
    for column in required:
        if column.name not in claims:
            raise _missing(grid.header, column.name)
    return settled(grid, claims, legacy=legacy)


def settled(grid: Grid, claims: Claims, *, legacy: bool = False) -> Table:
    """The table, once it is known which column is which."""
    header, used = grid.header, dict(sorted(claims.values(), key=lambda claim: claim[0]))
    for name, (at, match) in claims.items():
        if not match.understood:
            unit = match.column.unit.symbol if match.column.unit else ""
            raise InputError(
                f"{header.place}: {header.label(at)} looks like {name}, but its unit or note is "
                f"not one that converts to {unit}. Give the values in {unit} and call the column "
                f"{name}. If it is something else, {grid.choices.to_ignore(header.pick(at))}."
            )
    if not legacy:
        refuse_split_values(grid, used)
        refuse_untitled(grid, used)
        refuse_half_split(grid, used)
    warnings = list(grid.warnings)
    by_position = make_fields(grid, used, warnings)
    warnings += assumed_units(grid, by_position)
    fields = {name: by_position[at] for name, (at, _) in claims.items()}
    return Table(
        source=header.sheet.source,
        rows=[Row(header.sheet, n, row, fields, grid.faults.get(n, "")) for n, row in grid.lines],
        columns=list(fields),
        ignored=[header.titles[at] for at in grid.spare(used) if header.titles[at]],
        warnings=warnings,
        header=header,
        uses=_uses(grid, fields),
    )


def _claims(grid: Grid, columns: Sequence[Column]) -> Claims:
    """One position for each column found, where several headers may claim it."""
    header, claims = grid.header, dict(grid.chosen)
    for at, match in sorted(header.matches.items(), key=lambda m: (not m[1].understood, m[1].rank)):
        name = match.column.name
        first, best = claims.setdefault(name, (at, match))
        if not match.understood or name in grid.chosen or grid.cells(at) == grid.cells(first):
            continue
        both = f"{header.place}: {header.label(first)} and {header.label(at)} could both be {name}"
        if match.rank == best.rank:
            raise InputError(f"{both}, and they differ. Remove or rename one of them.")
        if match.column.kind != "text":
            grid.warnings.append(f"{both}. {header.label(first)} was used.")
    return {column.name: claims[column.name] for column in columns if column.name in claims}


def _uses(grid: Grid, fields: Mapping[str, Field]) -> list[Use]:
    names: dict[int, list[str]] = {}
    units: dict[int, str] = {}
    for name, field in fields.items():
        names.setdefault(field.position, []).append(name)
        if unit := field.match.unit or field.unit:
            units[field.position] = unit.symbol if field.parts.unit is None else "as in its row"
        parts = zip(field.parts.fractions, ("minutes", "seconds"), strict=False)
        for at, part in (*parts, (field.parts.side, "hemisphere"), (field.parts.unit, "unit")):
            if at is not None:
                names.setdefault(at, []).append(name)
                units[at] = part
    return [
        Use(at + 1, " ".join(title.split()), ", ".join(names.get(at, ())), units.get(at, ""))
        for at, title in enumerate(grid.header.titles)
        if title or at in names or grid.cells(at)
    ]


def _missing(header: Header, name: str) -> InputError:
    spare = [t for at, t in enumerate(header.titles) if t and at not in header.matches]
    near = difflib.get_close_matches(name.lower(), [title.lower() for title in spare], n=1)
    cure = f"If {near[0]!r} is that column, call it {name}." if near else "Add it, or rename one."
    return InputError(f"{header.place}: there is no column {name}. {header.quoted()}. {cure}")
