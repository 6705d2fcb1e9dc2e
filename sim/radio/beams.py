"""Where spot beams point: a lattice fixed on the satellite, or cells fixed on the ground."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple, Self

import numpy as np

from ...arrays import Floats, Integers
from .antennas import Pattern
from .grids import Cells, Grid, hexagons

if TYPE_CHECKING:
    from .area_grid import AreaGrid
    from .areas import Area

REUSE_COUNTS = (1, 3, 4, 7)


@dataclass(frozen=True, eq=False)
class Lattice:
    """Beams fixed on the satellite, as unit vectors in its frame, nearest nadir first."""

    pattern: Pattern
    spacing_deg: float
    axes: Floats
    block: Integers


class Backoff(NamedTuple):
    within_km: float
    db: float


@dataclass(frozen=True, eq=False)
class GroundCells:
    """Cells that are each served by one of the satellites that they see high enough."""

    pattern: Pattern
    min_elevation_deg: float
    latitude_deg: Floats
    longitude_deg: Floats
    block: Integers
    offset_db: Floats
    """Added to each one's power."""
    floating: "Grid | AreaGrid | None" = None
    """The grid that gave them, if nothing says where it lies."""
    exclusion_km: float = 0.0
    random_selection: bool = False
    gso_avoidance_deg: float = 0.0
    power_control: bool = False
    area: "Area | None" = None
    """As the user drew it, before `margin_km` is taken off."""
    margin_km: float = 0.0
    over_area: bool = False
    backoff: tuple[Backoff, ...] = ()

    @property
    def blocks_anywhere(self) -> list[int]:
        """The blocks that its cells may have, wherever a floating grid is laid."""
        if self.floating and (len(self.block) or self.floating.has_room):
            return list(range(self.floating.blocks))
        return sorted(set(self.block.tolist()))

    def at(self, cells: Cells) -> Self:
        """With these cells, each less the first back-off that holds for it."""
        latitude_deg, longitude_deg, block = cells
        offset_db = np.zeros(len(block))
        for within_km, db in reversed(self.backoff):
            if self.area is not None and within_km > self.margin_km:
                offset_db[~self.area.shrunk(within_km).contains(latitude_deg, longitude_deg)] = -db
        return replace(
            self,
            latitude_deg=latitude_deg,
            longitude_deg=longitude_deg,
            block=block,
            offset_db=offset_db,
        )

    def moved(self, placement: Floats) -> Self:
        """With a floating grid laid elsewhere; see `Grid.cells`."""
        assert self.floating
        return self.at(self.floating.cells(placement))

    def some(self, chosen: Integers) -> Self:
        names = "latitude_deg", "longitude_deg", "block", "offset_db"
        return replace(self, **{name: getattr(self, name)[chosen] for name in names})

    @property
    def sending_area(self) -> "Area | None":
        """What a satellite must be over, to send at all."""
        return self.area.shrunk(self.margin_km) if self.area and self.over_area else None


def frame_direction(nadir_rad: Floats, bearing_rad: Floats) -> Floats:
    """The unit vector in the satellite's frame at an angle from nadir and a bearing."""
    across = np.sin(nadir_rad)
    parts = across * np.cos(bearing_rad), across * np.sin(bearing_rad), np.cos(nadir_rad)
    return np.stack(np.broadcast_arrays(*parts), axis=-1)


def lattice(pattern: Pattern, count: int, spacing_deg: float, blocks: int) -> Lattice:
    spacings, bearing_rad, block = hexagons(count, blocks)
    axes = frame_direction(np.radians(spacings * spacing_deg), bearing_rad)
    return Lattice(pattern, spacing_deg, axes, block)
