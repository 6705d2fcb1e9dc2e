"""Which of a user's headers is which of our columns, and in what unit."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple

from .cell_units import DEGREE, Unit, convertible, find_unit, split_unit, words
from .coordinates import HEMISPHERES

_SYNONYMS = {
    "name": "station, station name, site, site name, label, location, nom, nombre, nome, standort",
    "latitude": "lat, latitud, latitudine, breite, breitengrad",
    "longitude": "lon, long, lng, longitud, longitudine, laengengrad, längengrad",
}
_COMPASS = {"n": "N", "north": "N", "s": "S", "south": "S"}
_COMPASS |= {"e": "E", "east": "E", "w": "W", "west": "W"}
_COORDINATE_NOTES = {"decimal", "dec", "dd", "dms", "wgs84", "wgs", "84", "geodetic", "in", "deg"}
_SEA_LEVEL = re.compile(r" (?:(m)?(?:a ?m ?s ?l|a ?s ?l)|msl|above (?:mean )?sea level)\b")
_BRACKETS = re.compile(r"[(\[{].*")


@dataclass(frozen=True)
class Column:
    """A column that a caller wants.

    The end of `name` is its unit, as in `height_m`. A synonym that ends in another unit is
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
        return _coordinate_notes(header, column)[1]._replace(rank=-1)
    unit = split_unit(_without_sea_level(words(header)))[1] or find_unit(header)
    if unit is None:
        bracketed = words("".join(_BRACKETS.findall(header)))
        units = [find_unit(word) for word in bracketed if find_unit(word)]
        # "(ft above ground)" is in feet, but "(dBW/4kHz)" is not in dBW.
        if len(units) > 1 or (units and "/" in header):
            return Match(column, -1, understood=False)
        unit = units[0] if units else None
    return Match(column, -1, unit, understood=unit is None or convertible(unit, column.unit))


def stems(column: Column) -> list[str]:
    """The column's name and synonyms, without units."""
    return [stem for stem, _ in _spellings(column)]


@lru_cache(maxsize=1024)
def _stem_and_unit(name: str) -> tuple[str, Unit | None]:
    return split_unit(words(name))


@lru_cache(maxsize=1024)
def _spellings(column: Column) -> list[tuple[str, Unit | None]]:
    names = [column.name, *column.synonyms]
    # tx_latitude is also tx_lat, but a site's name is no synonym of just any name.
    for word, others in _SYNONYMS.items():
        if column.name == word or (column.kind == word and word in column.name):
            names += [column.name.replace(word, other) for other in others.split(", ")]
    if column.unit is None:
        return [("".join(words(name)), None) for name in names]
    return [_stem_and_unit(name) for name in names]


def _matches(header: str, column: Column) -> Iterator[Match]:
    whole, bare = words(header), words(_BRACKETS.sub("", header))
    wanted = column.unit
    for order, (stem, implied) in enumerate(_spellings(column)):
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
                    yield Match(column, rank + 2, implied if implied != wanted else None)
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
    joined = "".join(header)
    for stem in stems(column):
        if joined.startswith(stem) and (unit := find_unit(joined[len(stem) :])):  # "FreqGHz"
            yield stem, unit
    if "agl" not in column.name:
        yield split_unit(_without_sea_level(header))


def _without_sea_level(header: list[str]) -> list[str]:
    return _SEA_LEVEL.sub(r" \1", " ".join(header)).split()


def _coordinate_notes(header: str, column: Column) -> tuple[str, Match]:
    """Take notes such as '(°W)' and 'WGS84' off the end of a coordinate's header."""
    rest, unit, letters = words(header), None, set()
    sexagesimal = "dms" in rest
    while len(rest) > 1:
        if _COMPASS.get(rest[-1]) in HEMISPHERES[column.kind]:
            letters.add(_COMPASS[rest[-1]])
        elif (found := find_unit(rest[-1])) and found.quantity == "angle":
            unit = found
        elif rest[-1] not in _COORDINATE_NOTES:
            break
        rest.pop()
    # "(N/S)" names no side, and "(-W)" only says which one is negative.
    one_side = len(letters) == 1 and not re.search(r"[(\[ ][-−]|[-−][)\]]", header)
    return "".join(rest), Match(column, 0, unit, letters.pop() if one_side else "", sexagesimal)
