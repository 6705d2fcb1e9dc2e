"""The power flux-density at each site, in the fullest megahertz and in free space."""

import numpy as np
from numpy import uint32

from .bins import ELEVATIONS_PER_DEG
from .jit import Array, Real, routine
from .lattice import weigh
from .layout import Work
from .scalars import FIRST, ONE, ZERO

_PER_RAD = float(np.degrees(ELEVATIONS_PER_DEG))


@routine
def add_pfd(windows: Array, count: int, work: Work, total: Array) -> None:
    """Add the sightings of `work.by_block` to `total[window, column]`."""
    path, sent = work.path, work.taken[0]
    for window in range(len(windows)):
        weigh(windows[window], work.by_block, FIRST, count, sent)
        for i in range(count):
            if path.air[i] > 0:
                total[window, uint32(work.sightings.column[i])] += sent[i] * path.spread[i]


@routine
def raise_pfd(windows: Array, offset: Real, count: int, work: Work, highest: Array) -> None:
    """Keep the highest of them at each elevation. Those under 0° count as at 0°."""
    path, sent, most = work.path, work.taken[0], work.spare[0]
    for window in range(len(windows)):
        weigh(windows[window], work.by_block, FIRST, count, sent)
        for i in range(count):
            most[i] = max(sent[i], most[i] if window else ZERO)
    for i in range(count):
        if path.air[i] > 0 and most[i] > 0:
            at = int(np.arcsin(min(max(path.height[i] - offset, ZERO), ONE)) * _PER_RAD + 0.5)
            highest[at] = max(highest[at], most[i] * path.spread[i])
