"""What the parts of a scenario share while they are being built."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

from ..formats.patterns.files import read_pattern
from ..formats.tables.table import Table
from ..radio.antennas import Tabulated
from .files import Files
from .schema.settings import Settings

_MOST_NAMED = 8


@dataclass
class Reading:
    settings: Settings
    files: Files
    place: Callable[[str], str]
    """Where a dotted key was written: in the file, or as an override."""
    fading_given: bool = True
    """Without a `[fading]` table, only receivers that have no carrier can be built."""
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    shadowed: dict[str, int] = field(default_factory=dict)
    """For each key that a column of the stations file overrides, on how many hops."""
    resolved: dict[str, object] = field(default_factory=dict)
    """What the stored scenario says in place of the user's: copies' names, climate from maps."""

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

    def take_in(self, table: Table) -> None:
        self.warnings += table.warnings
        if table.ignored:
            self.warnings.append(
                f"{table.source}: these columns are not used: {listed(table.ignored)}. "
                "If one was meant to count, give it the name that the manual has."
            )

    def pattern(self, name: str, content: bytes) -> tuple[Tabulated, float | None]:
        """A pattern file's shape, with its peak at 0 dBi, and its own peak gain if it has one."""
        shape, peak_dbi, warnings = _pattern(name, content)
        self.warnings += warnings
        return shape, peak_dbi


@lru_cache(maxsize=64)
def _pattern(name: str, content: bytes) -> tuple[Tabulated, float | None, tuple[str, ...]]:
    read = read_pattern(content, name)
    shape = Tabulated(0.0, tuple(read.angle_deg.tolist()), tuple(read.relative_db.tolist()))
    return shape, read.peak_dbi, read.warnings


def listed(names: list[str], most: int = _MOST_NAMED) -> str:
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest
