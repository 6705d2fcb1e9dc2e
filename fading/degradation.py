"""How much interference raises the outage of a digital hop."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..arrays import Floats
from ..errors import InputError
from .combined import Fading
from .distribution import Multipath

_STRONGEST_DB = 500.0
# Under this loss of margin a difference of two outages has few digits left; their slope has all.
_SLIGHT_DB = 1e-6
_NEVER_PERCENT = 1e-250


@dataclass(frozen=True)
class Outage:
    """What interference does to a hop. Every field is in percent.

    `thermal_outage_percent` and `outage_percent` are the shares of time out of service, without
    and with interference. `outage_fdp_percent` is the rise from one to the other, as a share of
    the first. `short_term_fdp_percent` is the part of that from the moments in which interference
    alone breaks the hop. `fdp_percent` is the mean I/N.
    """

    outage_fdp_percent: float
    short_term_fdp_percent: float
    outage_percent: float
    thermal_outage_percent: float
    fdp_percent: float


def outage(
    i_n_db: ArrayLike,
    fading: Multipath | Fading,
    *,
    margin_db: float,
    atpc_range_db: float = 0.0,
    weights: ArrayLike | None = None,
) -> Outage:
    """The outage and the fractional degradation of performance (FDP), from samples of I/N.

    `margin_db` is the fade margin M at full power, and `atpc_range_db` is R, by how much the
    transmitter rests below that. Interference takes D = 10 log(1 + I/N) from the margin. The hop is
    then out if D ≥ M − R, and otherwise whenever it fades by more than M − D.

    An I/N of −inf means no interference. `weights` has each sample's share of the time, in any
    unit; without it they count equally.
    """
    level_db = _floats("i_n_db", i_n_db)
    if not level_db.size:
        raise InputError("i_n_db is empty; give at least one sample")
    if not np.all(level_db <= _STRONGEST_DB):
        raise InputError(
            f"i_n_db must hold numbers up to {_STRONGEST_DB:g} dB, and no NaN; "
            "write -inf for no interference"
        )
    share = _shares(weights, level_db.shape)
    i_n = 10 ** (level_db / 10)
    excess, short_term = excess_outage(i_n, fading, margin_db, atpc_range_db)
    fdp = float(np.sum(share * excess))
    thermal_percent = float(fading.exceedance_percent(margin_db))
    return Outage(
        outage_fdp_percent=100 * fdp,
        short_term_fdp_percent=100 * float(np.sum(share * excess * short_term)),
        outage_percent=min(thermal_percent * (1 + fdp), 100.0),
        thermal_outage_percent=thermal_percent,
        fdp_percent=100 * float(np.sum(share * i_n)),
    )


def excess_outage(
    i_n: ArrayLike, fading: Multipath | Fading, margin_db: float, atpc_range_db: float
) -> tuple[Floats, NDArray[np.bool]]:
    """For each I/N, as a power ratio: its chance of outage over that with no interference, less 1.

    The mean of that is the FDP, as a fraction. The second array marks the short-term samples, in
    which interference alone breaks the hop.
    """
    thermal_percent = _thermal_percent(fading, margin_db, atpc_range_db)
    ratio = np.asarray(i_n, float)
    if not np.all(ratio >= 0):
        raise InputError("I/N as a power ratio must be 0 or more, and not NaN")
    lost_db = np.asarray(10 / math.log(10) * np.log1p(ratio))
    short_term = np.asarray(lost_db >= margin_db - atpc_range_db)

    def excess_at(loss_db: Floats | float) -> Floats:
        return fading.exceedance_percent(margin_db - loss_db) / thermal_percent - 1

    slight_db = min(_SLIGHT_DB, margin_db / 2)
    excess = np.asarray(lost_db * (excess_at(slight_db) / slight_db))
    marked = (lost_db > slight_db) & ~short_term
    excess[marked] = excess_at(lost_db[marked])
    excess[short_term] = 100 / thermal_percent - 1
    return excess, short_term


def _thermal_percent(fading: Multipath | Fading, margin_db: float, atpc_range_db: float) -> float:
    if not 0 < margin_db < math.inf:
        raise InputError(f"the fade margin is {margin_db:g} dB, but must be finite and above 0")
    if not 0 <= atpc_range_db < margin_db:
        raise InputError(
            f"the ATPC range is {atpc_range_db:g} dB, but must be from 0 to under the fade margin "
            f"of {margin_db:g} dB, which is that at full power"
        )
    if not fading.fades:
        raise InputError(
            "a hop that does not fade has no outage for interference to raise; "
            "give it multipath or rain, or leave the fade margin out"
        )
    percent = float(fading.exceedance_percent(margin_db))
    if percent < _NEVER_PERCENT:
        raise InputError(f"the hop never fades by {margin_db:g} dB; check the fade margin")
    return percent


def _shares(weights: ArrayLike | None, shape: tuple[int, ...]) -> Floats:
    weight = np.ones(shape) if weights is None else _floats("weights", weights)
    if weight.shape != shape:
        raise InputError(f"weights has the shape {weight.shape}, but i_n_db has {shape}")
    if not (np.all(np.isfinite(weight) & (weight >= 0)) and weight.any()):
        raise InputError("weights must be finite and 0 or more, and not all 0")
    weight = weight / weight.max()
    return np.asarray(weight / weight.sum())


def _floats(name: str, values: ArrayLike) -> Floats:
    try:
        return np.atleast_1d(np.asarray(values, float))
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a number or an array of numbers") from None
