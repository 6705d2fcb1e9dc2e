"""A map's sites, as `kernels.sites` reads them."""

import numpy as np

from ....arrays import Integers, Singles
from ..kernels.layout import Interferer, Path, Receivers
from ..kernels.sites import Sites

_FEWEST_TOGETHER = 8


def together(receivers: Receivers, system: Interferer, start: Integers) -> bool:
    level = (receivers.horizons.highest == receivers.horizons.lowest).all()
    return bool(len(start) > _FEWEST_TOGETHER and level and not system.beams.panel.columns)


def new_sites(receivers: Receivers, system: Interferer, start: Integers) -> Sites:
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
    )
