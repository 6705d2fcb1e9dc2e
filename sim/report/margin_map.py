"""A map's figures: the margin over the area, and against the distance from the service area."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import shapely
from matplotlib.artist import Artist
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.tri import Triangulation

from ...arrays import Floats
from ...orbits.earth import earth_fixed_km
from .. import plane
from ..radio.areas import Area
from ..radio.beams import GroundCells
from ..results.answers import Map
from ..results.strip import NEIGHBOURS
from .charts import Chart, extent
from .drawing import COLOURS, new_figure
from .layers import EDGES_DB, GRADES, grade_of
from .views import KM_IN_DEG
from .zones import Zone, zones

_CELL: dict[str, Any] = {"color": "#1b7045", "marker": "h", "markersize": 3, "zorder": 2.5}
_ZERO: dict[str, Any] = {"color": "black", "linewidth": 1.6, "linestyle": "-"}
_MARKS = {"pass": "o", "inconclusive": "d", "fail": "X"}
_FAR_DB = 1000.0
_DOT_PT = 120
"""A dot would be this wide if the spacing were as wide as the map."""
_MOST_DOTS = 2500
_SERVICE_SHOWN_KM = 300
_PASS_REACH = 1 / 3
"""As a share of the point's distance from the service area."""


def margin_map(
    area: Area, served: Mapping[str, GroundCells], spacing_km: float, found: Map
) -> Figure:
    table, figure = found.table, new_figure(5.6)
    near = [np.array(extent(area.shape))]
    for cells in served.values():
        close = area.distance_km(cells.latitude_deg, cells.longitude_deg) < _SERVICE_SHOWN_KM
        near.append(np.array([cells.latitude_deg[close], cells.longitude_deg[close]]))
    latitude_deg, longitude_deg = np.hstack(near)
    chart = Chart(figure.subplots(), latitude_deg, longitude_deg, shape=1.45)
    keys: list[Artist] = [Patch(facecolor=colour, label=name) for name, colour in GRADES]
    keys += _service(chart, served)

    outline = chart.shape(area.shape, fill=False, edgecolor="#333333", linewidth=0.8, zorder=2)
    x, y = chart.xy(table["latitude"], table["longitude"])
    _nearest_points(chart, area, x, y, table["margin_db"].to_numpy(), reach_km(table, spacing_km))
    if _between_points(chart, outline, x, y, table, spacing_km):
        keys.append(Line2D([], [], label="Margin of 0 dB", **_ZERO))
    if len(table) <= _MOST_DOTS:
        size = float(np.clip(_DOT_PT * spacing_km / chart.view.width_km, 1, 5))
        for verdict, marker in _MARKS.items():
            rows = table[table["verdict"] == verdict]
            style: dict[str, Any] = {
                "marker": marker,
                "color": "white",
                "markeredgewidth": size / 12,
            }
            style |= {"markeredgecolor": "black", "zorder": 3}
            wide = size * (0.7 if verdict == "pass" else 1.2)
            if chart.dots(rows["latitude"], rows["longitude"], markersize=wide, **style):
                keys.append(Line2D([], [], linestyle="none", label=verdict.capitalize(), **style))
    figure.legend(handles=keys, loc="outside lower center", ncols=4, frameon=False)
    return figure


def _service(chart: Chart, served: Mapping[str, GroundCells]) -> list[Artist]:
    """The interferer's areas with their margins and back-off, or else its cells."""
    keys: list[Artist] = [
        Patch(label=zone.name, **zone.style)
        for zone in map(_not_orange, zones(served))
        if chart.shape(zone.shape, **zone.style) and zone.name
    ]
    listed = [x for x in served.values() if x.area is None]
    if sum(chart.dots(x.latitude_deg, x.longitude_deg, **_CELL) for x in listed):
        keys.append(Line2D([], [], linestyle="none", label="Cells", **_CELL))
    return keys


def _not_orange(zone: Zone) -> Zone:
    """Here orange means a margin under zero, so a zone of back-off gets a shade of green."""
    if not zone.name.startswith("Back-off"):
        return zone
    red, green, blue = to_rgb(zone.style["facecolor"])
    return zone._replace(style=zone.style | {"facecolor": (0.95 * green, 0.9 * red, blue)})


def reach_km(table: pd.DataFrame, spacing_km: float) -> Floats:
    """How far each point's colour may spread where there is nothing to interpolate between.

    The margin falls steeply toward the service area, so a pass says little of a border that has
    no points of its own.
    """
    distance_km = table["distance_km"].to_numpy()
    held = ~(table["margin_db"] < 0).to_numpy() & (distance_km > 0) & ~table["on_edge"].any()
    return np.where(held, np.minimum(_PASS_REACH * distance_km, spacing_km), spacing_km)


def _nearest_points(
    chart: Chart, area: Area, x: Floats, y: Floats, margin_db: Floats, within_km: Floats
) -> None:
    """Colour each place as its nearest point, if it is within that point's reach."""
    true = np.array([1 / chart.view.stretch, 1])
    points = shapely.points(np.column_stack([x, y]) * true)
    tiles = shapely.buffer(points, within_km / KM_IN_DEG, quad_segs=3)
    sites = shapely.multipoints(np.unique(shapely.get_coordinates(points), axis=0))
    if shapely.get_num_geometries(sites) > 1:
        frame = shapely.box(*shapely.total_bounds(tiles))
        regions = shapely.get_parts(shapely.voronoi_polygons(sites, extend_to=frame))
        point, region = shapely.STRtree(regions).query(points, predicate="within")
        tiles[point] = shapely.intersection(tiles[point], shapely.make_valid(regions[region]))
    land, grades = (
        plane.polygons(shapely.get_parts(chart.view.seen(area.shape))),
        grade_of(margin_db),
    )
    for grade in np.unique(grades):
        joined = shapely.transform(plane.polygons(tiles[grades == grade]), lambda at: at / true)
        shown = plane.polygons(shapely.make_valid(joined).intersection(land))
        chart.flat_shape(shown, color=GRADES[grade].colour, linewidth=0.2, zorder=1)


def _between_points(
    chart: Chart,
    outline: PathPatch | None,
    x: Floats,
    y: Floats,
    table: pd.DataFrame,
    spacing_km: float,
) -> bool:
    """Shade among neighbours, as the width of the strip is found. True if there is a zero line."""
    try:
        mesh = Triangulation(x / chart.view.stretch, y)
    except (ValueError, RuntimeError):  # under three points, or all in a row
        return False
    corners_km = earth_fixed_km(table["latitude"], table["longitude"])[mesh.triangles]
    longest_km = np.linalg.norm(corners_km - np.roll(corners_km, 1, axis=1), axis=2).max(axis=1)
    # Beside an edge, the third side of a triangle is longer than the way to a neighbour.
    triangles = mesh.triangles[longest_km <= 1.5 * NEIGHBOURS * spacing_km]
    margin_db = table["margin_db"].to_numpy()
    drawn = []
    if len(heard := triangles[~np.isnan(margin_db[triangles]).any(axis=1)]):
        drawn.append(
            chart.axes.tricontourf(
                Triangulation(x, y, heard),
                np.nan_to_num(margin_db),
                levels=[-_FAR_DB, *EDGES_DB, _FAR_DB],
                colors=[each.colour for each in GRADES[:-1]],
                zorder=1.5,
            )
        )
    fails = (margin_db < 0)[triangles]
    crosses = bool((fails.any(axis=1) & ~fails.all(axis=1)).any())
    if crosses:
        drawn.append(
            chart.axes.tricontour(
                Triangulation(x, y, triangles),
                np.nan_to_num(margin_db, nan=1e-3),
                levels=[0],
                zorder=2.2,
                **{f"{key}s": [value] for key, value in _ZERO.items()},
            )
        )
    for each in drawn:
        each.set_clip_path(outline)
    return crosses


def margin_by_distance(found: Map) -> Figure:
    figure = new_figure(3.6)
    axes, table = figure.subplots(), found.table.dropna(subset="margin_db")
    size = 4 if len(table) < 300 else 2
    if found.strip_km:
        name = f"Failing strip, {found.strip_km:,.0f} km"
        axes.axvspan(0, found.strip_km, color=COLOURS[1], alpha=0.12, linewidth=0, label=name)
    if len(table) <= _MOST_DOTS:
        ends = table[["margin_low_db", "margin_high_db", "margin_db"]].to_numpy(copy=True)
        ends[:, 1], ends[:, 2] = np.fmax(ends[:, 1], ends[:, 2]), np.nan
        bars = np.repeat(table["distance_km"].to_numpy(), 3), ends.ravel()
        axes.plot(*bars, color="#777777", linewidth=0.7, linestyle="-")
    for (verdict, marker), colour in zip(_MARKS.items(), (0, 2, 1), strict=True):
        if len(rows := table[table["verdict"] == verdict]):
            axes.plot(
                rows["distance_km"], rows["margin_db"], linestyle="none", marker=marker,
                markersize=size * (1 if verdict == "pass" else 1.4), markeredgewidth=0,
                color=COLOURS[colour], label=verdict.capitalize(),
            )  # fmt: skip
    axes.axhline(0, color="black", linewidth=0.8, linestyle="-")
    axes.set(xlabel="Distance from the service area, km", ylabel="Margin, dB")
    figure.legend(loc="outside lower center", ncols=4, frameon=False)
    return figure


def pfd_by_distance(table: pd.DataFrame) -> Figure:
    figure = new_figure(3.4)
    axes = figure.subplots()
    for column, marker, name in (
        ("pfd_dbw_m2_mhz", "^", "Highest from one satellite"),
        ("aggregate_1_percent_dbw_m2_mhz", "s", "Aggregate, for 1 % of the time"),
        ("aggregate_20_percent_dbw_m2_mhz", "o", "Aggregate, for 20 %"),
    ):
        axes.plot(
            table["distance_km"], table[column], linestyle="none", marker=marker,
            markersize=4 if len(table) < 300 else 2, markeredgewidth=0, label=name,
        )  # fmt: skip
    axes.set(xlabel="Distance from the service area, km", ylabel="pfd, dB(W/m²) in 1 MHz")
    figure.legend(loc="outside lower center", ncols=3, frameon=False)
    return figure
