"""Figures of where the interference comes from."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ..radio.route import LEVEL_HORIZON
from ..results.outcome import Outcome
from .curves import logarithmic
from .drawing import COLOURS, new_figure
from .page import label

_SERIES: dict[str, dict[str, Any]] = {
    "mean_percent": {"label": "On average", "color": COLOURS[0]},
    "worst_percent": {"label": "In the worst 0.1 % of the time", "color": COLOURS[5]},
}
_MOST_BARS = 10
_MOST_HORIZONS = 8


def shares_by_hop(result: Outcome) -> Figure:
    figure = new_figure(2.8)
    axes = figure.subplots()
    shares = result.tables["shares"].query("by == 'hop'")
    hop = np.arange(1, len(shares) + 1)
    for offset, (column, style) in zip((-0.2, 0.2), _SERIES.items(), strict=True):
        axes.bar(hop + offset, shares[column], 0.4, **style)
    axes.xaxis.set_major_locator(MaxNLocator(20, integer=True))
    axes.set(xlabel="Hop", ylabel="Share, %", xlim=(0.4, len(shares) + 0.6))
    figure.legend(loc="outside upper center", ncols=2, frameon=False)
    return figure


def shares_by_source(result: Outcome) -> Figure:
    shares = result.tables["shares"]
    several = len(result.scenario.constellations) > 1
    panels = {}
    for by in ("constellation", "satellite", "block")[0 if several else 1 :]:
        rows = shares[shares["by"] == by]
        largest = rows[list(_SERIES)].max(axis=1).nlargest(_MOST_BARS).index
        panels[by] = rows.loc[largest].sort_values(
            "mean_percent" if by != "block" else "name", ascending=by == "block", kind="stable"
        )
    heights = [len(rows) + 1.0 for rows in panels.values()]
    figure = new_figure(0.8 + 0.3 * len(panels) + 0.22 * sum(heights))
    grid = figure.subplots(len(panels), squeeze=False, height_ratios=heights)[:, 0]
    for axes, (by, rows) in zip(grid, panels.items(), strict=True):
        _bars(axes, rows, several and by != "constellation")
        axes.set_title(f"By {by}", loc="left", fontsize="medium")
    grid[-1].set_xlabel("Share, %")
    figure.legend(
        *grid[0].get_legend_handles_labels(), loc="outside upper center", ncols=2, frameon=False
    )
    return figure


def _bars(axes: Axes, rows: pd.DataFrame, with_system: bool) -> None:
    place = np.arange(len(rows))
    for offset, (column, style) in zip((-0.2, 0.2), _SERIES.items(), strict=True):
        error = rows["mean_error_percent"] if column == "mean_percent" else 0 * place
        axes.barh(place + offset, rows[column], 0.4, xerr=error if error.any() else None, **style)
    systems = [f"{label(name, 12)}: " * with_system for name in rows["constellation"]]
    axes.set_yticks(place, [a + label(b) for a, b in zip(systems, rows["name"], strict=True)])
    axes.set_ylim(len(rows) - 0.4, -0.6)
    axes.set_xlim(left=0)
    axes.grid(axis="y", visible=False)


def sky(result: Outcome) -> Figure:
    figure = new_figure(3.7)
    cells, norm = result.tables["sky"], LogNorm(0.01, 100)
    aims = np.array([hop.pointing for hop in result.scenario.hops])
    around_deg = np.linspace(0, 360, 721)
    horizons = [
        *dict.fromkeys(x.horizon for x in result.scenario.hops if x.horizon != LEVEL_HORIZON)
    ]
    grid = figure.subplots(1, 2, subplot_kw={"projection": "polar"})
    for axes, (column, style) in zip(grid, _SERIES.items(), strict=True):
        shown = cells[cells[column] >= 0.01].sort_values(column, kind="stable")
        axes.set_theta_zero_location("N")
        axes.set_theta_direction(-1)
        dots = axes.scatter(
            np.radians(shown["azimuth_deg"]),
            90 - shown["elevation_deg"],
            c=shown[column],
            s=10 + 12 * np.sqrt(shown[column]),
            norm=norm,
            cmap="viridis_r",
            linewidths=0,
            zorder=3,
        )
        axes.plot(
            np.radians(aims[:, 0]), np.full(len(aims), 97), "^", color=COLOURS[1], markersize=5
        )
        for horizon in horizons[:_MOST_HORIZONS]:
            edge_deg = 90 - horizon.elevation_deg(around_deg)
            axes.plot(np.radians(around_deg), edge_deg, color="#777777", linestyle="-", linewidth=1)
        axes.set_rlim(0, 102)
        axes.set_rticks([30, 60, 90], ["60°", "30°", "0°"], fontsize="small")
        axes.set_thetagrids([0, 90, 180, 270], ["N", "E", "S", "W"])
        axes.spines["polar"].set_visible(False)
        axes.set_title(str(style["label"]), fontsize="medium")
    bar = figure.colorbar(
        dots, ax=grid, shrink=0.7, label="Share, %", format=FuncFormatter(lambda v, _: f"{v:g}")
    )
    bar.minorticks_off()
    return figure


def events(result: Outcome) -> Figure:
    figure = new_figure(2.6)
    axes = figure.subplots()
    table = result.tables["events"]
    at_least = table["events"][::-1].cumsum()[::-1]
    axes.step(table["duration_s"], at_least, where="pre")
    if table["duration_s"].max() > 30 * table["duration_s"].min():
        logarithmic(axes)
    axes.yaxis.set_major_locator(MaxNLocator(6, integer=True))
    axes.set(xlabel="Duration, s", ylabel="Events at least this long", ylim=(0, None))
    return figure
