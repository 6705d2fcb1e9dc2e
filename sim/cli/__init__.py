"""The `skyhop` command. Each command imports what it needs late, so that `--help` is instant."""

import errno
import io
import sys
from typing import Annotated

import typer

from ... import __version__
from ...errors import InputError
from . import (
    azimuth,
    b_factor,
    check,
    compare,
    example,
    explain,
    report,
    run,
    schema,
    screen,
    solve,
    sweep,
    verify,
)

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (
    example.example,
    run.run,
    sweep.sweep,
    azimuth.azimuth,
    screen.screen,
    solve.solve,
    report.report,
    verify.verify,
    compare.compare,
    explain.explain,
    schema.schema,
    b_factor.b_factor,
):
    app.command()(command)
app.add_typer(check.app, name="check")


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"skyhop {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Print the version.")
    ] = False,
) -> None:
    """Satellite interference into terrestrial microwave routes, after ITU-R M.1473."""


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # A Windows code page cannot show every station's name.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        app(prog_name="skyhop")
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
    except OSError as error:
        full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
        cure = "Make room" if full else "Check the path and its permissions"
        place = f"{error.filename}: " if error.filename else ""
        print(
            f"error: {place}{error.strerror or error}. {cure}, then give the same command again.",
            file=sys.stderr,
        )
        sys.exit(2)
