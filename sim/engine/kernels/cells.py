"""What a satellite sends toward a place, by the beams that `serving.py` has pointed at cells."""

from numpy import float32, uint64

from .arrival import off_axis
from .curves import read
from .jit import Array, Real, routine, stage
from .layout import Interferer, Panel, Work
from .panel import element, steered
from .scalars import FIRST, ZERO, Vector, column, dot, minus, times


@stage
def _steered(
    panel: Panel,
    scale: Real,
    way: Vector,
    ahead: Vector,
    side: Vector,
    axis: Array,
    first: int,
    count: int,
    out: Array,
) -> None:
    for offset in range(count):
        gap = minus(way, column(axis, uint64(first + offset)))
        out[offset] = scale * steered(panel, dot(gap, ahead), dot(gap, side))


@routine
def _beam_gains(system: Interferer, sighting: int, way: Vector, work: Work) -> tuple[int, int]:
    """Set `work.spare[1]` to the gains of a sighting's beams; return their first and count."""
    loads, panel, frame = work.loads, system.beams.panel, work.frame
    first, size = loads.start[sighting], loads.start[sighting + 1] - loads.start[sighting]
    if panel.columns:
        ahead, side = column(frame.ahead, sighting), column(frame.side, sighting)
        down = column(frame.down, sighting)
        scale = element(panel, (dot(way, ahead), dot(way, side), dot(way, down)))
        _steered(panel, scale, way, ahead, side, loads.axis, first, size, work.spare[1])
    else:
        off_axis(way, loads.axis, first, size, work.spare[0])
        read(system.pattern, FIRST, work.spare[0], size, work.spare[1])
    return first, size


@routine
def sum_toward(system: Interferer, sighting: int, way: Vector, work: Work) -> None:
    """Set one column of `work.by_block` to the gain, summed over each block's beams by load."""
    loads, gain, sums = work.loads, work.spare[1], work.by_block
    first, size = _beam_gains(system, sighting, way, work)
    share, power = loads.share[0, first:], loads.power[first:]
    if len(sums) == 1:
        total = ZERO
        for at in range(size):
            total += share[at] * power[at] * gain[at]
        sums[0, sighting] = total
        return
    for block in range(len(sums)):
        sums[block, sighting] = ZERO
    blocks = loads.block[first:]
    for at in range(size):
        sums[blocks[at], sighting] += share[at] * power[at] * gain[at]


@routine
def sum_cells(system: Interferer, count: int, work: Work) -> None:
    """The same toward the site of `work.path`, for each sighting that it sees."""
    for i in range(count):
        if work.path.air[i] > 0 and work.loads.start[i + 1] > work.loads.start[i]:
            sum_toward(system, i, times(float32(-1), column(work.path.direction, i)), work)
        else:
            for block in range(len(work.by_block)):
                work.by_block[block, i] = ZERO


@routine
def add_cell_harm(system: Interferer, weights: Array, count: int, work: Work) -> None:
    """Add to `work.loads.harm` what each beam, when full, does along paths of `work.path.gain`."""
    loads, path, gain = work.loads, work.path, work.spare[1]
    for i in range(count):
        if path.gain[i] > 0:
            way = times(float32(-1), column(path.direction, i))
            first, size = _beam_gains(system, i, way, work)
            for at in range(first, first + size):
                taken = weights[loads.block[at]] * path.gain[i] * loads.power[at]
                loads.harm[0, at] += taken * gain[at - first]
