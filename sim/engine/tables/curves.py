"""Tabulating public functions for the kernels' look-ups."""

from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from ....arrays import Floats, Singles
from ....fading import Fading
from ....orbits import refraction
from ...radio.antennas import Pattern
from ...radio.gases import GasLoss
from ...radio.masks import Mask, PfdMask
from ..kernels.curves import CELL_BITS, LARGEST, SMALLEST
from ..kernels.fades import DEPTH_CELL_BITS
from ..kernels.layout import Curves

_TOLERANCE = 10 ** (0.01 / 10) - 1
_FINE_POINTS = np.linspace(0, 1, 33)
_NOTHING_DB = -600.0


class _Scale(NamedTuple):
    """What a kernel has at hand in place of an angle, and the way back."""

    of_angle: Callable[[Floats], Floats]
    to_angle: Callable[[Floats], Floats]


_OFF_AXIS = _Scale(
    lambda angle_deg: 4 * np.sin(np.radians(angle_deg) / 2) ** 2,
    lambda x: 2 * np.degrees(np.arcsin(np.sqrt(np.minimum(x / 4, 1)))),
)


@cache
def _elevation(offset: float) -> _Scale:
    return _Scale(
        lambda angle_deg: np.sin(np.radians(angle_deg)) + offset,
        lambda x: np.degrees(np.arcsin(np.minimum(x - offset, 1))),
    )


def _linear(level_db: Floats) -> Floats:
    return np.asarray(np.exp(np.log(10) / 10 * level_db))


@cache
def _edges(cell_bits: int) -> Floats:
    first, last = SMALLEST.view(np.int32), LARGEST.view(np.int32)
    bits = np.arange(first, last + (2 << cell_bits), 1 << cell_bits, dtype=np.int32)
    return bits.view(np.float32).astype(float)


@cache
def _probes(scale: _Scale) -> tuple[Floats, Floats]:
    """The angles at the cells' edges and middles."""
    edges = _edges(CELL_BITS)
    return scale.to_angle(edges), scale.to_angle((edges[:-1] + edges[1:]) / 2)


def _tabulate(
    level_db: Callable[[Floats], Floats], scale: _Scale, breaks_deg: Sequence[float]
) -> Curves:
    def ratio(angle_deg: Floats) -> Floats:
        return _linear(level_db(angle_deg))

    edges = _edges(CELL_BITS)
    at_edges, at_middles = map(ratio, _probes(scale))
    start, rise = at_edges[:-1], np.diff(at_edges)
    misfit = np.abs(start + rise / 2 - at_middles) > _TOLERANCE * at_middles

    # A line is furthest from a step or a corner right beside it.
    breaks = scale.of_angle(np.clip(breaks_deg, -90, 180))
    beside = np.clip(np.outer(breaks, [1 - 1e-9, 1 + 1e-9]).ravel(), edges[0], edges[-2])
    cell = np.searchsorted(edges, beside, side="right") - 1
    there = ratio(scale.to_angle(beside))
    misfit[cell[np.abs(np.interp(beside, edges, at_edges) - there) > _TOLERANCE * there]] = True

    within = edges[:-1][misfit, None] + np.diff(edges)[misfit, None] * _FINE_POINTS
    fine_x = np.unique(np.concatenate([edges[[0, -1]], within.ravel(), beside[misfit[cell]]]))
    fine_db = np.maximum(level_db(scale.to_angle(fine_x)), _NOTHING_DB)
    start = np.where(misfit, np.nan, start)
    return Curves(
        start[None].astype(np.float32), rise[None].astype(np.float32), fine_x[None], fine_db[None]
    )


def stacked(curves: Sequence[Curves]) -> Curves:
    """Several curves as the rows of one."""
    longest = max(each.fine_x.shape[1] for each in curves)
    fine_x = np.tile(np.arange(longest) + 2.0 * LARGEST, (len(curves), 1))
    fine_db = np.empty_like(fine_x)
    for row, each in enumerate(curves):
        size = each.fine_x.shape[1]
        fine_x[row, :size], fine_db[row, :size] = each.fine_x[0], each.fine_db[0]
        fine_db[row, size:] = each.fine_db[0, -1]
    start, rise = (np.concatenate([each[part] for each in curves]) for part in (0, 1))
    return Curves(start, rise, fine_x, fine_db)


@lru_cache(maxsize=256)
def pattern_curve(pattern: Pattern) -> Curves:
    """Gain relative to the peak, against the squared chord from the axis."""
    return _tabulate(pattern.relative_db, _OFF_AXIS, pattern.breaks_deg)


@lru_cache(maxsize=16)
def mask_curve(mask: Mask, offset: float) -> Curves:
    """The level relative to the mask's highest."""
    scale = _elevation(offset) if isinstance(mask, PfdMask) else _OFF_AXIS
    top_db = max(mask.levels_db)
    return _tabulate(lambda angle_deg: mask.level_db(angle_deg) - top_db, scale, mask.angles_deg)


@lru_cache(maxsize=64)
def gas_curve(
    loss_db: GasLoss, frequency_mhz: float, height_m: float, vapour_g_m3: float, offset: float
) -> Curves:
    def gain_db(elevation_deg: Floats) -> Floats:
        return -loss_db(elevation_deg, frequency_mhz, height_m, vapour_g_m3)

    return _tabulate(gain_db, _elevation(offset), ())


@lru_cache(maxsize=64)
def lift_curve(height_m: float, offset: float) -> Curves:
    """How much of the zenith's vector, added to a direction, bends it as the air does."""

    def lift_db(elevation_deg: Floats) -> Floats:
        apparent_deg = refraction.apparent_elevation_deg(elevation_deg, height_m)
        lift = np.sin(np.radians(apparent_deg - elevation_deg)) / np.cos(np.radians(apparent_deg))
        return 10 * np.log10(np.maximum(lift, 1e-12))

    return _tabulate(lift_db, _elevation(offset), (refraction.LOWEST_DEG, refraction.HIGHEST_DEG))


@lru_cache(maxsize=256)
def depth_table(fading: Fading, deepest_db: float) -> Singles:
    """The fade as a power ratio: against its chance of being exceeded, then against 1 less that."""
    chance = np.minimum(_edges(DEPTH_CELL_BITS), 0.75)
    depth_db = fading.depth_db(100 * np.concatenate([chance, 1 - chance]))
    return _linear(np.minimum(depth_db, deepest_db)).astype(np.float32)
