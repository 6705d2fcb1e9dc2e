"""Listening on this machine alone."""

import os
import secrets
import socket
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import uvicorn

import skyhop

from ..scenario.files import read_file
from .api import Api
from .app import application
from .folder import Folder
from .guard import Guard
from .jobs import Jobs
from .live import Live

_HOST = "127.0.0.1"
# A browser keeps unsaved edits by port, so the same one is used whenever it is free.
_USUAL_PORT = 14730


def serve(start: Path, port: int | None, ready: Callable[[str, Path], None]) -> None:
    """Serve a folder, or a scenario's, until Ctrl-C. `ready` gets the address and the folder."""
    if not start.is_dir():
        read_file(start)
        if start.suffix.lower() != ".toml":
            raise skyhop.InputError(f"{start} is not a scenario; name a .toml file or a folder")
    folder = Folder((start if start.is_dir() else start.parent).resolve())
    first = None if start.is_dir() else folder.name(folder.path(start.name))
    jobs, live, token = Jobs(folder), Live(folder), secrets.token_urlsafe(24)
    with _listening(port) as listener:
        port = listener.getsockname()[1]
        assert port
        app = Guard(application(folder, Api(folder, jobs, first), live, token), token, port)
        config = uvicorn.Config(
            app,
            log_config=None,
            access_log=False,
            lifespan="off",
            ws="none",
            proxy_headers=False,
            server_header=False,
        )
        try:
            jobs.recover()
            ready(f"http://{_HOST}:{port}/{token}/", folder.root)
            with suppress(KeyboardInterrupt):
                _Server(config, jobs.close, live.cancel).run([listener])
        finally:
            jobs.close()


class _Server(uvicorn.Server):
    """It would otherwise wait for every live run to finish."""

    def __init__(self, config: uvicorn.Config, *at_the_end: Callable[[], None]) -> None:
        super().__init__(config)
        self._at_the_end = at_the_end

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        for each in self._at_the_end:
            each()
        await super().shutdown(sockets)


def _listening(port: int | None) -> socket.socket:
    try:
        listener = socket.create_server((_HOST, _USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _listening(0)
        why = os.strerror(error.errno) if error.errno else error
        raise skyhop.InputError(
            f"--port {port}: cannot listen there ({why}); choose another, or leave --port out"
        ) from None
    # Or else each small answer waits 40 ms for the last one's acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
