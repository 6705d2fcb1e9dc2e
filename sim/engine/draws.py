"""The fades that are drawn for some steps."""

from typing import NamedTuple

from ...arrays import Integers, Singles


class Draws(NamedTuple):
    ratios: Singles
    """By `kernels.fades.RATIOS` and draw. A digital route has the first three."""
    weight: Singles
    starts: Integers
    """Where each step's draws start."""
    paired: bool
    """Whether they come from importance sampling, which gives each step an even number."""
