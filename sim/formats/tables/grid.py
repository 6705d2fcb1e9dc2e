"""A table's header and data, before it is settled which columns are used."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace

from ....errors import InputError
from .cell_units import words
from .choices import Choice, Choices, Pick
from .coordinates import HEMISPHERES, side_letter
from .headers import Match, match_renamed
from .layout import Header, Recogniser, find_header, header_by_shape, is_numeric
from .lines import data_lines, even_out
from .part_names import MINUTES, SECONDS, part_of, side_of_o, split_words
from .parts import Parts, coordinate_parts, holds_sides, unit_column
from .sheets import Line, Sheet
from .stacking import stacked
from .workbooks import Cell

_SAMPLE = 500


@dataclass
class Grid:
    """Positions count from 0. `header.matches` holds what the titles alone say of the rest."""

    header: Header
    lines: list[Line]
    faults: dict[int, str]
    """Why the cells of a line cannot be trusted, by its number."""
    rows: list[list[Cell]]
    """The cells of the other lines."""
    choices: Choices
    warnings: list[str]
    chosen: dict[str, tuple[int, Match]] = field(default_factory=dict)
    """The columns that the user named, by our name."""
    waived: set[int] = field(default_factory=set)
    """Those that the user said to ignore."""
    parts: dict[int, Parts] = field(default_factory=dict)

    def cells(self, at: int) -> list[Cell]:
        """Those of one column that are not empty."""
        return [row[at] for row in self.rows if row[at] != ""]

    def sample(self, at: int) -> list[Cell]:
        """Enough of them, from top to bottom, to show how the column is written."""
        return [row[at] for row in self.rows[:: len(self.rows) // _SAMPLE + 1] if row[at] != ""]

    def spare(self, used: Collection[int]) -> list[int]:
        """The columns that are neither used, nor part of one that is, nor waived."""
        taken = {*used, *self.waived}
        taken.update(part for at in used if at in self.parts for part in self.parts[at].positions)
        return [at for at in range(len(self.header.titles)) if at not in taken]

    def o_means(self, at: int) -> str:
        """Which side an O is in a longitude: what its other rows, or the header's language, say."""
        side = self.parts[at].side if at in self.parts else None
        letters = set() if side is None else {side_letter(str(cell)) for cell in self.cells(side)}
        if len(others := letters & {"E", "W"}) == 1 and "O" in letters:
            return "W" if others == {"E"} else "E"
        return side_of_o(self.header.titles)


def read_grid(
    sheets: list[Sheet],
    recognise: Recogniser,
    enough: int,
    choices: Choices,
    *,
    legacy: bool = False,
) -> Grid | None:
    """None if the file is empty. `legacy` knows one row of titles, and no split values."""
    warnings: list[str] = []
    wanted = {
        tuple(words(pick)): choice
        for choice in choices.named
        if isinstance(pick := choice.picks[0], str)
    }

    def recognised(title: str) -> Match | None:
        if wanted and title:
            # The user may leave out the unit that a row of units adds.
            for spelling in (title, title.rpartition(" (")[0]):
                if choice := wanted.get(tuple(words(spelling))):
                    return Match(choice.column, -1)
        return recognise(title) if title else None

    header = find_header(sheets, recognised, enough, warnings)
    numeric = [
        pick - 1
        for choice in choices.named
        if choice.column.unit and isinstance(pick := choice.picks[0], int)
    ]
    if header is None or (not legacy and _is_doubtful(header, numeric)):
        by_shape = header_by_shape(sheets, numeric)
        if by_shape is None:
            return None
        if header is None or numeric or len(by_shape.titles) > 1:
            header = by_shape.retitled(by_shape.titles, recognised)
    if not (legacy or header.absent):
        header = stacked(header, recognised)
        header = replace(header, titles=_as_first_written(header.titles))
    header = header.retitled(header.titles, lambda title: recognise(title) if title else None)
    lines = data_lines(header, warnings)
    faults = even_out(header, lines, warnings)
    rows = [cells for number, cells in lines if number not in faults]
    grid = Grid(header, lines, faults, rows, choices, warnings)
    _apply_choices(grid)
    if not legacy:
        _join_parts(grid)
    return grid


def _as_first_written(titles: list[str]) -> list[str]:
    """Programs fill a blank title with "Unnamed: 3" or "Column4", and number a repeated one."""
    made_up = re.compile(r"(?i)(unnamed|column|columna|colonne|coluna|spalte|field)[:_ ]*\d+")
    titles = ["" if made_up.fullmatch(title) else title for title in titles]
    stems = [re.sub(r"\.\d$", "", title) for title in titles]
    return [stem if stem in titles[:at] else titles[at] for at, stem in enumerate(stems)]


def _is_doubtful(header: Header, numeric: list[int]) -> bool:
    """One known word can stand in any line, and a line with numbers where they belong is data."""
    if any(at >= len(header.cells) or is_numeric(header.cells[at]) for at in numeric):
        return True
    texts_only = all(match.column.kind == "text" for match in header.matches.values())
    if texts_only and sum(map(is_numeric, header.cells)) > 1:
        return True
    return len(header.matches) < 2 and bool(numeric or header.sheet.delimiter in (" ", ","))


def _apply_choices(grid: Grid) -> None:
    header, matches = grid.header, grid.header.matches
    for pick in grid.choices.ignored:
        grid.waived.update(_positions(header, pick))
    for choice in grid.choices.named:
        found = [_position(grid, pick, choice) for pick in choice.picks]
        if clash := grid.waived.intersection(found):
            raise InputError(
                f"{header.place}: column {header.label(min(clash))} is to be ignored, and to be "
                f"{choice.column.name}. Keep one of the two."
            )
        for name, (at, match) in grid.chosen.items():
            if at in found and (match.column.kind, match.column.unit) != (
                choice.column.kind,
                choice.column.unit,
            ):
                raise InputError(
                    f"{header.place}: column {header.label(at)} cannot be both {name} and "
                    f"{choice.column.name}. Correct one of the two."
                )
        sides = [at for at in found if len(found) > 1 and _holds_sides(grid, at, choice)]
        at, *fractions = [each for each in found if each not in sides[:1]]
        if len(fractions) > 2:
            raise InputError(
                f"{header.place}: {choice.column.name} takes degrees, minutes, seconds and a "
                "hemisphere at most. Give fewer columns."
            )
        if len(found) > 1:
            grid.parts[at] = Parts(tuple(fractions), sides[0] if sides else None)
        for each in found:
            matches.pop(each, None)
        matches[at] = _chosen_match(header, at, choice)
        grid.chosen[choice.column.name] = at, matches[at]
    for at in grid.waived:
        matches.pop(at, None)


def _holds_sides(grid: Grid, at: int, choice: Choice) -> bool:
    return holds_sides(grid.cells(at), choice.column.kind)


def _chosen_match(header: Header, at: int, choice: Choice) -> Match:
    match = match_renamed(header.titles[at], choice.column)
    if choice.unit and match.unit not in (None, choice.unit):
        raise InputError(
            f"{header.place}: column {header.label(at)} is not in {choice.unit.symbol}. Call it "
            f"{choice.column.name}, and its own unit is converted."
        )
    return match._replace(unit=choice.unit or match.unit)


def _positions(header: Header, pick: Pick) -> list[int]:
    if isinstance(pick, int):
        found = [pick - 1] if pick <= len(header.titles) else []
    else:
        spellings = (header.titles, header.cells)
        found = next(
            filter(
                None, (_titled(pick, titles, exact) for exact in (1, 0) for titles in spellings)
            ),
            [],
        )
    if not found:
        raise InputError(
            f"{header.place}: there is no column {pick}. {header.quoted()}. Give one of its "
            f"titles, or a position from 1 to {len(header.titles)}."
        )
    return found


def _titled(pick: str, titles: Collection[Cell], exact: int) -> list[int]:
    def key(text: str) -> list[str]:
        return text.split() if exact else words(text)

    return [at for at, title in enumerate(titles) if key(pick) and key(str(title)) == key(pick)]


def _position(grid: Grid, pick: Pick, choice: Choice) -> int:
    at, *others = _positions(grid.header, pick)
    if any(grid.cells(other) != grid.cells(at) for other in others):
        raise InputError(
            f"{grid.header.place}: columns {at + 1} and {others[0] + 1} are both called {pick}. "
            f"Choose by position, as in {grid.choices.spelt([(choice.column.name, at + 1)])}."
        )
    return at


def _join_parts(grid: Grid) -> None:
    """Tie minutes, hemispheres and units to their columns, so that they pass for nothing else."""
    matches, titles = grid.header.matches, grid.header.titles
    taken = grid.waived | {at for at, _ in grid.chosen.values()}
    taken.update(at for parts in grid.parts.values() for at in parts.positions)
    for at in sorted(matches):
        if at in matches and matches[at].column.kind in HEMISPHERES and at not in grid.parts:
            at = _degrees_of(grid, at, taken)
            cells = grid.cells(at)
            fraction = at not in taken and _is_a_fraction(titles, at)
            if fraction or holds_sides(cells, matches[at].column.kind):
                continue
            grid.parts[at] = parts = coordinate_parts(grid.header, at, grid.rows, taken)
            taken.update(parts.positions, [at])
            if parts.side is not None and titles[parts.side] and part_of(titles[parts.side])[1]:
                taken.remove(parts.side)  # it may sign a decimal column as well
            for part in parts.positions:
                matches.pop(part, None)
    for at, match in list(matches.items()):
        if match.column.kind in HEMISPHERES and at not in grid.parts and at not in taken:
            if part_of(titles[at])[0] in (MINUTES, SECONDS) or grid.cells(at):
                del matches[at]  # a part of nothing, which the check of spare columns refuses
        elif (unit := unit_column(grid.header, at, grid.rows)) is not None:
            grid.parts[at] = Parts(unit=unit)
    for parts in grid.parts.values():
        for at in parts.positions:
            matches.pop(at, None)


def _is_a_fraction(titles: list[str], at: int) -> bool:
    """ "Lat S" is the south, unless it follows "Lat M"."""
    part = part_of(titles[at])[0]
    if part == SECONDS and "s" in split_words(titles[at]):
        return at > 0 and part_of(titles[at - 1])[0] == MINUTES
    return part in (MINUTES, SECONDS)


def _degrees_of(grid: Grid, at: int, taken: set[int]) -> int:
    """A title that is merged over N, 43, 31, 12 stands above the hemisphere."""
    header, match = grid.header, grid.header.matches[at]
    untitled = header.titles[at + 1 : at + 2] == [""] and at + 1 not in taken
    if at in taken or not (untitled and holds_sides(grid.cells(at), match.column.kind)):
        return at
    titles = [*header.titles[:at], "", header.titles[at], *header.titles[at + 2 :]]
    header.titles[:] = titles
    header.matches[at + 1] = header.matches.pop(at)
    return at + 1
