"""A hop's whole fade distribution: multipath, less what diversity saves, and rain."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..errors import InputError
from ._inputs import percentages
from .distribution import RAREST_PERCENT, Multipath, invert
from .diversity import FrequencyDiversity, SpaceDiversity
from .rain import Rain

# The inverse is read from a table, with points where multipath needs them and where rain does.
_MULTIPATH_GRID_DB = 200 * np.linspace(0, 1, 2000) ** 3
_RAIN_GRID_PERCENT = np.geomspace(RAREST_PERCENT, 25, 1500)
_NEVER_PERCENT = 1e-300


@dataclass(frozen=True)
class Fading:
    """Multipath's percentage of time, divided by the improvement of `diversity`, plus `rain`'s.

    Give multipath and rain for the same period: the worst month, or the year. Diversity does not
    help against rain. Enhancement is multipath's own, in as much time as the fades leave.
    """

    multipath: Multipath
    rain: Rain | None = None
    diversity: SpaceDiversity | FrequencyDiversity | None = None

    def __post_init__(self) -> None:
        if self.rain is not None and self.rain.worst_month and self.multipath.average_year_db:
            raise InputError(
                "multipath is for the average year, but rain for the worst month; "
                "give both for the same period"
            )

    @property
    def fades(self) -> bool:
        return self.multipath.fades or self._rains

    @property
    def p0_percent(self) -> float:
        """Multipath's occurrence factor. It is 0 on a hop that only rain fades."""
        return self.multipath.p0_percent

    def exceedance_percent(self, depth_db: ArrayLike) -> Floats:
        """The share of time that the fade is deeper than `depth_db`."""
        if (alone := self._alone) is not None:
            return alone.exceedance_percent(depth_db)
        depth = np.asarray(depth_db, float)
        percent = self._fade_percent(np.maximum(depth, 0))
        if np.any(depth < 0):
            not_enhanced = np.maximum(self.multipath.exceedance_percent(depth), percent)
            percent = np.where(depth < 0, not_enhanced, percent)
        return percent

    def depth_db(self, percent: ArrayLike) -> Floats:
        """The depth exceeded for `percent` of the time: the inverse of `exceedance_percent`."""
        if (alone := self._alone) is not None:
            return alone.depth_db(percent)
        share, grid_db = percentages(percent), self._grid_db()
        grid_percent = np.maximum(self._fade_percent(grid_db), _NEVER_PERCENT)
        depth_db = invert(grid_db, grid_percent, share)
        if self.multipath.enhancement:
            enhanced_db = np.minimum(self.multipath.depth_db(share), 0)
            depth_db = np.where(share > grid_percent[0], enhanced_db, depth_db)
        return depth_db

    def sample_db(self, count: int, rng: np.random.Generator) -> Floats:
        """Independent fade depths (M.1473 step 1)."""
        return self.depth_db(100 * (1 - rng.random(count)))

    @property
    def _rains(self) -> bool:
        return self.rain is not None and self.rain.fades

    @property
    def _alone(self) -> Multipath | Rain | None:
        """The part that is the whole distribution, if there is one."""
        if not self.multipath.fades:
            return self.rain or self.multipath
        return None if self._rains or self.diversity is not None else self.multipath

    def _grid_db(self) -> Floats:
        grid_db = _MULTIPATH_GRID_DB
        if self.diversity is not None:
            # The curve has a corner where the improvement passes 1.
            far_db = grid_db[-1]
            gain_db = 10 * np.log10(self.diversity.improvement(far_db, self.p0_percent))
            grid_db = np.union1d(grid_db, np.maximum(far_db - gain_db, 0))
        if self.rain is not None:
            grid_db = np.union1d(grid_db, self.rain.depth_db(_RAIN_GRID_PERCENT))
        return grid_db

    def _fade_percent(self, depth_db: Floats) -> Floats:
        percent = self.multipath.exceedance_percent(depth_db)
        if self.diversity is not None:
            percent = percent / self.diversity.improvement(depth_db, self.p0_percent)
        if self.rain is not None:
            percent = percent + self.rain.exceedance_percent(depth_db)
        return np.asarray(np.minimum(percent, 100))
