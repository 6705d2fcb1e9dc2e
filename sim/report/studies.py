"""The reports of studies that take many runs, as files by their names in a folder."""

from collections.abc import Iterable, Mapping, Sequence

import pandas as pd
from matplotlib.figure import Figure

from ..radio import geodesy
from ..radio.route import Hop
from ..results.answers import Azimuth, Comparison, Screening, Solution, Sweep
from ..results.names import LABELS
from ..results.outcome import Outcome
from ..scenario.scenario import Scenario
from ..version import __version__
from . import study_figures as draw
from .coastline import CREDIT
from .columns import columns_table
from .drawing import styled
from .layers import layer_files
from .link_map import MOST_LINKS, link_map
from .page import Table, page_files, table_of
from .zones import ground_cells, zones

_MOST_ROWS = 200
_MOST_CURVES = 12
_VERDICT = {
    "name": ("Criterion", ""),
    "margin_db": ("Margin, dB", "+.2f"),
    "verdict": ("Verdict", ""),
}


def study_page(
    title: str,
    conclusion: str,
    warnings: Iterable[str],
    notes: Sequence[str],
    figures: Mapping[str, tuple[Figure, str]],
    tables: Mapping[str, Table],
) -> dict[str, bytes]:
    return page_files(
        "study.html",
        [(name, figure) for name, (figure, _) in figures.items()],
        captions={name: caption for name, (_, caption) in figures.items()},
        title=title,
        conclusion=conclusion,
        warnings=list(warnings),
        notes=notes,
        tables=tables,
        version=__version__,
    )


def study_table(
    heading: str, rows: pd.DataFrame, columns: Mapping[str, tuple[str, str]]
) -> dict[str, Table]:
    if len(rows) > _MOST_ROWS:
        heading += f" (the first {_MOST_ROWS} of {len(rows):,})"
    return {heading: table_of(rows.head(_MOST_ROWS).to_dict("records"), columns)}


@styled()
def sweep_report(scenario: Scenario, sweep: Sweep) -> dict[str, bytes]:
    margins, keys = sweep.margins, [key for key in sweep.keys if sweep.table[key].nunique() > 1]
    keys = keys or list(sweep.keys[:1])
    points = sweep.table.drop_duplicates("point")
    shown = points.iloc[:: -(-len(points) // _MOST_CURVES)]
    results = {
        ", ".join(draw.value_label(row[key]) for key in keys): sweep.result(row["point"])
        for row in shown.to_dict("records")
    }
    some = "" if len(shown) == len(points) else f", for {len(shown)} of the {len(points)} points"
    figures = {
        "curves": (draw.overlay(results, graded=True), f"Distributions by {', '.join(keys)}{some}.")
    }
    names = [str(name) for name in margins if name not in sweep.keys]
    worst = " Each is the least over the other keys."
    for number, key in enumerate(keys, 1):
        caption = f"Margin against {key}.{worst * (len(keys) > 1)}"
        figures[f"margin-{number}"] = draw.margin_lines(margins, key, names, len(keys) > 1), caption
    if len(keys) > 1:
        caption = f"Margin in dB against {keys[0]} and {keys[1]}; a cross marks one under zero."
        figures["margin-map"] = (
            draw.margin_maps(margins, keys, names),
            caption + worst * (len(keys) > 2),
        )
    columns = {key: (key.replace(".", ".\u200b"), "") for key in sweep.keys}
    return study_page(
        f"Sweep: {scenario.title}",
        sweep.conclusion,
        [*(f"This point failed: {each}" for each in sweep.failures), *sweep.warnings],
        sweep.notes,
        figures,
        study_table("Margins, in dB", margins, columns | {name: (name, "+.2f") for name in names}),
    )


@styled()
def azimuth_report(scenario: Scenario, found: Azimuth) -> dict[str, bytes]:
    columns = {
        "bearing_deg": ("Bearing, °", ".2f"),
        **(
            {"azimuth_deg": ("Receiver's azimuth, °", ".2f")}
            if "azimuth_deg" in found.table
            else {}
        ),
        **_VERDICT,
        "fdp_percent": ("Route's FDP, %", ".3g"),
    }
    marks = {"Worst": found.worst_bearing_deg, "The route's own": found.own_bearing_deg}
    figure = draw.margin_curve(
        found.table, "bearing_deg", "Direction of transmission, ° from north", marks
    )
    figure.axes[0].set(xlim=(0, 360), xticks=range(0, 361, 30))
    return study_page(
        f"Bearings: {scenario.title}",
        found.conclusion,
        found.warnings,
        found.notes,
        {
            "azimuth": (
                figure,
                "The least margin against the route's bearing. Receivers point the other way.",
            )
        },
        study_table("The worst in each 30°", found.by_sector, columns),
    )


@styled()
def solution_report(scenario: Scenario, solution: Solution) -> dict[str, bytes]:
    marks = {} if solution.value is None else {"Just met": solution.value}
    figure = draw.margin_curve(solution.table, "value", solution.key, marks)
    return study_page(
        f"Solving: {scenario.title}",
        solution.conclusion,
        solution.warnings,
        solution.notes,
        {"solve": (figure, "The least margin at each value tried.")},
        study_table("Values tried", solution.table, {"value": ("Value", ".7g"), **_VERDICT}),
    )


@styled()
def screening_report(scenario: Scenario, done: Screening, hops: Sequence[Hop]) -> dict[str, bytes]:
    """With the links as GeoJSON and KML. `hops` has one for each row of the table."""
    columns = {
        "rank": ("Rank", "d"),
        "name": ("Link", ""),
        "frequency_mhz": ("MHz", "g"),
        "margin_db": ("Margin, dB", "+.2f"),
        "verdict": ("Verdict", ""),
        "criterion": ("Criterion", ""),
        "fdp_percent": ("FDP, %", ".3g"),
        "assumed": ("Taken from the scenario", ""),
    }
    if "outage_fdp_percent" in done.table and done.table["outage_fdp_percent"].notna().any():
        columns |= {"fdp_percent": ("Mean I/N, %", ".3g"), "outage_fdp_percent": ("FDP, %", ".3g")}
    heard = done.table[done.table["margin_db"].notna()]
    title, paths, figures = f"Screening: {scenario.title}", list(map(geodesy.path, hops)), {}
    if paths:
        which = f"The {MOST_LINKS:,} worst links" if paths[MOST_LINKS:] else "The links"
        figures["links"] = (
            link_map(paths, done.table["margin_db"].to_numpy(float), zones(ground_cells(scenario))),
            f"{which} by margin, each marked at its receiver. screen.geojson and screen.kml have "
            f"them too. {CREDIT}",
        )
    if len(heard):
        figures["screen"] = draw.ranking(heard), "The links with interference, by rank."
    # A map program draws the last on top, and a link's two directions lie on one line.
    layers = layer_files("screen", title, done.table[::-1], paths[::-1])
    doubted = done.table[done.table.get("doubts", done.table["verdict"]) != ""]
    return layers | study_page(
        title,
        done.conclusion,
        done.warnings,
        done.notes,
        figures,
        study_table("Links with interference", heard, columns)
        | study_table("Rows that were not run", done.rejected, {"reason": ("Reason", "")})
        | study_table("Rows to check", doubted, {"place": ("Row", ""), "doubts": ("Doubt", "")})
        | {"How the tables were read": columns_table(scenario.columns)},
    )


@styled()
def comparison_report(
    results: Mapping[str, Outcome], names: Sequence[str], done: Comparison
) -> dict[str, bytes]:
    levels = done.levels.assign(
        quantity=done.levels["quantity"].map(LABELS),
        exceeds_error=done.levels["exceeds_error"].map({True: "yes", False: "no"}),
    )
    columns = {"quantity": ("Of", ""), "percent": ("Time, %", ".4g")}
    columns |= {"a_db": ("A, dB", ".2f"), "b_db": ("B, dB", ".2f")}
    columns |= {"difference_db": ("B − A, dB", "+.2f"), "error_db": ("Sampling error, dB", ".2f")}
    verdicts = {"name": ("Criterion", "")}
    for side in "ab":
        verdicts[f"margin_db_{side}"] = f"Margin in {side.upper()}, dB", "+.2f"
        verdicts[f"verdict_{side}"] = "Verdict", ""
    return study_page(
        f"A is {names[0]}, B is {names[1]}",
        done.conclusion,
        done.warnings
        + [f"{name}: {each}" for name, result in results.items() for each in result.warnings],
        done.notes,
        {"compare": (draw.overlay(results, graded=False), "Both results, with their 95 % bounds.")},
        study_table(
            "Inputs that differ",
            done.inputs,
            {"input": ("Input", ""), "a": ("A", ""), "b": ("B", "")},
        )
        | study_table(
            "Verdicts", done.criteria.fillna({"verdict_a": "", "verdict_b": ""}), verdicts
        )
        | study_table("Levels", levels, columns | {"exceeds_error": ("Beyond it", "")}),
    )
