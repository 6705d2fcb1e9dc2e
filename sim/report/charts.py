"""A base map in latitude and longitude, on a coarse coastline, and drawing on it."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike
from shapely import MultiPolygon
from shapely.geometry.base import BaseGeometry

from ...arrays import Floats
from .. import plane
from .coastline import land
from .views import KM_IN_DEG, View, view_of

SEA, LAND, COAST = "#eaf2f8", "#fbfaf6", "#9aa7b0"
_GRATICULE: dict[str, Any] = {"color": "#c9ced3", "linewidth": 0.4, "linestyle": "-"}
_WIDEST_SCALE_KM = 4000  # on a wider map, no one scale holds


class Chart:
    """A map on `axes` that shows the given places. `shape` is its width over its height.

    To draw anything else on it, such as contours, get the axes' own coordinates from `xy`.
    """

    def __init__(
        self,
        axes: Axes,
        latitude_deg: ArrayLike,
        longitude_deg: ArrayLike,
        shape: float = 1.0,
        least_km: float = 20.0,
    ) -> None:
        self.axes, self.view = axes, view_of(latitude_deg, longitude_deg, shape, least_km)
        left, bottom, right, top = self.view.box
        axes.set(xlim=(left, right), ylim=(bottom, top), facecolor=SEA, autoscale_on=False)
        axes.set_aspect(self.view.stretch)
        axes.tick_params(labelsize="small", length=2)
        self.shape(land(), facecolor=LAND, edgecolor=COAST, linewidth=0.5, zorder=0.2)
        if self.view.pole:
            _polar_graticule(axes, self.view)
        else:
            _graticule(axes, self.view, shape)
        if self.view.width_km < _WIDEST_SCALE_KM:
            _scale_bar(axes, self.view)

    def xy(self, latitude_deg: ArrayLike, longitude_deg: ArrayLike) -> tuple[Floats, Floats]:
        return self.view.xy(latitude_deg, longitude_deg)

    def shape(self, shape: BaseGeometry, **style: Any) -> PathPatch | None:
        """Polygons in longitude and latitude, such as an `Area`'s. None if they are out of view."""
        return self.flat_shape(self.view.seen(shape), **style)

    def flat_shape(self, seen: MultiPolygon, **style: Any) -> PathPatch | None:
        """Polygons in the axes' own coordinates."""
        if seen.is_empty:
            return None
        # Normal form has the holes run against their polygons, as matplotlib needs.
        rings = shapely.get_rings(shapely.get_parts(seen.normalize()))
        # The last side is spelled out, so that `verify` finds it wherever a ring happens to start.
        corners = (shapely.get_coordinates(ring) for ring in rings)
        path = Path.make_compound_path(*(Path([*each, each[0]], closed=True) for each in corners))
        patch = PathPatch(path, **({"linestyle": "-", "joinstyle": "round"} | style))
        self.axes.add_artist(patch)
        return patch

    def lines(self, paths: Iterable[Floats], **style: Any) -> None:
        """Each path is rows of latitude and longitude, near enough to be joined straight."""
        gap = np.full((1, 2), np.nan)
        points = np.vstack([gap, *(part for path in paths for part in (path, gap))])
        x, y = self.xy(*points.T)
        # A line that leaves by one side of a whole world comes in by the other.
        (jumps,) = np.nonzero(np.abs(np.diff(x)) > 180)
        x, y = (np.insert(each, jumps + 1, np.nan) for each in (x, y))
        style.setdefault("linestyle", "-")
        self.axes.plot(x, y, **style)

    def dots(self, latitude_deg: ArrayLike, longitude_deg: ArrayLike, **style: Any) -> int:
        """Returns how many are in view."""
        x, y = np.atleast_1d(*self.xy(latitude_deg, longitude_deg))
        shown = self.view.shows(x, y)
        if shown.any():
            style.setdefault("marker", "o")
            self.axes.plot(x[shown], y[shown], linestyle="none", **style)
        return int(shown.sum())

    def frame(self, other: "Chart", **style: Any) -> None:
        """Outline what another chart shows."""
        edge = shapely.box(*other.view.box)
        points = shapely.get_coordinates(edge.segmentize(edge.length / 80))
        self.lines([np.column_stack(other.view.places(*points.T))], **style)


def extent(*shapes: BaseGeometry) -> tuple[Floats, Floats]:
    """Latitudes and longitudes that a chart must show, to show these shapes."""
    hulls = shapely.convex_hull(shapely.get_parts(list(shapes)))
    points = shapely.get_coordinates(shapely.segmentize(hulls, 2.0))
    return points[:, 1], points[:, 0]


def degrees(value_deg: float, sides: str) -> str:
    """`sides` is "NS" or "EW"."""
    value_deg = round(float(plane.wrapped(np.array(value_deg))), 6)
    side = "" if abs(value_deg) in (0, 180) else sides[value_deg < 0]
    return f"{abs(value_deg):.9g}°{side}"


def _ticks(low: float, high: float, most: int) -> Floats:
    steps = [1, 1.5, 3, 6, 9, 10] if high - low > 10 * most else [1, 2, 5, 10]
    ticks = np.asarray(MaxNLocator(most, steps=steps).tick_values(low, high))
    return ticks[(low <= ticks) & (ticks <= high)]


def _graticule(axes: Axes, view: View, shape: float) -> None:
    left, bottom, right, top = view.box
    across, up = _ticks(left, right, round(6 * max(shape, 1))), _ticks(bottom, top, 7)
    axes.set_xticks(across, [degrees(each, "EW") for each in across])
    axes.set_yticks(up, [degrees(each, "NS") for each in up])
    axes.grid(**_GRATICULE)


def _polar_graticule(axes: Axes, view: View) -> None:
    """Parallels are named on the map, and meridians where they leave it."""
    left, bottom, right, top = view.box
    x, y = np.meshgrid(np.linspace(left, right, 41), np.linspace(bottom, top, 41))
    north_deg, east_deg = view.places(x, y)
    east_deg = view.longitude_deg + plane.wrapped(east_deg - view.longitude_deg)
    whole = bool(view.shows(np.zeros(1), np.zeros(1))[0]) or np.ptp(east_deg) > 180
    meridians = np.arange(-150, 181, 30.0) if whole else _ticks(east_deg.min(), east_deg.max(), 7)
    around_deg = view.longitude_deg + np.linspace(-180, 180, 241)
    for parallel_deg in _ticks(north_deg.min(), north_deg.max(), 5):
        ring = view.xy(np.full_like(around_deg, parallel_deg), around_deg)
        axes.plot(*ring, zorder=0.5, **_GRATICULE)
        inner = view.shows(
            *(mid + 1.2 * (v - mid) for v, mid in zip(ring, (x.mean(), y.mean()), strict=True))
        )
        if inner.any() and abs(parallel_deg) < 90:
            at = np.flatnonzero(inner)[np.abs(around_deg[inner] - view.longitude_deg - 45).argmin()]
            name = degrees(parallel_deg, "NS")
            axes.text(ring[0][at], ring[1][at], name, size="x-small", color="#555555", zorder=4)
    marks: dict[str, dict[float, str]] = {"x": {}, "y": {}}
    for meridian_deg in meridians:
        tip = np.ravel(view.xy(0.0, meridian_deg))
        axes.plot([0, tip[0]], [0, tip[1]], zorder=0.5, **_GRATICULE)
        for axis, along, side, (low, high) in (
            ("x", 0, bottom, (left, right)),
            ("y", 1, left, (bottom, top)),
        ):
            toward = tip[1 - along]
            if toward * side > 1e-9 and low <= (at_side := tip[along] * side / toward) <= high:
                room = (high - low) / (7 if axis == "x" else 20)
                if all(abs(at_side - other) > room for other in marks[axis]):
                    marks[axis][at_side] = degrees(meridian_deg, "EW")
    axes.set_xticks(list(marks["x"]), list(marks["x"].values()))
    axes.set_yticks(list(marks["y"]), list(marks["y"].values()))
    axes.grid(visible=False)


def _scale_bar(axes: Axes, view: View) -> None:
    """Near the bottom, and true at that latitude."""
    left, bottom, right, top = view.box
    x, y = left + 0.04 * (right - left), bottom + 0.04 * (top - bottom)
    km_in_unit = KM_IN_DEG * (1 if view.pole else math.cos(math.radians(y)))
    most_km = (right - left) * km_in_unit / 4
    power = 10 ** math.floor(math.log10(most_km))
    length_km = max(step * power for step in (1, 2, 5) if step * power <= most_km)
    ends = [x, x + length_km / km_in_unit]
    axes.plot(ends, [y, y], "k-", linewidth=1.5, solid_capstyle="butt", zorder=6)
    axes.text(x, y + 0.015 * (top - bottom), f"{length_km:,g} km", size="x-small", zorder=6)
