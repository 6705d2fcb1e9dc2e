"""Holding what a check was given to its ranges, and to what the check can use."""

from collections.abc import Collection, Sequence

from ...errors import InputError
from ..formats.interferers import Interferer

DECIBELS = (-100.0, 200.0)


def require_range(bounds: tuple[float, float], **values: float | None) -> None:
    low, high = bounds
    for name, value in values.items():
        if value is not None and not low <= value <= high:
            raise InputError(f"`{name}` is {value:g}; give from {low:g} to {high:g}")


def needed(purpose: str, **values: float | None) -> float:
    """The one value given by keyword, without which `purpose` cannot be served."""
    ((name, value),) = values.items()
    if value is None:
        raise InputError(f"{purpose} needs `{name}`; add it")
    return value


def refuse_unused(reason: str, **values: object) -> None:
    for name, value in values.items():
        if value is not None:
            raise InputError(f"`{name}` has no use {reason}; leave it out")


def refuse_together(**values: object) -> None:
    given = [name for name, value in values.items() if value is not None]
    if len(given) > 1:
        raise InputError(f"`{given[0]}` and `{given[1]}` set the same thing; give only one")


def refuse_foreign(interferers: Sequence[Interferer], usable: Collection[str], text: str) -> None:
    """Refuse a value of an interferer's for which `text` has no place."""
    for interferer in interferers:
        foreign = {name: True for name in interferer.given if name not in usable}
        with interferer.located():
            refuse_unused(f"in {text}", **foreign)


def any_has(interferers: Sequence[Interferer], name: str) -> bool:
    return any(getattr(interferer, name) is not None for interferer in interferers)
