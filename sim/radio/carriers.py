"""A frequency plan, and how much of it a receiver takes in."""

from dataclasses import dataclass, field

import numpy as np

from ...arrays import Floats, Integers
from .spectra import Parts, Passband, Spectrum, parts


@dataclass(frozen=True)
class FrequencyPlan:
    """Carriers side by side from the lower edge of each block; a block is one reuse colour."""

    eirp_dbw: float
    bandwidth_mhz: float
    blocks_mhz: tuple[tuple[float, float], ...]
    spectrum: Spectrum = field(default_factory=Spectrum)

    @property
    def counts(self) -> Integers:
        """The whole carriers that fit in each block."""
        width_mhz = np.diff(self.blocks_mhz)[:, 0]
        # 0.3 MHz holds three carriers of 0.1 MHz, whatever binary fractions say.
        return np.floor(width_mhz / self.bandwidth_mhz + 1e-6).astype(np.int64)

    def lower_edges_mhz(self, block: int) -> Floats:
        return self.blocks_mhz[block][0] + self.bandwidth_mhz * np.arange(self.counts[block])

    def taken(self, block: int, passband: Passband) -> Parts:
        return parts(self.lower_edges_mhz(block), self.bandwidth_mhz, self.spectrum, passband)

    @property
    def fullest_megahertz(self) -> Floats:
        """A row for each span of 1 MHz that could be the fullest: its carriers from each block."""
        lower_mhz = np.array(self.blocks_mhz)[:, 0]
        upper_mhz = lower_mhz + self.counts * self.bandwidth_mhz
        # The fullest starts or ends where a block's carriers do.
        start_mhz = np.concatenate([lower_mhz, upper_mhz - 1])[:, None]
        shared_mhz = np.minimum(upper_mhz, start_mhz + 1) - np.maximum(lower_mhz, start_mhz)
        return np.unique(np.maximum(shared_mhz, 0).round(9) / self.bandwidth_mhz, axis=0)
