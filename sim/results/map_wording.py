"""The sentences that say what a map comes to, and what it cannot show."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from ..radio.coupling import hearing
from ..scenario.omissions import ranked
from ..scenario.placing import Receiver
from ..scenario.schema.settings import LONG_RUN
from . import margins
from .cautions import burst_note, near_breaking, rare_break_warning, unresolved
from .records import criterion_record
from .strip import Strip
from .wording import caveat

_VERDICT_WORDS = {
    "fail": ("fails", "fail"),
    "inconclusive": ("is inconclusive", "are inconclusive"),
    "pass": ("passes", "pass"),
}
_USUAL_PRECISION_DB = 0.1
_ROUGH = 0.5
"""A strip's width is called rough if the points leave more than this share of it open."""


def place_words(latitude_deg: float, longitude_deg: float) -> str:
    north, east = "NS"[int(latitude_deg < 0)], "EW"[int(longitude_deg < 0)]
    return f"{abs(latitude_deg):.2f}° {north}, {abs(longitude_deg):.2f}° {east}"


def conclusion(
    moved: Receiver, table: pd.DataFrame, strip: Strip | None, azimuths_deg: Sequence[float]
) -> str:
    count, verdicts = len(table), table["verdict"].value_counts()
    points = f"{count:,} point{'s' * (count > 1)}"
    if table["margin_db"].isna().all():
        return f"No interference that the criteria count was found at any of the {points}."
    parts = [
        f"{verdicts[each]:,} {words[int(verdicts[each] > 1)]}"
        for each, words in _VERDICT_WORDS.items()
        if each in verdicts
    ]
    worst = table.iloc[int(np.nanargmin(table["margin_db"]))]
    bearing = f"at the worst of {len(azimuths_deg)} bearings"
    if not azimuths_deg:
        bearing = f"pointing at azimuth {moved.hop.pointing.azimuth_deg:.0f}°"
    sentences = [
        f"Of {points}, each {bearing}, {', '.join(parts)}.",
        *([] if strip is None else _strip_sentences(table, strip)),
        f"The least margin is {worst['margin_db']:+.2f} dB, for {worst['criterion']} at "
        f"{place_words(worst['latitude'], worst['longitude'])}"
        + f", pointing at azimuth {worst['azimuth_deg']:g}°" * bool(azimuths_deg)
        + ".",
        untried(table["distance_km"].min(), bool(table["on_edge"].any())),
        omission_caveat(moved, "fail" in verdicts),
    ]
    return " ".join(filter(None, sentences))


def omission_caveat(moved: Receiver, fails: bool) -> str:
    left_out = ranked(moved.scenario.omissions[moved.index])
    return caveat([(each.key, each.flatters) for each in left_out], fails)


def _strip_sentences(table: pd.DataFrame, strip: Strip) -> Iterator[str]:
    if (table["verdict"] == "pass").all():
        return
    if not strip.ends and table["distance_km"].max() == 0:
        yield "All of them lie in the service area."
    elif not strip.ends:
        yield (
            f"The strip that does not pass is at least {table['distance_km'].max():,.0f} km wide, "
            "since no point is farther from the service area."
        )
    elif strip.failing_km is None:
        yield f"All points more than {strip.unsure_km:,.0f} km from the service area pass."
    else:
        yield (
            f"The failing strip is about {strip.width_km:,.0f} km wide: the farthest point that "
            f"fails is {strip.failing_km:,.0f} km from the service area."
        )
        if strip.widest_km - strip.failing_km > _ROUGH * strip.width_km:
            yield (
                f"That width is interpolated, and could be from {strip.failing_km:,.0f} to "
                f"{strip.widest_km:,.0f} km. To narrow it, lessen --spacing-km."
            )
        if strip.unsure_km > strip.width_km:
            yield f"Points up to {strip.unsure_km:,.0f} km from it are inconclusive."
    if strip.gap_km:
        yield "But between {:,.0f} and {:,.0f} km, every point passes.".format(*strip.gap_km)


def untried(nearest_km: float, edge: bool) -> str:
    """A grid stops short of the border, which is where a receiver is worst off."""
    if edge or math.isnan(nearest_km):
        return ""
    return (
        f"The grid comes within {nearest_km:,.0f} km of the service area, and a receiver on the "
        "border itself may be worse off. To try those too, add --edge."
    )


def warnings(
    moved: Receiver, receivers: pd.DataFrame, azimuths_deg: Sequence[float]
) -> Iterator[str]:
    """From the rows for each point and bearing."""
    scenario, hop = moved.scenario, moved.hop
    settings, heard = scenario.settings, [x for x in scenario.constellations if hearing(x, [hop])]
    if capped := receivers.loc[receivers["capped"], "point"].nunique():
        yield (
            f"At {capped:,} of the points, the draws ended at their cap without the precision. "
            "The bounds still hold; to narrow them, raise sampling.max_draws."
        )
    if heard and not receivers["fdp_percent"].any():
        yield (
            "No satellite rises and sends toward any point. Check the area, the signs of the "
            "longitudes, the orbits and the beams."
        )
    safe_deg = hop.antenna.beamwidth_deg / 2
    kept = settings.time.long_run and all(each.turned.all() for each in heard)
    if azimuths_deg and not kept and (step_deg := 360 / len(azimuths_deg)) > safe_deg * 1.001:
        yield (
            f"A step of {step_deg:.3g}° can pass over the main beam, and so miss the worst bearing "
            f"of satellites that keep to their tracks. Use --step-deg {_down(safe_deg):g}."
        )
    if settings.time.long_run:
        return
    yield from unresolved(
        scenario, [criterion_record(x) for x in margins.criteria_of(scenario, hop)]
    )
    highest = receivers.iloc[int(receivers["i_n_highest_db"].argmax())]
    if hop.margin and (
        worth := near_breaking(
            scenario, hop, highest["i_n_highest_db"], highest["outage_fdp_percent"]
        )
    ):
        yield rare_break_warning([hop.receiver.name], worth)
    if any(each.elements for each in heard):
        yield (
            "The map holds for this start only: its bounds do not cover where the ground tracks "
            f"happen to lie. For a map to agree on, set {LONG_RUN}."
        )


def _down(value: float) -> float:
    return max(math.floor(value * 10) / 10, 0.1)


def notes(moved: Receiver, table: pd.DataFrame) -> Iterator[str]:
    settings, hop = moved.scenario.settings, moved.hop
    precision_db = settings.sampling.precision_db or _USUAL_PRECISION_DB * settings.time.long_run
    if precision_db:
        yield (
            f"Each margin up to +{margins.SURE_DB:g} dB is sought to ± {precision_db:g} dB, and "
            f"half as precisely for every {margins.LOOSER_DB:g} dB over that. Its bounds are "
            "margin_low_db and margin_high_db."
        )
    if unseen := int((table["fdp_percent"] == 0).sum()):
        least = table.loc[table["fdp_percent"] == 0, "draws"].min()
        what = "draws" if settings.time.long_run else "steps"
        yield f"No interference at all reaches {unseen:,} of the points, in {least:,} {what}."
    yield from _pfd_note(table, "pfd_excess_db", "the coordination threshold")
    yield from _pfd_note(table, "pfd_limit_excess_db", "the limit of Article 21")
    if not hop.margin and table["i_n_highest_db"].notna().any():
        row = table.iloc[int(np.nanargmax(table["i_n_highest_db"]))]
        yield from burst_note(row["i_n_highest_db"], place_words(row["latitude"], row["longitude"]))


def _pfd_note(table: pd.DataFrame, column: str, bound: str) -> Iterator[str]:
    """A point can pass every criterion, and still be over a bound on the pfd."""
    over = table[table[column].round(2) > 0]
    if not len(over):
        return
    farthest_km = over["distance_km"].max()
    reach = f", as far as {farthest_km:,.0f} km from the service area" if farthest_km > 0 else ""
    yield (
        f"One satellite's pfd exceeds {bound} at {len(over):,} of the points, "
        f"by up to {over[column].max():.1f} dB{reach}. That changes no verdict."
    )
