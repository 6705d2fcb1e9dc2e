"""Which columns give an antenna's height above sea level: one alone, or the ground and a mast."""

from collections.abc import Collection

from ..tables.numbers import grouping_mark
from .survey import Survey
from .titles import (
    ANTENNA_AGL,
    ANTENNA_AMSL,
    GROUND,
    HEIGHTS,
    SOME_ALTITUDE,
    SOME_AMSL,
    SOME_HEIGHT,
    TOWER,
)
from .vocabulary import tagged

TALLEST_MAST_M = 400
_USUAL_MAST_M = 120
_LEAST_SHARE_UNDERGROUND = 0.25
AGREE_M = 2.0


def claim_heights(survey: Survey, prefix: str, positions: Collection[int]) -> None:
    """For one end, whose names start with `prefix` and whose columns are among `positions`."""
    height, mast, ground = (prefix + name for name in (ANTENNA_AMSL, ANTENNA_AGL, GROUND))
    chosen = survey.grid.chosen
    if ground in chosen and mast in chosen:
        return
    # The manual's own name is as good as its definition.
    ours = [at for at in positions if survey.is_ours(at, height)]
    found = {}
    for kind in HEIGHTS:
        own = [at for at in survey.understood(kind) if at in positions and at not in ours]
        if kind in (ANTENNA_AMSL, ANTENNA_AGL, GROUND):
            at = survey.one_of(prefix + kind, own + ours * (kind == ANTENNA_AMSL))
        elif height in chosen or ours or kind == TOWER:
            at = min(own, default=None)
        else:
            at = survey.one_of(height, own)
        if at is not None:
            found[kind] = at
    if ANTENNA_AMSL in found:
        _beside_the_antennas(survey, prefix, found)
    else:
        _without_the_antennas(survey, prefix, found)
    for name, kind in ((height, ANTENNA_AMSL), (ground, GROUND), (mast, ANTENNA_AGL)):
        if kind == ANTENNA_AMSL or (GROUND in found and ANTENNA_AGL in found):
            survey.claim(name, found.get(kind))


def _beside_the_antennas(survey: Survey, prefix: str, found: dict[str, int]) -> None:
    """One column claims to be the whole height. It cannot then lie under the ground."""
    at, name = found[ANTENNA_AMSL], prefix + ANTENNA_AMSL
    ground = next((found[k] for k in (GROUND, SOME_ALTITUDE, SOME_AMSL) if k in found), None)
    if ground is None and ANTENNA_AGL in found and name not in survey.grid.chosen:
        survey.warn(
            f"{survey.label(at)} is taken to be the antenna's height above sea level, so "
            f"{survey.label(found[ANTENNA_AGL])} is not added to it. If it is the ground's, call "
            f"it {prefix}{GROUND}."
        )
    if ground is None or ANTENNA_AGL in found:
        return
    if _share_under(survey, at, ground) < _LEAST_SHARE_UNDERGROUND:
        if survey.is_ours(at, name) and _mast_like(survey, at) and GROUND in found:
            survey.warn(
                f"{name} is taken to be above sea level, so {survey.label(ground)} is not added "
                f"to it. If it is above the ground, call it {prefix}{ANTENNA_AGL}."
            )
        return
    if not (survey.is_ours(at, name) and _mast_like(survey, at)) or name in survey.grid.chosen:
        raise _unclear(survey, prefix, at, ground, f"is under {survey.label(ground)}")
    del found[ANTENNA_AMSL]
    _add_up(survey, prefix, found, ground, at)


def _without_the_antennas(survey: Survey, prefix: str, found: dict[str, int]) -> None:
    ground, height = found.get(GROUND), found.get(SOME_HEIGHT)
    levels = [found[kind] for kind in (SOME_AMSL, SOME_ALTITUDE) if kind in found]
    level = survey.one_of(prefix + ANTENNA_AMSL, levels)
    mast = found.get(ANTENNA_AGL)
    if ground is not None:
        if level is not None:  # two above the sea: the higher is the antenna's
            found[ANTENNA_AMSL] = level
            if mast is None and _share_under(survey, level, ground):
                raise _unclear(survey, prefix, level, ground, f"is under {survey.label(ground)}")
        elif mast is not None:
            if height is not None:
                _beside_ground_and_mast(survey, prefix, found, height)
        elif height is not None:
            _beside_ground(survey, prefix, found, ground, height)
        elif TOWER in found:
            _add_up(survey, prefix, found, ground, found[TOWER])
        return
    above = next((at for at in (mast, height, found.get(TOWER)) if at is not None), None)
    whole = level if level is not None else height
    if whole is None:
        return
    if above == whole:
        above = found.get(TOWER)
    if above is None or survey.agree(whole, above):
        found[ANTENNA_AMSL] = whole
        _doubt_lone_height(survey, prefix, whole)
    elif _is_over_its_mast(survey, whole, above):
        found[ANTENNA_AMSL] = whole
        survey.settled.add(above)
        if _mast_like(survey, whole):
            _take_as_above_the_sea(survey, prefix, whole, above)
    elif whole != found.get(SOME_ALTITUDE):
        raise survey.refusal(
            f"{survey.label(whole)} may be the antenna's height above sea level, or the "
            f"ground's, with {survey.label(above)} to be added. Give "
            f"{survey.spelt((prefix + ANTENNA_AMSL, whole))} for the first, or "
            f"{survey.spelt((prefix + GROUND, whole), (prefix + ANTENNA_AGL, above))}."
        )
    elif above == height:
        _beside_ground(survey, prefix, found, whole, above)
    elif height is not None:
        found[GROUND] = whole
        _beside_ground_and_mast(survey, prefix, found, height)
    else:
        _add_up(survey, prefix, found, whole, above)


def _beside_ground(
    survey: Survey, prefix: str, found: dict[str, int], ground: int, height: int
) -> None:
    """A bare "height" is above the ground if it would otherwise lie under it."""
    under, mast_like = _share_under(survey, height, ground), _mast_like(survey, height)
    if under >= _LEAST_SHARE_UNDERGROUND and mast_like:
        _add_up(survey, prefix, found, ground, height)
    elif not under and not mast_like:
        found[ANTENNA_AMSL] = height
    elif not under and _is_ground_plus_a_mast(survey, height, ground, found.get(TOWER)):
        found[ANTENNA_AMSL] = height
        _take_as_above_the_sea(survey, prefix, height, ground)
    else:
        raise _unclear(survey, prefix, height, ground, "may be above the sea or above the ground")


def _is_over_its_mast(survey: Survey, height: int, mast: int) -> bool:
    """What is called the antenna's is not the ground's, and is not above the ground if so high."""
    pairs = survey.pairs(height, mast)
    named = "antenna" in tagged(survey.grid.header.titles[height])[0]
    return named and bool(pairs) and all(h > m + AGREE_M for h, m in pairs)


def _is_ground_plus_a_mast(survey: Survey, height: int, ground: int, tower: int | None) -> bool:
    """Whether each height fits a mast only once the ground is taken from it."""
    heights, grounds = survey.values(height), survey.values(ground)
    tops = [None] * len(heights) if tower is None else survey.values(tower)
    rows = [
        (h, g, (top or _USUAL_MAST_M) + AGREE_M)
        for h, g, top in zip(heights, grounds, tops, strict=True)
        if h is not None and g is not None
    ]
    too_high = sum(h > top for h, _, top in rows)
    return 2 * too_high > len(rows) and all(h - g <= top for h, g, top in rows)


def _take_as_above_the_sea(survey: Survey, prefix: str, height: int, other: int) -> None:
    survey.warn(
        f"{survey.label(height)} is taken to be above sea level, so {survey.label(other)} is not "
        f"added to it. To confirm that, give "
        f"{survey.spelt((prefix + ANTENNA_AMSL, height), ('ignore', other))}."
    )


def refuse_thousands(survey: Survey) -> None:
    """1,080 m is no height to the millimetre, unless others in its column have decimals too."""
    for name, (at, match) in survey.claims.items():
        if not name.endswith((ANTENNA_AMSL, GROUND)) or (match.unit and match.unit.symbol == "km"):
            continue
        cells = zip((row[at] for row in survey.grid.rows), survey.values(at, match), strict=True)
        known = [(str(c), value) for c, value in cells if isinstance(c, str) and value is not None]
        marked = [(cell, value) for cell, value in known if "." in cell or "," in cell]
        if not marked or not all(grouping_mark(c) and value < 10 for c, value in marked):
            continue
        # Ground that is all low and all to three places comes from a program.
        if len(marked) < len(known) or name.endswith(ANTENNA_AMSL):
            cell = marked[0][0]
            raise survey.refusal(
                f"column {survey.label(at)} has {cell}, which may have a decimal mark or a "
                f"thousands separator. Write {cell.replace(grouping_mark(cell) or '', '')}, or "
                "give the smaller value one more decimal."
            )


def _beside_ground_and_mast(
    survey: Survey, prefix: str, found: dict[str, int], height: int
) -> None:
    """A third height is their sum, or else the antenna's own on a mast that is taller."""
    mast = found[ANTENNA_AGL]
    rows = zip(*(survey.values(at) for at in (found[GROUND], mast, height)), strict=True)
    full = [(g, m, h) for g, m, h in rows if g is not None and m is not None and h is not None]
    if survey.agree(mast, height) or all(abs(g + m - h) <= AGREE_M for g, m, h in full):
        return
    if "mast" not in survey.label(mast).lower() or not all(h <= m for _, m, h in full):
        raise survey.refusal(
            f"{survey.label(mast)} and {survey.label(height)} could both be the antenna's height "
            f"above the ground. Say which it is, as in "
            f"{survey.spelt((prefix + GROUND, found[GROUND]), (prefix + ANTENNA_AGL, height))}."
        )
    _add_up(survey, prefix, found, found[GROUND], height)


def _add_up(survey: Survey, prefix: str, found: dict[str, int], ground: int, mast: int) -> None:
    found[GROUND], found[ANTENNA_AGL] = ground, mast
    choice = survey.spelt((prefix + GROUND, ground), (prefix + ANTENNA_AGL, mast))
    survey.warn(
        f"the antenna's height is taken to be {survey.label(ground)} plus {survey.label(mast)}. "
        f"To confirm that, give {choice}."
    )


def _doubt_lone_height(survey: Survey, prefix: str, at: int) -> None:
    low = all(value <= _USUAL_MAST_M for value in survey.values(at) if value is not None)
    if low and survey.titles[at].quantity == SOME_HEIGHT:
        survey.warn(
            f"{survey.label(at)} is taken to be above sea level, but is as low as a mast. If it "
            f"is above the ground, add a column {prefix}{GROUND}."
        )


def _share_under(survey: Survey, height: int, ground: int) -> float:
    pairs = survey.pairs(height, ground)
    return sum(h < g - AGREE_M for h, g in pairs) / max(len(pairs), 1)


def _mast_like(survey: Survey, at: int) -> bool:
    """A large register has a few slips, which must not decide for all of its rows."""
    values = [value for value in survey.values(at) if value is not None]
    return sum(not 0 <= value <= TALLEST_MAST_M for value in values) <= len(values) // 100


def _unclear(survey: Survey, prefix: str, height: int, ground: int, why: str) -> Exception:
    return survey.refusal(
        f"{survey.label(height)} {why}. If it is above the ground, give "
        f"{survey.spelt((prefix + GROUND, ground), (prefix + ANTENNA_AGL, height))}. If it is "
        "above sea level, give "
        f"{survey.spelt((prefix + ANTENNA_AMSL, height), ('ignore', ground))}."
    )
