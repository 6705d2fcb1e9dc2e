"""The route, as the kernels read it."""

import math
from collections.abc import Hashable, Sequence
from itertools import pairwise
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ....arrays import Integers, Singles
from ....fading import Fading
from ....orbits.earth import earth_fixed_km, zenith
from ...radio.route import Hop, coordinates, noise_shares
from ...scenario.scenario import Scenario
from ..kernels.curves import DEEP_SINE_OFFSET, SINE_OFFSET
from ..kernels.layout import FADE_STREAM, NO_CURVE, Fades, Horizons, Receivers
from . import curves as curve_tables

# Heavy rain goes deeper, but a float32 does not.
_DEEPEST_DB = 280.0
_Key = TypeVar("_Key", bound=Hashable)


def singles(values: ArrayLike) -> Singles:
    return np.ascontiguousarray(values, np.float32)


def distinct(keys: Sequence[_Key]) -> tuple[list[_Key], Integers]:
    """The different keys, and the place of each key among them."""
    places = {key: place for place, key in enumerate(dict.fromkeys(keys))}
    return list(places), np.array([places[key] for key in keys], np.int64)


def stream_key(scenario: Scenario, *stream: int) -> np.uint64:
    seeds = np.random.SeedSequence(scenario.settings.sampling.seed, spawn_key=stream)
    return np.uint64(seeds.generate_state(1, np.uint64)[0])


def receivers(scenario: Scenario) -> Receivers:
    hops, propagation = scenario.hops, scenario.settings.propagation
    patterns, antenna = distinct([hop.antenna for hop in hops])
    curves = list(map(curve_tables.pattern_curve, patterns))
    offset = sine_offset(scenario)
    lift = gas = np.full(len(hops), NO_CURVE, np.int64)
    if propagation.refraction:
        heights_m, row = distinct([hop.receiver.height_m for hop in hops])
        lift = row + len(curves)
        curves += [curve_tables.lift_curve(each, offset) for each in heights_m]
    if propagation.gaseous_loss:
        airs, row = distinct([(hop.frequency_mhz, hop.receiver.height_m) for hop in hops])
        gas = row + len(curves)
        curves += [
            curve_tables.gas_curve(
                scenario.gas_loss_db, *air, propagation.water_vapour_g_m3, offset
            )
            for air in airs
        ]

    here = coordinates(hop.receiver for hop in hops)
    position_km = earth_fixed_km(*here)
    return Receivers(
        site=sites(hops),
        position_km=singles(position_km.T),
        zenith=singles(zenith(*here[:2]).T),
        axis=singles(np.transpose([hop.axis for hop in hops])),
        noise_share=singles(noise_shares(hops)),
        antenna=antenna,
        lift=lift,
        gas=gas,
        curves=curve_tables.stacked(curves),
        horizons=_horizons(scenario, offset),
        sine_offset=np.float32(offset),
    )


def sites(hops: Sequence[Hop]) -> Integers:
    """A number for each hop, which its neighbours share if they differ only in their pointing."""
    keys = [
        (
            *(h.receiver.latitude_deg, h.receiver.longitude_deg, h.receiver.height_m, h.horizon),
            *(h.passband, h.antenna.peak_dbi, h.feeder_loss_db, h.noise_dbw),
        )
        for h in hops
    ]
    return np.cumsum([0, *(one != other for one, other in pairwise(keys))], dtype=np.int64)


def sine_offset(scenario: Scenario) -> float:
    deep = -math.sin(math.radians(scenario.lowest_deg)) >= SINE_OFFSET
    return float(DEEP_SINE_OFFSET if deep else SINE_OFFSET)


def _horizons(scenario: Scenario, offset: float) -> Horizons:
    horizons, row = distinct([hop.horizon for hop in scenario.hops])
    profiles = [np.radians(each.closed) for each in horizons]
    heights = [np.sin(elevation_rad) + offset for _, elevation_rad in profiles]
    azimuth_rad, elevation_rad = np.hstack([profiles[each] for each in row])
    return Horizons(
        lowest=singles([each.min() for each in heights])[row],
        highest=singles([each.max() for each in heights])[row],
        start=np.cumsum([0, *(len(heights[each]) for each in row)]),
        azimuth_rad=azimuth_rad,
        elevation_rad=elevation_rad,
    )


def _proneness(fading: Fading) -> float:
    """The p0 of multipath that would fade as deeply, as often."""
    if fading.rain is None and fading.diversity is None:
        return fading.p0_percent * fading.fades
    return float(0.01 * 10 ** (min(float(fading.depth_db(0.01)), 100) / 10) * fading.fades)


def fades(scenario: Scenario) -> Fades:
    hops, video = scenario.hops, scenario.settings.route.video
    distributions, row = distinct([hop.fading for hop in hops])
    # Without a carrier any value will do: `Plan.quantities` then leaves out its ratios.
    n_c_db = [0.0 if hop.carrier_dbw is None else hop.noise_dbw - hop.carrier_dbw for hop in hops]
    n_c = 10 ** (np.array(n_c_db) / 10)

    # Mostly by the hop's part in deep outages, but none that fades is left out.
    p0_percent = np.array(list(map(_proneness, distributions)))[row]
    exposure = np.zeros(len(hops))
    if p0_percent.any():
        fading = p0_percent > 0
        exposure = (n_c * p0_percent / np.sum(n_c * p0_percent) + fading / fading.sum()) / 2

    deepest_db = _DEEPEST_DB - max(0, *n_c_db)
    gains_db = np.zeros((2, len(hops)))
    if video and scenario.video:
        forms = sorted(scenario.video.sn_gain_db, key=lambda form: form != video.noise_formula)
        gains_db = np.array([scenario.video.sn_gain_db[form] for form in forms])
    return Fades(
        depths=np.stack([curve_tables.depth_table(each, deepest_db) for each in distributions]),
        row=row,
        exposure=singles(exposure),
        n_c=singles(n_c),
        picture_noise=singles(10 ** (-gains_db / 10)),
        key=stream_key(scenario, FADE_STREAM),
    )
