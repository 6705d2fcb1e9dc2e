import pytest

from skyhop.errors import InputError
from skyhop.sim.formats.tables.table import Column, read_table


def read(cell, other="7", delimiter="\t"):
    content = f'height_m{delimiter}gain_dbi\n"{cell}"{delimiter}"{other}"\n'.encode()
    table = read_table(content, "a", [Column("height_m"), Column("gain_dbi")])
    return table.rows[0].number("height_m"), table.warnings


@pytest.mark.parametrize(
    "cell",
    [
        *(
            "1250.5",
            "1250,5",
            "+1250.5",
            "1,250.5",
            "1.250,5",
            "1 250,5",
            "1\u202f250.5",
            "1’250.5",
        ),
        *(
            "1.2505E+03",
            "1,2505e3",
            "\xa01250.5\u200b",
            "'1250.5",
            "１２５０.５",
            "1250.5 m",
            "1.2505km",
        ),
    ],
)
def test_spellings_of_one_number(cell):
    assert read(cell) == (1250.5, [])


@pytest.mark.parametrize(
    ("cell", "value"), [("−3", -3), (",5", 0.5), ("0,250", 0.25), ("100 ft", 30.48), ("n/a", None)]
)
def test_other_values(cell, value):
    assert read(cell)[0] == value


@pytest.mark.parametrize(
    ("cell", "other", "delimiter", "value"),
    [
        ("1.250", "7", ",", 1.25),
        ("1.250", "7", "\t", 1.25),
        ("1.250", "7.5", ";", 1.25),
        ("1,250", "7,5", ";", 1.25),
        ("1,250", "7,5", ",", 1.25),
        ("1.250", "7,5", ";", 1250),
        ("1,250", "7.5", ",", 1250),
    ],
)
def test_the_rest_of_the_table_settles_three_digits_after_a_mark(cell, other, delimiter, value):
    warnings = [f"a, column 'height_m': {cell} was read as 1250."] if value == 1250 else []
    assert read(cell, other, delimiter) == (value, warnings)


@pytest.mark.parametrize(
    ("cell", "other", "delimiter"),
    [("1,250", "7", ","), ("1.250", "7", ";"), ("1,250", "7.5", ";"), ("1.250", "7,5", ",")],
)
def test_what_nothing_settles_is_refused(cell, other, delimiter):
    with pytest.raises(InputError, match=r"thousands separator. Write 1250, or"):
        read(cell, other, delimiter)


@pytest.mark.parametrize(
    "cell",
    [
        *(
            "NaN",
            "inf",
            "1e999",
            "#N/A",
            "1_000",
            "10²",
            "1½",
            "12 5",
            "1.5.2026",
            "1,25,0",
            "10-20",
        ),
        *("<5", "(5)", "5-", "5 MHz", "5 fathoms", "5 m?", "5'", "TRUE", "26-Mar", "9" * 400),
    ],
    ids=lambda cell: ascii(cell[:10]),
)
def test_what_is_not_one_number_is_refused(cell):
    with pytest.raises(InputError, match="a, line 2, column 'height_m': "):
        read(cell)
