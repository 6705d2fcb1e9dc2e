"""Changing a scenario's keys from outside its file, as `--set` does."""

import copy
import tomllib
from collections.abc import Iterator, Mapping
from typing import Any

from ....errors import InputError
from . import limits
from .route import Climate, Diversity, Margins, Radio
from .system import Elements, Geostationary, PfdMask, System
from .values import Section, nearest

_ORBIT_FORMS: dict[str, type[Section]] = {"elements": Elements, "longitudes_deg": Geostationary}
_NESTS = (Mapping, list, tuple)
# By the name of a table: its sets of rival groups of keys.
_RIVALS = {
    "route": (Radio.rivals, Margins.rivals),
    "diversity": (Diversity.rivals,),
    "fading": (Climate.rivals,),
    "constellation": (System.rivals,),
    "pfd_mask": (PfdMask.rivals,),
}


def check_depth(value: object, place: str) -> None:
    """Copying or showing a deeper value would overflow Python's stack."""
    level = [value]
    for _ in range(limits.NESTING):
        groups = (
            x.values() if isinstance(x, Mapping) else x for x in level if isinstance(x, _NESTS)
        )
        level = list({id(each): each for group in groups for each in group}.values())
    if level:
        raise InputError(
            f"{place}: tables or lists are nested more than {limits.NESTING} deep, as no key of a "
            "scenario is; remove them"
        )


def parse_value(text: str) -> Any:
    """A value as TOML, or else as plain text."""
    try:
        value = tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        return text.strip()
    check_depth(value, f"{text:.40}")
    return value


def split_assignment(text: str, flag: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not equals or not key.strip():
        raise InputError(f'{flag} "{text}": write KEY=VALUE, as in fading.p0_percent=30')
    return key.strip(), value


def canonical_key(document: Mapping[str, Any], key: str) -> str:
    """The key with its constellation picked by number. A lone one needs no name."""
    head, _, rest = key.partition(".")
    systems = document.get("constellation")
    if head != "constellation" or not rest or not isinstance(systems, list):
        return key
    names = [str(each.get("name")) if isinstance(each, dict) else "" for each in systems]
    # Names may hold dots, so the longest one that fits wins.
    for name in sorted(names, key=len, reverse=True):
        if f"{rest}.".startswith(f"{name}."):
            return f"constellation.{names.index(name)}{rest.removeprefix(name)}"
    first = rest.partition(".")[0]
    if first.isdecimal():
        return key
    if len(systems) == 1 and first in System.model_fields:
        return f"constellation.0.{rest}"
    raise InputError(f'{key}: no constellation is named "{first}"; {nearest(first, names)}')


def overridden(document: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """A copy with dotted keys set. A key displaces its rivals: p0_percent displaces dn1."""
    result = copy.deepcopy(dict(document))
    for key, value in changes.items():
        *path, last = canonical_key(result, key).split(".")
        if len(path) >= limits.NESTING:
            raise InputError(f"{key:.60}...: no key has so many parts; shorten it")
        check_depth(value, key)
        table: Any = result
        for part in path:
            slot = _slot(table, part, key)
            table = table.setdefault(slot, {}) if isinstance(table, dict) else table[slot]
        table[_slot(table, last, key)] = copy.deepcopy(plain(value))
        name = next((part for part in reversed(path) if not part.isdecimal()), "")
        sets = _RIVALS.get(name, ()) if isinstance(table, dict) else ()
        groups = next((each for each in sets if any(last in group for group in each)), ())
        if path[-1:] == ["orbits"] and last in _ORBIT_FORMS and isinstance(table, dict):
            for other in table.keys() - _ORBIT_FORMS[last].model_fields.keys():
                del table[other]
        elif last != "transmit_gain_dbi":
            for rival in (each for group in groups if last not in group for each in group):
                if ".".join([*path, rival]) not in changes:
                    table.pop(rival, None)
    return result


def value_at(document: Mapping[str, Any], key: str) -> Any:
    """What a dotted key holds, or None."""
    value: Any = document
    for part in canonical_key(document, key).split("."):
        if value is None:
            break
        slot = _slot(value, part, key)
        value = value.get(slot) if isinstance(value, dict) else value[slot]
    return value


def _slot(container: Any, part: str, key: str) -> Any:
    if isinstance(container, dict):
        return part
    if not isinstance(container, list):
        raise InputError(f'{key}: {container!r} is a value, and has no "{part}"; shorten the key')
    if not part.isdecimal() or int(part) >= len(container):
        raise InputError(f'{key}: "{part}" must be a position from 0 to {len(container) - 1}')
    return int(part)


def plain(value: Any) -> Any:
    """NumPy's numbers, tuples and paths from a notebook, as TOML would give them."""
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    if isinstance(value, Mapping):
        return {key: plain(each) for key, each in value.items()}
    return str(value) if hasattr(value, "__fspath__") else value


def dotted(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Every value of a scenario, by the key that `--set` would take."""
    for key, value in table.items():
        if isinstance(value, list) and value and all(isinstance(each, dict) for each in value):
            value = dict(enumerate(value))
        if isinstance(value, dict):
            yield from dotted(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value
