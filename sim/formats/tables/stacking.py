"""Headers of several rows, whose upper cells are merged over groups of columns."""

import re
from dataclasses import replace
from itertools import zip_longest

from .cell_units import find_unit, words
from .layout import Header, Recogniser, filled_lines, is_numeric
from .numbers import is_placeholder
from .part_names import part_of
from .workbooks import Cell

_MOST_ROWS_EACH_WAY = 2


def stacked(header: Header, recognise: Recogniser) -> Header:
    """The header with the rows under and over it that belong to it."""
    lines = filled_lines(header.sheet)
    below = [line for line in lines if line[0] > header.number][:_MOST_ROWS_EACH_WAY]
    above = [line for line in lines if line[0] < header.number][::-1][:_MOST_ROWS_EACH_WAY]
    titles = list(map(str, header.cells))
    for number, cells in below:
        lower = _words_of(cells, header)
        joined = _joined(titles, lower, recognise)
        tells = (
            part_of(own)[0] or find_unit(own) or _names_number(both, recognise)
            for own, both in zip(lower, joined, strict=False)
            if own
        )
        if not (any(tells) or number == header.last_number):
            break
        titles = joined
        header = replace(_widened(header, titles, recognise), last_number=number)
    for number, cells in above:
        upper = _words_of(cells, header)
        if number != header.number - 1 and "\n" not in "".join(upper):
            break
        joined = _joined(upper, header.titles, recognise)
        taller = replace(_widened(header, joined, recognise), number=number)
        heads = [at for at, title in enumerate(upper) if title]
        fits = heads not in ([], [0]) and all(
            upper[at] in joined[at] and (at in taller.matches or joined[at] == upper[at])
            for at in heads
        )
        if not (taller.score > header.score or (taller.score == header.score and fits)):
            break
        header = taller
    return header


def _widened(header: Header, titles: list[str], recognise: Recogniser) -> Header:
    cells = [*header.cells, *[""] * (len(titles) - len(header.cells))]
    return replace(header.retitled(titles, recognise), cells=cells)


def _words_of(cells: list[Cell], header: Header) -> list[str]:
    """The titles in a line; none if it is data, a remark or a repeat of the header."""
    if any(map(is_numeric, cells)) or str(cells[0]).startswith("#") or cells == header.cells:
        return []
    texts = [str(cell) for cell in cells]
    measured = (texts[at] for at, m in header.matches.items() if m.column.unit and texts[at:])
    if any(re.search(r"\d[.,°]|\d{3}", text) for text in measured):
        return []
    kept = [(words(text) or part_of(text)[0]) and not is_placeholder(text) for text in texts]
    titles = [text if keep else "" for text, keep in zip(texts, kept, strict=True)]
    while titles and not titles[-1]:
        titles.pop()
    return titles


def _known(title: str, recognise: Recogniser) -> bool:
    match = recognise(title)
    return match is not None and match.understood


def _names_number(title: str, recognise: Recogniser) -> bool:
    match = recognise(title)
    return match is not None and match.understood and match.column.kind != "text"


def _joined(upper: list[str], lower: list[str], recognise: Recogniser) -> list[str]:
    """Each lower title after the one above it. A text file shows a merged cell only at its left."""
    titles, group, starts = [], "", [at for at, title in enumerate(upper) if title]
    for at, (own, under) in enumerate(zip_longest(upper, lower, fillvalue="")):
        group = own or group
        if not own and _is_past_the_groups(at, starts, lower) and _known(under, recognise):
            group = ""
        if not under or under == own or not group:
            titles.append(own or under)
            continue
        part, rest = part_of(under)
        note = find_unit(under) or (part and not rest) or under[0] in "(["
        both = f"{group} ({under.strip('()[]')})" if note else f"{group} {under}"
        if note or _known(both, recognise):
            titles.append(both)
        elif own and _names_number(own, recognise):
            titles.append(both)  # it qualifies a number in a way that we do not know
        elif _known(under, recognise) or not own:
            titles.append(under)
        else:
            titles.append(own if _known(own, recognise) else both)
    return titles


def _is_past_the_groups(at: int, starts: list[int], lower: list[str]) -> bool:
    """Nothing shows where the last merged cell ends. Take it to be as wide as the one before."""
    if len(starts) < 2 or at >= len(lower) or lower.count(lower[at]) > 1:
        return False
    return at - starts[-1] >= starts[-1] - starts[-2] and lower[starts[-1]] == lower[starts[-2]]
