import pytest

from skyhop.errors import InputError
from skyhop.sim.formats.tables.table import Column, read_table


def read(cell, kind="latitude", note=""):
    content = f"name\t{kind}{note}\nHill\t{cell}\n".encode()
    return (
        read_table(content, "a", [Column("name", "text"), Column(kind, kind)]).rows[0].number(kind)
    )


@pytest.mark.parametrize(
    "cell",
    [
        *("-25.41", "−25,410", "–25.41°", "25.41S", "S 25.41", "25.41° south", "25.41 s"),
        *("25°24'36\"S", "25º 24′ 36″ S", "25°24’36.0”S", "25°24'36''S", "-25°24'36\""),
        *("25 24 36 S", "-25:24:36", "25-24-36.0 S", "25d24m36sS", "-25d 24m 36s", "25d24m36S"),
        *("S25°24.6'", "25 24,6 S", "252436S", "25S2436", "25 deg 24 min 36 sec S", "-2.541E1"),
    ],
)
def test_spellings_of_one_latitude(cell):
    assert read(cell) == -25.41


@pytest.mark.parametrize(
    ("cell", "kind", "note", "degrees"),
    [
        ("25d24m36s", "latitude", "", 25.41),
        ("-0 30 00", "latitude", "", -0.5),
        ("25.41", "latitude", " (°S)", -25.41),
        ("25.41", "latitude", " (N/S)", 25.41),
        ("-25.41", "latitude", " (decimal degrees, WGS84)", -25.41),
        ("0.5", "latitude", " (rad)", 28.647889757),
        ("305.05", "longitude", " (0-360)", -54.95),
        ("180", "longitude", "", 180),
        ("0545700W", "longitude", "", -54.95),
        ("54.95", "longitude", " West", -54.95),
        ("54.95 E", "longitude", " (W)", 54.95),
        ("54.95", "longitude", " (-W)", 54.95),
    ],
)
def test_sides_and_notes(cell, kind, note, degrees):
    assert read(cell, kind, note) == pytest.approx(degrees)


@pytest.mark.parametrize(
    ("cell", "kind", "note", "cause"),
    [
        ("95", "latitude", "", "swapped"),
        ("54.95 W", "latitude", "", "swapped"),
        ("-25.4 N", "latitude", "", "disagree"),
        ("25 61 00", "latitude", "", "under 60"),
        ("25.5 30", "latitude", "", "Only the last"),
        ("25D24M36S", "latitude", "", "seconds or south"),
        ("25.2436", "latitude", " (DMS)", "says DMS"),
        ("25.410.000", "latitude", "", "not a latitude"),
        ("2026-04-25", "latitude", "", "not from -90"),
        ("361", "longitude", "", "0 to 360"),
        ("0130W", "longitude", "", "too many digits"),
        ("10.2 O", "longitude", "", "E or W"),
        ("-54.95", "longitude", " (W)", "either side"),
    ],
)
def test_refusals(cell, kind, note, cause):
    with pytest.raises(InputError, match=f"a, line 2, column .*{cause}"):
        read(cell, kind, note)
