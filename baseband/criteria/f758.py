"""Criteria for digital fixed links: F.758's long-term I/N, and F.1094's share of degradation.

Neither text was at hand. The I/N levels rest on one source, and their 20 % is unconfirmed.
"""

from .._inputs import positive
from .objective import LONG_TERM_PERCENT, Objective

__all__ = ["FDP_LIMIT_PERCENT", "long_term"]

# F.1094: the fractional degradation of performance left to co-primary services.
FDP_LIMIT_PERCENT = 10.0


def long_term(frequency_mhz: float) -> Objective:
    """I/N at a receiver is at most -6 dB up to 3 GHz, and -10 dB above, for 80 % of the time."""
    low_band = positive("frequency_mhz", frequency_mhz) <= 3000
    clause, limit_db = ("F.758, up to 3 GHz", -6.0) if low_band else ("F.758, above 3 GHz", -10.0)
    return Objective("F.758 long-term", clause, "i_n", LONG_TERM_PERCENT, limit_db)
