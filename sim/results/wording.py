"""The sentences that say what a result comes to."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from ..scenario.schema.settings import LONG_RUN
from .names import SEVERITY


def badness(record: Mapping[str, Any], prefix: str = "") -> tuple[int, float]:
    """A key that sorts the worst verdict first."""
    margin_db = record[f"{prefix}margin_db"]
    return -SEVERITY[record[f"{prefix}verdict"]], math.inf if margin_db is None else margin_db


def reason(criterion: Mapping[str, Any]) -> str:
    """What decides one criterion."""
    margin_db, thermal_db = criterion["margin_db"], criterion["thermal_margin_db"]
    if margin_db is None:
        return "There is no interference at this percentage of time."
    at = f" at {criterion['receiver']}" if criterion["receiver"] else ""
    if criterion["verdict"] == "inconclusive":
        return (
            f"The level{at} is within sampling error of the limit. A smaller "
            "sampling.precision_db would narrow the bounds."
        )
    if thermal_db is None:
        side = "within" if margin_db >= 0 else "over"
        return f"The interference{at} is {abs(margin_db):.2f} dB {side} its allowance."
    cost = f"{max(thermal_db - margin_db, 0):.2f} dB"
    if criterion["verdict"] == "pass":
        return (
            f"It is met{at} with {margin_db:.2f} dB to spare, after the interference takes {cost}."
        )
    if criterion["thermal_verdict"] == "fail":
        return f"Thermal noise alone misses it by {-thermal_db:.2f} dB; interference adds {cost}."
    if criterion["thermal_verdict"] == "inconclusive":
        return f"Thermal noise alone is at the limit, and the interference{at} adds {cost}."
    return f"Thermal noise alone meets it by {thermal_db:.2f} dB; interference{at} takes {cost}."


def deciding_sentence(summary: Mapping[str, Any]) -> str:
    """The answer as a whole. Advisory criteria do not count."""
    binding = [each for each in summary["criteria"] if not each["advisory"]]
    return " ".join(
        filter(None, [_verdict_of(summary, binding), _caveat(summary, binding), luck(binding)])
    )


def sampling_sentence(summary: Mapping[str, Any]) -> str:
    """How far a run went for its precision, if it sought one."""
    parts = [f"The long run drew {summary['steps']:,} geometries."] * (summary["mode"] != "steps")
    if summary.get("precision_db") is not None:
        half_db = math.ceil(100 * summary["precision_db"]) / 100
        parts.append(f"Every criterion's level is known to ± {half_db:.2f} dB.")
    return " ".join(parts)


def has_margins(summary: Mapping[str, Any]) -> bool:
    return any(hop.get("fade_margin_db") for hop in summary["hops"])


def seconds_a_month(percent: float) -> float:
    """Of 30 days."""
    return percent / 100 * 30 * 86400


def fdp_sentences(summary: Mapping[str, Any]) -> list[str]:
    """The route's mean I/N, and the outage of the hop with a fade margin that suffers most."""
    if not has_margins(summary):
        return [f"FDP of the route: {summary['fdp_percent']:.3g} %"]
    hop = max(
        (x for x in summary["hops"] if x["fade_margin_db"]), key=lambda x: x["outage_fdp_percent"]
    )
    before_s, after_s = (
        seconds_a_month(hop[key]) for key in ("thermal_outage_percent", "outage_percent")
    )
    return [
        f"Mean I/N of the route: {summary['fdp_percent']:.3g} %",
        f"Outage at {hop['name']} rises from {before_s:.4g} s to {after_s:.4g} s a month. That is "
        f"an FDP of {hop['outage_fdp_percent']:.3g} %, of which short bursts give "
        f"{hop['short_term_fdp_percent']:.3g}.",
    ]


def long_run_margin(criterion: Mapping[str, Any]) -> str:
    margin_db, low_db, high_db = (
        criterion[f"long_run_margin{x}_db"] for x in ("", "_low", "_high")
    )
    if margin_db is None:
        return "no interference"
    if None in (low_db, high_db):
        return f"a margin of roughly {margin_db:+.1f} dB"
    return f"a margin of {margin_db:+.2f} ± {(high_db - low_db) / 2:.2f} dB"


def luck(criteria: Sequence[Mapping[str, Any]]) -> str:
    """Where a stepped run's verdict is not that of the long run."""
    does = {"pass": "passes", "fail": "fails", "inconclusive": "is undecided"}
    differences = [
        f"{each['name']} {does[each['verdict']]} here, but in the long run it "
        f"{does[each['long_run_verdict']]}, with {long_run_margin(each)}."
        for each in criteria
        if each.get("long_run_verdict", each["verdict"]) != each["verdict"] and not each["advisory"]
    ]
    if not differences:
        return ""
    return f"{' '.join(differences)} For verdicts that do not depend on the start, set {LONG_RUN}."


def _caveat(summary: Mapping[str, Any], binding: Sequence[Mapping[str, Any]]) -> str:
    left_out = [(each["key"], each["flatters"]) for each in summary.get("omissions", ())]
    return caveat(left_out, any(each["verdict"] == "fail" for each in binding))


def caveat(left_out: Sequence[tuple[str, bool]], fails: bool) -> str:
    """What is left out of the model, and could turn an answer: keys, and whether each flatters."""
    keys = [key for key, flatters in left_out if flatters != fails]
    if not keys:
        return ""
    side = "harsh" if fails else "kind"
    return f"But this may be too {side}: see the warning on {' and '.join(dict.fromkeys(keys))}."


def _verdict_of(summary: Mapping[str, Any], binding: Sequence[Mapping[str, Any]]) -> str:
    worst = min(binding, key=badness)
    if not summary["fdp_percent"] and worst["verdict"] == "pass":
        return "All criteria are met: there is no interference at all."
    if worst["verdict"] == "pass":
        return f"All criteria are met. The closest is {worst['name']}. {reason(worst)}"
    if worst["verdict"] == "inconclusive":
        return f"No criterion is shown to fail, but {worst['name']} is undecided. {reason(worst)}"
    failed = sum(each["verdict"] == "fail" for each in binding)
    return (
        f"The route fails {failed} of its {len(binding)} criteria. The furthest off is "
        f"{worst['name']}. {reason(worst)}"
    )
