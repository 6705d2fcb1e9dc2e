"""Figures for the static checks and the B factor."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...baseband import BTable
from ...baseband.criteria import REFERENCE_LENGTH_KM, f555, f1331, report485, s483, s735
from ...errors import InputError
from ..checks import Check
from .drawing import new_figure, save_figure, styled

_MOST_LABELS = 12
_LABEL_GAP = 0.03  # of an axis
_OFFSET = "Offset from the wanted carrier (MHz)"


@styled()
def check_figure(check: Check) -> Figure:
    """The limits of a check as curves, with its own case marked."""
    figure = new_figure()
    draw = {"s483": _s483, "s735": _s735, "f1331": _f1331, "service": _service}[check.name]
    draw(figure, check)
    for axes in figure.axes:
        axes.legend(fontsize="small")
    return figure


def save_check_plot(check: Check, path: Path | str) -> None:
    save_figure(check_figure(check), Path(path))


@styled()
def save_b_plot(
    table: BTable, bandwidth_mhz: float, flat_db: float, title: str, path: Path
) -> None:
    figure = new_figure()
    axes = figure.subplots()
    axes.plot(table.offset_mhz, table.b_db, label="Unmodulated interferer")
    if bandwidth_mhz:
        averaged = table.at(table.offset_mhz, bandwidth_mhz)
        axes.plot(table.offset_mhz, averaged, label=f"Spread over {bandwidth_mhz:g} MHz")
    axes.plot(table.offset_mhz[[0, -1]], [flat_db] * 2, label="M.1473 eq. (5)")
    axes.set(title=title, xlabel=f"{_OFFSET}, either side", ylabel="B (dB)", xmargin=0)
    axes.legend()
    save_figure(figure, path)


def _s483(figure: Figure, check: Check) -> None:
    if "deviation_mhz" not in check.figures:
        raise InputError("a plot of S.483's masks and grades needs `deviation_mhz`; add it")
    has_mask = {"aggregate_db", "left_slope_db_mhz"} <= check.figures.keys()
    panels = figure.subplots(1, 1 + has_mask, squeeze=False)[0]
    if has_mask:
        _masks(panels[0], check)
    _grades(panels[-1], check)


def _masks(axes: Axes, check: Check) -> None:
    masked = [carrier for carrier in check.carriers if carrier.clause.endswith("mask")]
    reach_mhz = max([20.0, *(1.2 * abs(carrier.offset_mhz) for carrier in masked)])
    offsets = np.linspace(-reach_mhz, reach_mhz, 801)
    for key, label in (("single_entry_db", "Single entry"), ("aggregate_db", "Aggregate")):
        mask = s483.mask_db(check.figures[key], offsets, check.figures["deviation_mhz"])
        axes.plot(offsets, mask, label=label)
    points = [(x.name, x.offset_mhz, x.ci_db) for x in masked]
    _mark(axes, "FM television carriers", points)
    axes.set(title="Protection masks", xlabel=_OFFSET, ylabel="C/I (dB)", ymargin=0.1)


def _grades(axes: Axes, check: Check) -> None:
    deviation_mhz, sn_db = check.figures["deviation_mhz"], check.figures.get("sn_db")
    low, high = s483.at_deviation_db(
        s483.CI_RANGE_DB, from_mhz=s483.DEVIATION_RANGE_MHZ[0], to_mhz=deviation_mhz
    )
    ratios = np.linspace(low, high, 200)
    if sn_db is None:
        for level_db in (56, 50, 46, 42):
            grades = s483.grade(level_db, ratios, deviation_mhz)
            axes.plot(ratios, grades, label=f"S/N {level_db} dB")
    else:
        for combine in ("noise", "impairments"):
            grades = s483.grade(sn_db, ratios, deviation_mhz, combine=combine)
            axes.plot(ratios, grades, label=f"S/N {sn_db:.1f} dB, adding {combine}")
    axes.plot(ratios, s483.grade(np.inf, ratios, deviation_mhz), label="No thermal noise")
    if check.aggregates:
        grade = check.figures.get("grade", check.figures["grade_interference"])
        _mark(axes, "This case", [("", check.aggregates[0].level_db, grade)])
    title = f"Picture grade at {deviation_mhz:g} MHz deviation"
    axes.set(title=title, xlabel="Co-channel C/I (dB)", ylabel="Grade", ylim=(1, 5))


def _s735(figure: Figure, check: Check) -> None:
    axes = figure.subplots()
    own_mhz = check.figures.get("bandwidth_mhz")
    widths = np.linspace(0.01, max(20.0, 1.1 * (own_mhz or 0)), 1000)
    for reuse, label in ((False, "Aggregate"), (True, "Aggregate, with frequency reuse")):
        limits = s735.limits(frequency_reuse=reuse, bandwidth_mhz=widths)
        axes.plot(widths, limits.aggregate_percent, label=label)
    axes.plot(widths, limits.single_entry_percent, label="Single entry")
    at_mhz = own_mhz or widths[-1]
    applied = [check.figures[f"{key}_percent"] for key in ("single_entry", "aggregate")]
    _mark(axes, "Limits applied", [("", at_mhz, percent) for percent in applied], "_")
    entries = [*check.entries, *check.aggregates]
    _mark(axes, "This case", [(entry.name, at_mhz, entry.percent) for entry in entries])
    axes.set(title="S.735 with the allowance of Annex 2 §1", xlabel="Wanted bandwidth (MHz)")
    axes.set(ylabel="Share of the total noise (%)", ylim=(0, None), xlim=(0, None))


def _f1331(figure: Figure, check: Check) -> None:
    level, share = figure.subplots(1, 2)
    own_km = check.figures["length_km"]
    lengths = np.linspace(min(25.0, own_km), max(REFERENCE_LENGTH_KM, own_km), 800)
    apportion = check.choices["apportion"]
    for label, text, prefix in (("F.1331, S/I", f1331, ""), ("F.555, S/(N+I)", f555, "f555_")):
        limits = [text.objectives(length, apportion) for length in lengths]
        level.plot(lengths, [objectives[0].limit_db for objectives in limits], label=label)
        share.semilogy(lengths, [objectives[-1].percent for objectives in limits], label=label)
        shown = "" if prefix else "Limits applied"
        _mark(level, shown, [("", own_km, check.figures[f"{prefix}long_term_db"])], "+")
        _mark(share, shown, [("", own_km, check.figures[f"{prefix}short_term_percent"])], "+")
    steady = [entry for entry in check.aggregates if entry.name.endswith("long-term")]
    _mark(level, "This case", [(x.name.split(",")[0], own_km, x.level_db) for x in steady])
    level.set(title="Long-term limit", xlabel="Route length (km)", ylabel="Least ratio (dB)")
    share.set(title="Short-term limit", xlabel="Route length (km)", ylabel="Time below 45 dB (%)")
    share.yaxis.set_major_formatter("{x:g}")
    share.yaxis.set_minor_formatter("")


def _service(figure: Figure, check: Check) -> None:
    figures = check.figures
    if "locations_percent" not in figures:
        raise InputError("a plot of the locations served needs `locations_percent`; add it")
    axes = figure.subplots()
    percents = np.linspace(1, 99, 197)
    sigmas = figures["sigma_location_db"], figures["unwanted_sigma_location_db"]
    times = [("With no allowance for time", 0.0)]
    if "h_time_db" in figures:
        times.insert(0, (f"For {figures['time_percent']:g} % of the time", figures["h_time_db"]))
    for label, h_time_db in times:
        ratios = report485.required_ratio_db(
            figures["protection_db"],
            h_locations_db=report485.h_db(percents, *sigmas),
            h_time_db=h_time_db,
        )
        axes.plot(ratios, percents, label=label)
    _mark(axes, "Required", [("", figures["required_db"], figures["locations_percent"])], "+")
    points = [(entry.name, entry.level_db, entry.percent) for entry in check.entries]
    _mark(axes, "Interferers, each by its own ratio and sigmas", points)
    axes.set(title=f"Report 485, for R(Q) = {figures['protection_db']:g} dB", xmargin=0.15)
    axes.set(xlabel="Ratio of median powers (dB)", ylabel="Locations served (%)")


def _mark(
    axes: Axes,
    label: str,
    points: Sequence[tuple[str, float | None, float | None]],
    marker: str = "o",
) -> None:
    """Draw named points, leaving out any that has no finite place."""
    places = np.array([point[1:] for point in points], dtype=np.float64).reshape(-1, 2)
    shown = np.flatnonzero(np.isfinite(places).all(axis=1))
    if shown.size:
        size = 4 if marker == "o" else 11
        axes.plot(*places[shown].T, marker, color="black", markersize=size, label=label, ls="")
    if shown.size > _MOST_LABELS:
        return
    # Points that nearly coincide share one label.
    near = _LABEL_GAP * np.ptp([axes.get_xlim(), axes.get_ylim()], axis=1)
    labels: dict[int, list[str]] = {}
    for at in map(int, shown):
        beside = (first for first in labels if (abs(places[first] - places[at]) < near).all())
        labels.setdefault(next(beside, at), []).append(points[at][0])
    for at, names in labels.items():
        x, y = places[at]
        text = ", ".join(filter(None, names))
        axes.annotate(text, (x, y), (5, -3), textcoords="offset points", size="small")
