"""One scenario's margins over an area: what `map` does once, and `solve` for each value."""

import json
import logging
import math
import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import astuple, dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from ...arrays import Floats, Integers
from ...errors import InputError
from ..engine.tables.cells import compact_groups
from ..radio.areas import Area
from ..radio.map_points import MapPoints, grid_over, map_points
from ..results import map_wording, margins
from ..results.answers import PatchResult
from ..results.records import criterion_record
from ..results.verdicts import word_for
from ..scenario.areas import area_from_bytes
from ..scenario.files import Files
from ..scenario.placing import Climate, Receiver, Sharing, service_distance_km, turned
from ..scenario.reading import listed
from ..scenario.scenario import Scenario
from .many import Runner, counting, point_name
from .merging import merged
from .patches import Patch

AREA, CLIMATE = "--area", "--climate"
"""The keys of their copies in a study's folder."""
MOST_POINTS = 20_000
USUAL_STEP_DEG = 5.0

_LEAST_SPACING_KM = 0.1
_STEPS_DEG = (0.1, 180.0)
_POINTS_TOGETHER = 256
_RECEIVERS_TOGETHER = 4608
_BOUNDS = ["margin_db", "margin_low_db", "margin_high_db"]
_FIRST = ("latitude", "longitude", "margin_db", "verdict", "distance_km", *_BOUNDS[1:], "criterion")
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class AreaFile:
    """Given in place of a path by `verify` and `report`, from a folder's own copies."""

    name: str
    content: bytes
    climate: bytes | None = None


AreaSource = str | os.PathLike[str] | AreaFile


class Mapping:
    """The points of a map, and the bearings at each."""

    def __init__(
        self,
        scenario: Scenario,
        area: AreaSource,
        *,
        spacing_km: float | None,
        names: str | Sequence[str],
        edge: bool,
        worst_bearing: bool,
        step_deg: float | None,
        receiver: str | None,
        criteria: Sequence[str],
    ) -> None:
        if not isinstance(scenario, Scenario):
            raise InputError(f"a map takes a scenario; write skyhop.load({scenario!r})")
        if spacing_km is None or not _LEAST_SPACING_KM <= spacing_km < math.inf:
            raise InputError(
                f"a map needs --spacing-km, the distance between its points: {_LEAST_SPACING_KM} "
                f"or more{'' if spacing_km is None else f', not {spacing_km:g}'}"
            )
        self.azimuths_deg = _azimuths_deg(worst_bearing, step_deg)
        names = [names] if isinstance(names, str) else list(names)
        self.question = {
            "names": names,
            "spacing_km": float(spacing_km),
            "edge": bool(edge),
            "worst_bearing": bool(worst_bearing),
            "step_deg": None if step_deg is None else float(step_deg),
            "receiver": receiver,
        }
        self.spacing_km, self._receiver_name = float(spacing_km), receiver
        self.warnings: list[str] = []
        file = area if isinstance(area, AreaFile) else _read(scenario, Path(area))
        self.sources = [] if isinstance(area, AreaFile) else [Path(area)]
        self.area = area_from_bytes(file.content, file.name, names, self.warnings)
        self.points = _points(self.area, file.name, spacing_km, edge)
        self._places = list(zip(*(each.tolist() for each in self.points[:2]), strict=True))
        self.receiver = Receiver(scenario, receiver)
        self._criteria = criteria
        self._counted(self.receiver)
        self.climate: Climate = (
            json.loads(file.climate) if file.climate else self.receiver.climate(self._places)
        )
        self.copies = {AREA: (file.name, file.content)}
        if self.climate:
            self.copies[CLIMATE] = "map-climate.json", json.dumps(self.climate).encode()

    def moving(self, scenario: Scenario) -> Receiver:
        return Receiver(scenario, self._receiver_name)

    def cost(self, receiver: Receiver) -> str:
        """A sentence, if the points cannot share their runs."""
        if not (reasons := dict(receiver.followers())):
            return ""
        each, runs = "point", len(self._places)
        if self.azimuths_deg and max(reasons.values()) == Sharing.NONE:
            each, runs = "point and bearing", runs * len(self.azimuths_deg)
        verb = "follows" if len(reasons) == 1 else "follow"
        return (
            f"Each {each} takes a run of its own, {runs:,} in all, since {listed([*reasons])} "
            f"{verb} the receiver."
        )

    def announce(self, receiver: Receiver) -> None:
        if cost := self.cost(receiver):
            _log.warning(f"{cost} A wider --spacing-km is quicker.")

    def margins(
        self,
        running: Runner,
        receiver: Receiver,
        part: tuple[float, float] = (0, 1),
        sign_only: bool = False,
    ) -> PatchResult:
        """A row for each point and bearing."""
        patches = list(self._patches(receiver, sign_only))
        found = {patch.name: each for patch, each in running.patches(patches, part)}
        results = [found[each.name] for each in patches]
        table = pd.concat([each.table for each in results])
        table = table.sort_values("point", kind="stable", ignore_index=True)
        warnings = [*self.warnings, *receiver.warnings, *(x for r in results for x in r.warnings)]
        warnings += map_wording.warnings(receiver, table, self.azimuths_deg)
        notes = [*receiver.notes, *(x for each in results for x in each.notes)]
        notes += filter(None, [self._climate_note(receiver), self.cost(receiver)])
        return PatchResult(table, merged(warnings), merged(notes))

    def by_point(self, receiver: Receiver, receivers: pd.DataFrame) -> pd.DataFrame:
        """The table of `map.csv`."""
        by_point, (latitude_deg, longitude_deg, on_edge) = receivers.groupby("point"), self.points
        table = least_of(receivers, map(np.asarray, by_point.indices.values())).assign(
            latitude=latitude_deg,
            longitude=longitude_deg,
            distance_km=self.distance_km(receiver).round(3),
            draws=by_point["draws"].max().to_numpy(),
            on_edge=on_edge,
        )
        return table[[*_FIRST, *(x for x in table if x not in (*_FIRST, "point", "capped"))]]

    def distance_km(self, receiver: Receiver) -> Floats:
        return service_distance_km(receiver.scenario, *self.points[:2])

    def _climate_note(self, receiver: Receiver) -> str:
        if self.climate:
            return f"Each point has its own {listed([*self.climate])}, from the ITU's maps."
        return "Every point has the scenario's own climate." * receiver.judged_by_fades

    def _counted(self, receiver: Receiver) -> tuple[int, ...]:
        held = list(map(criterion_record, margins.criteria_of(receiver.scenario, receiver.hop)))
        return tuple(held.index(each) for each in counting(held, self._criteria))

    def _patches(self, receiver: Receiver, sign_only: bool) -> Iterator[Patch]:
        counted = self._counted(receiver)
        sharing = max((each for _, each in receiver.followers()), default=Sharing.ALL)
        bearings, count = self.azimuths_deg, len(self._places)
        groups = list(np.arange(count)[:, None])
        if sharing == Sharing.ALL:
            most = min(_POINTS_TOGETHER, max(_RECEIVERS_TOGETHER // max(len(bearings), 1), 1))
            even = math.ceil(count / math.ceil(count / most))
            groups = list(map(np.sort, compact_groups(self.points.position_km.round(), even)))
        ways = [[each] for each in bearings] if bearings and sharing == Sharing.NONE else [bearings]
        for group in groups:
            places = [(at, self._places[at], self._climate_at(at)) for at in group.tolist()]
            for own_deg in ways:
                yield Patch(
                    name=point_name(
                        receiver.scenario, receiver.index, places, own_deg, counted, sign_only
                    ),
                    point=np.repeat(group, len(own_deg) or 1),
                    build=partial(self._scenario, receiver, sharing, group, own_deg),
                    counted=counted,
                    coarse=len(own_deg) > 1,
                    sign_only=sign_only,
                )

    def _climate_at(self, point: int) -> dict[str, float]:
        return {key: values[point] for key, values in self.climate.items()}

    def _scenario(
        self, receiver: Receiver, sharing: Sharing, group: Integers, azimuths_deg: list[float]
    ) -> Scenario:
        one_deg = azimuths_deg[0] if len(azimuths_deg) == 1 else None
        hops = [receiver.at(self._places[at], self._climate_at(at), one_deg) for at in group]
        scenario = receiver.scenario if sharing == Sharing.ALL else receiver.alone(hops[0])
        if len(azimuths_deg) > 1:
            hops = [each for hop in hops for each in turned(hop, azimuths_deg)]
        return replace(scenario, hops=tuple(hops))


def least_of(receivers: pd.DataFrame, groups: Iterable[Integers]) -> pd.DataFrame:
    """Each group's row with the least margin, with bounds and a verdict for the least of all."""
    margins_db, rows, found = receivers[_BOUNDS].to_numpy(float), [], []
    for group in groups:
        rows.append(group[margins_db[group, 0].argmin()])
        found.append(margins.least(margins_db[group]))
    table = receivers.iloc[rows].reset_index(drop=True)
    table[_BOUNDS] = np.array([astuple(each) for each in found])
    table.loc[np.isinf(table["margin_db"]), "criterion"] = ""
    return table.replace([np.inf, -np.inf], np.nan).assign(verdict=[*map(word_for, found)])


def _read(scenario: Scenario, path: Path) -> AreaFile:
    return AreaFile(*Files(path.parent, within=scenario.source.within).read_map(path.name, AREA))


def _azimuths_deg(worst_bearing: bool, step_deg: float | None) -> list[float]:
    """None for the receiver's own."""
    if not worst_bearing:
        if step_deg is not None:
            raise InputError("--step-deg is the step between bearings; add --worst-bearing")
        return []
    step_deg = USUAL_STEP_DEG if step_deg is None else step_deg
    if not _STEPS_DEG[0] <= step_deg <= _STEPS_DEG[1]:
        raise InputError(
            "the step must be from {} to {:g} degrees, not {:g}".format(*_STEPS_DEG, step_deg)
        )
    count = math.ceil(360 / step_deg - 1e-9)
    return [round(at * 360 / count, 3) for at in range(count)]


def _points(area: Area, name: str, spacing_km: float, edge: bool) -> MapPoints:
    grid = grid_over(area, spacing_km)
    count = grid.most_cells
    if count <= 2 * MOST_POINTS:
        points = map_points(grid, edge)
        count = len(points.on_edge)
    if count > MOST_POINTS:
        raise InputError(
            f"{name}: a spacing of {spacing_km:g} km gives about {count:,} points, and the limit "
            f"is {MOST_POINTS:,}; widen --spacing-km, or pick a part of the area with --name"
        )
    if not count:
        raise InputError(
            f"{name}: no point of a grid of {spacing_km:g} km falls in this area of "
            f"{area.size_km2:,.0f} km²; lessen --spacing-km"
        )
    return points
