import gzip

import pytest

from skyhop.errors import InputError
from skyhop.sim.formats.text import decode

TEXT = "name,latitude\nSão João,−25°24′\n"


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode(encoding, mark):
    assert decode((mark + TEXT).encode(encoding), "a") == TEXT


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        *[("cp1252", text) for text in ("é", "Tromsø", "Åre", "A Coruña", "Gießen", "Hyvinkää")],
        ("cp1252", "L’Haÿ – Évry,48°46'N"),
        ("cp1250", "Łódź,Gdańsk"),
        ("mac_roman", "Zürich,47°22'N"),
        ("cp850", "Zürich,47°22'N"),
        ("cp1251", "Новосибирск,55\nВерхняя станция,56\nКрасноярск,57"),
        ("cp1256", "الرياض,24.7°N\nجدة,21.5°N"),
        ("cp1256", "القاهرة,30\nالإسكندرية,31"),
        ("cp1251", "Москва,55.75°N\nТверь,56.86°N"),
        ("cp1253", "Αθήνα,37.98°N\nΠάτρα,38.25°N"),
        ("cp1255", "ירושלים,31\nחיפה,32"),
        ("gbk", "北京中继站,39\n天津微波站,39"),
        ("cp932", "東京タワー中継所,35\n大阪の山の上,34"),
    ],
)
def test_legacy_code_pages(encoding, text):
    assert decode(f"name\n{text}\n".encode(encoding), "a") == f"name\n{text}\n"


def test_utf8_with_a_byte_from_windows():
    assert decode(TEXT.encode() + b"Caf\xe9", "a") == TEXT + "Café"


def test_line_endings_and_padding():
    assert decode(b"a\r\nb\rc\r\r\nd\0\0,\n\x1a", "a") == "a\nb\nc\nd,\n"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (gzip.compress(b"a,b"), "gzip"),
        (b"%PDF-1.7", "PDF"),
        (TEXT.encode("utf-16")[:-1], "cut short"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\x01", "not plain text"),
    ],
    ids=range(4),
)
def test_what_is_not_text_is_named(content, cause):
    with pytest.raises(InputError, match=f"a.csv .*{cause}"):
        decode(content, "a.csv")
