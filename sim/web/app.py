"""The server's routes. A fault of the user's is an answer like any other, with `problems`."""

import asyncio
import importlib.util
import json
import logging
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import quote

from pydantic import BaseModel, ValidationError, validate_call
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import (
    FileResponse,
    JSONResponse,
    PlainTextResponse,
    Response,
    StreamingResponse,
)
from starlette.routing import Mount, Route

import skyhop

from . import results, uploads
from .answers import Json, plain, problems
from .api import Api
from .folder import Folder
from .live import Live

_STATIC = Path(__file__).with_name("static")
# Windows takes these from its registry, where they are often wrong.
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
_MOST_JSON_BYTES = 5_000_000
# A report may come from the other party, so it runs nothing and fetches nothing.
_REPORT_POLICY = "sandbox; default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_log = logging.getLogger(__name__)

Handler = Callable[[Request], Awaitable[Response]]


class _Draft(BaseModel):
    page: str
    name: str
    text: str


class _Upload(BaseModel):
    name: str
    if_exists: uploads.IfExists = "ask"


def application(folder: Folder, api: Api, live: Live, token: str) -> Starlette:
    def route(path: str, handler: Handler, method: str = "GET") -> Route:
        return Route(path, _answering(handler, folder), methods=[method])

    async def upload(request: Request) -> Response:
        asked = _Upload.model_validate(dict(request.query_params))
        content = await _body(request, uploads.MOST_BYTES)
        arguments = folder, asked.name, content, asked.if_exists
        return JSONResponse(await run_in_threadpool(uploads.receive, *arguments))

    async def run(request: Request) -> Response:
        draft = _Draft.model_validate_json(await _body(request, _MOST_JSON_BYTES))
        return StreamingResponse(_lines(live, draft), media_type="application/x-ndjson")

    async def download(request: Request) -> Response:
        name = request.query_params.get("name", "")
        pieces = await run_in_threadpool(results.zipped, folder, name)
        saved_as = f"attachment; filename*=UTF-8''{quote(folder.path(name).name)}.zip"
        return StreamingResponse(pieces, 200, {"Content-Disposition": saved_as}, "application/zip")

    async def report(request: Request) -> Response:
        path = folder.path(f"{request.query_params.get('name', '')}/report.html")
        return _file(path, {"Content-Security-Policy": _REPORT_POLICY})

    names = [name for name in vars(Api) if not name.startswith("_")]
    routes = [
        *(route(f"/api/{name}", _calling(getattr(api, name)), "POST") for name in names),
        route("/api/run", run, "POST"),
        route("/api/upload", upload, "POST"),
        route("/zip", download),
        route("/report", report),
        route("/plotly.js", _plotly),
        route("/{file:path}", _static),
    ]
    return Starlette(routes=[Mount(f"/{token}", routes=routes)])


def _answering(handler: Handler, folder: Folder) -> Handler:
    async def answering(request: Request) -> Response:
        try:
            return await handler(request)
        except HTTPException:
            raise
        except (ValidationError, json.JSONDecodeError, UnicodeError, ClientDisconnect) as error:
            return PlainTextResponse(f"This is not a request of the page's: {error}", 400)
        except Exception as error:
            if not isinstance(error, skyhop.InputError | OSError):
                _log.exception("A request failed")
            found = problems(error, folder)
            if request.method == "GET":
                return PlainTextResponse(found[0]["message"], 404)
            return JSONResponse({"refused": found})

    return answering


def _calling(method: Callable[..., Json]) -> Handler:
    checked = validate_call(method)

    async def call(request: Request) -> Response:
        fields = json.loads(await _body(request, _MOST_JSON_BYTES))
        if not isinstance(fields, dict):
            raise HTTPException(400)
        return JSONResponse(await run_in_threadpool(lambda: plain(checked(**fields))))

    return call


async def _body(request: Request, most_bytes: int) -> bytes:
    """A request need not tell its length, so it is counted as it comes too."""
    too_large = HTTPException(413, f"This is past the limit of {most_bytes / 1e6:g} MB.")
    if int(request.headers.get("content-length", 0)) > most_bytes:
        raise too_large
    content = bytearray()
    async for piece in request.stream():
        content += piece
        if len(content) > most_bytes:
            raise too_large
    return bytes(content)


async def _lines(live: Live, draft: _Draft) -> AsyncIterator[str]:
    """A run's news, a line of JSON at a time. The run ends when nobody listens."""
    loop, queue = asyncio.get_running_loop(), asyncio.Queue[tuple[str, bool]]()

    def tell(news: Json) -> None:
        line = json.dumps(plain(news), separators=(",", ":")) + "\n"
        with suppress(RuntimeError):  # the server has stopped
            loop.call_soon_threadsafe(queue.put_nowait, (line, "end" in news))

    stale, ended = live.start(draft.page, draft.name, draft.text, tell), False
    try:
        while not ended:
            line, ended = await queue.get()
            yield line
    finally:
        stale.set()


async def _static(request: Request) -> Response:
    files = {x.relative_to(_STATIC).as_posix(): x for x in _STATIC.rglob("*") if x.suffix in _TYPES}
    if (name := request.path_params["file"] or "index.html") not in files:
        raise HTTPException(404)
    return _file(files[name])


async def _plotly(request: Request) -> Response:
    """The script that comes inside plotly's package, which itself is never imported."""
    package: Any = importlib.util.find_spec("plotly")
    path = Path(package.origin).with_name("package_data") / "plotly.min.js"
    return _file(path, {"Cache-Control": "private, max-age=86400"})


def _file(path: Path, headers: dict[str, str] | None = None) -> Response:
    if not path.is_file():
        raise HTTPException(404)
    return FileResponse(path, headers=headers, media_type=_TYPES[path.suffix])
