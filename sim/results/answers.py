"""What the studies of many runs answer with."""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from .outcome import Outcome


@dataclass(frozen=True)
class Sweep:
    table: pd.DataFrame
    """A row for each point and criterion: the varied keys, the criterion's fields, the point."""
    keys: tuple[str, ...]
    failures: list[str]
    warnings: list[str]
    result: Callable[[str], Outcome]
    """The distributions of a point, by its name in the column `point`."""
    notes: list[str]

    @property
    def conclusion(self) -> str:
        if self.table.empty:
            return "No point could be run."
        binding = self.table[~self.table["advisory"]]
        met = (binding["verdict"] == "pass").groupby(binding["point"]).all()
        return f"All criteria are met at {met.sum():,} of {len(met):,} points."

    @property
    def margins(self) -> pd.DataFrame:
        """A row for each point: the varied keys, and each criterion's margin in dB."""
        points = self.table.drop_duplicates(list(self.keys))[[*self.keys, "point"]]
        wide = self.table.drop_duplicates(["point", "name"]).pivot(
            index="point", columns="name", values="margin_db"
        )
        joined = points.join(wide[self.table["name"].unique()], on="point")
        return joined.drop(columns="point").reset_index(drop=True)


@dataclass(frozen=True)
class Azimuth:
    table: pd.DataFrame
    """A row for each bearing, with the criterion that has the least margin there."""
    worst_bearing_deg: float
    own_bearing_deg: float
    conclusion: str
    warnings: list[str]
    notes: list[str]

    @property
    def by_sector(self) -> pd.DataFrame:
        """The worst row in each 30°."""
        rising = self.table.sort_values("margin_db", kind="stable")
        return rising.groupby(rising["bearing_deg"] // 30).head(1).sort_values("bearing_deg")


@dataclass(frozen=True)
class Screening:
    table: pd.DataFrame
    """A row for each link, the least margin first. Links without interference come last."""
    rejected: pd.DataFrame
    """The rows that could not be run: `place` and `reason`."""
    conclusion: str
    warnings: list[str]
    notes: list[str]


@dataclass(frozen=True)
class PatchResult:
    """Of some of a map's points."""

    table: pd.DataFrame
    """A row for each point and bearing. The absence of interference is an infinite margin."""
    warnings: list[str]
    notes: list[str]


@dataclass(frozen=True)
class Map:
    table: pd.DataFrame
    """A row for each point: its place, its least margin with bounds, its verdict and its pfd."""
    strip_km: float | None
    """How far from the service area the margin is under zero. None without a service area."""
    conclusion: str
    warnings: list[str]
    notes: list[str]


@dataclass(frozen=True)
class Solution:
    key: str
    value: float | None
    """On the side that meets the criteria; None if there is no such edge in the range."""
    conclusion: str
    table: pd.DataFrame
    """Every value tried, with the criterion that has the least margin there."""
    warnings: list[str]
    notes: list[str]


@dataclass(frozen=True)
class Comparison:
    inputs: pd.DataFrame
    """The keys, files and versions that differ: `input`, `a` and `b`."""
    levels: pd.DataFrame
    """B less A at each quantity and percentage, and whether that exceeds the sampling error."""
    criteria: pd.DataFrame
    conclusion: str
    warnings: list[str]
    """About files that were edited after their run."""
    notes: list[str]
