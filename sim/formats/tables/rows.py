"""A row of a table, and the reading of its cells."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass

from ....errors import InputError
from ..text import excerpt
from .cell_units import DEGREE, Unit, convert
from .coordinates import HEMISPHERES, in_range, parse_coordinate
from .headers import Match
from .numbers import CellError, is_placeholder, parse_number, tidy
from .sheets import Sheet
from .workbooks import Cell

# Most cells are like this, and need no closer look.
_PLAIN = re.compile(r"-?\d+(?:([.,])\d+)?", re.ASCII)
_LONGEST_NUMBER = 100


@dataclass(frozen=True, slots=True)
class Field:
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
        return in_range(parse_coordinate(text, kind, self.match.hemisphere), kind)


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
