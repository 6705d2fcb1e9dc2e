"""What a comparison can find, and putting it into a few sentences."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass

from ...scenario.reading import listed

Place = tuple[Hashable, ...]

_MOST_IN_FILE = 8
_MOST_FAULTS = 40
_MOST_SHOWN = 300


@dataclass(frozen=True)
class Fault:
    """Something that does not stand. `place` leads from the file to the value."""

    file: str
    text: str
    place: Place = ()

    def __str__(self) -> str:
        return f"{self.file}: {self.text}." if self.file else f"{self.text.rstrip('.')}."


class Outdated(Fault):
    """A result that is the first release's, and that a corrected model has changed."""


@dataclass(frozen=True)
class Gap:
    """Something that could not be checked."""

    text: str


@dataclass(frozen=True)
class Absent:
    """A field, column or file that came after the first release, and that the folder lacks."""

    name: str


@dataclass(frozen=True)
class Near:
    """A number that is within tolerance, but not the very same."""


Remark = Fault | Gap | Absent | Near
Remarks = Iterator[Remark]


def faults(remarks: Iterable[Remark]) -> list[Fault]:
    return [each for each in remarks if isinstance(each, Fault)]


def shown(value: object) -> str:
    text = f"{value:.6g}" if isinstance(value, float) else repr(value)
    text = {"nan": "empty", "None": "empty"}.get(text, text)
    return text if len(text) <= _MOST_SHOWN else text[: _MOST_SHOWN - 1] + "…"


def findings(remarks: Iterable[Remark]) -> list[str]:
    by_file: dict[str, dict[str, None]] = {}
    for each in faults(remarks):
        by_file.setdefault(each.file, {})[str(each)] = None
    lines = []
    for file, found in by_file.items():
        most = _MOST_IN_FILE if file else len(found)
        lines += list(found)[:most]
        lines += [f"{file}: {len(found) - most:,} more differences."] * (len(found) > most)
    rest = len(lines) - _MOST_FAULTS
    return lines[:_MOST_FAULTS] + [f"There are {rest:,} more findings."] * (rest > 0)


def unchecked(remarks: Iterable[Remark]) -> list[str]:
    once = dict.fromkeys(remarks)
    lines = [each.text for each in once if isinstance(each, Gap)]
    if absent := [each.name for each in once if isinstance(each, Absent)]:
        lines.insert(
            0,
            f"The folder lacks {listed(absent, len(absent))}. An earlier skyhop did not write "
            "these, but they could also have been deleted. Rely on the new run for them.",
        )
    return lines
