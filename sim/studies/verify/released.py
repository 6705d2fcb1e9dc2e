"""What the first release wrote. Every folder must have that much, whoever it says wrote it.

Add to `REWORDED`, `RETIRED` and `REDRAWN` when a sentence or a figure of a release changes.
"""

import re
from collections.abc import Collection

_BOUNDED = "level_db low_db high_db"
_CRITERION = (
    f"name quantity percent limit_db {_BOUNDED} margin_db verdict advisory clause receiver "
    "thermal_level_db thermal_margin_db thermal_verdict other_formula_level_db "
    "other_formula_margin_db other_formula_verdict"
)
_FDP = "fdp_percent fdp_percent_low fdp_percent_high"
_HOP_PERCENTS = ("50", "20", "10", "1", "0.1", "0.01", "0.00316", "0.001")

# By the name of the list, record or table that has them. The summary itself has no name.
_FIELDS = {
    "": f"format title steps length_km {_FDP} criteria warnings notes levels hops video provenance",
    "criteria": _CRITERION,
    "levels": f"quantity percent {_BOUNDED} grade grade_extrapolated",
    "hops": (
        "name transmitter length_km frequency_mhz bandwidth_mhz gain_dbi carrier_dbw noise_dbw "
        f"p0_percent {_FDP} levels criteria "
        + " ".join(f"i_n_{each}_percent_db" for each in _HOP_PERCENTS)
    ),
    "video": (
        "noise_formula threshold_db below_threshold_percent below_threshold_percent_low "
        "below_threshold_percent_high"
    ),
    "provenance": "versions build seed method study_sha256 inputs_sha256 defaults",
    "cdf": "quantity level_db percent percent_low percent_high",
    "series": "time c_n c_i c_ni i_n s_n s_i s_ni",
    "shares": "by constellation name mean_percent mean_error_percent worst_percent",
    "sky": "azimuth_deg elevation_deg mean_percent worst_percent",
    "worst_moments": (
        "time step i_n_db hop receiver constellation satellite share_percent azimuth_deg "
        "elevation_deg off_axis_deg range_km"
    ),
    "events": "duration_s events",
    "pfd": "constellation elevation_deg pfd_dbw_m2_mhz threshold_dbw_m2_mhz excess_db",
    "receivers": f"hop percent {_BOUNDED}",
    "sweep": f"{_CRITERION} fdp_percent point",
    "azimuth": f"bearing_deg {_CRITERION} fdp_percent",
    "solve": f"value {_CRITERION}",
    "screen": (
        "rank name margin_db verdict criterion fdp_percent i_n_20_percent_db i_n_1_percent_db "
        "i_n_0.01_percent_db frequency_mhz bandwidth_mhz gain_dbi length_km rx_latitude "
        "rx_longitude place assumed doubts"
    ),
    "map": "latitude longitude margin_db verdict margin_low_db margin_high_db distance_km",
    "screen-rejected": "place reason",
    "compare": "quantity percent a_db b_db difference_db error_db exceeds_error",
}
FIELDS = {owner: frozenset(names.split()) for owner, names in _FIELDS.items()}

# A stored scenario spells out every key of its skyhop, which shows the fields that it knew.
_CAME_WITH = {
    "time.mode": re.compile(
        r"mode|precision_db|long_run_\w+|draw|turn_deg|omissions|columns|fade_margin_db"
        r"|atpc_range_db|\w*outage\w*|short_term_fdp\w*|limit_(dbw_m2_mhz|excess_db)|left_out"
        r"|pfd|sampled|\w+_dbw_m2_mhz|\w*excess_\w+|aggregate_over_\w+"
    ),
    "route.fade_margin_db": re.compile(r"\w*outage\w*|short_term_fdp\w*"),
    "route.threshold_dbw": re.compile(r"\w*outage\w*|short_term_fdp\w*"),
}


def is_first(spelt: Collection[str]) -> bool:
    """Whether the folder's scenario is as the first release stored one."""
    return "time.mode" not in spelt


def is_required(owner: str, name: str, spelt: Collection[str]) -> bool:
    """`spelt` holds the dotted keys of the folder's scenario."""
    later = (fields for key, fields in _CAME_WITH.items() if key in spelt)
    return name in FIELDS.get(owner, ()) or any(each.fullmatch(name) for each in later)


def is_known(owner: str, name: str) -> bool:
    return is_required(owner, name, _CAME_WITH)


FIGURES = re.compile(
    "video|interference|carrier|shares-by-hop|shares-by-source|sky|events|pfd|route|frequencies"
    r"|antennas|fading|b-factor|curves|margin-\w+|azimuth|solve|screen|compare"
)
REDRAWN = frozenset({"route", "screen"})
"""Figures whose curves or axes have changed since."""

ADDED = frozenset({"Contents", "Figures"})
"""Headings that have come since, and say nothing."""

TABLE_HEADINGS = (
    "1. The answer", "The two forms of equation (8)", "Levels", "Each receiver",
    "The worst moments", "Stations and hops", "Every input", "5. Provenance", "Margins, in dB",
    "The worst in each 30°", "Values tried", "Links with interference", "Rows that were not run",
    "Rows to check", "Inputs that differ", "Verdicts",
)  # fmt: skip
COLUMN_HEADINGS = re.compile(r"Criterion|Link|Limit, dB|Level, dB|Margin, dB|Verdict|Does not pass")

SENTENCES = re.compile(
    "can cross the main beam|shorter than the constellation's cycle|ground tracks nearly repeat"
    "|have decayed or left|cannot be traced back|decay or leave their orbit"
    "|none of its satellites rises|is less than one step in|under the FM threshold"
    "|columns (are|were) not used|overrides the scenario, hop by hop|has no effect on"
    "|angles are out of order|the pattern stops at|the highest point is|off the axis, and"
    "|the gains peak|moves all of it, side lobes too|gives its own peak of|They were read as"
    "|horizontal and vertical cuts|does not end with ENDFIL|their envelope is used|as in Planet"
    "|so it was left out|taken for a footnote|looks like a total|fewer fields than the header"
    "|no hop ends at the first station|The last value is held beyond|names no unit"
    "|debris and rocket bodies|every epoch is a whole minute|lists these more than once"
    "|only the sheet|more than the reference circuit|too narrow for this picture"
    "|criteria.fdp_percent is not used|Several receivers are called|polar ice or sea"
    "|comes back to an earlier station|looks? like GHz|a large part of its frequency"
    "|far past the radio horizon|look swapped|under the noise at|no carrier falls in any"
    "|not operating, but send here|days from the run for|beams have no side lobes"
    "|leaves no cell|its nearest cell is|traffic does not use|gives no block|each repeat of a cell"
    "|can pass over the main beam|This point failed"
    # These come only with keys that the first release lacked.
    "|ended at its cap of|are not turned|holds fewer than 5 orbits|a verdict differs in the long"
)
"""A phrase of each warning and note that no folder may lack. A later one may lack none at all."""

_LONG_RUN = 'time.mode = "long-run"'
REWORDED = (
    (r"gives at most (\S+ dB\(W)", r"reaches \1"),
    (
        r"They creep, and a run of (\d+ [hd]) would average over all\.",
        rf"They creep: a run of \1, or {_LONG_RUN}, averages over all.",
    ),
    (
        r"Sweep orbits\.node_deg or time\.start to see the range\.",
        f"To average over all their places, set {_LONG_RUN}.",
    ),
    (
        r"A longer run, or a shorter step, would narrow",
        "A smaller sampling.precision_db would narrow",
    ),
    (
        r"which cover only the random draws",
        "which cover the fades and the traffic, but not the choice of steps",
    ),
    (r"from a second look at a sample of steps", "from a sample of steps, worked out in detail"),
    (
        r"with the blocks' 95 % sampling error",
        "with the 95 % sampling error of each average that has one",
    ),
    (r"where they point\.", "where they point, and a grey line any horizon other than 0°."),
    (r"and are not limits\.", "and are not limits; those of Article 21 are."),
    (
        r"numbered at their receivers\.(?! The coastline)",
        "numbered at their receivers. The coastline is Natural Earth's, and may be a few "
        "kilometres out.",
    ),
    (r"by rank and by place\.", "by rank."),
    (r"of P\.530, for the hops", "of P.530, with any rain and diversity, for the hops"),
)
"""A pattern of the words then, and the words now."""

RETIRED = re.compile(
    r"F\.1245 and F\.699 are for 1 to 70 GHz, which the frequency at .{1,200} is not in\."
)
"""Warnings that skyhop no longer gives."""


def in_todays_words(text: str) -> str:
    for then, now in REWORDED:
        text = re.sub(then, now, text)
    return text
