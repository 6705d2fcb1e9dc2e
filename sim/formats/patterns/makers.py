"""Antenna makers' pattern files: NSMA WG16.99.050 (also TIA-804) and Planet MSI."""

import re
from dataclasses import dataclass, field

import numpy as np

from ....errors import InputError
from ..tables.numbers import tidy
from ..text import excerpt
from .cuts import Cut, make_cut

_DBD_DB = 2.15
_UNITS_DB = {"DBI": 0.0, "DBD": _DBD_DB}
_NULL = 1e-5  # what a field strength of 0 stands for
_AGREE_DB = 1.5  # a band's edge differs by about this from its middle
_NUMBER = r"[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][+-]?\d{1,2})?"
_NSMA_KEY = re.compile(r'"?([A-Za-z][A-Za-z\d]{4,6}) ?:"?[ ,;]*(.*)')
_AGAIN = "Get the file from its maker again."


@dataclass
class _Block:
    """A cut as the file gives it."""

    place: str
    count: float | None = None
    polarisation: str = ""
    points: list[tuple[float, float]] = field(default_factory=list)

    def cut(self, warnings: list[str]) -> Cut:
        if self.count is not None and self.count != len(self.points):
            message = f"{self.place}: this cut has {len(self.points)} points, not {self.count:g}"
            if abs(self.count - len(self.points)) > 1:  # 180° is often counted twice, or not
                raise InputError(f"{message} as it says. Correct the count if none is missing.")
            warnings.append(f"{message} as it says.")
        return make_cut(self.points, self.place, warnings)


def is_nsma(text: str) -> bool:
    """Whether `text` has the keys of an NSMA file."""
    return re.search(r'^[ \t"]*(GUNITS|PATCUT|REVNUM) ?:', text, re.M | re.I) is not None


def is_msi(text: str) -> bool:
    """Whether `text` has the cuts of a Planet MSI file."""
    return re.search(r"^[ \t]*(HORIZONTAL|VERTICAL)[ \t]+\d+\s*$", text, re.M | re.I) is not None


def read_nsma(
    text: str, source: str, warnings: list[str], legacy: bool = False
) -> tuple[list[Cut], float | None]:
    """The co-polar cuts, and the gain in dBi that their 0 dB stands for, if that is known."""
    keys, blocks = _nsma_blocks(text, source, warnings)
    copolar = [block for block in blocks if not _is_cross_polar(block.polarisation)]
    if not copolar:
        raise InputError(f"{source} has no co-polar cut (PATCUT, with H/H or V/V). {_AGAIN}")
    cuts = [block.cut(warnings) for block in copolar]
    units = re.findall(r"[A-Z]+", keys.get("GUNITS", ("", ""))[0].upper())
    if len(units) != 2 or units[0] not in _UNITS_DB or units[1] not in (*_UNITS_DB, "DBR", "LIN"):
        given, place = keys.get("GUNITS", ("", source))
        raise InputError(
            f"{place}: GUNITS is {excerpt(given) if given else 'missing'}. It must give the unit "
            "of the gain (DBI or DBD) and of the points (DBI, DBD, DBR or LIN), as in "
            "GUNITS:,DBI/DBR."
        )
    gain = None
    if keys.get("MDGAIN", ("",))[0]:
        value, place = keys["MDGAIN"]
        gain = _number("MDGAIN", value if legacy else _less_tolerance(value, text), place)
    gain_dbi = None if gain is None else gain + _UNITS_DB[units[0]]
    if units[1] == "LIN":
        return _from_field_strengths(cuts, source, warnings), gain_dbi
    top_db = max(cut.gain_db.max() for cut in cuts)
    says = f"{source}: GUNITS says that the points are in {units[1]}, but they peak at {top_db:g}"
    if units[1] == "DBR":
        if top_db <= _AGREE_DB and (gain is None or top_db <= abs(top_db - gain) or top_db <= 0):
            return cuts, gain_dbi
        if gain is not None and abs(top_db - gain) <= _AGREE_DB:
            warnings.append(f"{says}, as MDGAIN does. They were read as {units[0]}.")
            return cuts, _UNITS_DB[units[0]]
        raise InputError(f"{says}, which is neither 0 nor MDGAIN. Correct GUNITS or the points.")
    if gain_dbi is None or abs(top_db + _UNITS_DB[units[1]] - gain_dbi) <= _AGREE_DB:
        return cuts, _UNITS_DB[units[1]]
    if abs(top_db) <= 0.5:
        warnings.append(f"{says}. They were read as relative to MDGAIN.")
        return cuts, gain_dbi
    raise InputError(f"{says}, while MDGAIN is {gain:g} {units[0]}. Correct one of the three.")


def _less_tolerance(value: str, text: str) -> str:
    """MDGAIN may go on with a tolerance. Where semicolons part the values, commas are decimal."""
    semicolons = ";" in value or re.search(r"(?im)^\W*MDGAIN ?:\W?;", text)
    gain, *rest = (part.strip('" ') for part in value.split(";" if semicolons else ","))
    fits = len(rest) == 1 and re.fullmatch(rf"(?:±|\+/?-)? ?{_NUMBER}", rest[0], re.ASCII)
    return gain if fits else value


def _from_field_strengths(cuts: list[Cut], source: str, warnings: list[str]) -> list[Cut]:
    least, most = min(cut.gain_db.min() for cut in cuts), max(cut.gain_db.max() for cut in cuts)
    if least < 0 or not 0.8 <= most <= 1.01:
        raise InputError(
            f"{source}: GUNITS says LIN, whose points run from 0 to 1, but these run from "
            f"{least:g} to {most:g}. Correct GUNITS or the points."
        )
    warnings.append(
        f"{source}: LIN points were read as relative field strengths, so 0.1 is -20 dB. If they "
        "are powers, the side lobes are twice as far down in dB as they should be; ask the maker."
    )
    return [Cut(cut.angle_deg, 20 * np.log10(np.maximum(cut.gain_db, _NULL))) for cut in cuts]


def read_msi(text: str, source: str, warnings: list[str]) -> tuple[list[Cut], float | None]:
    """The cuts, and the gain in dBi that their 0 dB stands for, if that is known."""
    blocks: list[_Block] = []
    gain_dbi = None
    for number, raw in enumerate(text.split("\n"), 1):
        line, place = tidy(raw), f"{source}, line {number}"
        key, _, value = line.upper().partition(" ")
        if key in ("HORIZONTAL", "VERTICAL"):
            blocks.append(_Block(place, _number(key, value, place)))
        elif key.rstrip(":") == "GAIN":
            gain_dbi = _msi_gain_dbi(value, place, warnings)
        elif blocks and line and not re.match(r"[A-Z_]{4}|#", key):
            blocks[-1].points.append(_point(line, place))
    if len(blocks) == 1:
        warnings.append(f"{source} has only one of its horizontal and vertical cuts.")
    cuts = [block.cut(warnings) for block in blocks]
    if all(cut.gain_db.max() <= 0 for cut in cuts):
        return cuts, gain_dbi  # some makers write the losses as negative gains
    if min(cut.gain_db.min() for cut in cuts) < -_AGREE_DB:
        raise InputError(
            f"{source}: an MSI file's points are losses from the peak, but these have both "
            "signs. Give them as a table of angle_deg and gain_dbi instead."
        )
    return [Cut(cut.angle_deg, -cut.gain_db) for cut in cuts], gain_dbi


def _nsma_blocks(
    text: str, source: str, warnings: list[str]
) -> tuple[dict[str, tuple[str, str]], list[_Block]]:
    """Each key's value and place, and the cuts."""
    keys: dict[str, tuple[str, str]] = {}
    blocks: list[_Block] = []
    frequencies, cuts_promised = set(), 0.0
    for number, raw in enumerate(text.split("\n"), 1):
        line, place = tidy(raw.partition("!")[0]).rstrip(",; "), f"{source}, line {number}"
        if not (keyed := _NSMA_KEY.fullmatch(line)):
            if blocks and line and not line.startswith("#") and "ENDFIL" not in keys:
                blocks[-1].points.append(_point(line, place))
            continue
        key, value = keyed[1].upper(), keyed[2].strip('" ')
        if "ENDFIL" in keys or (key in ("GUNITS", "MDGAIN") and key in keys):
            raise InputError(f"{place}: a second antenna starts here. Give each a file of its own.")
        keys[key] = value, place
        if key == "PATCUT":
            blocks.append(_Block(place))
        elif key == "POLARI" and blocks:
            if blocks[-1].points:  # another polarisation of the same cut
                blocks.append(_Block(place))
            blocks[-1].polarisation = value
        elif key == "NUPOIN" and blocks and value:
            blocks[-1].count = _number(key, value, place)
        elif key == "NUMCUT" and value:
            cuts_promised += _number(key, value, place)
        elif key == "PATFRE":
            frequencies.add(value)
    if len(blocks) < cuts_promised:
        raise InputError(
            f"{source} has {len(blocks)} cuts, but NUMCUT says {cuts_promised:g}. Correct NUMCUT "
            "if none is missing."
        )
    if "ENDFIL" not in keys:
        warnings.append(f"{source} does not end with ENDFIL, so it may have been cut short.")
    if len(frequencies) > 1:
        warnings.append(
            f"{source} has patterns at {len(frequencies)} frequencies; their envelope is used."
        )
    return keys, blocks


def _is_cross_polar(polarisation: str) -> bool:
    """H/V and the like, where the antenna and the test signal differ."""
    text = polarisation.upper().replace(" ", "")
    return text in ("HV", "VH") or len(set(text.split("/"))) > 1


def _msi_gain_dbi(value: str, place: str, warnings: list[str]) -> float:
    unit = re.search(r"DB[ID]", value)
    gain = _number("GAIN", re.sub(r"[(\[]?DB[ID]?[)\]]?", "", value), place)
    if not unit:
        warnings.append(f"{place}: GAIN is not marked dBi or dBd, so it is dBd, as in Planet.")
    return gain + _UNITS_DB[unit[0] if unit else "DBD"]


def _number(key: str, value: str, place: str) -> float:
    if not re.fullmatch(_NUMBER, value.strip(), re.ASCII):
        raise InputError(f"{place}: {key} is {excerpt(value, 40)}. Write one number there.")
    return float(value.replace(",", "."))


def _point(line: str, place: str) -> tuple[float, float]:
    """An angle and a gain. NSMA allows a phase after them."""
    line = line.replace('"', "")
    # Commas part the values, unless something else does and they stand between digits.
    commas_part = ";" not in line and (" " not in line or re.search(r", | ,", line))
    parts = [
        part.strip() for part in line.split("," if commas_part else ";" if ";" in line else " ")
    ]
    split_decimal = commas_part and len(parts) == 3 and "." not in line
    numeric = all(re.fullmatch(_NUMBER, part, re.ASCII) for part in parts)
    if len(parts) not in (2, 3) or split_decimal or not numeric:
        raise InputError(
            f"{place}: {excerpt(line, 40)} is not an angle and a gain. Write two numbers with "
            "decimal points, such as 12.5,-30.2."
        )
    return float(parts[0].replace(",", ".")), float(parts[1].replace(",", "."))
