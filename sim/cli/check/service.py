"""`skyhop check service`."""

from typing import Annotated

from typer import Context, Option

import skyhop

from . import options as o
from .frame import run_check
from .options import Number

_Sigma = Annotated[Number, Option(help="Each signal's standard deviation.")]
_UnwantedSigma = Annotated[Number, Option(help="The interferers' own, if it differs.")]


def service(
    context: Context,
    protection_db: Annotated[float, Option(help="R(Q), the ratio needed by steady signals.")],
    table: o.Table = None,
    locations_percent: Annotated[Number, Option(help="The locations to be served.")] = None,
    sigma_location_db: _Sigma = None,
    unwanted_sigma_location_db: _UnwantedSigma = None,
    time_percent: Annotated[Number, Option(help="The time to be served.")] = None,
    service_grade: Annotated[
        str | None, Option(help="edge (grade 3.5, 90 % of the time) or main (4.5, 99 %).")
    ] = None,
    sigma_time_db: _Sigma = None,
    unwanted_sigma_time_db: _UnwantedSigma = None,
    noise_locations_percent: Annotated[
        Number, Option(help="The locations served without interference.")
    ] = None,
    carrier_dbw: o.CarrierLevel = None,
    wanted_dbuv_m: Annotated[Number, Option(help="The wanted signal's median field.")] = None,
    ci_db: o.Ci = None,
    level_dbw: o.Level = None,
    field_dbuv_m: Annotated[Number, Option(help="Interferer: its median field.")] = None,
    discrimination_db: Annotated[
        Number, Option(help="Interferer: how far the antenna lowers its field.")
    ] = None,
    as_json: o.Json = False,
    plot: o.Plot = None,
) -> None:
    """A broadcast service, by Report 485: statistical protection ratio and locations served."""
    interferer = ("ci_db", "level_dbw", "field_dbuv_m", "discrimination_db")
    run_check(context, skyhop.checks.check_service, interferer=interferer)
