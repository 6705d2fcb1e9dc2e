"""Make sim/report/coastline.json from Natural Earth's land.

npm pack world-atlas@2.0.2, unpack it, and then:
python scripts/coastline.py package/land-50m.json
"""

import json
import sys
from pathlib import Path

import numpy as np
import shapely

from skyhop.sim import plane

TARGET = Path(__file__).resolve().parent.parent / "sim/report/coastline.json"
UNIT_DEG = 0.01
TOLERANCE_DEG = 0.02


def land(topology):
    """TopoJSON stores each arc once, as steps on a grid. A negative index runs backward."""
    scale, shift = (topology["transform"][key] for key in ("scale", "translate"))
    arcs = [np.round(np.cumsum(arc, axis=0) * scale + shift, 6) for arc in topology["arcs"]]
    for geometry in topology["objects"]["land"]["geometries"]:
        for polygon in geometry["arcs"]:
            rings = [np.vstack([arcs[i] if i >= 0 else arcs[~i][::-1] for i in r]) for r in polygon]
            # Antarctica is stored as a ring at the pole itself, with its coast as a hole.
            outer, *holes = (plane.enclosed(ring) for ring in rings if ring[:, 1].max() > -89.9)
            yield outer - plane.polygons(holes)


def steps(ring):
    points = np.round(shapely.get_coordinates(ring) / UNIT_DEG).astype(int)
    return np.diff(points, axis=0, prepend=0).ravel().tolist()


def main(source):
    whole = plane.polygons(land(json.loads(Path(source).read_bytes())))
    coarse = shapely.set_precision(whole.simplify(TOLERANCE_DEG), UNIT_DEG).normalize()
    record = {
        "credit": "Made with Natural Earth (naturalearthdata.com): land at 1:50 million, version "
        "4.1.0, which is in the public domain. By way of Michael Bostock's world-atlas 2.0.2.",
        "made": f"By scripts/coastline.py: simplified to {TOLERANCE_DEG} degrees, and cut at 180. "
        "Each ring is its steps east and north, in units, starting from 0, 0.",
        "unit_deg": UNIT_DEG,
        "polygons": [[steps(ring) for ring in shapely.get_rings(part)] for part in coarse.geoms],
    }
    TARGET.write_text(json.dumps(record, separators=(",", ":")) + "\n", encoding="ascii")


if __name__ == "__main__":
    main(sys.argv[1])
