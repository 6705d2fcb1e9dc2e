"""What the user says about a table's columns, with `--column` or `route.columns`."""

import difflib
import json
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ....errors import InputError
from .cell_units import Unit, convertible, split_unit, words
from .headers import Column

IGNORE = "ignore"

Pick = str | int
"""A header, or a position from 1."""
Given = Mapping[str, Pick | Sequence[Pick]]


@dataclass(frozen=True)
class Choice:
    column: Column
    picks: tuple[Pick, ...]
    """Several only for a coordinate that is split over columns."""
    unit: Unit | None = None
    """If the user's name for the column ends in another unit than ours, as bandwidth_khz does."""


@dataclass(frozen=True)
class Choices:
    """`where` is the flag or key in which they are given; empty if a table has none."""

    where: str = ""
    named: tuple[Choice, ...] = ()
    ignored: tuple[Pick, ...] = ()

    @classmethod
    def of(cls, given: Given | None, columns: Sequence[Column], where: str) -> "Choices":
        named: dict[str, Choice] = {}
        ignored: tuple[Pick, ...] = ()
        for name, value in (given or {}).items():
            place = f"{where} {name}" if where.startswith("--") else f"{where}.{name}"
            picks = picks_of(value, place)
            if name == IGNORE:
                ignored = picks
                continue
            column, unit = _ours(name, columns, place)
            if len(picks) > 1 and column.kind not in ("latitude", "longitude"):
                raise InputError(f"{place}: only a coordinate takes several columns; give one")
            if column.name in named:
                raise InputError(f"{place}: {column.name} is given twice; keep one")
            named[column.name] = Choice(column, picks, unit)
        return cls(where, tuple(named.values()), ignored)

    def spelt(self, pairs: Iterable[tuple[str, Pick]]) -> str:
        """These choices, as the user would write them."""
        quoted = [(name, json.dumps(pick, ensure_ascii=False)) for name, pick in pairs]
        if self.where.startswith("--"):
            return " ".join(f"{self.where} {name}={pick}" for name, pick in quoted)
        return f"route.columns = {{ {', '.join(f'{name} = {pick}' for name, pick in quoted)} }}"

    def to_ignore(self, pick: Pick) -> str:
        """How to say that a column does not count."""
        return f"give {self.spelt([(IGNORE, pick)])}" if self.where else "remove it"


def picks_of(value: object, place: str) -> tuple[Pick, ...]:
    """Digits are a position, and "2,3,4" is three of them."""
    picks: list[Any] = []
    for each in value if isinstance(value, list | tuple) else [value]:
        if isinstance(each, str) and re.fullmatch(r"\s*\d{1,6}(\s*,\s*\d{1,6})*\s*", each, re.A):
            picks += map(int, each.split(","))
        else:
            picks.append(each.strip() if isinstance(each, str) else each)
    for each in picks or [""]:
        if not ((isinstance(each, str) and each) or (type(each) is int and each >= 1)):
            raise InputError(f"{place}: give a header, or a position from 1, not {each!r:.80}")
    return tuple(picks)


def _ours(name: str, columns: Sequence[Column], place: str) -> tuple[Column, Unit | None]:
    for column in columns:
        if name == column.name:
            return column, None
    stem, unit = split_unit(words(name))
    for column in columns:
        fits = unit and column.unit and convertible(unit, column.unit)
        if fits and stem == split_unit(words(column.name))[0]:
            return column, unit
    names = [column.name for column in columns]
    near = difflib.get_close_matches(name, [*names, IGNORE], n=1)
    cure = f"did you mean {near[0]}?" if near else f"choose from {', '.join(names)}"
    raise InputError(f"{place}: no such column; {cure}")
