"""A constellation, as the kernels read it."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ....arrays import Floats, Integers, Singles
from ....orbits.earth import EQUATORIAL_RADIUS_KM
from ...radio.antennas import Parabolic, Pattern, Tabulated
from ...radio.apertures import SteeredArray
from ...radio.beams import GroundCells, Lattice, lattice
from ...radio.constellation import SpotBeams
from ...radio.coupling import coupling_w
from ...radio.masks import Mask, PfdMask
from ...radio.propagation import spreading_db
from ...scenario.scenario import Scenario
from ..kernels import layout
from ..kernels.footprint import MARGIN, ROUGH, TILE, draw_maps
from ..kernels.layout import Beams, Footprint, Interferer, Panel
from ..legs import Tracker
from ..work import beam_work, new_work
from . import curves as curve_tables
from .cells import NO_CELLS, NO_VECTORS, tiled_cells
from .route import distinct, sine_offset, singles
from .traffic import NO_TRAFFIC, traffic

_DROWNED_DB = 50.0
_NODES_PER_BEAMWIDTH = 36
_LARGEST_MAP = 1600
_MOST_MAP_NODES = 20_000_000

_ZERO = np.float32(0)
_NO_PANEL = Panel(_ZERO, _ZERO, _ZERO, _ZERO, _ZERO)
_NO_BEAMS = Beams(NO_VECTORS, np.zeros(0, np.uint32), singles([]), _ZERO, _ZERO, _ZERO, _NO_PANEL)
NO_FOOTPRINT = Footprint(
    np.zeros((0, 0), np.int32), 0, _ZERO, np.zeros((0, 0), np.int64), NO_VECTORS
)


def interferer(scenario: Scenario, index: int, tracker: Tracker, steps: int) -> Interferer:
    """`steps` is about how many the run has, which says what tables are worth making."""
    payload = scenario.payloads[index]
    weights, (windows, crowding) = _weights(scenario, payload), _windows(payload)
    beams, footprint, load, scale = _NO_BEAMS, NO_FOOTPRINT, NO_TRAFFIC, 1.0
    if isinstance(payload, Mask):
        kind = layout.PFD_MASK if isinstance(payload, PfdMask) else layout.EIRP_MASK
        scale = 10 ** (max(payload.levels_db) / 10)
        curve = curve_tables.mask_curve(payload, sine_offset(scenario))
    else:
        kind, spots, load = layout.GROUND_CELLS, payload.beams, traffic(scenario, index, payload)
        curve = curve_tables.pattern_curve(spots.pattern)
        if isinstance(spots, Lattice):
            kind, beams = layout.LATTICE, lattice_beams(spots, payload.plan.counts)
            scale = payload.mean_load if load.model == layout.STEADY else 1.0
            # The maps hold neither the blocks apart, as a pfd needs, nor an array's fine lobes.
            if load.model == layout.STEADY and not (
                index in scenario.pfd_watched or beams.panel.columns
            ):
                pairs = tracker.in_sight * len(scenario.hops) * steps
                perigee_km = float(tracker.ephemeris.perigee_km.min())
                footprint = _footprint(spots, scale * weights, perigee_km, pairs)
    built = Interferer(
        *(kind, singles(scale * weights), curve, beams, footprint, NO_CELLS, load),
        *(singles(scale * windows), singles(crowding)),
    )
    if isinstance(payload, SpotBeams) and kind == layout.GROUND_CELLS:
        return with_cells(built, payload)
    return built


def _windows(payload: SpotBeams | Mask) -> tuple[Floats, Floats]:
    """`Interferer.windows` and `crowding`; for a mask, where its level is 0 dB."""
    spread = 1.0 if isinstance(payload, PfdMask) else 10 ** (-spreading_db(1.0) / 10)
    if isinstance(payload, Mask):
        return np.full((1, 1), spread * min(payload.width_mhz, 1)), np.ones(1)
    plan = payload.plan
    crowding = np.maximum(plan.counts * min(plan.bandwidth_mhz, 1), 1)
    if payload.traffic.model in ("full", "uniform"):
        crowding = np.ones(len(crowding))
    return spread * 10 ** (plan.eirp_dbw / 10) * plan.fullest_megahertz, crowding


def with_cells(system: Interferer, payload: SpotBeams) -> Interferer:
    spots, counts = payload.beams, payload.plan.counts
    assert isinstance(spots, GroundCells)
    order, cells = tiled_cells(spots)
    beams = _beams(spots.pattern, NO_VECTORS, spots.block[order], counts)
    return system._replace(beams=beams, cells=cells)


def _weights(scenario: Scenario, payload: SpotBeams | Mask) -> Floats:
    b_tables = [None, scenario.video.b_table] if scenario.video else [None]
    passbands, band = distinct([hop.passband for hop in scenario.hops])
    taken_w = np.array([[coupling_w(payload, each, b) for b in b_tables] for each in passbands])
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
    panel = _NO_PANEL
    if isinstance(pattern, SteeredArray):
        sizes = pattern.columns, pattern.rows, pattern.spacing_wavelengths
        panel = Panel(*singles([*sizes, *np.radians(pattern.element_widths_deg)]))
    return Beams(
        axis=axes,
        block=block.astype(np.uint32),
        carriers=singles(counts[block]),
        far_gain=np.float32(10 ** (pattern.relative_db(180.0) / 10) if flat else 0),
        flat_chord=_chord(pattern.flat_from_deg) * np.float32(1.0001),
        drowned_chord=np.float32(drowned_rad),
        panel=panel,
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
    work = beam_work(new_work(beams, blocks=blocks, channels=1))
    curve = curve_tables.pattern_curve(pattern)
    draw_maps(beams, curve, singles(weights), np.float32(per_tangent), work, raw, maps)
    return maps.reshape(len(weights), -1)
