"""Range checks that the distributions share."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..errors import InputError


def percentages(percent: ArrayLike) -> Floats:
    share = np.asarray(percent, float)
    if not np.all((share > 0) & (share <= 100)):
        raise InputError("a percentage of time must be above 0 and at most 100")
    return share


def require_positive(**values: float) -> None:
    for name, value in values.items():
        if not 0 < value < math.inf:
            raise InputError(f"{name} is {value:g}, but must be a finite number above 0")
