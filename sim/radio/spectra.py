"""How a carrier spreads beyond its channel, and how a receiver reaches beyond its band."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import Floats


@dataclass(frozen=True)
class Spectrum:
    """A carrier's power against frequency, in widths of its channel from its lower edge."""

    leakage_db: tuple[float, ...] = ()
    """How far down the first, second, … channel on each side is. Each is filled evenly."""

    @property
    def reach(self) -> int:
        """In channels, on each side."""
        return len(self.leakage_db)

    @property
    def edges(self) -> Floats:
        """Of pieces within which the density is about even."""
        return np.arange(-self.reach, self.reach + 2.0)

    def within(self, low: Floats, high: Floats) -> Floats:
        """The power between two places in one piece, as a share of that in its own channel."""
        middle = (low + high) / 2
        near = np.maximum(np.maximum(-high, low - 1), 0)
        far = np.maximum(np.maximum(-low, high - 1), 0)
        return np.where(np.abs(middle - 0.5) < 0.5, high - low, self._leaked(near, far))

    def _leaked(self, near: Floats, far: Floats) -> Floats:
        channel = np.clip((near + far) // 2, 0, self.reach).astype(np.int64)
        return np.asarray(
            10 ** (-np.array([*self.leakage_db, np.inf])[channel] / 10) * (far - near)
        )


class Sm1541(Spectrum):
    """SM.1541 Annex 5: at x widths beyond an edge, up to 2, the density is 40 log(1 + 2x) down."""

    @property
    def reach(self) -> int:
        return 2

    @property
    def edges(self) -> Floats:
        beyond = (np.geomspace(1, 1 + 2 * self.reach, 17) - 1) / 2
        return np.concatenate([-beyond[::-1], 1 + beyond])

    def _leaked(self, near: Floats, far: Floats) -> Floats:
        return ((1 + 2 * near) ** -3 - (1 + 2 * far) ** -3) / 6


class Passband(NamedTuple):
    """A receiver's band. With a selectivity it also takes in one more bandwidth on each side."""

    lower_mhz: float
    upper_mhz: float
    selectivity_db: float | None = None

    @property
    def centre_mhz(self) -> float:
        return (self.lower_mhz + self.upper_mhz) / 2

    @property
    def spans(self) -> list[tuple[tuple[float, float], float]]:
        """Each band that it takes in, and the share of the power there that counts."""
        low, high = self.lower_mhz, self.upper_mhz
        if self.selectivity_db is None:
            return [((low, high), 1.0)]
        share = 10 ** (-self.selectivity_db / 10)
        return [((low, high), 1.0), ((2 * low - high, low), share), ((high, 2 * high - low), share)]


class Parts(NamedTuple):
    """The pieces of some carriers' spectra that a receiver takes in."""

    carrier: np.ndarray
    """The number of the one that each piece is from."""
    middle_mhz: Floats
    width_mhz: Floats
    share: Floats
    """Of the carrier's power in its own channel."""


def parts(lower_mhz: Floats, width_mhz: float, spectrum: Spectrum, passband: Passband) -> Parts:
    """For carriers of one width, with these lower edges."""
    found, edges = [], spectrum.edges
    for (low, high), counted in passband.spans:
        (near,) = np.nonzero(
            (lower_mhz + edges[0] * width_mhz < high) & (lower_mhz + edges[-1] * width_mhz > low)
        )
        origin_mhz = lower_mhz[near, None]
        edges_mhz = np.clip(origin_mhz + edges * width_mhz, low, high)
        # Edges that only touch may differ by a rounding error.
        row, piece = np.nonzero(np.diff(edges_mhz) > 1e-9)
        start_mhz, end_mhz = edges_mhz[row, piece], edges_mhz[row, piece + 1]
        places = (edges_mhz - origin_mhz) / width_mhz
        share = counted * spectrum.within(places[row, piece], places[row, piece + 1])
        found.append((near[row], (start_mhz + end_mhz) / 2, end_mhz - start_mhz, share))
    return Parts(*map(np.concatenate, zip(*found, strict=True)))
