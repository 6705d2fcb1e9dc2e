"""The values that a sweep gives a key: a list, or START:STOP:STEP."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from ....errors import InputError
from . import limits
from .overrides import parse_value, plain

_NUMBER = r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?)\s*"
_RANGE = re.compile(":".join([_NUMBER] * 3))


def swept_values(key: str, given: str | Iterable[Any]) -> list[Any]:
    """Text is a range, which includes STOP, or values parted by commas as `--set` reads them."""
    if not isinstance(given, str):
        values = [plain(each) for each in given] if isinstance(given, Iterable) else [plain(given)]
    elif not _RANGE.fullmatch(given) and isinstance(listed := parse_value(f"[{given}]"), list):
        values = listed
    else:
        values = [value for part in given.split(",") for value in _part(key, part)]
    if not values:
        raise InputError(f"{key}: there is no value to try; write 1,2,5 or START:STOP:STEP")
    return list({repr(value): value for value in values}.values())


def _part(key: str, text: str) -> list[Any]:
    match = _RANGE.fullmatch(text)
    if match is None:
        if not text.strip() or re.fullmatch(f"{_NUMBER}:{_NUMBER}", text):
            raise InputError(f'{key}: "{text}" is no value; write 1,2,5 or START:STOP:STEP')
        return [parse_value(text)]
    # In decimal, so that 0:1:0.1 gives the very numbers that one would type.
    start, stop, step = map(Decimal, match.groups())
    if not step or (stop - start) / step < 0:
        raise InputError(f"{key}: steps of {step} never lead from {start} to {stop}; change STEP")
    count = math.floor((stop - start) / step) + 1
    if count > limits.SWEEP_POINTS:
        raise InputError(
            f"{key}: {count:,} values are past the limit of {limits.SWEEP_POINTS:,}; widen STEP"
        )
    kind = int if start == int(start) and step == int(step) else float
    return [kind(start + n * step) for n in range(count)]
