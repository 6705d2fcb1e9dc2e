"""A television radio-relay route, against F.1331 and F.555."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ... import baseband
from ...baseband.criteria import REFERENCE_LENGTH_KM, Objective, f555, f1331
from ...errors import InputError
from ..formats.interferers import Interferer
from . import given, levels
from .outcome import Carrier, Check, Entry

_USABLE = ("ci_db", "level_dbw", "si_db", "offset_mhz", "width_mhz")
_KEYS = ("long_term", "short_term", "f555_long_term", "f555_desirable", "f555_short_term")
_APPORTIONING = {
    "sections": "apportioned by F.1331 recommends 2 to 4",
    "length": "apportioned by length",
    "none": "not apportioned",
}
_UNMODULATED_MHZ = 1e-6
_WEAK_FROM_DB = 10
# Eq. (8) by FM theory and B from the spectrum agree to about this.
_ALIKE_DB = 0.2


@dataclass(frozen=True)
class _Video:
    """As much of the wanted signal as was given."""

    deviation_mhz: float | None
    top_frequency_mhz: float | None
    lines: int | None
    bandwidth_mhz: float | None


def check_f1331(
    interferers: Sequence[Interferer] = (),
    *,
    length_km: float | None = None,
    apportion: str = "sections",
    short_term_si_db: float | None = None,
    sn_db: float | None = None,
    deviation_mhz: float | None = None,
    top_frequency_mhz: float | None = None,
    lines: int | None = None,
    weighting_db: float | None = None,
    bandwidth_mhz: float | None = None,
    noise_formula: str | None = None,
    b_factor: str | None = None,
    offset_mhz: float | None = None,
    carrier_dbw: float | None = None,
) -> Check:
    """Give a route's limits, in video and radio terms, and judge the interferers by them.

    Interferers are steady, so they meet the long-term limit or not; with `sn_db`, the route's
    thermal S/N, so does F.555's. `short_term_si_db` is the S/I at the short-term percentage.
    `b_factor` ("spectrum" or "flat") and `noise_formula` ("printed" or "fm-theory") are as in
    a scenario. `offset_mhz` also states the limits as the C/I of one carrier at that offset.
    """
    given.require_range(given.DECIBELS, sn_db=sn_db, short_term_si_db=short_term_si_db)
    given.require_range((0, 50), weighting_db=weighting_db)
    given.require_range((0.1, 5000), bandwidth_mhz=bandwidth_mhz)
    given.require_range((1, 100), deviation_mhz=deviation_mhz)
    given.require_range((1, 12), top_frequency_mhz=top_frequency_mhz)
    given.require_range((-5000, 5000), offset_mhz=offset_mhz)
    given.refuse_foreign(interferers, _USABLE, "F.1331")
    if interferers or sn_db is not None or short_term_si_db is not None:
        given.needed("a verdict", length_km=length_km)

    check = Check("f1331", {"apportion": apportion})
    objectives = _record_limits(check, length_km, apportion)
    video = _Video(deviation_mhz, top_frequency_mhz, lines, bandwidth_mhz)
    radio = [source for source in interferers if source.si_db is None]
    needs_b = bool(radio) or offset_mhz is not None
    if not needs_b:
        given.refuse_unused("without a C/I or an offset", b_factor=b_factor)
    if not radio and noise_formula != "fm-theory":
        given.refuse_unused(
            "without a C/I, unless `noise_formula` is fm-theory", bandwidth_mhz=bandwidth_mhz
        )

    if lines is not None:
        _record_weighting(check, lines, top_frequency_mhz)
    # Eq. (5) takes the deviation alone; any more of the video signal is there for eq. (8).
    described = (top_frequency_mhz, weighting_db, noise_formula, None if needs_b else deviation_mhz)
    if any(value is not None for value in described):
        _record_radio_limits(check, objectives, video, weighting_db, noise_formula or "printed")

    ratios_db = levels.carrier_ratios_db(check, radio, carrier_dbw)
    check.carriers = [_as_given(x, x.si_db) for x in interferers if x.si_db is not None]
    if needs_b:
        table, clause = _b_table(b_factor or "spectrum", video)
        check.carriers += [
            _weighted(source, ci_db, table, clause, bandwidth_mhz)
            for source, ci_db in zip(radio, ratios_db, strict=True)
        ]
        if offset_mhz is not None:
            b_db = check.record("b_db", table.at(offset_mhz), f"{clause}, unmodulated carrier")
            for key in ("long_term", "short_term"):
                check.record(f"{key}_ci_db", objectives[key].limit_db - b_db, "M.1473 eq. (4)")
        if "long_term_noise_like_ci_db" in check.figures:
            _reconcile(check, objectives, table, clause, bandwidth_mhz, noise_formula or "printed")
    levels.warn_if_out_of_band(check)
    if any(ci_db < _WEAK_FROM_DB for ci_db in ratios_db):
        check.warnings.append(
            f"B holds for an interferer well below the carrier, and a C/I is under "
            f"{_WEAK_FROM_DB} dB. That carrier's S/I is an extrapolation."
        )
    _judge(check, objectives, sn_db, short_term_si_db)
    return check


def _record_limits(check: Check, length_km: float | None, apportion: str) -> dict[str, Objective]:
    length = REFERENCE_LENGTH_KM if length_km is None else length_km
    both = (*f1331.objectives(length, apportion), *f555.objectives(length, apportion))
    objectives = dict(zip(_KEYS, both, strict=True))
    check.record("length_km", length, _APPORTIONING[apportion])
    for key, objective in objectives.items():
        check.record(f"{key}_db", objective.limit_db, objective.clause)
        check.record(f"{key}_percent", objective.percent, objective.clause)
    if length > REFERENCE_LENGTH_KM:
        check.warnings.append(
            f"The route is longer than the {REFERENCE_LENGTH_KM:g} km reference circuit, "
            "whose limits it keeps."
        )
    return objectives


def _record_weighting(check: Check, lines: int, top_frequency_mhz: float | None) -> None:
    band = {} if top_frequency_mhz is None else {"top_frequency_mhz": top_frequency_mhz}
    clause = "F.1331 Annex 1 §2" + ("" if band else ", in 5 MHz")
    for noise in ("flat", "triangular"):
        factor_db = baseband.weighting_factor_db(noise, lines=lines, **band)
        check.record(f"{noise}_weighting_db", factor_db, clause)
    check.record("pw_db", baseband.noise_improvement_db("triangular", lines=lines, **band), clause)


def _record_radio_limits(
    check: Check,
    objectives: dict[str, Objective],
    video: _Video,
    weighting_db: float | None,
    noise_formula: str,
) -> None:
    if noise_formula not in ("printed", "fm-theory"):
        raise InputError(f"`noise_formula` is {noise_formula!r}; give printed or fm-theory")
    purpose = "a limit as C/(N+I)"
    deviation_mhz = given.needed(purpose, deviation_mhz=video.deviation_mhz)
    top_mhz = given.needed(purpose, top_frequency_mhz=video.top_frequency_mhz)
    if weighting_db is None:
        if video.lines is None:
            raise InputError(f"{purpose} needs `weighting_db`, or `lines` to compute it; add one")
        weighting_db = check.figures["pw_db"]
    band_mhz = None
    if noise_formula == "fm-theory":
        band_mhz = given.needed("fm-theory", bandwidth_mhz=video.bandwidth_mhz)
    for key, objective in objectives.items():
        ratio_db = baseband.equivalent_cn_db(
            objective.limit_db,
            deviation_mhz=deviation_mhz,
            top_frequency_mhz=top_mhz,
            weighting_db=weighting_db,
            bandwidth_mhz=band_mhz,
        )
        # F.1331 limits the interference alone, so its equivalent is a C/I.
        clause = f"M.1473 §1, eq. (8) {noise_formula}"
        if objective.quantity == "s_ni":
            check.record(f"{key}_cni_db", ratio_db, clause)
        else:
            check.record(f"{key}_noise_like_ci_db", ratio_db, f"{clause}; a verdict uses B instead")
    if check.figures["f555_short_term_cni_db"] < _WEAK_FROM_DB:
        check.warnings.append(
            f"A limit as C/(N+I) is below the usual FM threshold of {_WEAK_FROM_DB} dB, where "
            "eq. (8) no longer holds."
        )


def _reconcile(
    check: Check,
    objectives: dict[str, Objective],
    table: baseband.BTable,
    clause: str,
    bandwidth_mhz: float | None,
    noise_formula: str,
) -> None:
    """Beside eq. (8)'s limit for a noise-like interferer, give the one that B holds it to."""
    by_noise_db = check.figures["long_term_noise_like_ci_db"]
    opening = (
        "The verdict weights each interferer by B. It does not use the noise-like C/I limit of "
        f"{by_noise_db:.2f} dB, from eq. (8)."
    )
    why = (
        "As printed, eq. (8) takes the noise in a band only as wide as the video's; "
        "`noise_formula` fm-theory takes it in the receiver's band."
        if noise_formula == "printed"
        else "B and eq. (8) are separate models of the demodulator, and differ for this signal."
    )
    if bandwidth_mhz is None:
        if any(carrier.ci_db is not None for carrier in check.carriers):
            check.warnings.append(f"{opening} {why} Give `bandwidth_mhz` to see both limits.")
        return
    b_db = float(table.at(0, bandwidth_mhz))
    source = f"{clause}, for an interferer that fills the band"
    for key in ("long_term", "short_term"):
        check.record(f"{key}_full_band_ci_db", objectives[key].limit_db - b_db, source)
    by_b_db = check.figures["long_term_full_band_ci_db"]
    if abs(by_b_db - by_noise_db) > _ALIKE_DB:
        check.warnings.append(
            f"{opening} By B, an interferer that fills the band needs {by_b_db:.2f} dB. {why}"
        )


def _b_table(b_factor: str, video: _Video) -> tuple[baseband.BTable, str]:
    if b_factor not in ("spectrum", "flat"):
        raise InputError(f"`b_factor` is {b_factor!r}; give spectrum or flat")
    deviation_mhz = given.needed("turning C/I into S/I", deviation_mhz=video.deviation_mhz)
    if b_factor == "flat":
        return baseband.BTable(0, baseband.flat_b_db(deviation_mhz)), "M.1473 eq. (5)"
    purpose = "unless `b_factor` is flat, B"
    table = baseband.spectrum_b_table(
        deviation_mhz=deviation_mhz,
        top_frequency_mhz=given.needed(purpose, top_frequency_mhz=video.top_frequency_mhz),
        lines=int(given.needed(purpose, lines=video.lines)),
    )
    return table, "M.1473 eqs. (6), (7)"


def _weighted(
    source: Interferer,
    ci_db: float,
    table: baseband.BTable,
    clause: str,
    bandwidth_mhz: float | None,
) -> Carrier:
    """As in a simulation, only the part within the receiver's band counts, with its own B."""
    offset_mhz, width_mhz = source.offset_mhz or 0.0, source.width_mhz or _UNMODULATED_MHZ
    relief_db = 0.0
    if bandwidth_mhz is not None:
        relief_db = levels.band_relief_db(offset_mhz, width_mhz, bandwidth_mhz)
        low = max(offset_mhz - width_mhz / 2, -bandwidth_mhz / 2)
        high = min(offset_mhz + width_mhz / 2, bandwidth_mhz / 2)
        offset_mhz, width_mhz = (low + high) / 2, max(high - low, 0)
    return levels.counted(source, ci_db, relief_db + float(table.at(offset_mhz, width_mhz)), clause)


def _as_given(source: Interferer, si_db: float) -> Carrier:
    with source.located():
        given.refuse_unused(
            "beside an S/I, which is already weighted",
            offset_mhz=source.offset_mhz,
            width_mhz=source.width_mhz,
        )
    return Carrier(source.name, levels.network_of(source), 0.0, None, None, si_db, "S/I as given")


def _judge(
    check: Check,
    objectives: dict[str, Objective],
    sn_db: float | None,
    short_term_si_db: float | None,
) -> None:
    def judged(name: str, level_db: float, key: str, note: str = "") -> Entry:
        limit = objectives[key]
        margin_db = level_db - limit.limit_db
        return Entry(name, limit.quantity, level_db, limit.limit_db, margin_db, limit.clause + note)

    networks = levels.by_network(check.carriers)
    si_db = levels.total_db(networks.values())
    # The text has no single-entry allowance, so each entry is held to the whole.
    check.entries = [judged(name, level, "long_term") for name, level in networks.items()]
    if networks:
        check.aggregates.append(judged("aggregate, long-term", si_db, "long_term", " and 5"))
    if short_term_si_db is not None:
        if math.isfinite(si_db) and short_term_si_db > si_db:
            raise InputError(
                f"`short_term_si_db` is better than the steady S/I of {si_db:.2f} dB, which it "
                "includes; give the S/I of all the interference at the short-term percentage"
            )
        check.aggregates.append(judged("aggregate, short-term", short_term_si_db, "short_term"))
    if sn_db is not None:
        total_db = levels.total_db([sn_db, si_db])
        check.aggregates.append(judged("with noise, long-term", total_db, "f555_long_term"))
