from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

import skyhop

from . import options
from .terminal import print_lines, print_table, print_warnings

if TYPE_CHECKING:
    from ..scenario.inspection import Inspection

_COUNTED = {"scenario": "Hops", "stations": "Stations", "register": "Receivers"}
_COUNTED |= {"elements": "Satellites", "pattern": "Points", "area": "Features"}
_KINDS = (
    "scenario, stations, register, elements, pattern, cells, area, horizon, b-factor or interferers"
)


def inspect(
    file: Annotated[Path, typer.Argument(help="A scenario, or any file that skyhop reads.")],
    kind: Annotated[
        str | None, typer.Option(help=f"If its content does not tell: {_KINDS}.")
    ] = None,
    column: options.Columns = None,
) -> None:
    """Show how an input file is understood."""
    found = skyhop.inspect(file, kind=kind, columns=options.columns(column))
    _print(found)
    for each in found.files:
        print_lines("")
        _print(each)


def _print(found: "Inspection") -> None:
    print_lines(f"{found.file}: {found.kind}", found.form, "")
    if found.columns:
        print_table(
            ["column", "header", "read as", "in"],
            (
                [str(use["position"]), use["header"], use["read_as"] or "(ignored)", use["unit"]]
                for use in found.columns
            ),
        )
        print_lines("")
    first = f" The first {len(found.values)}:" * (len(found.values) < found.count)
    print_lines(f"{_COUNTED.get(found.kind, 'Rows')}: {found.count:,}.{first}")
    names = dict.fromkeys(
        n for row in found.values for n, value in row.items() if value is not None
    )
    if names:
        print_table(list(names), ([_cell(n, row.get(n)) for n in names] for row in found.values))
    print_warnings(found.warnings)


def _cell(name: str, value: object) -> str:
    if not isinstance(value, float):
        return "-" if value is None else str(value)
    worked_out = name in ("azimuth_deg", "elevation_deg", "length_km") or name.endswith("_dbw")
    return f"{round(value, 3 if worked_out else 12):.10g}"
