"""What a spreadsheet leaves in a table of links that is no data: totals, and ticks for numbers."""

import re
from math import isclose

from ..tables.grid import Grid
from ..tables.layout import is_numeric
from ..tables.lines import read_total
from .survey import Survey

_TOTAL = re.compile(r"(?i)\W*((grand |sub ?)?totals?|sum|summe|suma|soma|gesamt|average|mean)\b")
_NO = re.compile(r"(?i)0(\.0)?|n|no|non|n[aã]o|nein|none|off|false|-+|n/?a")
_TICKED = ("atpc_range_db", "diversity_m", "diversity_mhz")


def leave_out_total(grid: Grid) -> None:
    """A station may be called Total. A total has no latitude, or the sum or mean of the others."""
    places = [at for at, match in grid.header.matches.items() if match.column.kind == "latitude"]
    if len(grid.rows) < 2 or not places or grid.lines[-1][1] is not grid.rows[-1]:
        return
    number, cells = grid.lines[-1]
    if not any(_TOTAL.match(str(cell)) for cell in cells):
        return
    if cells[places[0]] != "":
        *above, last = Survey(grid, {}, {}).values(places[0])
        known = [each for each in above if each is not None]
        sums = (sum(known), sum(known) / len(known)) if known[1:] else ()
        if last is not None and not any(isclose(last, each, abs_tol=1e-4) for each in sums):
            return
    del grid.lines[-1], grid.rows[-1]
    place = grid.header.sheet.place(number)
    grid.warnings[:] = [each for each in grid.warnings if each != read_total(place)]
    grid.warnings.append(f"{place} was taken for a total and left out.")


def leave_out_ticks(survey: Survey) -> None:
    """ATPC or diversity as yes and no, or as 1 and 0, says nothing of how much."""
    claims, grid = survey.claims, survey.grid
    for name, (at, match) in list(claims.items()):
        cells = [str(cell) for cell in set(grid.cells(at))]
        if not name.endswith(_TICKED) or name in grid.chosen or survey.is_ours(at, name):
            continue
        flags = match.unit is None and all(re.fullmatch(r"[01](\.0)?", each) for each in cells)
        if not cells or (any(map(is_numeric, cells)) and not flags):
            continue
        del claims[name]
        told = at in survey.settled
        survey.settled.add(at)
        if told or all(map(_NO.fullmatch, cells)):
            continue
        said = f"column {survey.label(at)} has no amounts, as {name} needs"
        if "atpc" in name and any(x.endswith(("fade_margin_db", "threshold_dbw")) for x in claims):
            raise survey.refusal(
                f"{said}, and ATPC can decide the FDP. Write its range in dB, or "
                f"{grid.choices.to_ignore(survey.pick(at))}."
            )
        survey.warn(f"{said}, so it is left out. That can understate the FDP from a fade margin.")
