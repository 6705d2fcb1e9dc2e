"""`skyhop b-factor`."""

import json
from pathlib import Path
from typing import Annotated

from typer import Context, Option

from ...errors import InputError
from ..disk import write_text
from .check.flags import flags_in_errors
from .terminal import number, print_lines, print_table

# The video bands of systems M and B/G.
_TOP_FREQUENCY_MHZ = {525: 4.2, 625: 5.0}


def b_factor(
    context: Context,
    deviation_mhz: Annotated[float, Option(help="The wanted signal's deviation, peak to peak.")],
    lines: Annotated[int, Option(help="525 (NTSC) or 625 (PAL).")],
    top_frequency_mhz: Annotated[
        float | None, Option(help="The highest video frequency: 4.2 for 525 lines, 5 for 625.")
    ] = None,
    picture: Annotated[str, Option(help="random, bars or ramp.")] = "random",
    seed: Annotated[int | None, Option(help="Draws another random picture.")] = None,
    bandwidth_mhz: Annotated[
        float, Option(help="Also show B for an interferer spread over this width.")
    ] = 0.0,
    output: Annotated[
        Path | None, Option("--output", "-o", help="Write the .csv table that a scenario takes.")
    ] = None,
    as_json: Annotated[bool, Option("--json", help="Print the whole curve as JSON.")] = False,
    plot: Annotated[Path | None, Option(help="Draw it into this .png, .svg or .pdf file.")] = None,
) -> None:
    """The B factor (S/I less C/I) of FM television, against the interferer's offset."""
    from ...baseband import flat_b_db, spectrum_b_table

    top_mhz = _TOP_FREQUENCY_MHZ.get(lines, 5.0) if top_frequency_mhz is None else top_frequency_mhz
    if seed is not None and picture != "random":
        raise InputError("--seed has no use unless --picture is random; leave it out")
    if output is not None and output.suffix.lower() != ".csv":
        raise InputError(f"{output}: the table's name must end in .csv; for a figure, use --plot")
    if not 0 <= bandwidth_mhz <= 1000:
        raise InputError(f"--bandwidth-mhz is {bandwidth_mhz:g}; give from 0 to 1000")
    with flags_in_errors(context):
        table = spectrum_b_table(
            deviation_mhz=deviation_mhz,
            top_frequency_mhz=top_mhz,
            lines=lines,
            picture=picture,
            **({} if seed is None else {"seed": seed}),
        )
    flat_db = float(flat_b_db(deviation_mhz))
    title = (
        f"{lines} lines, deviation {deviation_mhz:g} MHz, video to {top_mhz:g} MHz, "
        f"picture: {picture}"
    )
    columns = {"offset_mhz": table.offset_mhz, "b_db": table.b_db}
    if bandwidth_mhz:
        columns["averaged_b_db"] = table.at(table.offset_mhz, bandwidth_mhz)

    if plot is not None:
        from ..report.check_plots import save_b_plot

        save_b_plot(table, bandwidth_mhz, flat_db, title, plot)
    if output is not None:
        # Never the averaged curve: a scenario averages over each of its own carriers.
        rows = (f"{x:g},{b:.3f}" for x, b in zip(table.offset_mhz, table.b_db, strict=True))
        write_text(output, "\r\n".join(["offset_mhz,b_db", *rows, ""]))

    if as_json:
        signal = {"deviation_mhz": deviation_mhz, "top_frequency_mhz": top_mhz, "lines": lines}
        case = {"picture": picture, "bandwidth_mhz": bandwidth_mhz, "flat_b_db": flat_db}
        curves = {name: values.tolist() for name, values in columns.items()}
        print(json.dumps(signal | case | curves, allow_nan=False))
        return
    print(f"{title}\nM.1473 eq. (5) gives {flat_db:.2f} dB at any offset.\n")
    whole_mhz = table.offset_mhz % 1 == 0
    print_table(
        list(columns),
        zip(*(map(number, values[whole_mhz]) for values in columns.values()), strict=True),
    )
    if output is not None:
        print_lines(
            "", f"Wrote {output}, for an unmodulated interferer: a scenario does its own averaging."
        )
