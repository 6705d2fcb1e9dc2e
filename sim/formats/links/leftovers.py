"""Columns that are not used, but could change a value that is. They stop the reading."""

import re
from statistics import median

from ..tables.cell_units import Unit, find_unit, words
from ..tables.coordinates import HEMISPHERES
from ..tables.headers import Column, Match
from ..tables.layout import is_numeric
from .emission import emission_mhz
from .ends import FIRST, FREQUENCY, RETURN, SECOND, SENT_FREQUENCY, Ends
from .heights import TALLEST_MAST_M
from .survey import Survey
from .titles import ANTENNA_AGL, ANTENNA_AMSL, GROUND, HEIGHTS, SOME_ELEVATION, Title
from .vocabulary import tagged

_NEAR_IN_FREQUENCY = 0.2
_FAR_IN_FREQUENCY = 0.9  # what is ten times smaller is a spacing or a tolerance
_SECOND_PLACE_DEG = (0.01, 1.0)
_OF_THE_RECEIVER = ("gain_dbi", "bandwidth_mhz", "feeder_loss_db", "noise_figure_db")
_BY_UNIT = {"gain": "gain_dbi", "length": ANTENNA_AMSL}
_EMISSION = re.compile(r"\w{4}[A-Z]\d[A-Z]")
_TEMPERATURE = re.compile(r"(?i)noise.?temp|temp\w* de (ruido|ruído|bruit)|rauschtemp|\bt_?sys\b")


def refuse_leftovers(survey: Survey, ends: Ends) -> None:
    grid = survey.grid
    for at in grid.spare({at for at, _ in survey.claims.values()}):
        cells = grid.cells(at)
        if at in survey.settled or not (cells and grid.header.titles[at]):
            continue
        if name := _what_it_may_be(survey, ends, at):
            raise survey.refusal(
                f"column {survey.label(at)} is not understood, but could change {name}: it holds "
                f"{cells[0]!s:.40}. If it counts, name it, as in {survey.spelt((name, at))}. If "
                f"not, {grid.choices.to_ignore(survey.pick(at))}."
            )


def unit_in(title: str) -> Unit | None:
    """The last unit that a title has as a word of its own."""
    return next(filter(None, map(find_unit, reversed(words(title[:200])))), None)


def _what_it_may_be(survey: Survey, ends: Ends, at: int) -> str | None:
    text, cells = survey.grid.header.titles[at], survey.grid.cells(at)
    title, unit = survey.titles.get(at), unit_in(text)
    if not any(map(is_numeric, cells)):
        return _by_its_words(survey, at)
    wide = not survey.claims.keys().isdisjoint(("bandwidth_mhz", "emission"))
    if not wide and all(_EMISSION.match(str(c)) and emission_mhz(str(c)) for c in cells[:99]):
        return "emission"
    if _TEMPERATURE.search(text) and "noise_figure_db" not in survey.claims:
        return "noise_figure_db"
    quantity = title.quantity if title else _BY_UNIT.get(unit.quantity if unit else "", "")
    if quantity in (*HEIGHTS, SOME_ELEVATION):
        if title and title.match.understood and ends.of(title) is not None:
            return None  # weighed against the others when the heights were chosen
        return _as_height(survey, ends, at, title, unit)
    if quantity in HEMISPHERES:
        return _as_coordinate(survey, at, quantity)
    if quantity in _OF_THE_RECEIVER:
        given = wide if quantity == "bandwidth_mhz" else quantity in survey.claims
        far = title is not None and title.role == "tx" and quantity != "bandwidth_mhz"
        return None if given or far else quantity
    if quantity == "elevation_deg" and "azimuth_deg" in survey.claims and not ends.two:
        return None if quantity in survey.claims else quantity
    if quantity == FREQUENCY or (quantity == "" and (not unit or unit.quantity == "frequency")):
        return _as_frequency(survey, ends, at, unit, titled=bool(quantity or unit))
    return None


def _by_its_words(survey: Survey, at: int) -> str | None:
    """A column that says, row by row, what a height is measured from."""
    meanings = [tagged(str(cell)[:50]) for cell in set(survey.grid.cells(at)[:1000])]
    if ({"agl"}, []) not in meanings:
        return None
    whole = next((name for name in survey.claims if name.endswith(ANTENNA_AMSL)), None)
    return whole and whole.replace(ANTENNA_AMSL, ANTENNA_AGL)


def _as_height(
    survey: Survey, ends: Ends, at: int, title: Title | None, unit: Unit | None
) -> str | None:
    if unit and (unit.quantity != "length" or unit.symbol not in ("m", "ft")):
        return None
    values = _plain_values(survey, at)
    end = title and ends.of(title)
    for prefix in [end] if end else (FIRST, SECOND) if ends.two else ("",):
        name = prefix + ANTENNA_AMSL
        if name not in survey.claims or prefix + ANTENNA_AGL in survey.claims:
            continue  # ground and mast leave nothing to add
        used, match = survey.claims[name]
        pairs = [
            (ours, theirs)
            for ours, theirs in zip(survey.values(used, match), values, strict=True)
            if ours is not None and theirs is not None
        ]
        sure = survey.is_ours(used, name) or name in survey.grid.chosen
        sure |= used in survey.understood(ANTENNA_AMSL)
        under = all(ours < min(theirs, TALLEST_MAST_M) for ours, theirs in pairs)
        if pairs and under and name not in survey.grid.chosen:
            return prefix + GROUND
        if not sure and any(ours != theirs for ours, theirs in pairs):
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


def _as_frequency(
    survey: Survey, ends: Ends, at: int, unit: Unit | None, titled: bool
) -> str | None:
    """A second frequency shows by being near the first. Without a word or unit, it must be very."""
    claim = survey.claims.get(FREQUENCY) or survey.claims.get(SENT_FREQUENCY)
    if claim is None:
        return FREQUENCY if titled and survey.titles.get(at) else None
    if FREQUENCY in survey.grid.chosen:
        return None
    given = unit if unit and unit.quantity == "frequency" else claim[1].unit
    theirs = survey.values(at, Match(Column(FREQUENCY), 0, given))
    known = [
        survey.values(*each) for name, each in survey.claims.items() if name.endswith(FREQUENCY)
    ]
    gaps = [
        min(abs(value / each - 1) for each in ours if each)
        for value, *ours in zip(theirs, *known, strict=True)
        if value and any(ours)
    ]
    if not any(gap > 1e-9 for gap in gaps):
        return None
    if at in survey.titles:
        likely = median(gaps) < _FAR_IN_FREQUENCY
    elif titled:
        likely = median(gaps) < _NEAR_IN_FREQUENCY
    else:  # a few other numbers may be near by chance
        hint = re.match(r"(?i)f(?![a-z]{2})|ch", survey.grid.header.titles[at]) or len(gaps) > 9
        likely = bool(hint) and max(gaps) < _NEAR_IN_FREQUENCY / 2
    return RETURN * ends.two + FREQUENCY if likely else None


def _plain_values(survey: Survey, at: int) -> list[float | None]:
    unit = unit_in(survey.grid.header.titles[at])
    return survey.values(at, Match(Column(ANTENNA_AMSL), 0, unit))
