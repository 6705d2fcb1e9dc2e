"""Comparing fields and columns. A number's name gives its unit, and the unit its tolerance."""

import math
import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Any

import pandas as pd

from . import released
from .remarks import Absent, Fault, Gap, Near, Place, Remarks, shown

TOLERANCE_DB = 0.05
TOLERANCE = 10 ** (TOLERANCE_DB / 10) - 1
"""The same, as a share of a power."""

_ROUNDING = 1e-9
_TOLERANCE_DEG = 0.02
_FROM_THE_INPUTS = re.compile(
    r"(limit|threshold)_db\w*|percent|p0_percent|length_km|\w+_mhz(?<!m2_mhz)|\w+_dbw|\w+_dbi"
)


def is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def is_empty(value: object) -> bool:
    return value is None or value is pd.NA or (isinstance(value, float) and math.isnan(value))


def within(name: str, claim: float, truth: float) -> bool:
    if isinstance(truth, int):
        return False
    if _FROM_THE_INPUTS.fullmatch(name):
        return math.isclose(claim, truth, rel_tol=_ROUNDING)
    if name == "precision_db":
        return abs(claim - truth) <= 0.1 * truth + 0.002
    if name.endswith("margin_db") and (claim < 0) != (truth < 0):
        return False
    if "_db" in name:
        return abs(claim - truth) <= TOLERANCE_DB
    if name.endswith("_deg"):
        return abs((claim - truth + 180) % 360 - 180) <= _TOLERANCE_DEG
    return math.isclose(claim, truth, rel_tol=TOLERANCE)


@dataclass(frozen=True)
class Comparer:
    """Of what one file claims with what is true."""

    file: str
    spelt: Collection[str]
    """The dotted keys of the folder's scenario."""
    truth_is: str = "a new run gives"
    exact: bool = False
    """For a copy of the folder's own data, which no rounding sets apart."""

    def fault(self, place: Place, text: str) -> Fault:
        return Fault(self.file, f"{'.'.join(map(str, place))} {text}".strip(), place)

    def value(self, claim: Any, truth: Any, place: Place = (), name: str = "") -> Remarks:
        """Any JSON. `name` is that of the nearest field above."""
        if isinstance(claim, dict) and isinstance(truth, dict):
            yield from self.fields(claim, truth, place, name)
            for key in (key for key in truth if key in claim):
                # Levels by percentage have their unit in the name above.
                own = name if "_db" in name else key
                yield from self.value(claim[key], truth[key], (*place, key), own)
        elif isinstance(claim, list) and isinstance(truth, list):
            if len(claim) != len(truth):
                counts = f"{len(claim):,} entries, but {self.truth_is} {len(truth):,}"
                yield self.fault(place, f"has {counts}")
                return
            yield from self._uneven(claim, truth, place)
            for index, pair in enumerate(zip(claim, truth, strict=True)):
                yield from self.value(*pair, (*place, index), name)
        else:
            yield from self.cell(claim, truth, place, name)

    def cell(self, claim: Any, truth: Any, place: Place, name: str) -> Remarks:
        if is_empty(claim) or is_empty(truth):
            alike = is_empty(claim) and is_empty(truth)
        elif not (is_number(claim) and is_number(truth)):
            alike = type(claim) is type(truth) and claim == truth
        elif self.exact:
            alike = math.isclose(claim, truth, rel_tol=_ROUNDING, abs_tol=1e-12)
        elif not (alike := claim == truth) and within(name, claim, truth):
            yield Near()
            return
        if not alike:
            yield self.fault(place, f"is {shown(claim)}, but {self.truth_is} {shown(truth)}")

    def fields(
        self, claim: Collection[str], truth: Collection[str], place: Place, owner: str
    ) -> Remarks:
        """Which fields or columns there are, on both sides."""
        for key in (key for key in truth if key not in claim):
            if released.is_required(owner, key, self.spelt):
                yield self.fault((*place, key), "is missing")
            else:
                yield Absent(key)
        for key in (key for key in claim if key not in truth):
            if released.is_known(owner, key):
                yield self.fault((*place, key), f"is there, but {self.truth_is} none")
            else:
                file = self.file.rpartition("/")[2]
                yield Gap(f"{file} has {shown(key)}, which this skyhop does not know.")

    def _uneven(self, claim: list[Any], truth: list[Any], place: Place) -> Remarks:
        """No version writes a field in some records of a list and leaves it out of others."""
        pairs = [(a, b) for a, b in zip(claim, truth, strict=True) if isinstance(a, dict)]
        seen = {key for record, _ in pairs for key in record}
        lacking = {key for a, b in pairs if isinstance(b, dict) for key in b if key not in a}
        for key in sorted(seen & lacking):
            yield self.fault((*place, key), "is missing from some entries")

    def table(
        self, claim: pd.DataFrame, truth: pd.DataFrame, owner: str, but: Iterable[str] = ()
    ) -> Remarks:
        """Row by row. The caller compares the columns in `but`."""
        yield from self.fields(list(claim.columns), list(truth.columns), (), owner)
        if len(claim) != len(truth):
            yield self.fault((), f"has {len(claim):,} rows, but {self.truth_is} {len(truth):,}")
            return
        for name in truth.columns.intersection(list(claim.columns)).difference(
            list(but), sort=False
        ):
            if not claim[name].equals(truth[name]):
                pairs = zip(truth.index, claim[name].tolist(), truth[name].tolist(), strict=True)
                for row, *pair in pairs:
                    yield from self.cell(pair[0], pair[1], (name, f"row {row + 1}"), name)
