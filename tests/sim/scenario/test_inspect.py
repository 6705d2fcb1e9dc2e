"""`skyhop inspect`, and the same record in a run's report."""

import re
from contextlib import suppress

import pytest
from damage import damaged, quick
from element_samples import csv, kvn, tle
from hypothesis import given
from hypothesis import strategies as st
from station_samples import FORMS
from support import CONFIGS, DATA, REAL, cli, needs_real, with_stations

import skyhop
from skyhop import InputError

TEXT = "Nombre;Latitud;Longitud;Altura (ft);Frecuencia [GHz];Dueño\n"
TEXT += "Peña;43,5;-5,7;1000;;<b>\nB;43,3;-5,9;2000;2,4870;x\n"


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        ((CONFIGS / "leo-f-route.csv").read_bytes(), "stations"),
        ((CONFIGS / "register.csv").read_bytes(), "register"),
        *((path.read_bytes(), "interferers") for path in sorted(CONFIGS.glob("check-*.csv"))),
        ((DATA / "cases/ground-cells/cells.csv").read_bytes(), "cells"),
        ((DATA / "cases/leo-f/b-factor.csv").read_bytes(), "b-factor"),
        *((text.encode(), "elements") for text in (tle(), kvn(), csv())),
        (b"angle,gain\n0,33\n180,-9\n", "pattern"),
        (b"lat,lon,altitude,azimuth,freq\n43.3,-5.9,1120,36,2487\n", "register"),
        *((FORMS[name].encode(), "stations") for name in ("KML", "GeoJSON points", "German")),
        (FORMS["workbook"], "stations"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_kind_is_told_from_the_content(content, kind, tmp_path):
    (tmp_path / "file").write_bytes(content)
    found = skyhop.inspect(tmp_path / "file")
    assert (found.kind, bool(found.values)) == (kind, True)


def test_it_shows_the_encoding_the_columns_and_the_values(tmp_path):
    (tmp_path / "a.csv").write_bytes(TEXT.encode("cp1252"))
    found = skyhop.inspect(tmp_path / "a.csv")
    assert re.fullmatch("Text, parted by semicolons; header in line 1; .*cp1252.*", found.form)
    uses = [(use["read_as"], use["unit"]) for use in found.columns]
    assert uses[3:] == [("height_m", "ft"), ("frequency_mhz", "GHz"), ("", "")]
    assert (found.values[0]["name"], found.values[0]["height_m"]) == ("Peña", 304.8)
    assert re.search(r"6 +Due.o +\(ignored\)", cli("inspect", tmp_path / "a.csv").stdout)


def test_a_scenario_shows_each_of_its_files():
    found = skyhop.inspect(DATA / "cases/ground-cells/study.toml")
    assert [each.kind for each in (found, *found.files)] == ["scenario", "stations", "cells"]


def test_a_file_that_a_run_would_refuse_exits_with_2(tmp_path):
    (tmp_path / "a.csv").write_text("a;b\n1;2\n")
    done = cli("inspect", tmp_path / "a.csv")
    assert done.returncode == 2
    assert "'a;b', parted by semicolons" in done.stderr


def test_a_run_records_the_same(tmp_path):
    result = skyhop.run(with_stations(tmp_path, TEXT, {"time.duration": "1 h"}), tmp_path / "out")
    recorded = result.summary["provenance"]["columns"]
    assert recorded == {"stations.csv": skyhop.inspect(tmp_path / "stations.csv").columns}
    assert "Frecuencia [GHz]" in (tmp_path / "out/report.html").read_text(encoding="utf-8")


@quick
@given(
    damaged(*(form.encode() if isinstance(form, str) else form for form in FORMS.values())),
    st.sampled_from([None, "stations", "register"]),
    st.dictionaries(
        st.sampled_from(["latitude", "rx_longitude", "mast_m", "frequency_khz", "ignore"]),
        st.sampled_from([1, 2, 3, 6, "Lat", [2, 3]]),
        max_size=2,
    ),
)
def test_damage_raises_nothing_but_input_error(tmp_path_factory, content, kind, columns):
    (path := tmp_path_factory.getbasetemp() / "damaged").write_bytes(content)
    with suppress(InputError):
        found = skyhop.inspect(path, kind=kind, columns=columns)
        assert all(abs(each.get("latitude") or 0) <= 90 for each in found.values)


@needs_real
@pytest.mark.parametrize(("folder", "kind"), [("orbits", "elements"), ("antennas", "pattern")])
def test_published_files(folder, kind):
    paths = [path for path in (REAL / folder).iterdir() if "error" not in path.name]
    assert {skyhop.inspect(path).kind for path in paths} == {kind}
