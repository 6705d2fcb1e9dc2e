"""The results that a study's folder holds, and a runner that takes those and runs nothing."""

import contextlib
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from ....errors import InputError
from ...result import Result, open_result
from ...results.answers import PatchResult
from ...scenario.scenario import Scenario, sha256
from ...store import files as store
from ...store.folder import SUMMARY
from ...store.study import LONG_RUN_CHECK, POINTS, read_patch
from ..many import Page, Record, Runner, Tables, point_name
from ..patches import Patch


def digests(scenario: Scenario) -> tuple[str, str]:
    """The study's identity now, and in the first release, before any model was corrected."""
    keys = scenario.settings.model_dump(mode="json", exclude_defaults=True)
    files = {name: sha256(content) for name, content in scenario.files.items()}
    return scenario.digest, sha256(json.dumps([keys, files], sort_keys=True).encode())


@dataclass(frozen=True)
class Points:
    folder: Path

    @cached_property
    def names(self) -> list[str]:
        points = self.folder / POINTS
        return [] if points.is_symlink() else sorted(each.name for each in points.glob("*"))

    def summary(self, name: str) -> Record:
        return store.read_json(self.folder, f"{POINTS}/{name}/{SUMMARY}")

    def result(self, name: str) -> Result:
        return open_result(store.inside(self.folder, f"{POINTS}/{name}/{SUMMARY}").parent)

    def find(self, name: str, scenario: Scenario) -> str | None:
        """The stored name of a point. Another version may have named it otherwise."""
        if self.holds(name, SUMMARY):
            return name
        receivers = [(hop.receiver.name, hop.frequency_mhz) for hop in scenario.hops]
        found = (self._by_content.get((each, *receivers)) for each in digests(scenario))
        return next(filter(None, found), None)

    def holds(self, name: str, file: str) -> bool:
        try:
            return bool(store.inside(self.folder, f"{POINTS}/{name}/{file}"))
        except InputError:
            return False

    @cached_property
    def _by_content(self) -> dict[tuple[Any, ...], str]:
        found = {}
        for name in self.names:
            with contextlib.suppress(InputError, *store.MALFORMED):
                summary = self.summary(name)
                receivers = [(hop["name"], hop["frequency_mhz"]) for hop in summary["hops"]]
                found[summary["provenance"]["study_sha256"], *receivers] = name
        return found


@dataclass
class Replay:
    """A study's answer, as it follows from the results in its folder."""

    answer: Any = None
    tables: Tables = field(default_factory=dict)
    page: Page = dict
    points: dict[str, tuple[str | None, Scenario]] = field(default_factory=dict)
    """By the name that each point has now: its stored name if it is there, and its scenario."""
    long_runs: dict[str, Scenario] = field(default_factory=dict)
    """By stored name, the points at which the study looked at the long run."""
    patches: dict[str, Patch] = field(default_factory=dict)
    """A map's, by name."""
    sentences: set[str] = field(default_factory=set)
    """The points' warnings and notes."""


@dataclass(frozen=True, kw_only=True)
class Reader(Runner):
    stored: Points
    replay: Replay
    failures: Mapping[str, Exception]
    """Why some points have no result, if that is known."""

    def run(
        self, points: Mapping[str, Scenario], part: tuple[float, float] = (0, 1)
    ) -> Iterator[tuple[str, Result | Exception]]:
        for name, scenario in points.items():
            self.replay.points[name] = self.stored.find(name, scenario), scenario
            if result := self.kept(name):
                self.replay.sentences.update(result.warnings, result.notes)
            lost = f"{self.stored.folder} lacks {POINTS}/{name}; give the study's command again"
            yield name, result or self.failures.get(name, InputError(lost))

    def patches(
        self, patches: Sequence[Patch], part: tuple[float, float] = (0, 1)
    ) -> Iterator[tuple[Patch, PatchResult]]:
        for patch in patches:
            self.replay.patches[patch.name] = patch
            result = read_patch(self.stored.folder, patch.name)
            self.replay.sentences.update(result.warnings, result.notes)
            yield patch, result

    def kept(self, name: str) -> Result | None:
        stored = self.replay.points[name][0]
        return self.stored.result(stored) if stored else None

    def in_the_long_run(self, scenario: Scenario) -> list[Record]:
        name = self.replay.points[point_name(scenario)][0] or ""
        self.replay.long_runs[name] = scenario
        if not self.stored.holds(name, LONG_RUN_CHECK):
            return []
        file = f"{POINTS}/{name}/{LONG_RUN_CHECK}"
        return list(store.read_json(self.stored.folder, file)["criteria"])

    def keep(self, tables: Tables, page: Page | None) -> None:
        self.replay.tables, self.replay.page = tables, page or dict
