"""Turning the schema's findings into messages that name the place and the cure."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from ....errors import InputError
from .values import Section

_Section = TypeVar("_Section", bound=Section)
_MOST_SHOWN = 8
_MISSING: dict[tuple[int | str, ...], str] = {
    ("time",): '[time] with start, and either mode = "long-run" or duration and step',
    ("route",): "[route]; `skyhop example` has whole scenarios to start from",
    ("constellation",): "a [[constellation]]; `skyhop example` has whole scenarios to start from",
}
_WANTED = {
    "float_type": "a number without quotes or unit",
    "finite_number": "a finite number",
    "int_type": "a whole number",
    "bool_type": "true or false",
    "string_type": "text in quotes",
    "list_type": "a list in square brackets",
    "model_type": "a table of keys, {{ key = value }}",
    "dict_type": "a table of keys, {{ key = value }}",
    "string_too_short": "some text",
    "greater_than": "above {gt:g}",
    "greater_than_equal": "at least {ge:g}",
    "less_than": "under {lt:g}",
    "less_than_equal": "at most {le:g}",
    "literal_error": "{expected}",
}


def checked(
    kind: type[_Section], table: Mapping[str, Any], place: Callable[[str], str]
) -> _Section:
    """Validate a table. `place` says where a dotted key was written."""
    try:
        return kind.model_validate(table)
    except ValidationError as error:
        lines = [f"{place(_key(each))}: {_complaint(each)}" for each in error.errors()]
        raise InputError("\n       ".join(lines[:_MOST_SHOWN])) from None


def _key(finding: ErrorDetails) -> str:
    parts = [str(part) for part in finding["loc"] if not str(part).startswith("<")]
    if finding["type"] == "key":
        parts.append(finding["ctx"]["key"])
    return ".".join(parts)


def _complaint(finding: ErrorDetails) -> str:
    kind, context = finding["type"], finding.get("ctx", {})
    if kind == "missing":
        return f"missing; add {_MISSING.get(finding['loc'], 'it')}"
    if kind == "list_type" and finding["loc"] == ("constellation",):
        return "write its heading with double brackets, [[constellation]]"
    if kind in _WANTED:
        hint = "; check its sign and unit" if "_than" in kind else ""
        return f"must be {_WANTED[kind].format(**context)}, not {finding['input']!r:.80}{hint}"
    return finding["msg"].removeprefix("Value error, ")
