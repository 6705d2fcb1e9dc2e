"""The route, as the kernels read it."""

from collections.abc import Hashable, Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ....arrays import Integers, Singles
from ....orbits.earth import earth_fixed_km, zenith
from ...radio.route import coordinates, noise_shares
from ...scenario.scenario import Scenario
from ..kernels.layout import FADE_STREAM, NO_CURVE, Fades, Receivers
from . import curves as curve_tables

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
    lift = gas = np.full(len(hops), NO_CURVE, np.int64)
    if propagation.refraction:
        heights_m, row = distinct([hop.receiver.height_m for hop in hops])
        lift = row + len(curves)
        curves += map(curve_tables.lift_curve, heights_m)
    if propagation.gaseous_loss:
        sites, row = distinct([(hop.frequency_mhz, hop.receiver.height_m) for hop in hops])
        gas = row + len(curves)
        curves += [curve_tables.gas_curve(*site) for site in sites]

    here = coordinates(hop.receiver for hop in hops)
    position_km = earth_fixed_km(*here)
    return Receivers(
        position_km=singles(position_km.T),
        zenith=singles(zenith(*here[:2]).T),
        axis=singles(np.transpose([hop.axis for hop in hops])),
        noise_share=singles(noise_shares(hops)),
        antenna=antenna,
        lift=lift,
        gas=gas,
        curves=curve_tables.stacked(curves),
    )


def fades(scenario: Scenario) -> Fades:
    hops, video = scenario.hops, scenario.settings.route.video
    distributions, row = distinct([hop.fading for hop in hops])
    # Without a carrier any value will do: `Plan.quantities` then leaves out its ratios.
    n_c_db = [0.0 if hop.carrier_dbw is None else hop.noise_dbw - hop.carrier_dbw for hop in hops]
    n_c = 10 ** (np.array(n_c_db) / 10)

    # Mostly by the hop's part in deep outages, but none that fades is left out.
    p0_percent = np.array([hop.fading.p0_percent * hop.fading.fades for hop in hops])
    exposure = np.zeros(len(hops))
    if p0_percent.any():
        fading = p0_percent > 0
        exposure = (n_c * p0_percent / np.sum(n_c * p0_percent) + fading / fading.sum()) / 2

    gains_db = np.zeros((2, len(hops)))
    if video and scenario.video:
        forms = sorted(scenario.video.sn_gain_db, key=lambda form: form != video.noise_formula)
        gains_db = np.array([scenario.video.sn_gain_db[form] for form in forms])
    return Fades(
        depths=np.stack([curve_tables.depth_table(each) for each in distributions]),
        row=row,
        exposure=singles(exposure),
        n_c=singles(n_c),
        picture_noise=singles(10 ** (-gains_db / 10)),
        key=stream_key(scenario, FADE_STREAM),
    )
