"""A frequency plan, and how much of it falls in a receiver's band."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Integers


@dataclass(frozen=True)
class FrequencyPlan:
    """Carriers side by side from the lower edge of each block; a block is one reuse colour."""

    eirp_dbw: float
    bandwidth_mhz: float
    blocks_mhz: tuple[tuple[float, float], ...]

    @property
    def counts(self) -> Integers:
        """The whole carriers that fit in each block."""
        width_mhz = np.diff(self.blocks_mhz)[:, 0]
        # 0.3 MHz holds three carriers of 0.1 MHz, whatever binary fractions say.
        return np.floor(width_mhz / self.bandwidth_mhz + 1e-6).astype(np.int64)

    def within(self, block: int, band_mhz: tuple[float, float]) -> tuple[Floats, Floats, Floats]:
        """For a block's carriers that reach into a band: their centres, and the centre and width
        of the part inside, in MHz."""
        lower_mhz = self.blocks_mhz[block][0] + self.bandwidth_mhz * np.arange(self.counts[block])
        middle_mhz, width_mhz = overlap_mhz(lower_mhz, lower_mhz + self.bandwidth_mhz, band_mhz)
        inside = width_mhz > 0
        return lower_mhz[inside] + self.bandwidth_mhz / 2, middle_mhz[inside], width_mhz[inside]


def overlap_mhz(
    lower_mhz: Floats, upper_mhz: Floats, band_mhz: tuple[float, float]
) -> tuple[Floats, Floats]:
    """The centre and width of what each span has in common with a band."""
    low, high = np.maximum(lower_mhz, band_mhz[0]), np.minimum(upper_mhz, band_mhz[1])
    # Edges that only touch may differ by a rounding error.
    return (low + high) / 2, np.where(high - low > 1e-9, high - low, 0.0)
