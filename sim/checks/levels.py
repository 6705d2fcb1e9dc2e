"""From interferers as they were given to C/I for each carrier and each network."""

import math
import unicodedata
from collections.abc import Iterable, Sequence

from ...baseband import combine_db
from ...baseband.criteria import earth_station_gain_dbi, in_band_share
from ...errors import InputError
from ..formats.interferers import Interferer
from .given import any_has, needed, refuse_unused, require_range
from .outcome import Carrier, Check


def carrier_ratios_db(
    check: Check,
    interferers: Sequence[Interferer],
    carrier_dbw: float | None,
    peak_gain_dbi: float | None = None,
) -> list[float]:
    """Each interferer's whole power as a C/I."""
    require_range((-300, 100), carrier_dbw=carrier_dbw)
    require_range((0, 100), peak_gain_dbi=peak_gain_dbi)
    if not any_has(interferers, "level_dbw"):
        refuse_unused("unless an interferer has a level in dBW", carrier_dbw=carrier_dbw)
    if not any_has(interferers, "off_axis_deg"):
        refuse_unused("unless an interferer has an off-axis angle", peak_gain_dbi=peak_gain_dbi)
    alike = [x.name for x in interferers if x.off_axis_deg is not None and x.relative_db is None]
    if alike:
        check.warnings.append(
            f"Without `relative_db`, {listed(alike)} was taken to arrive with the wanted "
            "carrier's flux density."
        )
    return [_ratio_db(interferer, carrier_dbw, peak_gain_dbi) for interferer in interferers]


def _ratio_db(source: Interferer, carrier_dbw: float | None, peak_gain_dbi: float | None) -> float:
    with source.located():
        if source.level_dbw is not None:
            return needed("a level in dBW", carrier_dbw=carrier_dbw) - source.level_dbw
        if source.off_axis_deg is None:
            return needed("this interferer", ci_db=source.ci_db)
        peak_dbi = needed("an off-axis angle", peak_gain_dbi=peak_gain_dbi)
        gain_dbi = float(earth_station_gain_dbi(source.off_axis_deg, source.real_gain_dbi))
        if gain_dbi > peak_dbi:
            raise InputError(
                f"the gain at {source.off_axis_deg:g}° comes to {gain_dbi:.1f} dBi, above "
                "`peak_gain_dbi`; correct that, or give this interferer as `ci_db`"
            )
        return peak_dbi - gain_dbi - (source.relative_db or 0)


def band_relief_db(offset_mhz: float, width_mhz: float, bandwidth_mhz: float) -> float:
    """By how much the wanted band's edges lower a carrier: infinite if it is wholly outside."""
    share = float(in_band_share(offset_mhz, width_mhz, bandwidth_mhz=bandwidth_mhz))
    return 10 * math.log10(1 / share) if share else math.inf


def network_of(interferer: Interferer) -> str:
    return interferer.network or interferer.name


def network_key(name: str) -> str:
    """A network typed in two ways must not become two entries, each with its own allowance."""
    return "".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".,;")


def counted(interferer: Interferer, ci_db: float, relief_db: float, clause: str) -> Carrier:
    offset_mhz = interferer.offset_mhz or 0.0
    network = network_of(interferer)
    return Carrier(
        interferer.name, network, offset_mhz, ci_db, relief_db, ci_db + relief_db, clause
    )


def total_db(ratios_db: Iterable[float]) -> float:
    return float(combine_db(*ratios_db))


def by_network(carriers: Sequence[Carrier]) -> dict[str, float]:
    """The power sum of each network's carriers."""
    groups: dict[str, list[Carrier]] = {}
    for carrier in carriers:
        groups.setdefault(network_key(carrier.network), []).append(carrier)
    return {group[0].network: total_db(x.counted_db for x in group) for group in groups.values()}


def warn_if_out_of_band(check: Check) -> None:
    if check.carriers and all(math.isinf(carrier.counted_db) for carrier in check.carriers):
        check.warnings.append(
            "No interferer falls in the wanted band. An offset is in MHz from the wanted carrier."
        )


def listed(names: Sequence[str]) -> str:
    return names[0] if len(names) == 1 else f"{names[0]} (like {len(names) - 1} more)"
