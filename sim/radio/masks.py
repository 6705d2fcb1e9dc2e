"""What a filing may give in place of beams: the most that one satellite sends, by angle."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Floats
from .spectra import Parts, Passband, Spectrum, parts


@dataclass(frozen=True)
class Mask:
    """A level per MHz against an angle, linear in dB between the points."""

    band_mhz: tuple[float, float]
    angles_deg: tuple[float, ...]
    levels_db: tuple[float, ...]

    def level_db(self, angle_deg: ArrayLike) -> Floats:
        return np.asarray(np.interp(np.asarray(angle_deg, float), self.angles_deg, self.levels_db))

    @property
    def width_mhz(self) -> float:
        return self.band_mhz[1] - self.band_mhz[0]

    def taken(self, passband: Passband) -> Parts:
        """Its shares are in MHz, since its level is a density."""
        found = parts(np.array(self.band_mhz[:1]), self.width_mhz, Spectrum(), passband)
        return found._replace(share=found.share * self.width_mhz)


class PfdMask(Mask):
    """dB(W/m²) in 1 MHz, against the elevation at which the signal arrives."""


class EirpMask(Mask):
    """dBW in 1 MHz, against the angle from the satellite's nadir."""
