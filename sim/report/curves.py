"""Distributions against a logarithmic percentage of time."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from ..results.names import LABELS
from ..results.outcome import Outcome
from .drawing import COLOURS, DASHES, new_figure
from .page import label

_LEAST_PERCENT = 1e-3
_MARKERS = "^vsDoP*X"
_DEEPEST_DB = 70


def logarithmic(axes: Axes, which: str = "x") -> None:
    """With plain numbers at the decades, and marks at 2 and 5."""
    getattr(axes, f"set_{which}scale")("log")
    axis = getattr(axes, f"{which}axis")
    axis.set_major_formatter(
        FuncFormatter(lambda value, _: f"{value:.10f}".rstrip("0").rstrip("."))
    )
    axis.set_minor_locator(LogLocator(subs=(2, 5)))
    axis.set_minor_formatter(NullFormatter())
    axis.set_tick_params(which="minor", label1On=False)


def percent_axis(axes: Axes, ordinate: str, least_percent: float = _LEAST_PERCENT) -> None:
    logarithmic(axes)
    axes.set_xlim(least_percent, 100)
    axes.set_xlabel("Percentage of time that is worse")
    axes.set_ylabel(ordinate)


def draw_curve(
    axes: Axes,
    cdf: pd.DataFrame,
    quantity: str,
    least_percent: float = _LEAST_PERCENT,
    **style: Any,
) -> None:
    """One quantity with its bounds; nothing if it has no interference."""
    rows = cdf[cdf["quantity"] == quantity]
    if rows.empty:
        return
    rows = rows.iloc[::-1] if quantity == "i_n" else rows
    # From just left of the axis to where almost all the time is worse, so that the view fits.
    first = max(int((rows["percent"] >= least_percent).argmax()) - 1, 0)
    last = int((rows["percent"] >= 0.99 * rows["percent"].max()).argmax())
    rows = rows.iloc[first : last + 1]
    rows = rows[(rows["level_db"] - rows["level_db"].iloc[0]).abs() <= 2 * _DEEPEST_DB]
    low, percent, high = (
        np.maximum(rows[name], least_percent / 100)
        for name in ("percent_low", "percent", "percent_high")
    )
    (line,) = axes.plot(percent, rows["level_db"], **style)
    if (high > low).any():
        axes.fill_betweenx(
            rows["level_db"], low, high, color=line.get_color(), alpha=0.2, linewidth=0
        )


def at_least_tall(axes: Axes, span_db: float = 6) -> None:
    """So that a steady level is not blown up into a slope."""
    low, high = axes.get_ylim()
    spare = max(span_db - (high - low), 0) / 2
    axes.set_ylim(low - spare, high + spare)


def _mark(axes: Axes, criteria: Iterable[dict[str, Any]]) -> None:
    for index, each in enumerate(criteria):
        axes.plot(
            each["percent"],
            each["limit_db"],
            marker=_MARKERS[index % len(_MARKERS)],
            linestyle="none",
            color="black",
            markerfacecolor="white" if each["advisory"] else "black",
            clip_on=False,
            label=f"{label(each['name'])}, {LABELS[each['quantity']]}" if index < 8 else None,
        )


def _least(criteria: Sequence[dict[str, Any]]) -> float:
    return float(min([_LEAST_PERCENT, *(each["percent"] / 2 for each in criteria)]))


def ratios(result: Outcome, quantities: Sequence[str]) -> Figure:
    figure = new_figure()
    axes = figure.subplots()
    criteria = [each for each in result.summary["criteria"] if each["quantity"] in quantities]
    for index, quantity in enumerate(quantities):
        style = {
            "color": COLOURS[(6, 1, 2)[index]],
            "linestyle": DASHES[index],
            "linewidth": (3.0, 1.5, 1.2)[index],
        }
        draw_curve(axes, result.cdf, quantity, _least(criteria), label=LABELS[quantity], **style)
    _mark(axes, criteria)
    # A digital route's curves are sums, but it is judged by its worst receiver's own level.
    judged = [(c["percent"], c["level_db"]) for c in criteria if c["receiver"] and c["level_db"]]
    if judged:
        own: dict[str, Any] = {
            "linestyle": "none",
            "marker": "_",
            "markersize": 14,
            "markeredgewidth": 2,
        }
        axes.plot(
            *np.transpose(judged), color=COLOURS[3], label="The worst receiver's level", **own
        )
    percent_axis(axes, "dB", _least(criteria))
    at_least_tall(axes)
    figure.legend(loc="outside lower center", ncols=3, frameon=False)
    return figure


def interference(result: Outcome) -> Figure:
    figure = new_figure()
    axes = figure.subplots()
    criteria = [each for each in result.summary["criteria"] if each["quantity"] == "i_n"]
    draw_curve(axes, result.cdf, "i_n", _least(criteria), label="The route")
    hops = result.summary["hops"]
    if len(hops) > 1:
        named = [each["receiver"] for each in criteria if each["receiver"]]
        named.append(max(hops, key=lambda hop: hop["fdp_percent"])["name"])
        curves = result.tables["receivers"]
        for at in [at for at, hop in enumerate(hops) if hop["name"] in named][:4]:
            rows = curves[curves["hop"] == at + 1]
            (line,) = axes.plot(
                rows["percent"], rows["level_db"], label=f"At {label(hops[at]['name'])}"
            )
            bounds = rows["low_db"], rows["high_db"]
            axes.fill_between(
                rows["percent"], *bounds, color=line.get_color(), alpha=0.2, linewidth=0
            )
    _mark(axes, criteria)
    percent_axis(axes, "I/N, dB", _least(criteria))
    at_least_tall(axes)
    low, high = axes.get_ylim()
    axes.set_ylim(
        min([max(low, high - _DEEPEST_DB), *(each["limit_db"] - 1 for each in criteria)]), high
    )
    figure.legend(loc="outside lower center", ncols=3, frameon=False)
    return figure
