"""A hop's fade distribution: multipath, rain and diversity."""

from typing import Any

from ... import fading
from ...errors import InputError
from .link import Link, merged
from .reading import Reading
from .schema.errors import checked
from .schema.route import Climate, Diversity, RainRate
from .schema.values import Section

_POLARISATIONS = {"h": "horizontal", "v": "vertical"}


class _Rain(Section):
    rain_mm_h: RainRate


def build_fading(reading: Reading, link: Link, index: int) -> fading.Fading:
    """`index` picks from keys that list a value per hop."""
    multipath = _multipath(reading, link, index)
    return fading.Fading(multipath, _rain(reading, link, index), _diversity(reading, link))


def _length_km(link: Link, what: str, cure: str) -> float:
    if link.length_km is None:
        raise InputError(
            f"{link.place}: {what} needs the hop's length, and {link.receiver.name} has no "
            f"transmitter; give both ends, or leave out {cure}"
        )
    return link.length_km


def _rain(reading: Reading, link: Link, index: int) -> fading.Rain | None:
    settings, own = reading.settings.fading, link.own("rain_mm_h")
    rate = checked(_Rain, own, link.column).rain_mm_h if own else settings.rain_mm_h
    if rate is None:
        return None
    rate_mm_h = rate[index] if isinstance(rate, list) else float(rate)
    if link.length_km is None and not rate_mm_h:
        return None
    length_km = _length_km(link, "rain", "rain_mm_h")
    polarisation = _polarisation(reading, link) if rate_mm_h else "horizontal"
    try:
        worst_month = settings.period == "worst-month"
        return fading.Rain(rate_mm_h, length_km, link.frequency_mhz, polarisation, worst_month)
    except InputError as error:
        raise InputError(f"{link.place}: {error}; leave out rain_mm_h for this hop") from None


def _polarisation(reading: Reading, link: Link) -> str:
    """A column is read only for rain, since registers have codes of their own in it."""
    written = link.row.text("polarisation") if link.row else None
    if written is None:
        if reading.settings.route.polarisation is None:
            raise InputError(
                f'{reading.place("route.polarisation")}: missing; rain needs "horizontal" or '
                f'"vertical", there or as a column for {link.receiver.name} ({link.place}). '
                "Horizontal fades more"
            )
        return reading.settings.route.polarisation
    word = written.strip().lower().rstrip(".")
    meant = _POLARISATIONS.get(word[:1], "")
    if not (meant and (meant.startswith(word) or word.startswith(meant[:6]))):
        raise InputError(
            f'{link.column("polarisation")}: rain needs H or V, not "{written}"; write one of '
            "those, or have the column ignored and set route.polarisation"
        )
    return meant


def _diversity(
    reading: Reading, link: Link
) -> fading.SpaceDiversity | fading.FrequencyDiversity | None:
    given, own = reading.settings.route.diversity, link.own("diversity_m", "diversity_mhz")
    if own:
        # In a column, 0 says that this hop has none.
        keys = {name.replace("diversity", "spacing"): value for name, value in own.items() if value}
        given = (
            checked(Diversity, keys, lambda key: link.column(key.replace("spacing", "diversity")))
            if keys
            else None
        )
    if given is None:
        return None
    path = _length_km(link, "diversity", "diversity"), link.frequency_mhz
    if given.spacing_m:
        return fading.SpaceDiversity(given.spacing_m, *path)
    return fading.FrequencyDiversity(given.spacing_mhz or 0, *path)


def _multipath(reading: Reading, link: Link, index: int) -> fading.Multipath:
    settings = reading.settings.fading
    if not reading.fading_given:
        raise InputError(
            f"{reading.place('fading')}: missing; add [fading] with p0_percent, with dn1 and "
            'roughness_m, or with model = "none"'
        )
    if settings.model == "none":
        return fading.Multipath(0.0)
    climate = {
        key: value[index] if isinstance(value, list) else value
        for key, value in merged(Climate, settings, link).items()
    }
    if link.transmitter is None or link.length_km is None:
        return _lone_multipath(reading, link, climate.get("p0_percent"))
    path = {
        "length_km": link.length_km,
        "transmitter_m": link.transmitter.height_m,
        "receiver_m": link.receiver.height_m,
    }
    year_db = 0.0
    if settings.period == "average-year":
        year_db = float(fading.average_year_db(latitude_deg=link.midpoint[0], **path))
    p0_percent = climate.get("p0_percent")
    if p0_percent is None:
        edition_17 = settings.model == "P.530-17"
        keys = Climate.rivals[1 if edition_17 else 2]
        if climate.keys() != set(keys):
            raise InputError(
                f"{reading.place('fading')}: {settings.model} needs p0_percent, or else "
                f"{' and '.join(keys)}, for {link.receiver.name} ({link.place}); add them"
            )
        formula: Any = fading.p0_percent if edition_17 else fading.p0_percent_edition_18
        p0_percent = float(formula(frequency_mhz=link.frequency_mhz, **path, **climate))
    try:
        return fading.Multipath(p0_percent, settings.enhancement, year_db)
    except InputError as error:
        raise InputError(
            f"{link.place}: on the {link.length_km:.0f} km hop to {link.receiver.name}, {error}; "
            "check the coordinates, heights and climate, or give the hop a p0_percent"
        ) from None


def _lone_multipath(reading: Reading, link: Link, p0_percent: float | None) -> fading.Multipath:
    settings = reading.settings.fading
    lone = f"needs the hop's length, and {link.receiver.name} ({link.place}) has no transmitter"
    if p0_percent is None:
        raise InputError(
            f"{reading.place('fading')}: {settings.model} {lone}; give p0_percent, or set "
            'model = "none"'
        )
    if settings.period == "average-year":
        raise InputError(
            f'{reading.place("fading.period")}: "average-year" {lone}; use "worst-month"'
        )
    return fading.Multipath(p0_percent, settings.enhancement)
