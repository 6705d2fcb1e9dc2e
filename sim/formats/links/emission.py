"""The bandwidth in an emission's designator, and the unit of a bare bandwidth beside it."""

import re
from collections.abc import Sequence

from ..tables.cell_units import find_unit
from ..tables.headers import Match
from ..tables.workbooks import Cell
from .ends import RETURN
from .survey import Survey
from .titles import column_of
from .vocabulary import tagged

_DESIGNATOR = re.compile(r"(?=.{4})(\d{0,3})([HKMG])(\d{0,3})(?: ?[A-Z].*)?")
_WHOLE = re.compile(r"\w{4}[A-Z][\dX][A-Z]")
_LETTER_MHZ = {"H": 1e-6, "K": 1e-3, "M": 1.0, "G": 1e3}
_UNIT_MHZ = {"MHz": 1.0, "kHz": 1e-3, "Hz": 1e-6}
# A channel of 28 MHz may carry 24M5, and a receiver is somewhat wider than its signal.
_MOST_RATIO = 2.5
_MOST_SPACING_RATIO = 1.5
_WIDEST_SHARE_OF_FREQUENCY = 0.25


def emission_mhz(designator: str) -> float | None:
    """The first four signs are the bandwidth: 3M50 is 3.5 MHz (RR Appendix 1)."""
    match = _DESIGNATOR.fullmatch(designator.upper())
    return (match and float(f"0{match[1]}.{match[3]}") * _LETTER_MHZ[match[2]]) or None


def holds_designators(cells: Sequence[Cell]) -> bool:
    """Whole ones, with their class, which nothing else looks like."""
    texts = [str(cell) for cell in cells[:100]]
    return bool(texts) and all(_WHOLE.match(text) and emission_mhz(text) for text in texts)


def agrees(bandwidth_mhz: float, designated_mhz: float) -> bool:
    return 1 / _MOST_RATIO <= bandwidth_mhz / designated_mhz <= _MOST_RATIO


def settle_bandwidths(survey: Survey) -> None:
    """A bandwidth that names no unit is in MHz only if the rest of its rows allow that."""
    spare = survey.grid.spare({at for at, _ in survey.claims.values()})
    found = [at for at in spare if holds_designators(survey.grid.cells(at))]
    if len(found) == 1 and "emission" not in survey.claims:
        for way in ("", RETURN)[: 1 + (RETURN + "frequency_mhz" in survey.claims)]:
            survey.claims.setdefault(way + "emission", (found[0], Match(column_of("emission"), 0)))
    for way in ("", RETURN):
        if claim := survey.claims.get(way + "emission"):
            texts = survey.grid.cells(claim[0])
            chosen = way + "emission" in survey.grid.chosen
            if not (chosen or any(_DESIGNATOR.fullmatch(str(text).upper()) for text in texts)):
                del survey.claims[way + "emission"]  # only a class, such as F3F
        if claim := survey.claims.get(name := way + "bandwidth_mhz"):
            at, match = claim
            if match.unit is None and at not in survey.grid.parts:
                _settle_unit(survey, way, name)


def settle_spacings(survey: Survey, bandwidth_mhz: float | None) -> None:
    """A channel spacing adds nothing, if the scenario's bandwidth is what such a channel holds."""
    for at, title in survey.titles.items():
        if bandwidth_mhz and "raster" in tagged(survey.grid.header.titles[at][:200])[1]:
            values = survey.values(at, Match(column_of("bandwidth_mhz"), 0, title.match.unit))
            ratios = [value / bandwidth_mhz for value in values if value is not None]
            if ratios and all(1 - 1e-9 <= each <= _MOST_SPACING_RATIO for each in ratios):
                survey.settled.add(at)


def _settle_unit(survey: Survey, way: str, name: str) -> None:
    at, match = survey.claims[name]
    values = survey.values(at, match)
    bare = [str(row[at])[-1:].isdigit() for row in survey.grid.rows]
    if emission := survey.claims.get(way + "emission"):
        designated = (emission_mhz(str(row[emission[0]])) for row in survey.grid.rows)
        both = [(v, d) for v, d, b in zip(values, designated, bare, strict=True) if v and d and b]
        votes = {
            symbol: sum(agrees(value * size, each) for value, each in both)
            for symbol, size in _UNIT_MHZ.items()
        }
        best = max(votes, key=votes.__getitem__)
        if best != "MHz" and 2 * votes[best] > len(both):
            survey.claims[name] = at, match._replace(unit=find_unit(best))
            survey.warn(
                f"column {survey.label(at)} is taken to be in {best}, since that agrees with "
                f"the emission in column {survey.label(emission[0])}."
            )
            return
    if frequency := survey.claims.get(way + "frequency_mhz"):
        rows = zip(values, survey.values(*frequency), bare, strict=True)
        wide = [v > _WIDEST_SHARE_OF_FREQUENCY * f > 25 for v, f, b in rows if v and f and b]
        if 4 * sum(wide) > len(wide):
            raise survey.refusal(
                f"column {survey.label(at)} names no unit, and is too wide for MHz. If it is in "
                f"kHz, give {survey.spelt((way + 'bandwidth_khz', at))}."
            )
