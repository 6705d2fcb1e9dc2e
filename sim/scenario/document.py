"""A scenario's text as a TOML document, forgiving what pasting and Windows do to it."""

import re
import tomllib
from typing import Any

from ...errors import InputError
from .schema.overrides import check_depth

_WINDOWS_PATH = re.compile(
    r"""(\b(?:stations|elements|cells|area|area|pattern|b_factor)\s*=\s*)"([^"\n]*\\[^"\n]*)\""""
)


def tidied(text: str) -> str:
    # Text pasted from a document brings no-break spaces with it.
    return _WINDOWS_PATH.sub(_with_slashes, text.replace("\u00a0", " "))


def parsed(text: str, place: str) -> dict[str, Any]:
    try:
        document = tomllib.loads(tidied(text))
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{place}: this is not TOML: {error}. Text goes in straight quotes, as in "
            'step = "50 s", numbers take a decimal point, and a key stands once'
        ) from None
    check_depth(document, place)
    return document


def _with_slashes(match: re.Match[str]) -> str:
    r"""TOML would read "data\new.csv" as holding a line break, and refuse "C:\Users"."""
    if re.search(r"\\u[0-9a-fA-F]{4}", match[2]):
        return match[0]
    path = re.sub(r"(?<=[^\\])\\+", "/", match[2])
    return '{}"{}"'.format(match[1], re.sub(r"\\{2,}", "//", path).replace("\\", "/"))
