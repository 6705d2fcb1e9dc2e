"""Latitudes and longitudes, in decimal degrees or in degrees, minutes and seconds."""

import re

from .numbers import CellError

HEMISPHERES = {"latitude": ("N", "S"), "longitude": ("E", "W")}
_SIDES = {
    "N": "n north norte nord nordliche",
    "S": "s south sur sud süd sul sudliche",
    "E": "e east este est leste l ost ostliche",
    "W": "w west oeste ouest westliche",
    "O": "o",  # which of the last two depends on the language
}
_LETTERS = {word: letter for letter, spellings in _SIDES.items() for word in spellings.split()}
_PART = r"\d+(?:\.\d*)?"
_SEXAGESIMAL = re.compile(
    rf"(?P<degrees>{_PART}|\.\d+)"
    rf"(?:(?: ?[°d*:-] ?| )(?P<minutes>{_PART})"
    rf"(?:(?: ?['m:-] ?| )(?P<seconds>{_PART}) ?\"?| ?['m])?| ?[°d*])?",
    re.ASCII | re.IGNORECASE,
)
_PACKED = {
    "latitude": re.compile(r"(\d\d)(\d\d)(\d\d(?:\.\d+)?)", re.ASCII),
    "longitude": re.compile(r"(\d{3})(\d\d)(\d\d(?:\.\d+)?)", re.ASCII),
}
_EXAMPLES = {"latitude": "-25.4 or 25°24'00\"S", "longitude": "-54.95 or 54°57'00\"W"}


def side_letter(text: str) -> str:
    """N, S, E, W or O for a cell that only names a hemisphere, and otherwise nothing."""
    return _LETTERS.get(text.strip(" .").lower(), "")


def parse_coordinate(text: str, kind: str, hemisphere: str = "", o_means: str = "") -> float:
    """Signed degrees from tidy text.

    `hemisphere` is the letter in the header, if any, and `o_means` is E or W if that is known.
    """
    text, letter = _take_hemisphere(_plain_marks(text))
    if "O" in (letter, hemisphere) and not o_means and kind == "longitude":
        raise CellError("has an O, which is east in some languages and west in others. Use E or W")
    letter, hemisphere = (each.replace("O", o_means or "O") for each in (letter, hemisphere))
    if letter and letter not in HEMISPHERES[kind]:
        raise CellError(
            f"has {letter} for its hemisphere. Use {' or '.join(HEMISPHERES[kind])}, and check "
            "that latitude and longitude are not swapped"
        )
    sign = text[:1] if text.startswith(("+", "-")) else ""
    text = text[len(sign) :].strip()
    packed = _PACKED[kind].fullmatch(text) if letter else None
    if not packed and re.match(r"0\d{3}", text):  # 0130W is hardly 130°
        raise CellError(f"has too many digits for degrees. Write it as {_EXAMPLES[kind]}")
    if match := packed or _SEXAGESIMAL.fullmatch(text):
        parts = [part for part in match.groups() if part]
    elif re.fullmatch(r"\d+\.?\d*[eE][+-]?\d+", text, re.ASCII):
        parts = [text]
    else:
        raise CellError(f"is not a {kind}. Write one such as {_EXAMPLES[kind]}")
    if any("." in part for part in parts[:-1]) or any(float(part) > 60 for part in parts[1:]):
        raise CellError(
            "is not degrees, minutes and seconds. Only the last may have decimals, and minutes "
            "and seconds stay under 60"
        )
    degrees = sum(float(part) / 60**place for place, part in enumerate(parts))
    if len(parts) > 1:
        degrees = round(degrees, 12)  # so that 127°07'12" is exactly 127.12
    negative = HEMISPHERES[kind][1]
    if letter and sign and (sign == "-") != (letter == negative):
        raise CellError("has a sign and a hemisphere that disagree. Keep only one of them")
    if not letter and sign == "-" and hemisphere == negative:
        raise CellError(
            f"is negative under a header that says {negative}, so it could lie on either side. "
            "Give its hemisphere letter instead of a sign"
        )
    return -degrees if sign == "-" or (letter or hemisphere) == negative else degrees


def in_range(degrees: float, kind: str) -> float:
    """Check a coordinate, and fold a longitude into -180 to 180."""
    if kind == "latitude":
        if not -90 <= degrees <= 90:
            raise CellError(
                "is not from -90 to 90°. Check the decimal mark, and that latitude and longitude "
                "are not swapped"
            )
        return degrees
    if not -360 <= degrees <= 360:
        raise CellError("is not from -180 to 180°, or 0 to 360°. Check the decimal mark")
    if abs(degrees) <= 180:
        return degrees
    return round(degrees - 360 if degrees > 0 else degrees + 360, 12)


def _plain_marks(text: str) -> str:
    text = re.sub(r"''|[“”]", '"', text).replace(",", ".")
    text = re.sub(r"[^\W\d]{3,}|(?<![^\W\d])L$", lambda m: side_letter(m[0]) or m[0], text)
    text = re.sub(r"deg(?:rees?)?", "°", text, flags=re.I)
    text = re.sub(r"min(?:utes?)?", "'", text, flags=re.I)
    text = re.sub(r"sec(?:onds?)?", '"', text, flags=re.I)
    # After minutes marked m, an s in the same case marks seconds and not the south.
    if re.fullmatch(r"[^NSEW]*M ?[\d.]+ ?S", text):
        raise CellError("ends in an S that may mean seconds or south. Write it as 25°24'00\"S or N")
    return re.sub(r"(m ?[\d.]+ ?)s|(M ?[\d.]+ ?)S", r'\1\2"', text)


def _take_hemisphere(text: str) -> tuple[str, str]:
    """Remove the letter from before the number, after it, or after the degrees (25S2400)."""
    if inner := re.fullmatch(r"(\d+)°? ?([NSEWO]) ?(\d\d)(?:[' ]*(\d\d(?:\.\d+)?)\"?|')", text):
        text, letter = f"{inner[1]} {inner[3]} {inner[4] or 0}", inner[2]
    elif text[:1].upper() in tuple("NSEWO") and not text[1:2].isalpha():
        text, letter = text[1:], text[0].upper()
    elif text[-1:].upper() in tuple("NSEWO") and re.search(r"\d", text):
        text, letter = text[:-1].rstrip(" -:"), text[-1].upper()
    else:
        return text, ""
    return text.strip(), letter
