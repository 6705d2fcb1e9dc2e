"""A constellation, as the kernels read it."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ....arrays import Floats, Integers, Singles
from ....orbits.earth import EQUATORIAL_RADIUS_KM, earth_fixed_km, zenith
from ...radio.antennas import Parabolic, Pattern, Tabulated
from ...radio.beams import GroundCells, Lattice, lattice
from ...radio.constellation import SpotBeams
from ...radio.coupling import coupling_w
from ...radio.masks import Mask, PfdMask
from ...scenario.scenario import Scenario
from ..kernels import layout
from ..kernels.footprint import MARGIN, ROUGH, TILE, draw_maps
from ..kernels.layout import Beams, Cells, Footprint, Interferer
from ..legs import Tracker
from ..work import new_work
from . import curves as curve_tables
from .route import distinct, sine_offset, singles
from .traffic import NO_TRAFFIC, traffic

_DROWNED_DB = 50.0
_CELLS_PER_TILE = 64
_NODES_PER_BEAMWIDTH = 36
_LARGEST_MAP = 1600
_MOST_MAP_NODES = 20_000_000

_NO_VECTORS, _NO_INTEGERS = np.zeros((3, 0), np.float32), np.zeros(0, np.int64)
_ZERO = np.float32(0)
_NO_BEAMS = Beams(_NO_VECTORS, np.zeros(0, np.uint32), singles([]), _ZERO, _ZERO, _ZERO)
_NO_CELLS = Cells(
    _NO_VECTORS, _NO_VECTORS, np.zeros(0, np.uint64), _NO_INTEGERS, _NO_INTEGERS, singles([]), _ZERO
)
NO_FOOTPRINT = Footprint(
    np.zeros((0, 0), np.int32), 0, _ZERO, np.zeros((0, 0), np.int64), _NO_VECTORS
)


def interferer(scenario: Scenario, index: int, tracker: Tracker, steps: int) -> Interferer:
    """`steps` is about how many the run has, which says what tables are worth making."""
    payload = scenario.payloads[index]
    weights = _weights(scenario, payload)
    if isinstance(payload, Mask):
        kind = layout.PFD_MASK if isinstance(payload, PfdMask) else layout.EIRP_MASK
        weights = weights * 10 ** (max(payload.levels_db) / 10)
        curve = curve_tables.mask_curve(payload, sine_offset(scenario))
        return Interferer(
            kind, singles(weights), curve, _NO_BEAMS, NO_FOOTPRINT, _NO_CELLS, NO_TRAFFIC
        )

    spots, load = payload.beams, traffic(scenario, index, payload)
    curve = curve_tables.pattern_curve(spots.pattern)
    if isinstance(spots, GroundCells):
        bare = Interferer(
            layout.GROUND_CELLS, singles(weights), curve, _NO_BEAMS, NO_FOOTPRINT, _NO_CELLS, load
        )
        return with_cells(bare, payload)

    footprint = NO_FOOTPRINT
    if load.model == layout.STEADY:
        weights = weights * payload.mean_load
        pairs = tracker.in_sight * len(scenario.hops) * steps
        footprint = _footprint(spots, weights, float(tracker.ephemeris.perigee_km.min()), pairs)
    beams = lattice_beams(spots, payload.plan.counts)
    return Interferer(layout.LATTICE, singles(weights), curve, beams, footprint, _NO_CELLS, load)


def with_cells(system: Interferer, payload: SpotBeams) -> Interferer:
    spots, counts = payload.beams, payload.plan.counts
    assert isinstance(spots, GroundCells)
    order, cells = tiled_cells(spots)
    beams = _beams(spots.pattern, _NO_VECTORS, spots.block[order], counts)
    return system._replace(beams=beams, cells=cells)


def _weights(scenario: Scenario, payload: SpotBeams | Mask) -> Floats:
    b_tables = [None, scenario.video.b_table] if scenario.video else [None]
    bands_mhz, band = distinct([hop.band_mhz for hop in scenario.hops])
    taken_w = np.array([[coupling_w(payload, each, b) for b in b_tables] for each in bands_mhz])
    own_db = [h.antenna.peak_dbi - h.feeder_loss_db - h.noise_dbw for h in scenario.hops]
    gains_db = np.subtract(own_db, scenario.settings.propagation.polarisation_loss_db)
    return np.asarray(taken_w[band] * 10 ** (gains_db[:, None, None] / 10))


def _chord(angle_deg: float) -> np.float32:
    return np.float32(2 * math.sin(math.radians(min(angle_deg, 180)) / 2))


def _beams(pattern: Pattern, axes: Singles, block: Integers, counts: Integers) -> Beams:
    flat = pattern.flat_from_deg < 180
    drowned_rad = 4.0
    if isinstance(pattern, Parabolic):
        drowned_rad = math.radians(pattern.angle_at_deg(_DROWNED_DB))
    return Beams(
        axis=axes,
        block=block.astype(np.uint32),
        carriers=singles(counts[block]),
        far_gain=np.float32(10 ** (pattern.relative_db(180.0) / 10) if flat else 0),
        flat_chord=_chord(pattern.flat_from_deg) * np.float32(1.0001),
        drowned_chord=np.float32(drowned_rad),
    )


def lattice_beams(spots: Lattice, counts: Integers) -> Beams:
    return _beams(spots.pattern, singles(spots.axes.T), spots.block, counts)


def _footprint(spots: Lattice, weights: Floats, perigee_km: float, pairs: float) -> Footprint:
    """Maps for the receivers, if they pay for themselves and can show the pattern's detail."""
    pattern = spots.pattern
    # Wide spacing makes the valleys between beams of one block sharp.
    node_deg = pattern.beamwidth_deg / _NODES_PER_BEAMWIDTH
    node_deg *= np.clip(pattern.beamwidth_deg / max(spots.spacing_deg, 1e-9), 0.5, 1)
    if isinstance(pattern, Tabulated):
        gaps_deg = np.diff(pattern.angles_deg)
        node_deg = min(node_deg, gaps_deg[gaps_deg > 0].min())
    per_tangent = 2 / math.radians(min(node_deg, 0.25))
    # Stations stand a little above the Earth, and satellites dip a little under their perigee.
    limb_rad = math.asin(min((EQUATORIAL_RADIUS_KM + 40) / perigee_km, 1))
    size = TILE * math.ceil(2 * (math.tan(limb_rad / 2) * per_tangent + MARGIN) / TILE)

    scale = weights.max(axis=-1)
    shapes = (weights / np.where(scale, scale, 1)[..., None]).reshape(scale.size, -1)
    # Receivers that weight the blocks alike, but for rounding, share a map.
    keys, row = distinct([tuple(float(f"{x:.5g}") for x in shape) for shape in shapes])
    if size > _LARGEST_MAP or size**2 * len(keys) > min(_MOST_MAP_NODES, 8 * pairs):
        return NO_FOOTPRINT
    maps = _maps(pattern, len(spots.block), spots.spacing_deg, tuple(keys), size, per_tangent)
    return Footprint(maps, size, np.float32(per_tangent), row.reshape(scale.shape), singles(scale))


@lru_cache(maxsize=2)
def _maps(
    pattern: Pattern,
    count: int,
    spacing_deg: float,
    weights: tuple[tuple[float, ...], ...],
    size: int,
    per_tangent: float,
) -> NDArray[np.int32]:
    blocks = len(weights[0])
    beams = lattice_beams(lattice(pattern, count, spacing_deg, blocks), np.ones(blocks, np.int64))
    raw = np.full((len(weights), size, size), np.nan, np.float32)
    maps = np.full(raw.shape, ROUGH, np.int32)
    work = new_work(beams, blocks=blocks, channels=1)
    curve = curve_tables.pattern_curve(pattern)
    draw_maps(beams, curve, singles(weights), np.float32(per_tangent), work, raw, maps)
    return maps.reshape(len(weights), -1)


def tiled_cells(spots: GroundCells) -> tuple[Integers, Cells]:
    """The cells in compact tiles, and for each its place in the user's order."""
    if not len(spots.block):
        return _NO_INTEGERS, _NO_CELLS
    position_km = earth_fixed_km(spots.latitude_deg, spots.longitude_deg)
    tiles = compact_groups(position_km, _CELLS_PER_TILE)
    order = np.concatenate(tiles)
    starts = np.cumsum([0, *map(len, tiles)])
    centres, radii_km = [], []
    for start, tile in zip(starts, tiles, strict=False):
        points_km = position_km[tile]
        middle = np.linalg.norm(points_km - points_km.mean(axis=0), axis=1).argmin()
        centres.append(start + middle)
        radii_km.append(np.linalg.norm(points_km - points_km[middle], axis=1).max())
    return order, Cells(
        position_km=singles(position_km[order].T),
        zenith=singles(zenith(spots.latitude_deg, spots.longitude_deg)[order].T),
        key=_cell_keys(spots)[order],
        tile_start=starts.astype(np.int64),
        tile_centre=np.array(centres, np.int64),
        tile_radius_km=singles(radii_km),
        least_sine=np.float32(math.sin(math.radians(spots.min_elevation_deg))),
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
