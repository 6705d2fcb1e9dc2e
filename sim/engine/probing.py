"""The highest pfd anywhere from one satellite that serves ground cells, by a search.

The geometries that are tried do not depend on the run's steps or duration. They are those of the
long run: any time, and any turn of the constellation.
"""

import math

import numpy as np

from ...arrays import Floats
from .kernels.probe import probe_cells
from .moments import CUBE_STEPS, turned
from .plan import Plan
from .radiation import work_for

_BUDGET = 100_000_000
"""Beams summed, which takes some tenths of a second."""
_STATES = 150_000
_TURNS_OF_A_TIME = 8
_PLACEMENTS = 4
_DAY_S = 86400.0


def highest_from_cells(plan: Plan, index: int) -> Floats:
    """In W/m² in 1 MHz, at each whole degree of elevation."""
    constellation, tracker = plan.scenario.constellations[index], plan.trackers[index]
    assert constellation.cells
    count = int(np.clip(_STATES / tracker.size, 24, 20_000))
    turns = _TURNS_OF_A_TIME if constellation.turned.all() else 1
    times, steps = np.arange(math.ceil(count / turns)), np.arange(count)
    # A day shows every part of an orbit, but tracks that are held may take longer to repeat.
    span_s = _DAY_S * (10 if constellation.fixed_tracks else 1)
    states = tracker.states(times * CUBE_STEPS[0] % 1 * span_s)[steps % len(times)]
    states = turned(states, np.outer(math.tau * (steps * CUBE_STEPS[1] % 1), constellation.turned))

    grids = (
        _PLACEMENTS if constellation.cells.floating and plan.scenario.settings.time.long_run else 1
    )
    width_rad = np.float32(math.radians(constellation.cells.pattern.beamwidth_deg))
    highest = np.zeros(91)
    for grid in range(grids):
        system, _ = plan.system_at(index, (0.5 + grid * CUBE_STEPS) % 1)
        if len(system.beams.block):
            legs, _ = tracker.glimpses(steps[grid::grids], states[grid::grids])
            probe_cells(system, legs, width_rad, _BUDGET // grids, work_for(system, legs), highest)
    return highest
