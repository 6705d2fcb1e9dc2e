"""Changing one key in a scenario's text, and leaving its comments and layout as they are."""

import copy
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise
from typing import Any

import tomlkit
from tomlkit.items import AoT, Array, InlineTable, Table

from ...errors import InputError
from ..scenario.document import parsed, tidied
from ..scenario.schema.overrides import check_depth, overridden

Keys = Sequence[str | int]
"""The way to a value: names in tables, and positions in lists."""
# Strings are matched too, since a # inside one starts no comment.
_STRING_OR_COMMENT = re.compile(
    r'"""(?:\\.|[^\\])*?"{3,5}|"(?:\\.|[^"\\])*"' r"|'''.*?'{3,5}|'[^']*'|(#[^\n]*)", re.S
)


def edited(text: str, keys: Keys, value: Any) -> tuple[str, list[str]]:
    """The text with a key set, or removed if `value` is None; and the rivals that it displaced."""
    check_depth(value, _dotted(keys))
    if isinstance(value, str):
        # As the scenario will be read: a Windows path gets slashes, and a no-break space goes.
        line = f"{tomlkit.key(str(keys[-1])).as_string()} = {spelled(value)}"
        (value,) = parsed(line, _dotted(keys)).values()
    displaced = [] if value is None else _rivals(parsed(text, "The scenario"), keys, value)
    text = _changed(tidied(text), keys, value)
    for rival in displaced:
        text = _changed(text, [*keys[:-1], rival], None)
    return text, displaced


def spelled(value: Any) -> str:
    """A value as TOML, on one line."""
    if isinstance(value, dict):
        pairs = [f"{tomlkit.key(key).as_string()} = {spelled(x)}" for key, x in value.items()]
        return f"{{ {', '.join(pairs)} }}" if pairs else "{}"
    if isinstance(value, list):
        return f"[{', '.join(map(spelled, value))}]"
    return str(tomlkit.item(value).as_string())


def _dotted(keys: Keys) -> str:
    return ".".join(map(str, keys))


def _rivals(document: dict[str, Any], keys: Keys, value: Any) -> list[str]:
    """Those that `--set` would drop."""
    with suppress(InputError, LookupError, TypeError):
        before = _at(document, keys[:-1])
        after = _at(overridden(document, {_dotted(keys): value}), keys[:-1])
        if isinstance(before, dict):
            return [key for key in before if key not in after]
    return []


def _at(value: Any, keys: Keys) -> Any:
    for key in keys:
        value = value[key]
    return value


def _changed(text: str, keys: Keys, value: Any) -> str:
    """Whatever is returned has been read back, and says just what was wanted."""
    old = parsed(text, "The scenario")
    with suppress(LookupError, TypeError, AttributeError, ValueError):
        wanted = _wanted(old, keys, value)
        if repr(wanted) == repr(old):
            return text
        text = text if text.endswith("\n") or not text else f"{text}\n"
        tree = tomlkit.parse(text)
        _mend(tree, old, wanted, depth=0)
        written = tomlkit.dumps(tree)
        # A table without a heading of its own goes with its last key.
        good = [_sorted(wanted), _sorted(_without_emptied(wanted, keys))]
        for each in (_with_comments(text, written), written):
            with suppress(InputError):
                if _sorted(parsed(each, "")) in good:
                    return each
    # tomlkit can lose its way when it replaces a table. Removing one is safe.
    is_named = value is not None and isinstance(keys[-1], str)
    if is_named and (without := _changed(text, keys, None)) != text:
        return _changed(without, keys, value)
    raise InputError(f"{_dotted(keys)} cannot be changed from the form; change it in the TOML tab")


def _sorted(value: Any) -> Any:
    """To compare with: TOML's order is free, NaN is itself, and true is not 1."""
    if isinstance(value, dict):
        return {key: _sorted(each) for key, each in value.items()}
    return list(map(_sorted, value)) if isinstance(value, list) else repr(value)


def _wanted(document: dict[str, Any], keys: Keys, value: Any) -> dict[str, Any]:
    result = copy.deepcopy(document)
    holder: Any = result
    for key, following in pairwise(keys):
        if isinstance(holder, dict) and key not in holder:
            if value is None:
                return result
            holder[key] = [] if isinstance(following, int) else {}
        elif isinstance(holder, list) and key == len(holder):
            holder.append({})
        holder = holder[key]
    last = keys[-1]
    if isinstance(holder, list):
        assert isinstance(last, int)
        holder[last : last + 1] = [] if value is None else [value]
        if not holder:
            return _wanted(document, keys[:-1], None)
    elif value is None:
        holder.pop(last, None)
    else:
        holder[last] = value
    return result


def _without_emptied(document: dict[str, Any], keys: Keys) -> dict[str, Any]:
    for length in range(len(keys) - 1, 0, -1):
        with suppress(LookupError):
            if _at(document, keys[:length]) == {} and isinstance(keys[length - 1], str):
                document = _wanted(document, keys[:length], None)
    return document


def _mend(node: Any, old: Any, new: Any, depth: int) -> None:
    """Bring a table or a list of the text from `old` to `new`, touching only what differs."""
    if isinstance(new, dict):
        for key in old.keys() - new.keys():
            del node[key]
        added = [key for key in new if key not in old]
        for key in added:
            node[key] = _item(new[key], depth)
        kept = [key for key in new if key in old]
    elif len(new) == len(old):
        kept = list(range(len(new)))
    else:
        same = _alike(list(map(repr, old)), list(map(repr, new)))
        if len(new) < len(old):
            del node[same]
        else:
            node.append(_table(new[-1]))
        return
    for key in kept:
        if _sorted(old[key]) == _sorted(new[key]):
            continue
        if _can_mend(node[key], old[key], new[key]):
            _mend(node[key], old[key], new[key], depth + 1)
        else:
            node[key] = _item(new[key], depth)


def _alike(old: list[str], new: list[str]) -> int:
    """How many entries at the start are the same."""
    differing = (at for at, (a, b) in enumerate(zip(old, new, strict=False)) if a != b)
    return next(differing, min(len(old), len(new)))


def _can_mend(node: Any, old: Any, new: Any) -> bool:
    """An inline table or a list that gains or loses a part is written anew, for even spacing."""
    if type(old) is not type(new) or not isinstance(new, dict | list):
        return False
    if isinstance(node, AoT):
        return abs(len(old) - len(new)) <= 1
    if isinstance(node, Array):
        return len(old) == len(new)
    return not isinstance(node, InlineTable) or set(old) == set(new)


def _item(value: Any, depth: int) -> Any:
    """Tables at the top get a heading, and those further down stay on one line."""
    if depth == 0 and isinstance(value, dict):
        return _table(value)
    if depth == 0 and value and isinstance(value, list) and isinstance(value[0], dict):
        return AoT(list(map(_table, value)))
    return tomlkit.value(spelled(value))


def _table(keys: dict[str, Any]) -> Table:
    table = tomlkit.table(is_super_table=False)
    for key, value in keys.items():
        table[key] = _item(value, depth=1)
    return table


def _comments(text: str) -> dict[int, str]:
    """By their lines, from 0."""
    found = (each for each in _STRING_OR_COMMENT.finditer(text) if each[1])
    return {text.count("\n", 0, each.start()): each[1].strip() for each in found}


def _with_comments(before: str, after: str) -> str:
    """To tomlkit, the comment over a heading ends the table before it.

    So it goes when that table goes, and a key that is added to that table comes under it.
    A line that goes with a comment at its end stays as a comment, so that it is still understood.
    """
    old, new = (re.findall(r".*\n|.+", each) for each in (before, after))
    start = _alike(old, new)
    end = _alike(old[start:][::-1], new[start:][::-1])
    gone, come = old[start : len(old) - end], new[start : len(new) - end]
    head, tail = new[:start], new[len(new) - end :]
    if gone:
        comments = _comments(before)
        missing = Counter(comments.values()) - Counter(_comments(after).values())
        lost = []
        for at, line in enumerate(gone, start):
            if at in comments and missing[comments[at]] and line not in come:
                missing[comments[at]] -= 1
                lost.append(line if line.lstrip().startswith("#") else f"# {line.lstrip()}")
        return "".join([*head, *come, *lost, *tail])
    last = max((at for at, x in enumerate(head) if x.strip()[:1] not in ("", "#")), default=start)
    come = [line for line in come if line.strip()]
    if come and come[0].startswith("["):
        come.insert(0, "\n")
    rest = [*head[last + 1 :], *tail]
    gap = ["\n"] * bool(rest and rest[0].startswith("["))
    return "".join([*head[: last + 1], *come, *gap, *rest])
