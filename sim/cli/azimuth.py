from typing import Annotated

import typer

from . import options
from .progress import progress
from .terminal import print_destination, print_frame, print_warnings


def azimuth(
    scenario: options.ScenarioFile,
    output: options.Output = None,
    step_deg: Annotated[float | None, typer.Option(help="Default: half the beamwidth.")] = None,
    criteria: options.Criteria = None,
    overrides: options.Overrides = None,
    threads: options.Threads = None,
    overwrite: options.Overwrite = False,
    scheduler: options.Scheduler = None,
) -> None:
    """Turn the route about its midpoint, and find the worst bearing."""
    study = options.loaded(scenario, overrides)
    from ..studies import azimuth as studies

    with progress(output) as show:
        found = studies.azimuth(
            study,
            output,
            step_deg=step_deg,
            criteria=criteria or (),
            threads=threads,
            scheduler=scheduler,
            overwrite=overwrite,
            progress=show,
        )
    columns = {"bearing_deg": "worst in each 30°", "name": "criterion", "margin_db": "margin dB"}
    print_frame(found.by_sector, columns | {"verdict": "verdict", "fdp_percent": "route's FDP %"})
    print(f"\n{found.conclusion}")
    print_warnings(found.warnings)
    print_destination(output)
