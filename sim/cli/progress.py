"""A bar on a terminal; elsewhere, as in a log, an occasional plain line."""

import math
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import typer

from ...errors import is_interruption
from .compiling import compiling

_FIRST_LINE_S = 2.0
_RAREST_LINE_S = 300.0


@contextmanager
def progress(output: Path | None, threads: int | None = None) -> Iterator[Callable[[float], None]]:
    """Show progress while the block runs, and say what to do if it is interrupted."""
    from tqdm import tqdm

    layout = "{percentage:3.0f} %|{bar}| {elapsed} gone, {remaining} left{postfix}"
    # The bar alone may return the carriage, so it goes round the guard on sys.stderr.
    bar = tqdm(
        total=1.0,
        bar_format=layout,
        leave=False,
        disable=not sys.stderr.isatty(),
        file=sys.__stderr__,
        dynamic_ncols=True,
    )
    started, due_s = time.monotonic(), _FIRST_LINE_S

    def show(share: float) -> None:
        nonlocal due_s
        elapsed_s = time.monotonic() - started
        known = ""
        if math.isfinite(precision_db := getattr(share, "precision_db", None) or math.inf):
            known = f"known to {precision_db:.2f} dB"
        if not bar.disable:
            bar.set_postfix_str(known, refresh=False)
            bar.update(share - bar.n)
        elif elapsed_s >= due_s:
            due_s = elapsed_s + min(elapsed_s, _RAREST_LINE_S)
            print(
                f"{share:.0%} done after {tqdm.format_interval(elapsed_s)}{known and ', ' + known}",
                file=sys.stderr,
                flush=True,
            )

    try:
        with bar, compiling(threads):
            yield show
    except BaseException as error:
        if not is_interruption(error):
            raise
        cure = "The same command carries on from here." if output else "With -o DIR, work is kept."
        print(f"Stopped. {cure}", file=sys.stderr)
        raise typer.Exit(130) from None
