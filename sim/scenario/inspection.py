"""How an input file is understood, without running anything."""

import os
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from ...errors import InputError
from ..formats import interferers
from ..formats.areas.files import holds_areas
from ..formats.elements import element_form, read_elements
from ..formats.gis import shapefiles
from ..formats.gis.drawing import map_form
from ..formats.patterns import files as patterns
from ..formats.patterns.makers import is_msi, is_nsma
from ..formats.tables.choices import Given
from ..formats.tables.headers import match_header
from ..formats.tables.layout import filled_lines
from ..formats.tables.sheets import read_sheets
from ..formats.tables.table import Column, Row, Table, Use, read_table
from ..formats.tables.workbooks import is_workbook
from ..formats.text import decode, encoding_of
from .areas import parsed_area
from .files import Files, inside, read_file
from .hops import CLIMATE_COLUMNS, RADIO_COLUMNS
from .horizons import HORIZON_COLUMNS
from .link import Link
from .links import has_two_ends, link_table
from .places import Feature, area_places, cell_places, link_places
from .register import listed_register
from .route import B_COLUMNS
from .scenario import load
from .schema.values import nearest
from .spots import CELL_COLUMNS
from .stations import route_links

_MOST_VALUES = 8
_MOST_FEATURES = 300
_MOST_FAULTS = 10
_NO_FREQUENCY_MHZ = 1.0  # stands in where a scenario would give it; never shown
_SCENARIO = re.compile(r"^\s*(\[+\s*(time|route|constellation)\b|(time|route)\s*[.=])", re.M)

Record = dict[str, Any]


@dataclass(frozen=True)
class Inspection:
    """How one file is understood."""

    file: str
    kind: str
    form: str = ""
    """Its format and encoding, and where its header is."""
    columns: list[Record] = field(default_factory=list)
    """For each column of a table: its `position`, `header`, `read_as` and `unit`."""
    count: int = 0
    """How many stations, links, satellites, features or points it has."""
    values: list[Record] = field(default_factory=list)
    """The first of those, in skyhop's units."""
    warnings: list[str] = field(default_factory=list)
    files: list["Inspection"] = field(default_factory=list)
    """Of a scenario: the files that it names."""
    places: list[Feature] = field(default_factory=list, repr=False)
    """All that it puts on the ground, as GeoJSON features with a `role` and a `name`."""


class _File(NamedTuple):
    name: str
    content: bytes
    columns: Given | None = None
    where: str = "--column"
    frequency_mhz: float | list[float] | None = None
    fading_model: str = ""
    bandwidth_mhz: float | None = None


def inspect(
    file: str | os.PathLike[str],
    *,
    kind: str | None = None,
    columns: Given | None = None,
    within: str | os.PathLike[str] | None = None,
) -> Inspection:
    """Show how an input file is understood, or raise the error that a run would raise.

    `kind` is told from the content unless it is given: scenario, stations, register, elements,
    pattern, cells, area, horizon, b-factor or interferers. `columns` is as for `screen`, and
    `within` as for `load`.
    """
    folder = None if within is None else Path(within)
    path = inside(folder, Path(file))
    kinds = ["scenario", *_READERS]
    if kind is not None and kind not in kinds:
        raise InputError(f"--kind {kind}: there is no such kind; {nearest(kind, kinds)}")
    given = _File(path.name, read_file(path), columns)
    if path.suffix.lower() in shapefiles.PARTS:
        _, whole = Files(path.parent, within=folder).read_map(path.name, "")
        given = given._replace(content=whole)
    kind = kind or _kind_of(given)
    if columns and kind not in ("stations", "register"):
        raise InputError(f"--column: only stations and registers take it, not {kind}; remove it")
    return _scenario(path, given, folder) if kind == "scenario" else _READERS[kind](given)


def _kind_of(file: _File) -> str:
    if not file.columns and holds_areas(file.content, file.name):
        with suppress(InputError):  # a route may be drawn with an area beside it
            if map_form(file.content):
                return _READERS[_stations_or_register(file)](file).kind
        return "area"
    if map_form(file.content) or file.columns:
        return _stations_or_register(file)
    text = "" if is_workbook(file.content) else decode(file.content, file.name)
    if file.name.lower().endswith(".toml") or _SCENARIO.search(text[:100_000]):
        return "scenario"
    if is_nsma(text) or is_msi(text):
        return "pattern"
    if element_form(text):
        return "elements"
    cells = {
        str(cell)
        for sheet in read_sheets(file.content, file.name)
        for _, line in filled_lines(sheet)[:20]
        for cell in line[:200]
    }

    def found(columns: Iterable[Column]) -> set[str]:
        matches = (match_header(cell, tuple(columns)) for cell in cells if cell[:1].isalpha())
        return {match.column.name for match in matches if match}

    if "meanmotion" in {re.sub(r"[\W_]", "", cell.lower())[:10] for cell in cells}:
        return "elements"
    if found(CELL_COLUMNS) >= {"latitude", "longitude"}:
        with suppress(InputError):
            table = read_table(file.content, file.name, CELL_COLUMNS)
            if "block" in table.columns or not table.ignored:
                return "cells"
    elif not any(re.search(r"(?i)(?<!re)lat|breite", cell[:50]) for cell in cells):
        if found(B_COLUMNS) == {column.name for column in B_COLUMNS}:
            return "b-factor"
        if found(HORIZON_COLUMNS) == {column.name for column in HORIZON_COLUMNS}:
            return "horizon"
        theirs = found(interferers.COLUMNS)
        # An angle alone may as well be a pattern's.
        if theirs & set(interferers.LEVELS) - {"off_axis_deg"} or theirs >= {
            "name",
            "off_axis_deg",
        }:
            return "interferers"
        if "angle_deg" in found(patterns.COLUMNS):
            return "pattern"
    return _stations_or_register(file)


def _stations_or_register(file: _File) -> str:
    """A route's rows have one site each, and no pointing unless they face each other."""
    with suppress(InputError):
        table = _link_table(file, register=True)
        if has_two_ends(table) and not map_form(file.content):
            return "register"
        if "azimuth_deg" in table.columns:
            return "register"
    try:
        table = _link_table(file, register=False)
        if map_form(file.content):
            route_links(table, _NO_FREQUENCY_MHZ, [])
    except InputError:
        with suppress(InputError):
            _link_table(file, register=True)
            return "register"
    return "stations"


def _link_table(file: _File, register: bool) -> Table:
    return link_table(
        file.content,
        file.name,
        file.columns,
        where=file.where,
        register=register,
        frequency_known=True,
        fading_model=file.fading_model,
        bandwidth_mhz=file.bandwidth_mhz,
    )


def _scenario(path: Path, file: _File, within: Path | None) -> Inspection:
    scenario = load(path, within=within)
    settings, route = scenario.settings, scenario.settings.route
    named: list[tuple[object, str]] = [(route.stations, "stations")]
    named.append((route.antenna and route.antenna.pattern, "pattern"))
    named += [(name, "pattern") for name in settings.files.values()]
    named.append((route.video and route.video.b_factor, "b-factor"))
    for system in settings.constellation:
        named.append((getattr(system.orbits, "elements", None), "elements"))
        named.append((getattr(system.beams, "cells", None), "cells"))
        named.append((system.beams and system.beams.pattern, "pattern"))
    kinds = {name: kind for name, kind in named if isinstance(name, str) and name in scenario.files}
    context = route.columns, "route.columns", route.frequency_mhz, settings.fading.model
    files = [
        _READERS[k](_File(name, scenario.files[name], *context, route.bandwidth_mhz))
        for name, k in kinds.items()
    ]
    grids = [getattr(system.beams, "cells", None) for system in settings.constellation]
    areas = [
        (getattr(each, "area", ""), tuple(getattr(each, "names", None) or ())) for each in grids
    ]
    files += [_area(_File(x, scenario.files[x]), names) for x, names in dict.fromkeys(areas) if x]
    hops = [
        {"receiver": hop.receiver.name, "length_km": hop.length_km}
        | {"frequency_mhz": hop.frequency_mhz, "bandwidth_mhz": hop.bandwidth_mhz}
        | {"gain_dbi": hop.antenna.peak_dbi, "feeder_loss_db": hop.feeder_loss_db}
        | {"carrier_dbw": hop.carrier_dbw, "noise_dbw": hop.noise_dbw}
        for hop in scenario.hops
    ]
    theirs = {warning for each in files for warning in each.warnings}
    warnings = [each for each in scenario.warnings if each not in theirs]
    return replace(
        _found(file, "scenario", "TOML", hops, warnings), files=files, places=scenario.places
    )


def _stations(file: _File) -> Inspection:
    table = _link_table(file, register=False)
    warnings = list(table.warnings)
    links = route_links(table, file.frequency_mhz or _NO_FREQUENCY_MHZ, warnings)
    values = [_link_values(link, known=file.frequency_mhz is not None) for link in links]
    if first := links[0].transmitter:
        place = {"latitude": first.latitude_deg, "longitude": first.longitude_deg}
        values.insert(0, {"name": first.name, **place, "height_m": first.height_m})
    return _from_links(file, "stations", table, links, values, warnings)


def _register(file: _File) -> Inspection:
    table = _link_table(file, register=True)
    warnings = list(table.warnings)
    links, rejected = listed_register(table, _NO_FREQUENCY_MHZ, warnings)
    values: list[Record] = []
    for link in links:
        try:
            values.append(
                _link_values(link, known=False) if len(values) < _MOST_VALUES else _own(link)
            )
        except InputError as error:
            rejected.append((link.place, str(error)))
    if not values:
        raise InputError(f"{file.name}: no row can be run. The first: {rejected[0][1]}")
    warnings += [f"Not run: {fault}" for _, fault in rejected[:_MOST_FAULTS]]
    if rejected[_MOST_FAULTS:]:
        warnings.append(f"{len(rejected) - _MOST_FAULTS:,} more rows cannot be run.")
    return _from_links(file, "register", table, links, values, warnings)


def _link_values(link: Link, known: bool) -> Record:
    """The receiver's place, where it points, and what its own row says of it."""
    site, given = link.receiver, known or link.frequency_mhz != _NO_FREQUENCY_MHZ
    record: Record = {"name": site.name, "latitude": site.latitude_deg}
    record |= {"longitude": site.longitude_deg, "height_m": site.height_m}
    record |= site.toward(link.far_end)._asdict() | {"length_km": link.length_km}
    record["frequency_mhz"] = link.frequency_mhz if given else None
    return record | _own(link)


def _own(link: Link) -> Record:
    record: Record = {}
    for column in (*RADIO_COLUMNS, *CLIMATE_COLUMNS):
        if column.kind != "text":
            record |= link.own(column.name)
        elif link.row and link.row.text(column.name):
            record[column.name] = link.row.text(column.name)
    return record


def _from_links(
    file: _File, kind: str, table: Table, links: list[Link], values: list[Record], notes: list[str]
) -> Inspection:
    if any(link.frequency_mhz == _NO_FREQUENCY_MHZ for link in links):
        notes.append(f"{file.name} leaves frequencies to the scenario's route.frequency_mhz.")
    found = _found(file, kind, map_form(file.content) or table, values, notes, table.uses)
    return replace(found, places=link_places(links))


def _elements(file: _File) -> Inspection:
    sets, warnings = read_elements(file.content, file.name)
    values = [
        {"name": each.name, "number": each.number, "epoch": each.epoch.isoformat()}
        | {"mean_motion_rev_day": each.mean_motion_rev_day, "eccentricity": each.eccentricity}
        | {"inclination_deg": each.inclination_deg, "node_deg": each.node_deg}
        | {"perigee_deg": each.perigee_deg, "mean_anomaly_deg": each.mean_anomaly_deg}
        | {"bstar": each.bstar}
        for each in sets
    ]
    text = "" if is_workbook(file.content) else decode(file.content, file.name)
    return _found(file, "elements", element_form(text) or "OMM", values, warnings)


def _pattern(file: _File) -> Inspection:
    read = patterns.read_pattern(file.content, file.name)
    gain = "relative_db" if read.peak_dbi is None else "gain_dbi"
    points = zip(read.angle_deg.tolist(), read.relative_db.tolist(), strict=True)
    values = [{"angle_deg": at, gain: round(db + (read.peak_dbi or 0), 9)} for at, db in points]
    uses = read.table.uses if read.table else []
    return _found(file, "pattern", read.table or read.form, values, list(read.warnings), uses)


def _area(file: _File, names: tuple[str, ...] = ()) -> Inspection:
    area, read = parsed_area(file.content, file.name, names)
    values: list[Record] = []
    for feature in area.features[:_MOST_FEATURES]:
        inner = max(feature.shape.geoms, key=lambda part: part.area).point_on_surface()
        record = {"name": feature.name, "size_km2": round(feature.size_km2, 1)}
        record["holes"] = sum(len(part.interiors) for part in feature.shape.geoms)
        values.append(record | {"latitude": round(inner.y, 2), "longitude": round(inner.x, 2)})
    form = f"{read.form}; in {read.projection}; {area.size_km2:,.0f} km² in all"
    found = Inspection(file.name, "area", form, [], len(area.features), values, [*read.warnings])
    return replace(found, places=area_places(area))


def _plain(kind: str, columns: tuple[Column, ...]) -> Callable[[_File], Inspection]:
    def read(file: _File) -> Inspection:
        table = read_table(file.content, file.name, columns)
        used = [column for column in columns if column.name in table.columns]
        if not table.rows:
            raise InputError(f"{file.name} has only a header; list its rows under that")
        values = [{column.name: _value(row, column) for column in used} for row in table.rows]
        found = _found(file, kind, table, values, table.warnings, table.uses)
        if kind != "cells":
            return found
        centres = ([each[name] for each in values] for name in ("longitude", "latitude"))
        return replace(found, places=[cell_places(file.name, *centres)])

    return read


def _value(row: Row, column: Column) -> str | float | None:
    if column.kind == "text":
        return row.text(column.name)
    return row.required(column.name) if column.required else row.number(column.name)


def _found(
    file: _File,
    kind: str,
    form: str | Table,
    values: list[Record],
    warnings: list[str],
    uses: Iterable[Use] = (),
) -> Inspection:
    parts = [form if isinstance(form, str) else form.header.described()]
    if not is_workbook(file.content):
        parts.append(encoding_of(file.content))
    columns = [use._asdict() for use in uses]
    shown, warnings = values[:_MOST_VALUES], list(dict.fromkeys(warnings))
    return Inspection(file.name, kind, "; ".join(parts), columns, len(values), shown, warnings)


_READERS = {
    "stations": _stations,
    "register": _register,
    "elements": _elements,
    "pattern": _pattern,
    "cells": _plain("cells", CELL_COLUMNS),
    "area": _area,
    "b-factor": _plain("b-factor", B_COLUMNS),
    "horizon": _plain("horizon", HORIZON_COLUMNS),
    "interferers": _plain("interferers", interferers.COLUMNS),
}
