import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from skyhop.baseband import BTable
from skyhop.errors import InputError


def test_a_one_sided_table_is_mirrored_and_holds_its_ends():
    table = BTable([1, 3], [20, 30])
    assert table.at([-9, -2, 0, 1, 2.5, 9]) == pytest.approx([30, 25, 20, 20, 27.5, 30])


def test_a_two_sided_table_is_read_as_it_is():
    assert BTable([-1, 1], [20, 30]).at([-5, -0.5, 0.5]) == pytest.approx([20, 22.5, 27.5])


def test_one_row_is_a_flat_b():
    assert BTable(0, 26).at([[-40], [0], [3]], [0, 0.025, 100]) == pytest.approx(
        np.full((3, 3), 26)
    )


def test_the_average_is_of_power():
    mean = 0.9 / np.log(10)  # of 10^-x from 0 to 1
    assert BTable([0, 1], [0, 10]).at(0.5, 1) == pytest.approx(-10 * np.log10(mean))


@settings(derandomize=True, deadline=None, max_examples=150)
@given(
    rows=st.dictionaries(st.integers(-40, 40), st.floats(0, 90), min_size=1, max_size=40),
    centre=st.floats(-15, 15),
    width=st.floats(0, 30),
)
def test_the_average_matches_brute_force(rows, centre, width):
    offsets = np.array(sorted(rows)) / 4
    b_db = [rows[key] for key in sorted(rows)]
    across = centre + width * ((np.arange(50_000) + 0.5) / 50_000 - 0.5)
    sampled = np.interp(np.abs(across) if offsets[0] >= 0 else across, offsets, b_db)
    expected = -10 * np.log10(np.mean(10 ** (-sampled / 10)))
    assert BTable(offsets, b_db).at(centre, width) == pytest.approx(expected, abs=0.001)


def test_a_high_b_is_not_lost_beside_a_low_one():
    table = BTable(np.arange(9), [0, 0, 250, 250, 250, 250, 250, 0, 0])
    assert table.at([4, 4, 4.5], [3, 1e-12, 1e-20]) == pytest.approx(250)


def test_no_carriers_give_no_values():
    assert BTable([0, 1], [20, 30]).at([], 0.025).shape == (0,)


def test_a_table_does_not_change():
    b_db = np.array([20.0, 30.0])
    table = BTable([0, 1], b_db)
    b_db[0] = 0
    assert table.at(0) == pytest.approx(20)
    with pytest.raises(ValueError, match="read-only"):
        table.b_db[0] = 0


@pytest.mark.parametrize(
    ("offsets", "b_db", "message"),
    [
        ([], [], "at least one row"),
        ([0, 1], [20], "for each offset"),
        ([0, 2, 1], [1, 2, 3], "1 after 2"),
        ([0, 0], [1, 2], "each offset once"),
        ([0, 1], [20, np.nan], "b_db"),
    ],
)
def test_a_bad_table_is_refused(offsets, b_db, message):
    with pytest.raises(InputError, match=message):
        BTable(offsets, b_db)


def test_a_negative_bandwidth_is_refused():
    with pytest.raises(InputError, match="bandwidth_mhz"):
        BTable(0, 26).at(0, -1)
