from pathlib import Path
from typing import Annotated

import typer

from . import options
from .progress import progress
from .terminal import print_destination, print_frame, print_warnings

_MOST_ROWS = 20


def screen(
    scenario: options.ScenarioFile,
    register: Annotated[Path, typer.Argument(help="A table of links, one to a row.")],
    output: options.Output = None,
    column: Annotated[
        list[str] | None,
        typer.Option(metavar="OURS=THEIRS", help="The register's name for a column. Repeatable."),
    ] = None,
    overrides: options.Overrides = None,
    threads: options.Threads = None,
    overwrite: options.Overwrite = False,
    scheduler: options.Scheduler = None,
) -> None:
    """Rank a register of links by their margin."""
    from ..scenario.overrides import split_assignment

    study = options.loaded(scenario, overrides)
    columns = dict(split_assignment(text, "--column") for text in column or ())
    from ..studies import screen as studies

    with progress(output) as show:
        done = studies.screen(
            study,
            register,
            output,
            columns=columns,
            threads=threads,
            scheduler=scheduler,
            overwrite=overwrite,
            progress=show,
        )
    shown = {"rank": "rank", "name": "link", "frequency_mhz": "MHz", "margin_db": "margin dB"}
    shown |= {"verdict": "verdict", "criterion": "criterion", "fdp_percent": "FDP %"}
    if len(done.table):
        print_frame(done.table.head(_MOST_ROWS), shown)
    print(f"\n{done.conclusion}")
    for reason in done.rejected["reason"].tolist()[: _MOST_ROWS if output else None]:
        print(f"not run: {reason}")
    print_warnings(done.warnings)
    print_destination(output)
