"""M.1473's nine steps in plain vectorised NumPy and sgp4, written to be read.

This is what the engine's speed is measured against, and what the tests hold its numbers to. It
takes a loaded scenario and the public formulas from skyhop, and nothing from the engine: every
satellite is propagated at every step, and every beam in sight is summed. It makes one plain draw
per step, and knows `full` and `uniform` traffic.
"""

from functools import lru_cache
from itertools import product
from zlib import crc32

import numpy as np
from pyproj import Transformer
from sgp4.api import SatrecArray
from skyfield.api import load
from skyfield.sgp4lib import theta_GMST1982

from skyhop.orbits import apparent_elevation_deg, earth_fixed_km
from skyhop.orbits.earth import zenith
from skyhop.sim.radio.antennas import Parabolic
from skyhop.sim.radio.apertures import SteeredArray
from skyhop.sim.radio.beams import GroundCells
from skyhop.sim.radio.gases import gaseous_loss_db
from skyhop.sim.radio.masks import Mask, PfdMask
from skyhop.sim.radio.spectra import Sm1541

LIGHT_M_S = 299_792_458.0
# Small enough to stay in the processor's cache, where NumPy is at its quickest.
STATES_AT_ONCE = 1500


def linear(level_db):
    return np.exp(np.multiply(level_db, np.log(10) / 10))


def decibels(ratio):
    with np.errstate(divide="ignore"):
        return 10 * np.log10(ratio)


def unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def angle_deg(cosine):
    return np.degrees(np.arccos(np.clip(cosine, -1, 1)))


def beam_gain_db(pattern, off_axis_deg):
    if isinstance(pattern, Parabolic):
        return np.maximum(
            off_axis_deg**2 * (-12 / pattern.width_deg**2), -(pattern.floor_db or 400)
        )
    return pattern.relative_db(off_axis_deg)


def propagator(scenario, system):
    """A function from seconds to positions and inertial velocities, in Earth-fixed axes."""
    time = scenario.settings.time
    if system.longitudes_deg:
        still_km = 42164.17 * zenith(0, system.longitudes_deg)
        moving = np.cross([0, 0, 1], still_km)
        return lambda times: [np.tile(each, (len(times), 1, 1)) for each in (still_km, moving)]

    satellites = SatrecArray([each.satrec() for each in system.elements])
    timescale = load.timescale()
    start = timescale.from_datetime(time.start)
    midnight_days, start_s = divmod(time.start.timestamp(), 86400)

    def states(elapsed_s):
        jd = np.full(len(elapsed_s), 2440587.5 + midnight_days)
        _, position_km, velocity = satellites.sgp4(jd, (start_s + elapsed_s) / 86400)
        now = timescale.tt_jd(start.whole, start.tt_fraction + elapsed_s / 86400)
        sidereal, _ = theta_GMST1982(now.whole, now.ut1_fraction)
        cos, sin = np.cos(sidereal), np.sin(sidereal)
        return [
            np.stack([cos * x + sin * y, cos * y - sin * x, z]).T
            for x, y, z in (np.moveaxis(each, -1, 0) for each in (position_km, velocity))
        ]

    return states


def density(spectrum, beyond):
    """Relative to a carrier's own, at some of its widths beyond its nearer edge."""
    if isinstance(spectrum, Sm1541):
        return np.where(beyond < 2, (1 + 2 * beyond) ** -4.0, 0)
    levels_db = np.append(spectrum.leakage_db, np.inf)
    return linear(-levels_db[np.minimum(beyond, len(levels_db) - 1).astype(int)])


def slices(payload, lower_mhz, width_mhz):
    """Carriers' spectra as strips: for each its lower edge, its width and its relative density."""
    spectrum = None if isinstance(payload, Mask) else payload.plan.spectrum
    if not (spectrum and spectrum.reach):
        return lower_mhz[:, None], np.array([width_mhz]), np.ones(1)
    beyond = np.arange(0, spectrum.reach, 1 / 256)
    start = np.concatenate([[0], 1 + beyond, -beyond - 1 / 256])
    wide = np.append(1, np.full(2 * len(beyond), 1 / 256))
    level = np.append(1, np.tile(density(spectrum, beyond + 1 / 512), 2))
    return lower_mhz[:, None] + start * width_mhz, wide * width_mhz, level


def in_band(scenario, payload, hop):
    """By block, what an isotropic antenna takes from a full beam at 1 km: as it is, and less B."""
    if isinstance(payload, Mask):
        blocks = [(np.array(payload.band_mhz[:1]), payload.width_mhz)]
    else:
        plan = payload.plan
        blocks = [
            (lower + plan.bandwidth_mhz * np.arange(count), plan.bandwidth_mhz)
            for (lower, _), count in zip(plan.blocks_mhz, plan.counts, strict=True)
        ]
    bands = [(0, 1)]
    if hop.selectivity_db is not None:
        bands += [(side * hop.bandwidth_mhz, linear(-hop.selectivity_db)) for side in (-1, 1)]
    taken = np.zeros((len(blocks), 2))
    for (block, (lower_mhz, width_mhz)), (shift_mhz, share) in product(enumerate(blocks), bands):
        start_mhz, strip_mhz, level = slices(payload, lower_mhz, width_mhz)
        band_mhz = np.add(hop.band_mhz, shift_mhz)
        low, high = (np.clip(edge, *band_mhz) for edge in (start_mhz, start_mhz + strip_mhz))
        inside_mhz, middle_mhz = np.round(high - low, 9), (low + high) / 2
        if isinstance(payload, PfdMask):
            per_mhz_w = (LIGHT_M_S / (1e6 * hop.frequency_mhz)) ** 2 / (4 * np.pi)
        elif isinstance(payload, Mask):
            per_mhz_w = (LIGHT_M_S / (4e9 * np.pi * middle_mhz)) ** 2
        else:
            free_space = (LIGHT_M_S / (4e9 * np.pi * (lower_mhz[:, None] + width_mhz / 2))) ** 2
            per_mhz_w = linear(plan.eirp_dbw) / width_mhz * free_space
        power_w = share * level * inside_mhz * per_mhz_w
        # Step 5: B at each carrier's offset.
        offset_mhz = middle_mhz - hop.frequency_mhz
        b_db = scenario.video.b_table.at(offset_mhz, inside_mhz) if scenario.video else 0
        taken[block] += power_w.sum(), (power_w * linear(-b_db)).sum()
    return taken


def arrival(scenario, hop, position_km):
    """Which satellites a receiver sees; and for those the line to them, elevation and gain."""
    site, options = hop.receiver, scenario.settings.propagation
    up = site.zenith
    line_km = position_km - site.position_km
    elevation_deg = 90 - angle_deg(unit(line_km) @ up)
    if options.refraction:
        elevation_deg = apparent_elevation_deg(elevation_deg, site.height_m)
    azimuths_deg, horizon_deg = hop.horizon.azimuths_deg, hop.horizon.elevations_deg
    if len(azimuths_deg) > 1:
        east = np.cross([0, 0, 1], up)
        azimuth_deg = np.degrees(np.arctan2(line_km @ east, line_km @ np.cross(up, east)))
        horizon_deg = np.interp(azimuth_deg, azimuths_deg, horizon_deg, period=360)
    seen = elevation_deg >= horizon_deg
    line_km, elevation_deg = line_km[seen], elevation_deg[seen]
    direction = unit(line_km)
    if options.refraction:
        level = unit(direction - np.outer(direction @ up, up))
        raised = np.radians(elevation_deg)[:, None]
        direction = np.cos(raised) * level + np.sin(raised) * up
    gain_db = hop.antenna.gain_dbi(angle_deg(direction @ hop.axis)) - hop.feeder_loss_db
    gain_db = gain_db - options.polarisation_loss_db
    if options.gaseous_loss:
        gain_db = gain_db - gaseous_loss_db(
            elevation_deg, hop.frequency_mhz, site.height_m, options.water_vapour_g_m3
        )
    return seen, line_km, elevation_deg, linear(gain_db)


@lru_cache(maxsize=1)
def arc_in_sight(cells):
    """By cell: the ways to points of the geostationary arc, or 0 for those under its horizon."""
    places = cells.latitude_deg[:, None], cells.longitude_deg[:, None]
    ways = unit(42164.17 * zenith(0, np.arange(0, 360, 0.1)) - earth_fixed_km(*places))
    return (ways * (np.vecdot(ways, zenith(*places)) >= 0)[..., None]).transpose(0, 2, 1)


def from_the_arc_deg(cells, satellite_km):
    """By cell and satellite: the angle to the nearest of those, up to 90°."""
    cell_km = earth_fixed_km(cells.latitude_deg, cells.longitude_deg)
    return angle_deg((unit(satellite_km - cell_km[:, None]) @ arc_in_sight(cells)).max(axis=2))


def beneath(position_km):
    """The latitude, longitude and height in km of Earth-fixed places."""
    geodetic = Transformer.from_crs("EPSG:4978", "EPSG:4979")
    latitude, longitude, height_m = np.array(geodetic.transform(*(1000 * position_km.T).tolist()))
    return latitude, longitude, height_m / 1000


def serving(cells, position_km, rng):
    """By step and cell: the satellite that serves it, or -1."""
    cell_km = earth_fixed_km(cells.latitude_deg, cells.longitude_deg)
    up = zenith(cells.latitude_deg, cells.longitude_deg)
    server = np.full((len(position_km), len(up)), -1)
    if not len(up):
        return server
    spread_deg = angle_deg(up @ up[0]).max() + 1
    least = np.sin(np.radians(cells.min_elevation_deg))
    for step, satellite_km in enumerate(position_km):
        horizon_deg = angle_deg(6350 / np.linalg.norm(satellite_km, axis=1))
        near = np.flatnonzero(angle_deg(unit(satellite_km) @ up[0]) < horizon_deg + spread_deg)
        if len(near):
            near_km = satellite_km[near]
            squares = np.add.outer(np.vecdot(cell_km, cell_km), np.vecdot(near_km, near_km))
            height_km = up @ near_km.T - np.vecdot(up, cell_km)[:, None]
            sine = height_km / np.sqrt(squares - 2 * cell_km @ near_km.T)
            if cells.gso_avoidance_deg:
                high = (sine >= least).any(axis=0)
                barred = from_the_arc_deg(cells, near_km[high]) < cells.gso_avoidance_deg
                sine[:, high] = np.where(barred, -1, sine[:, high])
            rank = (sine >= least) * rng.random(sine.shape) if cells.random_selection else sine
            best, served = rank.argmax(axis=1), sine.max(axis=1) >= least
            if cells.over_area:
                served &= cells.sending_area.contains(*beneath(near_km)[:2])[best]
            server[step, served] = near[best[served]]
    return server


def array_gain_db(array, axis, way):
    """M.2101's composite pattern, as the sum of the elements' fields. Vectors are in the frame."""
    theta_deg, phi_deg = angle_deg(way[..., 1]), np.degrees(np.arctan2(way[..., 0], way[..., 2]))
    along_db = np.minimum(12 * (phi_deg / array.element_widths_deg[0]) ** 2, 30)
    across_db = np.minimum(12 * ((theta_deg - 90) / array.element_widths_deg[1]) ** 2, 30)
    phase = 2j * np.pi * array.spacing_wavelengths * (way - axis)
    field = 1
    for count, each in ((array.columns, phase[..., 0]), (array.rows, phase[..., 1])):
        field = field * np.exp(each[..., None] * np.arange(count)).mean(axis=-1)
    return decibels(np.abs(field) ** 2) - np.minimum(along_db + across_db, 30)


def frames(position_km, velocity):
    z = -unit(position_km)
    x = unit(velocity - np.vecdot(velocity, z)[:, None] * z)
    return np.stack([x, np.cross(z, x), z], axis=1)


def arrivals(scenario, system, position_km, velocity, taken):
    """For each hop, rows of one satellite or one cell's beam at one step, as far as they are seen.

    Yields the step, satellite, elevation and receiver's gain of each row, and what it sends to an
    isotropic antenna: `taken[hop]` is by block, and may have any columns.
    """
    payload = system.payload
    beams = None if isinstance(payload, Mask) else payload.beams
    is_array = beams and isinstance(beams.pattern, SteeredArray)

    if isinstance(beams, GroundCells):
        server = serving(beams, position_km, np.random.default_rng(crc32(position_km.tobytes())))
        step, cell = np.nonzero(server >= 0)
        satellite = server[step, cell]
        carriers = np.zeros(position_km.shape[:2])
        np.add.at(carriers, (step, satellite), payload.plan.counts[beams.block[cell]])
        load = np.minimum(1, payload.traffic.capacity / carriers[step, satellite])
        position_km = position_km[step, satellite]
        axis_km = earth_fixed_km(beams.latitude_deg, beams.longitude_deg)[cell] - position_km
        axis, load = unit(axis_km), load * linear(beams.offset_db[cell])
        if beams.power_control and len(cell):
            load = load * np.vecdot(axis_km, axis_km) / beneath(position_km)[2] ** 2
        if is_array:
            frame = frames(position_km, velocity[step, satellite])
    else:
        step, satellite = np.divmod(np.arange(len(position_km) * system.size), system.size)
        position_km = position_km.reshape(-1, 3)
        frame = frames(position_km, velocity.reshape(-1, 3))

    for index, hop in enumerate(scenario.hops):
        seen, line_km, elevation_deg, gain = arrival(scenario, hop, position_km)
        outward = -unit(line_km)
        if isinstance(payload, Mask):
            nadir_deg = angle_deg(np.vecdot(outward, frame[seen, 2]))
            level_db = payload.level_db(
                elevation_deg if isinstance(payload, PfdMask) else nadir_deg
            )
            sent = linear(level_db)[:, None] * taken[index]
        elif isinstance(beams, GroundCells):
            if is_array:
                ways = (np.einsum("nij,nj->ni", frame[seen], x) for x in (axis[seen], outward))
                beam_db = array_gain_db(beams.pattern, *ways)
            else:
                beam_db = beam_gain_db(beams.pattern, angle_deg(np.vecdot(outward, axis[seen])))
            sent = (load[seen] * linear(beam_db))[:, None] * taken[index][beams.block[cell[seen]]]
        else:
            in_frame = np.einsum("nij,nj->ni", frame[seen], outward)
            if is_array:
                beam_db = array_gain_db(beams.pattern, beams.axes, in_frame[:, None])
            else:
                beam_db = beam_gain_db(beams.pattern, angle_deg(in_frame @ beams.axes.T))
            load = min(1, payload.traffic.capacity / payload.full_carriers)
            sent = load * linear(beam_db) @ taken[index][beams.block]
        if not isinstance(payload, PfdMask):
            sent = sent / np.vecdot(line_km, line_km)[:, None]
        yield step[seen], satellite[seen], elevation_deg, gain, sent


def interference(scenario, system, position_km, velocity, taken):
    """Step 2: watts by hop, step and channel (as it is, and less B)."""
    total_w = np.zeros((len(scenario.hops), len(position_km), 2))
    rows = arrivals(scenario, system, position_km, velocity, taken)
    for own_w, (step, _, _, gain, sent) in zip(total_w, rows, strict=True):
        np.add.at(own_w, step, gain[:, None] * sent)
    return total_w


def pfd(scenario, system):
    """For each hop, in dB(W/m²) in the fullest of many spans of 1 MHz: each sighting's elevation
    and level, and each step's aggregate."""
    payload, time = system.payload, scenario.settings.time
    if isinstance(payload, Mask):
        in_span = np.array([[min(payload.width_mhz, 1)]])
    else:
        plan = payload.plan
        lower_mhz = np.array(plan.blocks_mhz)[:, :1]
        upper_mhz = lower_mhz + plan.counts[:, None] * plan.bandwidth_mhz
        start_mhz = np.arange(lower_mhz.min() - 1, upper_mhz.max(), 0.1)
        inside_mhz = np.minimum(upper_mhz, start_mhz + 1) - np.maximum(lower_mhz, start_mhz)
        in_span = np.unique(np.maximum(inside_mhz, 0).round(6), axis=1)
        in_span = in_span * linear(plan.eirp_dbw) / plan.bandwidth_mhz
    taken = [in_span / (1 if isinstance(payload, PfdMask) else 4e6 * np.pi)] * len(scenario.hops)
    states = propagator(scenario, system)(np.arange(time.steps) * time.step_s)
    for step, satellite, elevation_deg, _, sent in arrivals(scenario, system, *states, taken):
        _, first, sighting = np.unique(step * system.size + satellite, True, True)
        single, together = (np.zeros((n, sent.shape[1])) for n in (len(first), time.steps))
        np.add.at(single, sighting, sent)
        np.add.at(together, step, sent)
        yield elevation_deg[first], decibels(single.max(axis=1)), decibels(together.max(axis=1))


def series(scenario, steps=None):
    """Each quantity in dB, by step; and each receiver's I/N, by hop and step."""
    hops, video = scenario.hops, scenario.settings.route.video
    steps = np.arange(scenario.settings.time.steps) if steps is None else np.asarray(steps)

    elapsed_s = steps * scenario.settings.time.step_s

    # Steps 2, 5 and 8: interference, over all the steps.
    i_w = np.zeros((len(hops), len(steps), 2))
    for system in scenario.constellations:
        states = propagator(scenario, system)
        taken = [in_band(scenario, system.payload, hop) for hop in hops]
        at_once = max(1, STATES_AT_ONCE // system.size)
        for first in range(0, len(steps), at_once):
            some = slice(first, first + at_once)
            i_w[:, some] += interference(scenario, system, *states(elapsed_s[some]), taken)

    # Step 1: the wanted carrier, faded.
    rng = np.random.default_rng(scenario.settings.sampling.seed)
    c_w = linear([hop.carrier_dbw - hop.fading.sample_db(len(steps), rng) for hop in hops])
    n_w = linear([[hop.noise_dbw] for hop in hops])

    # Steps 3 and 4: eqs. (1a), (1b) and (2).
    n_c, i_c = (n_w / c_w).sum(axis=0), (i_w[..., 0] / c_w).sum(axis=0)
    levels = {"c_n": -decibels(n_c), "c_i": -decibels(i_c), "c_ni": -decibels(n_c + i_c)}
    levels["i_n"] = decibels(i_w[..., 0].sum(axis=0) / n_w.sum())

    # Steps 6 and 7: eqs. (8), (4) and (3).
    if video:
        gain = (
            1.5 * (video.deviation_mhz / video.top_frequency_mhz) ** 2 * linear(video.weighting_db)
        )
        if video.noise_formula == "fm-theory":
            gain = gain * np.array([[hop.bandwidth_mhz] for hop in hops]) / video.top_frequency_mhz
        n_s, i_s = (n_w / c_w / gain).sum(axis=0), (i_w[..., 1] / c_w).sum(axis=0)
        levels |= {"s_n": -decibels(n_s), "s_i": -decibels(i_s), "s_ni": -decibels(n_s + i_s)}
    return levels, decibels(i_w[..., 0] / n_w)


def turned_i_n(scenario, system, elapsed_s, turn_rad):
    """One constellation's I/N by hop and draw, at some times and turns about the Earth's axis."""
    cos, sin = (part(np.outer(turn_rad, system.turned)) for part in (np.cos, np.sin))
    states = [
        np.stack([cos * x - sin * y, sin * x + cos * y, z], axis=-1)
        for x, y, z in (
            np.moveaxis(each, -1, 0) for each in propagator(scenario, system)(elapsed_s)
        )
    ]
    taken = [in_band(scenario, system.payload, hop) for hop in scenario.hops]
    i_w = interference(scenario, system, *states, taken)[..., 0]
    return i_w / linear([[hop.noise_dbw] for hop in scenario.hops])


def distributions(scenario):
    """Step 9: each quantity's samples, worst first. Sample k is worse for k / steps of the time."""
    levels, _ = series(scenario)
    return {name: np.sort(each)[:: -1 if name == "i_n" else 1] for name, each in levels.items()}
