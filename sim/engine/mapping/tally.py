"""What a map keeps of each receiver's draws."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ....arrays import Floats, Integers, Singles
from ..kernels.scaled import add_counts, bins_on_scale
from ..long_run.tally import ratio_variance, student_bound
from ..scatter import Halves
from ..tally import Z_95
from .scale import Scale

MEAN, OUTAGE, SHORT_TERM = range(3)


PFD_SCALE = Scale(((-150.0, -90.0),), growth=0.05, finest_db=0.1)


@dataclass
class Samples:
    """A chunk's samples by their bins. Most chunks have fewer samples than a `Scale` has bins."""

    bins: NDArray[np.uint16]
    extremes_db: Floats
    halves: Halves
    width: int

    @classmethod
    def of(cls, ratios: Singles, halves: Halves, scale: Scale) -> Self:
        """The samples run along the last axis."""
        rows, count = ratios.shape[:-1], ratios.shape[-1]
        bins, extremes_db = bins_on_scale(ratios.reshape(-1, count), scale.first, scale.merged)
        return cls(bins, extremes_db.reshape(*rows, 2), halves, int(scale.merged[-1]) + 1)

    def counted(self) -> "Levels":
        shape = *self.extremes_db.shape[:-1], self.width, 3 if len(self.halves[0]) else 1
        levels = Levels(np.zeros(shape), self.extremes_db.copy())
        levels.add(self)
        return levels


@dataclass
class Levels:
    """As a `Histogram`, but on a `Scale`."""

    counts: Floats
    extremes_db: Floats

    def add(self, later: Samples) -> None:
        mine, theirs = self.extremes_db, later.extremes_db
        self.counts = np.ascontiguousarray(self.counts)  # so that `rows` is no copy
        rows = self.counts.reshape(-1, *self.counts.shape[-2:])
        add_counts(later.bins, *later.halves, rows)
        mine[..., 0] = np.minimum(mine[..., 0], theirs[..., 0])
        mine[..., 1] = np.maximum(mine[..., 1], theirs[..., 1])

    def only(self, rows: Integers) -> "Levels":
        return Levels(self.counts[rows], self.extremes_db[rows])


@dataclass
class MapChunk:
    """What one chunk adds to the fields of a `MapTally`."""

    steps: int
    i_n: Samples
    sums: Floats
    squares: Floats
    totals: Floats
    site: Integers
    highest_pfd: Singles
    aggregate_pfd: Samples

    def tally(self) -> "MapTally":
        fields = dict(vars(self))
        fields.update(i_n=self.i_n.counted(), aggregate_pfd=self.aggregate_pfd.counted())
        return MapTally(**fields)


@dataclass
class MapTally:
    """By receiver, unless said otherwise."""

    steps: int
    i_n: Levels
    sums: Floats
    """Of I/N and, with a fade margin, of the rise in outage and of its short-term part."""
    squares: Floats
    """For each sum: as in a `LongRunTally`, or else a stepped run's variance alone."""
    totals: Floats
    """As in a `LongRunTally`. Empty for a stepped run."""
    site: Integers
    highest_pfd: Singles
    """From one satellite: by site, constellation and elevation."""
    aggregate_pfd: Levels
    """By site and constellation, on `PFD_SCALE`."""

    def add(self, later: MapChunk) -> None:
        self.steps += later.steps
        self.i_n.add(later.i_n)
        self.sums += later.sums
        self.squares += later.squares
        self.totals += later.totals
        self.highest_pfd = np.maximum(self.highest_pfd, later.highest_pfd)
        self.aggregate_pfd.add(later.aggregate_pfd)

    def only(self, rows: Integers) -> Self:
        sites, site = np.unique(self.site[rows], return_inverse=True)
        return replace(
            self,
            i_n=self.i_n.only(rows),
            sums=self.sums[rows],
            squares=self.squares[rows],
            site=site,
            highest_pfd=self.highest_pfd[sites],
            aggregate_pfd=self.aggregate_pfd.only(sites),
        )

    @property
    def weight(self) -> float:
        return float(self.totals[0]) if len(self.totals) else self.steps

    @property
    def errors_to_bound(self) -> float:
        return student_bound(self.steps**2 / self.totals[2]) if len(self.totals) else Z_95

    @property
    def sum_variance(self) -> Floats:
        if not len(self.totals):
            return self.squares[..., 0]
        return ratio_variance(self.sums, np.moveaxis(self.squares, -1, 0), self.totals)
