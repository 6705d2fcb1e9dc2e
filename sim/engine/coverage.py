"""M.1473 step 8: whether the steps show all that the satellites do. Sampling bounds cannot tell."""

import math
from collections.abc import Iterator
from datetime import timedelta

import numpy as np

from ...orbits import Ephemeris
from ...orbits.cycle import ground_track_cycle
from ...orbits.earth import EQUATORIAL_RADIUS_KM, ROTATION_RAD_S, slant_range_km
from ...orbits.elements import perigee_speed_km_s
from ..radio.beams import Lattice
from ..radio.constellation import Constellation, SpotBeams
from ..radio.coupling import hearing
from ..scenario.reading import listed
from .plan import Plan

_LEAST_STEPS_IN_PASS = 2
_ADVISED_STEPS_IN_PASS = 3
_TRACKS_IN_BEAM = 4
_LONGEST_ADVISED_S = 3e8
_MOST_LOST_NAMED = 100


def coverage(plan: Plan) -> tuple[list[str], list[str]]:
    """Warnings and notes about the step, the duration and satellites that do not last."""
    warnings: list[str] = []
    notes: list[str] = []
    time = plan.scenario.settings.time
    for system, tracker in zip(plan.scenario.constellations, plan.trackers, strict=True):
        warnings += _losses(plan, system, tracker.ephemeris)
        hops = hearing(system, plan.scenario.hops)
        if not (hops and system.elements) or (tracker.ephemeris.lost_s <= 0).all():
            continue
        beamwidth_deg = min(antenna.beamwidth_deg for antenna in {hop.antenna for hop in hops})
        rise_rad = math.radians(max(0, *(hop.pointing.elevation_deg for hop in hops)))
        pass_s = _quickest_pass_s(system, tracker.ephemeris, beamwidth_deg, rise_rad)
        if time.step_s > pass_s / _LEAST_STEPS_IN_PASS:
            warnings.append(
                f"{system.name}: a satellite can cross the main beam in {pass_s:.3g} s, so a step "
                f"of {time.step} skips passes or their peaks, which sampling bounds do not show. "
                f'Use step = "{_round_down(pass_s / _ADVISED_STEPS_IN_PASS):g} s" or less.'
            )

        # The move along the equator that takes a satellite on the horizon across a part of the
        # main beam. Tracks a whole beam apart would leave the FDP uncertain by over 1 dB.
        radius_km = float(np.median(tracker.ephemeris.apogee_km))
        tolerance_deg = beamwidth_deg * _range_km(radius_km, 0.0) / radius_km / _TRACKS_IN_BEAM
        cycle = ground_track_cycle(system.elements, float(np.clip(tolerance_deg, 0.02, 20)))
        if time.duration_s < cycle.cycle_s:
            warnings.append(
                f"{system.name}: the run is shorter than the constellation's cycle, after which "
                "its ground tracks fill in or repeat, and the sampling bounds do not show that. "
                f'Use duration = "{_span(cycle.cycle_s)}" or more.'
            )
        elif time.duration_s < cycle.fill_s and not system.geostationary:
            cure = "Sweep orbits.node_deg or time.start to see the range."
            if cycle.fill_s < _LONGEST_ADVISED_S:
                cure = f"They creep, and a run of {_span(cycle.fill_s)} would average over all."
            notes.append(
                f"{system.name}: its ground tracks nearly repeat in {_span(cycle.cycle_s)}, so the "
                f"result depends on where they happen to lie. {cure}"
            )
    return warnings, notes


def _range_km(radius_km: float, elevation_rad: float) -> float:
    return float(slant_range_km(max(radius_km, EQUATORIAL_RADIUS_KM + 100), elevation_rad))


def _quickest_pass_s(
    system: Constellation, ephemeris: Ephemeris, beamwidth_deg: float, rise_rad: float
) -> float:
    """The time to cross a receiver's 3 dB beamwidth, or for a narrower spot beam to cross it."""
    payload = system.payload
    if isinstance(payload, SpotBeams) and isinstance(payload.beams, Lattice):
        beamwidth_deg = min(beamwidth_deg, payload.beams.pattern.beamwidth_deg)
    low_km = ephemeris.perigee_km
    speed_km_s = perigee_speed_km_s(low_km, ephemeris.apogee_km)
    turn_km_s = ROTATION_RAD_S * low_km
    along = np.cos(np.radians([each.inclination_deg for each in system.elements]))
    over_ground = np.sqrt(np.abs(speed_km_s**2 + turn_km_s**2 - 2 * speed_km_s * turn_km_s * along))
    quickest = int((over_ground / low_km * (ephemeris.lost_s > 0)).argmax())
    range_km = _range_km(float(low_km[quickest]), rise_rad)
    return math.radians(beamwidth_deg) * range_km / max(float(over_ground[quickest]), 1e-9)


def _losses(plan: Plan, system: Constellation, ephemeris: Ephemeris) -> Iterator[str]:
    time = plan.scenario.settings.time
    gone = np.flatnonzero(ephemeris.lost_s <= 0)
    if len(gone):
        everyone = " So this constellation causes no interference." * (len(gone) == system.size)
        names = listed([ephemeris.names[each] for each in gone], _MOST_LOST_NAMED)
        yield (
            f"{system.name}: {len(gone):,} of {system.size:,} satellites have decayed or left "
            f"their orbit before the start, and are dropped: {names}.{everyone}"
        )
    if any(each.epoch > time.start for each in system.elements):
        early = np.flatnonzero(np.isnan(ephemeris.states([0.0])[:, 0, 0]) & (ephemeris.lost_s > 0))
        if len(early):
            yield (
                f"{system.name}: {len(early):,} satellites cannot be traced back from their epoch "
                "to the start, and are left out until they can. Start later to have them all: "
                f"{listed([ephemeris.names[each] for each in early], _MOST_LOST_NAMED)}."
            )
    going = np.flatnonzero((ephemeris.lost_s > 0) & (ephemeris.lost_s <= time.duration_s))
    if len(going):
        dated = [
            f"{ephemeris.names[each]} "
            f"({time.start + timedelta(seconds=float(ephemeris.lost_s[each])):%Y-%m-%d %H:%M})"
            for each in going
        ]
        yield (
            f"{system.name}: {len(going):,} satellites decay or leave their orbit during the run, "
            f"and are dropped from then on: {listed(dated, _MOST_LOST_NAMED)}."
        )


def _round_down(value: float) -> float:
    decade = 10.0 ** math.floor(math.log10(value))
    return max(size * decade for size in (1, 2, 3, 5) if size * decade <= value * (1 + 1e-9))


def _span(span_s: float) -> str:
    if span_s <= 23 * 3600:
        return f"{math.ceil(span_s / 3600)} h"
    return f"{math.ceil(min(span_s, 1e12) / 86400)} d"
