"""The elevation under which a receiver sees no satellite."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Floats


@dataclass(frozen=True)
class Horizon:
    """Straight between its points, and round through north. One point is a level horizon.

    Azimuths rise from 0 to 360°. Elevations are apparent ones if the study has refraction.
    """

    azimuths_deg: tuple[float, ...] = (0.0,)
    elevations_deg: tuple[float, ...] = (0.0,)

    @property
    def is_level(self) -> bool:
        return len(set(self.elevations_deg)) == 1

    @property
    def closed(self) -> tuple[Floats, Floats]:
        """Its points, with one more at each end from the other side of north."""
        azimuths, elevations = self.azimuths_deg, self.elevations_deg
        return (
            np.array([azimuths[-1] - 360, *azimuths, azimuths[0] + 360]),
            np.array([elevations[-1], *elevations, elevations[0]]),
        )

    def elevation_deg(self, azimuth_deg: ArrayLike) -> Floats:
        return np.asarray(np.interp(np.mod(azimuth_deg, 360.0), *self.closed))
