"""The highest power flux-density from one satellite, against elevation, and its limits."""

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...baseband.criteria import appendix5
from ...orbits.earth import EQUATORIAL_RADIUS_KM, nadir_angle_rad, slant_range_km, unit
from ...orbits.ephemeris import satellite_frame
from ..engine.kernels.lattice import gains_toward
from ..engine.kernels.layout import Beams, Interferer
from ..engine.plan import Plan
from ..engine.survey import glimpses
from ..engine.tables.route import singles
from ..engine.work import new_work
from ..radio import pfd_limits
from ..radio.beams import GroundCells, frame_direction
from ..radio.constellation import Constellation, SpotBeams
from ..radio.masks import Mask, PfdMask
from ..radio.propagation import spreading_db

_ELEVATION_DEG = np.arange(91.0)
_ELEVATION_RAD = np.radians(_ELEVATION_DEG)
_CELL_STEPS = 24
_CELL_SATELLITES = 3
_CELL_BEARINGS = 16


def pfd_table(plan: Plan) -> pd.DataFrame:
    tables = []
    for index, system in enumerate(plan.scenario.constellations):
        level_db = _highest_db(plan, index)
        level_db[~np.isfinite(level_db)] = np.nan
        threshold_db, limit_db = _threshold_db(system), _limit_db(plan, system)
        columns = {
            "constellation": system.name,
            "elevation_deg": _ELEVATION_DEG,
            "pfd_dbw_m2_mhz": level_db,
            "threshold_dbw_m2_mhz": threshold_db,
            "excess_db": level_db - threshold_db,
            "limit_dbw_m2_mhz": limit_db,
            "limit_excess_db": level_db - limit_db,
        }
        tables.append(pd.DataFrame(columns))
    return pd.concat(tables, ignore_index=True)


def _threshold_db(system: Constellation) -> Floats:
    """The strictest of the bands that the constellation sends in; NaN if it is in none."""
    thresholds = [
        appendix5.pfd_threshold_dbw_m2_mhz(
            (low + high) / 2, _ELEVATION_DEG, geostationary=system.geostationary
        )
        for low, high in appendix5.BANDS_MHZ
        if any(lower < high and upper > low for lower, upper in system.blocks_mhz)
    ]
    return np.asarray(np.fmin.reduce(np.array([np.nan * _ELEVATION_DEG, *thresholds])))


def _limit_db(plan: Plan, system: Constellation) -> Floats:
    """Likewise Article 21's."""
    levels_db = [
        np.interp(_ELEVATION_DEG, each.elevations_deg, each.levels_dbw_m2_mhz)
        for each in pfd_limits.limits_of(system, plan.scenario.settings.time.start)
    ]
    return np.asarray(np.fmin.reduce(np.array([np.nan * _ELEVATION_DEG, *levels_db])))


def _highest_db(plan: Plan, index: int) -> Floats:
    payload, ephemeris = plan.scenario.constellations[index].payload, plan.trackers[index].ephemeris
    alive = ephemeris.lost_s > 0
    if not alive.any():
        return np.full(len(_ELEVATION_DEG), np.nan)
    if isinstance(payload, PfdMask):
        return payload.level_db(_ELEVATION_DEG) + _narrow_db(payload)
    ends_km = ephemeris.perigee_km[alive].min(), ephemeris.apogee_km[alive].max()
    lowest_km, highest_km = np.maximum(ends_km, EQUATORIAL_RADIUS_KM + 100)
    radius_km = np.unique(np.linspace(lowest_km, highest_km, 5).round(3))[:, None]
    if isinstance(payload, SpotBeams) and isinstance(payload.beams, GroundCells):
        sampled_db, in_cell_db = _from_cells_db(plan, index, plan.scenario.cut(payload))
        aimed_db = _one_beam_db(plan, index, payload, payload.beams, radius_km, in_cell_db)
        return np.maximum(sampled_db, aimed_db)

    nadir_rad = nadir_angle_rad(radius_km, _ELEVATION_RAD)
    if isinstance(payload, Mask):
        eirp_db = payload.level_db(np.degrees(nadir_rad)) + _narrow_db(payload)
    else:
        system, payload = plan.tables.systems[index], plan.scenario.cut(payload)
        count = np.clip(
            8 * 360 * np.sin(nadir_rad.max()) / payload.beams.pattern.beamwidth_deg, 180, 3600
        )
        bearing_rad = np.linspace(0, 2 * np.pi, 12 * int(count / 12), endpoint=False)
        directions = frame_direction(nadir_rad[..., None], bearing_rad)
        eirp_db = _eirp_db(payload, system, system.beams, directions).max(axis=-1)
    return np.asarray(
        (eirp_db - spreading_db(slant_range_km(radius_km, _ELEVATION_RAD))).max(axis=0)
    )


def _narrow_db(mask: Mask) -> float:
    """A band under 1 MHz wide puts less than its density into 1 MHz."""
    return float(10 * np.log10(min(mask.band_mhz[1] - mask.band_mhz[0], 1)))


def _eirp_db(payload: SpotBeams, system: Interferer, beams: Beams, directions: Floats) -> Floats:
    """One satellite's EIRP in its fullest megahertz. Only uniform traffic never fills a beam."""
    plan, blocks = payload.plan, len(payload.plan.blocks_mhz)
    work = new_work(beams, blocks=blocks, channels=1)
    gains = gains_toward(beams, system.pattern, singles(directions.reshape(-1, 3).T), work)
    # The fullest megahertz starts or ends where a block's carriers do.
    lower_mhz = np.array(plan.blocks_mhz)[:, 0]
    upper_mhz = lower_mhz + plan.counts * plan.bandwidth_mhz
    start_mhz = np.concatenate([lower_mhz, upper_mhz - 1])[:, None]
    shared_mhz = np.minimum(upper_mhz, start_mhz + 1) - np.maximum(lower_mhz, start_mhz)
    carriers = np.unique(np.maximum(shared_mhz, 0) / plan.bandwidth_mhz, axis=0)
    if payload.traffic.model == "uniform":
        carriers *= min(1, payload.traffic.capacity / beams.carriers.sum())
    most = np.einsum("wb,bd->wd", singles(carriers), gains).max(axis=0)
    with np.errstate(divide="ignore"):
        return np.reshape(plan.eirp_dbw + 10 * np.log10(most, dtype=float), directions.shape[:-1])


def _one_beam_db(
    plan: Plan,
    index: int,
    payload: SpotBeams,
    cells: GroundCells,
    radius_km: Floats,
    most_dbw: float,
) -> Floats:
    """One beam, aimed at each elevation from which a cell can be served. A sample misses some."""
    system = plan.scenario.constellations[index]
    nothing = np.full(len(_ELEVATION_DEG), -np.inf)
    if system.geostationary or not len(cells.block):
        return nothing
    reach_deg = max(90 - abs(90 - each.inclination_deg) for each in system.elements)
    apart_rad = np.radians(max(np.abs(cells.latitude_deg).min() - reach_deg, 0))
    highest_rad = np.arctan2(
        np.cos(apart_rad) - EQUATORIAL_RADIUS_KM / radius_km, np.sin(apart_rad)
    )
    lowest_rad = np.radians(cells.min_elevation_deg)
    aim_rad = np.clip(_ELEVATION_RAD, lowest_rad, highest_rad)
    off_axis_rad = nadir_angle_rad(radius_km, _ELEVATION_RAD) - nadir_angle_rad(radius_km, aim_rad)
    per_mhz = min(1 / payload.plan.bandwidth_mhz, payload.plan.counts[cells.block].max())
    eirp_db = min(payload.plan.eirp_dbw + 10 * np.log10(per_mhz), most_dbw)
    level_db = eirp_db + cells.pattern.relative_db(np.degrees(np.abs(off_axis_rad)))
    level_db -= spreading_db(slant_range_km(radius_km, _ELEVATION_RAD))
    return np.asarray(np.where(highest_rad >= lowest_rad, level_db, nothing).max(axis=0))


def _from_cells_db(plan: Plan, index: int, payload: SpotBeams) -> tuple[Floats, float]:
    """The highest pfd found at some steps across the run, and the highest EIRP toward a cell."""
    highest_db = np.full(len(_ELEVATION_DEG), -np.inf)
    eirps_db = []
    golden = (np.arange(_CELL_STEPS) * 0.6180339887) % 1
    moments = plan.moments(np.unique((golden * plan.rounds[0].stop).astype(np.int64)))
    for at in range(len(moments.step)):
        for glimpse in glimpses(plan, index, moments.some(slice(at, at + 1))):
            server, sighted = glimpse.work.loads.server, glimpse.work.sightings.satellite
            serving, counts = np.unique(server[server >= 0], return_counts=True)
            for slot in serving[np.argsort(-counts, kind="stable")[:_CELL_SATELLITES]]:
                for state in glimpse.states[glimpse.satellite == sighted[slot]]:
                    served = np.flatnonzero(server == slot)
                    eirps_db.append(
                        _probe_cells(payload, glimpse.system, state, served, highest_db)
                    )
    return highest_db, max(eirps_db, default=np.inf)


def _probe_cells(
    payload: SpotBeams, system: Interferer, state: Floats, served: np.ndarray, highest_db: Floats
) -> float:
    """Raise `highest_db` by the pfd in the cells and along their bearings; return their EIRP."""
    lines_km = system.cells.position_km[:, served].T - state[:3]
    axes = unit(lines_km) @ satellite_frame(state).T
    beams = system.beams._replace(
        axis=singles(axes.T),
        block=system.beams.block[served],
        carriers=system.beams.carriers[served],
    )
    sine = np.vecdot(unit(-lines_km), system.cells.zenith[:, served].T)
    eirp_db = _eirp_db(payload, system, beams, axes)
    in_cells_db = eirp_db - spreading_db(np.linalg.norm(lines_km, axis=1))
    np.maximum.at(
        highest_db, np.degrees(np.arcsin(np.clip(sine, 0, 1))).round().astype(int), in_cells_db
    )

    radius_km = np.linalg.norm(state[:3])
    some = axes[np.argsort(sine)[:: -(-len(served) // _CELL_BEARINGS)]]
    nadir_rad = nadir_angle_rad(radius_km, _ELEVATION_RAD)
    directions = frame_direction(nadir_rad, np.arctan2(some[:, 1:2], some[:, :1]))
    along_db = _eirp_db(payload, system, beams, directions).max(axis=0)
    along_db -= spreading_db(slant_range_km(radius_km, _ELEVATION_RAD))
    np.maximum(highest_db, along_db, out=highest_db)
    return float(eirp_db.max())
