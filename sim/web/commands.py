"""The command line that gives the same numbers as the page."""

import os
import re
import shlex
from collections.abc import Iterator
from typing import Any

import skyhop

from ..formats.text import decode
from ..scenario.document import parsed
from ..scenario.files import read_file
from ..scenario.schema.overrides import parse_value
from .editing import spelled
from .folder import Folder
from .questions import Question, as_path

_BARE = re.compile(r"[\w./=:+-]+")
_NEEDS_MORE_THAN_QUOTES = re.compile(r'["$`\\!%\x00-\x1f“”„]')


def command(folder: Folder, name: str, text: str, question: Question, output: str) -> str | None:
    """With `--set` for whatever is not saved. None if that cannot say it."""
    path = folder.path(name)
    wanted = skyhop.load(path, text=text, within=folder.root)
    try:
        saved = parsed(decode(read_file(path), name), name)
        settings = dict(_differences(saved, parsed(text, name), ""))
        overrides = {key: parse_value(value) for key, value in settings.items()}
        given = skyhop.load(path, overrides, within=folder.root)
    except skyhop.InputError:
        return None
    if (given.digest, given.settings.sweep) != (wanted.digest, wanted.settings.sweep):
        return None
    sets = [word for key, value in settings.items() for word in ("--set", f"{key}={value}")]
    return line(question.kind, as_path(name), *question.arguments(), *sets, "-o", as_path(output))


def line(*words: str) -> str | None:
    """Double quotes mean the same in cmd, PowerShell and a POSIX shell, as far as they go."""
    quoted = ["skyhop"]
    for word in words:
        if not _NEEDS_MORE_THAN_QUOTES.search(word):
            quoted.append(word if _BARE.fullmatch(word) else f'"{word}"')
        elif os.name == "nt":
            return None
        else:
            quoted.append(shlex.quote(word))
    return " ".join(quoted)


def _differences(old: Any, new: Any, key: str) -> Iterator[tuple[str, str]]:
    """`--set` cannot remove a key, so a table that lost one is given whole."""
    if old == new:
        return
    if isinstance(old, dict) and isinstance(new, dict) and (not key or old.keys() <= new.keys()):
        pairs = [(name, old.get(name), value) for name, value in new.items()]
    elif key == "constellation" and isinstance(old, list) and len(old) == len(new):
        pairs = [(str(at), *pair) for at, pair in enumerate(zip(old, new, strict=True))]
    else:
        is_bare = isinstance(new, str) and parse_value(new) == new
        # TOML's single quotes need no escape inside a shell's double ones.
        yield key, new if is_bare else re.sub(r'"([^"\'\\]*)"', r"'\1'", spelled(new))
        return
    for name, before, after in pairs:
        yield from _differences(before, after, f"{key}.{name}" if key else name)
