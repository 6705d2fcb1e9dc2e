"""A small area of a television service, against Report 485."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...baseband.criteria import report485
from ...errors import InputError
from ..formats.interferers import Interferer
from . import given, levels
from .outcome import Check, Entry

_USABLE = (
    "ci_db",
    "level_dbw",
    "field_dbuv_m",
    "discrimination_db",
    "protection_db",
    "sigma_location_db",
    "sigma_time_db",
)
_SIGMA_DB = (0.0, 50.0)
_PERCENT = (0.001, 99.999)
_WIDEST_MARGIN_DB = 2000.0


@dataclass(frozen=True)
class _Variation:
    """The share of time or of locations to be served, and how the signals vary over it."""

    percent: float
    wanted_db: float
    unwanted_db: float

    def sigmas_db(self, own_db: float | None) -> tuple[float, float]:
        return self.wanted_db, self.unwanted_db if own_db is None else own_db

    def h_db(self, own_db: float | None = None) -> float:
        return float(report485.h_db(self.percent, *self.sigmas_db(own_db)))


_STEADY = _Variation(50.0, 0.0, 0.0)


def check_service(
    interferers: Sequence[Interferer] = (),
    *,
    protection_db: float,
    locations_percent: float | None = None,
    sigma_location_db: float | None = None,
    unwanted_sigma_location_db: float | None = None,
    time_percent: float | None = None,
    service_grade: str | None = None,
    sigma_time_db: float | None = None,
    unwanted_sigma_time_db: float | None = None,
    noise_locations_percent: float | None = None,
    carrier_dbw: float | None = None,
    wanted_dbuv_m: float | None = None,
) -> Check:
    """Give the statistical protection ratio, and the locations that the interferers leave served.

    `protection_db` is the steady ratio R(Q). A sigma serves both signals unless the unwanted one
    has its own. `service_grade`, "edge" or "main", sets the time percentage as in Part II.
    `noise_locations_percent` is the share served without interference. Levels are medians.
    """
    given.require_range(given.DECIBELS, protection_db=protection_db, wanted_dbuv_m=wanted_dbuv_m)
    given.require_range((0, 100), noise_locations_percent=noise_locations_percent)
    given.refuse_together(time_percent=time_percent, service_grade=service_grade)
    given.refuse_foreign(interferers, _USABLE, "Report 485")
    if not given.any_has(interferers, "field_dbuv_m"):
        given.refuse_unused("unless an interferer has a field", wanted_dbuv_m=wanted_dbuv_m)

    check = Check("service")
    check.record("protection_db", protection_db, "R(Q), given")
    if service_grade is not None:
        time_percent = _record_grade(check, service_grade)
    place = _variation(
        check, "location", locations_percent, sigma_location_db, unwanted_sigma_location_db
    )
    time = _variation(check, "time", time_percent, sigma_time_db, unwanted_sigma_time_db)
    required_db = report485.required_ratio_db(
        protection_db, h_locations_db=place.h_db(), h_time_db=time.h_db()
    )
    clause = "Report 485 eqs. (4), (5)" if time is _STEADY else "Report 485 eqs. (3), (6)"
    check.record("required_db", required_db, clause)

    if not interferers:
        given.refuse_unused(
            "without an interferer", noise_locations_percent=noise_locations_percent
        )
    if len(interferers) > 1 or noise_locations_percent is not None:
        given.needed("combining several sources", locations_percent=locations_percent)
    ratios_db = _median_ratios_db(check, interferers, carrier_dbw, wanted_dbuv_m)
    if interferers:
        sources = [
            _source(interferer, ratio_db, protection_db, place, time)
            for interferer, ratio_db in zip(interferers, ratios_db, strict=True)
        ]
        check.entries = [source.judge(place) for source in sources]
        if place is not _STEADY:
            _judge_together(check, sources, place.percent, noise_locations_percent)
    return check


def _record_grade(check: Check, name: str) -> float:
    if name not in report485.GRADES:
        raise InputError(f"`service_grade` is {name!r}; give {' or '.join(report485.GRADES)}")
    grade = report485.GRADES[name]
    check.record("grade", grade.grade, "Report 485 Part II §6, which R(Q) must be for")
    check.record("above_edge_db", grade.above_edge_db, "Report 485 Part II §6")
    return grade.time_percent


def _variation(
    check: Check, over: str, percent: float | None, sigma_db: float | None, other_db: float | None
) -> _Variation:
    plural = "time" if over == "time" else "locations"
    share, sigma = f"{plural}_percent", f"sigma_{over}_db"
    given.require_range(_PERCENT, **{share: percent})
    given.require_range(_SIGMA_DB, **{sigma: sigma_db, f"unwanted_{sigma}": other_db})
    if percent is None and sigma_db is None and other_db is None:
        return _STEADY
    percent = given.needed(f"variation with {over}", **{share: percent})
    sigma_db = given.needed(f"a percentage of {plural}", **{sigma: sigma_db})
    variation = _Variation(percent, sigma_db, sigma_db if other_db is None else other_db)

    check.record(share, percent, "to be served")
    check.record(sigma, variation.wanted_db, "wanted signal")
    check.record(f"unwanted_{sigma}", variation.unwanted_db, "interfering signal")
    check.record(f"h_{plural}_db", variation.h_db(), "Report 485 eq. (1)")
    low, high = report485.GAUSSIAN_RANGE_PERCENT
    if not low <= percent <= high:
        check.warnings.append(
            f"Report 485 finds fields Gaussian from {low:g} to {high:g} %, so the figure for "
            f"{percent:g} % of {plural} is an extrapolation."
        )
    return variation


def _median_ratios_db(
    check: Check,
    interferers: Sequence[Interferer],
    carrier_dbw: float | None,
    wanted_dbuv_m: float | None,
) -> list[float]:
    powers = [source for source in interferers if source.field_dbuv_m is None]
    from_powers = iter(levels.carrier_ratios_db(check, powers, carrier_dbw))
    ratios_db = []
    for source in interferers:
        if source.field_dbuv_m is None:
            ratios_db.append(next(from_powers))
            continue
        with source.located():
            wanted = given.needed("a field strength", wanted_dbuv_m=wanted_dbuv_m)
        discrimination_db = source.discrimination_db or 0
        ratio_db = report485.median_ratio_db(wanted, source.field_dbuv_m, discrimination_db)
        ratios_db.append(float(ratio_db))
    return ratios_db


@dataclass(frozen=True)
class _Source:
    name: str
    median_db: float
    protection_db: float  # with the allowance for time
    sigmas_db: tuple[float, float]  # over locations

    def judge(self, place: _Variation) -> Entry:
        h_db = report485.h_db(place.percent, *self.sigmas_db)
        limit_db = float(report485.required_ratio_db(self.protection_db, h_locations_db=h_db))
        served = report485.locations_percent(self.median_db, self.protection_db, *self.sigmas_db)
        shares = (None, None) if place is _STEADY else (float(served), place.percent)
        margin_db = self.median_db - limit_db
        clause = "Report 485 eq. (3)"
        return Entry(self.name, "c_i", self.median_db, limit_db, margin_db, clause, *shares)


def _source(
    source: Interferer, median_db: float, protection_db: float, place: _Variation, time: _Variation
) -> _Source:
    with source.located():
        if place is _STEADY:
            given.refuse_unused(
                "without `locations_percent`", sigma_location_db=source.sigma_location_db
            )
        if time is _STEADY:
            given.refuse_unused("without `time_percent`", sigma_time_db=source.sigma_time_db)
    steady_db = protection_db if source.protection_db is None else source.protection_db
    timed_db = report485.required_ratio_db(steady_db, h_time_db=time.h_db(source.sigma_time_db))
    name = f"{source.name} ({source.network})" if source.network else source.name
    return _Source(name, median_db, float(timed_db), place.sigmas_db(source.sigma_location_db))


def _judge_together(
    check: Check, sources: Sequence[_Source], target_percent: float, noise_percent: float | None
) -> None:
    excess_db = np.array([source.median_db - source.protection_db for source in sources])
    wanted_db, unwanted_db = np.transpose([source.sigmas_db for source in sources])

    def served_percent(rise_db: float) -> float:
        each = report485.locations_percent(
            np.maximum(excess_db - rise_db, -500), 0, wanted_db, unwanted_db
        )
        without = 100 if noise_percent is None else noise_percent
        return float(report485.combined_locations_percent(without, *each))

    served = check.record("served_percent", served_percent(0), "Report 485 eq. (2)")
    # The margin is how far all the interferers may rise together.
    low, high = -_WIDEST_MARGIN_DB, _WIDEST_MARGIN_DB
    if served_percent(low) < target_percent:
        low = -math.inf
        check.warnings.append("Noise alone leaves fewer locations served than are asked for.")
    while math.isfinite(low) and high - low > 1e-10:
        middle = (low + high) / 2
        low, high = (middle, high) if served_percent(middle) >= target_percent else (low, middle)
    clause = "Report 485 eq. (2)" + ("" if noise_percent is None else ", Part II §7")
    check.aggregates = [Entry("aggregate", "c_i", None, None, low, clause, served, target_percent)]
    if served < report485.PRODUCT_HOLDS_FROM_PERCENT:
        check.warnings.append(
            f"Eq. (2) is accurate from {report485.PRODUCT_HOLDS_FROM_PERCENT:g} % of locations "
            f"up, so {served:.1f} % is only rough."
        )
