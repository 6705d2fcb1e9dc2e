"""What a static check finds."""

import math
from dataclasses import asdict, dataclass, field
from typing import SupportsFloat

# A level that equals its limit passes, whatever rounding has made of it.
_ROUNDING_DB = 1e-9


@dataclass(frozen=True)
class Carrier:
    """One interferer as it counts: `counted_db` is its C/I plus `relief_db`, for `clause`."""

    name: str
    network: str
    offset_mhz: float
    ci_db: float | None
    relief_db: float | None
    counted_db: float
    clause: str


@dataclass(frozen=True)
class Entry:
    """A level against its limit. A positive margin passes, and an infinite level means none.

    `percent` is the share of the total noise or, in a service check, of the locations served.
    """

    name: str
    quantity: str
    level_db: float | None
    limit_db: float | None
    margin_db: float | None
    clause: str
    percent: float | None = None
    limit_percent: float | None = None

    @property
    def verdict(self) -> str | None:
        """Either "pass" or "fail"; None where there is no limit."""
        if self.margin_db is None:
            return None
        return "pass" if self.margin_db >= -_ROUNDING_DB else "fail"


@dataclass
class Check:
    """`figures` holds the limits and whatever else was worked out, and `clauses` their sources.

    `entries` has one item for each network, and `aggregates` those for all of them together.
    `choices` names the methods that were applied.
    """

    name: str
    choices: dict[str, str] = field(default_factory=dict)
    figures: dict[str, float] = field(default_factory=dict)
    clauses: dict[str, str] = field(default_factory=dict)
    carriers: list[Carrier] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)
    aggregates: list[Entry] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def verdict(self) -> str | None:
        """The worst verdict, or None if nothing was judged."""
        verdicts = {entry.verdict for entry in (*self.entries, *self.aggregates)}
        return "fail" if "fail" in verdicts else "pass" if "pass" in verdicts else None

    def record(self, key: str, value: SupportsFloat, clause: str) -> float:
        """Keep a figure with its source, and hand it back."""
        self.figures[key], self.clauses[key] = float(value), clause
        return self.figures[key]

    def to_dict(self) -> dict[str, object]:
        """The whole check, fit for strict JSON: an infinite value becomes None."""

        def judged(entry: Entry) -> dict[str, object]:
            return _finite(asdict(entry)) | {"verdict": entry.verdict}

        return {
            "check": self.name,
            "verdict": self.verdict,
            **self.choices,
            **self.figures,
            "clauses": self.clauses,
            "carriers": [_finite(asdict(carrier)) for carrier in self.carriers],
            "entries": [judged(entry) for entry in self.entries],
            "aggregates": [judged(entry) for entry in self.aggregates],
            "warnings": self.warnings,
        }


def _finite(values: dict[str, object]) -> dict[str, object]:
    return {
        key: None if isinstance(value, float) and math.isinf(value) else value
        for key, value in values.items()
    }
