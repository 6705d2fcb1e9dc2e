"""Spot beams that follow from a satellite's antenna: a Taylor aperture, and a steered array."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Floats
from .antennas import NOTHING_DB, Pattern

ELEMENT_FLOOR_DB = 30.0
_BESIDE_A_ZERO = 1e-6


@dataclass(frozen=True)
class Taylor(Pattern):
    """A round aperture with Taylor's taper (S.1528 recommends 1.4). Behind, its 90° level holds."""

    wavelengths: float
    """L/λ."""
    side_lobe_ratio_db: float
    lobes: int

    @property
    def breaks_deg(self) -> tuple[float, ...]:
        return (90.0,)

    @property
    def flat_from_deg(self) -> float:
        return 90.0

    @cached_property
    def _zeros(self) -> tuple[Floats, Floats]:
        """In u: the first zeros of an even aperture, and where the taper moves them."""
        from scipy.special import jn_zeros

        even = jn_zeros(1, self.lobes)
        a = math.acosh(10 ** (self.side_lobe_ratio_db / 20)) / math.pi
        spread = np.hypot(a, np.arange(1, self.lobes + 1) - 0.5)
        return even[:-1], spread[:-1] * even[-1] / spread[-1]

    def gain_dbi(self, angle_deg: ArrayLike) -> Floats:
        from scipy.special import j1

        u = math.pi * self.wavelengths * np.sin(np.radians(np.minimum(np.abs(angle_deg), 90)))
        # The formula is 0/0 at these, and smooth through them.
        for zero in (0.0, *self._zeros[0]):
            u = np.where(np.abs(u - zero) < _BESIDE_A_ZERO, zero + _BESIDE_A_ZERO, u)
        field = 2 * j1(u) / u
        for even, moved in zip(*self._zeros, strict=True):
            field = field * (1 - (u / moved) ** 2) / (1 - (u / even) ** 2)
        return self.peak_dbi + _decibels(field**2)


@dataclass(frozen=True)
class SteeredArray(Pattern):
    """M.2101 Tables 3 and 4, for a panel that faces nadir. `peak_dbi` is that of a beam at nadir.

    Each row runs along the velocity, and has one element in each column. As a plain `Pattern`,
    this is the beam at nadir in its narrower plane.
    """

    rows: int
    columns: int
    spacing_wavelengths: float
    element_widths_deg: tuple[float, float]
    """Along the velocity, and across it."""

    @property
    def breaks_deg(self) -> tuple[float, ...]:
        return ()

    def gain_dbi(self, angle_deg: ArrayLike) -> Floats:
        angle_rad = np.radians(angle_deg)
        direction = np.zeros((*np.shape(angle_rad), 3))
        direction[..., int(self.rows > self.columns)] = np.sin(angle_rad)
        direction[..., 2] = np.cos(angle_rad)
        return self.peak_dbi + self.toward_db(np.array([0.0, 0.0, 1.0]), direction)

    def toward_db(self, axis: Floats, direction: Floats) -> Floats:
        ahead, side, down = np.moveaxis(direction, -1, 0)
        along_deg, across_deg = self.element_widths_deg
        element_db = 12 * (
            (np.degrees(np.arctan2(ahead, down)) / along_deg) ** 2
            + (np.degrees(np.arcsin(np.clip(side, -1, 1))) / across_deg) ** 2
        )
        cycles = self.spacing_wavelengths * (direction - axis)
        cycles = cycles - np.round(cycles)
        field = np.ones(())
        for count, x in ((self.columns, cycles[..., 0]), (self.rows, cycles[..., 1])):
            field = field * np.sinc(count * x) / np.sinc(x)
        return np.asarray(_decibels(np.square(field)) - np.minimum(element_db, ELEMENT_FLOOR_DB))


def _decibels(ratio: Floats) -> Floats:
    return np.asarray(10 * np.log10(np.maximum(ratio, 10 ** (-NOTHING_DB / 10))))
