"""Comparing warnings and notes."""

import re
from collections.abc import Callable, Collection, Iterable

from . import released
from .remarks import Fault, Gap, Near, Remarks, shown
from .values import TOLERANCE

NUMBER = re.compile(r"[-−+]?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+−]?\d+)?")


def sentences(
    file: str,
    kind: str,
    claim: Iterable[str],
    truth: Iterable[str],
    also: Collection[str] = (),
    required: Callable[[str], object] = released.SENTENCES.search,
) -> Remarks:
    """`also` holds sentences that are true, but need not be there."""
    lacking = list(dict.fromkeys(truth))
    for written in dict.fromkeys(claim):
        now = released.in_todays_words(written)
        if same := next((each for each in (written, now) if each in lacking), None):
            lacking.remove(same)
        elif near := next((each for each in lacking if _rounds_alike(now, each)), None):
            lacking.remove(near)
            yield Near()
        elif released.RETIRED.fullmatch(written):
            yield Gap(f"A new run does not repeat the {kind} {shown(written)}")
        elif written not in also and now not in also:
            yield Fault(file, f"a new run does not give the {kind} {shown(written)}", (written,))
    for each in lacking:
        if required(each):
            yield Fault(file, f"the {kind} {shown(each)} is missing", (each,))
        else:
            yield Gap(f"The folder lacks this {kind} of the new run: {each}")


def _rounds_alike(claim: str, truth: str) -> bool:
    """The same words, and numbers that differ as rounded results can."""
    if NUMBER.sub("0", claim) != NUMBER.sub("0", truth):
        return False
    for pair in zip(NUMBER.findall(claim), NUMBER.findall(truth), strict=True):
        a, b = (float(each.replace(",", "").replace("−", "-")) for each in pair)
        digits, _, power = pair[1].replace("−", "-").partition("e")
        decimals = len(digits.partition(".")[2])
        last_digit = 10.0 ** (int(power or 0) - decimals) if decimals else 0
        if abs(a - b) > 1.001 * last_digit + TOLERANCE * abs(b) * bool(decimals):
            return False
    return True
