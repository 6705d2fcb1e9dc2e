"""The options that several commands share."""

import functools
import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, TypedDict

import typer

import skyhop

from .progress import progress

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
Names = Annotated[
    list[str] | None,
    typer.Option("--name", metavar="NAME", help="Pick a feature of the area's file. Repeatable."),
]
Edge = Annotated[bool, typer.Option("--edge", help="Add points along the area's edge.")]
WorstBearing = Annotated[
    bool, typer.Option("--worst-bearing", help="At each point, turn the receiver the worst way.")
]
BearingStep = Annotated[
    float | None, typer.Option("--step-deg", metavar="DEG", help="Between bearings. Default: 5.")
]
ReceiverName = Annotated[
    str | None,
    typer.Option("--receiver", metavar="NAME", help="Which one of a route. Default: the last."),
]
Columns = Annotated[
    list[str] | None,
    typer.Option(
        "--column",
        metavar="OURS=THEIRS",
        help="Which column is which, by header or by position from 1. ignore=THEIRS says that "
        "one does not count. Repeatable.",
    ),
]


def columns(texts: list[str] | None) -> dict[str, list[str]]:
    """The values of --column, by our name for the column."""
    picks: dict[str, list[str]] = {}
    for text in texts or ():
        ((name, pick),) = assignments([text], "--column").items()
        picks[name] = [*picks.get(name, ()), pick] if name == "ignore" else [pick]
    return picks


def assignments(texts: list[str] | None, flag: str) -> dict[str, str]:
    """The values of a flag that takes KEY=VALUE, by key."""
    from ..scenario.schema.overrides import split_assignment

    return dict(split_assignment(text, flag) for text in texts or ())


def loaded(path: Path, overrides: list[str] | None) -> "skyhop.Scenario":
    from ..scenario.schema.overrides import parse_value

    texts = assignments(overrides, "--set")
    return skyhop.load(path, {key: parse_value(text) for key, text in texts.items()})


class Keywords(TypedDict):
    """What every function that simulates takes."""

    output: Path | None
    threads: int | None
    scheduler: str | None
    overwrite: bool
    progress: Callable[[float], None]


@dataclass(frozen=True)
class Shared:
    """The argument and the options of every command that simulates."""

    scenario: ScenarioFile
    output: Output = None
    overrides: Overrides = None
    threads: Threads = None
    overwrite: Overwrite = False
    scheduler: Scheduler = None

    def load(self) -> "skyhop.Scenario":
        return loaded(self.scenario, self.overrides)

    @contextmanager
    def running(self) -> Iterator[Keywords]:
        with progress(self.output, self.threads) as show:
            yield Keywords(
                output=self.output,
                threads=self.threads,
                scheduler=self.scheduler,
                overwrite=self.overwrite,
                progress=show,
            )


def simulating(command: Callable[..., None]) -> Callable[..., None]:
    """Show typer the fields of `Shared` in place of a command's first parameter."""
    shared = list(inspect.signature(Shared).parameters.values())
    own = list(inspect.signature(command).parameters.values())[1:]

    @functools.wraps(command)
    def spread(**given: Any) -> None:
        command(Shared(*(given.pop(each.name) for each in shared)), **given)

    listed = [each.replace(kind=each.KEYWORD_ONLY) for each in (*shared[:3], *own, *shared[3:])]
    spread.__dict__["__signature__"] = inspect.Signature(listed)
    spread.__annotations__ = {each.name: each.annotation for each in listed}
    return spread
