"""A digital carrier of a satellite network, against S.735."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...baseband import combine_db
from ...baseband.criteria import s735
from ...errors import InputError
from ..formats.interferers import Interferer
from . import given, levels, shares
from .outcome import Carrier, Check

_USABLE = ("ci_db", "level_dbw", "off_axis_deg", "relative_db", "offset_mhz", "width_mhz", "agreed")


def check_s735(
    interferers: Sequence[Interferer] = (),
    *,
    frequency_reuse: bool = False,
    bandwidth_mhz: float | None = None,
    narrow_allowance: bool = True,
    frequency_ghz: float | None = None,
    cn_db: float | None = None,
    cn_total_db: float | None = None,
    single_entry_percent: float | None = None,
    aggregate_percent: float | None = None,
    carrier_dbw: float | None = None,
    peak_gain_dbi: float | None = None,
) -> Check:
    """Give the shares of noise allowed and the least C/I, and judge the interferers by them.

    `cn_db` is the clear-sky ratio to all noise but these interferers; `cn_total_db` includes them.
    `bandwidth_mhz` brings Annex 2's allowance with it, unless `narrow_allowance` is false. A
    warning then says so, and whether the verdict depends on it.
    """
    given.require_range(given.DECIBELS, cn_db=cn_db, cn_total_db=cn_total_db)
    given.require_range((1e-6, 5000), bandwidth_mhz=bandwidth_mhz)
    given.refuse_together(cn_db=cn_db, cn_total_db=cn_total_db)
    given.refuse_together(
        frequency_reuse=frequency_reuse or None, aggregate_percent=aggregate_percent
    )
    given.refuse_foreign(interferers, _USABLE, "S.735")

    check = Check("s735")
    allowances = _allowances(
        frequency_reuse, bandwidth_mhz if narrow_allowance else None, frequency_ghz
    )
    single, aggregate = shares.record_allowances(
        check, *allowances, single_entry_percent, aggregate_percent
    )
    if bandwidth_mhz is not None:
        check.record("bandwidth_mhz", bandwidth_mhz, "given")
        extra = s735.narrow_allowance_percent(bandwidth_mhz) if narrow_allowance else 0
        check.record("narrow_allowance_percent", extra, "S.735 Annex 2 §1")
    if frequency_ghz is not None and frequency_ghz > 10:
        check.warnings.append(
            "Above 10 GHz, S.735 leaves interference that varies with time to further study "
            "(Notes 3 and 8). These limits are for a clear sky."
        )
    ratios_db = levels.carrier_ratios_db(check, interferers, carrier_dbw, peak_gain_dbi)
    check.carriers = [
        _carrier(interferer, ci_db, bandwidth_mhz)
        for interferer, ci_db in zip(interferers, ratios_db, strict=True)
    ]
    levels.warn_if_out_of_band(check)

    noise = shares.noise_from(cn_db, cn_total_db)
    if noise is not None:
        alone = "S.735 Annex 1" + (", with no other entry" if noise.kind == "thermal" else "")
        check.record("single_entry_db", noise.least_ci_db(single.percent), alone)
        check.record("aggregate_db", noise.least_ci_db(aggregate.percent), "S.735 Annex 1")

    # Shares that the parties agreed stand as they are, with the allowance or without.
    plain_single, plain_aggregate = _allowances(frequency_reuse, None, frequency_ghz)
    plain = (
        plain_single if single_entry_percent is None else single,
        plain_aggregate if aggregate_percent is None else aggregate,
    )
    without = Check("s735", carriers=check.carriers)
    if interferers:
        if noise is None:
            raise InputError("a share of the noise needs `cn_db` or `cn_total_db`; add one")
        agreed = _agreed_networks(interferers)
        _judge(check, noise, single, aggregate, agreed)
        _judge(without, noise, *plain, agreed)
    if plain != (single, aggregate):
        _declare_allowance(check, *plain, without.verdict)
    return check


def _declare_allowance(
    check: Check, single: shares.Allowance, aggregate: shares.Allowance, verdict: str | None
) -> None:
    """Say that the allowance was granted. The limits and the verdict given are those without it."""
    outcome = ""
    if verdict is not None:
        check.choices["verdict_without_allowance"] = verdict
        outcome = f", and the verdict is {'also ' if verdict == check.verdict else ''}{verdict}"
    check.warnings.append(
        f"The limits include Annex 2's allowance of {check.figures['narrow_allowance_percent']:.4g}"
        " points for a narrow carrier, which the wanted network's designer is free to withhold. "
        f"Without it they are {single.percent:g} % for one entry and {aggregate.percent:g} % for "
        f"all{outcome}. Turn `narrow_allowance` off to withhold it."
    )


def _allowances(
    reuse: bool, bandwidth_mhz: float | None, frequency_ghz: float | None
) -> tuple[shares.Allowance, shares.Allowance]:
    limits = s735.limits(
        frequency_reuse=reuse, bandwidth_mhz=bandwidth_mhz, frequency_ghz=frequency_ghz
    )
    raised = bandwidth_mhz is not None and s735.narrow_allowance_percent(bandwidth_mhz) > 0
    annex = ", Annex 2 §1" if raised else ""
    section = "1.2" if reuse else "1.1"
    return (
        shares.Allowance(float(limits.single_entry_percent), f"S.735 recommends 2{annex}"),
        shares.Allowance(float(limits.aggregate_percent), f"S.735 recommends {section}{annex}"),
    )


def _carrier(source: Interferer, ci_db: float, bandwidth_mhz: float | None) -> Carrier:
    if not source.offset_mhz and source.width_mhz is None:
        return levels.counted(source, ci_db, 0.0, "all in band")
    with source.located():
        width_mhz = given.needed("a carrier at an offset", width_mhz=source.width_mhz)
        band_mhz = given.needed("a carrier with a width", bandwidth_mhz=bandwidth_mhz)
    relief_db = levels.band_relief_db(source.offset_mhz or 0, width_mhz, band_mhz)
    return levels.counted(source, ci_db, relief_db, "S.735 Note 1, part in band as noise")


def _agreed_networks(interferers: Sequence[Interferer]) -> set[str]:
    answers: dict[str, bool] = {}
    for source in interferers:
        network = levels.network_of(source)
        if source.agreed is None:
            continue
        if answers.setdefault(levels.network_key(network), source.agreed) != source.agreed:
            with source.located():
                raise InputError(f"`agreed` is both yes and no for {network}; make them the same")
    return {network for network, agreed in answers.items() if agreed}


def _judge(
    check: Check,
    noise: shares.Noise,
    single: shares.Allowance,
    aggregate: shares.Allowance,
    agreed: set[str],
) -> None:
    networks = levels.by_network(check.carriers)
    ratios_db = list(networks.values())
    raw_db = levels.total_db(ratios_db)
    shares.warn_if_over_total(check, noise, raw_db)

    counted_db, waived_db = [], []
    for (name, ci_db), others_db in zip(networks.items(), _all_but_each(ratios_db), strict=True):
        entry = noise.beside(others_db).judge(name, ci_db, single)
        share = entry.percent or 0.0
        kept = s735.counted_percent(
            share, agreed=levels.network_key(name) in agreed, single_entry_percent=single.percent
        )
        if kept < share:
            entry = replace(entry, margin_db=None, clause="S.735 Note 6, agreed above the limit")
            waived_db.append(ci_db - 10 * math.log10((share - kept) / share))
            ci_db -= 10 * math.log10(kept / share)
        check.entries.append(entry)
        counted_db.append(ci_db)

    raw = noise.judge("aggregate", raw_db, aggregate)
    check.aggregates = [raw]
    if waived_db:
        # The excess leaves the sum of interference, but stays in the total noise (Note 1).
        note_6 = replace(aggregate, clause=f"{aggregate.clause}, Note 6")
        rest = noise.beside(levels.total_db(waived_db))
        check.aggregates = [
            rest.judge("aggregate", levels.total_db(counted_db), note_6),
            replace(
                raw,
                name="raw sum",
                limit_db=None,
                margin_db=None,
                limit_percent=None,
                clause="every entry in full",
            ),
        ]
    check.record("raw_percent", raw.percent or 0, "every entry in full")
    check.record("counted_percent", check.aggregates[0].percent or 0, "S.735 Note 6")


def _all_but_each(ratios_db: Sequence[float]) -> list[float]:
    """For each entry, the power sum of the others. Subtracting from the whole would lose digits."""
    before, after = [math.inf], [math.inf]
    for first, last in zip(ratios_db[:-1], ratios_db[:0:-1], strict=True):
        before.append(levels.total_db([before[-1], first]))
        after.append(levels.total_db([after[-1], last]))
    return [float(ratio) for ratio in combine_db(before, np.flip(after))]
