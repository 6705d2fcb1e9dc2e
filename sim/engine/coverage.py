"""M.1473 step 8: whether the steps show all that the satellites do. Sampling bounds cannot tell."""

import math
from collections.abc import Iterator
from datetime import timedelta

import numpy as np

from ...orbits import Ephemeris
from ...orbits.cycle import Cycle, ground_track_cycle, nodal_period_s
from ...orbits.earth import EQUATORIAL_RADIUS_KM, ROTATION_RAD_S, slant_range_km
from ...orbits.elements import perigee_speed_km_s
from ..radio.beams import Lattice
from ..radio.constellation import Constellation, SpotBeams
from ..radio.coupling import hearing
from ..radio.grids import Grid
from ..radio.route import Hop
from ..scenario.reading import listed
from ..scenario.schema.settings import LONG_RUN
from .plan import Plan

_LEAST_ORBITS = 5
_UNEVEN_SHARE = 0.03
_LEAST_STEPS_IN_PASS = 2
_ADVISED_STEPS_IN_PASS = 3
_TRACKS_IN_BEAM = 4
_LONGEST_ADVISED_S = 3e8
_MOST_LOST_NAMED = 100


def coverage(plan: Plan) -> tuple[list[str], list[str]]:
    """Warnings and notes about what the times that were tried cannot show."""
    warnings: list[str] = []
    notes: list[str] = []
    long_run = plan.scenario.settings.time.long_run
    for index, system in enumerate(plan.scenario.constellations):
        ephemeris = plan.trackers[index].ephemeris
        warnings += _losses(plan, system, ephemeris)
        if hearing(system, plan.scenario.hops) and (ephemeris.lost_s > 0).any():
            for grave, text in (_of_long_run if long_run else _of_steps)(plan, index):
                (warnings if grave else notes).append(f"{system.name}: {text}")
    return warnings, notes


def _of_steps(plan: Plan, index: int) -> Iterator[tuple[bool, str]]:
    """Findings, each with whether it is a warning."""
    system, time = plan.scenario.constellations[index], plan.scenario.settings.time
    if system.elements:
        pass_s, cycle = quickest_pass_s(plan, index), _cycle(plan, index)
        if time.step_s > pass_s / _LEAST_STEPS_IN_PASS:
            yield True, (
                f"a satellite can cross the main beam in {pass_s:.3g} s, so a step "
                f"of {time.step} skips passes or their peaks, which sampling bounds do not show. "
                f'Use step = "{_round_down(pass_s / _ADVISED_STEPS_IN_PASS):g} s" or less.'
            )  # fmt: skip
        if time.duration_s < cycle.cycle_s:
            yield True, _too_short(cycle)
        elif time.duration_s < cycle.fill_s and system.turned.any():
            cure = f"To average over all their places, set {LONG_RUN}."
            if cycle.fill_s < _LONGEST_ADVISED_S:
                cure = (
                    f"They creep: a run of {_span(cycle.fill_s)}, or {LONG_RUN}, averages over all."
                )
            yield False, (
                f"its ground tracks nearly repeat in {_span(cycle.cycle_s)}, so the "
                f"result depends on where they happen to lie. {cure}"
            )  # fmt: skip

    traffic = system.payload.traffic if isinstance(system.payload, SpotBeams) else None
    days = time.duration_s / 86400
    uneven = abs(days - round(days)) > _UNEVEN_SHARE * days
    if traffic and traffic.model == "random" and len(set(traffic.busy_by_hour)) > 1 and uneven:
        yield False, (
            "the run covers only part of a day of its traffic profile, so the result depends on "
            f"the hour of the start. Run whole days, or set {LONG_RUN}."
        )  # fmt: skip
    if system.cells and system.cells.floating:
        yield False, (
            "its grid of cells is laid from the route's midpoint, so the result depends on where "
            f"the cells happen to fall. To average over all placements, set {LONG_RUN}."
        )  # fmt: skip


def _of_long_run(plan: Plan, index: int) -> Iterator[tuple[bool, str]]:
    system, time = plan.scenario.constellations[index], plan.scenario.settings.time
    held = [each for each, turns in zip(system.elements, system.turned, strict=False) if not turns]
    if system.fixed_tracks:
        yield False, "its ground tracks are not turned, since orbits.fixed_tracks is set."
    elif not system.turned.any():
        yield False, "its satellites are not turned, since their orbits keep to their longitudes."
    elif held:
        yield False, (
            f"{len(held):,} of its {system.size:,} satellites are not turned, since their orbits "
            f"keep to their longitudes: {listed([each.name for each in held])}."
        )  # fmt: skip

    if system.turned.any():
        if time.duration_s < (enough_s := _LEAST_ORBITS * nodal_period_s(system.elements)):
            yield True, (
                f"the duration holds fewer than {_LEAST_ORBITS} orbits, so the result depends on "
                "the start, which the bounds do not show. "
                f'Use duration = "{_span(enough_s)}" or more.'
            )  # fmt: skip
    elif held and time.duration_s < (cycle := _cycle(plan, index)).cycle_s:
        yield True, _too_short(cycle)

    grid = system.cells.floating if system.cells else None
    if isinstance(grid, Grid) and grid.radius_km < grid.spacing_km:
        yield True, (
            "its grid is smaller than its spacing, so as the long run shifts it, few cells or none "
            "are left. To hold it in place, give the grid a latitude and a longitude."
        )  # fmt: skip
    elif grid and not isinstance(grid, Grid) and grid.mean_cells < 1:
        yield True, (
            f"its area of {grid.area.size_km2:,.0f} km² is smaller than one cell, so as the long "
            "run shifts the grid, it often has none. That understates an area that is always "
            "served. Lessen spacing_km, or list the cells in a file."
        )  # fmt: skip


def _too_short(cycle: Cycle) -> str:
    return (
        "the run is shorter than the constellation's cycle, after which "
        "its ground tracks fill in or repeat, and the sampling bounds do not show that. "
        f'Use duration = "{_span(cycle.cycle_s)}" or more.'
    )


def _beamwidth_deg(hops: list[Hop]) -> float:
    return min(antenna.beamwidth_deg for antenna in {hop.antenna for hop in hops})


def _cycle(plan: Plan, index: int) -> Cycle:
    system = plan.scenario.constellations[index]
    # The move along the equator that takes a satellite on the horizon across a part of the
    # main beam. Tracks a whole beam apart would leave the FDP uncertain by over 1 dB.
    radius_km = float(np.median(plan.trackers[index].ephemeris.apogee_km))
    beamwidth_deg = _beamwidth_deg(hearing(system, plan.scenario.hops))
    tolerance_deg = beamwidth_deg * _range_km(radius_km, 0.0) / radius_km / _TRACKS_IN_BEAM
    return ground_track_cycle(system.elements, float(np.clip(tolerance_deg, 0.02, 20)))


def _range_km(radius_km: float, elevation_rad: float) -> float:
    return float(slant_range_km(max(radius_km, EQUATORIAL_RADIUS_KM + 100), elevation_rad))


def quickest_pass_s(plan: Plan, index: int) -> float:
    """The time to cross a receiver's 3 dB beamwidth, or for a narrower spot beam to cross it."""
    system, ephemeris = plan.scenario.constellations[index], plan.trackers[index].ephemeris
    hops = hearing(system, plan.scenario.hops)
    if not (hops and system.elements):
        return math.inf
    rise_rad = math.radians(max(0, *(hop.pointing.elevation_deg for hop in hops)))
    beamwidth_deg = _beamwidth_deg(hops)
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
