"""F.1331: the interference that other services together may cause in a television route."""

from .objective import LONG_TERM_PERCENT, Objective, apportioned

__all__ = ["objectives"]

_REFERENCE = (
    Objective("F.1331 long-term", "F.1331 recommends 1.1", "s_i", LONG_TERM_PERCENT, 67.0),
    Objective("F.1331 short-term", "F.1331 recommends 1.2", "s_i", 0.01, 45.0),
)


def objectives(length_km: float, apportion: str = "sections") -> tuple[Objective, ...]:
    """The long-term and short-term objectives for S/I on a route: recommends 1 to 4.

    "sections" counts the thirds of the 2,500 km circuit that the route needs, and within the
    first scales the short-term percentage by length. "length" scales both objectives by length,
    and "none" neither. A route longer than the circuit keeps the printed limits.
    """
    return apportioned(_REFERENCE, length_km, apportion)
