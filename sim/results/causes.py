"""Why the interference is what it is: shares, directions, the worst moments and events.

Mean shares by hop, constellation and satellite are exact sums. The rest comes from working
out a bounded list of steps again, so neither its time nor its memory grows without limit.
"""

from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...orbits.earth import angle_between_deg, look_angles
from ..engine.moments import ELAPSED_S, TURN_RAD
from ..engine.plan import Plan
from ..engine.survey import Glimpse, glimpses
from ..engine.tally import Z_95, Tally
from ..radio.route import coordinates, noise_shares
from .events import event_table
from .selection import Selection, select

SKY_CELL_DEG = (5.0, 2.5)
_SKY_SHAPE = (72, 36)
_MOMENT_COLUMNS = [
    "time", "step", "i_n_db", "hop", "receiver", "constellation", "satellite", "share_percent",
    "azimuth_deg", "elevation_deg", "off_axis_deg", "range_km",
]  # fmt: skip


@dataclass
class _Look:
    """Weighted sums of the route's I/N: row 0 for all the time, row 1 for the worst 0.1 %."""

    chosen: Selection
    hop: Floats
    sky: Floats = field(default_factory=lambda: np.zeros((2, _SKY_SHAPE[0] * _SKY_SHAPE[1])))
    satellite: list[Floats] = field(default_factory=list)
    block: list[Floats] = field(default_factory=list)
    """For each constellation, by block and step, unweighted."""
    strongest: dict[int, dict[str, Any]] = field(default_factory=dict)


def cause_tables(plan: Plan, tally: Tally) -> dict[str, pd.DataFrame]:
    look = _look_again(plan, select(plan, tally))
    return {
        "shares": _shares(plan, tally, look),
        "sky": _sky(look),
        "worst_moments": _moments(plan, look),
        "events": event_table(plan, tally),
    }


def _look_again(plan: Plan, chosen: Selection) -> _Look:
    look, steps = _Look(chosen, np.zeros((2, len(plan.scenario.hops)))), chosen.moments.step
    for index, system in enumerate(plan.scenario.constellations):
        look.satellite.append(np.zeros((2, system.size)))
        look.block.append(np.zeros((len(system.blocks_mhz), len(steps))))
        for glimpse in glimpses(plan, index, chosen.moments):
            _take_in(plan, index, glimpse, look)
    return look


def _take_in(plan: Plan, index: int, glimpse: Glimpse, look: _Look) -> None:
    hops, steps = plan.scenario.hops, look.chosen.moments.step
    at = np.searchsorted(steps, glimpse.step)
    shares = noise_shares(hops)
    parts = glimpse.i_n.sum(axis=0) * shares[:, None]
    for block, i_n in enumerate(np.einsum("bhs,h->bs", glimpse.i_n, shares)):
        look.block[index][block] += np.bincount(at, i_n, len(steps))

    latitude, longitude, height = (x[:, None] for x in coordinates(hop.receiver for hop in hops))
    position_km = glimpse.states[:, :3]
    azimuth_deg, elevation_deg, range_km = look_angles(latitude, longitude, height, position_km)
    places = [azimuth_deg // SKY_CELL_DEG[0], elevation_deg // SKY_CELL_DEG[1]]
    cell = np.ravel_multi_index(tuple(np.array(places, int)), _SKY_SHAPE, mode="clip").ravel()
    for row, weighted in enumerate(look.chosen.weights[:, None, at] * parts):
        look.hop[row] += weighted.sum(axis=1)
        look.sky[row] += np.bincount(cell, weighted.ravel(), look.sky.shape[1])
        np.add.at(look.satellite[index][row], glimpse.satellite, weighted.sum(axis=0))

    for step in np.intersect1d([*look.chosen.peaks], glimpse.step).astype(int).tolist():
        then = np.flatnonzero(glimpse.step == step)
        row, column = divmod(int(parts[:, then].argmax()), len(then))
        pair, hop = (row, then[column]), hops[row]
        if parts[pair] > look.strongest.get(step, {"part": 0})["part"]:
            line_km = position_km[pair[1]] - hop.receiver.position_km
            look.strongest[step] = {
                "part": parts[pair],
                "index": index,
                "hop": row + 1,
                "receiver": hop.receiver.name,
                "constellation": plan.scenario.constellations[index].name,
                "satellite": plan.trackers[index].ephemeris.names[glimpse.satellite[pair[1]]],
                "azimuth_deg": azimuth_deg[pair],
                "elevation_deg": elevation_deg[pair],
                "off_axis_deg": float(angle_between_deg(line_km, hop.axis)),
                "range_km": range_km[pair],
            }


def _percent(parts: Floats, whole: float) -> Floats:
    return 100 * parts / whole if whole > 0 else np.zeros_like(parts)


def _shares(plan: Plan, tally: Tally, look: _Look) -> pd.DataFrame:
    scenario, worst_total = plan.scenario, look.hop[1].sum()
    rows: list[tuple[Any, ...]] = []

    def add(by: str, system: str, names: Any, mean: Floats, worst: Floats, error: Any = 0) -> None:
        columns = names, mean, np.broadcast_to(error, len(mean)), _percent(worst, worst_total)
        rows.extend((by, system, *row) for row in zip(*columns, strict=True))

    by_hop = tally.i_n_sum[: len(scenario.hops)] * noise_shares(scenario.hops)
    names = [hop.receiver.name for hop in scenario.hops]
    add("hop", "", names, _percent(by_hop, by_hop.sum()), look.hop[1])
    by_satellite, errors = (
        plan.by_system(_percent(each, tally.by_satellite.sum()))
        for each in (tally.by_satellite, tally.errors_to_bound * np.sqrt(tally.satellite_variance))
    )
    for index, system in enumerate(scenario.constellations):
        mean, worst = by_satellite[index], look.satellite[index][1]
        add("constellation", system.name, [system.name], mean.sum()[None], worst.sum()[None])
        heard = np.flatnonzero(mean)
        names = [plan.trackers[index].ephemeris.names[each] for each in heard]
        add("satellite", system.name, names, mean[heard], worst[heard], errors[index][heard])

        blocks, (weight, in_tail) = look.block[index], look.chosen.weights
        sampled = (blocks * weight).sum(axis=1)
        total = sampled.sum()
        residuals = blocks - _percent(sampled, 100 * total)[:, None] * blocks.sum(axis=0)
        error = Z_95 * np.sqrt((residuals**2 * look.chosen.variance).sum(axis=1))
        names = [f"{lower:g}–{upper:g} MHz" for lower, upper in system.blocks_mhz]
        share, error = (_percent(each, total) * mean.sum() / 100 for each in (sampled, error))
        if not total:
            share = np.full(len(blocks), np.nan if mean.any() else 0.0)
        add("block", system.name, names, share, (blocks * in_tail).sum(axis=1), error)
    columns = ["by", "constellation", "name", "mean_percent", "mean_error_percent", "worst_percent"]
    return pd.DataFrame(rows, columns=columns).astype({"mean_error_percent": float})


def _sky(look: _Look) -> pd.DataFrame:
    used = np.flatnonzero(look.sky.any(axis=0))
    azimuth, elevation = np.unravel_index(used, _SKY_SHAPE)
    return pd.DataFrame(
        {
            "azimuth_deg": (azimuth + 0.5) * SKY_CELL_DEG[0],
            "elevation_deg": (elevation + 0.5) * SKY_CELL_DEG[1],
            "mean_percent": _percent(look.sky[0, used], look.sky[0].sum()),
            "worst_percent": _percent(look.sky[1, used], look.sky[1].sum()),
        }
    )


def _moments(plan: Plan, look: _Look) -> pd.DataFrame:
    time, (steps, place) = plan.scenario.settings.time, look.chosen.moments
    totals, rows = np.vstack(look.block).sum(axis=0), []
    for step, i_n in look.chosen.peaks.items():
        if strongest := look.strongest.get(step):
            at = np.searchsorted(steps, step)
            elapsed_s, turn_rad = place[at, strongest["index"], [ELAPSED_S, TURN_RAD]]
            when = time.start + timedelta(seconds=elapsed_s)
            rows.append(
                strongest
                | {
                    "time": when.isoformat()[:-6] + "Z",
                    "step": step,
                    "i_n_db": 10 * np.log10(i_n),
                    "share_percent": 100 * strongest["part"] / totals[at],
                    "draw": step,
                    "turn_deg": np.degrees(turn_rad),
                }
            )
    return pd.DataFrame(rows, columns=_MOMENT_COLUMNS + ["draw", "turn_deg"] * time.long_run)
