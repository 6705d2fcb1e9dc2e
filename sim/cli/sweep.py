from typing import Annotated

import typer

import skyhop

from ...errors import InputError
from . import options
from .terminal import print_destination, print_frame, print_notes, print_warnings

_MOST_ROWS = 40


@options.simulating
def sweep(
    shared: options.Shared,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=VALUES", help="V1,V2,... or START:STOP:STEP. Repeatable."),
    ] = None,
    no_report: options.NoReport = False,
) -> None:
    """Run a study for every combination of some keys' values."""
    study = shared.load()
    values = options.assignments(vary, "--vary")
    if len(values) < len(vary or ()):
        raise InputError("--vary names a key twice; list all its values in one --vary")

    with shared.running() as keywords:
        done = skyhop.sweep(study, values, report=not no_report, **keywords)
    if len(done.table):
        margins = done.margins
        print("Margins in dB\n")
        columns = {name: name for name in margins.columns}
        print_frame(margins.head(_MOST_ROWS), columns, in_db=columns.keys() - set(done.keys))
        if len(margins) > _MOST_ROWS:
            print(f"... and {len(margins) - _MOST_ROWS:,} more points")
    print_notes(done.notes)
    print_warnings(done.warnings)
    print_destination(shared.output, "sweep.csv" if no_report else "report.html")
    print_warnings(done.failures, "failed")
    if done.failures:
        raise typer.Exit(1)
