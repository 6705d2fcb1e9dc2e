"""Ranking a register of links by their margin (M.1473 Note 2)."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Integers
from ..engine.tables.cells import compact_groups
from ..engine.tables.route import distinct
from ..engine.workers import Progress
from ..formats.tables.choices import Given
from ..radio.coupling import hearing
from ..results.answers import Screening
from ..results.outcome import frame
from ..scenario.doubts import UNHEARD, link_doubts
from ..scenario.omissions import Omission, ranked
from ..scenario.register import Entry, read_register
from ..scenario.scenario import Scenario
from ..scenario.schema.beams import AreaCells, Grid, GroundBeams
from ..scenario.schema.route import Fading
from .many import (
    Output,
    Record,
    Study,
    deciding,
    point_name,
    runner,
)
from .merging import merged

_OUTAGE_FIELDS = (
    "outage_fdp_percent",
    "short_term_fdp_percent",
    "outage_percent",
    "thermal_outage_percent",
)
_LINKS_TOGETHER = 128
_FEWEST_TOGETHER = 16
_WIDEST_GROUP_KM = 1200


def screen(
    scenario: Scenario,
    register: str | os.PathLike[str],
    output: Output = None,
    *,
    columns: Given | None = None,
    threads: int | None = None,
    scheduler: str | None = None,
    overwrite: bool = False,
    progress: Progress | None = None,
) -> Screening:
    """Judge every link of a register as a digital link, against the scenario's constellations.

    The scenario's `[route]` gives what a row leaves out. `columns` maps skyhop's name for a
    column to the register's own header, or to its position from 1. Under "ignore" it lists those
    that do not count.
    """
    source = scenario.source.changed(_as_digital_links(scenario))
    reading = source.reading()
    reading.judges_fades = any(x.quantity != "i_n" for x in scenario.settings.criteria.limits)
    entries, rejected = read_register(reading, Path(register), columns or {})
    if not (reading.judges_fades or any(each.hop.margin for each in entries)):
        # I/N needs no fading at all, so the study is the same whatever the climate.
        reading.settings = reading.settings.model_copy(update={"fading": Fading(model="none")})
    groups = _groups(scenario, entries)
    runs = [
        source.assemble(replace(reading, warnings=[]), tuple(entries[at].hop for at in group))
        for group in groups
    ]
    names = [
        point_name(run, group.tolist(), run.columns)
        for run, group in zip(runs, groups, strict=True)
    ]
    with runner(
        Study("screen", runs[0], {}), output,
        threads=threads, scheduler=scheduler, overwrite=overwrite, progress=progress,
    ) as running:  # fmt: skip
        rows: dict[int, Record] = {}
        hops = [each.hop for each in entries]
        warned = [*reading.warnings, *link_doubts(hops)]
        warned += [
            x.warning for x in ranked([x for run in runs for own in run.omissions for x in own])
        ]
        noted: list[str] = []
        by_name = dict(zip(names, runs, strict=True))
        members = dict(zip(names, groups, strict=True))
        for name, result in running.run(by_name):
            run = by_name[name]
            if isinstance(result, Exception):
                rejected += [
                    (entries[at].place, f"the run failed: {result}") for at in members[name]
                ]
                continue
            told = {each.warning for each in ranked([x for own in run.omissions for x in own])}
            warned += [each for each in result.warnings if UNHEARD not in each and each not in told]
            noted += result.notes
            for at, hop, left_out in zip(
                members[name], result.summary["hops"], run.omissions, strict=True
            ):
                rows[at] = _row(entries[at], hop, left_out)

        if not any(hearing(system, run.hops) for run in runs for system in run.constellations):
            warned.append(f"In the whole register, {UNHEARD}.")
        table = frame([rows[at] for at in sorted(rows)] or [{"margin_db": None, "verdict": ""}])
        table = table[: len(rows)].sort_values("margin_db", kind="stable")
        in_order = [hops[at] for at in np.array(sorted(rows), int)[table.index]]
        table = table.reset_index(drop=True)
        table.insert(0, "rank", np.arange(1, len(table) + 1))
        bad = pd.DataFrame(rejected, columns=["place", "reason"], dtype=str)
        done = Screening(table, bad, _conclusion(table, len(bad)), merged(warned), merged(noted))

        def page() -> dict[str, bytes]:
            from ..report.studies import screening_report

            return screening_report(runs[0], done, in_order)

        running.keep({"screen": table, "screen-rejected": bad}, page)
    return done


def _as_digital_links(scenario: Scenario) -> dict[str, Any]:
    route = dict(scenario.source.document["route"])
    route.pop("video", None)
    route.pop("bearing_deg", None)
    route.pop("columns", None)  # they are those of the scenario's own stations file
    # A receiver's own distributions need no fades drawn.
    return {"route": route, "sampling.method": "plain"}


def _groups(scenario: Scenario, entries: Sequence[Entry]) -> list[Integers]:
    """Neighbours share a run, and so its propagation, unless the satellites adapt to the victim."""
    if scenario.settings.time.long_run:
        # Its draws are aimed at each receiver's own beam, so a shared run would save nothing.
        return list(np.arange(len(entries))[:, None])
    for system in scenario.settings.constellation:
        beams, traffic = system.beams, system.traffic
        around = isinstance(beams, GroundBeams) and (
            beams.exclusion_km
            or isinstance(beams.cells, AreaCells)
            or (isinstance(beams.cells, Grid) and beams.cells.latitude is None)
        )
        if around or (traffic and (traffic.model == "worst-case" or traffic.profile)):
            return list(np.arange(len(entries))[:, None])
    position_km = np.array([each.hop.receiver.position_km for each in entries])
    kinds = [np.arange(len(entries))]
    if scenario.random_traffic:
        # Each receiver's band cuts the blocks into more runs of channels.
        bands, band = distinct([each.hop.passband for each in entries])
        kinds = [np.flatnonzero(band == each) for each in range(len(bands))]
    groups = []
    waiting = [
        kind[x] for kind in kinds for x in compact_groups(position_km[kind], _LINKS_TOGETHER)
    ]
    while waiting:
        group = waiting.pop()
        wide = np.linalg.norm(np.ptp(position_km[group], axis=0)) > _WIDEST_GROUP_KM
        if wide and len(group) >= 2 * _FEWEST_TOGETHER:
            waiting += [
                group[half] for half in compact_groups(position_km[group], -(-len(group) // 2))
            ]
        else:
            groups.append(np.sort(group))
    return groups


def _row(entry: Entry, figures: Record, left_out: list[Omission]) -> Record:
    hop, worst = entry.hop, deciding(figures["criteria"])
    levels_db = {each["percent"]: each["level_db"] for each in figures["levels"]}
    return {
        "name": figures["name"],
        "margin_db": worst["margin_db"],
        "verdict": worst["verdict"],
        "criterion": worst["name"],
        "fdp_percent": figures["fdp_percent"],
        **{key: figures.get(key) for key in _OUTAGE_FIELDS},
        **{f"i_n_{percent:g}_percent_db": levels_db[percent] for percent in (20, 1, 0.01)},
        **{
            key: figures[key] for key in ("frequency_mhz", "bandwidth_mhz", "gain_dbi", "length_km")
        },
        "rx_latitude": hop.receiver.latitude_deg,
        "rx_longitude": hop.receiver.longitude_deg,
        **{f"rx_{key}": value for key, value in hop.pointing._asdict().items()},
        "place": entry.place,
        "assumed": entry.assumed,
        "doubts": " ".join(link_doubts([hop])),
        "left_out": ", ".join(f"{x.key} ({x.stake_db:.0f} dB)" for x in ranked(left_out)),
    }


def _conclusion(table: pd.DataFrame, rejected: int) -> str:
    verdicts = table["verdict"].value_counts()
    parts = [f"{verdicts[v]:,} {words}" for v, words in _VERDICT_WORDS.items() if v in verdicts]
    conclusion = f"Of {len(table):,} links, {', '.join(parts)}."
    if unheard := int(table["margin_db"].isna().sum()):
        conclusion += f" No interference at all reaches {unheard:,} of them."
    return conclusion + (f" {rejected:,} more rows could not be run." if rejected else "")


_VERDICT_WORDS = {"fail": "fail", "inconclusive": "are inconclusive", "pass": "pass"}
