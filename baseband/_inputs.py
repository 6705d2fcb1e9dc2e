"""Range checks, made once at each public function."""

import math
from collections.abc import Collection

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..arrays import Floats
from ..errors import InputError

# Far past anything physical, and well inside what a float can hold as a power.
EXTREME_DB = 500.0


def within(
    name: str,
    value: ArrayLike,
    low: float = -math.inf,
    high: float = math.inf,
    *,
    ends: bool = True,
) -> Floats:
    """`value` as finite floats from `low` to `high`, which themselves count only with `ends`."""
    values = _floats(name, value)
    inside = (values >= low) & (values <= high) if ends else (values > low) & (values < high)
    bounds = [f"{'at least' if ends else 'above'} {low:g}"] if math.isfinite(low) else []
    bounds += [f"{'at most' if ends else 'below'} {high:g}"] if math.isfinite(high) else []
    cure = "a number that is " + " and ".join(bounds) if bounds else "a finite number"
    return _accept(name, values, inside & np.isfinite(values), cure)


def positive(name: str, value: ArrayLike) -> Floats:
    return within(name, value, 0, ends=False)


def decibels(name: str, value: ArrayLike) -> Floats:
    return within(name, value, -EXTREME_DB, EXTREME_DB)


def ratio_db(name: str, value: ArrayLike) -> Floats:
    """A signal-to-disturbance ratio, in which infinity means that there is no disturbance."""
    values = _floats(name, value)
    return _accept(name, values, values >= -EXTREME_DB, f"at least {-EXTREME_DB:g} dB")


def one_of(name: str, value: object, choices: Collection[object]) -> None:
    if value not in choices:
        raise InputError(f"`{name}` is {value!r}; give one of {', '.join(map(str, choices))}")


def _floats(name: str, value: ArrayLike) -> Floats:
    try:
        return np.asarray(value, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError(f"`{name}` is {value!r}; give a number or an array of them") from None


def _accept(name: str, values: Floats, good: NDArray[np.bool], cure: str) -> Floats:
    if not good.all():
        raise InputError(f"`{name}` is {values[~good].flat[0]:g}; give {cure}")
    return values
