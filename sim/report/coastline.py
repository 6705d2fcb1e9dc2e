"""The land of the world, good to a few kilometres. It has no political borders."""

import json
from functools import cache
from importlib.resources import files

import numpy as np
import shapely

CREDIT = "The coastline is Natural Earth's, and may be a few kilometres out."


@cache
def land() -> shapely.MultiPolygon:
    """In longitude and latitude, cut at ±180°. `coastline.json` says how it was made."""
    record = json.loads(files(__package__).joinpath("coastline.json").read_bytes())
    polygons = []
    for rings in record["polygons"]:
        outer, *holes = (
            np.cumsum(np.reshape(steps, (-1, 2)), axis=0) / round(1 / record["unit_deg"])
            for steps in rings
        )
        polygons.append((outer, holes))
    return shapely.MultiPolygon(polygons)
