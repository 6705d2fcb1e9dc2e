"""Comparing the curves of `cdf.parquet`, over the whole length of both."""

import numpy as np
import pandas as pd

from ....arrays import Floats
from .remarks import Fault, Near, Remarks, shown
from .values import TOLERANCE, TOLERANCE_DB, Comparer

_ROW_DB = 0.1
# Near 100 %, a few steps that cross the horizon are a large part of what is left.
_SLACK_NEAR_ALL_PERCENT = 0.05


def curves(comparer: Comparer, claim: pd.DataFrame, truth: pd.DataFrame) -> Remarks:
    yield from comparer.fields(list(claim.columns), list(truth.columns), (), "cdf")
    both = truth.columns.intersection(list(claim.columns))
    if claim[both].equals(truth[both]) or not {"quantity", "level_db"} <= set(both):
        return
    yield Near()
    for quantity in dict.fromkeys([*truth["quantity"], *claim["quantity"]]):
        theirs, ours = (each[each["quantity"] == quantity] for each in (claim, truth))
        whole = f"the curve of {quantity}"
        if theirs.empty or ours.empty:
            what = "is missing" if theirs.empty else "is not one that a new run gives"
            yield Fault(comparer.file, f"{whole} {what}", (quantity,))
            continue
        level_db, true_db = (each["level_db"].to_numpy(float) for each in (theirs, ours))
        if not np.allclose(level_db, round(level_db[0], 1) + _ROW_DB * np.arange(len(level_db))):
            yield Fault(comparer.file, f"{whole} lacks a row for every 0.1 dB", (quantity,))
            continue
        worst = -1 if quantity == "i_n" else 0
        if abs(level_db[worst] - true_db[worst]) > 1.5 * _ROW_DB:
            ends = f"{level_db[worst]:.1f} dB, but that of a new run at {true_db[worst]:.1f} dB"
            yield Fault(comparer.file, f"{whole} ends at {ends}", (quantity, "end"))
        at_db = np.union1d(level_db.round(1), true_db.round(1))
        for column in both.drop(["quantity", "level_db"]):
            claimed = np.interp(at_db, level_db, theirs[column].to_numpy(float))
            true = np.interp(at_db, true_db, ours[column].to_numpy(float))
            for row in np.flatnonzero(~_on_the_curve(claimed, true)):
                text = (
                    f"{whole} has a {column} of {shown(claimed[row])} at {at_db[row]:.1f} dB, "
                    f"but a new run gives {shown(true[row])}"
                )
                yield Fault(comparer.file, text, (quantity, column, at_db[row]))


def _on_the_curve(claimed: Floats, true: Floats) -> np.ndarray:
    """Whether each percentage is that of a level within tolerance."""
    beside = np.array([np.append(true[0], true[:-1]), np.append(true[1:], true[-1])])
    # Between rows that differ by half, the curve is a cliff, which may be anywhere there.
    cliff = np.abs(beside - true) > 0.5 * np.maximum(beside, true)
    reach = np.vstack([true, true + (beside - true) * np.where(cliff, 1, TOLERANCE_DB / _ROW_DB)])
    slack = np.where(
        true > 50, np.maximum(TOLERANCE * (100 - true), _SLACK_NEAR_ALL_PERCENT), TOLERANCE * true
    )
    return np.asarray(
        (claimed >= reach.min(axis=0) - slack) & (claimed <= reach.max(axis=0) + slack)
    )
