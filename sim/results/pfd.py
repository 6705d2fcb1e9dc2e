"""The highest power flux-density anywhere from one satellite, against elevation, and its limits."""

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...orbits.earth import EQUATORIAL_RADIUS_KM, nadir_angle_rad, slant_range_km
from ..engine.kernels.lattice import gains_toward
from ..engine.kernels.layout import Beams, Interferer
from ..engine.plan import Plan
from ..engine.probing import highest_from_cells
from ..engine.tables.route import singles
from ..engine.tally import Tally
from ..engine.work import beam_work, new_work
from ..radio.beams import GroundCells, frame_direction
from ..radio.constellation import SpotBeams
from ..radio.masks import Mask, PfdMask
from ..radio.propagation import spreading_db
from .receiver_pfd import bounds_db, receivers_highest_db

_ELEVATION_DEG = np.arange(91.0)
_ELEVATION_RAD = np.radians(_ELEVATION_DEG)


def pfd_table(plan: Plan, tally: Tally) -> pd.DataFrame:
    tables, at_receivers = [], receivers_highest_db(plan, tally)
    for index, system in enumerate(plan.scenario.constellations):
        level_db = _highest_db(plan, index)
        if system.cells and index in at_receivers:
            level_db = np.maximum(level_db, at_receivers[index])
        level_db[~np.isfinite(level_db)] = np.nan
        threshold_db, limit_db = bounds_db(plan, system, _ELEVATION_DEG)
        columns = {
            "constellation": system.name,
            "elevation_deg": _ELEVATION_DEG,
            "pfd_dbw_m2_mhz": level_db,
            "threshold_dbw_m2_mhz": threshold_db,
            "excess_db": level_db - threshold_db,
            "limit_dbw_m2_mhz": limit_db,
            "limit_excess_db": level_db - limit_db,
            "sampled": system.cells is not None,
        }
        tables.append(pd.DataFrame(columns))
    return pd.concat(tables, ignore_index=True)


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
        with np.errstate(divide="ignore"):
            found_db = 10 * np.log10(highest_from_cells(plan, index))
        aimed_db = _one_beam_db(plan, index, payload, payload.beams, radius_km)
        return np.asarray(np.maximum(found_db, aimed_db))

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
    return float(10 * np.log10(min(mask.width_mhz, 1)))


def _eirp_db(payload: SpotBeams, system: Interferer, beams: Beams, directions: Floats) -> Floats:
    """One satellite's EIRP in its fullest megahertz. Only uniform traffic never fills a beam."""
    plan, blocks = payload.plan, len(payload.plan.blocks_mhz)
    work = beam_work(new_work(beams, blocks=blocks, channels=1))
    gains = gains_toward(beams, system.pattern, singles(directions.reshape(-1, 3).T), work)
    carriers = plan.fullest_megahertz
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
) -> Floats:
    """One beam, aimed at each elevation from which a cell can be served. A sample misses some."""
    system = plan.scenario.constellations[index]
    nothing = np.full(len(_ELEVATION_DEG), -np.inf)
    # Under these, a satellite may never send that beam, or not at its full power.
    bound = (
        cells.over_area
        or cells.gso_avoidance_deg
        or (payload.traffic.model == "uniform" and payload.mean_load < 1)
    )
    if system.geostationary or bound or cells.offset_db.any() or not len(cells.block):
        return nothing
    reach_deg = max(90 - abs(90 - each.inclination_deg) for each in system.elements)
    apart_rad = np.radians(max(np.abs(cells.latitude_deg).min() - reach_deg, 0))
    highest_rad = np.arctan2(
        np.cos(apart_rad) - EQUATORIAL_RADIUS_KM / radius_km, np.sin(apart_rad)
    )
    lowest_rad = np.radians(cells.min_elevation_deg)
    aim_rad = np.clip(_ELEVATION_RAD, lowest_rad, highest_rad)
    axis, way = (
        frame_direction(nadir_angle_rad(radius_km, x), np.zeros(1))
        for x in (aim_rad, _ELEVATION_RAD)
    )
    per_mhz = min(1 / payload.plan.bandwidth_mhz, payload.plan.counts[cells.block].max())
    level_db = payload.plan.eirp_dbw + 10 * np.log10(per_mhz) + cells.pattern.toward_db(axis, way)
    if cells.power_control:
        level_db += 20 * np.log10(
            slant_range_km(radius_km, aim_rad) / (radius_km - EQUATORIAL_RADIUS_KM)
        )
    level_db -= spreading_db(slant_range_km(radius_km, _ELEVATION_RAD))
    return np.asarray(np.where(highest_rad >= lowest_rad, level_db, nothing).max(axis=0))
