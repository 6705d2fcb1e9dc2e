"""Bytes to text, whichever encoding a file was saved in."""

import codecs
import re

from ...errors import InputError

# UTF-32 comes first, because its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_NOT_TEXT = (
    (b"PK\x03\x04", "a zip archive or an Office document", "Unpack it, or save it as text."),
    (b"\x1f\x8b", "a gzip archive", "Unpack it first."),
    (b"\xd0\xcf\x11\xe0", "an Office document", "Save it as text."),
    (b"%PDF-", "a PDF document", "Copy what it holds into a text file."),
    (b"{\\rtf", "rich text (RTF)", "Save it as plain text."),
)
# What Windows, Excel's "CSV (Macintosh)" and its "CSV (MS-DOS)" write, likeliest first.
_LATIN_PAGES = ("cp1252", "cp1250", "mac_roman", "cp850")
# Each with its script's commonest letters.
_OTHER_PAGES = {
    **dict.fromkeys(("cp1251", "koi8_r", "cp866"), "оеаинтсрвлкм"),
    "cp1253": "αοιετνσςρκάλ",
    "cp1255": "יוהלארתבמשנע",
    "cp1256": "اليمونرتبةدع",
    "cp874": "านรอกเงมยลวด",
}
_LEAST_COMMON_SHARE = 0.55
_HALF_WIDTH = re.compile("[\uff61-\uff9f]")  # what Shift JIS makes of other scripts
_STRAYS = re.compile("[\udc80-\udcff]")
_ASIAN_PAGES = ("cp932", "gbk", "cp949", "cp950")
_LOWER = "a-zß-öø-ÿąćčďęěłńňőœřśşšţťůűźżž"
_UPPER = "A-ZÀ-ÖØ-ÞĄĆČĎĘĚŁŃŇŐŒŘŚŞŠŢŤŮŰŹŻŽ"
_LETTER = f"[{_LOWER}{_UPPER}]"
_ACCENTED = rf"(?![\0-\x7f]){_LETTER}"
# What a wrong code page makes of Latin text.
_GARBLED = re.compile(
    rf"[^\0-\x7f{_LOWER}{_UPPER}\xa0°º²³µ±×·´‘’“”„«»–—…€£©®§™•]"
    rf"|(?:{_ACCENTED}){{4}}"
    rf"|[{_LOWER}](?![\0-\x7f])[{_UPPER}]"
    rf"|\d{_ACCENTED}|{_ACCENTED}\d"
    rf"|[£©®§™•³±×…]{_LETTER}"
    rf"|{_LETTER}[‘“”„«»€]{_LETTER}"
)
_CONTROLS = re.compile(r"[\0-\x08\x0e-\x19]")


def decode(content: bytes, source: str) -> str:
    """The text of a file that messages call `source`, with `\\n` for every line ending.

    Unicode is recognised for certain. A legacy code page is a guess, which can misspell a name
    but cannot change a digit.
    """
    for start, kind, cure in _NOT_TEXT:
        if content.startswith(start):
            raise InputError(f"{source} is {kind}, not plain text. {cure}")
    if encoding := _wide_encoding(content):
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError:
            raise InputError(
                f"{source} starts as {encoding.upper()} text, but is damaged or cut short. "
                "Save it again as UTF-8."
            ) from None
    else:
        content = content.removeprefix(codecs.BOM_UTF8)
        try:
            text = content.decode()
        except UnicodeDecodeError:
            text = _decode_legacy(content)
    # Files joined end to end keep their marks; DOS ends a file with Ctrl-Z.
    text = text.replace("\ufeff", "").rstrip("\0\x1a")
    if "\0" in text:  # fixed-width exports pad the end of a field with it
        text = re.sub(r'(?<!\0)\0{1,255}(?=[,;\t"\r\n])', "", text)
    if _CONTROLS.search(text):
        raise InputError(f"{source} is not plain text, or mixes encodings. Save it again as UTF-8.")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def encoding_of(content: bytes) -> str:
    """The name of the encoding that `decode` takes a file to have."""
    if encoding := _wide_encoding(content):
        return encoding.upper()
    try:
        content.decode()
    except UnicodeDecodeError:
        if _is_mostly_utf8(content):
            return "UTF-8, with some characters of cp1252"
        return f"code page {_code_page(content)}, which is a guess"
    return "UTF-8"


def excerpt(text: str, length: int = 120) -> str:
    """The start of `text` on one line and in quotes, for a message."""
    line = " ".join(text[: 20 * length].split())
    return repr(line if len(line) <= length else line[:length] + "...")


def _wide_encoding(content: bytes) -> str | None:
    """UTF-16 or UTF-32, told by its mark or by where the zeros of ASCII characters fall."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:4096]
    if b"\0" not in head.rstrip(b"\0"):
        return None
    zeros = [head[i::4].count(0) / max(1, len(head[i::4])) for i in range(4)]
    if min(zeros[2:]) > 0.9:
        return "utf-32-le"
    if min(zeros[:2]) > 0.9:
        return "utf-32-be"
    even, odd = zeros[0] + zeros[2], zeros[1] + zeros[3]
    if max(even, odd) > 0.5:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _is_mostly_utf8(content: bytes) -> bool:
    """As when a few characters were pasted in from Windows."""
    mixed = content.decode(errors="surrogateescape")
    return len(mixed) - len(mixed.encode("ascii", "ignore")) > 3 * len(_STRAYS.findall(mixed))


def _decode_legacy(content: bytes) -> str:
    if not _is_mostly_utf8(content):
        return content.decode(_code_page(content), "replace")
    mixed = content.decode(errors="surrogateescape")
    return _STRAYS.sub(lambda m: bytes([ord(m[0]) & 0xFF]).decode("cp1252", "replace"), mixed)


def _code_page(content: bytes) -> str:
    # Statistical detection goes astray on a few accents, so Latin pages are tried first.
    sample = b"\n".join([line for line in content.splitlines() if not line.isascii()][:200])
    faults = {
        page: len(_GARBLED.findall(sample[:20_000].decode(page, "replace")))
        for page in _LATIN_PAGES
    }
    page = min(faults, key=faults.__getitem__)
    letters = b"".join(re.findall(rb"[\x80-\xff]{3,}", sample[:20_000]))
    if not (faults[page] and letters):
        return page
    from charset_normalizer import from_bytes

    # An Asian page would take the degree sign and the letter after it for one character.
    asian = () if re.search(rb"\d\xb0[\0-\x7f]", sample) else _ASIAN_PAGES
    guess = from_bytes(sample, cp_isolation=[*_OTHER_PAGES, *asian]).best()
    if guess and guess.encoding in asian and not _HALF_WIDTH.search(str(guess)):
        return guess.encoding
    # A few names are too little for the library, but their commonest letters still tell.
    common = {
        each: sum(map(usual.__contains__, letters.decode(each, "replace").lower()))
        for each, usual in _OTHER_PAGES.items()
    }
    best = max(common, key=common.__getitem__)
    if common[best] > _LEAST_COMMON_SHARE * len(letters):
        return best
    return guess.encoding if guess else page
