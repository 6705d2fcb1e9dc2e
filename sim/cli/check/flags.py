"""Library messages name a parameter as `deviation_mhz`; at a terminal it is --deviation-mhz."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

import typer

from ....errors import InputError


def as_flags(context: typer.Context, message: str) -> str:
    def flag(match: re.Match[str]) -> str:
        return "--" + match[1].replace("_", "-") if match[1] in context.params else match[1]

    # A switch is turned off by its own flag.
    message = re.sub(r"Turn `(\w+)` off", lambda m: f"Give --no-{m[1].replace('_', '-')}", message)
    return re.sub(r"`(\w+)`", flag, message)


@contextmanager
def flags_in_errors(context: typer.Context) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(as_flags(context, str(error))) from None
