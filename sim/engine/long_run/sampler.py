"""How one constellation's geometries are laid along a line, from which a replicate draws."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from ....arrays import Floats, Integers, Singles
from ...radio.constellation import Constellation
from ...radio.coupling import hearing
from ...scenario.scenario import Scenario
from ..kernels.layout import Legs
from ..legs import Tracker
from . import aiming


class Line(ABC):
    """Slots, end to end. Each is 1 long."""

    density: aiming.Density

    @abstractmethod
    def places(self, along: Floats) -> tuple[Floats, Floats]:
        """The seconds since the start, and the turn in radians."""

    def weight(self, along: Floats) -> Floats | float:
        """How likely the geometries there are, against the mean."""
        return 1.0

    @abstractmethod
    def legs(self, draws: "Batch") -> Legs: ...


@dataclass(frozen=True)
class Batch:
    """Draws at rising places along a line."""

    along: Floats
    column: Integers
    weight: Singles
    first_step: int
    """The number of the draw in column 0."""


class Sampler(ABC):
    slot_ns: float
    """The guessed cost of a slot in each replicate."""
    draw_ns: float
    """And of a draw, outside the kernels."""

    def __init__(self, scenario: Scenario, system: Constellation, tracker: Tracker) -> None:
        self.system, self.tracker = system, tracker
        self.duration_s = scenario.settings.time.duration_s
        hops = hearing(system, scenario.hops) if system.elements else []
        self.aims = aiming.targets(scenario, hops, tracker)

    def slots_for(self, passes: float) -> int:
        """How many slots it takes to expect so many passes through the narrowest main beam."""
        return 1

    @abstractmethod
    def line(self, slots: int, rng: np.random.Generator) -> Line: ...
