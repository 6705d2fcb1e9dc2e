"""A table of stations or links while its columns are being sorted out."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field

from ....errors import InputError
from ..tables.choices import Pick
from ..tables.coordinates import HEMISPHERES
from ..tables.fields import make_fields
from ..tables.grid import Grid
from ..tables.headers import Column, Match
from ..tables.numbers import CellError
from .titles import Title

_SAME_DEG = 0.001
_SAME_SHARE = 0.002  # a value in feet, rounded, beside the same in metres


@dataclass
class Survey:
    grid: Grid
    titles: dict[int, Title]
    """By position: the columns that have values and a known word, and that the user left to us."""
    claims: dict[str, tuple[int, Match]]
    settled: set[int] = field(default_factory=set)
    """Columns that are understood, and are known not to count."""
    _values: dict[tuple[int, Match], list[float | None]] = field(default_factory=dict)

    def label(self, at: int) -> str:
        return self.grid.header.label(at)

    def pick(self, at: int) -> Pick:
        return self.grid.header.pick(at)

    def refusal(self, text: str) -> InputError:
        return InputError(f"{self.grid.header.place}: {text}")

    def warn(self, text: str) -> None:
        self.grid.warnings.append(f"{self.grid.header.sheet.source}: {text}")

    def understood(self, *quantities: str) -> list[int]:
        return [
            at
            for at, title in self.titles.items()
            if title.quantity in quantities and title.match.understood
        ]

    def values(self, at: int, match: Match | None = None) -> list[float | None]:
        """One for each row; None where the cell is blank or cannot be read."""
        match = match or self.grid.header.matches[at]
        if (at, match) not in self._values:
            # Coordinates show the decimal mark best.
            known = self.grid.header.matches.items()
            places = {other: each for other, each in known if each.column.kind in HEMISPHERES}
            reader = make_fields(self.grid, places | {at: match}, [])[at]
            found: list[float | None] = [None] * len(self.grid.rows)
            for index, row in enumerate(self.grid.rows):
                with suppress(CellError):
                    found[index] = reader.value(row)
            self._values[at, match] = found
        return self._values[at, match]

    def pairs(self, one: int, other: int) -> list[tuple[float, float]]:
        """The values of the rows that have both."""
        both = zip(self.values(one), self.values(other), strict=True)
        return [(a, b) for a, b in both if a is not None and b is not None]

    def agree(self, one: int, other: int) -> bool:
        """Whether the second column says nothing that the first does not."""
        column = self.grid.header.matches[one].column
        if not self.grid.cells(other) or all(row[one] == row[other] for row in self.grid.rows):
            return True
        if column.kind == "text" or not self.pairs(one, other):
            return False
        slack = _SAME_DEG if column.kind in HEMISPHERES else 0.5 * column.name.endswith("_m")
        share = 0 if column.kind in HEMISPHERES else 1e-9 if "mhz" in column.name else _SAME_SHARE
        return all(
            b is None or (a is not None and abs(a - b) <= max(slack, share * abs(a)))
            for a, b in zip(self.values(one), self.values(other), strict=True)
        )

    def one_of(self, name: str, positions: Iterable[int]) -> int | None:
        """The column for `name`. Several that may be it must agree, or the user must choose."""
        matches = self.grid.header.matches
        ranked = sorted(
            positions,
            key=lambda at: (not self.is_ours(at, name), not self.grid.cells(at), matches[at].rank),
        )
        if name in self.grid.chosen:
            return self.grid.chosen[name][0]
        if not ranked:
            return None
        best, *others = ranked
        for other in others:
            if name.endswith("name") or self.agree(best, other):
                self.settled.add(other)
            elif self.agree(other, best):
                self.settled.add(best)
                best = other
            else:
                raise self.refusal(
                    f"{self.label(best)} and {self.label(other)} could both be {name}, and they "
                    f"differ. Say which it is, as in {self.spelt((name, best))}."
                )
        return best

    def claim(self, name: str, at: int | None) -> None:
        if at is not None and name not in self.claims:
            match = self.grid.header.matches[at]

            self.claims[name] = at, match._replace(column=Column(name, match.column.kind))

    def is_ours(self, at: int, name: str) -> bool:
        """Whether a title is the very name that the manual gives."""
        return self.grid.header.titles[at].lower() == name

    def spelt(self, *pairs: tuple[str, int]) -> str:
        return self.grid.choices.spelt((name, self.pick(at)) for name, at in pairs)
