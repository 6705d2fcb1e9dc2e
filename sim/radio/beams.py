"""Where spot beams point: a lattice fixed on the satellite, or cells fixed on the ground."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Integers
from .antennas import Pattern
from .grids import Grid, hexagons

REUSE_COUNTS = (1, 3, 4, 7)


@dataclass(frozen=True, eq=False)
class Lattice:
    """Beams fixed on the satellite, as unit vectors in its frame, nearest nadir first."""

    pattern: Pattern
    spacing_deg: float
    axes: Floats
    block: Integers


@dataclass(frozen=True, eq=False)
class GroundCells:
    """Cells that are each served by the satellite that they see highest."""

    pattern: Pattern
    min_elevation_deg: float
    latitude_deg: Floats
    longitude_deg: Floats
    block: Integers
    floating: Grid | None = None
    """The grid that gave them, if nothing says where it lies."""

    def moved(self, placement: Floats) -> "GroundCells":
        """With a floating grid laid elsewhere; see `Grid.cells`."""
        assert self.floating
        cells = self.floating.cells(placement)
        return GroundCells(self.pattern, self.min_elevation_deg, *cells, self.floating)


def frame_direction(nadir_rad: Floats, bearing_rad: Floats) -> Floats:
    """The unit vector in the satellite's frame at an angle from nadir and a bearing."""
    across = np.sin(nadir_rad)
    parts = across * np.cos(bearing_rad), across * np.sin(bearing_rad), np.cos(nadir_rad)
    return np.stack(np.broadcast_arrays(*parts), axis=-1)


def lattice(pattern: Pattern, count: int, spacing_deg: float, blocks: int) -> Lattice:
    spacings, bearing_rad, block = hexagons(count, blocks)
    axes = frame_direction(np.radians(spacings * spacing_deg), bearing_rad)
    return Lattice(pattern, spacing_deg, axes, block)
