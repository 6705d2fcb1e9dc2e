"""Table 21-4 of the Radio Regulations."""

import numpy as np
import pytest

from skyhop import InputError
from skyhop.baseband.criteria import article21

KA = (17800, 18600)
LOW_ORBITS = {"geostationary": False, "satellites": 48}
STILL = {"geostationary": True, "satellites": 1}


@pytest.mark.parametrize(
    ("band_mhz", "system", "low_db", "high_db", "words"),
    [
        ((2500, 2690), STILL, -136, -125, "one source"),
        ((3700, 4200), STILL, -152 + 23.98, -142 + 23.98, "converted from 4 kHz"),
        ((4500, 4800), LOW_ORBITS, -152 + 23.98, -142 + 23.98, "4.5 to 4.8 GHz"),
        ((6700, 6825), LOW_ORBITS, -137, -127, "6.7 to 6.825 GHz"),
        ((7250, 7750), STILL, -152 + 23.98, -142 + 23.98, "7.25 to 7.9 GHz"),
        ((8025, 8400), LOW_ORBITS, -150 + 23.98, -140 + 23.98, "8.025 to 8.5 GHz"),
        ((10700, 11700), STILL, -150 + 23.98, -140 + 23.98, ", geostationary"),
        ((10700, 11700), LOW_ORBITS, -126, -116, "non-geostationary"),
        ((11700, 12700), LOW_ORBITS, -124, -114, "by Region"),
        ((10700, 12700), LOW_ORBITS, -126, -116, "strictest"),
        (KA, STILL | {"satellites": 100}, -115, -105, "17.7 to 19.3 GHz"),
        ((17800, 19700), LOW_ORBITS | {"satellites": 720}, -131.26, -105, "X = 16.26"),
        ((19300, 19700), LOW_ORBITS | {"satellites": 5000}, -115, -105, "19.3 to 19.7 GHz"),
        ((37500, 40000), LOW_ORBITS, -120, -105, "37.5 to 40 GHz"),
        ((40500, 42000), LOW_ORBITS | {"satellites": 99}, -115, -105, "40.5 to 42 GHz"),
    ],
)
def test_the_rows(band_mhz, system, low_db, high_db, words):
    limit = article21.pfd_limit(band_mhz, **system)
    assert (limit.band_mhz, limit.elevations_deg) == (band_mhz, (0, 5, 25, 90))
    assert limit.levels_dbw_m2_mhz == pytest.approx([low_db, low_db, high_db, high_db], abs=0.005)
    assert words in limit.clause


@pytest.mark.parametrize(
    ("satellites", "most_visible", "x_db"),
    [
        (50, None, 0),
        (100, None, 2.10),
        (288, None, 10),
        (289, None, 10.01),
        (999, None, 20.30),
        (1000, 60, 20.3),
        (6000, 200, 23.01),
        (6001, 200, 24.01),
    ],
)
def test_x_grows_with_the_system(satellites, most_visible, x_db):
    assert article21.needs_most_visible(satellites) == (most_visible is not None)
    limit = article21.pfd_limit(
        KA, geostationary=False, satellites=satellites, most_visible=most_visible
    )
    assert limit.x_db == pytest.approx(x_db, abs=0.005)


@pytest.mark.parametrize(
    ("band_mhz", "system", "rows"),
    [
        ((2170, 2200), STILL, 0),
        ((2483.5, 2500), STILL, 0),
        ((3700, 4200), LOW_ORBITS, 0),
        ((37500, 40000), LOW_ORBITS | {"satellites": 100}, 0),
        ((10700, 12700), STILL, 1),
        ((7800, 8100), STILL, 2),
        ((19000, 20200), STILL, 2),
    ],
)
def test_a_band_with_an_unknown_part_has_no_limit(band_mhz, system, rows):
    assert article21.pfd_limit(band_mhz, **system) is None
    assert len(article21.limits_in(band_mhz, **system)) == rows


@pytest.mark.parametrize("system", [STILL, LOW_ORBITS, LOW_ORBITS | {"satellites": 720}])
def test_a_known_bands_limit_meets_every_row_in_it(system):
    bands_mhz = article21.known_bands_mhz(**system)
    assert (17700, 19700) in bands_mhz
    for band_mhz in bands_mhz:
        rows = [row.levels_dbw_m2_mhz for row in article21.limits_in(band_mhz, **system)]
        assert article21.pfd_limit(band_mhz, **system).levels_dbw_m2_mhz == (*np.min(rows, axis=0),)


@pytest.mark.parametrize(
    ("band_mhz", "changes", "message"),
    [
        (KA[::-1], {}, "lower edge"),
        ((np.nan, 1), {}, "band_mhz"),
        (KA, {"satellites": 0}, "satellites"),
        (KA, {"satellites": 1000}, "needs `most_visible`"),
        (KA, {"satellites": 1000, "most_visible": 1001}, "at most 1000"),
    ],
)
def test_bad_input_is_refused(band_mhz, changes, message):
    with pytest.raises(InputError, match=message):
        article21.pfd_limit(band_mhz, **LOW_ORBITS | changes)
