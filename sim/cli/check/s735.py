"""`skyhop check s735`."""

from typing import Annotated

from typer import Context, Option

import skyhop

from . import options as o
from .frame import run_check
from .options import Number


def s735(
    context: Context,
    table: o.Table = None,
    frequency_reuse: Annotated[
        bool, Option("--frequency-reuse", help="The wanted network reuses frequencies.")
    ] = False,
    bandwidth_mhz: Annotated[Number, Option(help="The wanted carrier's bandwidth.")] = None,
    narrow_allowance: Annotated[
        bool, Option(help="Add Annex 2's allowance for a bandwidth under 12.5 MHz.")
    ] = True,
    frequency_ghz: Annotated[Number, Option(help="Held to the text's scope, below 15.")] = None,
    cn_db: o.Cn = None,
    cn_total_db: o.CnTotal = None,
    single_entry_percent: o.SingleEntry = None,
    aggregate_percent: o.Aggregate = None,
    carrier_dbw: o.CarrierLevel = None,
    peak_gain_dbi: o.PeakGain = None,
    ci_db: o.Ci = None,
    level_dbw: o.Level = None,
    off_axis_deg: o.OffAxis = None,
    relative_db: o.Relative = None,
    offset_mhz: o.Offset = None,
    width_mhz: o.Width = None,
    as_json: o.Json = False,
    plot: o.Plot = None,
) -> None:
    """A digital path by satellite: shares of the total noise, and the least C/I."""
    level = ("ci_db", "level_dbw", "off_axis_deg", "relative_db")
    run_check(context, skyhop.checks.check_s735, interferer=(*level, "offset_mhz", "width_mhz"))
