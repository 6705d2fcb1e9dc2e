"""Where one hop is, and which of the route's keys its own row overrides."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..formats.tables.table import Row
from ..radio import geodesy
from ..radio.route import Pointing, Station
from .schema.errors import checked
from .schema.values import Section


@dataclass(frozen=True)
class Link:
    """Where a hop is, and the row that may override the route's keys for it."""

    far_end: Station | Pointing
    receiver: Station
    frequency_mhz: float
    place: str
    row: Row | None = None
    derived: Mapping[str, float] = field(default_factory=dict)
    """Values worked out from other columns of the row."""

    @property
    def transmitter(self) -> Station | None:
        return self.far_end if isinstance(self.far_end, Station) else None

    @property
    def length_km(self) -> float | None:
        if self.transmitter is None:
            return None
        return float(np.linalg.norm(self.receiver.position_km - self.transmitter.position_km))

    @property
    def midpoint(self) -> geodesy.Place:
        if self.transmitter is None:
            return geodesy.place(self.receiver)
        return geodesy.midpoint(self.transmitter, self.receiver)

    def own(self, *names: str) -> dict[str, float]:
        values = {n: self.derived.get(n, self.row.number(n)) for n in names} if self.row else {}
        return {name: value for name, value in values.items() if value is not None}

    def column(self, key: str) -> str:
        return f"{self.place}, {key}"


def merged(kind: type[Section], shared: Section, link: Link) -> dict[str, Any]:
    """The route's keys under the hop's own. A hop's key displaces the route's rivals to it."""
    own = link.own(*kind.model_fields)
    if "carrier_dbw" in own or ("transmit_dbw" not in own and getattr(shared, "carrier_dbw", None)):
        # A register lists the far antenna's gain whether or not the budget needs it.
        own.pop("transmit_gain_dbi", None)
    if "carrier_dbw" in own:
        own.pop("transmit_dbw", None)  # a level that is given needs no working out
    if "fade_margin_db" in own:
        own.pop("threshold_dbw", None)
    if own:
        checked(kind, own, link.column)
    chosen = [group for group in kind.rivals if own.keys() & group]
    displaced = {key for group in kind.rivals if chosen and group not in chosen for key in group}
    kept = shared.given(*(key for key in kind.model_fields if key not in displaced))
    return {key: getattr(shared, key) for key in kept} | own
