"""`skyhop check`: static checks, one command for each text."""

import typer

from .f1331 import f1331
from .s483 import s483
from .s735 import s735
from .service import service

app = typer.Typer(
    no_args_is_help=True,
    rich_markup_mode=None,
    help="Judge steady interference by one Recommendation, or print its limits.",
)
for _command in (s483, s735, f1331, service):
    app.command()(_command)
