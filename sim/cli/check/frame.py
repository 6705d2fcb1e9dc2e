"""What every check's command does: gather the interferers, run, and show the outcome."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import typer

import skyhop

from ....errors import InputError
from ..terminal import number, print_table, print_warnings
from .flags import as_flags, flags_in_errors

_QUANTITIES = {"c_i": "C/I", "s_i": "S/I", "s_ni": "S/(N+I)"}


def run_check(
    context: typer.Context,
    function: Callable[..., skyhop.checks.Check],
    *,
    interferer: Sequence[str],
    limits_at_offset: bool = False,
) -> None:
    """Call `function` with the command's options, of which `interferer` describe one carrier."""
    options = dict(context.params)
    table, as_json, plot = (options.pop(name) for name in ("table", "as_json", "plot"))
    case = {name: value for name in interferer if (value := options.pop(name)) is not None}
    if limits_at_offset and table is None and "offset_mhz" in case and "width_mhz" not in case:
        options["offset_mhz"] = case["offset_mhz"]
        if len(case) == 1:
            case = {}

    with flags_in_errors(context):
        interferers, warnings = _interferers(table, case)
        check = function(interferers, **options)
        warnings += [as_flags(context, warning) for warning in check.warnings]
        check = replace(check, warnings=warnings)
        if plot is not None:
            from ...report.check_plots import save_check_plot

            save_check_plot(check, plot)

    if as_json:
        print(json.dumps(check.to_dict(), indent=2, allow_nan=False))
    else:
        _print_check(check)
    print_warnings(check.warnings)


def _interferers(
    table: str | None, case: Mapping[str, Any]
) -> tuple[list[skyhop.checks.Interferer], list[str]]:
    if table is None:
        return [skyhop.checks.Interferer(**case)] if case else [], []
    if case:
        name = next(iter(case))
        raise InputError(f"`{name}` describes one interferer; with a table, make it a column there")
    return skyhop.checks.read_interferers(table)


def _print_check(check: skyhop.checks.Check) -> None:
    print_table(
        ("figure", "value", "source"),
        (
            (key, number(value, ".4g" if key.endswith("percent") else ".2f"), check.clauses[key])
            for key, value in check.figures.items()
        ),
    )
    if len(check.carriers) > 1 or any(carrier.relief_db for carrier in check.carriers):
        print()
        _print_carriers(check)
    if check.entries or check.aggregates:
        print()
        _print_entries(check)
    if check.verdict:
        print(f"\nverdict: {check.verdict}")


def _print_carriers(check: skyhop.checks.Check) -> None:
    counted = "S/I dB" if check.name == "f1331" else "counted dB"
    print_table(
        ("carrier", "network", "offset MHz", "C/I dB", "relief dB", counted, "clause"),
        (
            (
                carrier.name,
                carrier.network,
                *map(number, (carrier.offset_mhz, carrier.ci_db)),
                *map(number, (carrier.relief_db, carrier.counted_db)),
                "outside the band" if carrier.counted_db == float("inf") else carrier.clause,
            )
            for carrier in check.carriers
        ),
    )


def _print_entries(check: skyhop.checks.Check) -> None:
    entries = [*check.entries, *check.aggregates]
    columns = {
        "entry": [entry.name for entry in entries],
        "ratio": [_QUANTITIES[entry.quantity] for entry in entries],
        "level dB": [number(entry.level_db) for entry in entries],
        "limit dB": [number(entry.limit_db) for entry in entries],
        "margin dB": [number(entry.margin_db) for entry in entries],
    }
    if any(entry.percent is not None for entry in entries):
        share = "served %" if check.name == "service" else "noise %"
        columns[share] = [number(entry.percent) for entry in entries]
        columns["limit %"] = [number(entry.limit_percent, "g") for entry in entries]
    columns["verdict"] = [entry.verdict or "-" for entry in entries]
    columns["clause"] = [entry.clause for entry in entries]
    print_table(list(columns), zip(*columns.values(), strict=True))
