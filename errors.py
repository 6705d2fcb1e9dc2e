"""The one exception that skyhop raises on purpose, and the one that it must never swallow."""


class InputError(ValueError):
    """Something the user gave cannot be used. The message names the place and the cure."""


def is_interruption(error: BaseException | None) -> bool:
    """Whether Ctrl-C is behind an error. numba wraps one that comes as a kernel returns."""
    while error is not None and not isinstance(error, KeyboardInterrupt):
        error = error.__cause__ or error.__context__
    return error is not None
