from typing import Annotated

import typer

import skyhop

from ...errors import InputError
from . import options
from .progress import progress
from .terminal import number, print_frame, print_lines

_MOST_ROWS = 12
_COLUMNS = {
    "constellation": "system",
    "satellite": "satellite",
    "azimuth_deg": "azimuth",
    "elevation_deg": "elevation",
    "range_km": "range km",
    "beam": "beam",
    "block": "block",
    "beam_off_axis_deg": "off beam",
    "off_axis_deg": "off axis",
    "source_dbw": "source",
    "out_of_band_percent": "out of band %",
    "power_db": "+power",
    "beam_db": "+beam",
    "path_loss_db": "-path",
    "gas_loss_db": "-gas",
    "polarisation_loss_db": "-pol",
    "gain_dbi": "+gain",
    "feeder_loss_db": "-feeder",
    "i_dbw": "=I dBW",
    "b_db": "B",
}


def explain(
    scenario: options.ScenarioFile,
    at: Annotated[
        str | None, typer.Option(metavar="TIME", help="Such as 2026-01-01T06:00:00Z.")
    ] = None,
    draw: Annotated[
        int | None,
        typer.Option("--draw", "--step", metavar="N", help="Or the number of a draw or a step."),
    ] = None,
    overrides: options.Overrides = None,
    every: Annotated[bool, typer.Option("--all", help="List the weak rows too.")] = False,
) -> None:
    """Print one step's whole budget, hop by hop."""
    which = at if draw is None else draw
    if which is None or (at is not None and draw is not None):
        raise InputError("give either --at TIME or --draw N; the report's worst moments list both")
    study = options.loaded(scenario, overrides)
    from ...baseband import combine_db
    from ..results.names import LABELS

    with progress(None):
        budget = skyhop.explain(study, which)
    long_run = study.settings.time.long_run
    moment = (
        f"Draw {budget.step}" if long_run else f"Step {budget.step}, at {budget.time.isoformat()}"
    )
    print(f"{moment}, without fading. Angles are in degrees.")
    if long_run:
        drawn = {"constellation": "system", "time": "as it is at", "turn_deg": "turned east by"}
        print_frame(budget.constellations, drawn)
    print("Source is the EIRP within the receiver's band in dBW, or a mask's pfd within it.")
    rare = "polarisation_loss_db", "power_db", "out_of_band_percent"
    used = {"b_db": study.video} | {name: budget.beams[name].any() for name in rare}
    columns = {name: title for name, title in _COLUMNS.items() if used.get(name, True)}
    for hop in budget.hops.to_dict("records"):
        print_lines("", f"Hop {hop['hop']}, {hop['receiver']}")
        rows = budget.beams[budget.beams["hop"] == hop["hop"]]
        shown = rows if every else rows.head(_MOST_ROWS)
        if len(shown):
            print_frame(shown, columns)
        if len(weak := rows["i_dbw"].to_numpy(float)[len(shown) :]):
            print(f"{len(weak)} weaker rows together: {-combine_db(*-weak):.2f} dBW")
        carrier = f", C {hop['carrier_dbw']:.2f} dBW" if study.has_carrier else ""
        line = (
            f"I {number(hop['i_dbw'])} dBW, N {hop['noise_dbw']:.2f} dBW{carrier}; "
            f"I/N {number(hop['i_n_db'])} dB (engine: {number(hop['engine_i_n_db'])})"
        )
        if study.video:
            line += f"; S/N {hop['s_n_db']:.2f} dB, S/I {number(hop['s_i_db'])} dB"
        print(line if len(rows) else "No interference.")
        if hop["horizon_deg"]:
            print(f"Where it points, satellites under {hop['horizon_deg']:.2f} are hidden.")
        if hop.get("fade_margin_db", 0) > 0:
            at_rest_db = hop["fade_margin_db"] - hop["atpc_range_db"]
            atpc = f" ({at_rest_db:.2f} dB with ATPC at rest)" * bool(hop["atpc_range_db"])
            print(
                f"That takes {hop['margin_lost_db']:.2f} dB of a fade margin of "
                f"{hop['fade_margin_db']:.2f} dB{atpc}. The chance of outage goes from "
                f"{hop['thermal_outage_percent']:.3g} % to {hop['outage_percent']:.3g} %."
            )
    sums = [
        f"{LABELS[name]} {number(value)} dB"
        for name, value in budget.route.items()
        if name in LABELS
    ]
    print(f"\nRoute: {', '.join(sums)}")
    print(f"The engine's I/N for the route: {number(budget.route['engine_i_n'])} dB")
