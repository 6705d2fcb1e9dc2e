"""What interference does to the outage of a hop with a fade margin."""

from dataclasses import dataclass, replace

import numpy as np

from ..radio.route import Hop
from .bounded import Bounded
from .distribution import Distribution

# Past its highest draw, I/N takes a second satellite in the beam: 3 dB, a thousand times rarer.
_UNSEEN_DB_PER_DECADE = 1.0


@dataclass(frozen=True)
class HopOutage:
    fdp_percent: Bounded
    short_term_fdp_percent: float
    thermal_percent: float

    @property
    def percent(self) -> float:
        return min(self.thermal_percent * (1 + self.fdp_percent.value / 100), 100.0)


def hop_outage(
    hop: Hop, i_n: Distribution, fdp_percent: Bounded, short_term_percent: float
) -> HopOutage:
    """If no draw broke the hop, the upper bound allows for a rarer one that would."""
    assert hop.margin
    thermal_percent = float(hop.fading.exceedance_percent(hop.margin.fade_db))
    if not (short_term_percent or i_n.exact) and len(i_n.edges_db):
        rarer = 10 ** (-short_of_breaking_db(hop, i_n) / _UNSEEN_DB_PER_DECADE)
        unseen_percent = 100 * i_n.shares[2, -1] * rarer * (100 / thermal_percent - 1)
        fdp_percent = replace(fdp_percent, high=fdp_percent.high + float(unseen_percent))
    return HopOutage(fdp_percent, short_term_percent, thermal_percent)


def short_of_breaking_db(hop: Hop, i_n: Distribution) -> float:
    """From the highest I/N that was seen to the one that alone breaks the hop."""
    assert hop.margin
    highest_db = i_n.edges_db[-1] if len(i_n.edges_db) else -np.inf
    return max(float(10 * np.log10(hop.margin.breaking_i_n) - highest_db), 0.0)
