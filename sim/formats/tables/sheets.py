"""The cells of a delimited text file or a workbook, before any meaning is given to them."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from ....errors import InputError
from ..text import decode
from .workbooks import Cell, is_workbook, read_workbook

Line = tuple[int, list[Cell]]  # its number from 1, and its cells

HEAD_LINES = 200  # how far down a header is looked for
_HEAD_CHARACTERS = 200_000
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
        lines: list[Line] = []
        with suppress(InputError):  # it comes again if this delimiter is the right one
            lines.extend(islice(self._lines(self.text[:_HEAD_CHARACTERS]), HEAD_LINES))
        return lines

    def lines(self) -> Iterator[Line]:
        return self._lines(self.text)

    def _lines(self, text: str) -> Iterator[Line]:
        if self.delimiter == " ":
            for number, line in enumerate(text.split("\n"), 1):
                fields = _SPACED.findall(re.sub(r"^\s*#\s*", "#", line))
                yield number, [quoted or bare for quoted, bare in fields]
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
    rows: list[Line]
    """Empty ones are left out."""
    noun: str = "row"
    delimiter = ""

    def place(self, number: int) -> str:
        return f"{self.source}, {self.noun} {number}" if number else self.source

    def head(self) -> list[Line]:
        return [(number, list(cells)) for number, cells in self.rows[:HEAD_LINES]]

    def lines(self) -> Iterator[Line]:
        return ((number, list(cells)) for number, cells in self.rows)


Sheet = TextSheet | WorkSheet


def read_sheets(content: bytes, source: str) -> list[Sheet]:
    """Everywhere that a table might be: each visible sheet, or the text under each delimiter."""
    if is_workbook(content):
        return [WorkSheet(source, *sheet) for sheet in read_workbook(content, source).items()]
    text = decode(content, source)
    if declared := re.match(r'"?sep=([^"\n])"?[,;\t ]*\n', text, re.IGNORECASE):
        return [TextSheet(source, text[declared.end() - 1 :], declared[1])]
    delimiters = [mark for mark in ",;\t| " if text.find(mark, 0, _HEAD_CHARACTERS) >= 0]
    return [TextSheet(source, text, mark) for mark in delimiters or ","]
