from pathlib import Path
from typing import Annotated, Any

import typer

import skyhop

from . import options
from .progress import progress
from .terminal import print_frame, print_lines

_MOST_ROWS = 20
_HEADINGS = {
    "margin_db": "margin dB",
    "long_run_margin_db": "long-run dB",
    "long_run_verdict": "long run",
    "stated_margin_db": "folder's dB",
    "stated_verdict": "folder's verdict",
}


def verify(
    folder: options.ResultFolder,
    output: Annotated[
        Path | None,
        typer.Option("-o", "--output", metavar="DIR", help="Write the new run's own report here."),
    ] = None,
    threads: options.Threads = None,
    overwrite: options.Overwrite = False,
    scheduler: options.Scheduler = None,
) -> None:
    """Run a folder's study again, and say whether it stands."""
    with progress(None, threads) as show:
        found = skyhop.verify(
            folder, output, threads=threads, scheduler=scheduler, overwrite=overwrite, progress=show
        )
    if found.answer:
        if found.question:
            print_lines(f"The question: {found.question}", "")
        _print_verdicts(found.verdicts)
        print_lines(f"The new run: {found.answer}")
        if found.stated_answer not in ("", found.answer):
            print_lines(f"The folder: {found.stated_answer}")
        if output:
            print_lines(f"The new run's report: {output / 'report.html'}")
        print()
    print_lines(
        *(f"fault: {each}" for each in found.findings),
        *(f"not checked: {each}" for each in found.unchecked),
        *(f"corrected: {each}" for each in found.corrections),
        found.conclusion,
    )
    if not found.stands:
        raise typer.Exit(1)


def _print_verdicts(table: Any) -> None:
    if table.empty:
        return
    rows = table
    if len(table) > _MOST_ROWS:
        # Verdicts that differ come first, and then the least margins.
        same = table["verdict"] == table.get("stated_verdict", table["verdict"])
        order = table.assign(same=same).sort_values(["same", "margin_db"]).index
        rows = table.loc[order[:_MOST_ROWS]].sort_index()
    print_frame(rows, {name: _HEADINGS.get(name, name) for name in table})
    if len(rows) < len(table):
        print(f"... and {len(table) - len(rows):,} more rows")
    print()
