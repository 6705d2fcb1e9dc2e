"""The power flux-density at each receiver, from every step: one satellite's, and the aggregate."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...baseband.criteria import appendix5
from ..engine.kernels.bins import ELEVATIONS, ELEVATIONS_PER_DEG
from ..engine.plan import Plan
from ..engine.tables.route import sites
from ..engine.tally import Tally
from ..radio import pfd_limits
from ..radio.constellation import Constellation
from .distribution import Distribution
from .receivers import CURVE_PERCENTS

_FINE_DEG = np.arange(ELEVATIONS) / ELEVATIONS_PER_DEG
_DEGREE_STARTS = np.searchsorted(_FINE_DEG, np.arange(91) - 0.5)


@dataclass(frozen=True)
class ReceiverPfd:
    """One constellation's at one receiver. Levels are in dB(W/m²) in 1 MHz, by `elevation_deg`."""

    constellation: str
    highest_db: Floats
    """From one satellite; −inf where none was seen."""
    threshold_db: Floats
    limit_db: Floats
    aggregate: Distribution
    elevation_deg = _FINE_DEG


def bounds_db(plan: Plan, system: Constellation, elevation_deg: Floats) -> tuple[Floats, Floats]:
    """Appendix 5's threshold and Article 21's limit: the strictest of its bands', or else NaN."""
    thresholds = [
        appendix5.pfd_threshold_dbw_m2_mhz(
            (low + high) / 2, elevation_deg, geostationary=system.geostationary
        )
        for low, high in appendix5.BANDS_MHZ
        if any(lower < high and upper > low for lower, upper in system.blocks_mhz)
    ]
    limits = [
        np.interp(elevation_deg, each.elevations_deg, each.levels_dbw_m2_mhz)
        for each in pfd_limits.limits_of(system, plan.scenario.settings.time.start)
    ]
    threshold_db, limit_db = (
        np.fmin.reduce(np.array([np.nan * elevation_deg, *each])) for each in (thresholds, limits)
    )
    return threshold_db, limit_db


def _highest_db(plan: Plan, tally: Tally) -> Floats:
    """By constellation that is followed, site and elevation."""
    with np.errstate(divide="ignore"):
        levels_db = 10 * np.log10(tally.pfd.highest, dtype=float)
    return levels_db.reshape(len(plan.scenario.pfd_watched), -1, ELEVATIONS)


def _by_degree(levels_db: Floats) -> Floats:
    return np.asarray(np.fmax.reduceat(levels_db, _DEGREE_STARTS))


def receivers_highest_db(plan: Plan, tally: Tally) -> dict[int, Floats]:
    """By constellation: the highest at any receiver, at each whole degree."""
    if not (watched := plan.scenario.pfd_watched):
        return {}
    return dict(
        zip(watched, _highest_db(plan, tally)[..., ::ELEVATIONS_PER_DEG].max(axis=1), strict=True)
    )


def receiver_pfds(plan: Plan, tally: Tally) -> list[list[ReceiverPfd]]:
    """By hop."""
    scenario, z = plan.scenario, tally.errors_to_bound
    if not scenario.pfd_watched:
        return [[] for _ in scenario.hops]
    highest_db = _highest_db(plan, tally)
    by_site: list[list[ReceiverPfd]] = [[] for _ in highest_db[0]]
    for at, index in enumerate(scenario.pfd_watched):
        system = scenario.constellations[index]
        bounds = bounds_db(plan, system, _FINE_DEG)
        for site, found in enumerate(by_site):
            aggregate = Distribution.of(tally.pfd.aggregate, at * len(by_site) + site, 1, z)
            found.append(ReceiverPfd(system.name, highest_db[at, site], *bounds, aggregate))
    return [by_site[site] for site in sites(scenario.hops)]


def receiver_pfd_tables(plan: Plan, tally: Tally) -> dict[str, pd.DataFrame]:
    """None, unless the pfd is followed."""
    numbered = [(n, each) for n, own in enumerate(receiver_pfds(plan, tally), 1) for each in own]
    if not numbered:
        return {}
    tables = {}
    for name, columns in (("receiver_pfd", _single), ("aggregate_pfd", _aggregate)):
        parts = [
            pd.DataFrame({"hop": hop, "constellation": each.constellation} | dict(columns(each)))
            for hop, each in numbered
        ]
        tables[name] = pd.concat(parts, ignore_index=True).replace(-np.inf, np.nan)
    return tables


def _single(pfd: ReceiverPfd) -> Iterator[tuple[str, Floats]]:
    """Each excess is against the bound at the satellite's own elevation, not the row's."""
    yield "elevation_deg", _FINE_DEG[::ELEVATIONS_PER_DEG]
    yield "pfd_dbw_m2_mhz", _by_degree(pfd.highest_db)
    yield "threshold_dbw_m2_mhz", pfd.threshold_db[::ELEVATIONS_PER_DEG]
    yield "excess_db", _by_degree(pfd.highest_db - pfd.threshold_db)
    yield "limit_dbw_m2_mhz", pfd.limit_db[::ELEVATIONS_PER_DEG]
    yield "limit_excess_db", _by_degree(pfd.highest_db - pfd.limit_db)


def _aggregate(pfd: ReceiverPfd) -> Iterator[tuple[str, Floats]]:
    yield "percent", CURVE_PERCENTS
    names = "pfd_dbw_m2_mhz", "low_dbw_m2_mhz", "high_dbw_m2_mhz"
    yield from zip(names, pfd.aggregate.levels_db(CURVE_PERCENTS), strict=True)
