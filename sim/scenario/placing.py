"""A scenario's receiver, put at other places and turned to other azimuths."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from enum import IntEnum
from typing import Any

import numpy as np

from ...arrays import Floats
from ...errors import InputError
from ...fading import climate_from_maps, rain_from_maps
from ..radio import geodesy
from ..radio.coupling import hearing
from ..radio.route import Hop, Pointing
from .hops import build_hop
from .link import Link
from .route import FROM_MAPS, route_links
from .scenario import Scenario
from .schema.beams import Grid, GroundBeams
from .schema.settings import VIDEO_QUANTITIES
from .schema.values import nearest

Climate = Mapping[str, Sequence[float]]
"""For each key of `[fading]` that the ITU's maps give, its value at each place."""


class Sharing(IntEnum):
    """Which receivers can have one run between them."""

    ALL = 0
    ONE_PLACE = 1
    NONE = 2


class Receiver:
    """The one that is named, or else the route's last. Its hop moves with it."""

    def __init__(self, scenario: Scenario, name: str | None) -> None:
        self.warnings: list[str] = []
        self.notes: list[str] = []
        changes = self._as_digital(scenario)
        own = scenario.changed(changes | {"criteria.receiver_pfd": True})
        # That speaks of the route's own place.
        self.scenario = replace(own, notes=tuple(x for x in own.notes if FROM_MAPS not in x))
        self._reading = reading = self.scenario.source.reading()
        reading.judges_fades = any(x.quantity != "i_n" for x in reading.settings.criteria.limits)
        links, self._near = route_links(reading)
        names = [each.receiver.name for each in links]
        if name is not None and name not in names:
            raise InputError(
                f'{scenario.source.place("route.stations")}: no receiver is called "{name}"; '
                f"{nearest(name, names)}"
            )
        self.index = len(links) - 1 if name is None else names.index(name)
        self._link, self.hop = links[self.index], self.scenario.hops[self.index]
        self._describe(len(links))

    def _as_digital(self, scenario: Scenario) -> dict[str, Any]:
        if scenario.video is None:
            return {}
        self.warnings.append(
            "A picture is judged over a whole route, and a map moves one receiver. So that "
            "receiver is held to the criteria of a digital link, and not to F.555 or F.1331."
        )
        route = {key: x for key, x in scenario.source.document["route"].items() if key != "video"}
        limits = [
            each.model_dump(exclude_none=True)
            for each in scenario.settings.criteria.limits
            if each.quantity not in VIDEO_QUANTITIES
        ]
        return {"route": route, "criteria.limits": limits}

    def _describe(self, hops: int) -> None:
        hop = self.hop
        which = f"Of the route's {hops} receivers, the map moves" if hops > 1 else "The map moves"
        with_hop = f", with its hop of {hop.length_km:.3g} km" if hop.length_km else ""
        self.notes.append(
            f"{which} {hop.receiver.name}{with_hop}. At every point it stands "
            f"{hop.receiver.height_m:g} m above sea level."
        )
        if not hop.horizon.is_level:
            self.warnings.append(
                f"Every point gets the horizon profile of {hop.receiver.name}, which is true of "
                "one site only. For a map, give route.horizon_deg as a number."
            )

    def followers(self) -> Iterator[tuple[str, Sharing]]:
        """What in the interferer follows the victim, and so keeps receivers from sharing a run."""
        settings = self.scenario.settings
        # What follows a hop turns with it.
        about = Sharing.NONE if self.hop.transmitter else Sharing.ONE_PLACE
        for system in settings.constellation:
            beams, traffic = system.beams, system.traffic
            if isinstance(beams, GroundBeams):
                if beams.exclusion_km:
                    yield f"the exclusion_km of {system.name}", about
                if isinstance(beams.cells, Grid) and beams.cells.latitude is None:
                    yield f"the grid of {system.name}", about
            if traffic and traffic.model == "worst-case":
                yield f"the worst-case traffic of {system.name}", Sharing.NONE
            elif traffic and traffic.profile and not settings.time.long_run:
                yield f"the local hour of {system.name}'s traffic", Sharing.ONE_PLACE

    def climate(self, places: Sequence[geodesy.Place]) -> dict[str, list[float]]:
        """What the scenario takes from the ITU's maps, if its criteria depend on that."""
        resolved, found = self._reading.resolved, {}
        if not resolved.keys() & {"fading.rain_mm_h", "fading.dn1"}:
            return {}
        middles = [self._moved(each, None).midpoint for each in places]
        if "fading.rain_mm_h" in resolved:
            found["rain_mm_h"] = [rain_from_maps(*each) for each in middles]
        if "fading.dn1" in resolved:
            pairs = [climate_from_maps(*each) for each in middles]
            found["dn1"], found["roughness_m"] = map(list, zip(*pairs, strict=True))
        return found

    @property
    def judged_by_fades(self) -> bool:
        return self.hop.fading.fades and bool(self.hop.margin or self._reading.judges_fades)

    def at(
        self, place: geodesy.Place, climate: Mapping[str, float], azimuth_deg: float | None = None
    ) -> Hop:
        settings = self._reading.settings
        fading = settings.fading.model_copy(update=climate)
        reading = replace(
            self._reading, settings=settings.model_copy(update={"fading": fading}), warnings=[]
        )
        return build_hop(reading, self._moved(place, azimuth_deg), self.index, self._near)

    def alone(self, hop: Hop) -> Scenario:
        """The scenario of that hop, with the interferer laid out about it."""
        reading = replace(self._reading, warnings=[], notes=[])
        return self.scenario.source.assemble(reading, (hop,))

    def _moved(self, place: geodesy.Place, azimuth_deg: float | None) -> Link:
        link, far_end = self._link, self._link.far_end
        site = replace(link.receiver, latitude_deg=place[0], longitude_deg=place[1])
        if azimuth_deg is None:
            azimuth_deg = self.hop.pointing.azimuth_deg
        if isinstance(far_end, Pointing):
            far_end = far_end._replace(azimuth_deg=azimuth_deg)
        else:
            _, away_km = geodesy.polar(geodesy.place(link.receiver), *geodesy.place(far_end))
            north_deg, east_deg = map(float, geodesy.travel(place, azimuth_deg, away_km))
            far_end = replace(far_end, latitude_deg=north_deg, longitude_deg=east_deg)
        moved = f"{link.place}, moved to {place[0]:.3f}, {place[1]:.3f}"
        return replace(link, far_end=far_end, receiver=site, place=moved)


def turned(hop: Hop, azimuths_deg: Sequence[float]) -> list[Hop]:
    """Only its antenna turns. It keeps its elevation, its carrier and its fading."""
    elevation_deg = hop.pointing.elevation_deg
    return [replace(hop, far_end=Pointing(each, elevation_deg)) for each in azimuths_deg]


def service_distance_km(scenario: Scenario, latitude_deg: Floats, longitude_deg: Floats) -> Floats:
    """From the nearest service area, or else from the nearest cell that stays in its place."""
    nearest_km = np.full(len(latitude_deg), np.nan)
    heard = [each for each in scenario.constellations if hearing(each, scenario.hops)]
    for index, system in enumerate(scenario.constellations):
        cells = system.cells
        if cells is None or (heard and system not in heard):
            continue
        if cells.area:
            nearest_km = np.fmin(nearest_km, cells.area.distance_km(latitude_deg, longitude_deg))
        elif not cells.floating:
            whole = scenario.changed({f"constellation.{index}.beams.exclusion_km": 0})
            cells = whole.constellations[index].cells or cells
            away_km = [
                geodesy.polar(place, cells.latitude_deg, cells.longitude_deg)[1].min()
                for place in zip(latitude_deg.tolist(), longitude_deg.tolist(), strict=True)
            ]
            nearest_km = np.fmin(nearest_km, away_km)
    return nearest_km
