"""Two-line element sets, with or without name lines."""

import re
from datetime import UTC, datetime, timedelta

from ..errors import InputError
from .elements import ElementSet, checked

_LENGTH = 69
_ALPHA5 = "ABCDEFGHJKLMNPQRSTUVWXYZ"  # 10 to 33; I and O would pass for digits
_SGP4_TYPES = " 023"
_CURE = "Download the file again, or copy the line with its spacing unchanged."

# Field: first and last column, counted from 1, and form. All other columns but the first and
# the checksum are blank. A checksum cannot see a shifted field, so the forms are strict.
_NUMBER = r" *\d+|[A-HJ-NP-Z]\d{4}"
_ANGLE = r" *\d*\.\d{4}"
_EXPONENTIAL = r"[ +-][ \d]{4}\d[ +\-0]\d|\d{5}-\d\d| +"
_FIELDS = {
    "1": {
        "catalogue number": (3, 7, _NUMBER),
        "classification": (8, 8, r"[A-Z ]"),
        "designator": (10, 17, r".*"),
        "epoch": (19, 32, r"\d\d *\d+\.\d{8}"),
        "mean motion's derivative": (34, 43, r"[ +\-0]\.\d{8}"),
        "second derivative": (45, 52, _EXPONENTIAL),
        "drag term": (54, 61, _EXPONENTIAL),
        "ephemeris type": (63, 63, r"[\d ]"),
        "set number": (65, 68, r"[\d ]+"),
    },
    "2": {
        "catalogue number": (3, 7, _NUMBER),
        "inclination": (9, 16, _ANGLE),
        "node": (18, 25, _ANGLE),
        "eccentricity": (27, 33, r" *\d+"),
        "argument of perigee": (35, 42, _ANGLE),
        "mean anomaly": (44, 51, _ANGLE),
        "mean motion": (53, 63, r" *\d*\.\d{8}"),
        "revolution number": (64, 68, r"[\d ]+"),
    },
}
_FORMS = {form: re.compile(form, re.ASCII) for f in _FIELDS.values() for *_, form in f.values()}
# In the checksum a digit counts as itself, and a minus sign as 1.
_WORTH = bytes(int(c) if c in "0123456789" else c == "-" for c in map(chr, range(256)))
_BLANKS = {"1": (2, 9, 18, 33, 44, 53, 62, 64), "2": (2, 8, 17, 26, 34, 43, 52)}
# An epoch, or two angles side by side: no name holds these, and a damaged line still does.
_ELEMENTS = re.compile(
    r"\d{3}\.\d{8}|\d\.\d{4}\s+\d+\.\d{4}|^1 [\dA-Z ]{4}\d[UCS] |^2 [\dA-Z]\d{4} "
)


def looks_like_tle(text: str) -> bool:
    """Whether some line starts as a line of an element set does."""
    return re.search(r"^[^\S\n]*[12][^\S\n]+[A-Z]?\d+[A-Z]?\s.*\d\.\d{4}", text, re.M) is not None


def parse_tle(text: str, source: str) -> list[ElementSet]:
    """Read every set in `text`, which messages call `source`.

    A set with no name line is named by its catalogue number. Blank lines, `#` comments and
    titles above the first set are passed over; any other stray line is refused, as it may be
    all that is left of a satellite.
    """
    sets: list[ElementSet] = []
    name = name_place = first_place = ""
    first: dict[str, str] | None = None
    for count, raw in enumerate(text.splitlines(), 1):
        line = raw.replace("\xa0", " ").strip()
        if not line or line.startswith("#"):
            continue
        place = f"{source}, line {count}"
        holds_elements = _ELEMENTS.search(line) is not None
        if first is not None:
            if not line.startswith("2"):
                raise InputError(f"{place}: line 2 of the element set should be here. {_CURE}")
            sets.append(_element_set(name, first, first_place, _fields(line, place), place))
            name, first = "", None
        elif holds_elements and line.startswith("1"):
            first, first_place = _fields(line, place), place
        elif holds_elements:
            raise InputError(f"{place}: line 1 of an element set should be here. {_CURE}")
        elif name and sets:
            raise _stray(name, name_place)
        else:
            name, name_place = " ".join(line.removeprefix("0 ").split()), place
    if first is not None:
        raise InputError(f"{first_place}: the file ends before line 2 of this set. {_CURE}")
    if name and sets:
        raise _stray(name, name_place)
    return sets


def _stray(line: str, place: str) -> InputError:
    return InputError(
        f"{place}: no element set follows {line[:80]!r}. Download the file again if it was cut "
        "short; if this line is a remark, start it with #."
    )


def _fields(line: str, place: str) -> dict[str, str]:
    """Cut a line into its fields, checking its length, layout and checksum."""
    if len(line) < _LENGTH or line[_LENGTH : _LENGTH + 1].strip():
        raise InputError(
            f"{place}: a line of an element set has {_LENGTH} characters, the last being its "
            f"checksum, but this has {len(line)}. {_CURE}"
        )
    fields = {}
    for what, (first, last, form) in _FIELDS[line[0]].items():
        fields[what] = line[first - 1 : last]
        if not _FORMS[form].fullmatch(fields[what]):
            raise InputError(
                f"{place}: columns {first} to {last} should hold the {what}, but hold "
                f"{fields[what]!r}, so a field is shifted or damaged. {_CURE}"
            )
    for column in _BLANKS[line[0]]:
        if line[column - 1] != " ":
            raise InputError(
                f"{place}: column {column} should be blank, so a field is shifted. {_CURE}"
            )
    checksum = sum(line[: _LENGTH - 1].encode("ascii", "replace").translate(_WORTH)) % 10
    if line[_LENGTH - 1] != str(checksum):
        raise InputError(
            f"{place}: the checksum is {line[_LENGTH - 1]}, but the line adds up to {checksum}, "
            "so it was changed or damaged. Download the file again or, if you meant the change, "
            f"make the last digit {checksum}."
        )
    return fields


def _element_set(
    name: str, first: dict[str, str], first_place: str, second: dict[str, str], place: str
) -> ElementSet:
    number, other = (_catalogue_number(line["catalogue number"]) for line in (first, second))
    if number != other:
        raise InputError(
            f"{place}: this line is of satellite {other}, but the one before is of {number}. "
            "Keep each set's two lines together, or download the file again."
        )
    if first["ephemeris type"] not in _SGP4_TYPES:
        raise InputError(
            f"{first_place}: ephemeris type {first['ephemeris type']} is not plain SGP4 (4 is "
            "SGP4-XP), and would give wrong positions. Download sets of type 0."
        )
    elements = ElementSet(
        name=name or str(number),
        number=number,
        epoch=_epoch(first["epoch"], first_place),
        mean_motion_rev_day=float(second["mean motion"]),
        eccentricity=int(second["eccentricity"]) / 1e7,
        inclination_deg=float(second["inclination"]),
        node_deg=float(second["node"]),
        perigee_deg=float(second["argument of perigee"]),
        mean_anomaly_deg=float(second["mean anomaly"]),
        bstar=_exponential(first["drag term"]),
    )
    return checked(elements, place)


def _catalogue_number(field: str) -> int:
    if field[0] in _ALPHA5:
        return (10 + _ALPHA5.index(field[0])) * 10_000 + int(field[1:])
    return int(field)


def _epoch(field: str, place: str) -> datetime:
    year = 1957 + (int(field[:2]) - 57) % 100
    day, fraction = int(field[2:5]), int(field[6:])
    if not 1 <= day <= 366:
        raise InputError(f"{place}: the epoch is on day {day} of its year. {_CURE}")
    return datetime(year, 1, 1, tzinfo=UTC) + timedelta(days=day - 1, microseconds=864 * fraction)


def _exponential(field: str) -> float:
    """Read '-12345-4' as -0.12345e-4."""
    if field[5] == "-":  # a two-digit exponent pushes the digits into the sign's column
        return float(f"0.{field[:5]}e{field[5:]}")
    digits = field[1:].replace(" ", "0")
    return float(f"{field[0]}0.{digits[:5]}e{digits[5:]}")
