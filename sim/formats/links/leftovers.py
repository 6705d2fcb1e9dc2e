"""Columns that are not used, but could change a value that is. They stop the reading."""

import re
from dataclasses import dataclass
from statistics import median

from ..tables.cell_units import DEGREE, Unit, find_unit, words
from ..tables.coordinates import HEMISPHERES
from ..tables.headers import Column, Match
from ..tables.layout import is_numeric
from .emission import holds_designators
from .ends import FIRST, FREQUENCY, RETURN, SECOND, SENT_FREQUENCY, Ends
from .heights import TALLEST_MAST_M
from .survey import Survey
from .titles import ANTENNA_AGL, ANTENNA_AMSL, GROUND, HEIGHTS, OTHER, SOME_ELEVATION, Title
from .vocabulary import tagged

STEEPEST_DEG = 30
# How far another frequency may be from ours, as a share: by its title, its unit, or neither.
_NAMED_GAP, _MEASURED_GAP, _BARE_GAP = 0.9, 0.2, 0.1
_SECOND_PLACE_DEG = (0.01, 1.0)
_HIGHEST_GROUND_M = 6000
_OF_THE_RECEIVER = ("gain_dbi", "bandwidth_mhz", "feeder_loss_db", "noise_figure_db")
_BY_UNIT = {"gain": "gain_dbi", "length": ANTENNA_AMSL}
_HEIGHT_HINT = re.compile(r"(?i)agl|a[sm]s?l|(?<![a-z])(h(?![b-df-z])|alt|[hz]$|dem|dtm|srtm)")
_NO_HEIGHT = re.compile(r"(?i)ch|chan(nel)?|[ck]anal")
_DISH = re.compile(r"(?i)dish\W*(m|ft)\W*")
_WIDEST_DISH_M = 5
_BAND_EDGE = re.compile(r"(?i)edge|limit|range|start|stop|(?<![a-z])(min|max)")
_TEMPERATURE = re.compile(r"(?i)noise.?temp|temp\w* de (ruido|ruído|bruit)|rauschtemp|\bt_?sys\b")
_DUPLEX = re.compile(r"(?i)d[uú]plex|t/?r.?(spacing|shift)|shifter")


@dataclass(frozen=True)
class _Leftover:
    at: int
    text: str
    title: Title | None
    unit: Unit | None


def refuse_leftovers(survey: Survey, ends: Ends) -> None:
    grid = survey.grid
    for at in grid.spare({at for at, _ in survey.claims.values()}):
        text, cells = grid.header.titles[at], grid.cells(at)
        if at in survey.settled or not (cells and text):
            continue
        column = _Leftover(at, text[:200], survey.titles.get(at), unit_in(text))
        if not any(map(is_numeric, cells)):
            _refuse_by_its_words(survey, ends, at)
        elif name := _what_it_may_be(survey, ends, column):
            raise survey.refusal(
                f"column {survey.label(at)} is not understood, but could change {name}: it holds "
                f"{cells[0]!s:.40}. If it counts, name it, as in {survey.spelt((name, at))}. If "
                f"not, {grid.choices.to_ignore(survey.pick(at))}."
            )


def doubt_one_way(survey: Survey, ends: Ends) -> None:
    """A duplex spacing does not say whether the other frequency lies above or below."""
    titles = survey.grid.header.titles
    found = [at for at in survey.grid.spare(()) if _DUPLEX.search(titles[at][:200])]
    if found and ends.two and RETURN + FREQUENCY not in survey.claims:
        survey.warn(
            f"{survey.label(found[0])} suggests links that work both ways, but each row is judged "
            f"in one direction. For the other, add a column {RETURN}{FREQUENCY}."
        )


def unit_in(title: str) -> Unit | None:
    """The last unit that a title has as a word of its own."""
    return next(filter(None, map(find_unit, reversed(words(title[:200])))), None)


def _refuse_by_its_words(survey: Survey, ends: Ends, at: int) -> None:
    """A column that says, row by row, what another one means."""
    meanings = [tagged(str(cell)[:50]) for cell in set(survey.grid.cells(at)[:1000])]
    whole = any(name.endswith(ANTENNA_AMSL) for name in survey.claims)
    if ({"agl"}, []) in meanings and whole:
        says, cure = "some heights are above the ground", f"Give {GROUND} and {ANTENNA_AGL}"
    elif ({"tx"}, []) in meanings and not ends.two and "azimuth_deg" in survey.claims:
        says, cure = "some rows are transmitters", "Keep only the rows of receivers"
    else:
        return
    raise survey.refusal(
        f"column {survey.label(at)} seems to say that {says}. {cure}. If it means something "
        f"else, {survey.grid.choices.to_ignore(survey.pick(at))}."
    )


def _what_it_may_be(survey: Survey, ends: Ends, column: _Leftover) -> str | None:
    title, unit, has = column.title, column.unit, survey.claims.keys()
    wide = not has.isdisjoint(("bandwidth_mhz", "emission"))
    if holds_designators(survey.grid.cells(column.at)):
        return None if "emission" in has else "emission"
    if _TEMPERATURE.search(column.text) and "noise_figure_db" not in has:
        return "noise_figure_db"
    if "azimuth_deg" in has and "elevation_deg" not in has and _may_point(survey, column):
        return "elevation_deg"
    quantity = title.quantity if title else _BY_UNIT.get(unit.quantity if unit else "", "")
    if quantity in (*HEIGHTS, SOME_ELEVATION):
        weighed = title and title.match.understood and ends.of(title) is not None
        return None if weighed else _as_height(survey, ends, column, named=True)
    if quantity in HEMISPHERES:
        return _as_coordinate(survey, column.at, quantity)
    if quantity in _OF_THE_RECEIVER:
        given = wide if quantity == "bandwidth_mhz" else quantity in has
        far = title is not None and title.role == "tx" and quantity != "bandwidth_mhz"
        return None if given or far else quantity
    if quantity == OTHER and "frequency" in tagged(column.text)[0]:
        edge = _BAND_EDGE.search(column.text)
        return None if edge else _as_frequency(survey, ends, column, _MEASURED_GAP)
    if quantity == FREQUENCY:
        return _as_frequency(survey, ends, column, _NAMED_GAP)
    if not quantity and unit and unit.quantity == "frequency":
        narrow = None if wide or _DUPLEX.search(column.text) else "bandwidth_mhz"
        return _as_frequency(survey, ends, column, _MEASURED_GAP) or narrow
    if not (quantity or unit):
        frequency = _as_frequency(survey, ends, column, _BARE_GAP)
        return frequency or _as_height(survey, ends, column, named=False)
    return None


def _may_point(survey: Survey, column: _Leftover) -> bool:
    quantity, tags = column.title and column.title.quantity, tagged(column.text)[0]
    if quantity == "elevation_deg":
        return True
    angle = column.unit == DEGREE or (not column.unit and tags <= {"elevation", "angle", "antenna"})
    values = survey.values(column.at, Match(Column("number"), 0))
    small = all(abs(value or 0) <= STEEPEST_DEG for value in values)
    return angle and small and quantity != OTHER and bool(tags or column.unit)


def _as_height(survey: Survey, ends: Ends, column: _Leftover, named: bool) -> str | None:
    """Without a word or a unit to make it a height, it must look like one, and stand by ours."""
    unit = column.unit
    if unit and unit.symbol not in ("m", "ft"):
        return None
    values = survey.values(column.at, Match(Column(ANTENNA_AMSL), 0, unit))
    if _NO_HEIGHT.fullmatch(column.text) or (
        _DISH.fullmatch(column.text) and all((value or 0) <= _WIDEST_DISH_M for value in values)
    ):
        return None
    end = column.title and ends.of(column.title)
    for prefix in [end] if end else (FIRST, SECOND) if ends.two else ("",):
        name = prefix + (ANTENNA_AGL if prefix + ANTENNA_AGL in survey.claims else ANTENNA_AMSL)
        if name not in survey.claims or name in survey.grid.chosen:
            continue
        used, match = survey.claims[name]
        if not (named or abs(used - column.at) == 1 or _HEIGHT_HINT.search(column.text)):
            continue
        both = zip(survey.values(used, match), values, strict=True)
        pairs = [(ours, theirs) for ours, theirs in both if ours is not None and theirs is not None]
        if all(ours == theirs for ours, theirs in pairs):
            continue
        tags = tagged(survey.grid.header.titles[used])[0]
        if name.endswith(ANTENNA_AGL):
            # A mast may stand on a roof, or carry its antenna below its top.
            if named and not (
                survey.is_ours(used, name) or tags & {"antenna", "agl"} or "mast" not in tags
            ):
                return name
            continue
        sure = survey.is_ours(used, name) or used in survey.understood(ANTENNA_AMSL)
        under = all(ours < min(theirs, TALLEST_MAST_M) for ours, theirs in pairs)
        if under and max(theirs for _, theirs in pairs) < _HIGHEST_GROUND_M and (named or not sure):
            return prefix + GROUND
        if not sure and (named or all(0 <= theirs <= TALLEST_MAST_M for _, theirs in pairs)):
            return prefix + ANTENNA_AGL
    return None


def _as_coordinate(survey: Survey, at: int, kind: str) -> str | None:
    """Another place near ours, or ours in another hemisphere. A second datum is nearer."""
    least_deg, most_deg = _SECOND_PLACE_DEG
    claims = {name: claim for name, claim in survey.claims.items() if name.endswith(kind)}
    if any(name in survey.grid.chosen or survey.is_ours(c[0], name) for name, c in claims.items()):
        return None
    theirs = survey.values(at, Match(survey.titles[at].match.column, 0))
    for value, *ours in zip(theirs, *(survey.values(*c) for c in claims.values()), strict=True):
        known = [each for each in ours if value and each and abs(abs(value) - abs(each)) < most_deg]
        if value and known and min(abs(value - each) for each in known) > least_deg:
            return list(claims)[-1]
    return None


def _as_frequency(survey: Survey, ends: Ends, column: _Leftover, most_gap: float) -> str | None:
    """A second frequency shows by being near the first."""
    claim = survey.claims.get(FREQUENCY) or survey.claims.get(SENT_FREQUENCY)
    if claim is None:  # the scenario's would be used
        return FREQUENCY if column.unit and not column.title else None
    if FREQUENCY in survey.grid.chosen:
        return None
    given = column.unit if column.unit and column.unit.quantity == "frequency" else claim[1].unit
    theirs = survey.values(column.at, Match(Column(FREQUENCY), 0, given))
    known = [survey.values(*c) for name, c in survey.claims.items() if name.endswith(FREQUENCY)]
    gaps = [
        min(abs(value / each - 1) for each in ours if each)
        for value, *ours in zip(theirs, *known, strict=True)
        if value and any(ours)
    ]
    if not any(gap > 1e-9 for gap in gaps):
        return None
    gap = max(gaps) if most_gap == _BARE_GAP else median(gaps)
    return RETURN * ends.two + FREQUENCY if gap < most_gap else None
