"""A table of stations, receivers or links, under whatever titles it has."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from ....errors import InputError
from ..gis.drawing import map_form
from ..tables.cell_units import words
from ..tables.choices import Choices, Given
from ..tables.coordinates import HEMISPHERES
from ..tables.grid import Grid, read_grid
from ..tables.headers import Column, Match
from ..tables.part_names import side_of_o
from ..tables.sheets import Sheet, read_sheets
from ..tables.table import Table, settled
from .advice import missing_columns
from .emission import settle_bandwidths, settle_spacings
from .ends import (
    FIRST,
    FREQUENCY,
    RETURN,
    SECOND,
    SENT_FREQUENCY,
    Ends,
    claim_signals,
    find_ends,
)
from .heights import claim_heights, refuse_thousands
from .leftovers import STEEPEST_DEG, doubt_one_way, refuse_leftovers
from .maps import read_map
from .strays import leave_out_ticks, leave_out_total
from .survey import Survey
from .titles import (
    ANTENNA_AGL,
    ANTENNA_AMSL,
    GROUND,
    HEIGHTS,
    OTHER,
    SOME_ALTITUDE,
    SOME_ELEVATION,
    SOME_HEIGHT,
    Title,
    column_of,
    read_title,
)

POINTING = ("azimuth_deg", "elevation_deg")

_PLACE = ("name", *HEMISPHERES, ANTENNA_AMSL, GROUND, ANTENNA_AGL)
_SIGNAL = (column_of(FREQUENCY), column_of("emission"))
_STATION_NAMES = (
    "station location",
    "nombre estacion",
    "nombre del sitio",
    "nom du site",
    "estacion",
    "emplazamiento",
    "sitio",
    "estacao",
    "local",
    "stationsname",
)
_LINK_NAMES = (
    "link",
    "link id",
    "id",
    "call sign",
    "licence",
    "license",
    "link name",
    "hop",
    "hop name",
    "path",
    "path name",
    "enlace",
    "vano",
    "liaison",
    "strecke",
)


def read_links(
    content: bytes,
    source: str,
    columns: Sequence[Column],
    given: Given | None = None,
    *,
    where: str = "--column",
    register: bool = False,
    frequency_known: bool = False,
    bandwidth_mhz: float | None = None,
) -> Table:
    """A row is one site if the table's columns have `latitude`, and else two, `tx_` and `rx_`.

    `columns` are those beside places and frequencies. `given` is what the user said of the
    file's columns, and `where` the flag or key for that. In a `register`, a site that stands
    alone is a receiver, which needs its pointing. `bandwidth_mhz` is the scenario's.
    """
    names = Column("name", "text", synonyms=_LINK_NAMES * register + _STATION_NAMES)
    signals = _signals(columns)
    known = (names, *columns)
    choices = Choices.of(given, _choosable(signals), where)
    is_a_map = bool(map_form(content))
    warnings: list[str] = []
    sheets: list[Sheet] = (
        [read_map(content, source, register, warnings)]
        if is_a_map
        else read_sheets(content, source)
    )
    grid = read_grid(sheets, lambda title: _recognised(title, known), 2, choices)
    if grid is None:
        raise InputError(
            f"{source} is empty. It needs a header such as "
            "name,latitude,longitude,height_m,frequency_mhz, and rows below it."
        )
    grid.warnings[:0] = warnings
    if not register:  # which lists such a row as one that cannot be run
        leave_out_total(grid)
    survey = _survey(grid, known)
    ends = find_ends(survey, register)
    _claim_places(survey, ends)
    claim_signals(survey, ends, (*signals, *[column_of(SENT_FREQUENCY)] * (not ends.two)))
    leave_out_ticks(survey)
    lone = not ends.two and (register or len(grid.lines) == 1)
    if lone or (register and ends.two):
        _claim_pointing(survey, ends)
    if missing := _missing(survey, ends, register and lone, frequency_known):
        if is_a_map and all(name.endswith(ANTENNA_AMSL) for name in missing):
            raise InputError(
                f"{source} gives no antenna heights above sea level. Give each point that as its "
                'altitude, in KML with the mode "absolute", or give it the property height_m.'
            )
        more = "A register may instead have both ends: tx_latitude, rx_latitude and so on."
        more = more * (register and lone)
        if FREQUENCY in missing:
            receiver = "second end" if ends.two else "station"
            more += f" {FREQUENCY} is what a row's {receiver} receives;"
            more += " route.frequency_mhz can give one for all."
        raise missing_columns(survey, missing, more.strip())
    settle_bandwidths(survey)
    doubt_one_way(survey, ends)
    table = settled(grid, survey.claims)
    refuse_thousands(survey)
    settle_spacings(survey, bandwidth_mhz)
    refuse_leftovers(survey, ends)
    return table


def choosable_names(columns: Sequence[Column]) -> list[str]:
    return [each.name for each in _choosable(_signals(columns))]


def _signals(columns: Sequence[Column]) -> tuple[Column, ...]:
    return (*_SIGNAL, *(each for each in columns if each not in _SIGNAL))


@lru_cache(maxsize=8)
def _choosable(signals: tuple[Column, ...]) -> list[Column]:
    """Every name that the user may give a column."""
    place = [column_of(name) for name in _PLACE]
    return [
        *place,
        *map(column_of, (*POINTING, SENT_FREQUENCY)),
        *signals,
        *(Column(end + each.name, each.kind) for end in (FIRST, SECOND) for each in place),
        *(Column(RETURN + each.name, each.kind) for each in signals),
    ]


def _recognised(text: str, known: tuple[Column, ...]) -> Match | None:
    """For the search for the header, in which each end's columns count apart."""
    title = read_title(text, known)
    if title is None or title.quantity == OTHER:
        return None
    column = title.match.column
    name = "_".join(filter(None, (title.site, title.role, title.way, column.name)))
    return title.match._replace(column=Column(name, column.kind, column.kind in HEMISPHERES))


def _survey(grid: Grid, known: tuple[Column, ...]) -> Survey:
    header = grid.header
    free = grid.spare({at for at, _ in grid.chosen.values()})
    parts = {at for each in grid.parts.values() for at in each.positions}
    titles = {
        at: title
        for at in free
        if at not in parts and (title := read_title(header.titles[at], known))
        if at in header.matches or title.quantity == OTHER
    }
    survey = Survey(grid, titles, dict(grid.chosen))
    for at, title in titles.items():
        if title.quantity == SOME_ELEVATION:
            _requalify(survey, at, _bare_elevation(survey, at, title))
        elif title.quantity == GROUND and _is_terrain_of_the_path(header.titles[at], known):
            _requalify(survey, at, "terrain_m")
        elif _may_be_in_grades(grid, at):
            titles[at] = title._replace(match=title.match._replace(understood=False))
    return survey


def _requalify(survey: Survey, at: int, quantity: str) -> None:
    match = survey.titles[at].match._replace(column=column_of(quantity))
    survey.titles[at] = survey.titles[at]._replace(match=match)
    survey.grid.header.matches[at] = match


def _bare_elevation(survey: Survey, at: int, title: Title) -> str:
    """An angle if it is small and stands with an azimuth; else a height."""
    small = all(abs(value) <= STEEPEST_DEG for value in survey.values(at) if value is not None)
    azimuths = survey.understood("azimuth_deg")
    if small and azimuths and not survey.understood("elevation_deg"):
        beside = any(abs(at - each) == 1 for each in azimuths)
        if beside or any(value is not None and value < 0 for value in survey.values(at)):
            return "elevation_deg"
    return SOME_HEIGHT if "ant" in survey.label(at).lower() else GROUND


def _may_be_in_grades(grid: Grid, at: int) -> bool:
    """Grad is German for degree, but elsewhere a 400th of the circle."""
    split = at in grid.parts and grid.parts[at].fractions
    said = not {"grad", "gr"}.isdisjoint(words(grid.header.titles[at]))
    return said and not split and side_of_o(grid.header.titles) != "E"


def _is_terrain_of_the_path(text: str, known: tuple[Column, ...]) -> bool:
    """P.530-18's mean ground altitude, where the caller has a use for that."""
    plain = "".join(filter(str.isalpha, text.lower())) in ("terrain", "terrainm", "terrainft")
    return plain and any(column.name == "terrain_m" for column in known)


def _claim_places(survey: Survey, ends: Ends) -> None:
    if not ends.two:
        _choose_for_one_end(survey)
    names = [
        at for at in survey.understood("name") if not ends.two or not ends.of(survey.titles[at])
    ]
    survey.claim("name", survey.one_of("name", names))
    for prefix in (FIRST, SECOND) if ends.two else ("",):
        own = ends.columns_at(survey, prefix)
        for name in ("name", *HEMISPHERES) if prefix else HEMISPHERES:
            found = [at for at in survey.understood(name) if at in own and at not in names]
            survey.claim(prefix + name, survey.one_of(prefix + name, found))
        claim_heights(survey, prefix, own)
    sending = [at for at in survey.understood(*HEIGHTS) if survey.titles[at].role == "tx"]
    if sending and not ends.two:  # a station's other antenna, on the same ground
        grounds = [
            at for at in survey.understood(GROUND, SOME_ALTITUDE) if not survey.titles[at].role
        ]
        claim_heights(survey, FIRST, [*sending, *grounds])


def _choose_for_one_end(survey: Survey) -> None:
    """Where a row has one site, rx_latitude is latitude."""
    for chosen in (survey.grid.chosen, survey.claims):
        for name in [name for name in chosen if name.startswith(SECOND)]:
            at, match = chosen.pop(name)
            column = replace(match.column, name=name.removeprefix(SECOND))
            chosen.setdefault(column.name, (at, match._replace(column=column)))


def _claim_pointing(survey: Survey, ends: Ends) -> None:
    """Beside two ends it serves the rows that leave their transmitter blank."""
    if ends.two:
        first = survey.claims.get(FIRST + "latitude")
        if first is None or len(survey.grid.cells(first[0])) == len(survey.grid.rows):
            return
    own = ends.columns_at(survey, SECOND)
    for name in POINTING:
        found = [at for at in survey.understood(name) if at in own or survey.is_ours(at, name)]
        survey.claim(name, survey.one_of(name, found))


def _missing(survey: Survey, ends: Ends, lone: bool, frequency_known: bool) -> list[str]:
    has, missing = survey.claims.keys(), []
    for prefix in (FIRST, SECOND) if ends.two else ("",):
        missing += [prefix + name for name in HEMISPHERES if prefix + name not in has]
        if prefix + ANTENNA_AMSL not in has:
            lacks = [prefix + name for name in (GROUND, ANTENNA_AGL) if prefix + name not in has]
            missing += lacks if len(lacks) < 2 else [prefix + ANTENNA_AMSL]
    frequencies = (FREQUENCY, RETURN + FREQUENCY, *[SENT_FREQUENCY] * (not lone))
    unplaced = any(
        t.quantity == FREQUENCY and survey.grid.cells(at) for at, t in survey.titles.items()
    )
    if (unplaced or not frequency_known) and has.isdisjoint(frequencies):
        missing.append(FREQUENCY)
    return missing + [POINTING[0]] * (lone and POINTING[0] not in has)
