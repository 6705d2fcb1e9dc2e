"""The building blocks of the schema: tables that know their keys, spans of time, choices."""

import difflib
import re
from collections.abc import Iterable
from datetime import UTC, date, datetime
from fractions import Fraction
from functools import lru_cache
from typing import Annotated, Any, ClassVar, Self, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    Tag,
    WithJsonSchema,
    model_validator,
)
from pydantic_core import PydanticCustomError

_UNIT_S: dict[Fraction | int, tuple[str, ...]] = {
    Fraction(1, 1000): ("ms",),
    1: ("s", "sec", "second", "seconds"),
    60: ("min", "minute", "minutes"),
    3600: ("h", "hr", "hour", "hours"),
    86400: ("d", "day", "days"),
}
_SPAN = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d{1,2})?)\s*([a-z]+)\s*")


def fault(key: str, message: str) -> PydanticCustomError:
    """An error about one key of the table being checked."""
    return PydanticCustomError("key", "{message}", {"key": key, "message": message})


def nearest(word: str, known: Iterable[str]) -> str:
    """A hint at what was meant, or else the whole choice."""
    choices = list(known)
    lower = {choice.lower(): choice for choice in choices}
    close = [key for key in lower if key.startswith(word.lower() + "_")]
    close += difflib.get_close_matches(word.lower(), lower, n=1)
    return f"did you mean {lower[close[0]]}?" if close else "choose from " + ", ".join(choices)


class Section(BaseModel):
    """A table of the scenario. Types are strict, so that `true` is never taken for 1 dB."""

    model_config = ConfigDict(
        extra="forbid", strict=True, frozen=True, allow_inf_nan=False, defer_build=True
    )

    rivals: ClassVar[tuple[tuple[str, ...], ...]] = ()
    """Groups of keys that say the same thing in different ways; only one group may be given."""

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, table: Any) -> Any:
        for key in table if isinstance(table, dict) else ():
            if key not in cls.model_fields:
                raise fault(key, f"unknown key; {nearest(key, cls.model_fields)}")
        return table

    @model_validator(mode="after")
    def _one_rival(self) -> Self:
        given = [keys for group in self.rivals if (keys := self.given(*group))]
        if len(given) > 1:
            raise fault(given[1][0], f"cannot stand beside {given[0][0]}; give one or the other")
        return self

    def given(self, *keys: str) -> list[str]:
        return [key for key in keys if getattr(self, key) is not None]

    def need(self, reason: str, *keys: str) -> None:
        for key in keys:
            if getattr(self, key) is None:
                raise fault(key, f"missing; {reason} needs it")

    def refuse(self, reason: str, *keys: str) -> None:
        for key in self.given(*keys):
            raise fault(key, f"has no meaning {reason}; remove it")


@lru_cache(maxsize=64)
def seconds(span: str) -> Fraction:
    """A span such as "50 s", exactly, so that 1 s holds ten steps of 0.1 s."""
    if match := _SPAN.fullmatch(span.lower()):
        for size_s, names in _UNIT_S.items():
            if match[2] in names:
                return Fraction(match[1]) * size_s
    raise ValueError(
        f'"{span}" is not a span of time; write it as "50 s", "5 min", "6 h" or "20 d"'
    )


def _span(value: Any) -> Any:
    if not isinstance(value, str):
        raise ValueError(f'{value} has no unit; write it as "50 s", "5 min", "6 h" or "20 d"')
    if seconds(value) <= 0:
        raise ValueError(f'must be longer than zero, not "{value}"; write it as "50 s" or "20 d"')
    return value


def instant(value: Any) -> datetime:
    if isinstance(value, str):
        text = re.sub(r"\s*(UTC|GMT|Z)$", "", value.strip().upper())
        try:
            value = datetime.fromisoformat(re.sub(r"\s+(?=[-+]\d)", "", text))
        except ValueError:
            raise ValueError(
                f'"{value}" is not a clear date; write year, month, day: 2026-01-31T12:00:00Z'
            ) from None
    if not isinstance(value, date):
        raise ValueError(f"{value} is not a date; write it as 2026-01-31T12:00:00Z")
    if not 1957 <= value.year <= 2100:
        raise ValueError(f"the year must be from 1957 to 2100, not {value.year}")
    if not isinstance(value, datetime):
        return datetime(value.year, value.month, value.day, tzinfo=UTC)
    return value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC)


def _band(edges: list[float]) -> list[float]:
    if len(edges) != 2 or not edges[0] < edges[1]:
        raise ValueError(f"{edges} is not a band; write [lower edge, upper edge] in MHz")
    return edges


def _rising(angles: list[float]) -> list[float]:
    if sorted(angles) != angles:
        raise ValueError(f"the angles must rise, unlike {angles}; put the points in order")
    return angles


def by_keys(*kinds: type[Section]) -> Discriminator:
    """Tell tables apart by the keys that they have, misspelt ones included."""

    def choose(table: Any) -> str:
        if isinstance(table, Section):
            return tag(type(table))

        keys = set(table) if isinstance(table, dict) else set()
        unknown = keys.difference(*(kind.model_fields for kind in kinds))

        def likeness(kind: type[Section]) -> int:
            near = sum(bool(difflib.get_close_matches(key, kind.model_fields)) for key in unknown)
            return near + 10 * len(keys & kind.model_fields.keys())

        return tag(max(kinds, key=likeness))

    return Discriminator(choose)


def tag(kind: type[Section]) -> str:
    """The brackets mark a part of an error's place that the user did not write."""
    return f"<{kind.__name__}>"


def _shape(value: Any) -> str:
    return "<many>" if isinstance(value, list | dict | Section) else "<one>"


_One = TypeVar("_One")
_Many = TypeVar("_Many")
# A plain value, or else a list or a table; an error then speaks only of the one that was meant.
Either = Annotated[
    Annotated[_One, Tag("<one>")] | Annotated[_Many, Tag("<many>")], Discriminator(_shape)
]
NumberOr = Annotated[
    Annotated[_One, Tag("<number>")] | Annotated[_Many, Tag("<text>")],
    Discriminator(lambda value: "<text>" if isinstance(value, str) else "<number>"),
]

Span = Annotated[str, BeforeValidator(_span)]
Instant = Annotated[datetime, BeforeValidator(instant), WithJsonSchema({"type": "string"})]
Text = Annotated[str, Field(min_length=1, max_length=1000)]
Latitude = Annotated[float, Field(ge=-90, le=90)]
Longitude = Annotated[float, Field(ge=-180, le=360)]
Turn = Annotated[float, Field(ge=-360, le=360)]
Height = Annotated[float, Field(ge=-500, le=10_000)]
Frequency = Annotated[float, Field(gt=0, le=300_000)]
Band = Annotated[list[Frequency], AfterValidator(_band)]
Angles = Annotated[
    list[Annotated[float, Field(ge=0, le=90)]],
    Field(min_length=2, max_length=2000),
    AfterValidator(_rising),
]
