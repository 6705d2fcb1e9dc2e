"""Comparing the tables of causes. Some rest on a sample, in which rounding can swap a member."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
import pandas as pd

from .released import FIELDS
from .remarks import Gap, Near, Remarks, shown
from .values import TOLERANCE, Comparer

_SHARES = ["mean_percent", "mean_error_percent", "worst_percent"]
_SAMPLED_POINTS = 0.5
"""By how many percentage points one sampled share may differ."""
_ALL_SAMPLED_POINTS = 3.0
"""And all those of one whole together."""
_EVENT_TIME = 0.03
_EVENT_COUNT = 0.1


def table(comparer: Comparer, name: str, claim: pd.DataFrame, truth: pd.DataFrame) -> Remarks:
    if name not in _SAMPLED or not FIELDS[name] <= set(claim):
        yield from comparer.table(claim, truth, name)
        return
    yield from comparer.fields(list(claim.columns), list(truth.columns), (), name)
    both = truth.columns.intersection(list(claim.columns))
    if not claim[both].equals(truth[both]):
        yield Near()
        yield from _SAMPLED[name](comparer, claim[both], truth[both])


def _paired(claim: pd.DataFrame, truth: pd.DataFrame, keys: list[str]) -> list[pd.DataFrame]:
    """Both tables with the same rows, by `keys`. A row that one lacks is empty there."""
    both = [
        each.assign(repeat=each.groupby(keys, dropna=False).cumcount()).set_index([*keys, "repeat"])
        for each in (claim, truth)
    ]
    return list(both[0].align(both[1]))


def _shares(comparer: Comparer, claim: pd.DataFrame, truth: pd.DataFrame) -> Remarks:
    theirs, ours = _paired(claim, truth, ["by", "constellation", "name"])
    for by in ours.index.unique("by"):
        rows = ours.index.get_level_values("by") == by
        summed = ["mean_percent"] * (by != "block")
        yield from _parts(comparer, theirs[rows], ours[rows], by, summed)


def _sky(comparer: Comparer, claim: pd.DataFrame, truth: pd.DataFrame) -> Remarks:
    theirs, ours = _paired(claim, truth, ["azimuth_deg", "elevation_deg"])
    yield from _parts(comparer, theirs, ours, "cell", ())


def _parts(
    comparer: Comparer, theirs: pd.DataFrame, ours: pd.DataFrame, whole: str, summed: Sequence[str]
) -> Remarks:
    """Percentages of one whole. Those in `summed` are from every step, not from a sample."""
    names = [" ".join(map(str, key[:-1])) for key in ours.index]
    for column in ours:
        if column not in _SHARES:
            for name, a, b in zip(names, theirs[column], ours[column], strict=True):
                yield from comparer.cell(a, b, (whole, str(column), name), str(column))
            continue
        claimed, true = (each[column].fillna(0).to_numpy(float) for each in (theirs, ours))
        apart = np.abs(claimed - true)
        allowed = TOLERANCE * true + (0.01 if column in summed else _SAMPLED_POINTS)
        for row in np.flatnonzero(~(apart <= allowed)):
            text = f"is {shown(claimed[row])}, but a new run gives {shown(true[row])}"
            yield comparer.fault((whole, column, names[row]), text)
        if apart.sum() > _ALL_SAMPLED_POINTS:
            text = f"differs from a new run's by {apart.sum():.3g} points in all"
            yield comparer.fault((whole, column, "sum"), text)


def _moments(comparer: Comparer, claim: pd.DataFrame, truth: pd.DataFrame) -> Remarks:
    if len(claim) != len(truth) or claim["step"].duplicated().any():
        yield comparer.fault((), f"does not have the {len(truth)} moments of a new run")
        return
    yield from comparer.table(claim[["i_n_db"]], truth[["i_n_db"]], "worst_moments")
    by_step = {each["step"]: each for each in truth.to_dict("records")}
    for row, moment in enumerate(claim.to_dict("records")):
        place = (f"row {row + 1}",)
        if (true := by_step.get(moment["step"])) is None:
            yield comparer.fault(place, f"is at step {shown(moment['step'])}, unlike any new one")
            continue
        if _same_time(moment["time"], true["time"]):
            moment["time"] = true["time"]
        yield from comparer.value(moment, true, place, "worst_moments")


def _same_time(claim: object, truth: str) -> bool:
    """The long run's times are worked out, and so rounded."""
    times = pd.to_datetime([str(claim), truth], errors="coerce", format="ISO8601", utc=True)
    return bool(abs(times[0] - times[1]) <= pd.Timedelta(seconds=0.1))


def _events(comparer: Comparer, claim: pd.DataFrame, truth: pd.DataFrame) -> Remarks:
    """An event can gain or lose a step at each end, or one that barely reaches the threshold."""
    if not ((claim["events"] > 0) & (claim["duration_s"] > 0)).all() or claim.empty != truth.empty:
        yield comparer.fault((), "does not have the events of a new run")
        return
    if truth.empty:
        return
    theirs, ours = (
        (each["duration_s"].to_numpy(float), (each["duration_s"] * each["events"]).to_numpy(float))
        for each in (claim, truth)
    )
    longer = 1 + _EVENT_TIME

    def beyond_s(events: tuple[np.ndarray, np.ndarray], duration_s: float) -> float:
        return float(events[1][events[0] >= duration_s].sum())

    excess_s = max(
        beyond_s(a, each) - beyond_s(b, each / longer)
        for a, b in ((theirs, ours), (ours, theirs))
        for each in a[0]
    )
    if excess_s > _EVENT_TIME * ours[1].sum():
        yield comparer.fault(("duration_s", "all"), "are not those of a new run's events")
    for what, claimed, true in (
        ("count", claim["events"].sum(), truth["events"].sum()),
        ("longest", theirs[0].max(), ours[0].max()),
    ):
        if abs(claimed - true) > _EVENT_COUNT * true:
            text = f"is {claimed:.6g}, but a new run gives {true:.6g}"
            yield comparer.fault(("events", what), text)
    for column in truth.columns.difference(["duration_s", "events"]):
        yield Gap(f"{comparer.file} differs a little, so its column {column} has no match.")


_SAMPLED: Mapping[str, Callable[[Comparer, pd.DataFrame, pd.DataFrame], Remarks]] = {
    "shares": _shares,
    "sky": _sky,
    "worst_moments": _moments,
    "events": _events,
}
