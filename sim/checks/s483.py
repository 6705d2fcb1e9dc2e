"""An FM television channel of a satellite network, against S.483."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ...baseband import grade_from_impairment, picture_grade
from ...baseband.criteria import s483
from ..formats.interferers import Interferer
from . import given, levels, shares
from .outcome import Carrier, Check, Entry

_USABLE = (
    "ci_db",
    "level_dbw",
    "off_axis_deg",
    "relative_db",
    "real_gain_dbi",
    "offset_mhz",
    "width_mhz",
)
_ANNEX = "S.483 Annex 2"


def check_s483(
    interferers: Sequence[Interferer] = (),
    *,
    deviation_mhz: float | None = None,
    sn_db: float | None = None,
    cn_db: float | None = None,
    cn_total_db: float | None = None,
    grade: float | None = None,
    dth: bool = False,
    single_entry_percent: float | None = None,
    aggregate_percent: float | None = None,
    offset_mhz: float | None = None,
    bandwidth_mhz: float | None = None,
    carrier_dbw: float | None = None,
    peak_gain_dbi: float | None = None,
) -> Check:
    """Give the protection ratios and the picture grade, and judge the interferers by them.

    The ratios come from shares of the noise, unless `grade` or `dth` asks for a picture grade.
    `sn_db` and `cn_db` are for thermal noise alone. `offset_mhz` also states the limits at that
    offset. An interferer is an FM television carrier unless it has a width.
    """
    given.require_range(given.DECIBELS, sn_db=sn_db, cn_db=cn_db, cn_total_db=cn_total_db)
    given.require_range((1, 100), deviation_mhz=deviation_mhz)
    given.require_range((0.001, 5000), bandwidth_mhz=bandwidth_mhz)
    given.require_range((-5000, 5000), offset_mhz=offset_mhz)
    given.refuse_together(cn_db=cn_db, cn_total_db=cn_total_db)
    given.refuse_together(grade=grade, dth=dth or None)
    given.refuse_foreign(interferers, _USABLE, "S.483")
    if not given.any_has(interferers, "width_mhz"):
        given.refuse_unused("unless an interferer has a width", bandwidth_mhz=bandwidth_mhz)

    check = Check("s483")
    ratios_db = levels.carrier_ratios_db(check, interferers, carrier_dbw, peak_gain_dbi)
    check.carriers = [
        _carrier(check, interferer, ci_db, deviation_mhz, bandwidth_mhz)
        for interferer, ci_db in zip(interferers, ratios_db, strict=True)
    ]
    levels.warn_if_out_of_band(check)

    if dth or grade is not None:
        given.refuse_unused(
            "when the limits come from a grade",
            cn_total_db=cn_total_db,
            single_entry_percent=single_entry_percent,
            aggregate_percent=aggregate_percent,
        )
        given.refuse_together(sn_db=sn_db, cn_db=cn_db)
        deviation = given.needed("a limit for a grade", deviation_mhz=deviation_mhz)
        if dth and sn_db is None and cn_db is None:
            cn_db = s483.DTH_CN_DB
        if cn_db is not None:
            sn_db = float(s483.typical_sn_db(cn_db, deviation))
            _warn_of_assumed(check, f"S/N was taken as {sn_db:.1f} dB", "C/N", "sn_db")
        _limit_by_grade(check, grade, deviation, sn_db)
    else:
        noise = shares.noise_from(cn_db, cn_total_db)
        inferred = noise is None
        if noise is None and sn_db is not None and deviation_mhz is not None:
            noise = shares.Noise(sn_db - float(s483.typical_sn_db(0, deviation_mhz)), "thermal")
            _warn_of_assumed(check, f"C/N was taken as {noise.cn_db:.1f} dB", "S/N", "cn_db")
        _limit_by_share(check, noise, single_entry_percent, aggregate_percent)
        if inferred and noise is not None:
            _compare_with_table_1(check, noise.cn_db)

    _record_mask(check, deviation_mhz, offset_mhz)
    _record_grades(check, sn_db, deviation_mhz)
    if given.any_has(interferers, "width_mhz") and "grade_interference" in check.figures:
        check.warnings.append(
            "The grade counts carriers with a width as FM television, the only interferer that "
            "S.483 grades. That is cautious for any that act as noise does."
        )
    return check


def _carrier(
    check: Check,
    source: Interferer,
    ci_db: float,
    deviation_mhz: float | None,
    bandwidth_mhz: float | None,
) -> Carrier:
    offset_mhz = source.offset_mhz or 0.0
    if source.width_mhz is not None:
        with source.located():
            band_mhz = given.needed("a carrier with a width", bandwidth_mhz=bandwidth_mhz)
        if source.width_mhz > band_mhz / 2 and offset_mhz:
            check.warnings.append(
                f"{source.name} has a width, so only its part within the band counts. If it is "
                "FM television, leave the width out to have the mask applied."
            )
        relief_db = levels.band_relief_db(offset_mhz, source.width_mhz, band_mhz)
        return levels.counted(source, ci_db, relief_db, "S.483 Annex 1 §1, part in band")
    relief_db = 0.0
    if offset_mhz:
        with source.located():
            deviation = given.needed("the mask at an offset", deviation_mhz=deviation_mhz)
        relief_db -= float(s483.mask_db(0, offset_mhz, deviation))
    if ci_db < 0 < relief_db:
        check.warnings.append(
            f"{source.name} is stronger than the wanted carrier. The mask is an extrapolation "
            "there, and takes no account of capture or overload."
        )
    return levels.counted(source, ci_db, relief_db, f"{_ANNEX} §8.2, mask")


def _warn_of_assumed(check: Check, assumption: str, source: str, name: str) -> None:
    check.warnings.append(f"{assumption}, from {source} as in Table 1. Give `{name}` if known.")


def _limit_by_share(
    check: Check,
    noise: shares.Noise | None,
    single_entry_percent: float | None,
    aggregate_percent: float | None,
) -> None:
    single, aggregate = shares.record_allowances(
        check,
        shares.Allowance(s483.SINGLE_ENTRY_PERCENT, "S.483 recommends 2"),
        shares.Allowance(s483.AGGREGATE_PERCENT, "S.483 recommends 1"),
        single_entry_percent,
        aggregate_percent,
    )
    check.record("time_percent", s483.TIME_PERCENT, "S.483 recommends 1")
    networks = levels.by_network(check.carriers)
    total_db = levels.total_db(networks.values())
    if noise is None:
        if networks:
            check.warnings.append("There is no verdict without the noise. Give `cn_db`.")
            check.entries = [Entry(x, "c_i", ci, None, None, "") for x, ci in networks.items()]
            check.aggregates = [Entry("aggregate", "c_i", total_db, None, None, "")]
        return
    equation = "eq. (7)" if noise.kind == "total" else "eq. (8)"
    check.record("single_entry_db", noise.least_ci_db(single.percent), f"{_ANNEX} {equation}")
    check.record("aggregate_db", noise.least_ci_db(aggregate.percent), f"{_ANNEX} {equation}")
    if networks:
        single, aggregate = (
            replace(x, clause=f"{x.clause}, {equation}") for x in (single, aggregate)
        )
        check.entries = [noise.judge(name, ci_db, single) for name, ci_db in networks.items()]
        check.aggregates = [noise.judge("aggregate", total_db, aggregate)]
        shares.warn_if_over_total(check, noise, total_db)


def _compare_with_table_1(check: Check, cn_db: float) -> None:
    """Table 1 pairs its C/N with the thermal S/N, yet puts it in eq. (7) as the total noise."""
    as_total = Check("s483", carriers=check.carriers)
    percents = check.figures["single_entry_percent"], check.figures["aggregate_percent"]
    _limit_by_share(as_total, shares.Noise(cn_db, "total"), *percents)
    clause = f"{_ANNEX} eq. (7), as in Table 1; for comparison"
    for key in ("single_entry", "aggregate"):
        check.record(f"{key}_by_table_1_db", as_total.figures[f"{key}_db"], clause)
    outcome = ""
    if as_total.verdict is not None:
        check.choices["verdict_by_table_1"] = as_total.verdict
        also = "also " if as_total.verdict == check.verdict else ""
        outcome = f", by which the verdict is {also}{as_total.verdict}"
    check.warnings.append(
        f"The aggregate limit is {check.figures['aggregate_db']:.2f} dB, by eq. (8), because "
        "`sn_db` is for thermal noise alone. Table 1 counts the same C/N as the total noise, by "
        f"eq. (7). That gives {as_total.figures['aggregate_db']:.2f} dB{outcome}. To follow the "
        f"table, add `cn_total_db` {cn_db:.2f}."
    )


def _limit_by_grade(
    check: Check, grade: float | None, deviation_mhz: float, sn_db: float | None
) -> None:
    """Without `grade`, the limits are those for direct-to-home reception."""
    thermal_db = math.inf if sn_db is None else sn_db
    clause = f"{_ANNEX} §8.1"
    if grade is None:
        limit_db = s483.dth_protection_ratio_db(deviation_mhz, sn_db=sn_db)
        if deviation_mhz in s483.DTH_TABLE_DB:
            clause = f"{_ANNEX} §13, Table 2"
            _compare_with_table(check, deviation_mhz, thermal_db)
        else:
            check.warnings.append(
                f"Table 2 has no {deviation_mhz:g} MHz, so the limits come from the equations."
            )
    else:
        limit_db = float(s483.protection_ratio_for_grade_db(grade, deviation_mhz, thermal_db))
        if sn_db is None:
            check.warnings.append("Without `sn_db`, the limits leave no room for thermal noise.")
    check.record("target_grade", s483.DTH_GRADE if grade is None else grade, clause)
    single_clause = f"{_ANNEX} §13, 4 dB over the aggregate"
    single_db = check.record("single_entry_db", limit_db + s483.DTH_SINGLE_ENTRY_DB, single_clause)
    check.record("aggregate_db", limit_db, clause)
    _warn_of_ratio(check, "The aggregate limit", limit_db, deviation_mhz)

    if networks := levels.by_network(check.carriers):
        total_db = levels.total_db(networks.values())
        check.entries = [
            Entry(name, "c_i", ci_db, single_db, ci_db - single_db, single_clause)
            for name, ci_db in networks.items()
        ]
        check.aggregates = [
            Entry("aggregate", "c_i", total_db, limit_db, total_db - limit_db, clause)
        ]


def _compare_with_table(check: Check, deviation_mhz: float, sn_db: float) -> None:
    if picture_grade(sn_db) > s483.DTH_GRADE:
        ratio_db = s483.protection_ratio_for_grade_db(s483.DTH_GRADE, deviation_mhz, sn_db)
        check.record("aggregate_by_equations_db", ratio_db, f"{_ANNEX} §8.1, for comparison")
    assumed_db = float(s483.typical_sn_db(s483.DTH_CN_DB, deviation_mhz))
    if round(sn_db, 1) < round(assumed_db, 1):
        check.warnings.append(
            f"Table 2 assumes an S/N of {assumed_db:.1f} dB. With {sn_db:.1f} dB, meeting it "
            "does not assure grade 4."
        )


def _record_mask(check: Check, deviation_mhz: float | None, offset_mhz: float | None) -> None:
    if offset_mhz is not None:
        deviation = given.needed("the mask at an offset", deviation_mhz=deviation_mhz)
        check.record("mask_relief_db", 0 - s483.mask_db(0, offset_mhz, deviation), f"{_ANNEX} §8.2")
        for key in ("single_entry", "aggregate"):
            if f"{key}_db" in check.figures:
                limit_db = s483.mask_db(check.figures[f"{key}_db"], offset_mhz, deviation)
                check.record(f"{key}_at_offset_db", limit_db, f"{_ANNEX} §8.2")
        if check.figures.get("aggregate_at_offset_db", 0) < 0:
            check.warnings.append("The mask is an extrapolation where it falls below 0 dB.")
    if deviation_mhz is None:
        return
    check.record("deviation_mhz", deviation_mhz, "given")
    if deviation_mhz <= s483.WIDEST_MASK_DEVIATION_MHZ:
        left, right = s483.mask_slopes_db_mhz(deviation_mhz)
        check.record("left_slope_db_mhz", left, f"{_ANNEX} eq. (6)")
        check.record("right_slope_db_mhz", right, f"{_ANNEX} eq. (6)")
    _warn_outside(check, "The deviation", deviation_mhz, s483.DEVIATION_RANGE_MHZ, "MHz")


def _record_grades(check: Check, sn_db: float | None, deviation_mhz: float | None) -> None:
    if sn_db is not None:
        check.record("sn_db", sn_db, "thermal noise, weighted")
        check.record("grade_thermal", picture_grade(sn_db), f"{_ANNEX} eqs. (2), (3)")
        _warn_outside(check, "S/N", sn_db, s483.SN_RANGE_DB, "dB")
    if not check.carriers or (sn_db is None and deviation_mhz is None):
        return
    deviation = given.needed("the grade under interference", deviation_mhz=deviation_mhz)
    ci_db = check.aggregates[0].level_db or 0.0
    for key, equation in (("grade_interference", 5), ("grade_interference_eq4", 4)):
        impairment = s483.interference_impairment(ci_db, deviation, equation=equation)
        check.record(key, grade_from_impairment(impairment), f"{_ANNEX} eqs. (2), ({equation})")
    if sn_db is not None:
        summed = s483.grade(sn_db, ci_db, deviation, combine="impairments")
        check.record("grade_by_impairments", summed, f"{_ANNEX} §6, adding impairments")
        check.record("grade", s483.grade(sn_db, ci_db, deviation), f"{_ANNEX} §6, adding noise")
    if math.isfinite(ci_db):
        _warn_of_ratio(check, "C/I", ci_db, deviation)


def _warn_of_ratio(check: Check, name: str, ci_db: float, deviation_mhz: float) -> None:
    tested_mhz = s483.DEVIATION_RANGE_MHZ[0]
    low, high = s483.at_deviation_db(s483.CI_RANGE_DB, from_mhz=tested_mhz, to_mhz=deviation_mhz)
    _warn_outside(check, name, ci_db, (low, high), "dB")


def _warn_outside(
    check: Check, name: str, value: float, bounds: tuple[float, float], unit: str
) -> None:
    if not bounds[0] <= value <= bounds[1]:
        check.warnings.append(
            f"{name} is {value:.1f} {unit}, outside the {bounds[0]:.1f} to {bounds[1]:.1f} {unit} "
            "that S.483 covers. What Annex 2 makes of it is an extrapolation."
        )
