"""The power flux-density at a map's points. Of several constellations, the highest counts."""

import numpy as np

from ...arrays import Floats, Integers
from ..engine.mapping.rounds import Round
from ..engine.mapping.tally import PFD_SCALE, MapTally
from .distribution import Distribution
from .receiver_pfd import ReceiverPfd, bounds_db

_PERCENTS = (20, 1)
FIELDS = (
    "pfd_dbw_m2_mhz",
    "pfd_excess_db",
    "pfd_limit_excess_db",
    *(f"aggregate_{percent}_percent_dbw_m2_mhz" for percent in _PERCENTS),
)


def pfd_fields(plan: Round, tally: MapTally, rows: Integers) -> Floats:
    """`FIELDS` for some receivers."""
    sites, site = np.unique(tally.site[rows], return_inverse=True)
    with np.errstate(divide="ignore"):
        highest_db = 10 * np.log10(tally.highest_pfd[sites], dtype=float)
    bounds = [bounds_db(plan, x, ReceiverPfd.elevation_deg) for x in plan.scenario.constellations]
    levels, z = tally.aggregate_pfd.only(sites), tally.errors_to_bound
    aggregate_db = np.empty((*highest_db.shape[:2], len(_PERCENTS)))
    for at in np.ndindex(*highest_db.shape[:2]):
        own = levels.counts[at][:, :1], PFD_SCALE.edges_db, levels.extremes_db[at]
        aggregate_db[at] = Distribution.of_bins(*own, 1, z).levels_db(_PERCENTS)[0]
    excess_db = (np.fmax.reduce(highest_db - x, axis=(1, 2)) for x in np.swapaxes(bounds, 0, 1))
    fields = highest_db.max(axis=(1, 2)), *excess_db, aggregate_db.max(axis=1)
    return np.column_stack(fields)[site]
