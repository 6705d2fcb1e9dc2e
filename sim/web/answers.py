"""Results and errors as the page takes them: plain JSON, with no NaN."""

import math
import re
from collections.abc import Mapping
from datetime import date, time
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import skyhop

from ..results.names import FDP, LABELS, OUTAGE
from ..results.wording import fdp_sentences, has_margins, reason, sampling_sentence
from ..visible import one_line
from .folder import Folder

Json = dict[str, Any]

_LEAST_PERCENT = 1e-3
_KEYED = re.compile(r"([\w.-]+): (.*)", re.S)


def plain(value: Any) -> Any:
    """A number that is not finite becomes null, as in `summary.json`."""
    if isinstance(value, Mapping):
        return {str(key): plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    if isinstance(value, np.ndarray) and np.isfinite(value).all():
        return value.tolist()
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, date | time):
        return value.isoformat().replace("+00:00", "Z")
    if value is None or isinstance(value, str | int):
        return value
    return None if value is pd.NA else str(value)


def answer(result: skyhop.Result) -> Json:
    summary = result.summary
    criteria = summary["criteria"]
    labels = LABELS | ({FDP: OUTAGE} if has_margins(summary) else {})
    least = min([_LEAST_PERCENT, *(each["percent"] / 2 for each in criteria if each["percent"])])
    return {
        "title": summary["title"],
        "conclusion": result.conclusion,
        "criteria": [
            each | {"label": labels.get(each["quantity"], each["quantity"]), "reason": reason(each)}
            for each in criteria
        ],
        "least_percent": least,
        "curves": [
            _curve(str(quantity), rows, least)
            for quantity, rows in result.cdf.groupby("quantity", sort=False)
        ],
        "receivers": _receivers(summary),
        "facts": [*fdp_sentences(summary), *filter(None, [sampling_sentence(summary)])],
        "warnings": [*result.edits, *result.warnings],
        "notes": result.notes,
    }


def _curve(quantity: str, rows: pd.DataFrame, least_percent: float) -> Json:
    """From just off the axis to where nearly all the time is worse, as in the report."""
    rows = rows.iloc[::-1] if quantity == "i_n" else rows
    percent = rows["percent"].to_numpy()
    first = max(int((percent >= least_percent).argmax()) - 1, 0)
    rows = rows.iloc[first : int((percent >= 0.99 * percent.max()).argmax()) + 1]
    columns = {name: rows[name].tolist() for name in rows.columns.drop("quantity")}
    return {"quantity": quantity, "label": LABELS.get(quantity, quantity), **columns}


def _receivers(summary: Json) -> list[Json]:
    """A digital route's curve is a sum, but the route is judged by its worst receivers' own."""
    judged = {each["receiver"] for each in summary["criteria"]}
    hops = summary["hops"] if len(summary["hops"]) > 1 else []
    return [{"name": x["name"], "levels": x["levels"]} for x in hops if x["name"] in judged][:4]


def problems(error: Exception, folder: Folder, scenario: Path | None = None) -> list[Json]:
    """Each line of an error, with the dotted `key` that it is about, if it names one."""
    found = []
    for line in message(error).split("\n       "):
        own = line.removeprefix(f"{scenario}: ")
        keyed = _KEYED.fullmatch(own) if own != line else None
        key, text = keyed.groups() if keyed else ("", own)
        found.append({"key": key, "message": one_line(folder.shortened(text))})
    return found


def message(error: Exception) -> str:
    if isinstance(error, skyhop.InputError):
        return str(error)
    if isinstance(error, OSError):
        place = f"{error.filename}: " if error.filename else ""
        return (
            f"{place}{error.strerror or error}. Close any program that has it open, check its "
            "permissions and the room on the disk, and try again."
        )
    return f"skyhop met a fault of its own ({error!r:.300}). The terminal has the details."
