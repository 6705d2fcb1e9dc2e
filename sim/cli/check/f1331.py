"""`skyhop check f1331`."""

from typing import Annotated

from typer import Context, Option

import skyhop

from . import options as o
from .frame import run_check
from .options import Number


def f1331(
    context: Context,
    table: o.Table = None,
    length_km: Annotated[Number, Option(help="The route's length.")] = None,
    apportion: Annotated[str, Option(help="sections, length or none.")] = "sections",
    sn_db: Annotated[Number, Option(help="The route's long-term thermal S/N, for F.555.")] = None,
    short_term_si_db: Annotated[
        Number, Option(help="The S/I of all interference at the short-term percentage.")
    ] = None,
    deviation_mhz: o.Deviation = None,
    top_frequency_mhz: Annotated[Number, Option(help="The highest video frequency.")] = None,
    lines: Annotated[int | None, Option(help="525 or 625.")] = None,
    weighting_db: Annotated[
        Number, Option(help="pw of M.1473 eq. (8); computed from --lines if not given.")
    ] = None,
    bandwidth_mhz: Annotated[Number, Option(help="The receiver's bandwidth.")] = None,
    noise_formula: Annotated[str | None, Option(help="printed (default) or fm-theory.")] = None,
    b_factor: Annotated[str | None, Option(help="spectrum (default) or flat.")] = None,
    carrier_dbw: o.CarrierLevel = None,
    si_db: Annotated[Number, Option(help="Interferer: its weighted video S/I.")] = None,
    ci_db: o.Ci = None,
    level_dbw: o.Level = None,
    offset_mhz: o.Offset = None,
    width_mhz: o.Width = None,
    as_json: o.Json = False,
    plot: o.Plot = None,
) -> None:
    """A television radio-relay route: the limits of F.1331 and F.555 for its length."""
    interferer = ("si_db", "ci_db", "level_dbw", "offset_mhz", "width_mhz")
    run_check(context, skyhop.checks.check_f1331, interferer=interferer, limits_at_offset=True)
