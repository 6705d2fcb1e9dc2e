"""A folder's own scenario, which reads nothing but the folder's `inputs/`."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from pathlib import Path

from ...scenario.files import SCENARIO_NAME, Files, read_file
from ...scenario.reading import Reading
from ...scenario.scenario import Scenario, Source
from ...store import files as store

Copies = Mapping[str, Sequence[str]]
"""For a path as the sender wrote it: the file's name, and that of its copy in `inputs/`."""


@dataclass
class _StoredFiles(Files):
    copies: Copies = field(default_factory=dict)

    def locate(self, written: str, place: str, near: Path | None = None) -> Path:
        return super().locate(self.copies.get(written, [written])[-1], place)

    def read(self, written: str, place: str, near: Path | None = None) -> tuple[str, bytes]:
        if written not in self.copies:
            return super().read(written, place, near)
        name, content = self.copies[written][0], read_file(self.locate(written, place), place)
        return self._keep(name, content), content


@dataclass(frozen=True)
class StoredSource(Source):
    copies: Copies = field(default_factory=dict)

    @classmethod
    def of(cls, folder: Path, legacy: bool = False) -> "StoredSource":
        path = store.inside(folder, f"inputs/{SCENARIO_NAME}")
        source = Source.read(path, confined=True, legacy=legacy)
        return cls(**{each.name: getattr(source, each.name) for each in fields(source)})

    def reading(self) -> Reading:
        files = _StoredFiles(self.path.parent, True, cache=self.cache, copies=self.copies)
        return replace(super().reading(), files=files)


def titled(scenario: Scenario, title: object) -> Scenario:
    """A scenario without a title goes by its file's name, which the copy has lost."""
    plain = isinstance(title, str) and re.fullmatch(r"[^/\\:\0]{1,250}", title)
    if scenario.settings.title or not plain:
        return scenario
    source = scenario.source
    return replace(scenario, source=replace(source, path=source.path.parent / f"{title}.toml"))
