"""A map's sites, as `kernels.sites` reads them."""

import numpy as np

from ....arrays import Floats, Integers, Singles
from ..kernels.curves import CELL_BITS
from ..kernels.layout import Curves, Interferer, Path, Receivers
from ..kernels.sites import DENSE_BITS, Sites
from ..tables.curves import _TOLERANCE, _edges

_FEWEST_TOGETHER = 8


def together(receivers: Receivers, system: Interferer, start: Integers) -> bool:
    level = (receivers.horizons.highest == receivers.horizons.lowest).all()
    return bool(len(start) > _FEWEST_TOGETHER and level and not system.beams.panel.columns)


def new_sites(receivers: Receivers, system: Interferer, start: Integers, dense: Singles) -> Sites:
    def rows(*shape: int) -> Singles:
        return np.zeros((*shape, len(start) - 1), np.float32)

    blocks, first = system.weights.shape[2], start[:-1]
    return Sites(
        start=start,
        together=together(receivers, system, start),
        position_km=np.ascontiguousarray(receivers.position_km[:, first]),
        zenith=np.ascontiguousarray(receivers.zenith[:, first]),
        path=Path(rows(3), rows(), rows(), rows(), rows(), rows(3)),
        by_block=rows(blocks),
        crowded=rows(blocks),
        pfd=rows(len(system.windows)),
        power=rows(),
        spare=np.zeros((2, start[-1]), np.float32),
        share=np.zeros(len(system.beams.block), np.float32),
        pattern=dense,
    )


def dense_curve(curve: Curves) -> Singles:
    """`Sites.pattern`: the same curve, to the same tolerance."""
    parts = 2 ** (CELL_BITS - DENSE_BITS)
    edges = _edges(CELL_BITS)
    along = np.arange(parts + 1) / parts
    ends = curve.start[0][:, None] + curve.rise[0][:, None] * along
    unfit = np.flatnonzero(np.isnan(curve.start[0]))
    x = edges[unfit, None] + np.diff(edges)[unfit, None] * along

    def searched(at: Floats) -> Floats:
        return np.asarray(10 ** (np.interp(at, curve.fine_x[0], curve.fine_db[0]) / 10))

    ends[unfit] = searched(x)
    start, rise = ends[:, :-1].copy(), np.diff(ends)
    middle = searched((x[:, :-1] + x[:, 1:]) / 2)
    bent = np.abs(start[unfit] + rise[unfit] / 2 - middle) > _TOLERANCE * middle
    # A step or a corner has points of its own in the list.
    after, before = curve.fine_x[0].searchsorted(x, "right"), curve.fine_x[0].searchsorted(x)
    start[unfit] = np.where(bent | (before[:, 1:] > after[:, :-1]), np.nan, start[unfit])
    return np.array([start.ravel(), rise.ravel()], np.float32)
