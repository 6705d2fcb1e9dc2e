import importlib.util
import sys
import threading
from pathlib import Path
from typing import Annotated

import typer

from ...errors import InputError
from .terminal import print_lines

_EXTRA = ("starlette", "uvicorn", "tomlkit", "plotly")


def serve(
    start: Annotated[
        Path,
        typer.Argument(metavar="[SCENARIO or FOLDER]", help="Where to work. Default: this folder."),
    ] = Path(),
    port: Annotated[
        int | None, typer.Option(min=0, max=65535, metavar="N", help="Default: a free one.")
    ] = None,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the address.")
    ] = False,
) -> None:
    """Open the workbench in a browser."""
    if missing := [name for name in _EXTRA if importlib.util.find_spec(name) is None]:
        raise InputError(
            f"the workbench needs the extra web, and {missing[0]} is not installed. In skyhop's "
            'own folder, give: pip install ".[web]"'
        )
    import webbrowser

    from ..web import server

    def ready(address: str, folder: Path) -> None:
        print_lines(f"The workbench is at {address}", f"It works in {folder}. Ctrl-C stops it.")
        sys.stdout.flush()
        if not no_browser:
            # Some browsers do not return until they are closed.
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    server.serve(start, port, ready)
    print("Stopped. Jobs that were running go on at the next start.")
