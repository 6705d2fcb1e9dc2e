"""Ground cells, as the kernels read them."""

import math
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ....arrays import Floats, Integers
from ....orbits.earth import earth_fixed_km, zenith
from ...radio.beams import GroundCells
from ..kernels.layout import Cells, Region
from .route import singles

if TYPE_CHECKING:
    from ...radio.areas import Area

_CELLS_PER_TILE = 64
_MOST_BANDS = 2048

NO_VECTORS, _NO_INTEGERS = np.zeros((3, 0), np.float32), np.zeros(0, np.int64)
_ANYWHERE = Region(0.0, 0.0, _NO_INTEGERS, np.zeros((0, 4)))
NO_CELLS = Cells(
    *(NO_VECTORS, NO_VECTORS, np.zeros(0, np.uint64), _NO_INTEGERS, _NO_INTEGERS, singles([])),
    *(np.float32(0), singles([]), False, False, np.float32(0), _ANYWHERE),
)


def tiled_cells(spots: GroundCells) -> tuple[Integers, Cells]:
    """The cells in compact tiles, and for each its place in the user's order."""
    if not len(spots.block):
        return _NO_INTEGERS, NO_CELLS
    position_km = earth_fixed_km(spots.latitude_deg, spots.longitude_deg)
    tiles = compact_groups(position_km, _CELLS_PER_TILE)
    order, sizes = np.concatenate(tiles), np.array(list(map(len, tiles)))
    position_km, starts = position_km[order], np.cumsum([0, *sizes])
    tile = np.repeat(np.arange(len(tiles)), sizes)
    middles_km = np.add.reduceat(position_km, starts[:-1]) / sizes[:, None]
    off_km = np.linalg.norm(position_km - middles_km[tile], axis=1)
    centres = np.flatnonzero(off_km == np.minimum.reduceat(off_km, starts[:-1])[tile])
    centres = centres[np.searchsorted(centres, starts[:-1])]
    off_km = np.linalg.norm(position_km - position_km[centres][tile], axis=1)
    area = spots.sending_area
    return order, Cells(
        position_km=singles(position_km.T),
        zenith=singles(zenith(spots.latitude_deg, spots.longitude_deg)[order].T),
        key=_cell_keys(spots)[order],
        tile_start=starts.astype(np.int64),
        tile_centre=centres.astype(np.int64),
        tile_radius_km=singles(np.maximum.reduceat(off_km, starts[:-1])),
        least_sine=np.float32(math.sin(math.radians(spots.min_elevation_deg))),
        power=singles(10 ** (spots.offset_db[order] / 10)),
        power_control=spots.power_control,
        random=spots.random_selection,
        avoided=np.float32(4 * math.sin(math.radians(spots.gso_avoidance_deg) / 2) ** 2),
        region=_region(area) if area else _ANYWHERE,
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
    groups, waiting = [], [np.arange(len(position_km))]
    while waiting:
        group = waiting.pop()
        if len(group) <= most:
            groups.append(group)
            continue
        points_km = position_km[group]
        group = group[np.argsort(points_km[:, np.ptp(points_km, axis=0).argmax()], kind="stable")]
        half = most * math.ceil(len(group) / most / 2)
        waiting += [group[half:], group[:half]]
    return groups
