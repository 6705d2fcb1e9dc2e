"""The cells of XLSX, XLS and ODS workbooks, as their user sees them."""

import io
import re
import zipfile
from collections.abc import Iterator
from datetime import date, time, timedelta
from xml.etree import ElementTree

from ....errors import InputError
from .gaps import Axis, closed_ods, closed_xlsx, column_index

Cell = str | float
_Repairs = tuple[Axis, dict[tuple[int, int], str]]  # the rows, and cells by row and column

MAX_UNPACKED_BYTES = 500_000_000
MAX_CELLS = 20_000_000  # in the rectangle round a sheet's values, all of which is held in memory
_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c\s[^<>]*?\br="([A-Za-z]+)(\d+)"[^<>]*(?<!/)>(?!</)')
_BUILT_IN_PERCENT_FORMATS = {"9", "10"}


def is_workbook(content: bytes) -> bool:
    """Whether `content` starts as XLSX, ODS and XLS files do."""
    return content.startswith((_ZIP, _OLE))


def read_workbook(content: bytes, source: str) -> dict[str, list[tuple[int, list[Cell]]]]:
    """The rows of each visible sheet that hold something, with their numbers, from column A."""
    try:
        repairs: dict[str, _Repairs] = {}
        if content.startswith(_ZIP):
            content = _prepared(content, source, repairs)
        return dict(_visible_sheets(content, repairs))
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine's Rust is no Exception
        raise InputError(
            f"{source} cannot be read as a workbook ({error}). If it is an archive, unpack it; "
            "otherwise save it again as XLSX or CSV, without a password."
        ) from None


def _visible_sheets(
    content: bytes, repairs: dict[str, _Repairs]
) -> Iterator[tuple[str, list[tuple[int, list[Cell]]]]]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet or about.visible != SheetVisibleEnum.Visible:
            continue
        sheet = book.get_sheet_by_name(about.name)
        numbering, corrections = repairs.get(about.name, (Axis(), {}))
        rows = [
            list(map(_cell, row)) if row.count("") < len(row) else []
            for row in sheet.to_python(skip_empty_area=False)
        ]
        for (row, column), text in corrections.items():
            rows += [[] for _ in range(row + 1 - len(rows))]
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = text
        for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
            for cells in rows[top + 1 : bottom + 1]:  # a merged value belongs to each of its rows
                if merged := rows[top][left : left + 1]:
                    cells += [""] * (left + 1 - len(cells))
                    cells[left] = merged[0]
        filled = [(at, row) for at, row in enumerate(rows) if row.count("") < len(row)]
        width = max((len(row) for _, row in filled), default=0)
        yield (
            about.name,
            [(numbering.original(at) + 1, row + [""] * (width - len(row))) for at, row in filled],
        )


def _cell(value: object) -> Cell:
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    if isinstance(value, timedelta):  # what a spreadsheet makes of 26:18:00
        minutes, seconds = divmod(abs(value.total_seconds()), 60)
        sign = "-" if value < timedelta(0) else ""
        return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return value.isoformat() if isinstance(value, date | time) else str(value)


def _prepared(content: bytes, source: str, repairs: dict[str, _Repairs]) -> bytes:
    """An XLSX or ODS file that calamine can hold, and by sheet what to repair afterwards."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise InputError(
            f"{source} unpacks to over {MAX_UNPACKED_BYTES // 10**6} MB. Save only the table."
        )
    changed = {}
    if "content.xml" in archive.namelist():
        changed["content.xml"] = closed_ods(archive.read("content.xml"))
    percent_styles = _percent_styles(archive)
    for name, path in _xlsx_sheets(archive):
        xml, rows, columns = closed_xlsx(archive.read(path))
        if rows.moves or columns.moves:
            changed[path] = xml
        _check_extent(xml, f"{source}, sheet {name!r}")
        suspect = percent_styles or re.search(rb't="e"|[<:]f[ >]', xml)
        repairs[name] = rows, dict(_misreported(xml, percent_styles)) if suspect else {}
    if not changed:
        return content
    with zipfile.ZipFile(file := io.BytesIO(), "w") as copy:
        for path in dict.fromkeys(archive.namelist()):
            copy.writestr(path, changed.get(path) or archive.read(path))
    return file.getvalue()


def _xlsx_sheets(archive: zipfile.ZipFile) -> Iterator[tuple[str, str]]:
    """Each sheet's name, and its path in the archive."""
    if "xl/workbook.xml" not in archive.namelist():
        return
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        if target := targets.get(next((v for k, v in sheet.items() if k.endswith("}id")), "")):
            yield sheet.get("name", ""), target[1:] if target.startswith("/") else f"xl/{target}"


def _percent_styles(archive: zipfile.ZipFile) -> set[str]:
    if "xl/styles.xml" not in archive.namelist():
        return set()
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    formats = _BUILT_IN_PERCENT_FORMATS | {
        custom.get("numFmtId")
        for custom in styles.iterfind("{*}numFmts/{*}numFmt")
        if "%" in re.sub(r'"[^"]*"|\\.', "", custom.get("formatCode", ""))
    }
    used = styles.iterfind("{*}cellXfs/{*}xf")
    return {str(at) for at, style in enumerate(used) if style.get("numFmtId") in formats}


def _check_extent(xml: bytes, place: str) -> None:
    filled = _FILLED_CELL.findall(xml)
    last_row = max(map(int, {row for _, row in filled}), default=0)
    last_column = max(
        (column_index(letters.decode()) for letters in {c for c, _ in filled}), default=0
    )
    if last_row * (last_column + 1) > MAX_CELLS:
        raise InputError(
            f"{place} spreads over more than {MAX_CELLS:,} cells. Delete what lies outside the "
            "table, or save it as CSV."
        )


def _misreported(xml: bytes, percent_styles: set[str]) -> Iterator[tuple[tuple[int, int], str]]:
    """calamine gives a blank for #N/A and for a formula never calculated, and 0.3 for 30%."""
    for _, cell in ElementTree.iterparse(io.BytesIO(xml)):
        if cell.tag.endswith("}row"):
            cell.clear()
        if not cell.tag.endswith("}c"):
            continue
        kind, parts = cell.get("t", "n"), {part.tag.rpartition("}")[2]: part.text for part in cell}
        if kind == "e":
            text = parts.get("v") or "#N/A"
        elif "f" in parts and kind == "n" and not parts.get("v"):
            text = f"={parts['f'] or ''}"
        elif kind == "n" and parts.get("v") and cell.get("s") in percent_styles:
            text = f"{100 * float(parts['v'] or 0):.12e}%"
        else:
            continue
        if reference := re.fullmatch(r"([A-Z]+)(\d+)", cell.get("r", "")):
            yield (int(reference[2]) - 1, column_index(reference[1])), text
