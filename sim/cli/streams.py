"""Standard output and error, through which no command can send a control character."""

import io
import logging
import sys
from typing import TextIO

from ..visible import many_lines
from .terminal import print_warnings


class _Guarded(io.TextIOBase):
    """It has no `buffer`, since a library that finds one writes there instead."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        # A Windows code page cannot show every station's name.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")

    def write(self, text: str) -> int:
        self._stream.write(many_lines(text))
        return len(text)

    def flush(self) -> None:
        self._stream.flush()

    def writable(self) -> bool:
        return True

    def isatty(self) -> bool:
        return self._stream.isatty()

    def fileno(self) -> int:
        return self._stream.fileno()

    @property
    def encoding(self) -> str:  # type: ignore[override]
        return self._stream.encoding


class _Warnings(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        from tqdm import tqdm

        with tqdm.external_write_mode(file=sys.__stderr__):
            print_warnings([record.getMessage()])


def guard_streams() -> None:
    """For the rest of the process. What the library logs on its way is shown as a warning."""
    if isinstance(sys.stderr, _Guarded):
        return
    # Under pythonw there are no streams.
    sys.stdout = _Guarded(sys.stdout or io.StringIO())
    sys.stderr = _Guarded(sys.stderr or io.StringIO())
    logging.getLogger("skyhop").handlers = [_Warnings(logging.WARNING)]
