"""F.555: all the noise that a television radio-relay route may have, as M.1473 §2.1 quotes it."""

from .objective import LONG_TERM_PERCENT, Objective, apportioned

__all__ = ["objectives"]

_CLAUSE = "F.555, as quoted in M.1473 §2.1"
_REFERENCE = (
    Objective("F.555 long-term", _CLAUSE, "s_ni", LONG_TERM_PERCENT, 57.0),
    Objective("F.555 desirable", _CLAUSE, "s_ni", 1.0, 53.0, advisory=True),
    Objective("F.555 short-term", _CLAUSE, "s_ni", 0.1, 45.0),
)


def objectives(length_km: float, apportion: str = "sections") -> tuple[Objective, ...]:
    """The long-term, desirable and short-term objectives for S/(N+I) on a route.

    `apportion` is as for `f1331.objectives`, whose rule stands in for F.555's own.
    """
    return apportioned(_REFERENCE, length_km, apportion)
