"""Telling once what many runs have warned of or noted."""

import re
from collections.abc import Iterable

from ..scenario.schema.values import seconds

_SHORTEST = re.compile(r'step = "([\d.e+-]+ s)"')
_LONGEST = re.compile(r'(?:duration = "|a run of )(\d+ [hd])\b')
_MOST = re.compile(r"Use ([\d,]+) steps")
_FIGURE = re.compile(r"[\d.,]+(?:e[-+]\d+)?(?: [hd]\b)?")


def merged(sentences: Iterable[str]) -> list[str]:
    """Each sentence once. Of those that differ only in their figures, the strictest advice."""
    alike: dict[str, list[str]] = {}
    for each in sentences:
        # What stands before a colon is a name, whose digits tell one constellation from another.
        name, colon, _ = each.partition(": ")
        words = "".join(filter(str.isalpha, _FIGURE.sub("", each)))
        alike.setdefault(name * bool(colon) + words, []).append(each)
    return [max(group, key=_strictness) for group in alike.values()]


def _strictness(sentence: str) -> float:
    if step := _SHORTEST.search(sentence):
        return -float(seconds(step[1]))
    if duration := _LONGEST.search(sentence):
        return float(seconds(duration[1]))
    count = _MOST.search(sentence)
    return float(count[1].replace(",", "")) if count else 0
