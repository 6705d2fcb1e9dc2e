"""Orbit Mean-Elements Messages (CCSDS 502.0) in JSON, XML and KVN, or as records."""

import json
import re
from collections.abc import Iterator, Mapping
from datetime import UTC, datetime, timedelta
from xml.parsers import expat

from ..errors import InputError
from .elements import ElementSet, checked

Record = dict[str, object]

# Key: the field of ElementSet, and the only unit that the standard allows.
NUMBERS = {
    "MEAN_MOTION": ("mean_motion_rev_day", "rev/day"),
    "ECCENTRICITY": ("eccentricity", ""),
    "INCLINATION": ("inclination_deg", "deg"),
    "RA_OF_ASC_NODE": ("node_deg", "deg"),
    "ARG_OF_PERICENTER": ("perigee_deg", "deg"),
    "MEAN_ANOMALY": ("mean_anomaly_deg", "deg"),
    "BSTAR": ("bstar", "1/ER"),
}
# What SGP4 takes for granted. CelesTrak's JSON and CSV leave these keys out.
CONVENTIONS = {
    "MEAN_ELEMENT_THEORY": ("SGP4", "SGP/SGP4", "SGP4/SDP4", "SDP4", "TLE"),
    "REF_FRAME": ("TEME", "TEME OF DATE"),
    "CENTER_NAME": ("EARTH",),
    "TIME_SYSTEM": ("UTC",),
    "EPHEMERIS_TYPE": ("0", "2", "3", "SGP4"),
}
_KEYS = {*NUMBERS, *CONVENTIONS, "OBJECT_NAME", "NORAD_CAT_ID", "EPOCH"}
_ORBIT_KEYS = {*NUMBERS, "OBJECT_NAME", "NORAD_CAT_ID", "EPOCH"}
_NUMBER = re.compile(r"([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?)\s*(?:\[(.*)\])?", re.ASCII)
_EPOCH = re.compile(
    r"(?P<year>\d{4})[-/](?:(?P<month>\d\d?)[-/](?P<day>\d\d?)|(?P<ordinal>\d{3}))[T ]+"
    r"(?P<hour>[01]?\d|2[0-3]):(?P<minute>[0-5]\d):(?P<second>(?:[0-5]\d|60)(?:[.,]\d*)?)"
    r" ?(?:Z|UTC|(?P<sign>[+-])(?P<hours>[01]\d)(?::?(?P<minutes>[0-5]\d))?)?",
    re.ASCII | re.IGNORECASE,
)
_AGAIN = "Download the file again."


def looks_like_omm(text: str) -> bool:
    """Whether `text` starts as JSON or XML does, or has KVN's lines."""
    return _syntax(text) is not None


def parse_omm(text: str, source: str) -> list[ElementSet]:
    """Read every set in JSON, XML or KVN `text`, which messages call `source`."""
    readers = {"json": _json_records, "xml": _xml_records, "kvn": _kvn_records}
    syntax = _syntax(text)
    if syntax is None:
        raise InputError(f"{source} is not an OMM in JSON, XML or KVN. {_AGAIN}")
    records = list(readers[syntax](text, source))
    if not any(record.keys() & _ORBIT_KEYS for record, _ in records):
        return []
    return [from_record(record, place) for record, place in records]


def from_record(record: Mapping[str, object], place: str) -> ElementSet:
    """Make a set from OMM keys and their values, which may be numbers or text."""
    values = {_key(key): str(value).strip() for key, value in record.items() if value is not None}
    for key, allowed in CONVENTIONS.items():
        if values.get(key) and _plain_code(values[key]) not in allowed:
            raise InputError(
                f"{place}: {key} is {values[key][:40]!r}, and SGP4 would give wrong positions "
                f"from such elements. Get element sets whose {key} is {allowed[0]}."
            )
    missing = [key for key in ("EPOCH", *NUMBERS) if not values.get(key)]
    if missing:
        cure = "Give 0 for no drag." if missing == ["BSTAR"] else _AGAIN
        raise InputError(f"{place}: the element set has no {', '.join(missing)}. {cure}")
    number = _catalogue_number(values.get("NORAD_CAT_ID") or "0", place)
    elements = ElementSet(
        name=" ".join(values.get("OBJECT_NAME", "").split()) or str(number),
        number=number,
        epoch=_epoch(values["EPOCH"], place),
        **{field: _number(key, values[key], unit, place) for key, (field, unit) in NUMBERS.items()},
    )
    return checked(elements, place)


def _syntax(text: str) -> str | None:
    if re.match(r'\s*(\[\s*[\]{]|\{\s*["}])', text):
        return "json"
    if re.match(r"\s*<[?!a-zA-Z]", text):
        return "xml"
    if re.search(r"^[ \t]*(CCSDS_OMM_VERS|MEAN_MOTION|EPOCH)[ \t]*=", text, re.M | re.I):
        return "kvn"
    return None


def _key(name: str) -> str:
    return name.strip().upper()


def _plain_code(text: str) -> str:
    """An integer may have a plus sign and leading zeros (CCSDS 502.0), or come from a workbook."""
    return re.sub(r"^\+?0*(\d+?)(?:\.0)?$", r"\1", text.upper()[:100])


def _number(key: str, text: str, unit: str, place: str) -> float:
    match = _NUMBER.fullmatch(text.replace("−", "-"))
    if not match:
        raise InputError(f"{place}: {key} is {text[:40]!r}. Write a number, such as 12.5.")
    if match[2] and match[2].strip().lower() != unit.lower():
        raise InputError(f"{place}: {key} is in {match[2]!r}. Give it in {unit or 'no unit'}.")
    return float(match[1])


def _catalogue_number(text: str, place: str) -> int:
    if not re.fullmatch(r"\+?\d{1,12}(\.0*)?", text, re.ASCII):
        raise InputError(f"{place}: NORAD_CAT_ID is {text[:40]!r}. Write a whole number.")
    return int(float(text))


def _epoch(text: str, place: str) -> datetime:
    problem = InputError(
        f"{place}: EPOCH is {text[:40]!r}, but must be a date and a time with its seconds, such "
        "as 2026-04-27T11:59:56.951808. Spreadsheets cut the seconds off, which moves a satellite "
        "by hundreds of kilometres: use the file as it was downloaded."
    )
    part = _EPOCH.fullmatch(text)
    if not part:
        raise problem
    offset = timedelta(hours=int(part["hours"] or 0), minutes=int(part["minutes"] or 0))
    time = timedelta(
        hours=int(part["hour"]),
        minutes=int(part["minute"]),
        seconds=float(part["second"].replace(",", ".")),
    )
    try:
        day = datetime(
            int(part["year"]), int(part["month"] or 1), int(part["day"] or 1), tzinfo=UTC
        )
        day += timedelta(days=int(part["ordinal"] or 1) - 1)
        epoch = day + time + (offset if part["sign"] == "-" else -offset)
    except (ValueError, OverflowError):
        raise problem from None
    if day.year != int(part["year"]):
        raise problem
    return epoch


def _put(record: Record, key: str, value: object, place: str) -> None:
    if key in _KEYS and record.get(key, value) != value:
        raise InputError(f"{place}: one element set gives {key} twice. Keep the right one.")
    record[key] = value


def _json_records(text: str, source: str) -> Iterator[tuple[Record, str]]:
    """One object, a list of them, or several of either one after another."""

    def as_record(pairs: list[tuple[str, object]]) -> Record:
        record: Record = {}
        for key, value in pairs:
            _put(record, _key(key), value, source)
        return record

    decoder = json.JSONDecoder(
        object_pairs_hook=as_record, parse_int=str, parse_constant=str, strict=False
    )
    content = re.compile(r"\S")
    items: list[object] = []
    end = 0
    while start := content.search(text, end):
        try:
            value, end = decoder.raw_decode(text, start.start())
        except json.JSONDecodeError as error:
            raise InputError(
                f"{source}, line {error.lineno}, column {error.colno}: the JSON is damaged or "
                f"cut short ({error.msg}). {_AGAIN}"
            ) from None
        except RecursionError:
            raise InputError(f"{source}: the JSON is nested too deeply. {_AGAIN}") from None
        if isinstance(value, dict) and not value.keys() & _ORBIT_KEYS:
            lists = [inner for inner in value.values() if isinstance(inner, list)]
            value = lists[0] if len(lists) == 1 else value  # as in {"data": [...]}
        items += value if isinstance(value, list) else [value]
    for count, item in enumerate(items, 1):
        yield item if isinstance(item, dict) else {}, f"{source}, entry {count}"


def _xml_records(text: str, source: str) -> Iterator[tuple[Record, str]]:
    # Bare expat takes no notice of namespaces, which published files use without declaring.
    parser = expat.ParserCreate()
    skipped_lines = text[: len(text) - len(text.lstrip())].count("\n")
    records: list[tuple[Record, str]] = []
    characters: list[str] = []
    unit = ""

    def place() -> str:
        return f"{source}, line {parser.CurrentLineNumber + skipped_lines}"

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal unit
        characters.clear()
        unit = attributes.get("units", "")
        if _key(tag.rpartition(":")[2]) == "SEGMENT" or not records:
            records.append(({}, place()))

    def end(tag: str) -> None:
        key, value = _key(tag.rpartition(":")[2]), "".join(characters).strip()
        if key in _KEYS and value:
            _put(records[-1][0], key, f"{value} [{unit}]" if unit else value, place())

    def refuse_doctype(*_: object) -> None:
        # Entities can only be declared there, so none is ever expanded or fetched.
        raise InputError(
            f"{place()}: an OMM has no DOCTYPE. Remove it, or download the file again."
        )

    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = characters.append
    parser.StartDoctypeDeclHandler = refuse_doctype
    try:
        parser.Parse(text.lstrip(), True)
    except (expat.ExpatError, UnicodeError) as error:
        cause = str(error).partition(":")[0]
        raise InputError(
            f"{place()}: the XML is damaged or cut short ({cause}). {_AGAIN}"
        ) from None
    return ((record, where) for record, where in records if record)


def _kvn_records(text: str, source: str) -> Iterator[tuple[Record, str]]:
    record: Record = {}
    start = source
    for count, line in enumerate(text.splitlines(), 1):
        place = f"{source}, line {count}"
        name, equals, value = line.partition("=")
        key = _key(name)
        if not line.strip() or key.startswith(("COMMENT", "#")):
            continue
        if not equals and record and key not in ("META_START", "META_STOP"):
            raise InputError(f"{place}: {line.strip()[:40]!r} is not KEY = value. {_AGAIN}")
        if record and (key == "CCSDS_OMM_VERS" or (key == "OBJECT_NAME" and key in record)):
            yield record, start
            record = {}
        if key in _KEYS or key == "CCSDS_OMM_VERS":
            start = start if record else place
            _put(record, key, value.strip(), place)
    if record:
        yield record, start
