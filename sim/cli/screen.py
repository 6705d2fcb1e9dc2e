from pathlib import Path
from typing import Annotated

import typer

import skyhop

from . import options
from .terminal import print_destination, print_frame, print_lines, print_notes, print_warnings

_MOST_ROWS = 20


@options.simulating
def screen(
    shared: options.Shared,
    register: Annotated[Path, typer.Argument(help="A table of links or receivers, one to a row.")],
    column: options.Columns = None,
) -> None:
    """Rank a register of links by their margin."""
    study = shared.load()
    columns = options.columns(column)

    with shared.running() as keywords:
        done = skyhop.screen(study, register, columns=columns, **keywords)
    shown = {"rank": "rank", "name": "link", "frequency_mhz": "MHz", "margin_db": "margin dB"}
    shown |= {"verdict": "verdict", "criterion": "criterion", "fdp_percent": "FDP %"}
    if "outage_fdp_percent" in done.table and done.table["outage_fdp_percent"].notna().any():
        shown |= {"fdp_percent": "mean I/N %", "outage_fdp_percent": "FDP %"}
    if len(done.table):
        print_frame(done.table.head(_MOST_ROWS), shown)
    print_lines("", done.conclusion)
    for reason in done.rejected["reason"].tolist()[: _MOST_ROWS if shared.output else None]:
        print_lines(f"not run: {reason}")
    print_notes(done.notes)
    print_warnings(done.warnings)
    print_destination(shared.output)
