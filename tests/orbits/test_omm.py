import json

import pytest
from element_samples import DEMO, RECORD, kvn, xml

from skyhop.errors import InputError
from skyhop.orbits.omm import from_record, parse_omm


@pytest.mark.parametrize(
    "text",
    [
        json.dumps([RECORD]),
        json.dumps(RECORD | {"MEAN_MOTION": 12.62345678, "NORAD_CAT_ID": 90001, "SITE": None}),
        json.dumps({"data": [{key.lower(): value for key, value in RECORD.items()}]}),
        kvn(),
        kvn(RECORD | {"COMMENT": "a = b", "INCLINATION": "52 [deg]", "REF_FRAME": "TEME"}),
        xml(RECORD),
        "\n" + xml({}, RECORD).replace("<INCLINATION>", '<INCLINATION units="deg">'),
    ],
)
def test_forms_of_one_set(text):
    assert parse_omm(text, "a") == [DEMO]


@pytest.mark.parametrize("text", [kvn() * 2, xml(RECORD, RECORD), json.dumps([RECORD]) * 2])
def test_every_message_is_read(text):
    assert parse_omm(text, "a") == [DEMO, DEMO]


@pytest.mark.parametrize(
    "epoch",
    [
        "2026-060T02:57:46.665792",
        "2026-03-01 02:57:46,665792Z",
        "2026-02-28T21:27:46.665792-05:30",
    ],
)
def test_forms_of_epoch(epoch):
    assert from_record(RECORD | {"EPOCH": epoch}, "a") == DEMO


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("MEAN_ELEMENT_THEORY", "SGP4-XP"),
        ("MEAN_ELEMENT_THEORY", "DSST"),
        ("EPHEMERIS_TYPE", "4"),
        ("REF_FRAME", "EME2000"),
        ("CENTER_NAME", "MOON"),
        ("TIME_SYSTEM", "TAI"),
        ("INCLINATION", "0.9 [rad]"),
        ("MEAN_MOTION", "NaN"),
        ("BSTAR", ""),
        ("NORAD_CAT_ID", "1.5"),
        ("EPOCH", "2026-03-01 02:57"),
        ("EPOCH", "01/03/2026 02:57:46"),
        ("EPOCH", "2026-02-30T02:57:46"),
        ("EPOCH", "2026-366T02:57:46"),
    ],
)
@pytest.mark.parametrize("write", [kvn, xml, json.dumps])
def test_what_sgp4_would_get_wrong_is_refused(write, key, value):
    with pytest.raises(InputError, match=rf"a, (line|entry) \d: .*{key}"):
        parse_omm(write(RECORD | {key: value}), "a")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (json.dumps([RECORD])[:-20], "cut short"),
        (xml(RECORD)[:-20], "cut short"),
        (json.dumps([RECORD, {"error": "limit"}]), "entry 2"),
        (kvn() + "CCSDS_OMM_VERS = 2.0", "line 13: .* no EPOCH"),
        (kvn() + "INCLINATION = 53", "INCLINATION twice"),
        ('<!DOCTYPE a [<!ENTITY e "DEMO">]><ndm>&e;</ndm>', "DOCTYPE"),
        ('{"a":' * 100_000, "nested"),
    ],
    ids=range(7),
)
def test_damage_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        parse_omm(text, "a")


def test_an_integer_may_carry_a_plus_sign():
    signed = RECORD | {"NORAD_CAT_ID": "+90001", "EPHEMERIS_TYPE": "+0"}
    assert parse_omm(kvn(signed), "a") == [DEMO]
