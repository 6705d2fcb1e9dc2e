"""A number with its 95 % confidence bounds."""

from dataclasses import astuple, dataclass

import numpy as np


@dataclass(frozen=True)
class Bounded:
    """In dB, the absence of interference is an infinite value."""

    value: float
    low: float
    high: float

    @classmethod
    def exactly(cls, value: float) -> "Bounded":
        return cls(value, value, value)

    @property
    def half_width(self) -> float:
        return 0.0 if self.low == self.high else (self.high - self.low) / 2

    def percent_in_db(self) -> "Bounded":
        """100 % is 0 dB."""
        with np.errstate(divide="ignore"):
            return Bounded(*(10 * np.log10(np.array(astuple(self)) / 100)).tolist())
