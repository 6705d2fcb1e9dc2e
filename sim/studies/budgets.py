"""What each beam of one satellite gives one receiver, term by term, for `explain`."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Floats, Integers
from ...orbits import apparent_elevation_deg, look_angles
from ...orbits.earth import angle_between_deg, earth_fixed_km, unit
from ...orbits.ephemeris import satellite_frame
from ..engine.moments import Moments
from ..engine.plan import Plan
from ..engine.survey import glimpses
from ..engine.tables.cells import tiled_cells
from ..radio.beams import GroundCells, Lattice
from ..radio.channels import CutBeams
from ..radio.coupling import coupling_w
from ..radio.gases import gaseous_loss_db
from ..radio.geodesy import height_km
from ..radio.masks import Mask, PfdMask
from ..radio.route import Hop
from ..radio.spectra import Passband, Spectrum
from ..scenario.scenario import Scenario
from .many import Record

_BEAMS_SHOWN = 3


@dataclass(frozen=True)
class _Satellite:
    constellation: str
    name: str
    payload: CutBeams | Mask
    position_km: Floats
    frame: Floats
    axes: Floats
    """Unit vectors, in its own frame."""
    beam: Integers
    load: Floats
    power_db: Floats


def in_sight(plan: Plan, index: int, moment: Moments) -> Iterator[_Satellite]:
    """Those that may be in sight. Only the serving of cells and the loads come from the engine."""
    system, names = plan.scenario.constellations[index], plan.trackers[index].ephemeris.names
    for glimpse in glimpses(plan, index, moment, one_batch=True):
        loads, payload = glimpse.work.loads, glimpse.payload
        cells = payload.beams if isinstance(payload, CutBeams) else None
        order = tiled_cells(cells)[0] if isinstance(cells, GroundCells) else np.zeros(0, np.int64)
        sighted = glimpse.work.sightings.satellite[: len(glimpse.satellite)].tolist()
        for satellite, state in zip(glimpse.satellite.tolist(), glimpse.states, strict=True):
            if satellite not in sighted:
                continue
            slot, frame, power_db = sighted.index(satellite), satellite_frame(state), np.zeros(1)
            if isinstance(payload, Mask):
                axes, beam, load = np.eye(3)[2:], np.zeros(1, np.int64), np.ones(1)
            elif isinstance(spots := payload.beams, Lattice):
                axes, beam = spots.axes, np.arange(len(spots.block))
                load = loads.share[:, slot].astype(float)
                if payload.traffic.model == "uniform":
                    load *= payload.mean_load
            else:
                served = slice(*loads.start[slot : slot + 2])
                beam, load = order[loads.cell[served]], loads.share[0, served].astype(float)
                if not len(beam):
                    continue
                lines_km = (
                    earth_fixed_km(spots.latitude_deg[beam], spots.longitude_deg[beam]) - state[:3]
                )
                axes, power_db = unit(lines_km) @ frame.T, spots.offset_db[beam]
                if spots.power_control:
                    ranges_km = np.linalg.norm(lines_km, axis=1)
                    power_db = power_db + 20 * np.log10(ranges_km / height_km(state[:3]))
            place = state[:3], frame, axes, beam, load, np.broadcast_to(power_db, len(beam))
            yield _Satellite(system.name, names[satellite], payload, *place)


def budget(scenario: Scenario, hop: Hop, satellite: _Satellite) -> Iterator[Record]:
    path = _path(scenario, hop, satellite.position_km)
    if path["elevation_deg"] < hop.horizon.elevation_deg(path["azimuth_deg"]):
        return
    payload = satellite.payload
    way = satellite.frame @ unit(hop.receiver.position_km - satellite.position_km)
    angle_deg = angle_between_deg(satellite.axes, way)
    block = satellite.beam if isinstance(payload, Mask) else payload.beams.block[satellite.beam]
    b_table = scenario.video.b_table if scenario.video else None
    taken_w, less_b_w = (coupling_w(payload, hop.passband, b)[block] for b in (None, b_table))
    distance_db = 0 if isinstance(payload, PfdMask) else 20 * np.log10(path["range_km"])

    if isinstance(payload, Mask):
        level_db = payload.level_db(
            path["elevation_deg"] if isinstance(payload, PfdMask) else angle_deg
        )
        unit_db, beam_db = 0.0, np.zeros(1)
    else:
        level_db, unit_db = np.asarray(payload.plan.eirp_dbw), payload.plan.eirp_dbw
        beam_db = payload.beams.pattern.toward_db(satellite.axes, way)
    amount, in_band = (each[block] for each in _amounts(payload, hop.passband))
    # The parts of a beam that was cut into runs of channels are one row.
    heard = np.flatnonzero((taken_w > 0) & (satellite.load > 0) & np.isfinite(beam_db))
    number, whole_block = satellite.beam, block
    if isinstance(payload, CutBeams):
        number, whole_block = payload.whole_beam[number], payload.whole_block[block]
    _, first, which = np.unique(number[heard], return_index=True, return_inverse=True)
    amount, in_band, taken_w, less_b_w = (
        np.bincount(which, (each * satellite.load)[heard]).astype(float)
        for each in (amount, in_band, taken_w, less_b_w)
    )
    heard = heard[first]
    source_dbw = level_db + 10 * np.log10(amount)
    loss_db = unit_db + 10 * np.log10(amount / taken_w) + distance_db
    on_the_way_db = path["gas_loss_db"] + path["polarisation_loss_db"]
    at_receiver_db = path["gain_dbi"] - hop.feeder_loss_db
    i_dbw = (
        source_dbw
        + (satellite.power_db + beam_db)[heard]
        - loss_db
        - on_the_way_db
        + at_receiver_db
    )
    b_db = 10 * np.log10(taken_w / less_b_w) if b_table else np.nan * i_dbw

    common = path | {"constellation": satellite.constellation, "satellite": satellite.name}
    order = np.argsort(-i_dbw)
    for at, beam in zip(order[:_BEAMS_SHOWN], heard[order], strict=False):
        yield common | {
            "beam": "mask" if isinstance(payload, Mask) else str(number[beam] + 1),
            "block": whole_block[beam] + 1,
            "beam_off_axis_deg": angle_deg[beam],
            "source_dbw": source_dbw[at],
            "power_db": satellite.power_db[beam],
            "beam_db": beam_db[beam],
            "out_of_band_percent": round(100 * (1 - in_band[at] / amount[at]), 9),
            "path_loss_db": loss_db[at],
            "i_dbw": i_dbw[at],
            "b_db": b_db[at],
        }
    if len(rest := order[_BEAMS_SHOWN:]):
        total_dbw = power_sum_db(i_dbw[rest])
        rest_b_db = total_dbw - power_sum_db(i_dbw[rest] - b_db[rest])
        yield common | {"beam": f"{len(rest)} more", "i_dbw": total_dbw, "b_db": rest_b_db}


def _amounts(payload: CutBeams | Mask, passband: Passband) -> tuple[Floats, Floats]:
    """By block, the carriers or a mask's megahertz that are taken in: all, and within the band."""
    band = passband._replace(selectivity_db=None)
    if isinstance(payload, Mask):
        parts = [[payload.taken(passband)], [payload.taken(band)]]
    else:
        plans = (payload.plan, passband), (replace(payload.plan, spectrum=Spectrum()), band)
        parts = [[plan.taken(n, own) for n in range(len(plan.counts))] for plan, own in plans]
    whole, in_band = np.array([[each.share.sum() for each in row] for row in parts])
    return whole, in_band


def _path(scenario: Scenario, hop: Hop, position_km: Floats) -> dict[str, float]:
    site, options = hop.receiver, scenario.settings.propagation
    azimuth_deg, elevation_deg, range_km = look_angles(
        site.latitude_deg, site.longitude_deg, site.height_m, position_km
    )
    direction = unit(position_km - site.position_km)
    if options.refraction and elevation_deg < 89:
        level = unit(direction - site.zenith * (direction @ site.zenith))
        elevation_deg = apparent_elevation_deg(elevation_deg, site.height_m)
        turn_rad = np.radians(elevation_deg)
        direction = np.cos(turn_rad) * level + np.sin(turn_rad) * site.zenith
    off_axis_deg = angle_between_deg(direction, hop.axis)
    gas_db = 0.0
    if options.gaseous_loss:
        air = hop.frequency_mhz, site.height_m, options.water_vapour_g_m3
        gas_db = float(gaseous_loss_db(elevation_deg, *air))
    return {
        "azimuth_deg": float(azimuth_deg),
        "elevation_deg": float(elevation_deg),
        "range_km": float(range_km),
        "off_axis_deg": float(off_axis_deg),
        "gas_loss_db": gas_db,
        "polarisation_loss_db": options.polarisation_loss_db,
        "gain_dbi": float(hop.antenna.gain_dbi(off_axis_deg)),
        "feeder_loss_db": hop.feeder_loss_db,
    }


def power_sum_db(levels_db: Floats) -> float:
    total = np.sum(10 ** (levels_db / 10))
    return float(10 * np.log10(total)) if total else -np.inf
