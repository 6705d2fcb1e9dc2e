"""One hop, from the route's keys and the columns of its own row."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from ... import fading
from ...errors import InputError
from ..formats.tables.table import Column, Row
from ..radio import geodesy
from ..radio.antennas import F699, F1245, CircularWave, Pattern, diameter_in_wavelengths
from ..radio.propagation import GASEOUS_RANGE_MHZ, free_space_loss_db, noise_dbw, wavelength_m
from ..radio.route import Hop, Pointing, Station
from .reading import Reading
from .schema.errors import checked
from .schema.route import Antenna, Climate, Elevation, Radio
from .schema.system import is_file_name
from .schema.values import Frequency, Height, Section, Turn

_DISHES = {"f1245": F1245, "f699": F699}
_LEAST_DISH_DBI = 8.0
_NOTABLE_DB = 0.05
_LEAST_HOP_KM = 0.005
_SYNONYMS = {
    "gain_dbi": ("antenna gain", "rx gain", "receive gain"),
    "feeder_loss_db": ("feeder", "loss", "line loss", "rx line loss", "rx feeder loss"),
    "noise_figure_db": ("nf", "rx noise figure"),
    "bandwidth_mhz": ("bw", "channel width", "rx bandwidth"),
    "carrier_dbw": ("rsl", "rx level", "receive level"),
    "transmit_dbw": ("power", "tx power", "transmit power"),
    "transmit_gain_dbi": ("tx gain",),
}
RADIO_COLUMNS = (
    Column("antenna", "text", synonyms=("pattern", "antenna.pattern", "antenna pattern")),
    *(
        Column(name, synonyms=_SYNONYMS.get(name, ()))
        for name in ("gain_dbi", "diameter_m", *Radio.model_fields)
    ),
)
CLIMATE_COLUMNS = tuple(Column(name) for name in Climate.model_fields)


class _Measures(Section):
    height_m: Height = 0.0
    frequency_mhz: Frequency = 1.0
    azimuth_deg: Turn = 0.0
    elevation_deg: Elevation = 0.0


def measure(name: str, value: float, place: str) -> float:
    """A height, frequency or angle from a table, held to the range that the schema has for it."""
    checked(_Measures, {name: value}, lambda key: f"{place}, {key}")
    return value


@dataclass(frozen=True)
class Link:
    """Where a hop is, and the row that may override the route's keys for it."""

    far_end: Station | Pointing
    receiver: Station
    frequency_mhz: float
    place: str
    row: Row | None = None
    derived: Mapping[str, float] = field(default_factory=dict)
    """Values worked out from other columns of the row."""

    @property
    def transmitter(self) -> Station | None:
        return self.far_end if isinstance(self.far_end, Station) else None

    @property
    def length_km(self) -> float | None:
        if self.transmitter is None:
            return None
        return float(np.linalg.norm(self.receiver.position_km - self.transmitter.position_km))

    @property
    def midpoint(self) -> geodesy.Place:
        if self.transmitter is None:
            return geodesy.place(self.receiver)
        return geodesy.midpoint(self.transmitter, self.receiver)

    def own(self, *names: str) -> dict[str, float]:
        values = {n: self.derived.get(n, self.row.number(n)) for n in names} if self.row else {}
        return {name: value for name, value in values.items() if value is not None}

    def column(self, key: str) -> str:
        return f"{self.place}, {key}"


def build_hop(
    reading: Reading, link: Link, index: int, near: Path | None = None, *, screened: bool = False
) -> Hop:
    """`index` picks from keys that list a value per hop; `near` is the folder of the row's file.

    A lone receiver needs no carrier, and nor does a link that is only `screened`.
    """
    _check_ends_apart(link)
    length_km = link.length_km
    low_mhz, high_mhz = GASEOUS_RANGE_MHZ
    if reading.settings.propagation.gaseous_loss and not low_mhz <= link.frequency_mhz <= high_mhz:
        raise InputError(
            f"{link.place}: gaseous loss is known only from {low_mhz:g} to {high_mhz:g} MHz, not "
            f"at {link.frequency_mhz:g}; set propagation.gaseous_loss = false"
        )
    radio = _merged(Radio, reading.settings.route, link)

    def needed(key: str, hint: str = "") -> float:
        if key not in radio:
            raise InputError(
                f"{reading.place(f'route.{key}')}: missing; give it{hint} there, or as a column "
                f"for {link.receiver.name} ({link.place})"
            )
        return float(radio[key])

    antenna = _antenna(reading, link, near)
    feeder_loss_db, bandwidth_mhz = needed("feeder_loss_db"), needed("bandwidth_mhz")
    carrier_dbw = radio.get("carrier_dbw")
    if "transmit_dbw" in radio and length_km:
        gains_db = antenna.peak_dbi + radio.get("transmit_gain_dbi", antenna.peak_dbi)
        loss_db = 2 * feeder_loss_db + float(free_space_loss_db(length_km, link.frequency_mhz))
        carrier_dbw = radio["transmit_dbw"] + gains_db - loss_db
    elif length_km and not screened:
        carrier_dbw = needed("carrier_dbw", " or transmit_dbw")
    if carrier_dbw is None:
        _check_limits_need_no_carrier(reading, link)
    if reading.settings.propagation.polarisation_advantage:
        ratio = getattr(antenna, "ratio", diameter_in_wavelengths(antenna.peak_dbi))
        antenna = CircularWave(antenna.peak_dbi, antenna, ratio)
    return Hop(
        far_end=link.far_end,
        receiver=link.receiver,
        length_km=length_km,
        frequency_mhz=link.frequency_mhz,
        bandwidth_mhz=bandwidth_mhz,
        antenna=antenna,
        feeder_loss_db=feeder_loss_db,
        noise_dbw=noise_dbw(bandwidth_mhz, needed("noise_figure_db")),
        carrier_dbw=carrier_dbw,
        fading=fading.Multipath(0.0) if carrier_dbw is None else _multipath(reading, link, index),
    )


def _check_ends_apart(link: Link) -> None:
    if link.transmitter is None or link.length_km is None:
        return
    rise_km = (link.receiver.height_m - link.transmitter.height_m) / 1000
    if link.length_km**2 - rise_km**2 < _LEAST_HOP_KM**2:
        raise InputError(
            f"{link.place}: {link.receiver.name} stands at the same place as "
            f"{link.transmitter.name}; correct its coordinates or remove the row"
        )


def _check_limits_need_no_carrier(reading: Reading, link: Link) -> None:
    for at, limit in enumerate(reading.settings.criteria.limits):
        if limit.quantity != "i_n":
            raise InputError(
                f"{reading.place(f'criteria.limits.{at}.quantity')}: {limit.quantity} needs a "
                f"carrier, and {link.receiver.name} ({link.place}) has none; give "
                "route.carrier_dbw, or limit i_n"
            )


def _merged(kind: type[Section], shared: Section, link: Link) -> dict[str, Any]:
    """The route's keys under the hop's own. A hop's key displaces the route's rivals to it."""
    own = link.own(*kind.model_fields)
    if "carrier_dbw" in own or ("transmit_dbw" not in own and getattr(shared, "carrier_dbw", None)):
        # A register lists the far antenna's gain whether or not the budget needs it.
        own.pop("transmit_gain_dbi", None)
    if "carrier_dbw" in own:
        own.pop("transmit_dbw", None)  # a level that is given needs no working out
    if own:
        checked(kind, own, link.column)
    chosen = [group for group in kind.rivals if own.keys() & group]
    displaced = {key for group in kind.rivals if chosen and group not in chosen for key in group}
    kept = shared.given(*(key for key in kind.model_fields if key not in displaced))
    return {key: getattr(shared, key) for key in kept} | own


def _antenna(reading: Reading, link: Link, near: Path | None) -> Pattern:
    shared = reading.settings.route.antenna
    own = link.own("gain_dbi", "diameter_m")
    own_pattern = link.row.text("antenna") if link.row else None
    written = own_pattern or (shared and shared.pattern)
    if not written:
        raise InputError(
            f'{reading.place("route.antenna")}: missing; write antenna = {{ pattern = "F.1245", '
            f"gain_dbi = 35 }}, or give columns antenna and gain_dbi ({link.place})"
        )
    if own:
        checked(Antenna, {"pattern": written, **own}, link.column)
    place = link.column("antenna") if own or own_pattern else reading.place("route.antenna")
    gain_dbi = own.get("gain_dbi", shared.gain_dbi if shared else None)

    if is_file_name(written):
        if own_pattern:
            name, content = reading.read_nested(written, place, near)
        else:
            name, content = reading.read("route.antenna.pattern", written)
        shape, peak_dbi = reading.pattern(name, content)
        if peak_dbi is not None:
            if "gain_dbi" in own and abs(own["gain_dbi"] - peak_dbi) > _NOTABLE_DB:
                reading.warnings.append(
                    f"{name} has a peak of {peak_dbi:g} dBi. The column gain_dbi moves all of it, "
                    f"side lobes too, by {own['gain_dbi'] - peak_dbi:+.1f} dB."
                )
            elif not (own or own_pattern) and abs((gain_dbi or peak_dbi) - peak_dbi) > _NOTABLE_DB:
                reading.warnings.append(
                    f"{name} gives its own peak of {peak_dbi:g} dBi, so route.antenna.gain_dbi is "
                    "not used. Remove that key."
                )
            gain_dbi = own.get("gain_dbi", peak_dbi)
        if gain_dbi is None:
            raise InputError(f"{place}: {written} has only relative gains; add gain_dbi")
        return replace(shape, peak_dbi=gain_dbi)

    dish = _DISHES.get("".join(filter(str.isalnum, written.lower())).removeprefix("itur"))
    if dish is None:
        raise InputError(
            f'{place}: the pattern "{written}" is unknown; give F.1245, F.699 or a file'
        )
    if gain_dbi is None or gain_dbi < _LEAST_DISH_DBI:
        raise InputError(f"{place}: {written} needs a gain_dbi of {_LEAST_DISH_DBI:g} or more")
    # The route's diameter goes with the route's gain, not with a hop's own.
    diameter_m = own.get("diameter_m") if own or not shared else shared.diameter_m
    if diameter_m is None:
        return dish(gain_dbi, diameter_in_wavelengths(gain_dbi))
    pattern = dish(gain_dbi, diameter_m / float(wavelength_m(link.frequency_mhz)))
    efficiency = 10 ** (gain_dbi / 10) / (np.pi * pattern.ratio) ** 2
    if not 0.05 <= efficiency <= 1 or pattern.first_lobe_dbi >= gain_dbi:
        raise InputError(
            f"{place}: a dish of {diameter_m:g} m cannot have {gain_dbi:g} dBi at "
            f"{link.frequency_mhz:g} MHz; correct one, or leave out diameter_m"
        )
    return pattern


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
        for key, value in _merged(Climate, settings, link).items()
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
