import typer

import skyhop

from . import options
from .progress import progress
from .terminal import print_lines


def verify(folder: options.ResultFolder, threads: options.Threads = None) -> None:
    """Run a result folder's study again, and say whether it stands."""

    with progress(None) as show:
        found = skyhop.verify(folder, threads=threads, progress=show)
    print_lines(*found.findings, found.conclusion)
    if not found.stands:
        raise typer.Exit(1)
