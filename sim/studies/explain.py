"""One step's whole budget, in decibels that a calculator can add."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from numbers import Integral

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...baseband import combine_db
from ...errors import InputError
from ...fading import outage
from ..engine.moments import ELAPSED_S, TURN_RAD
from ..engine.plan import Plan
from ..engine.planning import plan_for
from ..radio.route import Hop, noise_shares
from ..scenario.scenario import Scenario
from ..scenario.schema.values import instant
from .budgets import budget, in_sight, power_sum_db
from .many import Record

COLUMNS = [
    "hop", "constellation", "satellite", "azimuth_deg", "elevation_deg", "range_km", "beam",
    "block", "beam_off_axis_deg", "off_axis_deg", "source_dbw", "power_db", "beam_db",
    "path_loss_db", "gas_loss_db", "polarisation_loss_db", "gain_dbi", "feeder_loss_db", "i_dbw",
    "b_db", "out_of_band_percent",
]  # fmt: skip


@dataclass(frozen=True)
class Explanation:
    """Without fading, and at full power. In `beams`,

        i_dbw = source + power + beam − path loss − gas − polarisation + gain − feeder loss.

    `source_dbw` is the EIRP that the receiver takes in, on the beam's axis and at its load. For a
    pfd mask it is a pfd, and the path loss is −10 log(λ²/4π). `out_of_band_percent` of it comes by
    leakage and selectivity. `power_db` is a cell's offset or back-off, and its power control.
    """

    time: datetime
    step: int
    beams: pd.DataFrame
    """The strongest beams of each satellite in sight, and its others together, hop by hop."""
    hops: pd.DataFrame
    """The sums at each receiver, beside the engine's own value, and their cost in margin."""
    route: dict[str, float]
    constellations: pd.DataFrame
    """Each one's `time` and `turn_deg`. In the long run they differ, and `time` is the first's."""


def explain(scenario: Scenario, at: str | datetime | int) -> Explanation:
    """One step's budget, worked out apart from the engine's tables.

    `at` is a time, for the nearest step; or the number of a step or, in the long run, of a draw.
    """
    plan = plan_for(scenario)
    step = _draw(plan, at) if scenario.settings.time.long_run else _step(scenario, at)
    moment = plan.moments(np.array([step]))
    satellites = [
        each for index in range(len(plan.trackers)) for each in in_sight(plan, index, moment)
    ]
    rows = [
        {"hop": number} | row
        for number, hop in enumerate(scenario.hops, 1)
        for satellite in satellites
        for row in budget(scenario, hop, satellite)
    ]
    beams = pd.DataFrame(rows, columns=COLUMNS).sort_values(
        ["hop", "i_dbw"], ascending=[True, False]
    )
    with np.errstate(divide="ignore"):
        hops, route = _sums(scenario, beams, plan.i_n_at(step).astype(float))
    start, (place,) = scenario.settings.time.start, moment.place
    times = [start + timedelta(seconds=each) for each in place[:, ELAPSED_S].tolist()]
    names = [each.name for each in scenario.constellations]
    drawn = pd.DataFrame(
        {"constellation": names, "time": times, "turn_deg": np.degrees(place[:, TURN_RAD])}
    )
    return Explanation(times[0], step, beams.reset_index(drop=True), hops, route, drawn)


def _step(scenario: Scenario, at: str | datetime | int) -> int:
    time = scenario.settings.time
    if isinstance(at, Integral):
        if not 0 <= int(at) < time.steps:
            raise InputError(f"--draw: there is no step {at}; give from 0 to {time.steps - 1}")
        return int(at)
    try:
        step = round((instant(at) - time.start).total_seconds() / time.step_s)
    except ValueError as error:
        raise InputError(f"--at: {error}") from None
    if not 0 <= step < time.steps:
        last = time.start + timedelta(seconds=(time.steps - 1) * time.step_s)
        raise InputError(
            f"--at: {at} is outside the run; give a time from {time.start:%Y-%m-%dT%H:%M:%S} to "
            f"{last:%Y-%m-%dT%H:%M:%S} UTC"
        )
    return step


def _draw(plan: Plan, at: str | datetime | int) -> int:
    digits = str(at).strip().replace(",", "").removesuffix(".0")
    if not (digits.isdecimal() and len(digits) < 20):
        raise InputError(
            f"--at: in the long run a time such as {at} does not say where the satellites are; "
            "give a draw's number from the worst moments, as in --draw 1234"
        )
    if int(digits) >= plan.rounds[-1].stop:
        raise InputError(
            f"--draw: there is no draw {at}; give from 0 to {plan.rounds[-1].stop - 1}"
        )
    return int(digits)


def _margins(hops: tuple[Hop, ...], i_n_db: Floats) -> Record:
    """What this moment's interference does to each hop's outage, if any has a fade margin."""
    rows = []
    for hop, level_db in zip(hops, i_n_db.tolist(), strict=True):
        row = {"horizon_deg": float(hop.horizon.elevation_deg(hop.pointing.azimuth_deg))}
        if margin := hop.margin:
            then = outage(
                level_db, hop.fading, margin_db=margin.fade_db, atpc_range_db=margin.atpc_range_db
            )
            row |= {
                "fade_margin_db": margin.fade_db,
                "atpc_range_db": margin.atpc_range_db,
                "margin_lost_db": 10 * np.log10(1 + 10 ** (level_db / 10)),
                "thermal_outage_percent": then.thermal_outage_percent,
                "outage_percent": then.outage_percent,
            }
        rows.append(row)
    return {str(name): column for name, column in pd.DataFrame(rows).items()}


def _sums(
    scenario: Scenario, beams: pd.DataFrame, engine_i_n: Floats
) -> tuple[pd.DataFrame, Record]:
    hops = scenario.hops
    own = [beams[beams["hop"] == number + 1] for number in range(len(hops))]
    i_dbw = np.array([power_sum_db(each["i_dbw"].to_numpy(float)) for each in own])
    noise_dbw, carrier_dbw = np.array([(hop.noise_dbw, hop.carrier_dbw) for hop in hops], float).T
    columns = {
        "hop": np.arange(1, len(hops) + 1),
        "receiver": [hop.receiver.name for hop in hops],
        "carrier_dbw": carrier_dbw,
        "noise_dbw": noise_dbw,
        "i_dbw": i_dbw,
        "i_n_db": i_dbw - noise_dbw,
        "engine_i_n_db": 10 * np.log10(engine_i_n),
        **_margins(hops, i_dbw - noise_dbw),
    }
    route = {
        "i_n": power_sum_db(i_dbw) - power_sum_db(noise_dbw),
        "engine_i_n": float(10 * np.log10(engine_i_n @ noise_shares(hops))),
    }
    if scenario.has_carrier:
        route["c_n"] = -power_sum_db(noise_dbw - carrier_dbw)
        route["c_i"] = -power_sum_db(i_dbw - carrier_dbw)
        route["c_ni"] = float(combine_db(route["c_n"], route["c_i"]))
    if scenario.video and (video := scenario.settings.route.video):
        less_b_dbw = np.array([power_sum_db((x["i_dbw"] - x["b_db"]).to_numpy(float)) for x in own])
        columns["s_n_db"] = s_n = (
            carrier_dbw - noise_dbw + scenario.video.sn_gain_db[video.noise_formula]
        )
        columns["s_i_db"] = s_i = carrier_dbw - less_b_dbw
        route["s_n"], route["s_i"] = -power_sum_db(-s_n), -power_sum_db(-s_i)
        route["s_ni"] = float(combine_db(route["s_n"], route["s_i"]))
    return pd.DataFrame(columns), route
