from pathlib import Path
from typing import Annotated

import typer

import skyhop

from .terminal import print_lines, print_table


def example(
    name: Annotated[str | None, typer.Argument(help="The example to write out.")] = None,
    folder: Annotated[
        Path, typer.Option("-o", "--output", metavar="DIR", help="Where to.")
    ] = Path(),
) -> None:
    """List the examples, or write one out with its files."""
    if name is None:
        print_table(["example", "shows"], skyhop.examples().items())
        print("\nWrite one out with: skyhop example leo-f")
        return
    path = skyhop.example(name, folder)
    print_lines(f"Wrote {path}")
    if path.suffix == ".toml":
        print_lines(f"Run it with: skyhop run {path} -o results/{path.stem}")
