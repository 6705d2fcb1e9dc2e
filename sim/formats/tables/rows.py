"""A row of a table, and the reading of its cells."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

from ....errors import InputError
from ..text import excerpt
from .cell_units import DEGREE, Unit, convert, find_unit
from .coordinates import HEMISPHERES, in_range, parse_coordinate, side_letter
from .headers import Match
from .numbers import CellError, is_placeholder, parse_number, tidy
from .parts import Parts, bare_part
from .sheets import Sheet
from .workbooks import Cell

# Most cells are like this, and need no closer look.
_PLAIN = re.compile(r"-?\d+(?:([.,])\d+)?", re.ASCII)
_LONGEST_NUMBER = 100


@dataclass(frozen=True, slots=True)
class Field:
    """Where one of our columns is in the file, and how its cells are to be read."""

    position: int
    label: str
    match: Match
    unit: Unit | None  # ours
    decimal: str
    thousands: str
    parts: Parts
    o_means: str

    def written(self, cells: list[Cell]) -> str:
        """The value as a row has it, with its other parts."""
        own = (cells[at] for at in sorted([self.position, *self.parts.positions]))
        return " ".join(" ".join(f"{c:.15g}" if isinstance(c, float) else c for c in own).split())

    def value(self, cells: list[Cell]) -> float | None:
        cell, parts = cells[self.position], self.parts
        if parts.fractions or parts.side is not None:
            return self._assembled(cells)
        if cell == "":
            return None
        if parts.unit is None:
            return self._value(cell, self.match.unit)
        unit = find_unit(str(cells[parts.unit]))
        if unit is None and self._value(cell, None) is not None:
            raise CellError("has no unit in the column for that. Fill it in")
        return self._value(cell, unit)

    def _assembled(self, cells: list[Cell]) -> float | None:
        """A coordinate from its degrees, minutes, seconds and hemisphere."""
        numbers = [cells[at] for at in (self.position, *self.parts.fractions)]
        if all(is_placeholder(tidy(str(cell))) for cell in numbers):
            return None
        whole = numbers[0] if isinstance(numbers[0], str) and not numbers[1:] else None
        bare = [tidy(whole)] if whole else list(map(bare_part, numbers))
        if not all(bare) or len(text := " ".join(map(str, bare))) > _LONGEST_NUMBER:
            raise CellError("lacks its degrees, minutes or seconds. Give a number for each")
        if self.parts.side is None:
            return self._coordinate(text)
        letter = side_letter(str(cells[self.parts.side]))
        if not letter and (cells[self.parts.side] != "" or text[0].isdigit()):
            raise CellError("has no hemisphere in the column for that. Give N, S, E or W")
        return self._coordinate(f"{text.removesuffix(letter)} {letter}".strip())

    def _value(self, cell: Cell, given: Unit | None) -> float | None:
        kind = self.match.column.kind
        coordinate = kind in HEMISPHERES
        if isinstance(cell, float):
            value = cell
        elif len(cell) > _LONGEST_NUMBER:
            raise CellError("is too long for a number. Write one such as 12.5")
        elif (plain := _PLAIN.fullmatch(cell)) and (coordinate or plain[1] in (None, self.decimal)):
            value = float(cell.replace(",", "."))
        elif cell.startswith("=") and not cell.startswith('="'):
            raise CellError("is a formula with no result. Save the file from a spreadsheet")
        elif is_placeholder(cell := tidy(cell)):
            return None
        elif coordinate and given in (None, DEGREE):
            return self._coordinate(cell)
        else:
            value, has_unit = parse_number(cell, self.decimal, self.thousands, self.unit)
            given = None if has_unit else given
        if given and self.unit and given != self.unit:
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
        return in_range(parse_coordinate(text, kind, self.match.hemisphere, self.o_means), kind)


@dataclass(slots=True)
class Row:
    """One line of data. Its cells are parsed when asked for, so one bad row spoils no other."""

    _sheet: Sheet
    _number: int
    _cells: list[Cell]
    _fields: Mapping[str, Field]
    _fault: str

    def __repr__(self) -> str:
        return f"<Row {self.place}>"

    @property
    def place(self) -> str:
        """Where a message should send the user, such as 'route.csv, line 7'."""
        return self._sheet.place(self._number)

    def text(self, name: str) -> str | None:
        """The cell as written, or None if it is blank or the column is absent."""
        field = self._field(name)
        return field.written(self._cells) if field and self._cells[field.position] != "" else None

    def number(self, name: str) -> float | None:
        """The value in the unit that ends `name`, or None if blank or the column is absent.

        Coordinates are in degrees north and east, longitudes from -180 to 180.
        """
        if (field := self._field(name)) is None:
            return None
        try:
            return field.value(self._cells)
        except CellError as error:
            shown = excerpt(field.written(self._cells), 40)
            raise InputError(f"{self.place}, column {field.label}: {shown} {error}.") from None

    def required(self, name: str) -> float:
        """As `number`, but there must be a value."""
        value = self.number(name)
        if value is not None:
            return value
        if name in self._fields:
            raise InputError(
                f"{self.place}, column {self._fields[name].label}: there is no value. Fill it in."
            )
        raise InputError(f"{self.place}: there is no value for {name}. Add that column.")

    def has(self, name: str) -> bool:
        """Whether the table has this column."""
        return name in self._fields

    def under(self, prefix: str) -> "Row":
        """This row with only the columns whose names start with `prefix`, and without it."""
        fields = {
            n.removeprefix(prefix): f for n, f in self._fields.items() if n.startswith(prefix)
        }
        return replace(self, _fields=fields)

    def _field(self, name: str) -> Field | None:
        if self._fault:
            raise InputError(f"{self.place}: {self._fault}")
        return self._fields.get(name)
