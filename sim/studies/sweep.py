"""A grid of runs over any keys of a scenario."""

import itertools
import json
import math
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any

import pandas as pd

from ...errors import InputError
from ..engine.workers import Progress
from ..result import Result
from ..results.answers import Sweep
from ..results.outcome import frame
from ..results.wording import luck
from ..scenario.scenario import Scenario
from ..scenario.schema import limits
from ..scenario.schema.overrides import canonical_key, dotted, value_at
from ..scenario.schema.ranges import swept_values
from ..scenario.schema.settings import LONG_RUN
from ..store.files import REPORT
from .many import (
    Output,
    Record,
    Study,
    point_name,
    runner,
    shadow_warnings,
)
from .merging import merged


def sweep(
    scenario: Scenario,
    vary: Mapping[str, str | Iterable[Any]] | None = None,
    output: Output = None,
    *,
    threads: int | None = None,
    scheduler: str | None = None,
    report: bool = True,
    overwrite: bool = False,
    progress: Progress | None = None,
) -> Sweep:
    """Run every combination of the values in `vary`, or else in the scenario's `[sweep]`.

    All points are checked before the first runs, and each equals a single run with the same
    overrides. Points that `output` already holds are not run again.
    """
    grid = _grid(scenario, vary)
    settings = [
        dict(zip(grid, values, strict=True)) for values in itertools.product(*grid.values())
    ]
    points = [_checked(scenario, changes) for changes in settings]
    names = [point_name(each) for each in points]
    study = Study("sweep", scenario, {"vary": grid}, dict(_copies(settings, points)))
    with runner(
        study, output,
        threads=threads, scheduler=scheduler, overwrite=overwrite, progress=progress,
    ) as running:  # fmt: skip
        in_memory: dict[str, Result] = {}
        summaries: dict[str, Record] = {}
        errors: dict[str, str] = {}
        for name, result in running.run(dict(zip(names, points, strict=True))):
            if isinstance(result, Exception):
                errors[name] = f"{type(result).__name__}: {result}"
                continue
            summaries[name] = {
                key: result.summary[key] for key in ("criteria", "warnings", "notes", "fdp_percent")
            }
            if running.folder is None:
                in_memory[name] = result

        def result_of(name: str) -> Result:
            if (found := in_memory.get(name) or running.kept(str(name))) is None:
                raise InputError(f'there is no point "{name}"; take a name from the column point')
            return found

        pairs = list(zip(settings, names, strict=True))
        warned, noted = (
            merged(each for name in names if name in summaries for each in summaries[name][key])
            for key in ("warnings", "notes")
        )
        done = Sweep(
            table=_table(
                grid, [(x, name, summaries[name]) for x, name in pairs if name in summaries]
            ),
            keys=tuple(grid),
            failures=[f"{_described(x)}: {errors[name]}" for x, name in pairs if name in errors],
            warnings=shadow_warnings(scenario, grid) + warned + _luck(summaries.values()),
            result=result_of,
            notes=noted,
        )

        # A report that the folder has must not outlive its question.
        report |= bool(running.folder and (running.folder / REPORT).exists())

        def page() -> dict[str, bytes]:
            from ..report.studies import sweep_report

            return sweep_report(scenario, done)

        running.keep({"sweep": done.table}, page if report and summaries else None)
    return done


def _copies(
    settings: Iterable[Mapping[str, Any]], points: Iterable[Scenario]
) -> Iterator[tuple[str, tuple[str, bytes]]]:
    """The files that the varied values name, and those that these name in turn."""
    for changes, point in zip(settings, points, strict=True):
        texts = {key: value for key, value in dotted(changes) if isinstance(value, str)}
        stored = point.settings.model_dump(exclude_none=True) if texts else {}
        names = {written: value_at(stored, key) for key, written in texts.items()}
        for written, name in (names | point.settings.files if texts else {}).items():
            if isinstance(name, str) and name in point.files:
                yield written, (name, point.files[name])


def _luck(summaries: Collection[Record]) -> list[str]:
    if not (count := sum(bool(luck(each["criteria"])) for each in summaries)):
        return []
    return [
        f"At {count:,} of {len(summaries):,} points a verdict differs in the long run; see the "
        f"column long_run_verdict. For verdicts that do not depend on the start, set {LONG_RUN}."
    ]


def _grid(scenario: Scenario, vary: Mapping[str, Any] | None) -> dict[str, list[Any]]:
    document = scenario.source.document
    given = vary or dict(_flattened(document.get("sweep", {})))
    if not given:
        raise InputError(
            f"{scenario.source.path}: nothing to vary; give --vary KEY=V1,V2 or a [sweep] table"
        )
    if len({canonical_key(document, key) for key in given}) < len(given):
        raise InputError(f"{', '.join(given)}: two of these are the same key; give it once")
    grid = {key: swept_values(key, values) for key, values in given.items()}
    if (count := math.prod(map(len, grid.values()))) > limits.SWEEP_POINTS:
        raise InputError(
            f"the sweep has {count:,} points, and the limit is {limits.SWEEP_POINTS:,}; try fewer"
        )
    return grid


def _flattened(table: Mapping[str, Any], prefix: str = "") -> Iterable[tuple[str, Any]]:
    """TOML makes tables of a dotted key that is not in quotes."""
    for key, value in table.items():
        yield from (
            _flattened(value, f"{prefix}{key}.")
            if isinstance(value, dict)
            else [(prefix + key, value)]
        )


def _described(changes: Mapping[str, Any]) -> str:
    return ", ".join(f"{key}={value}" for key, value in changes.items())


def _checked(scenario: Scenario, changes: Mapping[str, Any]) -> Scenario:
    try:
        return scenario.changed(changes)
    except InputError as error:
        raise InputError(f"at the point {_described(changes)}: {error}") from None


def _table(
    grid: Mapping[str, list[Any]], points: list[tuple[Mapping[str, Any], str, Record]]
) -> pd.DataFrame:
    # A column of a Parquet file has one type, so anything but numbers alone becomes text.
    as_they_are = {
        key: {type(value) for value in values} <= {int, float}
        or {type(v) for v in values} == {bool}
        for key, values in grid.items()
    }

    def cell(key: str, value: Any) -> Any:
        if as_they_are[key] or isinstance(value, str):
            return value
        return json.dumps(value, default=str) if isinstance(value, list | dict) else str(value)

    criteria = frame(
        [
            criterion | {"fdp_percent": summary["fdp_percent"], "point": name}
            for _, name, summary in points
            for criterion in summary["criteria"]
        ]
    )
    varied = [
        [cell(*item) for item in changes.items()]
        for changes, _, summary in points
        for _ in summary["criteria"]
    ]
    return pd.concat([pd.DataFrame(varied, columns=list(grid)), criteria], axis=1)
