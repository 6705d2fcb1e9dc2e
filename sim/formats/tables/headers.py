"""Which of a user's headers is which of our columns, and in what unit."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple

from .cell_units import DEGREE, Unit, convertible, find_unit, split_unit, words
from .coordinates import HEMISPHERES, side_letter

_SYNONYMS = {
    "name": "station, station name, site, site name, label, location, nom, nombre, nome, standort",
    "latitude": "lat, latitud, latitudine, breite, breitengrad",
    "longitude": "lon, long, lng, longitud, longitudine, laengengrad, längengrad",
}
_COORDINATE_NOTES = {"decimal", "dec", "dd", "dms", "wgs84", "wgs", "84", "geodetic", "in"}
_COORDINATE_NOTES |= {"positive", "0", "to", "90", "180", "360"}
_SEA_LEVEL = re.compile(r" (?:(m)?(?:a ?m ?s ?l|a ?s ?l)|msl|above (?:mean )?sea level)\b")
_GLUED_UNIT = re.compile(r"([kmg]hz|db[wmid]?|deg|km|ft|feet)$")  # "FreqGHz"
SEXAGESIMAL_NOTE = re.compile(
    r"(?i)(?<![a-z])(?:[dg]+[.°]?m+[.']?s+|[dg]{2,3}[.]?mm)(?:[.]s+)?(?![a-z])"
)
_BRACKETS = re.compile(r"[(\[{].*")


@dataclass(frozen=True)
class Column:
    """A column that a caller wants.

    The end of `name` is its unit, as in `height_m`. A header that names another unit is
    converted. `required` means that the column must exist; its cells may still be blank.
    """

    name: str
    kind: Literal["text", "number", "latitude", "longitude"] = "number"
    required: bool = False
    synonyms: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "synonyms", tuple(self.synonyms))  # columns are cache keys

    @property
    def unit(self) -> Unit | None:
        """The unit that values are returned in."""
        if self.kind == "number":
            return _stem_and_unit(self.name)[1]
        return None if self.kind == "text" else DEGREE


class Match(NamedTuple):
    """A header read as a column. The lowest rank is the closest match."""

    column: Column
    rank: int
    unit: Unit | None = None  # the one that the header names
    hemisphere: str = ""
    sexagesimal: bool = False
    understood: bool = True  # False for "Height (fathoms)"


_SYNONYM_RANK, _LOOSE_RANK = 10, 1000


@lru_cache(maxsize=4096)
def match_header(header: str, columns: tuple[Column, ...]) -> Match | None:
    """The column that `header` names best, if any."""
    if len(header) > 200:
        return None
    matches = (match for column in columns for match in _matches(header, column))
    return min(matches, key=lambda match: (not match.understood, match.rank), default=None)


def match_renamed(header: str, column: Column) -> Match:
    """Read the unit of a header that the user has assigned to `column`."""
    if column.unit is None:
        return Match(column, -1)
    if column.kind in HEMISPHERES:
        match = _coordinate_notes(SEXAGESIMAL_NOTE.sub(" dms ", header), column)[1]
        # A whole word for south or west counts wherever it stands.
        spelt = {side_letter(word) for word in words(header) if len(word) > 3}
        if spelt & set(HEMISPHERES[column.kind]) == {negative := HEMISPHERES[column.kind][1]}:
            match = match if "-" in header else match._replace(hemisphere=negative)
        return match._replace(rank=-1)
    parts = _without_sea_level(words(re.sub(r"(?<=[a-z])(?=(Ft|FT|Km|KM)\b)", " ", header)))
    if parts and (glued := _GLUED_UNIT.search(parts[-1])) and glued[0] != "ft":  # not "shift"
        parts[-1] = glued[0]
    # With no stem to go by, a unit may stand anywhere: "Height (ft above ground)".
    named = [unit for part in parts if (unit := find_unit(part))]
    units = {unit for unit in named if convertible(unit, column.unit)}
    if last := split_unit(["", *parts])[1]:
        units = {last} if last not in named else units | {last}
    density = re.search(r"(?i)(/|\bper\b) ?\d* ?[kmg]?hz", header) and "/" not in column.unit.symbol
    understood = len(units) < 2 and not density and all(convertible(u, column.unit) for u in units)
    return Match(column, -1, units.pop() if units else None, understood=understood)


@lru_cache(maxsize=1024)
def _stem_and_unit(name: str) -> tuple[str, Unit | None]:
    return split_unit(words(name))


@lru_cache(maxsize=1024)
def stems(column: Column) -> tuple[str, ...]:
    """The column's name and synonyms, without spaces or units."""
    names = [column.name, *column.synonyms]
    # tx_latitude is also tx_lat, but a site's name is no synonym of just any name.
    for word, others in _SYNONYMS.items():
        if column.name == word or (column.kind == word and word in column.name):
            names += [column.name.replace(word, other) for other in others.split(", ")]
    if column.unit is None:
        return tuple("".join(words(name)) for name in names)
    return tuple(_stem_and_unit(name)[0] for name in names)


def _matches(header: str, column: Column) -> Iterator[Match]:
    whole, bare = words(header), words(_BRACKETS.sub("", header))
    wanted = column.unit
    for order, stem in enumerate(stems(column)):
        rank = _SYNONYM_RANK * order
        if wanted is None:
            if "".join(whole) == stem:
                yield Match(column, rank)
            elif "".join(bare) == stem:
                yield Match(column, rank + _LOOSE_RANK)
            continue
        if column.kind in HEMISPHERES:
            rest, match = _coordinate_notes(header, column)
            if rest == stem:
                yield match._replace(rank=rank)
        else:
            for given, unit in _readings(whole, column):
                if given == stem and unit is None:
                    yield Match(column, rank + 2)
                elif given == stem and unit and convertible(unit, wanted):
                    closeness = (
                        0 if unit == wanted else 1 if unit.quantity == wanted.quantity else 3
                    )
                    yield Match(column, rank + closeness, unit)
        if stem in ("".join(bare), split_unit(bare)[0]):
            yield Match(column, rank, understood=False)


def _readings(header: list[str], column: Column) -> Iterator[tuple[str, Unit | None]]:
    """Each way to part a header into a stem and a unit."""
    yield split_unit(header)
    yield "".join(header), None
    for at, word in enumerate(header):
        if unit := find_unit(word):  # "Height (m AGL)"
            yield "".join(header[:at] + header[at + 1 :]), unit
    if header and (glued := _GLUED_UNIT.search(header[-1])):
        yield "".join(header).removesuffix(glued[0]), find_unit(glued[0])
    if "agl" not in column.name:
        yield split_unit(_without_sea_level(header))


def _without_sea_level(header: list[str]) -> list[str]:
    return _SEA_LEVEL.sub(r" \1", " ".join(header)).split()


def _coordinate_notes(header: str, column: Column) -> tuple[str, Match]:
    """Take notes such as '(°W)' and 'WGS84' off the end of a coordinate's header."""
    rest, unit, letters = words(header), None, set()
    sexagesimal = "dms" in rest
    while len(rest) > 1:
        letter = side_letter(rest[-1])
        if letter in HEMISPHERES[column.kind] or (letter, column.kind) == ("O", "longitude"):
            letters.add(letter)
        elif (found := find_unit(rest[-1])) and found.quantity == "angle":
            unit = found
        elif rest[-1] not in _COORDINATE_NOTES:
            break
        rest.pop()
    # "(N/S)" names no side, and "(-W)" only says which one is negative.
    one_side = len(letters) == 1 and not re.search(r"[(\[ ][-−]|[-−][)\]]", header)
    return "".join(rest), Match(column, 0, unit, letters.pop() if one_side else "", sexagesimal)
