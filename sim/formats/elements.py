"""Files of element sets in any published form, and the choice of satellites from them."""

import difflib
import fnmatch
import html
import re
from collections.abc import Callable, Sequence
from datetime import UTC, datetime

from ...errors import InputError
from ...orbits import omm, tle
from ...orbits.elements import ElementSet
from .tables.table import Column, read_table
from .tables.workbooks import is_workbook
from .text import decode, excerpt

_TEXT_KEYS = ("OBJECT_NAME", "EPOCH", *omm.CONVENTIONS)
_UNIT_ENDINGS = {"deg": "_deg", "rev/day": "_rev_day"}
_NUMBER_COLUMNS = {
    key: key + _UNIT_ENDINGS.get(unit, "") for key, (_, unit) in omm.NUMBERS.items()
} | {"NORAD_CAT_ID": "NORAD_CAT_ID"}
_COLUMNS = (
    *(Column(key, "text", required=key == "EPOCH") for key in _TEXT_KEYS),
    *(Column(name, required=key in omm.NUMBERS) for key, name in _NUMBER_COLUMNS.items()),
)
_OMM_HEADER = re.compile(
    r'^(?!#|.*":)(?=.*epoch)(?=.*[,;\t|]).*(mean.?motion|eccentricity)', re.I | re.M
)
_MESSAGES, _TABLE = "OMM in JSON, XML or KVN", "OMM as a table"
_MOST_NAMED = 10


def read_elements(
    content: bytes,
    source: str,
    *,
    names: Sequence[str] = (),
    exclude: Sequence[str] = (),
    start: datetime | None = None,
) -> tuple[list[ElementSet], list[str]]:
    """The satellites in a TLE or OMM file, in its order, and warnings.

    `names` picks satellites (all, if it is empty) and `exclude` then drops some. Each entry is
    whole words of a name, a whole name with `*` wildcards, or a catalogue number. Of several
    sets for one satellite, the one nearest `start` is kept, or else the newest.
    """
    everything, warnings = _parse(content, source)
    chosen = _matching(everything, names, source) if names else set(everything)
    chosen -= _matching(everything, exclude, source)
    if not chosen:
        raise InputError(f"{source}: every satellite is excluded. Exclude fewer.")
    sets = _once_each([each for each in everything if each in chosen], start, source, warnings)
    if junk := [each.name for each in sets if re.search(r"\b(DEB|R/B)\b", each.name)]:
        warnings.append(
            f"{source}: debris and rocket bodies count as transmitting: {_listed(junk)}. "
            "Exclude DEB or R/B to leave them out."
        )
    return sets, warnings


def element_form(text: str) -> str:
    """Which form of element sets a text seems to have, if any."""
    if omm.looks_like_omm(text):
        return _MESSAGES
    if _OMM_HEADER.search(text[:20_000]):
        return _TABLE
    return "TLE" if tle.looks_like_tle(text) else ""


def _parse(content: bytes, source: str) -> tuple[list[ElementSet], list[str]]:
    if is_workbook(content):
        return _parse_table(content, source)
    text = decode(content, source)
    sets = []
    if re.match(r"\s*<(!doctype\s+html|html|head|body)", text, re.IGNORECASE):
        visible = re.sub(r"(?is)<(script|style)\b.*?</\1>|<[^<>]*>", " ", text[:50_000])
        raise InputError(
            f"{source} is a web page, not a file of element sets. It says "
            f"{excerpt(html.unescape(visible), 200)}. Download the data again, as plain text."
        )
    form = element_form(text)
    if form == _MESSAGES:
        sets = omm.parse_omm(text, source)
    elif form == _TABLE:
        return _parse_table(content, source)
    elif form:
        sets = tle.parse_tle(text, source)
    if not sets:
        holds = f"It says {excerpt(text, 200)}" if text.strip() else "It is empty"
        raise InputError(
            f"{source} holds no satellite. {holds}. Download it again, as TLE or as OMM in CSV, "
            "JSON, XML or KVN."
        )
    return sets, []


def _parse_table(content: bytes, source: str) -> tuple[list[ElementSet], list[str]]:
    table = read_table(content, source, _COLUMNS)
    if not table.rows:
        raise InputError(f"{source} holds no satellite, only a header. Download it again.")
    sets = []
    for row in table.rows:
        record: omm.Record = {key: row.text(key) for key in _TEXT_KEYS}
        record |= {key: row.number(name) for key, name in _NUMBER_COLUMNS.items()}
        sets.append(omm.from_record(record, row.place))
    warnings = table.warnings
    on_the_minute = [each for each in sets if not (each.epoch.second or each.epoch.microsecond)]
    if len(on_the_minute) == len(sets) and any(each.epoch.minute for each in sets):
        warnings.append(
            f"{source}: every epoch is a whole minute. If a spreadsheet cut the seconds off, "
            "satellites are out by up to 450 km; use the file as it was downloaded."
        )
    return sets, warnings


def _matching(sets: list[ElementSet], patterns: Sequence[str], source: str) -> set[ElementSet]:
    found: set[ElementSet] = set()
    for pattern in patterns:
        matches = list(filter(_matcher(pattern), sets))
        if not matches:
            raise InputError(
                f"{source} has no satellite called {pattern!r}. {_suggestion(pattern, sets)}"
            )
        found.update(matches)
    return found


def _unnamed(elements: ElementSet) -> bool:
    return elements.name == str(elements.number)


def _plain(name: str) -> str:
    """Catalogues write STARLINK-1007 and IRIDIUM 106; nobody recalls which has the hyphen."""
    return " ".join(re.sub(r"[-_]", " ", name).casefold().split())


def _matcher(pattern: str) -> Callable[[ElementSet], object]:
    if re.fullmatch(r"\s*\d{1,12}\s*", pattern, re.ASCII):
        return lambda each: each.number == int(pattern)
    if "*" in pattern:
        whole = re.compile(fnmatch.translate(re.sub(r"([\[?])", r"[\1]", _plain(pattern))))
        return lambda each: whole.match(_plain(each.name))
    phrase = re.compile(rf"(?<!\w){re.escape(_plain(pattern))}(?!\w)")
    return lambda each: _plain(pattern) and phrase.search(_plain(each.name))


def _suggestion(pattern: str, sets: list[ElementSet]) -> str:
    if all(map(_unnamed, sets)):
        return f"The file gives no names, so choose by catalogue number, such as {sets[0].number}."
    names = list(dict.fromkeys(each.name.upper() for each in sets))
    families = list(dict.fromkeys(re.split(r"[ -]", name)[0] for name in names))
    wanted = pattern.upper().strip("* ")
    near = [name for name in families if wanted and wanted in name][:3]
    near += difflib.get_close_matches(wanted, dict.fromkeys(families + names), n=3)
    if near:
        return f"Did you mean {' or '.join(map(repr, dict.fromkeys(near)))}?"
    return f"Use whole words or * wildcards; its names start with {_listed(families)}."


def _listed(items: list[str]) -> str:
    more = f" and {len(items) - _MOST_NAMED} more" if len(items) > _MOST_NAMED else ""
    return ", ".join(items[:_MOST_NAMED]) + more


def _once_each(
    sets: list[ElementSet], start: datetime | None, source: str, warnings: list[str]
) -> list[ElementSet]:
    groups: dict[object, list[ElementSet]] = {}
    for each in sets:
        groups.setdefault(each.number or each, []).append(each)
    target = start or max(each.epoch for each in sets)
    target = target if target.tzinfo else target.replace(tzinfo=UTC)
    kept, repeated = [], []
    for group in groups.values():
        if len(group) == 1:
            kept += group
            continue
        best = min(group, key=lambda each: abs(each.epoch - target))
        kept.append(best)
        repeated.append(f"{best.name} ({best.number})")
        if any(each.epoch == best.epoch and _elsewhere(each, best) for each in group):
            raise InputError(
                f"{source}: satellites in different places share the catalogue number "
                f"{best.number}, and would count as one. Give each its own number."
            )
    if repeated:
        which = "set nearest the start" if start else "newest set"
        warnings.append(
            f"{source} lists these more than once, and each counts once, by its {which}: "
            f"{_listed(repeated)}."
        )
    return kept


def _elsewhere(one: ElementSet, other: ElementSet) -> bool:
    """Whether two sets of one epoch differ by more than two fits of one orbit could."""

    def angles_deg(each: ElementSet) -> tuple[float, ...]:
        along_deg = each.node_deg + each.perigee_deg + each.mean_anomaly_deg
        return each.inclination_deg, each.node_deg, along_deg

    pairs = zip(angles_deg(one), angles_deg(other), strict=True)
    return any(abs((a - b + 180) % 360 - 180) > 1 for a, b in pairs)
