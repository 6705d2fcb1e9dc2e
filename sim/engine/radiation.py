"""Calling the kernels that carry a constellation's power to the receivers."""

from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Integers, Singles
from .kernels.binning import bin_ratios
from .kernels.bins import ELEVATIONS
from .kernels.interference import from_cells, from_lattice, from_mask, from_steady_lattice
from .kernels.layout import GROUND_CELLS, LATTICE, STEADY, Interferer, Legs, Receivers, Sums, Work
from .tally import Histogram, PfdTally
from .work import beam_work, new_work

_KERNELS = {LATTICE: from_lattice, GROUND_CELLS: from_cells}


class Received(NamedTuple):
    """What arrives in some steps."""

    i_n: Singles
    """By channel, hop and step."""
    sums: list[Sums]
    """By constellation. They all add to `i_n`."""

    @property
    def by_satellite(self) -> Floats:
        return np.concatenate([each.by_satellite for each in self.sums])

    def pfd_tally(self, weight: Singles, groups: Integers) -> PfdTally:
        """The arguments are those of `bin_ratios`."""
        if not (watched := [each for each in self.sums if len(each.pfd)]):
            return PfdTally.none()
        aggregate = np.concatenate([each.pfd.max(axis=1) for each in watched])
        highest = np.concatenate([each.highest_pfd for each in watched])
        return PfdTally(highest, Histogram(*bin_ratios(aggregate, weight, groups)))


def new_sums(i_n: Singles, satellites: int, sites: int = 0, windows: int = 0) -> Sums:
    """Without `sites`, the pfd is not followed."""
    pfd = np.zeros((sites, windows, i_n.shape[-1]), np.float32)
    return Sums(i_n, np.zeros(satellites), pfd, np.zeros((sites, ELEVATIONS), np.float32))


def sends(system: Interferer, sums: Sums) -> bool:
    """Whether a constellation could add anything."""
    matters = bool(system.weights.any()) or len(sums.pfd) > 0
    return matters and (system.kind != GROUND_CELLS or len(system.beams.block) > 0)


def work_for(system: Interferer, legs: Legs, batch: int = 0) -> Work:
    _, channels, blocks = system.weights.shape
    together = int(np.diff(legs.group_start).max(initial=batch))
    return new_work(system.beams, blocks=blocks, channels=channels, together=together)


def radiate(
    receivers: Receivers, system: Interferer, legs: Legs, sums: Sums, batch: int = 0
) -> Work:
    """Add a constellation's interference to `sums`. The returned memory holds the last batch."""
    work = work_for(system, legs, batch)
    if system.kind == LATTICE and system.traffic.model == STEADY and not len(sums.pfd):
        source = system.weights, system.pattern, system.beams, system.footprint, legs
        room = work.sightings, work.frame, work.path, beam_work(work), work.power, work.taken
        from_steady_lattice(*(receivers, *source, *room, sums.i_n, sums.by_satellite))
    else:
        _KERNELS.get(system.kind, from_mask)(receivers, system, legs, work, sums)
    return work
