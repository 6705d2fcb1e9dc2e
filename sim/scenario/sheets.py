"""The cells of a delimited text file or a workbook, before any meaning is given to them."""

import csv
import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, time, timedelta
from itertools import islice

from ...errors import InputError
from .text import decode

Cell = str | float
Line = tuple[int, list[Cell]]  # its number from 1, and its cells

HEAD_LINES = 200  # how far down a header is looked for
MAX_UNPACKED_BYTES = 500_000_000
MAX_CELLS = 20_000_000
_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# A word, or words in quotes, with any unit in brackets that follows.
_SPACED = re.compile(r'"([^"]*)"(?!\S)|(\S+(?: +[(\[][^)\]]*[)\]])?)')


@dataclass(frozen=True)
class TextSheet:
    """A text file, as one delimiter would divide it."""

    source: str
    text: str
    delimiter: str
    name = ""

    def place(self, number: int) -> str:
        return f"{self.source}, line {number}"

    def head(self) -> list[Line]:
        try:
            return list(islice(self._lines(self.text[:200_000]), HEAD_LINES))
        except InputError:
            return []

    def lines(self) -> Iterator[Line]:
        return self._lines(self.text)

    def _lines(self, text: str) -> Iterator[Line]:
        if self.delimiter == " ":
            for number, line in enumerate(text.split("\n"), 1):
                yield (
                    number,
                    [quoted or bare for quoted, bare in _SPACED.findall(line.lstrip("# "))],
                )
            return
        reader = csv.reader(io.StringIO(text), delimiter=self.delimiter, skipinitialspace=True)
        number = 1
        try:
            for cells in reader:
                yield number, [cell.strip() for cell in cells]
                number = reader.line_num + 1
        except csv.Error:
            raise InputError(
                f"{self.place(number)}: a field is far too long. Look for a quotation mark that "
                "is never closed."
            ) from None


@dataclass(frozen=True)
class WorkSheet:
    """One sheet of a workbook."""

    source: str
    name: str
    rows: list[list[Cell]]
    delimiter = ""

    def place(self, number: int) -> str:
        return f"{self.source}, row {number}"

    def head(self) -> list[Line]:
        return list(islice(self.lines(), HEAD_LINES))

    def lines(self) -> Iterator[Line]:
        return enumerate(self.rows, 1)


Sheet = TextSheet | WorkSheet


def is_workbook(content: bytes) -> bool:
    """Whether `content` starts as XLSX, ODS and XLS files do."""
    return content.startswith((_ZIP, _OLE))


def read_sheets(content: bytes, source: str) -> list[Sheet]:
    """Everywhere that a table might be: each visible sheet, or the text under each delimiter."""
    if is_workbook(content):
        return list(_work_sheets(content, source))
    text = decode(content, source)
    if declared := re.match(r'"?sep=(.)"?[,;\t ]*\n', text, re.IGNORECASE):
        if declared[1] != '"':
            return [TextSheet(source, text[declared.end() - 1 :], declared[1])]
    delimiters = [mark for mark in ",;\t| " if text.find(mark, 0, 200_000) >= 0]
    return [TextSheet(source, text, mark) for mark in delimiters or ","]


def _work_sheets(content: bytes, source: str) -> list[WorkSheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        unreadable = _inspect_xlsx(content, source) if content.startswith(_ZIP) else {}
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = []
        for about in book.sheets_metadata:
            if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
                sheet = book.get_sheet_by_name(about.name)
                rows = [list(map(_cell, row)) for row in sheet.to_python(skip_empty_area=False)]
                for (row, column), text in unreadable.get(about.name, {}).items():
                    rows += [[] for _ in range(row + 1 - len(rows))]
                    rows[row] += [""] * (column + 1 - len(rows[row]))
                    rows[row][column] = text
                for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
                    for cells in rows[top + 1 : bottom + 1]:  # shown as every row's value
                        cells[left : left + 1] = rows[top][left : left + 1]
                sheets.append(WorkSheet(source, about.name, rows))
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine's Rust is no Exception
        raise InputError(
            f"{source} cannot be read as a workbook ({error}). If it is an archive, unpack it; "
            "otherwise save it again as XLSX or CSV, without a password."
        ) from None
    return sheets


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


def _inspect_xlsx(content: bytes, source: str) -> dict[str, dict[tuple[int, int], str]]:
    return {}
