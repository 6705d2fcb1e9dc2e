"""Cutting a frequency block where a receiver's band does.

Traffic that is random or worst-case fills some channels and not others, and a narrow receiver
hears only a few of them. So each beam is taken as several, one for each run of channels that every
receiver hears alike. Sharing out a capacity among those is then sharing it out among channels.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ...arrays import Integers
from .beams import Lattice
from .carriers import FrequencyPlan
from .constellation import SpotBeams
from .spectra import Passband

Band = tuple[float, float]


@dataclass(frozen=True, eq=False)
class CutBeams(SpotBeams):
    whole_beam: Integers
    """By beam: the one that it is a part of."""
    whole_block: Integers
    """Likewise by block."""

    @property
    def is_cut(self) -> bool:
        return len(self.whole_beam) > len(np.unique(self.whole_beam))


def cut(payload: SpotBeams, passbands: Collection[Passband]) -> CutBeams:
    """Steady traffic loads all of a beam's channels alike, and so is left whole."""
    beams, plan = payload.beams, payload.plan
    whole_block = np.arange(len(plan.blocks_mhz))
    if payload.traffic.model in ("random", "worst-case"):
        plan, whole_block = _runs(plan, frozenset(passbands))
    parts = np.bincount(whole_block)[beams.block]
    whole_beam = np.repeat(np.arange(len(parts)), parts)
    within = np.arange(len(whole_beam)) - np.repeat(np.cumsum(parts) - parts, parts)
    block = np.searchsorted(whole_block, beams.block)[whole_beam] + within
    if isinstance(beams, Lattice):
        beams = replace(beams, axes=beams.axes[whole_beam], block=block)
    else:
        beams = replace(beams.some(whole_beam), block=block)
    return CutBeams(beams, plan, payload.traffic, whole_beam, whole_block)


@lru_cache(maxsize=16)
def _runs(plan: FrequencyPlan, passbands: frozenset[Passband]) -> tuple[FrequencyPlan, Integers]:
    """A plan with a block for each run of channels, and the block that each came from."""
    runs: list[Band] = []
    whole_block = []
    for block, ((lower_mhz, upper_mhz), count) in enumerate(
        zip(plan.blocks_mhz, plan.counts, strict=True)
    ):
        edges_mhz = lower_mhz + plan.bandwidth_mhz * np.arange(count + 1)
        differs = np.zeros(count - 1, bool)
        for passband in passbands:
            taken = plan.taken(block, passband)
            heard = np.bincount(taken.carrier, taken.share, count)
            differs |= np.abs(np.diff(heard)) > 1e-6 * heard.max()
        cuts_mhz = edges_mhz[1:-1][differs].tolist()
        runs += zip([lower_mhz, *cuts_mhz], [*cuts_mhz, upper_mhz], strict=True)
        whole_block += [block] * (len(cuts_mhz) + 1)
    return replace(plan, blocks_mhz=tuple(runs)), np.array(whole_block)
