import dataclasses
import pickle
from datetime import UTC, datetime, timedelta, timezone

import numpy as np
import pytest
from sgp4.api import Satrec
from skyfield.api import EarthSatellite, load
from support import REAL, needs_real

from skyhop.errors import InputError
from skyhop.orbits.elements import ElementSet, checked
from skyhop.orbits.tle import parse_tle

SET = ElementSet(
    name="DEMO 1",
    number=90001,
    epoch=datetime(2026, 3, 1, 6, 30, 15, 123456, tzinfo=UTC),
    mean_motion_rev_day=2.0,
    eccentricity=0.5,
    inclination_deg=63.4,
    node_deg=10.0,
    perigee_deg=270.0,
    mean_anomaly_deg=30.0,
)


def position_km(satrec, jd=2461102.5):
    return np.array(satrec.sgp4(jd, 0.25)[1])


def test_apsides_are_radii():
    # Two revolutions in 86,400 s is a semi-major axis of 26,610.2 km.
    assert SET.apogee_km == pytest.approx(1.5 * 26610.2, abs=0.1)
    assert SET.perigee_km == pytest.approx(0.5 * 26610.2, abs=0.1)


@pytest.mark.parametrize("number", [0, 339_999, 340_000, 799_500_001])
def test_any_catalogue_number_propagates(number):
    other = dataclasses.replace(SET, number=number)
    assert (position_km(other.satrec()) == position_km(SET.satrec())).all()


def test_epoch_is_kept_to_the_microsecond_in_any_zone():
    local = dataclasses.replace(SET, epoch=SET.epoch.astimezone(timezone(timedelta(hours=-9))))
    satrec = local.satrec()
    assert satrec.jdsatepoch == 2461100.5
    assert satrec.jdsatepochF * 86400 == pytest.approx(23415.123456, abs=1e-7)
    seen = EarthSatellite.from_satrec(satrec, load.timescale()).epoch.utc_datetime()
    assert abs(seen - SET.epoch) < timedelta(microseconds=50)


def test_a_set_can_be_sent_to_another_process():
    assert pickle.loads(pickle.dumps(SET)) == SET


@pytest.mark.parametrize(
    "change",
    [
        {"eccentricity": 1.0},
        {"mean_motion_rev_day": 0.0},
        {"mean_motion_rev_day": 1527.9},
        {"inclination_deg": 181.0},
        {"bstar": float("nan")},
    ],
)
def test_what_is_no_orbit_is_refused(change):
    with pytest.raises(InputError, match=r"here: .* of DEMO 1"):
        checked(dataclasses.replace(SET, **change), "here")


@needs_real
def test_positions_are_those_of_sgp4s_own_parser():
    compared = 0
    for path in (REAL / "orbits").glob("*.[t3][lx][et]"):
        lines = [line for line in path.read_text().splitlines() if line[:2] in ("1 ", "2 ")]
        sets = parse_tle(path.read_text(), path.name)
        for ours, first, second in zip(sets, lines[::2], lines[1::2], strict=True):
            theirs = Satrec.twoline2rv(first, second)
            assert ours.number == theirs.satnum
            jd = theirs.jdsatepoch + 1
            np.testing.assert_allclose(
                position_km(ours.satrec(), jd), position_km(theirs, jd), rtol=0, atol=1e-6
            )
            compared += 1
    assert compared > 3000
