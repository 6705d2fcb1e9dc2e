from pathlib import Path
from typing import Annotated

import typer

import skyhop

from . import options
from .terminal import print_destination, print_frame, print_lines, print_notes, print_warnings


def compare(
    a: Annotated[Path, typer.Argument(help="A result folder.")],
    b: Annotated[Path, typer.Argument(help="Another.")],
    output: options.Output = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Show how two result folders differ, in inputs and in levels."""
    from ..results.names import LABELS

    found = skyhop.compare(a, b, output, overwrite=overwrite)
    if len(found.inputs):
        print_frame(found.inputs, {"input": "input", "a": "A", "b": "B"})
        print()
    levels = found.levels.assign(
        quantity=found.levels["quantity"].map(LABELS),
        exceeds_error=found.levels["exceeds_error"].map({True: "yes", False: "no"}),
    )
    columns = {"quantity": "of", "percent": "time %", "a_db": "A dB", "b_db": "B dB"}
    columns |= {"difference_db": "B-A dB", "error_db": "error dB", "exceeds_error": "beyond error"}
    print_frame(levels, columns)
    print()
    print_frame(found.criteria, {"name": "criterion", "verdict_a": "A", "verdict_b": "B"})
    print_lines("", found.conclusion)
    print_notes(found.notes)
    print_warnings(found.warnings)
    print_destination(output)
