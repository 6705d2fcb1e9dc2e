from pathlib import Path
from typing import Annotated

import typer

import skyhop

from . import options
from .terminal import print_destination, print_frame, print_lines, print_notes, print_warnings

_MOST_ROWS = 10


@options.simulating
def map(
    shared: options.Shared,
    area: Annotated[
        Path,
        typer.Option(metavar="FILE", help="The victim's country: GeoJSON, KML or a shapefile."),
    ],
    spacing_km: Annotated[float, typer.Option(metavar="KM", help="Between the points.")],
    names: options.Names = None,
    edge: options.Edge = False,
    worst_bearing: options.WorstBearing = False,
    step_deg: options.BearingStep = None,
    receiver: options.ReceiverName = None,
    criteria: options.Criteria = None,
) -> None:
    """Put the receiver at every point of a grid over an area, and map its margin."""
    study = shared.load()

    with shared.running() as keywords:
        found = skyhop.map(
            study, area, spacing_km=spacing_km, names=names or (), edge=edge,
            worst_bearing=worst_bearing, step_deg=step_deg, receiver=receiver,
            criteria=criteria or (), **keywords,
        )  # fmt: skip
    shown = {"latitude": "latitude", "longitude": "longitude"}
    if found.strip_km is not None:
        shown["distance_km"] = "from service km"
    shown |= {"azimuth_deg": "azimuth", "margin_db": "margin dB", "verdict": "verdict"}
    shown["criterion"] = "criterion"
    worst = found.table.sort_values("margin_db", kind="stable").head(_MOST_ROWS)
    print_lines("The points with the least margin", "")
    print_frame(worst, shown, in_db=("latitude", "longitude"))
    print_lines("", found.conclusion)
    print_notes(found.notes)
    print_warnings(found.warnings)
    print_destination(shared.output)
