import io
import subprocess
import sys
import zipfile
from contextlib import suppress
from datetime import datetime, timedelta

import openpyxl
import pytest
from damage import damaged, quick
from hypothesis import given
from support import REAL, needs_real

from skyhop.errors import InputError
from skyhop.sim.formats.tables.table import Column, read_table
from skyhop.sim.formats.tables.workbooks import read_workbook

COLUMNS = [
    Column("name", "text"),
    Column("latitude", "latitude", required=True),
    Column("longitude", "longitude", required=True),
    Column("height_m", required=True, synonyms=("altitude",)),
    Column("frequency_mhz"),
]
HEADER = "name,latitude,longitude,height_m,frequency_mhz\n"
BODY = "Tromsø,69.65,18.96,420,\nHill,69.5,-19.25,310.5,2166\n"
CLEAN = HEADER + BODY
VALUES = [["Tromsø", 69.65, 18.96, 420, None], ["Hill", 69.5, -19.25, 310.5, 2166]]


def read(content):
    return read_table(content.encode() if isinstance(content, str) else content, "a", COLUMNS)


def values(table):
    return [[row.text("name"), *(row.number(c.name) for c in COLUMNS[1:])] for row in table.rows]


def workbook(rows=VALUES, change=None):
    book = openpyxl.Workbook()
    for row in [HEADER.strip().split(","), *rows]:
        book.active.append(row)
    if change:
        change(book)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


FORMS = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "semicolons": CLEAN.replace(",", ";").replace(".", ",").encode("cp1252"),
    "sep": "sep=:\n" + CLEAN.replace(",", ":"),
    "spaces": "# name  lat  lon  Height (m)  frequency\n"
    + BODY.replace(",\n", ",-\n# a\n").replace(",", "  "),
    "bars": "|" + (HEADER + "--,--,--,--,--\n" + BODY).replace(",", "|").replace("\n", "|\n|"),
    "padded": CLEAN.replace(",", " , "),
    "quoted": '"' + CLEAN.strip().replace(",", '","').replace("\n", '"\n"') + '"',
    "titles": "Route 7; north,,\nName,Coast\n\n# name, latitude, longitude, height\n" + CLEAN,
    "title block": "Name,Location\nDate,2026-03-01\n" + CLEAN,
    "gaps": ",,,,\n" + CLEAN.replace("\n", "\n,,,,\n\n# remark\n"),
    "empty columns": "".join(f",{line},,\n" for line in CLEAN.splitlines()),
    "trailing commas": HEADER + BODY.replace("\n", ",\n"),
    "synonyms": 'Site,LAT.,Long (°E),"Altitude\n(m)",Frequency [MHz]\n' + BODY,
    "row of units": HEADER + ",°N,deg,(m),MHz\n" + BODY,
    "other units": "name,lat,lon,height,frequency\n,-,-,m,GHz\n" + BODY.replace("2166", "2.166"),
    "header repeated": HEADER + BODY.replace("\n", "\n" + HEADER),
    "workbook": workbook(),
    "workbook of text": workbook([line.split(",") for line in BODY.splitlines()]),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_of_one_table(form):
    table = read(FORMS[form])
    assert (values(table), table.ignored, table.warnings) == (VALUES, [], [])


def test_what_was_found_and_where():
    table = read('Title\n\nlon,lat,height,owner\n1,2,3,"two\nlines"\n\n4,5,,x\n')
    assert (table.columns, table.ignored) == (["latitude", "longitude", "height_m"], ["owner"])
    assert [row.place for row in table.rows] == ["a, line 4", "a, line 7"]
    assert table.rows[1].text("name") is table.rows[1].number("frequency_mhz") is None
    with pytest.raises(InputError, match="a, line 7, column 'height': there is no value"):
        table.rows[1].required("height_m")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("Bad,69,5,19.25,310,2166", "this row has 6"),
        ("Bad,69,5,19.25,310,", "this row has 6"),
        ("Bad,north,19.25,310,2166", "'north' is not a latitude"),
    ],
)
def test_a_bad_row_spoils_no_other(line, cause):
    table = read(f"{HEADER}{line}\n{BODY}")
    with pytest.raises(InputError, match=f"a, line 2.*{cause}"):
        table.rows.pop(0).number("latitude")
    assert values(table) == VALUES


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (CLEAN.replace("420,", "420"), "line 2 has fewer fields"),
        (CLEAN + "#Old,69.1,19.1,300,2185\n", "line 4 starts with #"),
        ("Heights in feet\n" + CLEAN.replace("height_m", "height"), "taken to be in m"),
        (CLEAN + "\nSource: survey\n", "line 5 was taken for a footnote"),
        (HEADER.replace("\n", ",altitude\n") + BODY.replace("\n", ",9\n"), "'height_m' was used"),
    ],
)
def test_a_choice_is_stated(content, warning):
    table = read(content)
    assert values(table) == VALUES
    assert [warning in text for text in table.warnings] == [True]


def test_a_name_may_start_with_a_number_sign():
    assert read(CLEAN.replace("Hill", "#2")).rows[1].text("name") == "#2"


def test_a_total_is_pointed_out():
    assert "line 4 looks like a total" in read(CLEAN + "Total,1,2,3,4").warnings[0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        (BODY, "no header .* starts with 'Tromsø"),
        (CLEAN.replace("latitude", "latitute"), "no column latitude.* If 'latitute' is"),
        ("lat,lon,height,Height\n1,2,3,4\n", "both be height_m, and they differ"),
        (CLEAN.replace("Tromsø", '"Tromsø'), "line 2: a quotation mark opens"),
        (HEADER + '# old, "draft\n' + BODY, "line 2: a quotation mark opens"),
        ("lat,side,lon,height\n25.4,S,10,5\n", "part of 'lat'"),
        ("lat,lat sec,lon,height\n25,24,10,5\n", "part of 'lat'"),
        ("lat,lon,height (m),unit\n25.4,10,5,ft\n", "part of 'height"),
        ("lat,,lon,,height\n25,4,10,5,5\n", "column 2 has no title"),
        ("lat,lon,height,\n25.4,10,5,30\n", "column 4 has no title"),
        (workbook()[:-50], "cannot be read as a workbook"),
    ],
    ids=range(12),
)
def test_refusals(content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_a_workbooks_table_is_found_on_any_sheet_and_anywhere_on_it():
    def change(book):
        book.active.insert_rows(1, 3)
        book.active.insert_cols(1, 2)
        book.copy_worksheet(book.active).title = "Draft"
        book.copy_worksheet(book.active).sheet_state = "hidden"
        book.create_sheet("Cover", 0).append(["Name", "Coast route"])

    table = read(workbook(change=change))
    assert (values(table), table.rows[0].place) == (VALUES, "a, row 5")
    assert "only the sheet 'Sheet' was read, not 'Draft'. " in table.warnings[0]


@pytest.mark.parametrize("stray", [" ", "end"])
def test_a_stray_cell_far_away_is_read_without_the_gap(stray):
    content = workbook(change=lambda book: book.active.cell(2**20, 16_000, stray))
    (rows,) = read_workbook(content, "a").values()
    assert [number for number, _ in rows] == [1, 2, 3, *[2**20] * (stray != " ")]
    assert len(rows[0][1]) < 200
    assert values(read(content)) == VALUES


def test_so_is_one_in_an_open_document():
    def row(*texts):
        cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
        return f"<table:table-row>{''.join(map(cell.format, texts))}</table:table-row>"

    gap = row().replace("row>", 'row table:number-rows-repeated="1048000"><table:table-cell/>', 1)
    body = (
        "".join(row(*line.split(",")) for line in CLEAN.splitlines()) + gap + row(*" " * 99, "end")
    )
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f'<a><table:table table:name="a">{body}</table:table></a>')
    assert values(read(file.getvalue())) == VALUES


@pytest.mark.parametrize("cell", ["#N/A", "=1+1", True, datetime(2026, 3, 26)])
def test_a_workbooks_odd_cells_are_neither_blanks_nor_numbers(cell):
    row = read(workbook([["Hill", 1, 2, 3, cell]])).rows[0]
    with pytest.raises(InputError, match="a, row 2, column 'frequency_mhz'"):
        row.number("frequency_mhz")


def test_a_workbook_is_read_as_it_is_shown():
    def change(book):
        sheet = book.active
        sheet["F1"], sheet["F2"] = "p0_percent", 0.305
        sheet["F2"].number_format = "0.0%"
        sheet.merge_cells("D2:D3")

    content = workbook([[7, timedelta(hours=26, minutes=18), 2, 420], [8, 1, 2]], change)
    first, second = read_table(content, "a", [*COLUMNS, Column("p0_percent")]).rows
    assert (first.text("name"), first.number("latitude")) == ("7", 26.3)
    assert (first.number("p0_percent"), second.number("height_m")) == (30.5, 420)


@quick
@given(damaged(*(form.encode() if isinstance(form, str) else form for form in FORMS.values())))
def test_damage_raises_nothing_but_input_error(content):
    with suppress(InputError):
        assert all(abs(row[1] or 0) <= 90 for row in values(read(content)))


def test_readers_load_no_heavy_library():
    code = (
        "import sys; import skyhop.sim.formats.elements, skyhop.sim.formats.patterns.files;"
        "sys.exit(bool({'pandas', 'numba', 'matplotlib'} & sys.modules.keys()))"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@needs_real
def test_a_register_of_links():
    columns = [Column("tx_latitude", "latitude"), Column("eirp_dbw"), Column("frequency_ghz")]
    table = read_table((REAL / "links" / "fcc-uls-2015-links.csv").read_bytes(), "a", columns)
    assert [row.number("eirp_dbw") for row in table.rows].count(None) == 4
    assert max(row.required("frequency_ghz") for row in table.rows) == 23.235
    assert len([row.required("tx_latitude") for row in table.rows]) == 123
