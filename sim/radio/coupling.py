"""How much of a constellation's frequency plan a receiver takes in (M.1473 steps 2 and 5)."""

from collections.abc import Sequence

import numpy as np

from ...arrays import Floats
from ...baseband import BTable
from .carriers import overlap_mhz
from .constellation import Constellation, SpotBeams
from .masks import EirpMask, Mask
from .propagation import free_space_loss_db, isotropic_area_db
from .route import Hop


def coupling_w(
    payload: SpotBeams | Mask, band_mhz: tuple[float, float], b_table: BTable | None = None
) -> Floats:
    """By block: the power within a band that an isotropic antenna takes from one full beam.

    That is on the beam's axis at 1 km or, for a mask, where its level is 0 dB. With `b_table`,
    each part is lessened by B at its offset from the band's centre (M.1473 eq. 4).
    """
    centre_mhz = sum(band_mhz) / 2

    def total_w(power_db: Floats, share: Floats, middle_mhz: Floats, width_mhz: Floats) -> float:
        b_db = 0.0 if b_table is None else b_table.at(middle_mhz - centre_mhz, width_mhz)
        return float(np.sum(share * 10 ** ((power_db - b_db) / 10)))

    if isinstance(payload, Mask):
        lower_mhz, upper_mhz = np.reshape(payload.band_mhz, (2, 1))
        middle_mhz, width_mhz = overlap_mhz(lower_mhz, upper_mhz, band_mhz)
        if isinstance(payload, EirpMask):
            power_db = -free_space_loss_db(1.0, middle_mhz)
        else:
            power_db = isotropic_area_db(centre_mhz)
        return np.array([total_w(power_db, width_mhz, middle_mhz, width_mhz)])

    plan = payload.plan
    powers_w = np.zeros(len(plan.blocks_mhz))
    for block in range(len(powers_w)):
        carrier_mhz, middle_mhz, width_mhz = plan.within(block, band_mhz)
        if len(carrier_mhz):
            power_db = plan.eirp_dbw - free_space_loss_db(1.0, carrier_mhz)
            share = width_mhz / plan.bandwidth_mhz
            powers_w[block] = total_w(power_db, share, middle_mhz, width_mhz)
    return powers_w


def hearing(system: Constellation, hops: Sequence[Hop]) -> list[Hop]:
    """The hops in whose band the constellation sends."""
    used = system.used_blocks
    bands_mhz = {hop.band_mhz for hop in hops}
    heard = {band for band in bands_mhz if coupling_w(system.payload, band)[used].any()}
    return [hop for hop in hops if hop.band_mhz in heard]
