"""Columns that are not used, but may hold part of a value that is. They stop the reading."""

import re
from collections.abc import Mapping
from itertools import pairwise

from ....errors import InputError
from .cell_units import convertible, find_unit, words
from .coordinates import HEMISPHERES, side_letter
from .grid import Grid
from .headers import Match, stems
from .layout import is_numeric
from .part_names import MINUTES, SECONDS, SIDE, part_of
from .parts import bare_part, is_sixtieths

_MOST_SPELLINGS = 20  # of the two sides, in one column


def refuse_split_values(grid: Grid, used: Mapping[int, Match]) -> None:
    """Minutes, a hemisphere or a unit that could not be tied to a column would be lost."""
    header = grid.header
    for spare in grid.spare(used):
        values = {str(cell) for cell in grid.cells(spare)}
        for at, match in used.items() if values else ():
            if match.column.unit and _is_lost(grid, spare, values, at, match):
                unit = match.column.unit.symbol
                example = "25 24 00 S" if match.column.kind in HEMISPHERES else f"12.5 {unit}"
                raise InputError(
                    f"{header.place}: column {spare + 1} ({header.titles[spare]!r}) seems to hold "
                    f"part of {header.label(at)}. Put each whole value in one cell, as in "
                    f"{example}. If the column is something else, "
                    f"{grid.choices.to_ignore(header.pick(spare))}."
                )


def refuse_half_split(grid: Grid, used: Mapping[int, Match]) -> None:
    """Where one coordinate has minutes, another in whole degrees has lost its own."""
    places = [at for at, match in used.items() if match.column.kind in HEMISPHERES]
    split = [at for at in places if at in grid.parts and grid.parts[at].fractions]
    for at in places if split else ():
        whole = ["." not in (bare_part(cell) or ".") for cell in grid.sample(at)]
        if at not in split and whole and all(whole):
            raise InputError(
                f"{grid.header.place}: column {grid.header.label(split[0])} has minutes beside "
                f"it, but {grid.header.label(at)} has only whole degrees. Put each coordinate's "
                "minutes and seconds straight after its degrees."
            )


def _is_lost(grid: Grid, spare: int, values: set[str], at: int, match: Match) -> bool:
    title, column, parts = grid.header.titles[spare], match.column, grid.parts.get(at)
    label, (part, rest) = "".join(words(title)), part_of(title)
    beside = spare == max([at, *(parts.positions if parts else ())]) + 1
    named = any(label.startswith(stem) for stem in stems(column))
    if column.kind in HEMISPHERES:
        ours = named or beside or not title or (part == SIDE and not rest)
        if not (parts and parts.side is not None) and _signs(grid, at, title, values, ours):
            return True
        # Degrees with decimals are whole without the parts, which then only repeat them.
        whole = ["." not in (bare_part(cell) or ".") for cell in grid.sample(at)]
        bare = bool(whole) and all(whole) and not (parts and parts.fractions)
        anyones = not rest or any(word.startswith(("lat", "lon")) for word in rest)
        if part in (MINUTES, SECONDS) and (named or (beside and not rest) or (bare and anyones)):
            return any(whole) and any(map(is_numeric, values))
        if grid.header.absent or (parts and parts.fractions[1:]):
            return False
        return bool(title and beside and whole) and all(whole) and all(map(is_sixtieths, values))
    if not (named or beside or label in ("unit", "units")) or (parts and parts.unit is not None):
        return False
    assert column.unit
    units = [find_unit(value) for value in values] if len(values) < 10 else [None]
    fit = all(found and convertible(found, column.unit) for found in units)
    return fit and any(found != (match.unit or column.unit) for found in units)


def _signs(grid: Grid, at: int, title: str, values: set[str], ours: bool) -> bool:
    """Whether a column puts a coordinate in the south or west. `ours` is what its title allows."""
    kind = grid.header.matches[at].column.kind
    if len(values) > _MOST_SPELLINGS:
        return False
    negative, letters = HEMISPHERES[kind][1], set(map(side_letter, values))
    if values <= {"+", "-", "1", "-1", "1.0", "-1.0"} and part_of(title)[0] == SIDE:
        return ours
    if ours and "" not in letters and not letters.isdisjoint("S" if negative == "S" else "WO"):
        return True
    # Under any other title, S and O are too often a status, and a signed value needs no letter.
    if grid.header.absent or any(re.search(r"-|[NSEW]", str(cell)) for cell in grid.sample(at)):
        return False
    quadrants = all(re.fullmatch(r"[NS]\W*[EWO]", value) for value in values)
    return (
        (len(title) > 3 and side_letter(title) == negative)
        or (quadrants and ours and values != {"NO"} and any(negative in v for v in values))
        or (negative == "W" and "W" in letters and letters <= {"E", "W"})
    )


def refuse_untitled(grid: Grid, used: Mapping[int, Match]) -> None:
    """Numbers under a blank or merged title belong to something, and nothing says to what."""
    header = grid.header
    if header.absent:
        return  # the user has said which columns count
    first = min((at for at, title in enumerate(header.titles) if title), default=0)
    for spare in grid.spare(used):
        if header.titles[spare] or spare < first:
            continue
        cells = grid.cells(spare)
        numbers = [float(part) for cell in cells if (part := bare_part(cell))]
        owner = max(at for at in range(spare) if header.titles[at])
        measured = owner in used and used[owner].column.unit is not None
        counter = len(numbers) > 1 and all(b == a + 1 for a, b in pairwise(numbers))
        signs = measured and {"+", "-"} >= set(cells) > set()
        if signs or (any(map(is_numeric, cells)) and (measured or not counter)):
            raise InputError(
                f"{header.place}: column {spare + 1} has no title, but holds numbers such as "
                f"{cells[0]!s:.40}, which may belong to {header.label(owner)}. Give it a title, "
                f"such as min or sec after degrees. If it does not count, "
                f"{grid.choices.to_ignore(spare + 1)}."
            )
