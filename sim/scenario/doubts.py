"""Warnings about a scenario that can run but may not say what was meant."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import timedelta
from typing import TYPE_CHECKING

import numpy as np

from ...baseband.criteria import REFERENCE_LENGTH_KM, f758
from ..radio import geodesy
from ..radio.antennas import F699Low, Parabolic, Pattern, Tabulated
from ..radio.beams import GroundCells
from ..radio.constellation import Constellation, SpotBeams
from ..radio.coupling import hearing
from ..radio.route import Hop, Station, route_stations
from ..radio.spectra import Sm1541
from .reading import listed
from .schema.settings import Settings
from .schema.system import Elements

if TYPE_CHECKING:
    from ..radio.areas import Area

UNHEARD = "no carrier falls in any receiver's band"

_LIKELY_GHZ_BELOW_MHZ = 100
_DISH_RANGE_MHZ = (1000, 86_000)
_KNOWN_CLAUSES_UP_TO_MHZ = 70_000
_RAINY_FROM_MHZ = 10_000
_FRESH_EPOCH = timedelta(days=30)
_LONGEST_REAL_HOP_KM = 400
_STEEPEST_REAL_HOP_DEG = 30


def route_doubts(settings: Settings, hops: tuple[Hop, ...]) -> Iterator[str]:
    yield from link_doubts(hops)
    if hops[0].carrier_dbw is None and settings.route.transmit_dbw is not None:
        yield (
            "route.transmit_dbw is not used: a lone receiver has no path to work a carrier out "
            "from. For C/N and C/I, give carrier_dbw in its place."
        )
    propagation = settings.propagation
    if propagation.polarisation_advantage and propagation.polarisation_loss_db:
        yield (
            "propagation.polarisation_advantage and polarisation_loss_db both apply, so the main "
            "beam has about 1.7 dB of polarisation loss counted twice. Keep one of the two."
        )
    length_km = sum(hop.length_km or 0 for hop in hops)
    if settings.route.video and length_km > REFERENCE_LENGTH_KM + 0.5:
        yield (
            f"The route is {length_km:,.0f} km long, more than the reference circuit of "
            f"{REFERENCE_LENGTH_KM:,.0f} km. It is held to that circuit's limits."
        )
    if video := settings.route.video:
        carson_mhz = video.deviation_mhz + 2 * video.top_frequency_mhz
        if narrow := [hop.receiver.name for hop in hops if hop.bandwidth_mhz < 0.7 * carson_mhz]:
            yield (
                f"The band at {listed(narrow)} is too narrow for this picture, which needs about "
                f"{carson_mhz:g} MHz by Carson's rule. Check bandwidth_mhz and deviation_mhz."
            )
        if settings.criteria.fdp_percent != f758.FDP_LIMIT_PERCENT:
            yield "criteria.fdp_percent is not used: only a digital route is held to an FDP limit."
    names = Counter(hop.receiver.name for hop in hops)
    if alike := [name for name, count in names.items() if count > 1]:
        yield f"Several receivers are called {listed(alike)}, so results cannot tell them apart."
    stations = route_stations(hops)
    if all((-85 < s.latitude_deg < -60 or 72 < s.latitude_deg < 85) for s in stations) and all(
        abs(station.longitude_deg) < 70 for station in stations
    ):
        yield "The route lies in polar ice or sea. Are latitude and longitude swapped?"
    places = [geodesy.place(station) for station in stations]
    if again := [s.name for at, s in enumerate(stations) if places[at] in places[:at]]:
        yield f"The route comes back to an earlier station's place at {listed(again)}."


def link_doubts(hops: Sequence[Hop]) -> Iterator[str]:
    """What can be said of each hop alone."""
    low_mhz, high_mhz = _DISH_RANGE_MHZ
    in_ghz, off_range, wide, far, swapped, weak, steep, dry = ([] for _ in range(8))
    for hop in hops:
        name = hop.receiver.name
        if hop.frequency_mhz < _LIKELY_GHZ_BELOW_MHZ:
            in_ghz.append(f"{name} ({hop.frequency_mhz:g} MHz)")
        elif not (
            low_mhz <= hop.frequency_mhz <= high_mhz or isinstance(_dish(hop), Tabulated | F699Low)
        ):
            off_range.append(name)
        if hop.frequency_mhz >= _LIKELY_GHZ_BELOW_MHZ and hop.bandwidth_mhz > hop.frequency_mhz / 8:
            wide.append(f"{name} ({hop.bandwidth_mhz:g} MHz)")
        if hop.length_km and hop.length_km > 1.25 * _horizon_km(hop):
            far.append(f"{name} ({hop.length_km:,.0f} km)")
            if hop.length_km > _LONGEST_REAL_HOP_KM and _near_if_swapped(hop.ends):
                swapped.append(name)
        if hop.carrier_dbw is not None and hop.carrier_dbw < hop.noise_dbw:
            weak.append(name)
        if not hop.transmitter and abs(hop.pointing.elevation_deg) > _STEEPEST_REAL_HOP_DEG:
            steep.append(f"{name} ({hop.pointing.elevation_deg:g}°)")
        if not hop.transmitter and hop.margin and hop.frequency_mhz >= _RAINY_FROM_MHZ:
            dry.append(name)
    for names, message in (
        (in_ghz, "The frequency at {} looks like GHz. Give it in MHz."),
        (
            off_range,
            "F.1245 is for 1 to 86 GHz and F.699 for 0.1 to 86, but not for the frequency at {}.",
        ),
        (wide, "The bandwidth at {} is a large part of its frequency. Give it in MHz."),
        (far, "The hop to {} goes far past the radio horizon. Check coordinates and heights."),
        (swapped, "Latitude and longitude look swapped at one end of the hop to {}."),
        (weak, "Even unfaded, the carrier is under the noise at {}. Check that it is in dBW."),
        (steep, "The antenna at {} is steep for a link. Check that elevation_deg is an angle."),
        (
            dry,
            "Rain is left out at {}, for lack of a hop's length. At this frequency it can cause "
            "most of the outage, and change the FDP by several dB. Give both ends, and "
            "fading.rain_mm_h.",
        ),
    ):
        if names:
            yield message.format(listed(names))
    for part, name in (
        ("rain", "P.530's method for rain"),
        ("diversity", "The formula for diversity"),
    ):
        outside = [
            f"{hop.receiver.name}, with {' and '.join(phrases)}"
            for hop in hops
            if (model := getattr(hop.fading, part)) and (phrases := model.outside_range())
        ]
        if outside:
            yield f"{name} is used outside its stated range at {listed(outside, 3)}."


def route_notes(settings: Settings, hops: Sequence[Hop]) -> Iterator[str]:
    if settings.fading.model == "none" and any(hop.fading.fades for hop in hops):
        yield 'fading.model = "none" leaves out multipath alone; rain still fades the route.'
    if settings.fading.rain_mm_h and hops[0].carrier_dbw is None and not hops[0].margin:
        yield "fading.rain_mm_h is not used: without a carrier or a fade margin, nothing fades."
    high = (hop for hop in hops if hop.frequency_mhz > _KNOWN_CLAUSES_UP_TO_MHZ)
    if any(not isinstance(_dish(hop), Tabulated) for hop in high):
        yield "Above 70 GHz, the dishes keep the side lobes that F.1245 and F.699 give under it."
    if (
        not settings.propagation.gaseous_loss
        and "water_vapour_g_m3" in settings.propagation.model_dump(exclude_defaults=True)
    ):
        yield "propagation.water_vapour_g_m3 is not used, since propagation.gaseous_loss is false."


def _dish(hop: Hop) -> Pattern:
    return getattr(hop.antenna, "dish", hop.antenna)


def _horizon_km(hop: Hop) -> float:
    """Over a smooth Earth of 4/3 its radius."""
    return sum(4.12 * math.sqrt(max(end.height_m, 10)) for end in hop.ends)


def _near_if_swapped(ends: tuple[Station, ...]) -> bool:
    return any(
        abs(one.longitude_deg) <= 90
        and geodesy.polar(geodesy.place(other), one.longitude_deg, one.latitude_deg)[1]
        < _LONGEST_REAL_HOP_KM
        for one, other in (ends, ends[::-1])
    )


def system_doubts(settings: Settings, system: Constellation, hops: Sequence[Hop]) -> Iterator[str]:
    if min(lower for lower, _ in system.blocks_mhz) < _LIKELY_GHZ_BELOW_MHZ:
        yield f"{system.name}: its frequencies look like GHz. Give them in MHz."
    if system.used_blocks and not hearing(system, hops):
        yield (
            f"{system.name}: {UNHEARD}, so it causes no interference here. Check the frequencies."
        )
    yield from _neighbour_doubts(system, hops)
    if idle := sum(each.name.endswith("[-]") for each in system.elements):
        yield (
            f"{system.name}: {idle:,} of its satellites are marked [-], not operating, but send "
            'here. To leave them out, set orbits.exclude = ["[-]"].'
        )
    orbits = next(each.orbits for each in settings.constellation if each.name == system.name)
    if isinstance(orbits, Elements):
        yield from _epoch_doubts(settings, system, orbits.drag)
    if isinstance(system.payload, SpotBeams):
        yield from _beam_doubts(system, system.payload, hops)


def _neighbour_doubts(system: Constellation, hops: Sequence[Hop]) -> Iterator[str]:
    """A receiver in a neighbouring band hears nothing, unless the study says how much."""
    payload, heard = system.payload, {hop.passband for hop in hearing(system, hops)}
    deaf = [replace(hop, selectivity_db=0.0) for hop in hops if hop.passband not in heard]
    keys = "route.selectivity_db"
    if isinstance(payload, SpotBeams):
        keys = f"carriers.out_of_band and {keys}"
        payload = replace(payload, plan=replace(payload.plan, spectrum=Sm1541()))
    if deaf and (beside := hearing(replace(system, payload=payload), deaf)):
        yield (
            f"{system.name}: it sends beside the band of "
            f"{listed([hop.receiver.name for hop in beside], 3)}, where it counts as nothing. In "
            f"truth a carrier leaks, and a receiver takes in more than its band. Set {keys}."
        )


def _epoch_doubts(settings: Settings, system: Constellation, drag: bool) -> Iterator[str]:
    start = settings.time.start
    end = start + timedelta(seconds=settings.time.duration_s)
    gaps = [(max(start - each.epoch, each.epoch - end), each.name) for each in system.elements]
    ages = [(end - each.epoch, each.name) for each in system.elements]
    if stale := sorted((each for each in gaps if each[0] > _FRESH_EPOCH), reverse=True):
        yield (
            f"{system.name}: the epoch is up to {stale[0][0].days:,} days from the run for "
            f"{listed([name for _, name in stale])}. Their places along the orbit are then "
            "arbitrary; start nearer the epoch, or use newer elements."
        )
    elif stale := sorted((each for each in ages if each[0] > _FRESH_EPOCH), reverse=True):
        yield (
            f"{system.name}: by the end of the run the epoch is up to {stale[0][0].days:,} days "
            f"old for {listed([name for _, name in stale])}. Such stale elements drift from the "
            "real satellites; shorten the run if their true places matter."
            + " For a fleet that keeps its height, set orbits.drag = false."
            * drag
        )


def _beam_doubts(system: Constellation, payload: SpotBeams, hops: Sequence[Hop]) -> Iterator[str]:
    name, beams = system.name, payload.beams
    if isinstance(beams.pattern, Parabolic) and beams.pattern.floor_db is None:
        yield (
            f"{name}: without floor_db its beams have no side lobes, as in Appendix 1 of M.1473. "
            "That understates interference."
        )
    if not isinstance(beams, GroundCells):
        return
    if not system.used_blocks:
        cause = "exclusion_km" if beams.area is None else "its area, less margin and exclusion,"
        yield f"{name}: {cause} leaves no cell, so it causes no interference."
    if beams.area is not None:
        yield from _area_doubts(name, beams, beams.area)
    if beams.area is not None or not len(beams.block):
        return
    centre = geodesy.route_midpoint(hops)
    nearest_km = geodesy.polar(centre, beams.latitude_deg, beams.longitude_deg)[1].min()
    if nearest_km > 1000 and np.abs(beams.longitude_deg).max() <= 90:
        swapped_km = geodesy.polar(centre, beams.longitude_deg, beams.latitude_deg)[1].min()
        if swapped_km < nearest_km / 4:
            yield (
                f"{name}: its nearest cell is {nearest_km:,.0f} km from the route. Are latitude "
                "and longitude swapped in one of the files?"
            )


def _area_doubts(name: str, cells: GroundCells, area: "Area") -> Iterator[str]:
    shrunk = area.shrunk(cells.margin_km)
    gone = [each.name for each in shrunk.features if each.shape.is_empty]
    if gone and not shrunk.empty:
        yield f"{name}: margin_km leaves nothing of {listed(gone)}, so no cell is there."
    reached_km = cells.margin_km
    for at, (within_km, _) in enumerate(cells.backoff):
        if 0 < within_km <= reached_km:
            cause = "an earlier zone" if reached_km > cells.margin_km else "margin_km"
            yield (
                f"{name}: backoff.{at} holds for no cell, since {cause} reaches {reached_km:g} km "
                "from the edge. The first zone that holds wins, so list the narrowest first."
            )
        reached_km = max(reached_km, within_km)
