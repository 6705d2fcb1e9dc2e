import pytest

from skyhop.errors import InputError
from skyhop.sim.formats.tables.table import Column, read_table

COLUMNS = [
    Column("name", "text"),
    Column("height_m", synonyms=("altitude", "höhe")),
    Column("frequency_mhz", synonyms=("freq",)),
    Column("transmit_dbw", synonyms=("power_dbm",)),
    Column("gain_dbi"),
    Column("p0_percent"),
    Column("dn1"),
]


def read(header, rename=None):
    return read_table(f"name;{header}\nHill;10\n".encode(), "a", COLUMNS, rename=rename)


@pytest.mark.parametrize(
    ("header", "name", "value"),
    [
        ("Height (m)", "height_m", 10),
        ("HEIGHT", "height_m", 10),
        ("Altitude [m a.s.l.]", "height_m", 10),
        ("Hohe in metres", "height_m", 10),
        ("height_m (m)", "height_m", 10),
        ("Height (ft)", "height_m", 3.048),
        ("height_ft_amsl", "height_m", 3.048),
        ("Frequency, GHz", "frequency_mhz", 10_000),
        ("FreqKHz", "frequency_mhz", 0.01),
        ("Power (dBm)", "transmit_dbw", -20),
        ("Power (W)", "transmit_dbw", 10),
        ("Power (mW)", "transmit_dbw", -20),
        ("Power dB(m)", "transmit_dbw", -20),
        ("Gain (dB)", "gain_dbi", 10),
        ("Gain (dBd)", "gain_dbi", 12.15),
        ("p0 (%)", "p0_percent", 10),
        ("dN1 (N/km)", "dn1", 10),
    ],
)
def test_units_are_converted(header, name, value):
    table = read(header)
    assert (table.rows[0].number(name), table.warnings) == (value, [])


@pytest.mark.parametrize(
    "header",
    ["Height (m AGL)", "Height (yd)", "height_m (ft)", "Power (dBW/MHz)", "Power (dBW/4kHz)"],
)
def test_a_unit_that_does_not_convert_is_refused(header):
    with pytest.raises(InputError, match=r"a, line 1: .* looks like"):
        read(header)


def test_a_power_with_no_unit_gets_a_warning():
    table = read("Power")
    assert table.rows[0].number("transmit_dbw") == 10
    assert "taken to be in dBW" in table.warnings[0]


@pytest.mark.parametrize(
    ("header", "name", "value"),
    [
        ("Mast top", "height_m", 10),
        ("Top (ft above sea)", "height_m", 3.048),
        ("TopFt", "height_m", 3.048),
        ("Shift", "height_m", 10),
        ("eirp_dbm_max", "transmit_dbw", -20),
        ("CarrierGHz", "frequency_mhz", 10_000),
        ("gain", "dn1", 10),
    ],
)
def test_a_renamed_column_keeps_its_unit(header, name, value):
    table = read(header, {name: header.lower()})
    assert (table.columns, table.rows[0].number(name)) == (["name", name], value)


@pytest.mark.parametrize(
    ("header", "rename", "cause"),
    [
        ("EIRP dBW/4kHz", {"transmit_dbw": "EIRP dBW/4kHz"}, "converts to dBW"),
        ("top_mhz", {"height_m": "top_mhz"}, "converts to m"),
        ("top", {"height_m": "tip"}, "no column tip"),
        ("top", {"heigth": "top"}, "did you mean height_m"),
    ],
)
def test_a_rename_that_cannot_work_is_refused(header, rename, cause):
    with pytest.raises(InputError, match=cause):
        read(header, rename)
