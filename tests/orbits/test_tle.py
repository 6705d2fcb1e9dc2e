import numpy as np
import pytest
from element_samples import DEMO, signed, tle
from sgp4.api import Satrec

from skyhop.errors import InputError
from skyhop.orbits.tle import parse_tle

NAME, FIRST, SECOND = tle().splitlines()


@pytest.mark.parametrize(
    "text",
    [
        tle(),
        tle("0 DEMO 1"),
        tle("DEMO 1          ").replace("\n", "\r\n"),
        tle().replace("\n", "  \n\n   "),
        tle().replace(" ", "\xa0"),
        "Demo system\n# of 1 March\n" + tle() + "# the end",
    ],
)
def test_forms_of_one_set(text):
    assert parse_tle(text, "a.tle") == [DEMO]


def test_position_is_that_of_sgp4s_own_parser():
    ours, theirs = parse_tle(tle(), "a.tle")[0].satrec(), Satrec.twoline2rv(FIRST, SECOND)
    np.testing.assert_allclose(
        ours.sgp4(2461130.5, 0.3)[1], theirs.sgp4(2461130.5, 0.3)[1], rtol=0, atol=1e-6
    )


@pytest.mark.parametrize(("field", "number"), [("5", 5), ("A0001", 100001), ("Z9999", 339999)])
def test_a_nameless_set_is_called_by_its_number(field, number):
    _, elements = parse_tle(tle() + tle("", field), "a.tle")
    assert (elements.name, elements.number) == (str(number), number)


@pytest.mark.parametrize(
    ("field", "bstar"), [(" 12345+1", 1.2345), (" 00000 0", 0), (" " * 8, 0), ("87000-10", 8.7e-11)]
)
def test_drag_term(field, bstar):
    first = signed(FIRST[:-1].replace("-12345-4", field))
    assert parse_tle(f"{first}\n{SECOND}", "a.tle")[0].bstar == bstar


@pytest.mark.parametrize(("epoch", "year"), [("57300.00000000", 1957), ("56001.00000000", 2056)])
def test_century(epoch, year):
    assert parse_tle(tle(epoch=epoch), "a.tle")[0].epoch.year == year


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([FIRST, SECOND.replace("52.0", "53.0")], "line 2: the checksum"),
        ([FIRST, SECOND.replace("  52.0000 ", " 52.0000  ")], "line 2: .* shifted"),
        ([FIRST, SECOND.replace("12.62345678", "1.262345678")], "line 2: .* mean motion"),
        ([" ".join(FIRST.split()), SECOND], "line 1: .* 69 characters"),
        ([FIRST[:-1], SECOND], "line 1: .* has 68"),
        ([FIRST, signed(SECOND[:-1].replace("90001", "90002"))], "line 2: .* satellite 90002"),
        ([SECOND, FIRST], "line 1: line 1 of an element set should be here"),
        ([FIRST, NAME, FIRST, SECOND], "line 2: line 2 of"),
        ([FIRST, SECOND, FIRST], "line 3: the file ends"),
        ([FIRST, SECOND, "DEMO 2"], "line 3: no element set follows 'DEMO 2'"),
        ([FIRST, SECOND, "No data found", NAME, FIRST, SECOND], "line 3: no element set"),
        ([f'"{FIRST}"', f'"{SECOND}"', NAME, FIRST, SECOND], "line 1: "),
        (tle(kind="4").splitlines(), "line 2: .*SGP4-XP"),
        (tle(epoch="26400.00000000").splitlines(), "line 2: .* day 400"),
    ],
)
def test_damage_is_refused_with_its_line(lines, message):
    with pytest.raises(InputError, match=f"a.tle, {message}"):
        parse_tle("\n".join(lines), "a.tle")
