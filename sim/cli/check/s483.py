"""`skyhop check s483`."""

from typing import Annotated

from typer import Context, Option

import skyhop

from . import options as o
from .frame import run_check
from .options import Number


def s483(
    context: Context,
    table: o.Table = None,
    deviation_mhz: o.Deviation = None,
    sn_db: Annotated[Number, Option(help="Weighted S/N for thermal noise alone.")] = None,
    cn_db: o.Cn = None,
    cn_total_db: o.CnTotal = None,
    grade: Annotated[Number, Option(help="Set the limits by this picture grade.")] = None,
    dth: Annotated[bool, Option("--dth", help="Use the direct-to-home limits.")] = False,
    single_entry_percent: o.SingleEntry = None,
    aggregate_percent: o.Aggregate = None,
    bandwidth_mhz: Annotated[Number, Option(help="The TV band, for carriers with a width.")] = None,
    carrier_dbw: o.CarrierLevel = None,
    peak_gain_dbi: o.PeakGain = None,
    ci_db: o.Ci = None,
    level_dbw: o.Level = None,
    off_axis_deg: o.OffAxis = None,
    relative_db: o.Relative = None,
    real_gain_dbi: Annotated[
        Number, Option(help="Interferer: the gain toward it, used if below the envelope.")
    ] = None,
    offset_mhz: o.Offset = None,
    width_mhz: o.Width = None,
    as_json: o.Json = False,
    plot: o.Plot = None,
) -> None:
    """FM television by satellite: protection ratios, masks and picture grade.

    An interferer is FM television unless it has a width.
    """
    level = ("ci_db", "level_dbw", "off_axis_deg", "relative_db", "real_gain_dbi")
    run_check(
        context,
        skyhop.checks.check_s483,
        interferer=(*level, "offset_mhz", "width_mhz"),
        limits_at_offset=True,
    )
