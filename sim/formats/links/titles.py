"""What one title says: its quantity, its unit, and which end of a link it is of."""

import re
from functools import lru_cache
from typing import NamedTuple

from ..tables.cell_units import DB, DEGREE, Unit, convertible, find_unit
from ..tables.coordinates import HEMISPHERES, side_letter
from ..tables.headers import SEXAGESIMAL_NOTE, Column, Match, match_header
from ..tables.part_names import PART_WORDS
from .vocabulary import tagged, without_ends

# What a title can say of a height. Only the first two are the antenna's for certain.
ANTENNA_AMSL = "height_m"
ANTENNA_AGL = "mast_m"
GROUND = "ground_m"
TOWER = "tower_m"
SOME_AMSL = "sea_level_height_m"
SOME_ALTITUDE = "altitude_m"
SOME_HEIGHT = "any_height_m"
HEIGHTS = (ANTENNA_AMSL, ANTENNA_AGL, GROUND, TOWER, SOME_AMSL, SOME_ALTITUDE, SOME_HEIGHT)
SOME_ELEVATION = "any_elevation_m"
"""An angle or the ground's height: the title has no unit."""
OTHER = "other"

_PAIRS = (("a", "b"), ("tx", "rx"), ("forward", "back"))
_ENDS = {mark for pair in _PAIRS for mark in pair}
_HEIGHT_TAGS = {"height", "altitude", "elevation", "ground", "mast", "tower", "agl", "amsl"}
# The tag that names each quantity, and those that may stand beside it.
_QUANTITIES = {
    "latitude": ("latitude", {"antenna"}),
    "longitude": ("longitude", {"antenna"}),
    "frequency": ("frequency_mhz", {"link", "antenna"}),
    "bandwidth": ("bandwidth_mhz", {"link", "emission"}),
    "gain": ("gain_dbi", {"antenna"}),
    "diameter": ("diameter_m", {"antenna"}),
    "loss": ("feeder_loss_db", {"feeder"}),
    "noise": ("noise_figure_db", set()),
    "power": ("transmit_dbw", set()),
    "azimuth": ("azimuth_deg", {"antenna", "angle", "link"}),
    "pattern": ("antenna", {"antenna"}),
    "emission": ("emission", {"designator"}),
}
_TEXTS = ("name", "antenna", "emission", OTHER)


class Title(NamedTuple):
    """`match.understood` is False if it names the quantity, but says more than we can follow."""

    match: Match
    site: str = ""  # a or b
    role: str = ""  # tx or rx
    way: str = ""  # forward, from the first end to the second, or back

    @property
    def quantity(self) -> str:
        return self.match.column.name


@lru_cache(maxsize=256)
def column_of(quantity: str) -> Column:
    if quantity == "latitude" or quantity == "longitude":
        return Column(quantity, "latitude" if quantity == "latitude" else "longitude")
    return Column(quantity, "text" if quantity in _TEXTS else "number")


@lru_cache(maxsize=4096)
def read_title(text: str, columns: tuple[Column, ...]) -> Title | None:
    """`columns` are those that the caller knows by their own names and synonyms."""
    if len(text) > 200:
        return None
    tags, rest = tagged(text)
    if "emission" in tags and tags & {"frequency", "power", "antenna"}:
        tags = tags - {"emission"} | {"tx"}  # fréquence d'émission
    ends = tags & _ENDS
    site, role, way = (_only(ends, pair) for pair in _PAIRS)
    if way == "back" and (listed := match_header(text.removeprefix("return_"), columns)):
        return Title(listed, way=way)
    own = _by_vocabulary(text, tags - ends, rest, bool(ends), role)
    if own and (len(ends) > sum(map(bool, (site, role, way))) or (site and way)):
        own = own._replace(understood=False)
    if own and own.understood and own.column.name not in (OTHER, "name"):
        return Title(own, site, role, way)
    listed = match_header(text, columns)
    if listed and (listed.understood or own is None):
        return Title(listed, role=role if listed.column.kind != "text" else "")
    if ends and not (own and own.understood and own.column.name == "name"):
        listed = match_header(without_ends(text), columns)
        if listed and listed.understood and listed.column.name not in _TEXTS:
            return Title(listed, site, role, way)
    return own and Title(own, site, role, way)


def _only(ends: set[str], pair: tuple[str, str]) -> str:
    found = ends.intersection(pair)
    return found.pop() if len(found) == 1 else ""


def _by_vocabulary(
    text: str, tags: set[str], rest: list[str], end: bool, role: str
) -> Match | None:
    units = [each for word in rest if (each := DEGREE if word == "grad" else find_unit(word))]
    unit = units[0] if len(set(units)) == 1 else None
    unknown = [word for word in rest if not find_unit(word) and word != "grad"]
    bare = unknown == ["f"] or (end and not (unknown or tags))  # "f (GHz)", "Tx (MHz)"
    if bare and unit and unit.quantity == "frequency":
        tags, unknown = tags | {"frequency"}, []
    site_itself, tags = "site" in tags and not end, tags - {"site"}
    if tags <= {"name"} and not rest:
        return Match(column_of("name"), 1 - len(tags)) if end else None
    is_length = unit is not None and unit.quantity == "length" and unit.symbol != "m"
    a_length = "longitude" in tags and (is_length or tags & {"link", "feeder"})
    if "other" in tags or a_length or tags >= {"link", "loss"}:
        return Match(column_of(OTHER), 0, unit, understood=False)
    named = [tag for tag in _QUANTITIES if tag in tags]
    if named:
        quantity, allowed = _QUANTITIES[named[0]]
        plain = tags <= {named[0], *allowed}
        if quantity in HEMISPHERES:
            return _coordinate(text, quantity, rest, plain)
        if quantity == "transmit_dbw" and role == "rx":
            quantity = "carrier_dbw"
    elif tags & {*_HEIGHT_TAGS, "roof"}:
        quantity, plain = (
            _height(tags, unit, site_itself),
            tags <= {*_HEIGHT_TAGS, "antenna", "angle"},
        )
    elif "tilt" in tags:  # whether up or down is positive varies from maker to maker
        quantity, plain = "elevation_deg", False
    else:
        return None
    column = column_of(quantity)
    fits = not units or bool(unit and column.unit and convertible(unit, column.unit))
    # A gain in dB beside the word "loss", or a noise factor without its unit, may be anything.
    vague = quantity == "noise_figure_db" and "fa" in text.lower() and unit != DB
    return Match(column, 0, unit, understood=plain and fits and not (unknown or vague))


def _height(tags: set[str], unit: Unit | None, site_itself: bool) -> str:
    antenna = "antenna" in tags
    if "angle" in tags or (unit and unit.quantity == "angle"):
        return "elevation_deg"
    if "elevation" in tags and unit is None and tags <= {"elevation", "antenna"}:
        return SOME_ELEVATION if not site_itself else GROUND
    if tags & {"mast", "tower"} and not antenna:
        if tags & {"amsl", "altitude", "elevation", "ground"}:
            return SOME_AMSL  # of its top, or of its foot
        return ANTENNA_AGL if "mast" in tags else TOWER
    if "agl" in tags or tags & {"mast", "tower"}:
        return ANTENNA_AGL
    if antenna:
        if tags & {"amsl", "altitude"}:
            return ANTENNA_AMSL
        return SOME_HEIGHT
    if tags & {"ground", "elevation"} or site_itself:
        return GROUND
    return SOME_ALTITUDE if "altitude" in tags else SOME_AMSL if "amsl" in tags else SOME_HEIGHT


def _coordinate(text: str, kind: str, rest: list[str], plain: bool) -> Match:
    sides = {*HEMISPHERES[kind], "O"} if kind == "longitude" else set(HEMISPHERES[kind])
    sexagesimal = SEXAGESIMAL_NOTE.search(text) is not None
    if sexagesimal:
        rest = tagged(SEXAGESIMAL_NOTE.sub(" ", text))[1]
    letters = {letter for word in rest if (letter := side_letter(word)) in sides}
    rest = [word for word in rest if side_letter(word) not in sides]
    unit = next((u for w in rest if (u := find_unit(w)) and u.quantity == "angle"), None)
    unknown = [w for w in rest if w not in PART_WORDS and not (unit and find_unit(w) == unit)]
    # "(-W)" only says which side is negative.
    one_side = len(letters) == 1 and not re.search(r"[(\[ ][-−]|[-−][)\]]", text)
    side = letters.pop() if one_side else ""
    return Match(column_of(kind), 0, unit, side, sexagesimal, plain and not unknown)
