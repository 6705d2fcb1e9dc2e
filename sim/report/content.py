"""The words and tables of a run's report."""

from datetime import timedelta
from typing import Any

import numpy as np

from ...baseband import GRADE_SN_RANGE_DB
from ..results.names import FDP, LABELS, OUTAGE
from ..results.outcome import Outcome
from ..results.wording import (
    deciding_sentence,
    fdp_sentences,
    has_margins,
    long_run_margin,
    reason,
    sampling_sentence,
)
from ..scenario.scenario import Scenario
from ..scenario.schema.overrides import dotted
from ..scenario.schema.settings import LONG_RUN_DURATION
from . import digital, pfd
from .columns import columns_table
from .page import Table, number, table_of


def content(result: Outcome) -> dict[str, Any]:
    summary, scenario = result.summary, result.scenario
    satellites = sum(system.size for system in scenario.constellations)
    return {
        "title": summary["title"],
        "summary": summary,
        "long_run": scenario.settings.time.long_run,
        "scope": (
            f"After ITU-R M.1473. {_extent(result)}. "
            f"Satellites: {satellites:,}. {_times(result)} "
            f"{_fdp(summary)}"
        ),
        "answer": deciding_sentence(summary),
        "criteria": [_criterion(each, has_margins(summary)) for each in summary["criteria"]],
        "judging": _judging(scenario),
        **_formulas(result),
        "levels": _levels(result),
        "level_text": _level_text(summary),
        "hops": _hops(result),
        "outages": digital.outages(summary),
        "paths": digital.paths(scenario),
        "moments": _moments(result),
        "events": _events(result),
        **pfd.content(result),
        "stations": _stations(scenario),
        "columns": columns_table(summary["provenance"].get("columns", {})),
        "outdated": scenario.outdated,
        "inputs": _inputs(result),
        "provenance": _provenance(summary["provenance"]),
    }


def _fdp(summary: dict[str, Any]) -> str:
    if has_margins(summary):
        return ". ".join(fdp_sentences(summary))
    percent = summary["fdp_percent"]
    return f"The route's fractional degradation of performance (FDP) is {percent:.3g} %."


def _times(result: Outcome) -> str:
    time, sampling = result.scenario.settings.time, sampling_sentence(result.summary)
    start = f"from {time.start:%Y-%m-%d %H:%M} UTC"
    if time.long_run:
        return f"{sampling} Times lie within {time.duration or LONG_RUN_DURATION} {start}."
    return f"Steps: {result.summary['steps']:,} of {time.step}, {start}. {sampling}".strip()


def _extent(result: Outcome) -> str:
    hops, length_km = result.summary["hops"], result.summary["length_km"]
    if length_km is not None:
        return f"Hops: {len(hops)}, over {length_km:,.0f} km"
    return (
        "One receiver, pointing at azimuth {azimuth_deg:g}°, elevation {elevation_deg:g}°".format(
            **hops[0]
        )
    )


def _criterion(each: dict[str, Any], margins: bool) -> dict[str, Any]:
    exact = each["low_db"] == each["high_db"]
    why = f"{each['clause']}{', advisory' * each['advisory']}. {reason(each)}"
    if each["quantity"] == FDP and each["level_db"] is not None:
        level, limit = (100 * 10 ** (each[key] / 10) for key in ("level_db", "limit_db"))
        why += f" That is an FDP of {level:.3g} % against {limit:.3g} %."
    if "long_run_verdict" in each:
        why += f" In the long run: {each['long_run_verdict']}, with {long_run_margin(each)}."
    return each | {
        "quantity": OUTAGE if margins and each["quantity"] == FDP else LABELS[each["quantity"]],
        "numbers": [
            number(each["percent"], ".3g"),
            number(each["limit_db"]),
            number(each["level_db"]),
            "" if exact else f"{number(each['low_db'])} to {number(each['high_db'])}",
            number(each["margin_db"], "+.2f"),
        ],
        "thermal": number(each["thermal_level_db"]),
        "why": why,
    }


def _judging(scenario: Scenario) -> str:
    period = scenario.settings.fading.period.replace("-", " ")
    fades = f" Fades are those of the {period}." if scenario.fades else ""
    if scenario.video is None:
        return f"Each receiver is judged alone, and the worst is shown.{fades}"
    return {
        "sections": "The limits are apportioned to the route by sections of 833 km.",
        "length": "The limits are apportioned to the route by its length.",
        "none": "The limits are those of the whole 2,500 km circuit.",
    }[scenario.settings.criteria.apportion] + fades


def _formulas(result: Outcome) -> dict[str, Any]:
    scenario, summary = result.scenario, result.summary
    if scenario.video is None:
        return {"formulas": None, "formula_text": ""}
    used = summary["video"]["noise_formula"]
    (other,) = scenario.video.sn_gain_db.keys() - {used}
    hop, gains_db = scenario.hops[0], {k: float(v[0]) for k, v in scenario.video.sn_gain_db.items()}
    gap_db = float(scenario.video.b_table.at(0, hop.bandwidth_mhz)) - gains_db["printed"]
    columns = {
        "name": ("Criterion", ""),
        "margin_db": (f'Margin with "{used}", dB', "+.2f"),
        "verdict": ("Verdict", ""),
        "other_formula_margin_db": (f'Margin with "{other}", dB', "+.2f"),
        "other_formula_verdict": ("Verdict", ""),
    }
    affected = [each for each in summary["criteria"] if each["quantity"] in ("s_n", "s_ni")]
    return {
        "formulas": table_of(affected, columns),
        "formula_text": (
            f"As printed, eq. (8) of M.1473 puts S/N {gains_db['printed']:.2f} dB above C/N on the "
            f"first hop. FM theory adds 10 log(B / Fmax), for {gains_db['fm-theory']:.2f} dB. With "
            f"the printed form, noise-like interference counts {abs(gap_db):.1f} dB "
            f"{'less' if gap_db > 0 else 'more'} than thermal noise of the same power. This study "
            f'uses "{used}".'
        ),
    }


def _levels(result: Outcome) -> Table:
    quantities = list(result.levels["quantity"].unique())
    rows: dict[float, list[str]] = {}
    grades: dict[float, str] = {}
    for each in result.summary["levels"]:
        level_db = each["level_db"]
        bounds = [b for b in (each["low_db"], each["high_db"]) if None not in (b, level_db)]
        error_db = max((abs(bound - level_db) for bound in bounds), default=0)
        cell = number(level_db) + (f" ± {error_db:.2f}" if error_db >= 0.005 else "")
        rows.setdefault(each["percent"], [number(each["percent"], ".4g")]).append(cell)
        if "grade" in each:
            grades[each["percent"]] = f"{each['grade']:.1f}{'*' * each['grade_extrapolated']}"
    head = ["Time, %", *(LABELS[each] for each in quantities), *["Grade"] * bool(grades)]
    return Table(head, [[*row, *[grades.get(key, "")] * bool(grades)] for key, row in rows.items()])


def _level_text(summary: dict[str, Any]) -> str:
    if (video := summary.get("video")) is None:
        return ""
    least_db, most_db = GRADE_SN_RANGE_DB
    return (
        "The grade of the picture, from 1 (bad) to 5 (excellent), is S.483's at that S/(N+I); * "
        f"marks one outside the {least_db:g} to {most_db:g} dB that it rests on. C/(N+I) is under "
        f"the FM threshold of {video['threshold_db']:g} dB for "
        f"{video['below_threshold_percent']:.2g} % of the time, and eq. (8) does not hold there."
    )


def _hops(result: Outcome) -> Table:
    columns = {
        "hop": ("Hop", "d"),
        "name": ("Receiver", ""),
        "fdp_percent": ("Mean I/N, %" if has_margins(result.summary) else "FDP, %", ".3g"),
        **{
            f"i_n_{p}_percent_db": (f"I/N at {p} %, dB", ".2f")
            for p in ("50", "20", "1", "0.1", "0.01")
        },
    }
    table = result.hops.assign(hop=np.arange(1, len(result.hops) + 1))
    if "video" not in result.summary:
        columns["failed"] = ("Does not pass", "")
        table["failed"] = [
            ", ".join(each["name"] for each in hop["criteria"] if each["verdict"] != "pass")
            for hop in result.summary["hops"]
        ]
    return table_of(table.to_dict("records"), columns)


def _moments(result: Outcome) -> Table:
    columns = (
        {"draw": ("Draw", "d")}
        if result.scenario.settings.time.long_run
        else {"time": ("Time", "")}
    )
    columns |= {
        "i_n_db": ("Route's I/N, dB", ".2f"),
        "hop": ("Hop", "d"),
        "constellation": ("Constellation", ""),
        "satellite": ("Satellite", ""),
        "share_percent": ("Its share, %", ".0f"),
        "elevation_deg": ("Elevation, °", ".2f"),
        "off_axis_deg": ("Off axis, °", ".2f"),
    }
    return table_of(result.tables["worst_moments"].to_dict("records"), columns)


def _events(result: Outcome) -> str:
    events, settings = result.tables["events"], result.scenario.settings
    over = f"The route's I/N is over {number(settings.criteria.event_i_n_db, 'g')} dB"
    if not len(events):
        return f"{over} at no step."
    count, total_s = events["events"].sum(), (events["events"] * events["duration_s"]).sum()
    if total_s >= settings.time.duration_s * (1 - 1e-9):
        return f"{over} all the time."
    daily = count * 86400 / settings.time.duration_s
    often = f"{count:,} times, or {daily:,.1f} a day"
    if settings.time.long_run:
        often = f"about {float(f'{daily:.2g}'):,g} times a day"
    return (
        f"{over} {often}, for "
        f"{100 * total_s / settings.time.duration_s:.3g} % of the time. An event lasts "
        f"{_span(total_s / count)} on average, and the longest {_span(events['duration_s'].max())}."
    )


def _span(seconds: float) -> str:
    return f"{seconds:.4g} s" if seconds < 3600 else str(timedelta(seconds=round(seconds)))


def _stations(scenario: Scenario) -> Table:
    head = [
        "Hop",
        "Station",
        "Latitude",
        "Longitude",
        "Height, m",
        "Length, km",
        "MHz",
        "Band, MHz",
    ]
    head += ["Gain, dBi", "Feeder, dB", "C, dBW", "N, dBW", "p0, %"]
    rows = []
    for index, hop in enumerate((None, *scenario.hops)):
        station = hop.receiver if hop else scenario.hops[0].transmitter
        if station is None:
            continue
        place = [number(station.latitude_deg, ".4f"), number(station.longitude_deg, ".4f")]
        row = [str(index or ""), station.name, *place, number(station.height_m, ".0f")]
        if hop:
            row += [number(hop.length_km, ".1f")]
            row += [number(x, "g") for x in (hop.frequency_mhz, hop.bandwidth_mhz)]
            row += [number(x, ".1f") for x in (hop.antenna.peak_dbi, hop.feeder_loss_db)]
            row += [number(x, ".1f") for x in (hop.carrier_dbw, hop.noise_dbw)]
            row += [number(hop.fading.p0_percent, ".3g")]
        rows.append(row + [""] * (len(head) - len(row)))
    return Table(head, rows)


def _inputs(result: Outcome) -> Table:
    defaults = set(result.summary["provenance"]["defaults"])
    document = result.scenario.settings.model_dump(mode="json", exclude_none=True)
    rows = [
        [
            key,
            str(value).lower() if isinstance(value, bool) else str(value),
            "default" * (key in defaults),
        ]
        for key, value in dotted(document)
        if value not in ([], "")
    ]
    return Table(["Key", "Value", "From"], rows)


def _provenance(provenance: dict[str, Any]) -> Table:
    versions = ", ".join(f"{name} {version}" for name, version in provenance["versions"].items())
    rows = [["Versions", versions], ["Build", provenance["build"]]]
    rows += [["Sampling", f"{provenance['method']}, seed {provenance['seed']}"]]
    rows += [[f"SHA-256 of {name}", digest] for name, digest in provenance["inputs_sha256"].items()]
    return Table(["What", "Value"], rows)
