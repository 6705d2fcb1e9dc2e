"""The ground that a scenario marks out: service areas, margins, back-off and exclusion."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from shapely import MultiPolygon

from .. import plane
from ..radio import geodesy
from ..radio.areas import Area, around
from ..radio.beams import GroundCells
from ..radio.route import Hop
from ..scenario.scenario import Scenario
from .drawing import COLOURS
from .page import label, number

_MOST_SYSTEMS = 3
_AREAS = (("#cfe8d5", "#1b7045"), ("#ddd3ee", "#6a3d9a"), ("#efe6b8", "#8a6d00"))
_BACKOFFS = ("#f2b566", "#f8d9a3", "#fcefd0", "#e3c9b5", "#f3dfe0")


class Zone(NamedTuple):
    name: str
    """For the legend; empty for what needs no entry of its own."""
    shape: MultiPolygon
    style: dict[str, Any]


def ground_cells(scenario: Scenario) -> dict[str, GroundCells]:
    """By constellation, for as many as a map can tell apart."""
    found = [(system.name, system.cells) for system in scenario.constellations if system.cells]
    return dict(found[:_MOST_SYSTEMS])


def zones(cells: Mapping[str, GroundCells], hops: Sequence[Hop] = ()) -> list[Zone]:
    """In the order of drawing. With `hops`, the exclusion around them is among them."""
    found: list[Zone] = []
    for (name, own), colours in zip(cells.items(), _AREAS, strict=False):
        if own.area:
            found += _service(own.area, own, f"Area of {label(name, 18)}", *colours)
    paths = [geodesy.path(hop) for hop in hops]
    for distance_km in sorted({own.exclusion_km for own in cells.values() if hops} - {0}):
        style = {"fill": False, "edgecolor": COLOURS[1], "linestyle": "--", "zorder": 3}
        found.append(Zone(f"Exclusion, {distance_km:g} km", around(paths, distance_km), style))
    return [zone for zone in found if not zone.shape.is_empty]


def _service(area: Area, cells: GroundCells, name: str, fill: str, edge: str) -> Iterator[Zone]:
    def filled(words: str, shape: MultiPolygon, colour: str) -> Zone:
        style = {"facecolor": colour, "linewidth": 0, "alpha": 0.8, "zorder": 0.3}
        return Zone(words, shape, style)

    def band(from_km: float, to_km: float) -> MultiPolygon:
        return plane.polygons(area.shrunk(from_km).shape - area.shrunk(to_km).shape)

    # The first back-off that holds wins, so each begins where the earlier ones end.
    bands, reached_km = list[Zone](), cells.margin_km
    for within_km, db in cells.backoff:
        if within_km > reached_km:
            words = f"Back-off of {number(db, 'g')} dB, to {within_km:g} km"
            colour = _BACKOFFS[len(bands) % len(_BACKOFFS)]
            bands.append(filled(words, band(reached_km, within_km), colour))
            reached_km = within_km
    yield filled(name, area.shrunk(reached_km).shape, fill)
    yield from bands
    if cells.margin_km:
        yield filled(f"Margin of {cells.margin_km:g} km", band(0, cells.margin_km), "#d4d4d4")
    # Each feature has its own edge, also where it meets another.
    parts = [part for feature in area.features for part in feature.shape.geoms]
    style = {"fill": False, "edgecolor": edge, "linewidth": 0.7, "zorder": 1}
    yield Zone("", MultiPolygon(parts), style)
