"""An interfering system: its satellites and what they send."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ...orbits import ElementSet
from ...orbits.cycle import keeps_its_track
from .beams import GroundCells, Lattice
from .carriers import FrequencyPlan
from .masks import Mask


@dataclass(frozen=True)
class Traffic:
    """How a satellite's `capacity` of carriers is shared among its beams."""

    model: str
    capacity: float
    slots: int
    busy_by_hour: tuple[float, ...]
    """The chance that an assigned slot is sending, for each local hour."""


@dataclass(frozen=True, eq=False)
class SpotBeams:
    beams: Lattice | GroundCells
    plan: FrequencyPlan
    traffic: Traffic

    @property
    def full_carriers(self) -> float:
        """The carriers of all the beams together."""
        return float(self.plan.counts[self.beams.block].sum())

    @property
    def mean_load(self) -> float:
        """The share of a lattice's carriers that the satellite's capacity can fill."""
        return min(1.0, self.traffic.capacity / self.full_carriers)


@dataclass(frozen=True, eq=False)
class Constellation:
    """Satellites with `elements`, or else geostationary ones at `longitudes_deg`."""

    name: str
    elements: tuple[ElementSet, ...]
    longitudes_deg: tuple[float, ...]
    payload: SpotBeams | Mask
    fixed_tracks: bool = False
    long_run: bool = False
    """Then a floating grid is laid anew again and again, and `cells` is only one such placement."""

    @property
    def cells(self) -> GroundCells | None:
        beams = self.payload.beams if isinstance(self.payload, SpotBeams) else None
        return beams if isinstance(beams, GroundCells) else None

    @cached_property
    def turned(self) -> NDArray[np.bool_]:
        """By satellite: whether the long run turns it about the Earth's axis."""
        if self.fixed_tracks or not self.elements:
            return np.zeros(self.size, bool)
        return np.array([not keeps_its_track(each) for each in self.elements])

    @property
    def size(self) -> int:
        return len(self.elements) or len(self.longitudes_deg)

    @property
    def blocks_mhz(self) -> tuple[tuple[float, float], ...]:
        if isinstance(self.payload, Mask):
            return (self.payload.band_mhz,)
        return self.payload.plan.blocks_mhz

    @property
    def used_blocks(self) -> list[int]:
        """The blocks that some beam sends in."""
        if isinstance(self.payload, Mask):
            return [0]
        if self.long_run and self.cells:
            return self.cells.blocks_anywhere
        return sorted(set(self.payload.beams.block.tolist()))

    @property
    def geostationary(self) -> bool:
        """Whether the coordination thresholds of a geostationary system apply."""
        return all(
            abs(each.mean_motion_rev_day - 1.0027) < 0.02
            and each.inclination_deg <= 15
            and each.eccentricity < 0.02
            for each in self.elements
        )
