"""Closing the empty stretches of a workbook, so that a stray cell far away costs nothing.

calamine holds the whole rectangle round a sheet's cells in memory.
"""

import re
from bisect import bisect_right
from collections.abc import Iterable
from itertools import pairwise

_WIDEST_GAP = 100
_CELL = re.compile(rb'(<(?:\w+:)?c\s[^<>]*?\br=")([A-Za-z]{1,3})(\d{1,7})"')
_ROW = re.compile(rb'(<(?:\w+:)?row\s[^<>]*?\br=")(\d{1,7})"')
_RANGE = re.compile(rb'<(?:\w+:)?(?:mergeCell|dimension)\s[^<>]*?\bref="[^"]*"')
_REFERENCE = re.compile(rb"([A-Z]{1,3})(\d{1,7})")
_ODS_REPEAT = re.compile(
    rb'(<table:table-row [^<>]*?number-rows-repeated=")\d{4,}'
    rb'(?="[^<>]*>(?:<table:table-cell(?![^<>]*value)[^<>]*/>)*</table:table-row>)'
    rb'|(<table:table-cell (?![^<>]*value)[^<>]*?number-columns-repeated=")\d{4,}(?="[^<>]*/>)'
)


class Axis:
    """The rows or the columns of a sheet, from 0, with each wide gap narrowed."""

    def __init__(self, used: Iterable[int] = ()) -> None:
        self._old, self._new = [0], [0]
        size = 0
        for before, after in pairwise([-1, *sorted(set(used))]):
            if after - before > 10 * _WIDEST_GAP:
                self._old.append(after)
                self._new.append(size + _WIDEST_GAP)
            size = self.narrowed(after) + 1

    @property
    def moves(self) -> bool:
        return len(self._old) > 1

    def narrowed(self, index: int) -> int:
        at = max(bisect_right(self._old, index) - 1, 0)
        moved = self._new[at] + index - self._old[at]
        return min([moved, *(start - 1 for start in self._new[at + 1 : at + 2])])

    def original(self, index: int) -> int:
        at = bisect_right(self._new, index) - 1
        return self._old[at] + index - self._new[at]


def closed_xlsx(xml: bytes) -> tuple[bytes, Axis, Axis]:
    """A sheet's XML with its cells moved together, and its rows and columns."""
    cells = _CELL.findall(xml)
    rows = Axis(int(row) - 1 for row in {row for _, _, row in cells})
    columns = Axis(column_index(letters.decode()) for letters in {c for _, c, _ in cells})
    if not (rows.moves or columns.moves):
        return xml, rows, columns

    def row(number: bytes) -> bytes:
        return b"%d" % (rows.narrowed(int(number) - 1) + 1)

    def reference(letters: bytes, number: bytes) -> bytes:
        return _letters(columns.narrowed(column_index(letters.decode()))) + row(number)

    xml = _CELL.sub(lambda m: m[1] + reference(m[2], m[3]) + b'"', xml)
    xml = _ROW.sub(lambda m: m[1] + row(m[2]) + b'"', xml)
    xml = _RANGE.sub(lambda m: _REFERENCE.sub(lambda r: reference(r[1], r[2]), m[0]), xml)
    return xml, rows, columns


def closed_ods(xml: bytes) -> bytes:
    """Thousands of empty rows or cells in a run become a few."""
    return _ODS_REPEAT.sub(lambda m: (m[1] or m[2]) + b"%d" % _WIDEST_GAP, xml)


def column_index(letters: str) -> int:
    """A is 0 and AA is 26."""
    return sum((ord(c) - ord("A") + 1) * 26**at for at, c in enumerate(letters.upper()[::-1])) - 1


def _letters(index: int) -> bytes:
    return (_letters(index // 26 - 1) if index >= 26 else b"") + bytes([ord("A") + index % 26])
