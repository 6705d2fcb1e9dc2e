"""What the parts of a scenario share while they are being built."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache, partial
from pathlib import Path
from typing import Any, Protocol, TypeVar

from ...errors import InputError
from ..formats.patterns.files import PatternFile, read_pattern
from ..formats.tables.table import Column, Table, read_table
from ..radio.antennas import Tabulated
from .files import Files
from .schema.settings import Settings

_MOST_NAMED = 8


class _Understood(Protocol):
    @property
    def meaning(self) -> object: ...


_Read = TypeVar("_Read", bound=_Understood)


@dataclass
class Reading:
    settings: Settings
    files: Files
    place: Callable[[str], str]
    """Where a dotted key was written: in the file, or as an override."""
    fading_given: bool = True
    """Without a `[fading]` table, only receivers that have no carrier can be built."""
    legacy: bool = False
    """Read files as the first release did, for a folder that it wrote."""
    judges_fades: bool = True
    """False where only a hop with a fade margin needs its fading."""
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    shadowed: dict[str, int] = field(default_factory=dict)
    """For each key that a column of the stations file overrides, on how many hops."""
    resolved: dict[str, object] = field(default_factory=dict)
    """What the stored scenario says in place of the user's: copies' names, climate from maps."""
    columns: dict[str, list[dict[str, Any]]] = field(default_factory=dict)
    """By file, what became of each of its columns."""
    reread: dict[str, str] = field(default_factory=dict)
    """Each file that the first release read in another way, and a sentence that says so."""

    def read(self, key: str, written: str) -> tuple[str, bytes]:
        """The name and bytes of the file that a key names."""
        name, content = self.files.read(written, self.place(key))
        self.resolved[key] = name
        return name, content

    def read_nested(self, written: str, place: str, near: Path | None) -> tuple[str, bytes]:
        """The name and bytes of a file that another file names."""
        name, content = self.files.read(self.settings.files.get(written, written), place, near)
        self.files.aliases[written] = name
        return name, content

    def plain_table(
        self, key: str, written: str, columns: Sequence[Column], first: Sequence[Column] = ()
    ) -> Table:
        """The table that a key names. `first` has the first release's columns, if it had fewer."""
        name, content = self.read(key, written)
        known = {False: tuple(columns), True: tuple(first or columns)}
        return self.table(name, lambda legacy: _table(content, name, known[legacy], legacy))

    def parsed(self, name: str, content: bytes, columns: Sequence[Column]) -> Table:
        return self.table(name, partial(_table, content, name, tuple(columns)))

    def table(self, name: str, read: Callable[[bool], Table]) -> Table:
        """`read` takes whether to read as the first release did."""
        table = self._both_ways(name, read)
        self.record(table)
        if table.ignored:
            self.warnings.append(
                f"{table.source}: these columns are not used: {listed(table.ignored, 40)}. "
                "If one was meant to count, give it the name that the manual has."
            )
        return table

    def record(self, table: Table) -> None:
        self.warnings += table.warnings
        self.columns[table.source] = [use._asdict() for use in table.uses]

    def pattern(self, name: str, content: bytes) -> tuple[Tabulated, float | None]:
        """A pattern file's shape, with its peak at 0 dBi, and its own peak gain if it has one."""
        read = self._both_ways(name, partial(_pattern, content, name))
        self.warnings += read.warnings
        if read.table:
            self.columns[name] = [use._asdict() for use in read.table.uses]
        return _shape(read), read.peak_dbi

    def _both_ways(self, name: str, read: Callable[[bool], _Read]) -> _Read:
        """Numbers from the two readings of one file must never be mixed, or pass for each other."""
        ours = read(self.legacy)
        then = f"This result comes from an earlier skyhop, which read {name}"
        try:
            if read(not self.legacy).meaning != ours.meaning:
                self.reread[name] = f"{then} otherwise than this one does. Run the study again."
        except InputError as error:
            if self.legacy:
                self.reread[name] = f"{then} without the doubt that this one has: {error}"
        return ours


# The points of a sweep mostly share their files.
@lru_cache(maxsize=8)
def _table(content: bytes, name: str, columns: tuple[Column, ...], legacy: bool) -> Table:
    return read_table(content, name, columns, legacy=legacy)


@lru_cache(maxsize=128)
def _pattern(content: bytes, name: str, legacy: bool) -> PatternFile:
    return read_pattern(content, name, legacy=legacy)


@lru_cache(maxsize=64)
def _shape(read: PatternFile) -> Tabulated:
    return Tabulated(0.0, tuple(read.angle_deg.tolist()), tuple(read.relative_db.tolist()))


def listed(names: list[str], most: int = _MOST_NAMED) -> str:
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest
