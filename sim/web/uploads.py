"""Files that the user drops on the page, and how they are read."""

import io
import shutil
import tempfile
import zipfile
import zlib
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path, PurePosixPath
from typing import Literal

import skyhop

from .. import disk
from ..formats.tables.layout import filled_lines
from ..formats.tables.sheets import read_sheets
from ..scenario.files import read_file
from ..scenario.links import column_names
from ..scenario.schema import limits
from .answers import Json, problems
from .folder import Folder
from .questions import Columns

MOST_BYTES = limits.FILE_MB * 1_000_000
_MOST_UNPACKED_BYTES = 10 * MOST_BYTES
_MOST_MEMBERS = 100_000
_MOST_COLUMNS = 200
_SHOWN_ROWS = 4

IfExists = Literal["ask", "replace", "rename"]


def receive(folder: Folder, name: str, content: bytes, if_exists: IfExists) -> Json:
    """The `file` that it became, or the `result` folder that it held, or that it `exists`."""
    path = folder.path(name)
    if result := _unpacked(folder, path.stem, content):
        return {"result": result}
    if path.exists() and (path.is_dir() or disk.read_bytes(path) != content):
        if if_exists == "ask":
            return {"exists": True}
        if if_exists == "rename":
            name = folder.unused(name.removesuffix(path.suffix), suffix=path.suffix)
    disk.write_bytes(folder.writable(folder.path(name)), content)
    return {"file": name}


def _unpacked(folder: Folder, stem: str, content: bytes) -> str | None:
    """A workbook, a KMZ and a zipped shapefile are zips too, and stay as they are."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return None
    # Some programs on Windows write backslashes.
    members = {PurePosixPath(x.filename.replace("\\", "/")): x for x in archive.infolist()}
    members = {path: x for path, x in members.items() if not x.filename.endswith(("/", "\\"))}
    marks = [path for path in members if path.name in ("summary.json", "study.json")]
    if not marks:
        return None
    top = min(marks, key=lambda path: len(path.parts)).parent
    files = {
        path.relative_to(top): member
        for path, member in members.items()
        if path.is_relative_to(top)
    }
    size = sum(member.file_size for member in files.values())
    if size > _MOST_UNPACKED_BYTES or len(files) > _MOST_MEMBERS:
        raise skyhop.InputError(
            f"{stem}.zip is too large to unpack here; unpack it into the folder yourself"
        )
    if any(parent in files for path in files for parent in path.parents):
        raise skyhop.InputError(f"{stem}.zip has a file and a folder of one name; get a new copy")
    name = folder.unused(f"received/{stem}")
    target = folder.path(name)
    disk.make_folder(target.parent)
    with tempfile.TemporaryDirectory(prefix=".", dir=target.parent) as scratch:
        staging = Folder(Path(scratch, "result"))
        for path, member in files.items():
            if path.name.startswith(".") and ".." not in path.parts:
                continue  # a lock, or what a Mac adds
            file = staging.path(str(path))
            disk.make_folder(file.parent)
            try:
                with archive.open(member) as source, file.open("wb") as copy:
                    shutil.copyfileobj(source, copy)
            except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError) as error:
                raise skyhop.InputError(
                    f"{stem}.zip is damaged or has a password ({error}); get a new copy"
                ) from None
        disk.patiently(lambda: staging.root.rename(target))
    return name


def inspected(folder: Folder, name: str, kind: str | None, columns: Columns) -> Json:
    """What `skyhop inspect` says. If that is an error, the file's first rows go with it."""
    path = folder.path(name)
    try:
        found = asdict(skyhop.inspect(path, kind=kind, columns=columns, within=folder.root))
    except skyhop.InputError as error:
        found = {"problems": problems(error, folder), "rows": _first_rows(path)}
    return found | {"meanings": column_names()}


def _first_rows(path: Path) -> list[list[str]]:
    """So that the user can name the columns of a table whose titles skyhop does not know."""
    with suppress(skyhop.InputError):
        sheets = [
            [line for _, line in filled_lines(sheet)]
            for sheet in read_sheets(read_file(path), path.name)
        ]
        lines = max(sheets, key=_width, default=[])
        if (width := _width(lines)) > 1:
            full = [line for line in lines if len(line) >= width][:_SHOWN_ROWS]
            return [[f"{cell!s:.60}" for cell in line[:_MOST_COLUMNS]] for line in full]
    return []


def _width(lines: list[list[str | float]]) -> int:
    """The median, which a title or a note does not change."""
    return sorted(map(len, lines))[len(lines) // 2] if lines else 0
