"""The questions that a study of the first release may have asked, to judge by its table and page.

A guess counts only if the stored points then give the stored table.
"""

import contextlib
import html
import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ...scenario.schema.overrides import parse_value
from ..many import Record

_SOLVED_KEY = re.compile(r"(?:just met with|No value of|value tried of) (.+?) (?:=|from|that) ")
_MOST_REFINEMENTS = 33


def of_sweep(table: pd.DataFrame, page: str) -> Iterator[Record]:
    keys = table.columns[: list(table.columns).index("name")]
    vary = {key: table[key].drop_duplicates().tolist() for key in keys}
    yield {"vary": vary}
    yield {"vary": {key: list(map(_from_text, values)) for key, values in vary.items()}}


def _from_text(cell: Any) -> Any:
    """The table has lists, and values of mixed types, as text."""
    if not isinstance(cell, str):
        return cell
    with contextlib.suppress(ValueError, RecursionError):
        return json.loads(cell)
    return parse_value(cell)


def of_azimuth(table: pd.DataFrame, page: str) -> Iterator[Record]:
    bearings_deg = set(table["bearing_deg"])
    for count in range(len(table), max(len(table) - _MOST_REFINEMENTS, 2) - 1, -1):
        if all(round(at * 360 / count, 6) in bearings_deg for at in range(count)):
            for criteria in _criteria(table):
                yield {"step_deg": min(360 / (count - 0.5), 180), "criteria": criteria}


def of_solve(table: pd.DataFrame, page: str) -> Iterator[Record]:
    values = np.sort(table["value"].to_numpy(float))
    for key in _SOLVED_KEY.findall(html.unescape(page))[:1]:
        for tolerance in (None, 1.5 * float(np.diff(values).min())):
            for criteria in _criteria(table):
                between = float(values[0]), float(values[-1])
                yield {"key": key, "between": between, "criteria": criteria, "tolerance": tolerance}


def _criteria(table: pd.DataFrame) -> list[list[str]]:
    return [[], table["name"].drop_duplicates().tolist()]
