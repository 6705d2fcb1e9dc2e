"""What `solve` tries at each value: a run of the route, or a map."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..results import map_wording
from ..scenario.scenario import Scenario
from ..scenario.schema.settings import LONG_RUN
from .many import Record, Runner, deciding
from .mapping import Mapping, least_of

Part = tuple[float, float]

_NOTABLE_DB = 0.2


class Trials(ABC):
    tolerance_db: float
    share: float
    """The usual tolerance of a key that is not in dB, as a share of its value."""

    def __init__(self, criteria: Sequence[str]) -> None:
        self.criteria = criteria
        self.rows: dict[float, Record] = {}
        self.remarks: dict[float, tuple[list[str], list[str]]] = {}
        """Each value's warnings and notes."""
        self.question: dict[str, Any] = {}
        self.copies: dict[str, tuple[str, bytes]] = {}
        self.sources: list[Path] = []

    @abstractmethod
    def announce(self, scenario: Scenario) -> None:
        """Before the first, say what will take long."""

    @abstractmethod
    def make(self, running: Runner, scenarios: dict[float, Scenario], part: Part) -> None: ...

    @abstractmethod
    def met(self, value: float) -> bool: ...

    @abstractmethod
    def found(self, setting: str, bad: float) -> str:
        """`bad` is the nearest value at which the criteria are not met."""

    @abstractmethod
    def caution(self, running: Runner, solved: Scenario, at_edge: bool = True) -> str:
        """What could overturn the answer. If no edge was found, `solved` has the least margin."""

    def not_found(self, span: str) -> str:
        if self.met(min(self.rows)):
            return (
                f"The criteria are met at every value tried of {span}, so there is no edge to find."
            )
        best = max(self.rows, key=lambda value: self.rows[value]["margin_db"])
        return f"No value of {span} meets the criteria{self._why_not(best)}"

    @abstractmethod
    def _why_not(self, best: float) -> str: ...


class RouteTrials(Trials):
    tolerance_db, share = 0.01, 1e-3

    def __init__(self, criteria: Sequence[str]) -> None:
        super().__init__(criteria)
        self._criteria_at: dict[float, list[Record]] = {}

    def announce(self, scenario: Scenario) -> None:
        pass

    def make(self, running: Runner, scenarios: dict[float, Scenario], part: Part) -> None:
        results = running.results(list(scenarios.values()), part)
        for value, result in zip(scenarios, results, strict=True):
            self._criteria_at[value] = result.summary["criteria"]
            self.rows[value] = {"value": value} | deciding(self._criteria_at[value], self.criteria)
            self.remarks[value] = result.summary["warnings"], result.summary["notes"]

    def met(self, value: float) -> bool:
        margin_db = self.rows[value]["margin_db"]
        return margin_db is None or bool(margin_db >= 0)

    def found(self, setting: str, bad: float) -> str:
        binding = self.rows[bad]
        unsure = " So near the edge, its verdict is within sampling error."
        return f"The criteria are just met with {setting}. {binding['name']} decides it." + (
            unsure if binding["verdict"] == "inconclusive" else ""
        )

    def caution(self, running: Runner, solved: Scenario, at_edge: bool = True) -> str:
        """Where a stepped study's edge is not the edge in the long run."""
        long_run = running.in_the_long_run(solved)
        least = deciding(long_run, self.criteria) if long_run else None
        if least is None or least["verdict"] == "inconclusive" or least["margin_db"] is None:
            return ""
        if abs(least["margin_db"]) < _NOTABLE_DB or not (at_edge or least["verdict"] == "fail"):
            return ""
        return (
            f" That holds for this start only: in the long run, {least['name']} has a margin of "
            f"{least['margin_db']:+.1f} dB there. For a value to agree on, set {LONG_RUN}."
        )

    def _why_not(self, best: float) -> str:
        alone = [x | {"margin_db": x["thermal_margin_db"]} for x in self._criteria_at[best]]
        thermal, row = deciding(alone, self.criteria), self.rows[best]
        if thermal["margin_db"] is not None and thermal["margin_db"] < 0:
            return (
                f": the route fails {thermal['name']} on thermal noise alone, by "
                f"{-thermal['margin_db']:.2f} dB. To solve for the others, name them with "
                "--criterion."
            )
        short_db = -row["margin_db"]
        return f". The best is {best:g}, where {row['name']} still fails by {short_db:.2f} dB."


class MapTrials(Trials):
    """The criteria are met where every point passes, and so where no bound is under zero."""

    tolerance_db, share = 0.1, 1e-2

    def __init__(self, criteria: Sequence[str], mapping: Mapping) -> None:
        super().__init__(criteria)
        self.mapping, self.question = mapping, mapping.question
        self.copies, self.sources = mapping.copies, mapping.sources

    def announce(self, scenario: Scenario) -> None:
        self.mapping.announce(self.mapping.moving(scenario))

    def make(self, running: Runner, scenarios: dict[float, Scenario], part: Part) -> None:
        mapping, ends = self.mapping, np.linspace(*part, len(scenarios) + 1).tolist()
        for at, (value, scenario) in enumerate(scenarios.items()):
            own = ends[at], ends[at + 1]
            found = mapping.margins(running, mapping.moving(scenario), own, sign_only=True)
            row = least_of(found.table, [np.arange(len(found.table))]).iloc[0]
            self.rows[value] = {
                "value": value,
                "name": row["criterion"],
                **{key: row[key] for key in ("margin_db", "margin_low_db", "margin_high_db")},
                "verdict": row["verdict"],
                "latitude": mapping.points.latitude_deg[row["point"]],
                "longitude": mapping.points.longitude_deg[row["point"]],
                "azimuth_deg": row["azimuth_deg"],
            }
            self.remarks[value] = found.warnings, found.notes

    def met(self, value: float) -> bool:
        return bool(self.rows[value]["verdict"] == "pass")

    def found(self, setting: str, bad: float) -> str:
        count = len(self.mapping.points.on_edge)
        every = f"All {count:,} points of the map pass" if count > 1 else "The one point passes"
        return f"{every} with {setting}. {self._decider(bad)} decides it."

    def caution(self, running: Runner, solved: Scenario, at_edge: bool = True) -> str:
        mapping, moved = self.mapping, self.mapping.moving(solved)
        untried = map_wording.untried(
            mapping.distance_km(moved).min(), bool(mapping.question["edge"])
        )
        between = (
            f"The points are {mapping.spacing_km:g} km apart, and a place between them may be "
            "worse off. Check the value with a finer map."
        )
        cautions = untried, between * at_edge, map_wording.omission_caveat(moved, False)
        return "".join(f" {each}" for each in cautions if each)

    def _why_not(self, best: float) -> str:
        row = self.rows[best]
        return (
            f" at every point. The best is {best:g}, where {self._decider(best)} has a margin of "
            f"{row['margin_db']:+.2f} dB ({row['verdict']})."
        )

    def _decider(self, value: float) -> str:
        row = self.rows[value]
        return f"{row['name']} at {map_wording.place_words(row['latitude'], row['longitude'])}"
