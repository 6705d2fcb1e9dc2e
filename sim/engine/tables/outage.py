"""A hop's rise in outage against its I/N, as a table that is quick to read for every step."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ....arrays import Floats, Singles
from ....fading import Fading
from ....fading.degradation import excess_outage
from ...radio.route import Margin

# Under this the rise is in proportion to I/N.
_LEAST_I_N = 1e-7
_POINTS = 8192


@dataclass(frozen=True, eq=False)
class OutageTable:
    breaking_i_n: float
    breaking_excess: float
    log_slope: Floats
    """The logarithm of the rise over I/N, at even steps of log I/N up to `breaking_i_n`."""

    def excess(self, i_n: Singles) -> tuple[Floats, Floats]:
        """For each step: `excess_outage`, and the short-term part of it."""
        ratio = i_n.astype(float)
        span = np.log(self.breaking_i_n / _LEAST_I_N)
        place = np.log(np.clip(ratio, _LEAST_I_N, self.breaking_i_n) / _LEAST_I_N) * (
            _POINTS / span
        )
        below = np.minimum(place.astype(np.int64), _POINTS - 1)
        start = self.log_slope[below]
        long_term = ratio * np.exp(start + (place - below) * (self.log_slope[below + 1] - start))
        breaks = ratio >= self.breaking_i_n
        short_term = np.where(breaks, self.breaking_excess, 0.0)
        return np.where(breaks, short_term, long_term), short_term


@lru_cache(maxsize=256)
def outage_table(fading: Fading, margin: Margin) -> OutageTable:
    limit = margin.breaking_i_n
    i_n = np.append(np.geomspace(_LEAST_I_N, limit * (1 - 1e-9), _POINTS + 1), 2 * limit)
    excess, _ = excess_outage(i_n, fading, margin.fade_db, margin.atpc_range_db)
    return OutageTable(limit, float(excess[-1]), np.log(np.maximum(excess / i_n, 1e-300))[:-1])
