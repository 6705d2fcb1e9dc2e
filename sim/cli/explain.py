from typing import Annotated

import typer

import skyhop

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
    "beam_db": "+beam",
    "path_loss_db": "-path",
    "gas_loss_db": "-gas",
    "gain_dbi": "+gain",
    "feeder_loss_db": "-feeder",
    "i_dbw": "=I dBW",
    "b_db": "B",
}


def explain(
    scenario: options.ScenarioFile,
    at: Annotated[str, typer.Option(metavar="TIME", help="Such as 2026-01-01T06:00:00Z.")],
    overrides: options.Overrides = None,
    every: Annotated[bool, typer.Option("--all", help="List the weak rows too.")] = False,
) -> None:
    """Print one step's whole budget, hop by hop."""
    study = options.loaded(scenario, overrides)
    from ...baseband import combine_db
    from ..results.names import LABELS

    with progress(None):
        budget = skyhop.explain(study, at)
    print(
        f"Step {budget.step}, at {budget.time.isoformat()}, without fading. Angles are in degrees."
    )
    print("Source is the EIRP within the receiver's band in dBW, or a mask's pfd within it.")
    columns = {name: title for name, title in _COLUMNS.items() if name != "b_db" or study.video}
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
    sums = [
        f"{LABELS[name]} {number(value)} dB"
        for name, value in budget.route.items()
        if name in LABELS
    ]
    print(f"\nRoute: {', '.join(sums)}")
    print(f"The engine's I/N for the route: {number(budget.route['engine_i_n'])} dB")
