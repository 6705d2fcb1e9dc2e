"""The report's tables for fade margins, rain, diversity and horizons."""

from collections.abc import Mapping
from typing import Any

from ...fading import FrequencyDiversity, SpaceDiversity
from ..radio.route import LEVEL_HORIZON, Hop
from ..results.wording import seconds_a_month
from ..scenario.scenario import Scenario
from .page import Table, number, table_of


def outages(summary: Mapping[str, Any]) -> Table:
    """A row for each hop with a fade margin."""
    columns = {
        "name": ("Receiver", ""),
        "fade_margin_db": ("Fade margin, dB", ".1f"),
        "atpc_range_db": ("ATPC, dB", "g"),
        "thermal_outage_percent": ("Outage alone, %", ".3g"),
        "thermal_s": ("s a month", ".4g"),
        "outage_percent": ("With interference, %", ".3g"),
        "outage_s": ("s a month", ".4g"),
        "outage_fdp_percent": ("FDP, %", ".3g"),
        "short_term_fdp_percent": ("Its short-term part", ".3g"),
    }
    rows = [
        hop
        | {
            "thermal_s": seconds_a_month(hop["thermal_outage_percent"]),
            "outage_s": seconds_a_month(hop["outage_percent"]),
        }
        for hop in summary["hops"]
        if hop.get("fade_margin_db")
    ]
    return table_of(rows, columns)


def paths(scenario: Scenario) -> Table:
    """A row for each hop that has rain, diversity or a horizon other than 0°."""
    rows = [
        [str(at), hop.receiver.name, _rain(hop), _diversity(hop), _horizon(hop)]
        for at, hop in enumerate(scenario.hops, 1)
        if hop.fading.rain or hop.fading.diversity or hop.horizon != LEVEL_HORIZON
    ]
    return Table(["Hop", "Receiver", "Rain", "Diversity", "Satellites are hidden under"], rows)


def _rain(hop: Hop) -> str:
    if (rain := hop.fading.rain) is None:
        return "Left out"
    if not rain.fades:
        return "None"
    return f"{rain.rate_mm_h:g} mm/h, {rain.polarisation}: {rain.depth_db(0.01):.1f} dB at 0.01 %"


def _diversity(hop: Hop) -> str:
    match hop.fading.diversity:
        case SpaceDiversity(spacing_m=spacing_m):
            return f"Antennas {spacing_m:g} m apart"
        case FrequencyDiversity(spacing_mhz=spacing_mhz):
            return f"Channels {spacing_mhz:g} MHz apart"
    return "None"


def _horizon(hop: Hop) -> str:
    ahead = f"{number(float(hop.horizon.elevation_deg(hop.pointing.azimuth_deg)))}°"
    if hop.horizon.is_level:
        return ahead
    low, high = (number(end(hop.horizon.elevations_deg)) for end in (min, max))
    return f"{ahead} where it points; {low}° to {high}° all round"
