"""Antenna patterns that are round about their axis, for dishes and for satellites' beams."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Floats
from ...orbits.earth import angle_between_deg

# A beam without side lobes is taken to send nothing where it is this far down.
NOTHING_DB = 250.0


@dataclass(frozen=True)
class Pattern(ABC):
    """Gain against the angle from the axis, 0° to 180°. Hashable, so that tables can be kept."""

    peak_dbi: float

    @abstractmethod
    def gain_dbi(self, angle_deg: ArrayLike) -> Floats: ...

    @property
    @abstractmethod
    def breaks_deg(self) -> tuple[float, ...]:
        """Where the curve has a step or a corner."""

    @property
    def flat_from_deg(self) -> float:
        """The angle beyond which the gain no longer changes."""
        return 180.0

    @cached_property
    def beamwidth_deg(self) -> float:
        """The full width at 3 dB down."""
        angle_deg = np.geomspace(1e-3, 180, 600)
        drop_db = np.maximum.accumulate(self.peak_dbi - self.gain_dbi(angle_deg))
        return 2 * float(np.interp(3.0, drop_db, angle_deg))

    def relative_db(self, angle_deg: ArrayLike) -> Floats:
        return self.gain_dbi(angle_deg) - self.peak_dbi

    def toward_db(self, axis: Floats, direction: Floats) -> Floats:
        """The relative gain of a spot beam. Both are unit vectors in the satellite's frame."""
        return self.relative_db(angle_between_deg(axis, direction))


def diameter_in_wavelengths(peak_dbi: float) -> float:
    """D/λ where only the gain is known (F.699 recommends 3)."""
    return float(10 ** ((peak_dbi - 7.7) / 20))


@dataclass(frozen=True)
class _Dish(Pattern):
    """What F.699 and F.1245 share: a parabolic main lobe, a plateau, a slope and a back lobe."""

    ratio: float
    """D/λ."""

    @property
    @abstractmethod
    def _side_lobes(self) -> tuple[float, float, float]:
        """The plateau's end in degrees, the slope's gain at 1°, and the back lobe's gain."""

    @property
    def first_lobe_dbi(self) -> float:
        return 2 + 15 * math.log10(self.ratio)

    @property
    def breaks_deg(self) -> tuple[float, ...]:
        main_lobe_deg = 20 / self.ratio * math.sqrt(self.peak_dbi - self.first_lobe_dbi)
        return main_lobe_deg, self._side_lobes[0], self._back_from_deg

    @property
    def _back_from_deg(self) -> float:
        return 48.0

    def gain_dbi(self, angle_deg: ArrayLike) -> Floats:
        phi = np.abs(np.asarray(angle_deg, float))
        _, slope_dbi, back_dbi = self._side_lobes
        pieces = [
            self.peak_dbi - 0.0025 * (self.ratio * phi) ** 2,
            self.first_lobe_dbi,
            slope_dbi - 25 * np.log10(np.maximum(phi, 1e-9)),
        ]
        return np.select([phi < end for end in self.breaks_deg], pieces, back_dbi)


class F1245(_Dish):
    """The average pattern of a fixed-service dish (F.1245 recommends 2.1 and 2.2)."""

    @property
    def _side_lobes(self) -> tuple[float, float, float]:
        if self.ratio > 100:
            return 12.02 * self.ratio**-0.6, 29.0, -13.0
        size_db = 5 * math.log10(self.ratio)
        return 0.0, 39 - size_db, -3 - size_db


class F699(_Dish):
    """The envelope of a fixed-service dish's side lobes (F.699 recommends 2.1 and 2.2)."""

    @property
    def _side_lobes(self) -> tuple[float, float, float]:
        if self.ratio > 100:
            return 15.85 * self.ratio**-0.6, 32.0, -10.0
        size_db = 10 * math.log10(self.ratio)
        return 100 / self.ratio, 52 - size_db, 10 - size_db


class F699Low(_Dish):
    """The same from 100 MHz to 1 GHz (F.699 recommends 2.3), where the slope runs further."""

    @property
    def _side_lobes(self) -> tuple[float, float, float]:
        size_db = 10 * math.log10(self.ratio)
        return 100 / self.ratio, 52 - size_db, -2 - size_db / 2

    @property
    def _back_from_deg(self) -> float:
        return float(144.5 * self.ratio**-0.2)


@dataclass(frozen=True)
class CircularWave(Pattern):
    """A linearly polarised dish as a circularly polarised wave finds it (F.1245 Note 7)."""

    dish: Pattern
    ratio: float

    @property
    def breaks_deg(self) -> tuple[float, ...]:
        return *self.dish.breaks_deg, 35 / self.ratio

    @cached_property
    def beamwidth_deg(self) -> float:
        return self.dish.beamwidth_deg

    def gain_dbi(self, angle_deg: ArrayLike) -> Floats:
        in_main_beam = np.abs(angle_deg) < 35 / self.ratio
        return self.dish.gain_dbi(angle_deg) - np.where(in_main_beam, 1.7, 0.0)


@dataclass(frozen=True)
class Tabulated(Pattern):
    """A user's pattern, linear in dB between its points. An angle given twice is a step."""

    angles_deg: tuple[float, ...]
    levels_db: tuple[float, ...]

    @property
    def breaks_deg(self) -> tuple[float, ...]:
        return self.angles_deg

    @property
    def flat_from_deg(self) -> float:
        changes = np.flatnonzero(np.diff(self.levels_db))
        return self.angles_deg[changes[-1] + 1] if len(changes) else 0.0

    def gain_dbi(self, angle_deg: ArrayLike) -> Floats:
        relative_db = np.interp(np.abs(angle_deg), self.angles_deg, self.levels_db)
        return np.asarray(self.peak_dbi + relative_db)


@dataclass(frozen=True)
class Parabolic(Pattern):
    """A spot beam 12 (θ/θ0)² dB down (M.1473 Appendix 1 §4), to a floor if it has one."""

    width_deg: float
    floor_db: float | None

    def angle_at_deg(self, drop_db: float) -> float:
        return self.width_deg * math.sqrt(drop_db / 12)

    @property
    def flat_from_deg(self) -> float:
        return min(self.angle_at_deg(NOTHING_DB if self.floor_db is None else self.floor_db), 180)

    @property
    def breaks_deg(self) -> tuple[float, ...]:
        return (self.flat_from_deg,)

    def gain_dbi(self, angle_deg: ArrayLike) -> Floats:
        drop_db = np.square(angle_deg, dtype=float) * (12 / self.width_deg**2)
        if self.floor_db is None:
            return np.where(drop_db < NOTHING_DB, self.peak_dbi - drop_db, -np.inf)
        return np.asarray(self.peak_dbi - np.minimum(drop_db, self.floor_db))


@dataclass(frozen=True)
class SideLobeEnvelope(Pattern):
    """A circular beam of S.672 (`exponent` 2) or of S.1528 recommends 1.2 (`exponent` 1.5)."""

    width_deg: float
    side_lobe_db: float
    exponent: float

    @property
    def breaks_deg(self) -> tuple[float, ...]:
        half_deg = self.width_deg / 2
        isotropic_deg = 6.32 * half_deg * 10 ** ((self.peak_dbi + self.side_lobe_db) / 25)
        return 2.58 * half_deg, 6.32 * half_deg, isotropic_deg, 90.0

    def gain_dbi(self, angle_deg: ArrayLike) -> Floats:
        psi = np.abs(np.asarray(angle_deg, float))
        main_deg, near_deg, _, _ = self.breaks_deg
        near_dbi = self.peak_dbi + self.side_lobe_db
        pieces = [
            self.peak_dbi - 3 * (2 * psi / self.width_deg) ** self.exponent,
            near_dbi,
            np.maximum(near_dbi - 25 * np.log10(np.maximum(psi / near_deg, 1)), 0),
        ]
        back_dbi = max(0.0, 15 + self.side_lobe_db + 0.25 * self.peak_dbi)
        return np.select([psi <= main_deg, psi <= near_deg, psi <= 90], pieces, back_dbi)


@dataclass(frozen=True)
class SlopedBeam(Pattern):
    """A beam of S.1528 recommends 1.3. Its slope starts at `knee` half beamwidths: LEO 1.5, MEO 2.

    There the main lobe is 3·knee² dB down, which is the text's Ls of −6.75 or −12 dB.
    """

    width_deg: float
    knee: float
    far_lobe_dbi: float

    @property
    def breaks_deg(self) -> tuple[float, ...]:
        knee_deg = self.knee * self.width_deg / 2
        above_far_db = max(self.peak_dbi - 3 * self.knee**2 - self.far_lobe_dbi, 0)
        return knee_deg, knee_deg * 10 ** (above_far_db / 25)

    @property
    def flat_from_deg(self) -> float:
        return min(self.breaks_deg[1], 180)

    def gain_dbi(self, angle_deg: ArrayLike) -> Floats:
        half_widths = 2 * np.abs(np.asarray(angle_deg, float)) / self.width_deg
        slope_db = 3 * self.knee**2 + 25 * np.log10(np.maximum(half_widths / self.knee, 1))
        main_dbi = self.peak_dbi - 3 * half_widths**2
        side_dbi = np.maximum(self.peak_dbi - slope_db, self.far_lobe_dbi)
        return np.asarray(np.where(half_widths <= self.knee, main_dbi, side_dbi))
