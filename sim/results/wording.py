"""The sentences that say what a result comes to."""

import math
from collections.abc import Mapping
from typing import Any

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
            f"The level{at} is within sampling error of the limit. A longer run, or a shorter "
            "step, would narrow the bounds."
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
