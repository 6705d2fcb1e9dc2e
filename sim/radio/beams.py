"""Where spot beams point: a lattice fixed on the satellite, or cells fixed on the ground."""

import math
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Integers
from .antennas import Pattern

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


def hexagons(count: int, blocks: int) -> tuple[Floats, Floats, Integers]:
    """The `count` points of a hexagonal grid nearest its centre, ties going to the smaller bearing.

    Returns the distance in spacings, the bearing in radians from x toward y, and the block.
    """
    reach = math.ceil(math.sqrt(count / 2)) + 2
    i, j = np.mgrid[-reach : reach + 1, -reach : reach + 1].reshape(2, -1)
    squared = i * i + i * j + j * j
    bearing = np.arctan2(j * math.sqrt(3) / 2, i + j / 2) % math.tau
    nearest = np.lexsort((bearing, squared))[:count]
    colours = {1: 0 * i, 3: (i + 2 * j) % 3, 4: i % 2 + 2 * (j % 2), 7: (i + 3 * j) % 7}
    return np.sqrt(squared[nearest]), bearing[nearest], colours[blocks][nearest]


def frame_direction(nadir_rad: Floats, bearing_rad: Floats) -> Floats:
    """The unit vector in the satellite's frame at an angle from nadir and a bearing."""
    across = np.sin(nadir_rad)
    parts = across * np.cos(bearing_rad), across * np.sin(bearing_rad), np.cos(nadir_rad)
    return np.stack(np.broadcast_arrays(*parts), axis=-1)


def lattice(pattern: Pattern, count: int, spacing_deg: float, blocks: int) -> Lattice:
    spacings, bearing_rad, block = hexagons(count, blocks)
    axes = frame_direction(np.radians(spacings * spacing_deg), bearing_rad)
    return Lattice(pattern, spacing_deg, axes, block)
