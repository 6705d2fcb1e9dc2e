from typing import Annotated

import typer

import skyhop

from . import options
from .terminal import print_destination, print_frame, print_lines, print_notes, print_warnings


@options.simulating
def azimuth(
    shared: options.Shared,
    step_deg: Annotated[float | None, typer.Option(help="Default: half the beamwidth.")] = None,
    criteria: options.Criteria = None,
) -> None:
    """Turn the route about its midpoint, and find the worst bearing."""
    study = shared.load()

    with shared.running() as keywords:
        found = skyhop.azimuth(study, step_deg=step_deg, criteria=criteria or (), **keywords)
    columns = {"bearing_deg": "worst in each 30°"}
    if "azimuth_deg" in found.table:
        columns = {"azimuth_deg": "receiver's azimuth", "bearing_deg": "bearing of transmission"}
    columns |= {"name": "criterion", "margin_db": "margin dB"}
    print_frame(found.by_sector, columns | {"verdict": "verdict", "fdp_percent": "route's FDP %"})
    print_lines("", found.conclusion)
    print_notes(found.notes)
    print_warnings(found.warnings)
    print_destination(shared.output)
