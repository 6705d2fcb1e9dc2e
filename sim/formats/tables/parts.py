"""Values that are split over columns: a coordinate's minutes and hemisphere, or a unit."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from .cell_units import convertible, find_unit, words
from .coordinates import HEMISPHERES, side_letter
from .layout import Header, is_numeric
from .numbers import is_placeholder, tidy
from .part_names import DEGREES, MINUTES, SECONDS, SIDE, part_of
from .workbooks import Cell

_UNIT_WORDS = {"unit", "units", "uom", "unidad", "unidades", "unite", "unidade", "einheit"}
_PART = re.compile(r"""([-+]?\d+(?:[.,]\d*)?|[.,]\d+) ?(?:°|'|''|"|”)?""", re.ASCII)
_SIDES = {"latitude": {"N", "S"}, "longitude": {"E", "W", "O"}}


@dataclass(frozen=True)
class Parts:
    """The other columns that hold part of one column's value, by position."""

    fractions: tuple[int, ...] = ()
    """Minutes, and then seconds."""
    side: int | None = None
    unit: int | None = None

    @property
    def positions(self) -> list[int]:
        return [*self.fractions, *(at for at in (self.side, self.unit) if at is not None)]


def bare_part(cell: Cell) -> str | None:
    """Degrees, minutes or seconds without their mark; None if the cell is not such a number."""
    if isinstance(cell, float):
        return f"{cell:.9f}".rstrip("0").rstrip(".")
    found = _PART.fullmatch(tidy(cell))
    return found and re.sub(r"\.0*$", "", re.sub(r"^\.", "0.", found[1].replace(",", ".")))


def holds_sides(cells: Sequence[Cell], kind: str) -> bool:
    """Whether most of these cells are hemispheres. One slip then spoils only its own row."""
    return _mostly([side_letter(str(cell)) in _SIDES[kind] for cell in _filled(cells)])


def coordinate_parts(header: Header, at: int, rows: list[list[Cell]], taken: set[int]) -> Parts:
    """The parts of the coordinate whose degrees are at `at`, among the columns not `taken`."""
    kind, found = header.matches[at].column.kind, dict[str, int]()
    unnamed: list[int] = []
    for other, part in _candidates(header, at, taken):
        cells = [row[other] for row in rows]
        if holds_sides(cells, kind) and part in ("", SIDE, SECONDS):
            found.setdefault(SIDE, other)
        elif part in (MINUTES, SECONDS) and any(map(is_numeric, cells)):
            found.setdefault(part, other)
        elif not part and other > at and _mostly(list(map(is_sixtieths, _filled(cells)))):
            unnamed.append(other)
    fractions = [found[part] for part in (MINUTES, SECONDS) if part in found]
    if MINUTES not in found:
        # One nameless column of whole numbers may as well be decimals that a comma cut off.
        alone = len(unnamed) == 1 and _whole([row[unnamed[0]] for row in rows], all_of_them=True)
        fractions = [] if alone or fractions else unnamed[:2]
    if not _whole([row[at] for row in rows]):
        fractions = []
    return Parts(tuple(fractions), found.get(SIDE))


def _candidates(header: Header, at: int, taken: set[int]) -> Iterator[tuple[int, str]]:
    """Columns whose titles allow them to be a part, and which part they name. Nearest first."""
    titles, stem = header.titles, part_of(header.titles[at])[1]

    def part_named(other: int, beside: bool) -> str | None:
        part, rest = part_of(titles[other])
        if other in taken:
            return None
        if beside and titles[other] in ("", titles[at]):
            return ""
        if part == DEGREES or not part:
            return None
        return part if (beside and not rest) or _same_stem(rest, stem) else None

    for other in range(at + 1, len(titles)):
        if (part := part_named(other, beside=True)) is None:
            break
        yield other, part
    if at and part_named(at - 1, beside=True) in ("", SIDE):
        yield at - 1, SIDE
    for other in sorted(range(len(titles)), key=lambda other: abs(other - at))[1:]:
        if part := part_named(other, beside=False):
            yield other, part
        elif other not in taken and part_of(titles[other]) == (SIDE, []):
            sides = [each for each in titles if part_of(each) == (SIDE, [])]
            pairs = sum(match.column.kind in HEMISPHERES for match in header.matches.values())
            if len(sides) <= 2 and pairs <= 2:  # "N/S" can then belong to nothing else
                yield other, SIDE


def _same_stem(one: list[str], other: list[str]) -> bool:
    """ "Tx lat" is "Tx Latitude (WGS84)"."""
    one, other = ([w[:3] for w in each if w not in ("wgs", "84")] for each in (one, other))
    return bool(one) and sorted(one) == sorted(other)


def unit_column(header: Header, at: int, rows: list[list[Cell]]) -> int | None:
    """The column that gives each row's unit for the one at `at`, if it can only be for that."""
    match, titles = header.matches[at], header.titles
    wanted = match.column.unit
    if wanted is None or match.unit or match.column.kind in HEMISPHERES:
        return None
    alike = [
        other
        for other, each in header.matches.items()
        if each.understood and not each.unit and each.column.unit
        if convertible(each.column.unit, wanted)
    ]

    def holds_units(other: int) -> bool:
        texts = {str(row[other]) for row in rows} - {""} if other < len(titles) else set()
        units = list(map(find_unit, texts)) if len(texts) < 10 else []
        return bool(units) and all(unit and convertible(unit, wanted) for unit in units)

    for other, title in enumerate(titles):
        own = set(words(title))
        named = {word[:4] for word in own - _UNIT_WORDS}
        if other == at or (title and own.isdisjoint(_UNIT_WORDS)):
            continue
        if named:
            ours = named <= {word[:4] for word in words(titles[at])}
        else:
            ours = other == at + 1 and all(holds_units(each + 1) for each in alike)
        if ours and holds_units(other):
            return other
    return None


def _filled(cells: Sequence[Cell]) -> list[Cell]:
    return [cell for cell in cells if not is_placeholder(str(cell))]


def _mostly(answers: list[bool]) -> bool:
    return any(answers) and 2 * sum(answers) >= len(answers)


def is_sixtieths(cell: Cell) -> bool:
    part = bare_part(cell)
    return part is not None and 0 <= float(part) <= 60


def _whole(cells: Sequence[Cell], all_of_them: bool = False) -> bool:
    answers = ["." not in (bare_part(cell) or ".") for cell in _filled(cells)]
    return all(answers) if all_of_them else _mostly(answers)
