"""The `skyhop` command. Each command imports what it needs late, so that `--help` is instant."""

import atexit
import errno
import gc
import sys
from typing import Annotated, NoReturn

import typer

from ... import __version__
from ...errors import InputError
from ..disk import is_refusal
from ..visible import one_message
from . import (
    azimuth,
    b_factor,
    check,
    compare,
    example,
    explain,
    inspect,
    map,
    report,
    run,
    schema,
    screen,
    serve,
    solve,
    sweep,
    verify,
)
from .streams import guard_streams

_OBJECTS_BETWEEN_COLLECTIONS = 200_000

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (
    serve.serve,
    example.example,
    inspect.inspect,
    run.run,
    sweep.sweep,
    azimuth.azimuth,
    screen.screen,
    map.map,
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
    guard_streams()
    # Loading the libraries makes millions of objects that stay. Searching them for garbage, then
    # and again at the exit, would take a quarter of a short run.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
    try:
        app(prog_name="skyhop")
    except InputError as error:
        _fail(str(error))
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        what = (error.strerror or str(error)).rstrip(".")
        _fail(f"{place}{what}. {_cure(error)}, then give the same command again.")


def _cure(error: OSError) -> str:
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return "Make room"
    if is_refusal(error):
        return "Close any program that has it open, or check its permissions"
    return "Check the path and its permissions"


def _fail(message: str) -> NoReturn:
    print(f"error: {one_message(message)}", file=sys.stderr)
    sys.exit(2)
