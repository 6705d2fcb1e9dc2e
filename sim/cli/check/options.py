"""The options that several checks share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

Number = float | None

Table = Annotated[
    Path | None,
    Argument(help="A table of interferers (CSV, TSV or XLSX), in place of one given by flags."),
]
Json = Annotated[bool, Option("--json", help="Print JSON, for scripts.")]
Plot = Annotated[Path | None, Option(help="Draw the limits into this .png, .svg or .pdf file.")]

Deviation = Annotated[Number, Option(help="The wanted signal's deviation, peak to peak.")]
Cn = Annotated[Number, Option(help="C/N for the noise without this interference.")]
CnTotal = Annotated[Number, Option(help="C/N for the total noise, interference included.")]
SingleEntry = Annotated[Number, Option(help="An agreed share of the noise for one network.")]
Aggregate = Annotated[Number, Option(help="An agreed share of the noise for all networks.")]
CarrierLevel = Annotated[Number, Option(help="The wanted carrier, for levels given in dBW.")]
PeakGain = Annotated[Number, Option(help="The wanted antenna's gain, for off-axis angles.")]

Ci = Annotated[Number, Option(help="Interferer: C/I at the receiver's input.")]
Level = Annotated[Number, Option(help="Interferer: its power at the receiver's input.")]
OffAxis = Annotated[Number, Option(help="Interferer: its angle off the wanted antenna's axis.")]
Relative = Annotated[Number, Option(help="Interferer: its flux density over the wanted one.")]
Offset = Annotated[Number, Option(help="Interferer: its frequency less the wanted carrier's.")]
Width = Annotated[Number, Option(help="Interferer: the band over which its power is spread.")]
