"""What a run found, whether it is in memory or in a folder."""

import html
import operator
from collections.abc import Callable, Mapping
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, Self

import pandas as pd

from ..visible import one_line
from .wording import deciding_sentence

if TYPE_CHECKING:
    from ..scenario.scenario import Scenario

_SHOWN = [
    "name",
    "quantity",
    "percent",
    "limit_db",
    "level_db",
    "margin_db",
    "verdict",
    "long_run_margin_db",
    "long_run_verdict",
    "thermal_verdict",
]
_NUMBERS = ("percent", "_low", "_high", "_db", "_dbw", "_km")


class Outcome:
    """The data of a `skyhop.Result`. The parts that cost time or memory are fetched on demand."""

    def __init__(
        self,
        summary: dict[str, Any],
        cdf: pd.DataFrame,
        scenario: Callable[[], "Scenario"],
        tables: Callable[[], dict[str, pd.DataFrame]],
        series: Callable[[], pd.DataFrame] | None = None,
    ) -> None:
        self.summary = summary
        """The contents of `summary.json`."""
        self.cdf = cdf
        """The percentage of time that each quantity is worse than each level, with bounds."""
        self._scenario, self._tables, self._series = scenario, tables, series

    @classmethod
    def of(cls, other: "Outcome") -> Self:
        return cls(other.summary, other.cdf, other._scenario, other._tables, other._series)

    @cached_property
    def criteria(self) -> pd.DataFrame:
        """A row for each criterion, with its limit, level, margin and verdict."""
        return frame(self.summary["criteria"])

    @cached_property
    def levels(self) -> pd.DataFrame:
        """Each quantity's level and bounds at round percentages and at the criteria's."""
        return frame(self.summary["levels"])

    @cached_property
    def hops(self) -> pd.DataFrame:
        """Each receiver's own figures, with its I/N at each percentage."""
        return frame([_flat_hop(hop) for hop in self.summary["hops"]])

    @property
    def fdp_percent(self) -> float:
        """The route's fractional degradation of performance: its mean I/N."""
        return float(self.summary["fdp_percent"])

    @property
    def conclusion(self) -> str:
        """The answer as a whole, in words."""
        return deciding_sentence(self.summary)

    @property
    def notes(self) -> list[str]:
        return list(self.summary.get("notes", ()))

    @property
    def warnings(self) -> list[str]:
        return list(self.summary["warnings"])

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        """`shares`, `sky`, `worst_moments`, `events`, `pfd` and `receivers`, made on demand.

        Where the pfd at the receivers is followed, also `receiver_pfd` and `aggregate_pfd`.
        """
        return self._tables()

    @cached_property
    def series(self) -> pd.DataFrame | None:
        """Every step, if the run was asked for them."""
        return self._series() if self._series else None

    @cached_property
    def scenario(self) -> "Scenario":
        return self._scenario()

    def __reduce__(self) -> tuple[Any, ...]:
        """So that a result can come back from another process, without the engine behind it."""
        parts = map(held, (self.scenario, self.tables, self.series))
        return type(self), (self.summary, self.cdf, *parts)

    def _shown(self) -> pd.DataFrame:
        names = _SHOWN if "video" in self.summary else [*_SHOWN, "receiver"]
        shown = self.criteria.filter(names)
        return shown.map(lambda cell: one_line(cell) if isinstance(cell, str) else cell)

    def __repr__(self) -> str:
        table = self._shown().to_string(index=False, na_rep="-", float_format="{:.4g}".format)
        warnings = (f"warning: {one_line(each)}" for each in self.warnings)
        return "\n".join([one_line(self.summary["title"]), table, *warnings])

    def _repr_html_(self) -> str:
        table = self._shown().to_html(index=False, na_rep="–", float_format="{:.4g}".format)
        warnings = "".join(
            f"<p>Warning: {html.escape(one_line(each))}</p>" for each in self.warnings
        )
        return f"<p><b>{html.escape(one_line(self.summary['title']))}</b></p>{table}{warnings}"


def held(value: Any) -> Callable[[], Any]:
    """A part of a result that is already at hand."""
    return partial(operator.getitem, [value], 0)


def frame(records: list[dict[str, Any]]) -> pd.DataFrame:
    """A table whose numbers stay numbers even in a column that has none."""
    table = pd.DataFrame(records)
    return table.astype({name: float for name in table.columns if name.endswith(_NUMBERS)})


def _flat_hop(hop: Mapping[str, Any]) -> dict[str, Any]:
    own = {key: value for key, value in hop.items() if not isinstance(value, list)}
    return own | {f"i_n_{each['percent']:g}_percent_db": each["level_db"] for each in hop["levels"]}
