"""The options that several commands share."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from ..scenario.scenario import Scenario

ScenarioFile = Annotated[Path, typer.Argument(metavar="SCENARIO", help="The scenario's TOML file.")]
ResultFolder = Annotated[Path, typer.Argument(metavar="DIR", help="A result folder.")]
Output = Annotated[
    Path | None,
    typer.Option("-o", "--output", metavar="DIR", help="Write the results to this folder."),
]
Overrides = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Override a key of the scenario. Repeatable."),
]
Threads = Annotated[int | None, typer.Option(metavar="N", help="Default: one for each core.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster, which you trust.")
]
Overwrite = Annotated[
    bool, typer.Option("--overwrite", help="Replace another study's results in the folder.")
]
NoReport = Annotated[bool, typer.Option("--no-report", help="Skip report.html and the figures.")]
Criteria = Annotated[
    list[str] | None,
    typer.Option(
        "--criterion", metavar="NAME", help='Count only this one, such as "F.1331". Repeatable.'
    ),
]


def loaded(path: Path, overrides: list[str] | None) -> Scenario:
    from ..scenario.overrides import parse_value, split_assignment
    from ..scenario.scenario import load

    pairs = [split_assignment(text, "--set") for text in overrides or ()]
    return load(path, {key: parse_value(value) for key, value in pairs})
