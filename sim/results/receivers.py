"""A single receiver's distributions, for judging a digital route hop by hop."""

import numpy as np
import pandas as pd

from ...arrays import Floats
from ..engine.plan import Plan
from ..engine.tally import Tally
from ..radio.route import Hop
from .bounded import Bounded
from .distribution import Distribution

_SEARCH_DB = (-400.0, 400.0)
_HALVINGS = 24
CURVE_PERCENTS = np.append(np.logspace(-3, 1.9, 50), [90, 99])


def receiver_curves(plan: Plan, tally: Tally) -> pd.DataFrame:
    """Each receiver's I/N at ten percentages in each decade."""
    hops, z = np.arange(len(plan.scenario.hops)), tally.errors_to_bound
    levels_db = np.hstack(
        [Distribution.of(tally.i_n, h, 1, z).levels_db(CURVE_PERCENTS) for h in range(len(hops))]
    )
    levels_db[np.isinf(levels_db)] = np.nan
    columns = {
        "hop": np.repeat(hops + 1, len(CURVE_PERCENTS)),
        "percent": np.tile(CURVE_PERCENTS, len(hops)),
    }
    return pd.DataFrame(
        columns | dict(zip(("level_db", "low_db", "high_db"), levels_db, strict=True))
    )


def receiver_level_db(hop: Hop, i_n: Distribution, quantity: str, percent: float) -> Bounded:
    """The level of I/N, C/N, C/I or C/(N+I) at a percentage.

    One hop's fade is independent of its interference, so the two distributions combine exactly.
    """
    if quantity == "i_n":
        return i_n.level_db(percent)
    assert hop.carrier_dbw is not None
    unfaded_db = hop.carrier_dbw - hop.noise_dbw
    if quantity == "c_n":
        return Bounded.exactly(unfaded_db - float(hop.fading.depth_db(percent)))

    def loss_db(i_n_db: Floats) -> Floats:
        return i_n_db if quantity == "c_i" else 10 * np.log10(1 + 10 ** (i_n_db / 10))

    if not hop.fading.fades:
        level = i_n.level_db(percent)
        return Bounded(
            *(unfaded_db - loss_db(np.array([level.value, level.high, level.low]))).tolist()
        )

    # The first entry stands for the time without interference.
    middles_db = np.append(-np.inf, (i_n.edges_db[1:] + i_n.edges_db[:-1]) / 2)
    before_fade_db = unfaded_db - loss_db(middles_db)
    levels_db = []
    for worse in i_n.shares[[0, 2, 1]]:
        shares = -np.diff(np.concatenate([[1.0], worse[:-1], [0.0]]))
        used = np.flatnonzero((shares > 0) & np.isfinite(before_fade_db))
        low_db, high_db = _SEARCH_DB
        for _ in range(_HALVINGS):
            middle_db = (low_db + high_db) / 2
            below = np.sum(
                shares[used] * hop.fading.exceedance_percent(before_fade_db[used] - middle_db)
            )
            low_db, high_db = (middle_db, high_db) if below <= percent else (low_db, middle_db)
        levels_db.append(np.inf if high_db == _SEARCH_DB[1] else low_db)
    return Bounded(*levels_db)
