"""Aiming the long run's draws at many main beams at once."""

import math
from dataclasses import replace

import numpy as np

from ....orbits.earth import EQUATORIAL_RADIUS_KM, slant_range_km
from ...radio.constellation import Constellation
from ...radio.coupling import hearing
from ...scenario.scenario import Scenario
from ..legs import Tracker
from ..long_run.flying import Flying
from ..long_run.sampler import Sampler
from ..long_run.turning import Turning

_DRAWS_FOR_A_PASS = 16
"""Through a main beam, if it is the only one that the draws are aimed at."""


def shared_sampler(
    scenario: Scenario, system: Constellation, tracker: Tracker
) -> tuple[Sampler, float]:
    """A sampler, and how many of its draws give one pass through each receiver's main beam.

    Of beams that overlap, one stands for the rest. If some satellite is always in one of the beams,
    aiming at them all is aiming at none, and is left out.
    """
    kind, hops = Turning if system.turned.any() else Flying, scenario.hops
    if not (system.elements and hearing(system, hops[:1])):
        return kind(scenario, system, tracker), 0

    radius_km = max(float(np.median(tracker.ephemeris.apogee_km)), EQUATORIAL_RADIUS_KM + 100)
    rise_rad = math.radians(max(hops[0].pointing.elevation_deg, 0))
    range_km = float(slant_range_km(radius_km, rise_rad))
    half_deg = scenario.beamwidth_deg / 2
    half_km = math.radians(half_deg) * range_km
    slant = (range_km + EQUATORIAL_RADIUS_KM * math.sin(rise_rad)) / radius_km
    taken = tracker.size * (half_km / radius_km) ** 2 / 4 / slant

    places = np.array([hop.receiver.position_km for hop in hops]) // half_km
    ways = np.array([hop.pointing.azimuth_deg for hop in hops]) // half_deg
    _, unlike = np.unique(np.column_stack([places, ways]), axis=0, return_index=True)
    aimed = len(unlike) == 1 or taken * len(unlike) < 1
    chosen = np.sort(unlike) if aimed else unlike[:1]
    sampler = kind(replace(scenario, hops=tuple(hops[at] for at in chosen)), system, tracker)
    if not aimed:
        # Its width still says how many times the draws must cover.
        sampler.aims = sampler.aims._replace(cone_rad=sampler.aims.cone_rad[:0])
    return sampler, min(1 / taken, _DRAWS_FOR_A_PASS * len(unlike) if aimed else math.inf)
