"""The report's part on the power flux-density."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ..results.outcome import Outcome
from ..results.pfd_wording import anywhere_sentences, receiver_sentences
from .curves import percent_axis
from .drawing import COLOURS, new_figure
from .page import Table, label, table_of

_PFD_BOUNDS = (("threshold_dbw_m2_mhz", "Threshold", "--"), ("limit_dbw_m2_mhz", "Article 21", ":"))
_MOST_CURVES = 4


def content(result: Outcome) -> dict[str, Any]:
    sampled = [each.name for each in result.scenario.constellations if each.cells]
    return {
        "pfd": list(anywhere_sentences(result.tables["pfd"], sampled)),
        "receiver_pfd": list(receiver_sentences(result.summary)),
        "receiver_pfds": _by_receiver(result),
    }


def _by_receiver(result: Outcome) -> Table:
    rows = [
        {"hop": number, "name": hop["name"], **pfd, **pfd["aggregate_dbw_m2_mhz"]}
        for number, hop in enumerate(result.summary["hops"], 1)
        for pfd in hop.get("pfd", ())
    ]
    columns = {
        "hop": ("Hop", "d"),
        "name": ("Receiver", ""),
        "constellation": ("From", ""),
        "highest_dbw_m2_mhz": ("Highest from one satellite", ".1f"),
        "excess_db": ("Over the threshold, dB", "+.2f"),
        "limit_excess_db": ("Over the limit, dB", "+.2f"),
        "20": ("Aggregate at 20 %", ".1f"),
        "0.1": ("At 0.1 %", ".1f"),
        "aggregate_over_lowest_percent": ("Time over the threshold's lowest level, %", ".3g"),
        "aggregate_over_highest_percent": ("Over its highest, %", ".3g"),
    }
    known = {key: each for key, each in columns.items() if any(x[key] is not None for x in rows)}
    return table_of(rows, known)


def at_receivers(result: Outcome) -> Figure:
    """For each constellation, the receiver with the highest pfd."""
    figure = new_figure(3.4)
    single, together = figure.subplots(1, 2, sharey=True)
    table, aggregate = result.tables["receiver_pfd"], result.tables["aggregate_pfd"]
    ranked = table.dropna(subset="pfd_dbw_m2_mhz").sort_values("pfd_dbw_m2_mhz", ascending=False)
    worst = ranked.drop_duplicates("constellation").head(_MOST_CURVES)
    for colour, hop, name in zip(COLOURS, worst["hop"], worst["constellation"], strict=False):
        rows, curve = (
            x[(x["hop"] == hop) & (x["constellation"] == name)] for x in (table, aggregate)
        )
        words = f"{label(name, 16)} at hop {hop}"
        single.plot(rows["elevation_deg"], rows["pfd_dbw_m2_mhz"], "-", color=colour, label=words)
        together.plot(curve["percent"], curve["pfd_dbw_m2_mhz"], "-", color=colour)
        bounds = curve["low_dbw_m2_mhz"], curve["high_dbw_m2_mhz"]
        together.fill_between(curve["percent"], *bounds, color=colour, alpha=0.2, linewidth=0)
        for column, words, dashes in _PFD_BOUNDS:
            if rows[column].notna().any():
                style: dict[str, Any] = {"color": colour, "linestyle": dashes, "linewidth": 1}
                words = f"{words} for {label(name, 16)}"
                single.plot(rows["elevation_deg"], rows[column], label=words, **style)
                for level_db in rows[column].iloc[[0, -1]]:
                    together.axhline(level_db, **style)
    percent_axis(together, "")
    low, high = single.get_ylim()
    single.set(xlabel="Elevation, °", ylabel="dB(W/m²) in 1 MHz", xlim=(0, 90))
    single.set(ylim=(max(low, high - 80), high), title="The highest from one satellite")
    together.set_title("All satellites together")
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    return figure


def anywhere(result: Outcome) -> Figure:
    figure = new_figure(3.2)
    axes = figure.subplots()
    table = result.tables["pfd"]
    peaks = table.groupby("constellation", sort=False)["pfd_dbw_m2_mhz"].max().dropna()
    for colour, marker, name in zip(COLOURS, "osD^v", peaks.nlargest(5).index, strict=False):
        rows = table[table["constellation"] == name]
        style: dict[str, Any] = {
            "color": colour,
            "marker": marker,
            "markevery": 10,
            "markersize": 4,
        }
        axes.plot(
            rows["elevation_deg"], rows["pfd_dbw_m2_mhz"], linestyle="-", label=label(name), **style
        )
        for column, words, dashes in _PFD_BOUNDS:
            if column in rows and rows[column].notna().any():
                hollow: dict[str, Any] = {
                    "markerfacecolor": "white",
                    "label": f"{words} for {label(name, 16)}",
                }
                axes.plot(rows["elevation_deg"], rows[column], linestyle=dashes, **style, **hollow)
    low, high = axes.get_ylim()
    floor = np.fmin(high - 60, table.filter([x[0] for x in _PFD_BOUNDS]).min().min() - 3)
    axes.set(
        xlabel="Elevation, °",
        ylabel="dB(W/m²) in 1 MHz",
        xlim=(0, 90),
        ylim=(max(low, floor), high),
    )
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    return figure
