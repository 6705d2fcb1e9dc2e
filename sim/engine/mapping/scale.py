"""The bins of a map's histograms: a run's own near each limit, and wider away from it."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from ....arrays import Floats, Integers
from ..kernels.bins import BINS_PER_DB, RESOLUTION_DB

# Down to what counts as no interference at all.
_RANGE_DB = (-300, 200)


@dataclass(frozen=True)
class Scale:
    spans_db: tuple[tuple[float, float], ...]
    """The levels of I/N on which a verdict can turn."""
    growth: float
    """By what share of its distance from those a bin widens."""
    finest_db: float = RESOLUTION_DB

    @property
    def _edges(self) -> Integers:
        return _edges(self)

    @cached_property
    def edges_db(self) -> Floats:
        return self._edges / BINS_PER_DB

    @property
    def first(self) -> int:
        return int(self._edges[0])

    @cached_property
    def merged(self) -> NDArray[np.int32]:
        """For each of a run's bins from the `first`, ours. Both have no interference in bin 0."""
        own = np.arange(len(self._edges), dtype=np.int32)
        return np.repeat(own, np.append(1, np.diff(self._edges)))


# The patches of a map all have the same.
@lru_cache(maxsize=8)
def _edges(scale: Scale) -> Integers:
    """Among those of a run's bins."""
    edges, last = [_RANGE_DB[0] * BINS_PER_DB], _RANGE_DB[1] * BINS_PER_DB
    while edges[-1] < last:
        level_db = edges[-1] / BINS_PER_DB
        away_db = min(max(low - level_db, level_db - high, 0) for low, high in scale.spans_db)
        width = int((scale.finest_db + scale.growth * away_db) * BINS_PER_DB + 1e-9)
        edges.append(min(edges[-1] + width, last))
    return np.array(edges)
