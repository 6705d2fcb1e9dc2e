"""The report's margins, back-off and exclusion, for the page's map."""

import shapely
from shapely.geometry.polygon import orient

import skyhop

from .answers import Json


def zones_of(scenario: skyhop.Scenario) -> list[Json]:
    """Each has a `name`, a `colour` and `rings` of longitude and latitude; holes run clockwise."""
    cells = (system.cells for system in scenario.constellations)
    if not any(x and (x.exclusion_km or x.margin_km or x.backoff) for x in cells):
        return []
    from ..report.zones import ground_cells, zones

    found = []
    for name, shape, style in zones(ground_cells(scenario), scenario.hops):
        if name:
            # Good to a thousandth of its height, as the outlines of areas are.
            _, south, _, north = shape.bounds
            simple = shapely.get_parts(shape.simplify((north - south) / 1000))
            parts = [orient(each) for each in simple]
            found.append(
                {
                    "name": name,
                    "filled": "facecolor" in style,
                    "colour": style.get("facecolor") or style["edgecolor"],
                    "rings": [shapely.get_coordinates(x) for x in shapely.get_rings(parts)],
                }
            )
    return found
