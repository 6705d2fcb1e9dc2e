"""How much of a constellation's frequency plan a receiver takes in (M.1473 steps 2 and 5)."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ...arrays import Floats
from ...baseband import BTable
from .carriers import FrequencyPlan
from .constellation import Constellation, SpotBeams
from .masks import EirpMask, Mask
from .propagation import free_space_loss_db, isotropic_area_db
from .route import Hop
from .spectra import Parts, Passband


def coupling_w(
    payload: SpotBeams | Mask, passband: Passband, b_table: BTable | None = None
) -> Floats:
    """By block: the power that a receiver with an isotropic antenna takes from one full beam.

    That is on the beam's axis at 1 km or, for a mask, where its level is 0 dB. With `b_table`,
    each part is lessened by B at its offset from the band's centre (M.1473 eq. 4).
    """
    sent = payload if isinstance(payload, Mask) else payload.plan
    return _plain_w(sent, passband).copy() if b_table is None else _taken_w(sent, passband, b_table)


@lru_cache(maxsize=256)
def _plain_w(sent: FrequencyPlan | Mask, passband: Passband) -> Floats:
    """Many checks ask who hears whom."""
    return _taken_w(sent, passband, None)


def _taken_w(sent: FrequencyPlan | Mask, passband: Passband, b_table: BTable | None) -> Floats:
    centre_mhz = passband.centre_mhz

    def total_w(power_db: Floats, taken: Parts) -> float:
        if not len(taken.share):
            return 0.0
        b_db = 0 if b_table is None else b_table.at(taken.middle_mhz - centre_mhz, taken.width_mhz)
        return float(np.sum(taken.share * 10 ** ((power_db - b_db) / 10)))

    if isinstance(sent, Mask):
        taken = sent.taken(passband)
        if isinstance(sent, EirpMask):
            return np.array([total_w(-free_space_loss_db(1.0, taken.middle_mhz), taken)])
        return np.array([total_w(isotropic_area_db(centre_mhz), taken)])

    powers_w = np.zeros(len(sent.blocks_mhz))
    for block in range(len(powers_w)):
        taken = sent.taken(block, passband)
        carrier_mhz = sent.lower_edges_mhz(block)[taken.carrier] + sent.bandwidth_mhz / 2
        powers_w[block] = total_w(sent.eirp_dbw - free_space_loss_db(1.0, carrier_mhz), taken)
    return powers_w


def hearing(system: Constellation, hops: Sequence[Hop]) -> list[Hop]:
    """The hops that take in some of what the constellation sends."""
    used = system.used_blocks
    passbands = {hop.passband for hop in hops}
    heard = {each for each in passbands if coupling_w(system.payload, each)[used].any()}
    return [hop for hop in hops if hop.passband in heard]
