import io
import json
from contextlib import suppress
from datetime import UTC, datetime

import openpyxl
import pytest
from damage import damaged, quick
from element_samples import DEMO, RECORD, csv, kvn, tle, xml
from hypothesis import given
from support import REAL, needs_real

from skyhop.errors import InputError
from skyhop.sim.formats.elements import read_elements

FORMS = {
    "tle": tle(),
    "json": json.dumps([RECORD]),
    "xml": xml(RECORD),
    "kvn": kvn(),
    "csv": csv(),
    "csv with semicolons": csv().replace(",", ";").replace(";.", ";0.").replace(".", ","),
}
NAMES = ["ICO G1", "THAICOM 4", "DEMO-1 [+]", "DEMO-12 [-]", "DEMOSAT"]
CATALOGUE = "".join(tle(name, str(number)) for number, name in enumerate(NAMES, 1))


def read(text, **options):
    return read_elements(text.encode(), "a", **options)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("form", FORMS)
def test_the_form_is_told_by_content(form, encoding):
    assert read_elements(FORMS[form].encode(encoding), "a") == ([DEMO], [])


def test_a_workbook():
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append([*RECORD, "EPHEMERIS_TYPE"])
    name, epoch, *numbers = RECORD.values()
    book.active.append([name, epoch, *map(float, numbers), 0])
    book.save(file)
    assert read_elements(file.getvalue(), "a") == ([DEMO], [])


def test_epochs_that_a_spreadsheet_has_cut():
    with pytest.raises(InputError, match=r"a, line 2: .*Spreadsheets cut the seconds"):
        read(csv(RECORD | {"EPOCH": "3/1/2026 2:57"}))
    assert "whole minute" in read(csv(RECORD | {"EPOCH": "2026-03-01 02:57:00"}))[1][0]


@pytest.mark.parametrize(
    ("names", "exclude", "numbers"),
    [
        (["ico"], [], [1]),
        (["demo"], [], [3, 4]),
        (["Demo 1"], [], [3]),
        (["demo*"], [], [3, 4, 5]),
        (["*ico*", "ICO"], [], [1, 2]),
        (["4", "00001"], [], [1, 4]),
        (["demo"], ["[-]"], [3]),
        ([], ["*[+]", "5"], [1, 2, 4]),
    ],
)
def test_selection(names, exclude, numbers):
    assert [each.number for each in read(CATALOGUE, names=names, exclude=exclude)[0]] == numbers


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (CATALOGUE, {"names": ["ICO", "Thaikom"]}, "called 'Thaikom'. Did you mean 'THAICOM'"),
        (CATALOGUE, {"exclude": ["zzz"]}, "names start with ICO, THAICOM"),
        (CATALOGUE, {"names": [""]}, "no satellite called ''"),
        (CATALOGUE, {"exclude": ["*"]}, "every satellite is excluded"),
        (tle(""), {"names": ["demo"]}, "gives no names"),
        (tle() + tle("DEMO 2", anomaly=10), {}, "share the catalogue number 90001"),
        ("", {}, "no satellite. It is empty"),
        ("[]", {}, "no satellite"),
        ("No GP data found", {}, "no satellite. It says 'No GP data found'"),
        ('[{"error": "Log in first"}]', {}, "no satellite.*Log in first"),
        ("<!DOCTYPE html><style>p{}</style><h1>403 Forbidden</h1>", {}, "says '403 Forbidden'"),
        (",".join(RECORD), {}, "only a header"),
    ],
    ids=range(12),
)
def test_refusals(text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)


@pytest.mark.parametrize(("start", "day"), [(datetime(2026, 1, 12, tzinfo=UTC), 10), (None, 20)])
def test_a_duplicate_counts_once(start, day):
    text = "".join(tle(epoch=f"260{day:02}.00000000") for day in (1, 20, 10)) + tle(number="7")
    sets, (warning,) = read(text, start=start)
    assert [(each.number, each.epoch.day) for each in sets] == [(90001, day), (7, 1)]
    assert warning.endswith(": DEMO 1 (90001).")


def test_sets_without_numbers_are_not_duplicates():
    records = [RECORD | {"NORAD_CAT_ID": None, "MEAN_ANOMALY": angle} for angle in (0, 90, 90)]
    assert [each.mean_anomaly_deg for each in read(json.dumps(records))[0]] == [0, 90]


def test_debris_is_pointed_out():
    assert ": DEMO DEB. Exclude" in read(tle() + tle("DEMO DEB", "7"), names=["demo"])[1][0]


@quick
@given(damaged(*(text.encode() for text in FORMS.values())))
def test_damage_raises_nothing_but_input_error(content):
    with suppress(InputError):
        sets, _ = read_elements(content, "a")
        assert sets[0].satrec().no_kozai > 0


PUBLISHED = {
    "amateur-first20.tle": 20,
    "analyst-6digit-2026.json": 10,
    "decaying-2026.tle": 67,
    "geo-2026.tle": 574,
    "globalstar-2023.txt": 85,
    "globalstar-2025.csv": 85,
    "globalstar-2026.json": 28,
    "globalstar-2026.tle": 28,
    "globalstar-2line-2022.tle": 84,
    "iridium-next-2025.csv": 80,
    "iridium-next-2026.json": 80,
    "iridium-next-2026.tle": 80,
    "omm-celestrak-multi.xml": 19,
    "omm-celestrak.kvn": 1,
    "omm-celestrak.xml": 1,
    "omm-spacetrack.json": 1,
    "omm-spacetrack.kvn": 1,
    "omm-spacetrack.xml": 1,
    "oneweb-2026.tle": 651,
    "other-comm-o3b-2026.tle": 28,
    "spacetrack-alpha5-2022.3le": 20,
    "spacetrack-mss-2022.3le": 136,
    "starlink-first2000-2026.tle": 2000,
}


def published(name, **options):
    return read_elements((REAL / "orbits" / name).read_bytes(), name, **options)[0]


@needs_real
@pytest.mark.parametrize("name", PUBLISHED)
def test_published_files(name):
    assert len(published(name)) == PUBLISHED[name]


@needs_real
def test_published_forms_agree():
    assert published("omm-celestrak.kvn") == published("omm-celestrak.xml")
    kvn_sets, xml_sets, json_sets = (
        published(f"omm-spacetrack.{e}") for e in ("kvn", "xml", "json")
    )
    assert kvn_sets == xml_sets == json_sets
    for pair in zip(
        published("globalstar-2026.tle"), published("globalstar-2026.json"), strict=True
    ):
        one, other = (each.satrec().sgp4(2461158.5, 0)[1] for each in pair)
        assert one == pytest.approx(other, abs=0.002)


@needs_real
def test_published_quirks():
    assert [each.name for each in published("geo-2026.tle", names=["ICO"])] == ["ICO G1"]
    assert len(published("globalstar-2023.txt", exclude=["[-]"])) == 35
    with pytest.raises(InputError, match=r"no satellite.*Invalid query"):
        published("celestrak-error-reply.tle")
