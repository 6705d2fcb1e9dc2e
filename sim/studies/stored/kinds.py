"""The kinds of study whose folders `verify` and `report` take."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from ....errors import InputError
from ...store import files as store
from ...store.folder import STUDY, SUMMARY
from ...store.study import POINTS
from ..azimuth import azimuth
from ..many import Record
from ..map import map as over_an_area
from ..screen import screen
from ..solve import solve
from ..sweep import sweep
from . import guesses

COMPARE = "compare"


@dataclass(frozen=True)
class Kind:
    """A study's name is also that of its main table."""

    ask: Callable[..., Any]
    """Takes a scenario, the question as keywords, and `output`. Its answer has a `conclusion`."""
    question: dict[str, Any] = field(default_factory=dict)
    """The type of each keyword that a folder may give."""
    row: tuple[str, ...] = ()
    """The columns that tell one row of the table from another, besides any that were varied."""
    guesses: Callable[[pd.DataFrame, str], Iterable[Record]] = lambda table, page: [{}]
    """For a folder of the first release, which did not record its question."""


OF_A_MAP = {
    "names": list[str],
    "spacing_km": float,
    "edge": bool,
    "worst_bearing": bool,
    "step_deg": float | None,
    "receiver": str | None,
}
"""What a study asks besides, if it has an area."""

KINDS = {
    "sweep": Kind(sweep, {"vary": dict[str, list[Any]]}, ("name",), guesses.of_sweep),
    "azimuth": Kind(
        azimuth, {"step_deg": float, "criteria": list[str]}, ("bearing_deg",), guesses.of_azimuth
    ),
    "solve": Kind(
        solve,
        {
            "key": str,
            "between": tuple[float, float],
            "criteria": list[str],
            "tolerance": float | None,
        },
        ("value",),
        guesses.of_solve,
    ),
    "screen": Kind(screen, row=("name", "place")),
    "map": Kind(over_an_area, {"criteria": list[str]}, ("latitude", "longitude"), lambda *_: ()),
}


def kind_of(folder: Path) -> str | None:
    """None for the folder of one run."""
    if (folder / SUMMARY).exists():
        return None
    for kind in (*KINDS, COMPARE):
        if any((folder / f"{kind}.{suffix}").exists() for suffix in ("parquet", "csv")):
            return kind
    if (folder / STUDY).exists() and (folder / POINTS).exists():
        raise InputError(f"{folder} holds an unfinished study; give its command again to finish it")
    if store.read_checksums(folder) is None:
        store.read_summary(folder)
    return None
