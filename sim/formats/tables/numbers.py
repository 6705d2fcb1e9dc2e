"""Numbers as people write them: either decimal mark, thousands separators, and units."""

import re
import unicodedata
from collections.abc import Iterable

from .cell_units import Unit, convert, convertible, find_unit

_SIGNS = str.maketrans(dict.fromkeys("−–—‐‑‒", "-") | dict.fromkeys("’‘′´`", "'") | {"º": "°"})
_PLACEHOLDERS = {"", "-", "--", "n/a", "n.a.", "na", "none", "null"}
_NUMBER = re.compile(
    r"(?P<sign>[+-]?) ?(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?[.,]?)(?P<exponent>[eE][+-]?\d+)?"
    r" ?(?P<unit>[^\d\s.,'+-][^+-]*)?",
    re.ASCII,
)
_UNGROUPED = re.compile(r"\d*[.,]?\d*")
_GROUPED = re.compile(r"([1-9]\d{0,2}([.,' ])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d*))?")
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_UNIT_SPELLING = re.compile(r"[\w°˚%/() ]+\.?")


class CellError(ValueError):
    """What is wrong with a cell and the cure, worded to follow its place and value."""


def tidy(text: str) -> str:
    """Replace typographic signs and spaces by plain ones, and drop Excel's text markers."""
    if not text.isascii():
        text = text.translate(_SIGNS).replace("˚", "°").replace("″", '"')
        # Normalising would turn 10² into 102.
        text = re.sub(r"(?<=\d)(?=[²³¹¼-¾⁰-₟⅐-⅟])", "^", text)
        text = unicodedata.normalize("NFKC", text)
        text = "".join(c for c in text if unicodedata.category(c) != "Cf")
    if text.startswith('="') and text.endswith('"'):
        text = text[2:-1]
    return " ".join(text.removeprefix("'").split())


def is_placeholder(text: str) -> bool:
    """Whether tidy text only says that there is no value."""
    return text.lower() in _PLACEHOLDERS


def decimal_marks(cells: Iterable[str], *, small: bool = False) -> set[str]:
    """The marks that these cells prove to be decimal. `small` values never reach a thousand."""
    marks = set()
    for cell in cells:
        if ("." in cell and "." not in marks) or ("," in cell and "," not in marks):
            number = _NUMBER.fullmatch(tidy(cell))
            digits = number["digits"] if number else ""
            if small:
                marks.update(re.findall(r"\d([.,])\d", cell))
            elif _EITHER_WAY.fullmatch(digits):
                continue
            elif grouped := _GROUPED.fullmatch(digits):
                marks.update(digits[grouped.end(1) :][:1])
            elif _UNGROUPED.fullmatch(digits):
                marks.update(re.findall("[.,]", digits))
    return marks


def grouping_mark(text: str) -> str | None:
    """The mark in a number such as 2,166, which may be decimal or may group thousands."""
    number = _NUMBER.fullmatch(tidy(text))
    either = number and not number["exponent"] and _EITHER_WAY.fullmatch(number["digits"])
    return either[1] if either else None


def parse_number(
    text: str, decimal: str, thousands: str, wanted: Unit | None
) -> tuple[float, bool]:
    """The value of tidy text, and whether it named its own unit and so is now in `wanted`.

    `decimal` and `thousands` settle a number such as 2,166; each is empty where it is not known.
    """
    number = _NUMBER.fullmatch(text)
    if not number:
        raise CellError("is not a number. Write one such as 12.5")
    digits = number["digits"]
    either = _EITHER_WAY.fullmatch(digits)
    if either and (number["exponent"] or either[1] == decimal):
        digits = digits.replace(",", ".")
    elif either and either[1] != thousands:
        whole, rest = digits.split(either[1])
        raise CellError(
            f"may have a decimal mark or a thousands separator. Write {whole}{rest}, or "
            f"{whole}{either[1]}{rest}0 for the smaller value"
        )
    elif grouped := _GROUPED.fullmatch(digits):
        digits = f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or ''}"
    elif _UNGROUPED.fullmatch(digits):
        digits = digits.replace(",", ".")
    else:
        raise CellError(
            "is not one number. Write one such as 12.5, and check that a spreadsheet has not "
            "made a date of it"
        )
    value = float(number["sign"] + digits + (number["exponent"] or ""))
    if not number["unit"]:
        return value, False
    unit = find_unit(number["unit"]) if _UNIT_SPELLING.fullmatch(number["unit"]) else None
    if not (unit and wanted and convertible(unit, wanted)):
        raise CellError(
            f"is not a number in {wanted.symbol}. Give it in {wanted.symbol}, with nothing after it"
            if wanted
            else "is not a plain number. Remove what follows the digits"
        )
    return convert(value, unit, wanted), True
