"""The units that a table's headers and cells may name, and conversion between them."""

import math
import re
import unicodedata
from typing import NamedTuple


class Unit(NamedTuple):
    """In its quantity's base unit, a value is `value * scale + offset`."""

    symbol: str
    quantity: str
    scale: float = 1.0
    offset: float = 0.0
    linear: bool = False  # watts, whose base unit is a decibel


DEGREE = Unit("deg", "angle")
DB = Unit("dB", "ratio")
DBI = Unit("dBi", "gain")
_SPELLINGS = {
    Unit("m", "length"): "meter meters metre metres metro metros mts",
    Unit("km", "length", 1000): "kilometer kilometers kilometre kilometres",
    Unit("cm", "length", 0.01): "",
    Unit("mm", "length", 0.001): "",
    Unit("ft", "length", 0.3048): "feet foot pies pieds pes fuss",
    Unit("mi", "length", 1609.344): "mile miles",
    Unit("Hz", "frequency"): "",
    Unit("kHz", "frequency", 1e3): "",
    Unit("MHz", "frequency", 1e6): "",
    Unit("GHz", "frequency", 1e9): "",
    Unit("dBW", "power"): "",
    Unit("dBm", "power", offset=-30): "dbmw",
    Unit("W", "power", linear=True): "watt watts",
    Unit("mW", "power", offset=-30, linear=True): "",
    Unit("kW", "power", offset=30, linear=True): "",
    DB: "dbr dbc",
    DBI: "dbic",
    Unit("dBd", "gain", offset=2.15): "",
    DEGREE: "degree degrees degs grado grados degre degres grau graus",
    Unit("rad", "angle", 180 / math.pi): "radian radians",
    Unit("percent", "share"): "pct",
    Unit("rev/day", "mean motion"): "",
    Unit("dBW/MHz", "power density"): "",
    Unit("dBm/MHz", "power density", offset=-30): "",
    Unit("dBW/Hz", "power density", offset=60): "",
    Unit("dBW/m2/MHz", "flux density"): "",
    Unit("dBm/m2/MHz", "flux density", offset=-30): "",
}


def words(text: str) -> list[str]:
    """Split into lower-case words without accents: 'Höhe [°]' gives hohe and deg."""
    text = re.sub("[°º˚]", " deg ", text).replace("%", " percent ")
    text = re.sub(r"(?i)(?<![a-z])db ?\(?(?=(w|m|mw|i|d)\b)", "db", text)  # the ITU's dB(W)
    letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return re.findall(r"[^\W_]+", "".join(letters).casefold())


_UNITS = {
    " ".join(words(spelling)): unit
    for unit, others in _SPELLINGS.items()
    for spelling in (unit.symbol, *others.split())
}


def find_unit(text: str) -> Unit | None:
    """The unit that `text` spells, in any letter case."""
    return _UNITS.get(" ".join(words(text)))


def split_unit(name: list[str]) -> tuple[str, Unit | None]:
    """Part the words of a name into its stem and the unit that ends it, if one does."""
    for length in (3, 2, 1):
        if len(name) > length and (unit := _UNITS.get(" ".join(name[-length:]))):
            stem = name[:-length]
            if len(stem) > 1 and (stem[-1] == "in" or _UNITS.get(stem[-1]) == unit):
                stem.pop()  # "height in m", and "height_m" over a row of units
            return "".join(stem), unit
    return "".join(name), None


def convertible(given: Unit, wanted: Unit) -> bool:
    """Whether the two measure the same thing. People write dB for a gain in dBi."""
    return given.quantity == wanted.quantity or (given, wanted) == (DB, DBI)


def convert(value: float, given: Unit, wanted: Unit) -> float:
    """Convert between convertible units. No power at all gives minus infinity decibels."""
    if given == wanted:
        return value
    if given.linear:
        value = 10 * math.log10(value) if value > 0 else -math.inf
    value = (value * given.scale + given.offset - wanted.offset) / wanted.scale
    if wanted.linear:
        value = 10 ** (value / 10) if value < 3000 else math.inf
    return float(f"{value:.14g}")  # so that 2.166 GHz is exactly 2166 MHz
