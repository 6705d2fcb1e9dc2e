"""Users' text, made safe to show: it cannot move the cursor, start a line or reorder one."""

import re

# C0 but the line feed, DEL, C1, Unicode's line separators, and its controls of direction.
_CONTROLS = r"\x00-\x09\x0b-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069"
_IN_A_LINE = re.compile(rf"[\n{_CONTROLS}]")
_IN_LINES = re.compile(f"[{_CONTROLS}]")
_IN_A_MESSAGE = re.compile(rf"\n(?!  )|[{_CONTROLS}]")


def one_line(text: object) -> str:
    """With each control character spelled out, as Python spells it."""
    return _IN_A_LINE.sub(_spelled, str(text))


def many_lines(text: str) -> str:
    """The same, but line feeds stay."""
    return _IN_LINES.sub(_spelled, text)


def one_message(text: object) -> str:
    """The same, but an indented line stays a line: it cannot pass for a message of its own."""
    return _IN_A_MESSAGE.sub(_spelled, str(text))


def _spelled(found: re.Match[str]) -> str:
    return found[0].encode("unicode_escape").decode()
