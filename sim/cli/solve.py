from pathlib import Path
from typing import Annotated

import typer

import skyhop

from . import options
from .terminal import print_destination, print_frame, print_lines, print_notes, print_warnings


@options.simulating
def solve(
    shared: options.Shared,
    key: Annotated[str, typer.Argument(help="Such as constellation.0.carriers.eirp_dbw.")],
    between: Annotated[
        tuple[float, float] | None, typer.Option(metavar="LOW HIGH", help="The range to search.")
    ] = None,
    criteria: options.Criteria = None,
    tolerance: Annotated[
        float | None, typer.Option(help="In the key's unit. Default: 0.01 dB, or 0.1 %.")
    ] = None,
    area: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Solve for every point of a map over this.")
    ] = None,
    spacing_km: Annotated[float | None, typer.Option(metavar="KM", help="Between those.")] = None,
    names: options.Names = None,
    edge: options.Edge = False,
    worst_bearing: options.WorstBearing = False,
    step_deg: options.BearingStep = None,
    receiver: options.ReceiverName = None,
) -> None:
    """Find the value of one key at which the criteria are just met, or a whole map passes."""
    study = shared.load()

    with shared.running() as keywords:
        solution = skyhop.solve(
            study, key, between=between, criteria=criteria or (), tolerance=tolerance,
            area=area, spacing_km=spacing_km, names=names or (), edge=edge,
            worst_bearing=worst_bearing, step_deg=step_deg, receiver=receiver, **keywords,
        )  # fmt: skip
    columns = {
        "value": "value",
        "name": "criterion",
        "margin_db": "margin dB",
        "verdict": "verdict",
    }
    if area:
        columns |= {"latitude": "at latitude", "longitude": "longitude"}
    print_frame(solution.table, columns, in_db=("latitude", "longitude"))
    print_lines("", solution.conclusion)
    print_notes(solution.notes)
    print_warnings(solution.warnings)
    print_destination(shared.output)
