"""A limit that holds for all but a share of the time, and its part for a shorter route."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

from .._inputs import one_of, within

REFERENCE_LENGTH_KM = 2500.0
LONG_TERM_PERCENT = 20.0

_SECTIONS = 3


@dataclass(frozen=True)
class Objective:
    """`quantity` may be worse than `limit_db` for at most `percent` of the time.

    Worse is above the limit for "i_n", and below it for every other quantity.
    An advisory objective is desirable, not required.
    """

    name: str
    clause: str
    quantity: str
    percent: float
    limit_db: float
    advisory: bool = False


def apportioned(
    objectives: Iterable[Objective], length_km: float, apportion: str
) -> tuple[Objective, ...]:
    """Scale the reference circuit's objectives to a route: F.1331 recommends 2 to 4.

    A long-term objective gets a share of the noise power, and the others a share of their time.
    """
    one_of("apportion", apportion, ("sections", "length", "none"))
    length = float(within("length_km", length_km, 1e-6))
    power_share = time_share = min(length / REFERENCE_LENGTH_KM, 1)
    if apportion == "none":
        power_share = time_share = 1
    elif apportion == "sections":
        # Rounding error must not tip a whole number of sections into one more.
        sections = math.ceil(_SECTIONS * time_share * (1 - 1e-12))
        power_share = sections / _SECTIONS
        if sections > 1:
            time_share = power_share
    return tuple(
        replace(objective, limit_db=objective.limit_db - 10 * math.log10(power_share))
        if objective.percent >= LONG_TERM_PERCENT
        else replace(objective, percent=objective.percent * time_share)
        for objective in objectives
    )
