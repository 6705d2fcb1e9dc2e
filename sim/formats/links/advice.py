"""The refusal of a table that lacks columns, with a guess at the choices that would cure it."""

import re
from statistics import median

from ....errors import InputError
from ..tables.choices import Pick
from ..tables.coordinates import HEMISPHERES
from ..tables.headers import Column, Match
from ..tables.layout import is_numeric
from .ends import FIRST, FREQUENCY, RETURN, SECOND
from .leftovers import unit_in
from .survey import Survey
from .titles import ANTENNA_AGL, ANTENNA_AMSL, GROUND, HEIGHTS, OTHER, SOME_ELEVATION
from .vocabulary import tagged

_UNKNOWN = "THEIRS"
_MARKS = {FIRST: {"tx", "a"}, SECOND: {"rx", "b"}}


def missing_columns(survey: Survey, names: list[str], more: str = "") -> InputError:
    header = survey.grid.header
    free = survey.grid.spare({at for at, _ in survey.claims.values()})
    pairs: list[tuple[str, Pick]] = []
    for name in names:
        guesses = _guesses(survey, name, free)
        pairs += [(ours, survey.pick(at)) for ours, at in guesses] or [(name, _UNKNOWN)]
        free = [at for at in free if at not in dict(guesses).values()]
    notes = [
        f"{_UNKNOWN} is a title, or a position from 1." * any(p == _UNKNOWN for _, p in pairs),
        "The columns shown are guesses, so check them." * any(p != _UNKNOWN for _, p in pairs),
        f"{ANTENNA_AMSL} is the antenna's height above sea level; {GROUND} and {ANTENNA_AGL} "
        "together can take its place." * any(name.endswith(ANTENNA_AMSL) for name in names),
        more,
    ]
    return InputError(
        f"{header.place}: there is no column for {', '.join(names)}. {header.quoted()}. Add "
        f"{'them' if names[1:] else 'it'}, or say which is which: "
        f"{survey.grid.choices.spelt(pairs)}. {' '.join(filter(None, notes))}"
    )


def _guesses(survey: Survey, name: str, free: list[int]) -> list[tuple[str, int]]:
    prefix = name[:3] if name[:3] in _MARKS else ""
    quantity, titles = name.removeprefix(prefix), survey.grid.header.titles
    free = [
        at
        for at in free
        if any(map(is_numeric, survey.grid.cells(at)))
        and (not prefix or tagged(titles[at][:200])[0] & _MARKS[prefix])
    ]
    named = {at: survey.titles[at].quantity for at in free if at in survey.titles}
    units = {at: unit.quantity for at in free if (unit := unit_in(titles[at]))}
    if quantity == ANTENNA_AMSL:
        lengths = [
            at
            for at in free
            if named.get(at) in (*HEIGHTS, SOME_ELEVATION)
            or (units.get(at) == "length" and at not in named)
        ]
        return _heights(survey, prefix, lengths)
    found = [at for at in named if named[at] == quantity]
    if quantity in HEMISPHERES:
        letter = re.compile(rf"^[\W\d]*[{''.join(HEMISPHERES[quantity])}](?![a-z])")
        found += [at for at in free if letter.search(str(survey.grid.cells(at)[0]))]
    elif quantity == FREQUENCY:
        found = found or [at for at in units if units[at] == "frequency" and named.get(at) != OTHER]
        if len(found) == 2 and FIRST + "latitude" in survey.claims:
            return [(name, found[0]), (RETURN + name, found[1])]
    return [(name, found[0])] if found else []


def _heights(survey: Survey, prefix: str, lengths: list[int]) -> list[tuple[str, int]]:
    """Of two, the ground's is the greater as a rule. A mast alone is no height at all."""

    def usual_m(at: int) -> float:
        values = survey.values(at, Match(Column(ANTENNA_AMSL), 0))
        return median([value for value in values if value is not None] or [0])

    if len(lengths) == 2:
        mast, ground = sorted(lengths, key=usual_m)
        return [(prefix + GROUND, ground), (prefix + ANTENNA_AGL, mast)]
    if len(lengths) == 1 and lengths[0] not in survey.understood(ANTENNA_AGL):
        return [(prefix + ANTENNA_AMSL, lengths[0])]
    return []
