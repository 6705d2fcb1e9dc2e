"""From a file's own coordinates to WGS84 longitude and latitude."""

from dataclasses import dataclass

import numpy as np
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from ....arrays import Floats
from ....errors import InputError
from ... import plane
from ..text import excerpt

_STEP_DEG = 0.1  # a chord this long strays from a straight line of another map by a few metres
_SNAP_DEG = 2e-3  # programs cut at 179.999°, or round 180° upward
_CURE = "Save the file in WGS84 degrees, which is EPSG:4326."


@dataclass(frozen=True)
class Projection:
    name: str = "WGS 84"
    transformer: Transformer | None = None
    flat: bool = False
    """Its coordinates are lengths, not angles."""
    cure: str = _CURE

    def check(self, points: Floats, place: str) -> None:
        """Refuse coordinates that cannot be in this system."""
        x, y = np.abs(points).max(axis=0)
        angles = x <= 360 + _SNAP_DEG and y <= 90 + _SNAP_DEG
        if self.flat and angles:
            raise InputError(
                f"{place} looks like degrees, but the file says that it is in {self.name}. {_CURE}"
            )
        if self.flat or angles:
            return
        worst = "{:.10g}, {:.10g}".format(*points[np.abs(points / [360, 90]).max(axis=1).argmax()])
        if x <= 90 and y <= 360:
            raise InputError(
                f"{place}: ({worst}) has its latitude first. Swap the two, so that each position "
                "is longitude, latitude."
            )
        raise InputError(f"{place}: ({worst}) is not a longitude and a latitude. {self.cure}")

    def degrees(self, ring: Floats, place: str) -> Floats:
        if self.flat:
            # No edge may be so long that it could be taken to go the other way round the Earth.
            thirds = np.arange(0, 3 * len(ring) - 2) / 3
            ring = np.column_stack([np.interp(thirds, np.arange(len(ring)), x) for x in ring.T])
            places = plane.traced(ring, self._transformed, _STEP_DEG)
        else:
            places = self._transformed(ring) if self.transformer else ring.copy()
        if not np.isfinite(places).all() or np.abs(places[:, 1]).max() > 90 + _SNAP_DEG:
            raise InputError(f"{place} lies off the Earth in {self.name}. {_CURE}")
        if not self.flat:  # keep the side of 180° that the file chose, and its cut there
            shift_deg = plane.wrapped(places[:, 0] - ring[:, 0])
            cut = (np.abs(ring[:, 0]) == 180) & (np.abs(shift_deg) < _STEP_DEG)
            places[:, 0] = ring[:, 0] + np.where(cut, 0, shift_deg)
        limits = np.broadcast_to([180.0, 90.0], places.shape)
        return np.where(
            np.abs(np.abs(places) - limits) < _SNAP_DEG, np.sign(places) * limits, places
        )

    def _transformed(self, points: Floats) -> Floats:
        assert self.transformer
        return np.column_stack(self.transformer.transform(*points.T.tolist()))


def projection(stated: object, source: str, cure: str) -> Projection:
    """From the text of a .prj, or the `crs` of GeoJSON. `cure` is for a file that states none."""
    if not stated:
        return Projection(cure=cure)
    if isinstance(stated, dict) and isinstance(inner := stated.get("properties"), dict):
        stated = f"EPSG:{inner['code']}" if "code" in inner else inner.get("name", stated)
    try:
        crs = CRS.from_user_input(str(stated)).to_2d()
        if not (crs.is_geographic or crs.is_projected):
            raise ProjError("not a map")
        if crs.equals("OGC:CRS84", ignore_axis_order=True):
            return Projection()
        # GeoJSON and shapefiles put the easting first, whatever the system's own order is.
        transformer = Transformer.from_crs(crs, "OGC:CRS84", always_xy=True)
    except (ProjError, ValueError):
        raise InputError(
            f"{source}: its coordinate system {excerpt(str(stated), 60)} is not known. {_CURE}"
        ) from None
    return Projection(crs.name, transformer, crs.is_projected)
