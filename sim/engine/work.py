"""The kernels' working memory."""

import math

import numpy as np

from ...arrays import Singles
from .kernels.layout import Beams, BeamWork, Frame, Loads, Path, Sightings, Work

_BATCH = 1024
_LINE = 16
"""Floats in a line of the processor's cache. A vector that straddles two is slow to load."""


def _whole_lines(count: int) -> int:
    return -(-count // _LINE) * _LINE


def _aligned(*shape: int) -> Singles:
    room = np.zeros(math.prod(shape) + _LINE, np.float32)
    first = -room.ctypes.data // room.itemsize % _LINE
    return room[first : first + math.prod(shape)].reshape(shape)


def new_work(beams: Beams, *, blocks: int, channels: int, together: int = 0) -> Work:
    """Room for a batch of sightings, and at least `together`, with every beam fully loaded."""
    size, count = (
        _whole_lines(max(_BATCH if len(beams.block) < 500 else 256, together)),
        len(beams.block),
    )
    on_ground = count > beams.axis.shape[1]

    def rows(*shape: int) -> Singles:
        return _aligned(*shape, size)

    per_beam = (1, count) if on_ground else (count, size)
    carried = np.bincount(beams.block, minlength=blocks).astype(np.float32)
    longest = _whole_lines(max(size, count))
    return Work(
        sightings=Sightings(
            rows(3),
            rows(3),
            satellite=np.zeros(size, np.uint32),
            step=np.zeros(size, np.int64),
            column=np.zeros(size, np.uint32),
            weight=np.ones(size, np.float32),
        ),
        frame=Frame(rows(3), rows(3), rows(3)),
        path=Path(rows(3), rows(), rows(), rows(), rows(), rows(3)),
        loads=Loads(
            share=np.ones(per_beam, np.float32),
            harm=np.zeros(per_beam, np.float32),
            carried=np.repeat(carried[:, None], size, axis=1),
            server=np.zeros(count, np.int32),
            start=np.zeros(size + 1, np.int64),
            cell=np.zeros(count, np.uint32),
            block=np.zeros(count, np.uint32),
            axis=np.zeros((3, count), np.float32),
            power=np.ones(count, np.float32),
        ),
        outward=rows(3),
        near_km=rows(3),
        by_block=rows(blocks),
        power=rows(channels),
        taken=rows(2),
        spare=_aligned(4, longest),
        indices=np.zeros((1, longest), np.int32),
        keys=np.zeros(size, np.uint64),
    )


def beam_work(work: Work) -> BeamWork:
    share, carried = work.loads.share, work.loads.carried
    return BeamWork(work.outward, work.by_block, share, carried, work.spare, work.indices)
