"""The interferers of a static check, and reading a table of them."""

import math
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, fields
from pathlib import Path

from ...errors import InputError
from .tables.table import Column, Row, read_table

__all__ = ["Interferer", "read_interferers"]

MOST_INTERFERERS = 10_000
LEVELS = ("ci_db", "level_dbw", "off_axis_deg", "si_db", "field_dbuv_m")

_LARGEST_FILE_MB = 20
_LABELS = ("name", "network", "place")
_NEEDS = {
    "relative_db": "off_axis_deg",
    "real_gain_dbi": "off_axis_deg",
    "discrimination_db": "field_dbuv_m",
}
# Wide enough for any real case, and narrow enough to catch hertz typed for megahertz.
_RANGES = {
    "off_axis_deg": (0, 180),
    "offset_mhz": (-5000, 5000),
    "width_mhz": (1e-6, 5000),
    "sigma_location_db": (0, 50),
    "sigma_time_db": (0, 50),
    "level_dbw": (-300, 100),
}
_DECIBELS = (-100, 200)
_ANSWERS = dict.fromkeys(("yes", "y", "true", "1", "x", "si", "sí", "oui", "ja"), True)
_ANSWERS |= dict.fromkeys(("no", "n", "false", "0", "non", "nein"), False)

_TOTAL = re.compile(r"(grand |sub-?)?(totals?|sum|aggregate):?", re.IGNORECASE)
_UNPRINTABLE = re.compile(r"\x1b\[[\d;]*m|[\0-\x1f\x7f-\x9f]")

_NUMBERS = {
    "ci_db": ("c/i", "c/i ratio", "carrier to interference", "median ratio"),
    "level_dbw": ("power", "interference", "interference level", "interference power"),
    "off_axis_deg": ("off-axis angle", "angle", "separation"),
    "relative_db": ("relative level", "relative pfd", "relative eirp"),
    "real_gain_dbi": ("gain", "actual gain"),
    "si_db": ("s/i",),
    "field_dbuv_m": ("field", "field strength", "field strength dbuv m", "field dbµv m"),
    "discrimination_db": ("antenna discrimination",),
    "offset_mhz": ("frequency offset", "freq offset", "carrier offset"),
    "width_mhz": ("bandwidth", "bw"),
    "protection_db": ("protection ratio",),
    "sigma_location_db": ("location sigma",),
    "sigma_time_db": ("time sigma",),
}
COLUMNS = (
    Column("name", "text", synonyms=("interferer", "carrier", "source")),
    Column("network", "text", synonyms=("satellite network", "network name", "system")),
    Column("agreed", "text"),
    *(Column(name, synonyms=synonyms) for name, synonyms in _NUMBERS.items()),
)


@dataclass(frozen=True, kw_only=True)
class Interferer:
    """One interfering carrier, whose level is given in exactly one of the ways in `LEVELS`."""

    name: str = "interferer"
    network: str | None = None  # carriers of one network make one entry
    ci_db: float | None = None
    level_dbw: float | None = None  # at the receiver's input
    off_axis_deg: float | None = None
    relative_db: float | None = None  # its flux density over the wanted carrier's
    real_gain_dbi: float | None = None  # toward the interferer
    si_db: float | None = None
    field_dbuv_m: float | None = None  # median
    discrimination_db: float | None = None
    offset_mhz: float | None = None  # positive above the wanted carrier
    width_mhz: float | None = None
    agreed: bool | None = None  # may exceed the single-entry limit
    protection_db: float | None = None
    sigma_location_db: float | None = None
    sigma_time_db: float | None = None
    place: str = ""  # where a file has it

    def __post_init__(self) -> None:
        with self.located():
            levels = [name for name in LEVELS if name in self.given]
            if len(levels) > 1:
                raise InputError(f"`{levels[0]}` and `{levels[1]}` both set the level; give one")
            for name, needed in _NEEDS.items():
                if name in self.given and needed not in self.given:
                    raise InputError(f"`{name}` has no use without `{needed}`; add that")
            if not levels:
                raise InputError("the interferer has no level; give `ci_db`, for example")
            for name in filter(_NUMBERS.__contains__, self.given):
                value = getattr(self, name)
                low, high = _RANGES.get(name, _DECIBELS)
                if not (math.isfinite(value) and low <= value <= high):
                    raise InputError(f"`{name}` is {value:g}; give from {low:g} to {high:g}")

    @property
    def given(self) -> list[str]:
        """The names of the values that it has, apart from its labels."""
        return [name for name in _VALUES if getattr(self, name) is not None]

    @contextmanager
    def located(self) -> Iterator[None]:
        """Send the user to this interferer's line, and call its values columns, in an error."""
        try:
            yield
        except InputError as error:
            if not self.place:
                raise
            message = str(error)
            for name in _VALUES:
                message = message.replace(f"`{name}`", f"column {name}")
            raise InputError(f"{self.place}: {message}") from None


_VALUES = [field.name for field in fields(Interferer) if field.name not in _LABELS]


def read_interferers(path: Path | str) -> tuple[list[Interferer], list[str]]:
    """The rows of a table whose columns are named as `Interferer`'s fields, and any warnings."""
    with Path(path).open("rb") as file:
        content = file.read(_LARGEST_FILE_MB * 2**20 + 1)
    if len(content) > _LARGEST_FILE_MB * 2**20:
        raise InputError(f"{path} is over {_LARGEST_FILE_MB} MB; give a table of interferers only")
    table = read_table(content, str(path), COLUMNS)
    if not set(LEVELS) & set(table.columns):
        raise InputError(f"{path} has no column of levels; add one of {', '.join(LEVELS)}")
    if not table.rows:
        raise InputError(f"{path} lists no interferer; add a row, or leave the file out")
    if len(table.rows) > MOST_INTERFERERS:
        raise InputError(
            f"{path} has over {MOST_INTERFERERS:,} rows; give each block of carriers as one row"
        )

    interferers = [_interferer(row, number) for number, row in enumerate(table.rows, 1)]
    warnings = list(table.warnings)
    if table.ignored:
        warnings.append(f"{path}: these columns were not used: {', '.join(table.ignored)}.")
    unnamed = [one for one in interferers if one.network is None]
    if 0 < len(unnamed) < len(interferers):
        warnings.append(f"{unnamed[0].place} names no network, so it counts as one of its own.")
    return interferers, warnings


def _label(row: Row, column: str) -> str | None:
    text = unicodedata.normalize("NFC", _UNPRINTABLE.sub("", row.text(column) or ""))
    if _TOTAL.fullmatch(text):
        raise InputError(
            f"{row.place}: {text!r} looks like a sum of other rows, which would count as one more "
            "interferer. Remove the row, or name it otherwise."
        )
    return text or None


def _interferer(row: Row, number: int) -> Interferer:
    answer = row.text("agreed")
    if answer is not None and answer.casefold() not in _ANSWERS:
        raise InputError(f"{row.place}: column agreed has {answer!r}; write yes or no")
    return Interferer(
        name=_label(row, "name") or f"interferer {number}",
        network=_label(row, "network"),
        agreed=None if answer is None else _ANSWERS[answer.casefold()],
        place=row.place,
        **{name: row.number(name) for name in _NUMBERS},
    )
