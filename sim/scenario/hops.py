"""One hop, from the route's keys and the columns of its own row."""

from pathlib import Path

from ... import fading
from ...errors import InputError
from ..formats.tables.table import Column
from ..radio.antennas import CircularWave, diameter_in_wavelengths
from ..radio.propagation import free_space_loss_db, noise_dbw
from ..radio.route import Hop, Margin
from .dishes import build_antenna
from .fades import build_fading
from .horizons import build_horizon
from .link import Link, merged
from .reading import Reading
from .schema.errors import checked
from .schema.route import Climate, Elevation, Margins, Radio
from .schema.values import Frequency, Height, Section, Turn

_LEAST_HOP_KM = 0.005
_NEVER_PERCENT = 1e-60
_IDLE_ATPC = (
    "A hop with a column's ATPC range has no fade margin, so its FDP is the mean I/N, which can be "
    "far too low. Give fade_margin_db or threshold_dbw."
)
_IDLE_DIVERSITY = (
    "A hop with diversity has no fade margin, so its FDP is the mean I/N. With diversity the true "
    "FDP is about 3 dB more, or worse. Give fade_margin_db or threshold_dbw."
)
_MOST_NEEDED_C_N_DB = 45
_HIGH_THRESHOLD = (
    f"A threshold_dbw is more than {_MOST_NEEDED_C_N_DB} dB over its receiver's noise, which no "
    "modulation needs. Check that it is in dBW, and not in dBm."
)
_SYNONYMS = {
    "gain_dbi": ("antenna gain", "rx gain", "receive gain"),
    "feeder_loss_db": ("feeder", "loss", "line loss", "rx line loss", "rx feeder loss"),
    "noise_figure_db": ("nf", "rx noise figure"),
    "bandwidth_mhz": ("bw", "channel width", "rx bandwidth"),
    "selectivity_db": ("acs", "adjacent channel selectivity"),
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
DIGITAL_COLUMNS = (
    Column("fade_margin_db", synonyms=("flat fade margin", "thermal fade margin", "ffm")),
    Column("threshold_dbw", synonyms=("rx threshold", "receiver threshold", "receive threshold")),
    Column("atpc_range_db", synonyms=("atpc",)),
    Column("diversity_m", synonyms=("space diversity", "diversity spacing")),
    Column("diversity_mhz", synonyms=("frequency diversity",)),
    Column("horizon_deg"),
    Column("polarisation", "text", synonyms=("polarization", "pol", "polarizacion", "polarizacao")),
    Column("rain_mm_h", synonyms=("rain", "rain rate", "rain mm/h", "rain rate mm/h")),
)


class _Measures(Section):
    height_m: Height = 0.0
    frequency_mhz: Frequency = 1.0
    azimuth_deg: Turn = 0.0
    elevation_deg: Elevation = 0.0


def measure(name: str, value: float, place: str) -> float:
    """A height, frequency or angle from a table, held to the range that the schema has for it."""
    checked(_Measures, {name: value}, lambda key: f"{place}, {key}")
    return value


def build_hop(
    reading: Reading, link: Link, index: int, near: Path | None = None, *, screened: bool = False
) -> Hop:
    """`index` picks from keys that list a value per hop; `near` is the folder of the row's file.

    A lone receiver needs no carrier, and nor does a link that is only `screened`.
    """
    _check_ends_apart(link)
    length_km = link.length_km
    radio = merged(Radio, reading.settings.route, link)

    def needed(key: str, hint: str = "") -> float:
        if key not in radio:
            raise InputError(
                f"{reading.place(f'route.{key}')}: missing; give it{hint} there, or as a column "
                f"for {link.receiver.name} ({link.place})"
            )
        return float(radio[key])

    antenna = build_antenna(reading, link, near)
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
    noise = noise_dbw(bandwidth_mhz, needed("noise_figure_db"))
    margin = _margin(reading, link, carrier_dbw, noise)
    fades = fading.Fading(fading.Multipath(0.0))
    if margin and link.transmitter is None:
        _check_lone_fading(reading, link)
    if margin or (carrier_dbw is not None and reading.judges_fades):
        fades = build_fading(reading, link, index)
    if margin:
        _check_outage(link, fades, margin)
    return Hop(
        far_end=link.far_end,
        receiver=link.receiver,
        length_km=length_km,
        frequency_mhz=link.frequency_mhz,
        bandwidth_mhz=bandwidth_mhz,
        antenna=antenna,
        feeder_loss_db=feeder_loss_db,
        noise_dbw=noise,
        carrier_dbw=carrier_dbw,
        fading=fades,
        horizon=build_horizon(reading, link, near),
        margin=margin,
        selectivity_db=radio.get("selectivity_db"),
    )


def _margin(reading: Reading, link: Link, carrier_dbw: float | None, noise: float) -> Margin | None:
    route, name = reading.settings.route, link.receiver.name
    if route.video:
        return None
    given = merged(Margins, route, link)
    margin_db, range_db = given.get("fade_margin_db"), given["atpc_range_db"]
    if "threshold_dbw" in given:
        if carrier_dbw is None:
            raise InputError(
                f"{link.place}: threshold_dbw gives a margin only with a carrier, and {name} has "
                "none; give carrier_dbw, or fade_margin_db in its place"
            )
        margin_db = carrier_dbw - given["threshold_dbw"]
        if not 0.1 <= margin_db <= 120:
            raise InputError(
                f"{link.place}: the carrier at {name}, {carrier_dbw:.1f} dBW, is "
                f"{margin_db:.1f} dB over threshold_dbw, which is no fade margin; are both in dBW?"
            )
        if given["threshold_dbw"] - noise > _MOST_NEEDED_C_N_DB:
            _warn_once(reading, _HIGH_THRESHOLD)
    if margin_db is None:
        if _has_diversity(reading, link):
            _warn_once(reading, _IDLE_DIVERSITY)
        if range_db and link.own("atpc_range_db"):
            _warn_once(reading, _IDLE_ATPC)
        elif range_db:
            raise InputError(
                f"{link.place}: atpc_range_db counts only against a fade margin, and {name} has "
                "none; give fade_margin_db or threshold_dbw"
            )
        return None
    if range_db > margin_db - 0.01:
        raise InputError(
            f"{link.place}: an atpc_range_db of {range_db:g} leaves {name} nothing of its fade "
            f"margin of {margin_db:.4g} dB; give the margin at full power, or a smaller range"
        )
    return Margin(margin_db, range_db)


def _has_diversity(reading: Reading, link: Link) -> bool:
    own = link.own("diversity_m", "diversity_mhz")
    return any(own.values()) if own else reading.settings.route.diversity is not None


def _warn_once(reading: Reading, warning: str) -> None:
    if warning not in reading.warnings:
        reading.warnings.append(warning)


def _check_lone_fading(reading: Reading, link: Link) -> None:
    settings = reading.settings.fading
    if settings.model == "none" or not (link.own("p0_percent") or settings.p0_percent is not None):
        raise InputError(
            f"{link.place}: {link.receiver.name} has a fade margin but no transmitter, so its "
            "fading must be given: set fading.p0_percent, with a model of P.530. Or give both "
            "ends, or leave out the margin"
        )


def _check_outage(link: Link, fades: fading.Fading, margin: Margin) -> None:
    if fades.exceedance_percent(margin.fade_db) < _NEVER_PERCENT:
        raise InputError(
            f"{link.place}: {link.receiver.name} has a fade margin, but does not fade"
            f"{' that deep' * fades.fades}, so it has no outage for interference to raise. Give it "
            "rain_mm_h or p0_percent (a hop under 5 km has no multipath of its own), or leave out "
            "the margin"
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
