"""Verdicts, levels and hops as `summary.json` spells them."""

import math
from collections.abc import Sequence
from typing import Any

from ...baseband import GRADE_SN_RANGE_DB, picture_grade
from .bounded import Bounded
from .distribution import Distribution
from .figures import HopFigures
from .receiver_pfd import ReceiverPfd
from .verdicts import Criterion, Verdict

Record = dict[str, Any]

PERCENTS = (50, 20, 10, 1, 0.1, 0.01, 0.00316, 0.001)
_PFD_PERCENTS = (50, 20, 1, 0.1, 0.01)


def finite(value: float) -> float | None:
    """For strict JSON. Only the absence of interference gives an infinity."""
    return float(value) if math.isfinite(value) else None


def percent_fields(name: str, percent: Bounded) -> Record:
    return {name: percent.value, f"{name}_low": percent.low, f"{name}_high": percent.high}


def _level_fields(level_db: Bounded) -> Record:
    return {
        "level_db": finite(level_db.value),
        "low_db": finite(level_db.low),
        "high_db": finite(level_db.high),
    }


def _beside(prefix: str, verdict: Verdict | None) -> Record:
    return {
        f"{prefix}_level_db": finite(verdict.level_db.value) if verdict else None,
        f"{prefix}_margin_db": finite(verdict.margin_db.value) if verdict else None,
        f"{prefix}_verdict": verdict.word if verdict else "pass",
    }


def _long_run(verdict: Verdict) -> Record:
    return {
        "long_run_margin_db": finite(verdict.margin_db.value),
        "long_run_margin_low_db": finite(verdict.margin_db.low),
        "long_run_margin_high_db": finite(verdict.margin_db.high),
        "long_run_verdict": verdict.word,
    }


def criterion_record(criterion: Criterion) -> Record:
    verdict, objective = criterion.verdict, criterion.verdict.objective
    return {
        "name": objective.name,
        "quantity": objective.quantity,
        "percent": finite(objective.percent),
        "limit_db": objective.limit_db,
        **_level_fields(verdict.level_db),
        "margin_db": finite(verdict.margin_db.value),
        "verdict": verdict.word,
        "advisory": objective.advisory,
        "clause": objective.clause,
        "receiver": criterion.receiver,
        **_beside("thermal", criterion.thermal),
        **(_beside("other_formula", criterion.other_formula) if criterion.other_formula else {}),
        **(_long_run(criterion.long_run) if criterion.long_run else {}),
    }


def _outage_fields(figures: HopFigures) -> Record:
    """All None without a fade margin."""
    margin, outage = figures.hop.margin, figures.outage
    return {
        "fade_margin_db": margin and margin.fade_db,
        "atpc_range_db": margin and margin.atpc_range_db,
        "outage_fdp_percent": outage and outage.fdp_percent.value,
        "outage_fdp_percent_low": outage and outage.fdp_percent.low,
        "outage_fdp_percent_high": outage and outage.fdp_percent.high,
        "short_term_fdp_percent": outage and outage.short_term_fdp_percent,
        "outage_percent": outage and outage.percent,
        "thermal_outage_percent": outage and outage.thermal_percent,
    }


def pfd_record(pfd: ReceiverPfd) -> Record:
    """Without a known bound, or with no satellite in sight, the fields on it are None."""
    record: Record = {"constellation": pfd.constellation}
    for value, place, levels_db in (
        ("highest_dbw_m2_mhz", "elevation_deg", pfd.highest_db),
        ("excess_db", "excess_elevation_deg", pfd.highest_db - pfd.threshold_db),
        ("limit_excess_db", "limit_excess_elevation_deg", pfd.highest_db - pfd.limit_db),
    ):
        record[value] = finite(levels_db.max())
        record[place] = (
            None if record[value] is None else pfd.elevation_deg[levels_db.argmax()].item()
        )
    levels_db = pfd.aggregate.levels_db(_PFD_PERCENTS)[0]
    record["aggregate_dbw_m2_mhz"] = {
        f"{percent:g}": finite(level_db)
        for percent, level_db in zip(_PFD_PERCENTS, levels_db, strict=True)
    }
    # The threshold is lowest at the horizon, and highest overhead.
    for name, threshold_db in (("lowest", pfd.threshold_db[0]), ("highest", pfd.threshold_db[-1])):
        known = finite(threshold_db)
        record[f"{name}_threshold_dbw_m2_mhz"] = known
        record[f"aggregate_over_{name}_percent"] = known and pfd.aggregate.percent(known).value
    return record


def hop_record(figures: HopFigures, pfds: Sequence[ReceiverPfd] = ()) -> Record:
    hop = figures.hop
    record = {
        "name": hop.receiver.name,
        "transmitter": hop.transmitter.name if hop.transmitter else None,
        "length_km": hop.length_km,
        "frequency_mhz": hop.frequency_mhz,
        "bandwidth_mhz": hop.bandwidth_mhz,
        "gain_dbi": hop.antenna.peak_dbi,
        "carrier_dbw": hop.carrier_dbw,
        "noise_dbw": hop.noise_dbw,
        "p0_percent": hop.fading.p0_percent,
        **percent_fields("fdp_percent", figures.fdp_percent),
        **_outage_fields(figures),
        "levels": level_records("i_n", figures.i_n(), PERCENTS),
    }
    if hop.transmitter is None:
        record |= hop.pointing._asdict()
    if pfds:
        record["pfd"] = list(map(pfd_record, pfds))
    if figures.criteria:
        record["criteria"] = list(map(criterion_record, figures.criteria))
    return record


def level_records(
    quantity: str, distribution: Distribution, percents: Sequence[float]
) -> list[Record]:
    levels_db = distribution.levels_db(percents)
    records: list[Record] = [
        {"quantity": quantity, "percent": percent, **_level_fields(Bounded(*level_db))}
        for percent, level_db in zip(percents, levels_db.T.tolist(), strict=True)
    ]
    if quantity == "s_ni":
        least_db, most_db = GRADE_SN_RANGE_DB
        for record, grade in zip(records, picture_grade(levels_db[0]).tolist(), strict=True):
            record["grade"] = grade
            record["grade_extrapolated"] = not least_db <= record["level_db"] <= most_db
    return records
