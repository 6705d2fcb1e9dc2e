import sys
from typing import Annotated

import typer

from ...errors import InputError
from . import options
from .progress import progress
from .terminal import print_destination, print_frame, print_warnings

_MOST_ROWS = 40


def sweep(
    scenario: options.ScenarioFile,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=VALUES", help="V1,V2,... or START:STOP:STEP. Repeatable."),
    ] = None,
    output: options.Output = None,
    overrides: options.Overrides = None,
    threads: options.Threads = None,
    no_report: options.NoReport = False,
    overwrite: options.Overwrite = False,
    scheduler: options.Scheduler = None,
) -> None:
    """Run a study for every combination of some keys' values."""
    from ..scenario.overrides import split_assignment

    study = options.loaded(scenario, overrides)
    values = dict(split_assignment(text, "--vary") for text in vary or ())
    if len(values) < len(vary or ()):
        raise InputError("--vary names a key twice; list all its values in one --vary")
    from ..studies import sweep as studies

    with progress(output) as show:
        done = studies.sweep(
            study,
            values,
            output,
            threads=threads,
            scheduler=scheduler,
            report=not no_report,
            overwrite=overwrite,
            progress=show,
        )
    if len(done.table):
        margins = done.margins
        print("Margins in dB\n")
        columns = {name: name for name in margins.columns}
        print_frame(margins.head(_MOST_ROWS), columns, in_db=columns.keys() - set(done.keys))
        if len(margins) > _MOST_ROWS:
            print(f"... and {len(margins) - _MOST_ROWS:,} more points")
    print_warnings(done.warnings)
    print_destination(output, "sweep.csv" if no_report else "report.html")
    for failure in done.failures:
        print(f"failed: {failure}", file=sys.stderr)
    if done.failures:
        raise typer.Exit(1)
