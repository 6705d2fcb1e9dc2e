from typing import Annotated

import typer

from . import options
from .progress import progress
from .terminal import print_destination, print_frame, print_warnings


def solve(
    scenario: options.ScenarioFile,
    key: Annotated[str, typer.Argument(help="Such as constellation.0.carriers.eirp_dbw.")],
    output: options.Output = None,
    between: Annotated[
        tuple[float, float] | None, typer.Option(metavar="LOW HIGH", help="The range to search.")
    ] = None,
    criteria: options.Criteria = None,
    tolerance: Annotated[
        float | None, typer.Option(help="In the key's unit. Default: 0.01 dB, or 0.1 %.")
    ] = None,
    overrides: options.Overrides = None,
    threads: options.Threads = None,
    overwrite: options.Overwrite = False,
    scheduler: options.Scheduler = None,
) -> None:
    """Find the value of one key at which the criteria are just met."""
    study = options.loaded(scenario, overrides)
    from ..studies import solve as studies

    with progress(output) as show:
        solution = studies.solve(
            study,
            key,
            output,
            between=between,
            criteria=criteria or (),
            tolerance=tolerance,
            threads=threads,
            scheduler=scheduler,
            overwrite=overwrite,
            progress=show,
        )
    columns = {
        "value": "value",
        "name": "criterion",
        "margin_db": "margin dB",
        "verdict": "verdict",
    }
    print_frame(solution.table, columns)
    print(f"\n{solution.conclusion}")
    print_warnings(solution.warnings)
    print_destination(output)
