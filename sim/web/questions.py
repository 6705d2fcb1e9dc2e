"""The long questions: what each takes, how it is asked, and how a command line would say it."""

import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

import skyhop

from .answers import Json
from .folder import Folder

Progress = Callable[[float], None]
Columns = dict[str, list[str | int]]


class _Question(BaseModel):
    """A file is named by its path in the workbench's folder."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    def ask(self, study: skyhop.Scenario, folder: Folder, out: Path, progress: Progress) -> Any:
        raise NotImplementedError

    def arguments(self) -> Iterator[str]:
        """What follows the scenario on the command line."""
        yield from ()


class Run(_Question):
    kind: Literal["run"]

    def ask(self, study: skyhop.Scenario, folder: Folder, out: Path, progress: Progress) -> Any:
        return skyhop.run(study, out, progress=progress)


class Sweep(_Question):
    kind: Literal["sweep"]
    vary: dict[str, str] = {}

    def ask(self, study: skyhop.Scenario, folder: Folder, out: Path, progress: Progress) -> Any:
        return skyhop.sweep(study, self.vary, out, progress=progress)

    def arguments(self) -> Iterator[str]:
        for key, values in self.vary.items():
            yield from ("--vary", f"{key}={values}")


class Grid(_Question):
    """The points of a map, and how the receiver stands at them."""

    file: str
    spacing_km: float
    names: list[str] = []
    edge: bool = False
    worst_bearing: bool = False

    def keywords(self, folder: Folder) -> dict[str, Any]:
        own = self.model_dump(include=set(Grid.model_fields) - {"file"})
        return own | {"area": folder.path(self.file)}

    def arguments(self) -> Iterator[str]:
        yield from ("--area", as_path(self.file), "--spacing-km", _number(self.spacing_km))
        yield from _each("--name", self.names)
        yield from ["--edge"] * self.edge + ["--worst-bearing"] * self.worst_bearing


class Map(Grid):
    kind: Literal["map"]

    def ask(self, study: skyhop.Scenario, folder: Folder, out: Path, progress: Progress) -> Any:
        return skyhop.map(study, output=out, progress=progress, **self.keywords(folder))


class Solve(_Question):
    kind: Literal["solve"]
    key: str
    between: tuple[float, float] | None = None
    criteria: list[str] = []
    grid: Grid | None = None

    def ask(self, study: skyhop.Scenario, folder: Folder, out: Path, progress: Progress) -> Any:
        more = self.grid.keywords(folder) if self.grid else {}
        more |= {"between": self.between, "criteria": self.criteria}
        return skyhop.solve(study, self.key, out, progress=progress, **more)

    def arguments(self) -> Iterator[str]:
        yield self.key
        yield from self.grid.arguments() if self.grid else ()
        if self.between:
            yield from ("--between", *map(_number, self.between))
        yield from _each("--criterion", self.criteria)


class Azimuth(_Question):
    kind: Literal["azimuth"]
    step_deg: float | None = None
    criteria: list[str] = []

    def ask(self, study: skyhop.Scenario, folder: Folder, out: Path, progress: Progress) -> Any:
        return skyhop.azimuth(
            study, out, step_deg=self.step_deg, criteria=self.criteria, progress=progress
        )

    def arguments(self) -> Iterator[str]:
        if self.step_deg is not None:
            yield from ("--step-deg", _number(self.step_deg))
        yield from _each("--criterion", self.criteria)


class Screen(_Question):
    kind: Literal["screen"]
    file: str
    columns: Columns = {}

    def ask(self, study: skyhop.Scenario, folder: Folder, out: Path, progress: Progress) -> Any:
        register = folder.path(self.file)
        return skyhop.screen(study, register, out, columns=self.columns, progress=progress)

    def arguments(self) -> Iterator[str]:
        yield as_path(self.file)
        picks = (f"{ours}={','.join(map(str, theirs))}" for ours, theirs in self.columns.items())
        yield from _each("--column", list(picks))


Question = Annotated[Run | Sweep | Solve | Azimuth | Screen | Map, Field(discriminator="kind")]


def outcome(answer: Any) -> Json:
    """What an answer says that its folder's table does not."""
    failures = list(getattr(answer, "failures", ()))
    if hasattr(answer, "rejected"):
        failures += [f"Not run: {each}" for each in answer.rejected["reason"][:20]]
    return {
        "conclusion": answer.conclusion,
        "warnings": [*failures, *answer.warnings],
        "notes": list(answer.notes),
        "key": getattr(answer, "key", None),
        "value": getattr(answer, "value", None),
    }


def as_path(name: str) -> str:
    """So that a command does not take it for an option."""
    return f"{os.curdir}/{name}" if name.startswith("-") else name


def _each(flag: str, values: list[str]) -> list[str]:
    return [word for value in values for word in (flag, value)]


def _number(value: float) -> str:
    return repr(value).removesuffix(".0")
