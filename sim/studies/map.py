"""The margin of one receiver at every point of a grid over an area."""

from collections.abc import Sequence

from ..engine.workers import Progress
from ..results import map_wording
from ..results.answers import Map
from ..results.strip import failing_strip
from ..scenario.scenario import Scenario
from .many import Output, Study, runner
from .mapping import AreaSource, Mapping


def map(
    scenario: Scenario,
    area: AreaSource,
    output: Output = None,
    *,
    spacing_km: float,
    names: str | Sequence[str] = (),
    edge: bool = False,
    worst_bearing: bool = False,
    step_deg: float | None = None,
    receiver: str | None = None,
    criteria: Sequence[str] = (),
    threads: int | None = None,
    scheduler: str | None = None,
    overwrite: bool = False,
    progress: Progress | None = None,
) -> Map:
    """Put the scenario's receiver at every point of a grid over an area, and judge it there.

    `area` is a GeoJSON, KML or shapefile, from which `names` picks features. `edge` adds points
    along its edge. The receiver keeps its azimuth, or with `worst_bearing` tries one every
    `step_deg`, by default 5°. Of a route, it is the last receiver unless `receiver` names another.
    `criteria` names those that count; by default all.
    """
    mapping = Mapping(
        scenario, area, spacing_km=spacing_km, names=names, edge=edge,
        worst_bearing=worst_bearing, step_deg=step_deg, receiver=receiver, criteria=criteria,
    )  # fmt: skip
    moved = mapping.receiver
    question = mapping.question | {"criteria": list(criteria)}
    study = Study("map", scenario, question, mapping.copies, mapping.sources)
    with runner(
        study, output, threads=threads, scheduler=scheduler, overwrite=overwrite, progress=progress
    ) as running:
        if not callable(output):
            mapping.announce(moved)
        receivers = mapping.margins(running, moved)
        table = mapping.by_point(moved, receivers.table)
        strip = None if table["distance_km"].isna().any() else failing_strip(table, spacing_km)
        conclusion = map_wording.conclusion(moved, table, strip, mapping.azimuths_deg)
        notes = [*receivers.notes, *map_wording.notes(moved, table)]
        found = Map(table, strip.width_km if strip else None, conclusion, receivers.warnings, notes)

        def page() -> dict[str, bytes]:
            from ..report.map_page import map_report

            return map_report(moved.scenario, mapping.area, spacing_km, found)

        running.keep({"map": table}, page)
    return found
