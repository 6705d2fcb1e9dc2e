"""A constellation, from its table in the scenario."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from functools import lru_cache

import numpy as np

from ...baseband.criteria import article21
from ...errors import InputError
from ...orbits import ElementSet, walker_shell
from ..formats.elements import read_elements
from ..radio import masks, pfd_limits
from ..radio.constellation import Constellation, SpotBeams, Traffic
from ..radio.route import Hop
from .reading import Reading
from .schema import limits
from .schema import system as schema
from .spots import build_spots


def build_constellation(reading: Reading, index: int, hops: tuple[Hop, ...]) -> Constellation:
    system, key = reading.settings.constellation[index], f"constellation.{index}"
    orbits, start = system.orbits, reading.settings.time.start
    elements: tuple[ElementSet, ...] = ()
    if isinstance(orbits, schema.Walker):
        elements = _shell(orbits, start)
    elif isinstance(orbits, schema.Elements):
        name, content = reading.read(f"{key}.orbits.elements", orbits.elements)
        elements, warnings = _elements(name, content, (*orbits.names,), (*orbits.exclude,), start)
        reading.warnings += warnings
        if not orbits.drag:
            elements = tuple(replace(each, bstar=0.0) for each in elements)
    longitudes_deg = tuple(getattr(orbits, "longitudes_deg", ()))
    payload = _payload(reading, system, key, hops)
    long_run = reading.settings.time.long_run
    built = Constellation(
        system.name, elements, longitudes_deg, payload, orbits.fixed_tracks, long_run
    )
    if system.pfd_mask and system.pfd_mask.limit:
        return replace(built, payload=_at_the_limit(reading, built, system.pfd_mask, key))
    return built


def _at_the_limit(
    reading: Reading, system: Constellation, mask: schema.PfdMask, key: str
) -> masks.Mask:
    place, cure = (
        reading.place(f"{key}.pfd_mask.limit"),
        "elevation_deg and dbw_m2_mhz in its place",
    )
    if pfd_limits.has_other_limits(system.elements):
        raise InputError(
            f"{place}: skyhop does not know Article 21's limits for highly inclined orbits with "
            f"an apogee over 18,000 km; give {cure}"
        )
    kind = pfd_limits.kind_of(system, reading.settings.time.start)
    limit = article21.pfd_limit(system.blocks_mhz[0], **kind)
    if limit is None:
        known = article21.known_bands_mhz(
            geostationary=system.geostationary, satellites=system.size
        )
        raise InputError(
            f"{place}: Article 21's limit is unknown to skyhop for some of this band. For this "
            f"system it knows {', '.join(f'{low:g} to {high:g}' for low, high in known)} MHz. "
            f"Narrow band_mhz, or give {cure}"
        )
    low_db, *_, high_db = limit.levels_dbw_m2_mhz
    reading.notes.append(
        f"{system.name}: its mask is that of {limit.clause}: {low_db:.2f} dB(W/m²) in 1 MHz up to "
        f"5°, and {high_db:.2f} from 25°."
    )
    return _mask(masks.PfdMask, mask, limit.elevations_deg, limit.levels_dbw_m2_mhz)


# The points of a sweep mostly share their orbits and cells.
@lru_cache(maxsize=8)
def _shell(orbits: schema.Walker, start: datetime) -> tuple[ElementSet, ...]:
    return tuple(walker_shell(epoch=start, **orbits.model_dump(exclude={"fixed_tracks"})))


@lru_cache(maxsize=8)
def _elements(
    name: str, content: bytes, names: tuple[str, ...], exclude: tuple[str, ...], start: datetime
) -> tuple[tuple[ElementSet, ...], tuple[str, ...]]:
    elements, warnings = read_elements(content, name, names=names, exclude=exclude, start=start)
    if len(elements) > limits.SATELLITES:
        raise InputError(
            f"{name}: has {len(elements):,} satellites, and the limit is {limits.SATELLITES:,}; "
            "choose some with orbits.names"
        )
    return tuple(elements), tuple(warnings)


def _payload(
    reading: Reading, system: schema.System, key: str, hops: tuple[Hop, ...]
) -> SpotBeams | masks.Mask:
    if pfd := system.pfd_mask:
        return _mask(masks.PfdMask, pfd, pfd.elevation_deg or (), pfd.dbw_m2_mhz or ())
    if eirp := system.eirp_mask:
        return _mask(masks.EirpMask, eirp, eirp.nadir_deg, eirp.dbw_mhz)
    shape, carriers, traffic = system.beams, system.carriers, system.traffic
    assert shape and carriers and traffic
    spots = build_spots(reading, shape, carriers.plan, f"{key}.beams", hops)
    return SpotBeams(spots, carriers.plan, _traffic(reading, system.name, traffic))


def _mask(
    kind: type[masks.Mask],
    mask: schema.PfdMask | schema.EirpMask,
    angles_deg: Sequence[float],
    levels_db: Sequence[float],
) -> masks.Mask:
    raised_db = tuple(level + mask.offset_db for level in levels_db)
    return kind((mask.band_mhz[0], mask.band_mhz[1]), tuple(angles_deg), raised_db)


def _traffic(reading: Reading, name: str, traffic: schema.Traffic) -> Traffic:
    used = {"full": (), "random": ("carriers", "slots", "activity", "profile")}
    idle = traffic.model_dump(exclude_defaults=True).keys() - {"model"}
    if idle := idle - set(used.get(traffic.model, ("carriers",))):
        reading.warnings.append(
            f'{name}: "{traffic.model}" traffic does not use {", ".join(sorted(idle))}.'
        )
    capacity = np.inf if traffic.model == "full" or traffic.carriers is None else traffic.carriers
    busy = tuple(traffic.activity * share for share in traffic.profile or [1.0] * 24)
    return Traffic(traffic.model, capacity, traffic.slots, busy)
