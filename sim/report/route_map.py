"""The route on a map, with the cells, areas and zones around it."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import shapely
from matplotlib.artist import Artist
from matplotlib.figure import Figure

from ...arrays import Floats
from .. import plane
from ..radio import geodesy
from ..radio.beams import GroundCells
from ..radio.route import Hop, route_stations
from ..results.outcome import Outcome
from .charts import Chart, extent
from .drawing import COLOURS, new_figure
from .page import label
from .zones import Zone, ground_cells, zones

_MOST_NUMBERED = 16
_MOST_DOTS = 2500
_PATCHES = 60  # across a map, where the cells are too many to draw one by one
_CELL_COLOURS = ("#3d4a40", "#6a3d9a", "#8a6d00")
_LEAST_KM = 30.0
_CONTEXT_KM = 1200.0  # how far to look around a route that has no cells
_LONE_KM = 60.0  # stands for the length of a lone receiver's hop
_MOST_LENGTHS = 4.0  # the near map looks this many of the route's lengths around it, at most


class _Places(NamedTuple):
    latitude_deg: Floats
    longitude_deg: Floats


@dataclass(frozen=True)
class _Scene:
    hops: tuple[Hop, ...]
    cells: dict[str, GroundCells]
    zones: list[Zone]

    @property
    def paths(self) -> list[Floats]:
        return [geodesy.path(hop) for hop in self.hops]


def route_map(result: Outcome) -> Figure:
    """The route from near, and beside that its surroundings, unless one map shows both well."""
    hops, cells = result.scenario.hops, ground_cells(result.scenario)
    scene = _Scene(hops, cells, zones(cells, hops))
    route = np.vstack(scene.paths)
    centre = geodesy.route_midpoint(hops)
    radius_km = float(geodesy.polar(centre, *route.T)[1].max())
    near = _joined(route.T, _ring(centre, _near_km(scene, centre, radius_km)))
    wide = _joined(
        near,
        *((each.latitude_deg, each.longitude_deg) for each in cells.values()),
        extent(*(zone.shape for zone in scene.zones)) if scene.zones else near,
        near if cells else _ring(centre, _CONTEXT_KM),
    )
    figure = new_figure()
    if geodesy.polar(centre, *wide)[1].max() < 3 * radius_km:
        charts = [Chart(figure.subplots(), *wide, shape=1.75)]
    else:
        left, right = figure.subplots(1, 2)
        charts = [Chart(left, *wide, shape=0.92), Chart(right, *near, 0.92, _LEAST_KM)]
        charts[0].frame(charts[1], color="black", linewidth=0.7, zorder=5)
    for chart in charts:
        _surroundings(chart, scene)
        _route(chart, scene, close=chart is charts[-1])
    keys: dict[str, Artist] = {}
    for chart in charts[::-1]:
        handles, names = chart.axes.get_legend_handles_labels()
        keys = dict(zip(names, handles, strict=True)) | keys
    figure.set_figheight(3.9 + 0.22 * math.ceil(len(keys) / 3))
    figure.legend(keys.values(), keys, loc="outside lower center", ncols=3, frameon=False)
    return figure


def _joined(*groups: Any) -> _Places:
    return _Places(*(np.concatenate([group[axis] for group in groups]) for axis in (0, 1)))


def _ring(centre: geodesy.Place, radius_km: float) -> tuple[Floats, Floats]:
    return geodesy.travel(centre, np.arange(0, 360, 10.0), radius_km)


def _near_km(scene: _Scene, centre: geodesy.Place, radius_km: float) -> float:
    """Far enough to show the nearest cells and the zones, but not so far that the route is lost."""
    wanted_km = 0.0
    for cells in scene.cells.values():
        away_km = np.sort(geodesy.polar(centre, cells.latitude_deg, cells.longitude_deg)[1])
        wanted_km = max(wanted_km, *away_km[:12], radius_km + 1.1 * cells.exclusion_km)
        if cells.area and cells.backoff:
            deepest_km = max(each.within_km for each in cells.backoff)
            wanted_km = max(wanted_km, float(cells.area.distance_km(*centre)) + 1.3 * deepest_km)
    if wanted_km < 1.2 * radius_km:
        return 0.0
    return min(wanted_km, _MOST_LENGTHS * (2 * radius_km or _LONE_KM))


def _surroundings(chart: Chart, scene: _Scene) -> None:
    for zone in scene.zones:
        chart.shape(zone.shape, label=zone.name, **zone.style)
    for (name, cells), colour, marker in zip(
        scene.cells.items(), _CELL_COLOURS, "hsD", strict=False
    ):
        x, y = chart.xy(cells.latitude_deg, cells.longitude_deg)
        shown = chart.view.shows(x, y)
        words = f"Cells of {label(name, 18)}"
        if shown.sum() > _MOST_DOTS:
            if cells.area is None:  # an area shows where its own cells are
                covered = _covered(chart, x[shown], y[shown])
                chart.flat_shape(covered, color=colour, alpha=0.2, linewidth=0, label=words)
            continue
        size = min(max(45 / math.sqrt(shown.sum() + 1), 1.2), 4.5)
        style: dict[str, Any] = {"marker": marker, "markersize": size, "color": colour, "zorder": 2}
        less = cells.offset_db < 0
        for chosen, face, own in ((~less, colour, words), (less, "white", f"{words}, less power")):
            places = cells.latitude_deg[chosen], cells.longitude_deg[chosen]
            chart.dots(*places, label=own, mfc=face, markeredgewidth=size / 7, **style)


def _covered(chart: Chart, x: Floats, y: Floats) -> shapely.MultiPolygon:
    """The squares of a coarse grid on the map that hold any of these points."""
    across = max(np.ptp(x), np.ptp(y) * chart.view.stretch) / _PATCHES * 1.5
    side = np.array([across, across / chart.view.stretch])
    corners = np.unique(np.floor(np.column_stack([x, y]) / side), axis=0)
    squares = shapely.union_all(shapely.box(*corners.T, *(corners + 1).T))
    return plane.polygons(shapely.transform(squares.simplify(0), lambda points: points * side))


def _route(chart: Chart, scene: _Scene, close: bool) -> None:
    hops, stations = scene.hops, route_stations(scene.hops)
    places = np.array([geodesy.place(each) for each in stations])
    chart.lines(scene.paths, color=COLOURS[0], linewidth=1.5, zorder=4)
    if not close:
        chart.dots(*places[-1], marker="D", markersize=3, color=COLOURS[1], zorder=4)
        return
    chart.dots(*places.T, markersize=4 if len(hops) < 40 else 2, color=COLOURS[0], zorder=4)
    ends = ((0, "s", "From"), (-1, "D", "To")) if len(stations) > 1 else ((0, "D", "At"),)
    for at, marker, word in ends:
        name = f"{word} {label(stations[at].name)}"
        chart.dots(*places[at], marker=marker, markersize=5, color=COLOURS[1], label=name, zorder=5)
    points = np.column_stack(chart.xy(*places.T))
    if len(stations) == 1:
        reach_km = min(chart.view.width_km / 5, 200)
        x, y = chart.xy(*geodesy.travel(tuple(places[0]), hops[0].pointing.azimuth_deg, reach_km))
        arrow = {"arrowstyle": "->", "linewidth": 1.2}
        chart.axes.annotate("", (float(x), float(y)), tuple(points[0]), arrowprops=arrow, zorder=5)
        return
    # Numbers go beside the line, whichever way it runs.
    east, north = (points[-1] - points[0]) * [1, chart.view.stretch]
    aside = 10 * np.array([north, -east]) / max(np.hypot(east, north), 1e-9)
    most = _MOST_NUMBERED if len(chart.axes.figure.axes) == 1 else _MOST_NUMBERED // 2
    for number in range(len(stations) - 1, 0, -math.ceil(len(hops) / most)):
        chart.axes.annotate(
            str(number),
            tuple(points[number]),
            tuple(aside),
            textcoords="offset points",
            ha="center",
            va="center",
            fontsize="small",
            zorder=5,
        )
