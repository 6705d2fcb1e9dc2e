"""Which satellite serves each ground cell, and where its beam points. A batch is one step."""

import numpy as np
from numpy import float32, int32, uint32, uint64

from ....orbits.earth import EQUATORIAL_RADIUS_KM, FLATTENING
from ....orbits.ephemeris import GEOSTATIONARY_RADIUS_KM
from .arrival import fill, look
from .jit import Array, Real, inline, routine, stage
from .layout import Cells, Interferer, Patches, Region, Work
from .scalars import (
    FIRST,
    HALF,
    ONE,
    ZERO,
    Vector,
    bits_of,
    chord_squared,
    column,
    dot,
    fork,
    minus,
    put,
    uniform,
    unit,
)

UNSERVED = -1
_LEAST_CURVATURE_KM = float32(6300)
_ARC_KM = float32(GEOSTATIONARY_RADIUS_KM)
_SELECTION = uint64(2**63)
"""A counter that no step has."""


@stage
def _doubt(radius_km: Real, spread: Array, sine: Array, count: int, most: Array) -> Real:
    """From the sines at a patch's centre, the most that each satellite has in any of its cells.

    Returns what one of them has in all, or else 0.
    """
    # Positive floats are ordered as their bits are, and integers' extremes vectorise.
    assured = int32(0)
    for i in range(count):
        # A bound on the arcsine, for the parallax; and the lean of the cells' zeniths.
        x = radius_km * np.sqrt(spread[i])
        parallax = x * (ONE + float32(0.6) * x * x) if x < ONE else float32(4)
        angle = parallax + radius_km / _LEAST_CURVATURE_KM
        slope = angle * np.sqrt(max(float32(1.00001) - sine[i] * sine[i], ZERO)) + float32(1e-5)
        bend = HALF * angle * angle * sine[i]
        most[i] = sine[i] + slope - min(bend, ZERO)
        assured = max(assured, int32(bits_of(sine[i] - slope - max(bend, ZERO))))
    return int32(assured).view(float32)


@stage
def _elevations(
    satellite_km: Vector, position_km: Array, zenith: Array, first: int, count: int, sine: Array
) -> None:
    for offset in range(count):
        cell = uint64(first + offset)
        way = unit(minus(satellite_km, column(position_km, cell)))
        sine[offset] = dot(way, column(zenith, cell))


@inline
def _on_arc(x: Real, y: Real, least_cosine: Real) -> tuple[Real, Real]:
    """The cosine and sine of the longitude of a point, held to the part of the arc in sight."""
    cos = min(max(x / np.sqrt(x * x + y * y + float32(1e-6)), least_cosine), ONE)
    sin = abs(y) / np.sqrt(x * x + y * y + float32(1e-6))
    sin = sin if cos > least_cosine else np.sqrt(max(ONE - cos * cos, ZERO))
    return cos, sin if y >= ZERO else -sin


@inline
def _nearer(
    way: Vector, out_km: Real, north_km: Real, least: Real, on: tuple[Real, Real]
) -> tuple[Real, Real]:
    """A step along the arc's tangent, to where it is nearest `way` (Gauss–Newton)."""
    line = _ARC_KM * on[0] - out_km, _ARC_KM * on[1], -north_km
    tangent = -on[1], on[0], ZERO
    lean, along, ahead = dot(line, tangent), dot(way, tangent), dot(way, line)
    step_km = (along * dot(line, line) - ahead * lean) / max(ahead - along * lean, ONE)
    return _on_arc(_ARC_KM * on[0] - step_km * on[1], _ARC_KM * on[1] + step_km * on[0], least)


@stage
def _avoid_arc(
    satellite_km: Vector,
    position_km: Array,
    zenith: Array,
    avoided: Real,
    first: int,
    count: int,
    sine: Array,
) -> None:
    """Bar a satellite from the cells that see it near the part of the arc over their horizon."""
    for offset in range(count):
        cell = uint64(first + offset)
        here, up = column(position_km, cell), column(zenith, cell)
        # In axes that have the cell at longitude 0.
        out_km = max(np.sqrt(here[0] * here[0] + here[1] * here[1]), ONE)
        x, y, z = unit(minus(satellite_km, here))
        way = (x * here[0] + y * here[1]) / out_km, (y * here[0] - x * here[1]) / out_km, z
        least = dot(here, up) / (_ARC_KM * np.sqrt(up[0] * up[0] + up[1] * up[1]))
        on = _on_arc(out_km + _ARC_KM * way[0], _ARC_KM * way[1], least)
        on = _nearer(way, out_km, here[2], least, _nearer(way, out_km, here[2], least, on))
        arc = unit((_ARC_KM * on[0] - out_km, _ARC_KM * on[1], -here[2]))
        barred = (least <= ONE) & (chord_squared(way, arc) < avoided)
        sine[offset] = -ONE if barred else sine[offset]


@stage
def _draw_lots(key: Real, keys: Array, least: Real, first: int, count: int, rank: Array) -> None:
    """Turn the sines that are high enough into random ranks, all over 1."""
    for offset in range(count):
        lot = ONE + uniform(fork(key, keys[uint64(first + offset)]))
        rank[offset] = lot if rank[offset] > least else -ONE


@stage
def _offer(rank: Array, index: Real, first: int, count: int, best: Array, server: Array) -> None:
    for offset in range(count):
        cell, higher = uint64(first + offset), rank[offset] > best[offset]
        best[offset] = rank[offset] if higher else best[offset]
        server[cell] = index if higher else server[cell]


@routine
def _rivals(
    cells: Cells, patches: Patches, patch: int, position_km: Array, count: int, work: Work
) -> Real:
    """Set `work.spare[0]` to the most that each satellite could be worth to a patch of cells.

    Returns the least that it must be worth, to serve any of them.
    """
    path, most, centre = work.path, work.spare[0], patches.centre[patch]
    site_km, zenith = column(cells.position_km, centre), column(cells.zenith, centre)
    look(site_km, zenith, ZERO, position_km, count, path.direction, path.spread, path.height)
    assured = _doubt(patches.radius_km[patch], path.spread, path.height, count, most)
    return cells.least_sine if cells.random or cells.avoided else max(assured, cells.least_sine)


@routine
def _choose(cells: Cells, key: Real, tile: int, count: int, work: Work) -> None:
    """Set `work.loads.server` for one tile, from the `count` satellites of `work.near_km`."""
    server, most, best, rank = work.loads.server, work.spare[0], work.spare[1], work.spare[2]
    first, size = cells.tiles.start[tile], cells.tiles.start[tile + 1] - cells.tiles.start[tile]
    needed = _rivals(cells, cells.tiles, tile, work.near_km, count, work)
    fill(cells.least_sine, size, best)
    for offset in range(size):
        server[uint64(first + offset)] = UNSERVED
    for near in range(count):
        if most[near] >= needed:
            at_km, sighting = column(work.near_km, near), work.indices[0, near]
            _elevations(at_km, cells.position_km, cells.zenith, first, size, rank)
            if cells.avoided:
                _avoid_arc(at_km, cells.position_km, cells.zenith, cells.avoided, first, size, rank)
            if cells.random:
                own = fork(key, work.sightings.satellite[sighting])
                _draw_lots(own, cells.key, cells.least_sine, first, size, rank)
            _offer(rank, sighting, first, size, best, server)


@routine
def _choose_all(cells: Cells, key: Real, count: int, work: Work) -> None:
    satellite_km, tile = work.sightings.position_km, FIRST
    for district in range(len(cells.districts.centre)):
        needed, near = _rivals(cells, cells.districts, district, satellite_km, count, work), FIRST
        for i in range(count):
            if work.spare[0, i] >= needed:
                put(work.near_km, near, column(satellite_km, i))
                work.indices[0, near], near = i, near + 1
        while cells.tiles.start[tile] < cells.districts.start[district + 1]:
            _choose(cells, key, tile, near, work)
            tile += 1


@routine
def _beneath(position_km: Vector) -> tuple[float, float, float]:
    """The geodetic latitude and the longitude under a satellite, and its height (Bowring)."""
    x, y, z = float(position_km[0]), float(position_km[1]), float(position_km[2])
    out_km, squared = np.sqrt(x * x + y * y), FLATTENING * (2 - FLATTENING)
    cos, sin, _ = unit((out_km * (1 - FLATTENING), z, 0.0))
    bulge_km = squared * EQUATORIAL_RADIUS_KM
    cos, sin, _ = unit((out_km - bulge_km * cos**3, z + bulge_km / (1 - FLATTENING) * sin**3, 0.0))
    height_km = out_km * cos + z * sin - EQUATORIAL_RADIUS_KM * np.sqrt(1 - squared * sin * sin)
    return np.arctan2(sin, cos), np.arctan2(y, x), height_km


@routine
def _holds(region: Region, latitude_rad: float, longitude_rad: float) -> bool:
    """Whether an odd number of edges lie to the east."""
    band, inside = np.floor((latitude_rad - region.south_rad) * region.bands_per_rad), False
    if 0 <= band < len(region.band_start) - 1:
        for edge in range(region.band_start[int(band)], region.band_start[int(band) + 1]):
            south, start, north, slope = region.edges[edge]
            if south <= latitude_rad < north:
                inside ^= longitude_rad < start + slope * (latitude_rad - south)
    return inside


@stage
def _point(
    cell_km: Array, cell: Array, origin_km: Vector, first: int, end: int, axis: Array
) -> None:
    for offset in range(end - first):
        at = uint64(first + offset)
        put(axis, at, unit(minus(column(cell_km, cell[at]), origin_km)))


@routine
def serve(system: Interferer, count: int, work: Work) -> None:
    """Give the cells, fully loaded, to their satellites, and point their beams."""
    cells, loads, satellite_km = system.cells, work.loads, work.sightings.position_km
    key = fork(fork(system.traffic.key, _SELECTION), work.sightings.step[0])
    _choose_all(cells, key, count, work)

    # Sort by satellite. One that does not send keeps its cells from the others all the same.
    start, place, height_km = loads.start, work.indices[0], work.spare[0]
    for i in range(count):
        place[i] = 0
    for server in loads.server:
        if server != UNSERVED:
            place[uint32(server)] += 1
    start[0] = 0
    for i in range(count):
        served = place[i]
        if served and (cells.power_control or len(cells.region.edges)):
            latitude_rad, longitude_rad, height_km[i] = _beneath(column(satellite_km, i))
            if len(cells.region.edges) and not _holds(cells.region, latitude_rad, longitude_rad):
                served = 0
        place[i], start[i + 1] = start[i] if served else UNSERVED, start[i] + served
    for cell in range(len(loads.server)):
        server = loads.server[cell]
        if server != UNSERVED and place[uint32(server)] != UNSERVED:
            at = uint32(place[uint32(server)])
            loads.cell[at], loads.block[at] = cell, system.beams.block[cell]
            loads.power[at] = cells.power[cell]
            place[uint32(server)] += 1

    fill(ONE, FIRST + start[count], loads.share[0])
    for i in range(count):
        origin_km = column(satellite_km, i)
        _point(cells.position_km, loads.cell, origin_km, start[i], start[i + 1], loads.axis)
        if cells.power_control:
            for own in range(start[i], start[i + 1]):
                range_squared = chord_squared(column(cells.position_km, loads.cell[own]), origin_km)
                loads.power[own] *= range_squared / (height_km[i] * height_km[i])
