"""Ground cells, as the kernels read them."""

import math
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ....arrays import Floats, Integers
from ....orbits.earth import earth_fixed_km, zenith
from ...radio.beams import GroundCells
from ..kernels.layout import Cells, Patches, Region
from .route import singles

if TYPE_CHECKING:
    from ...radio.areas import Area

_CELLS_PER_TILE = 64
_TILES_PER_DISTRICT = 8
_MOST_BANDS = 2048

NO_VECTORS, _NO_INTEGERS = np.zeros((3, 0), np.float32), np.zeros(0, np.int64)
_ANYWHERE = Region(0.0, 0.0, _NO_INTEGERS, np.zeros((0, 4)))
_NO_PATCHES = Patches(_NO_INTEGERS, _NO_INTEGERS, singles([]))
NO_CELLS = Cells(
    position_km=NO_VECTORS,
    zenith=NO_VECTORS,
    key=np.zeros(0, np.uint64),
    tiles=_NO_PATCHES,
    districts=_NO_PATCHES,
    least_sine=np.float32(0),
    power=singles([]),
    power_control=False,
    random=False,
    avoided=np.float32(0),
    region=_ANYWHERE,
)


def tiled_cells(spots: GroundCells) -> tuple[Integers, Cells]:
    """The cells in compact tiles, and for each its place in the user's order."""
    if not len(spots.block):
        return _NO_INTEGERS, NO_CELLS
    position_km = earth_fixed_km(spots.latitude_deg, spots.longitude_deg)
    tiles = compact_groups(position_km, _CELLS_PER_TILE)
    order, starts = np.concatenate(tiles), np.cumsum([0, *map(len, tiles)], dtype=np.int64)
    position_km = np.ascontiguousarray(position_km[order].T)
    area = spots.sending_area
    return order, Cells(
        position_km=singles(position_km),
        zenith=singles(zenith(spots.latitude_deg, spots.longitude_deg)[order].T),
        key=_cell_keys(spots)[order],
        tiles=_patches(position_km, starts),
        districts=_patches(position_km, np.append(starts[:-1:_TILES_PER_DISTRICT], starts[-1])),
        least_sine=np.float32(math.sin(math.radians(spots.min_elevation_deg))),
        power=singles(10 ** (spots.offset_db[order] / 10)),
        power_control=spots.power_control,
        random=spots.random_selection,
        avoided=np.float32(4 * math.sin(math.radians(spots.gso_avoidance_deg) / 2) ** 2),
        region=_region(area) if area else _ANYWHERE,
    )


def _patches(position_km: Floats, starts: Integers) -> Patches:
    firsts, sizes = starts[:-1], np.diff(starts)

    def from_km(middles_km: Floats) -> Floats:
        return np.asarray(
            np.linalg.norm(position_km - np.repeat(middles_km, sizes, axis=1), axis=0)
        )

    off_km = from_km(np.add.reduceat(position_km, firsts, axis=1) / sizes)
    nearest = np.flatnonzero(off_km == np.repeat(np.minimum.reduceat(off_km, firsts), sizes))
    centres = nearest[np.searchsorted(nearest, firsts)].astype(np.int64)
    return Patches(
        starts, centres, singles(np.maximum.reduceat(from_km(position_km[:, centres]), firsts))
    )


@lru_cache(maxsize=8)
def _region(area: "Area") -> Region:
    rings = [ring for part in area.shape.geoms for ring in (part.exterior, *part.interiors)]
    points = [np.radians(ring.coords)[:, :2] for ring in rings]
    ends = np.concatenate([np.stack([each[:-1], each[1:]], axis=1) for each in points])
    ends = np.where(ends[:, :1, 1:] > ends[:, 1:, 1:], ends[:, ::-1], ends)
    (start, south), (end, north) = ends[ends[:, 0, 1] < ends[:, 1, 1]].transpose(1, 2, 0)
    bands = min(len(south) // 4 + 1, _MOST_BANDS)
    per_rad = bands / (north.max() - south.min()) * (1 - 1e-12)
    first, last = (((each - south.min()) * per_rad).astype(np.int64) for each in (south, north))
    counts = last - first + 1
    edge = np.repeat(np.arange(len(south)), counts)
    band = first[edge] + np.arange(len(edge)) - np.repeat(np.cumsum(counts) - counts, counts)
    edges = np.column_stack([south, start, north, (end - start) / (north - south)])
    band_start = np.cumsum([0, *np.bincount(band, minlength=bands)], dtype=np.int64)
    return Region(
        float(south.min()), float(per_rad), band_start, edges[edge[np.argsort(band, kind="stable")]]
    )


def _cell_keys(spots: GroundCells) -> NDArray[np.uint64]:
    """From its place, so that a cell keeps its random numbers when others are left out."""
    latitude, longitude = (
        np.round(1e5 * (each + 180)).astype(np.int64)
        for each in (spots.latitude_deg, spots.longitude_deg)
    )
    place = latitude << 26 | longitude
    # Several beams may serve one place, and each draws for itself.
    order = np.argsort(place, kind="stable")
    repeat = np.empty_like(place)
    repeat[order] = np.arange(len(place)) - np.searchsorted(place[order], place[order])
    return np.asarray(place + (repeat << 51)).astype(np.uint64)


def compact_groups(position_km: Floats, most: int) -> list[Integers]:
    """Indices of neighbouring places, in groups of at most `most`, by halving the widest way."""
    groups, waiting, rows_km = [], [np.arange(len(position_km))], position_km.T.copy()
    while waiting:
        group = waiting.pop()
        if len(group) <= most:
            groups.append(group)
            continue
        own_km = rows_km.take(group, axis=1)
        group = group[
            own_km[(own_km.max(axis=1) - own_km.min(axis=1)).argmax()].argsort(kind="stable")
        ]
        half = most * math.ceil(len(group) / most / 2)
        waiting += [group[half:], group[:half]]
    return groups
