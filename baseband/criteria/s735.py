"""S.735: interference into a 64 kbit/s ISDN path of the fixed-satellite service, below 15 GHz."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Floats
from ...errors import InputError
from .._inputs import positive, within

__all__ = [
    "Limits",
    "counted_percent",
    "limits",
    "model_limits",
    "narrow_allowance_percent",
]

_HIGHEST_GHZ = 15
_NARROW_MHZ = (2.5, 12.5)


@dataclass(frozen=True)
class Limits:
    """Shares of the total clear-sky noise, which includes the interference (Note 1)."""

    single_entry_percent: Floats
    aggregate_percent: Floats


def limits(
    *,
    frequency_reuse: bool,
    bandwidth_mhz: ArrayLike | None = None,
    frequency_ghz: ArrayLike | None = None,
) -> Limits:
    """The limits of recommends 1 and 2, for a wanted network that does or does not reuse bands.

    `bandwidth_mhz`, the wanted carrier's, adds the whole allowance of Annex 2 §1.
    `frequency_ghz` is only held to the Recommendation's scope.
    """
    if frequency_ghz is not None:
        highest = positive("frequency_ghz", frequency_ghz).max(initial=0)
        if highest >= _HIGHEST_GHZ:
            raise InputError(
                f"`frequency_ghz` is {highest:g}, and S.735 holds only below {_HIGHEST_GHZ} GHz "
                "(Note 9); above that, the parties must agree on limits of their own"
            )
    extra = narrow_allowance_percent(_NARROW_MHZ[1] if bandwidth_mhz is None else bandwidth_mhz)
    return Limits(6 + extra, (20 if frequency_reuse else 25) + extra)


def narrow_allowance_percent(bandwidth_mhz: ArrayLike) -> Floats:
    """The percentage points that a designer may add for a narrow wanted carrier: Annex 2 §1."""
    return _by_bandwidth(bandwidth_mhz, narrow=20, wide=0)


def model_limits(bandwidth_mhz: ArrayLike) -> Limits:
    """The model of Annex 2 §2, from which §1 was rounded. The text advises applying §1."""
    return Limits(
        _by_bandwidth(bandwidth_mhz, narrow=30, wide=6),
        _by_bandwidth(bandwidth_mhz, narrow=40, wide=15),
    )


def counted_percent(
    percent: ArrayLike, *, agreed: ArrayLike, single_entry_percent: ArrayLike
) -> Floats:
    """What each network's share of the noise counts for in the aggregate: Note 6.

    An entry that the parties `agreed` may exceed the single-entry limit counts only up to it.
    """
    share = within("percent", percent, 0)
    limit = within("single_entry_percent", single_entry_percent, 0, 100)
    return np.minimum(share, np.where(within("agreed", agreed, 0, 1), limit, np.inf))


def _by_bandwidth(bandwidth_mhz: ArrayLike, *, narrow: float, wide: float) -> Floats:
    return np.interp(positive("bandwidth_mhz", bandwidth_mhz), _NARROW_MHZ, (narrow, wide))
