"""Figures that set many runs side by side."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..results.names import LABELS
from ..results.outcome import Outcome
from .curves import at_least_tall, draw_curve, logarithmic, percent_axis
from .drawing import COLOURS, DASHES, new_figure
from .page import label

_MOST_TICKS = 8
_MOST_CRITERIA = 8


def value_label(value: object) -> str:
    return f"{value:g}" if isinstance(value, float) else label(value, 14)


def _panels(count: int, height_in: float) -> tuple[Figure, list[Axes]]:
    columns = min(count, 2)
    rows = -(-count // columns)
    figure = new_figure(0.6 + height_in * rows)
    return figure, [figure.add_subplot(rows, columns, at + 1) for at in range(count)]


def overlay(results: Mapping[str, Outcome], graded: bool) -> Figure:
    """`graded` colours the curves from dark to light, for points that have an order."""
    video = all("video" in result.summary for result in results.values())
    quantities = ["s_ni", "s_i", "c_ni", "i_n"] if video else ["i_n", "c_ni"]
    if all(set(each.cdf["quantity"]) == {"i_n"} for each in results.values()):
        quantities = quantities[:1]  # receivers without a carrier
    figure, panels = _panels(len(quantities), 2.9)
    shades = colormaps["viridis"](np.linspace(0, 0.85, len(results)))
    handles: dict[object, Artist] = {}
    for axes, quantity in zip(panels, quantities, strict=True):
        for at, (name, result) in enumerate(results.items()):
            colour = shades[at] if graded else COLOURS[at]
            draw_curve(axes, result.cdf, quantity, label=name, color=colour, ls=DASHES[at % 4])
        handles |= {line.get_label(): line for line in axes.lines}
        percent_axis(axes, f"{LABELS[quantity]}, dB")
        at_least_tall(axes)
    columns = max(1, min(6, 80 // (8 + max(map(len, results)))))
    if handles:
        figure.legend(
            list(handles.values()),
            list(map(str, handles)),
            loc="outside lower center",
            ncols=columns,
            frameon=False,
        )
    return figure


def margin_lines(margins: pd.DataFrame, key: str, names: Sequence[str], others: bool) -> Figure:
    figure = new_figure(3.6)
    axes = figure.subplots()
    numeric = margins[key].dtype.kind in "if"
    least = margins.groupby(key, sort=numeric)[list(names)].min()
    places = least.index.to_numpy(float) if numeric else np.arange(len(least))
    for name, marker in zip(names, "osD^vP*X", strict=False):
        axes.plot(
            places,
            least[name],
            marker=marker,
            markersize=4,
            markevery=-(-len(least) // 25),
            label=label(name),
        )
    if not numeric:
        axes.set_xticks(places, [value_label(each) for each in least.index])
    elif (
        places.min() > 0
        and places.max() > 8 * np.median(np.diff(places, prepend=0)) * len(places) / 4
    ):
        logarithmic(axes)
        axes.set_xticks(places[:: -(-len(places) // _MOST_TICKS)])
    axes.axhline(0, color="black", linewidth=0.8, linestyle="-")
    ordinate = "Least margin over the other keys, dB" if others else "Margin, dB"
    axes.set(xlabel=label(key, 80), ylabel=ordinate)
    figure.legend(loc="outside lower center", ncols=3, frameon=False)
    return figure


def margin_maps(margins: pd.DataFrame, keys: Sequence[str], names: Sequence[str]) -> Figure:
    figure, panels = _panels(min(len(names), _MOST_CRITERIA), 2.5)
    order = [margins[key].unique() for key in keys[:2]]
    order = [np.sort(values) if values.dtype.kind in "if" else values for values in order]
    for axes, name in zip(panels, names, strict=False):
        least = margins.groupby([keys[1], keys[0]])[name].min().unstack()
        grid_db = least.reindex(index=order[1], columns=order[0]).to_numpy(float)
        reach_db = np.nanmax(np.append(np.abs(grid_db), 0.1))
        image = axes.imshow(
            grid_db, cmap="cividis", vmin=-reach_db, vmax=reach_db, origin="lower", aspect="auto"
        )
        for (row, column), margin_db in np.ndenumerate(grid_db):
            few = grid_db.shape[1] <= 6 and len(grid_db) <= 10
            text = (f"{margin_db:.1f}" if few and np.isfinite(margin_db) else "") + "×" * int(
                margin_db < 0
            )
            if text and max(grid_db.shape) <= 30:
                colour = "white" if margin_db < 0.1 * reach_db else "black"
                axes.text(
                    column, row, text, ha="center", va="center", color=colour, fontsize="x-small"
                )
        for axis, values in zip((axes.xaxis, axes.yaxis), order, strict=True):
            ticks = range(0, len(values), -(-len(values) // 6))
            axis.set_ticks(
                ticks, [label(value_label(values[at]), 10) for at in ticks], fontsize="small"
            )
        axes.grid(visible=False)
        axes.set_title(label(name, 32), fontsize="medium")
        figure.colorbar(image, ax=axes)
    figure.supxlabel(label(keys[0], 80), fontsize="medium")
    figure.supylabel(label(keys[1], 45), fontsize="medium")
    return figure


def margin_curve(
    table: pd.DataFrame, column: str, abscissa: str, marks: Mapping[str, float]
) -> Figure:
    figure = new_figure(3.4)
    axes = figure.subplots()
    axes.plot(
        table[column], table["margin_db"], marker="." if len(table) < 60 else None, label="Margin"
    )
    for at, (name, value) in enumerate(marks.items(), 1):
        axes.axvline(value, color=COLOURS[at], linestyle=DASHES[at], label=name)
    axes.axhline(0, color="black", linewidth=0.8, linestyle="-")
    axes.set(xlabel=label(abscissa, 80), ylabel="Margin, dB")
    figure.legend(loc="outside lower center", ncols=3, frameon=False)
    return figure


def ranking(links: pd.DataFrame) -> Figure:
    figure = new_figure(2.6)
    axes = figure.subplots()
    axes.plot(links["rank"], links["margin_db"], marker="." if len(links) < 100 else None)
    axes.axhline(0, color="black", linewidth=0.8, linestyle="-")
    axes.xaxis.set_major_locator(MaxNLocator(10, integer=True))
    axes.set(xlabel="Rank", ylabel="Margin, dB")
    return figure
