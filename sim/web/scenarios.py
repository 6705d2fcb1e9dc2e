"""Opening and saving scenarios. The page holds the text, and the server holds nothing."""

import hashlib
from contextlib import suppress
from pathlib import Path

import skyhop

from .. import disk
from ..formats.text import decode
from ..scenario.document import parsed
from ..scenario.files import read_file
from .answers import Json, problems
from .folder import Folder


def described(folder: Folder, text: str) -> Json:
    """The `document` for the form, or None and the `problems` if the text is not TOML."""
    try:
        return {"text": text, "document": parsed(text, "The text")}
    except skyhop.InputError as error:
        return {"text": text, "document": None, "problems": problems(error, folder)}


def opened(folder: Folder, name: str) -> Json:
    content = read_file(folder.path(name))
    return {"name": name, "stamp": _stamp(content)} | described(folder, decode(content, name))


def save(folder: Folder, name: str, text: str, stamp: str, overwrite: bool) -> Json:
    """`stamp` tells the file as it was opened. Any other is replaced only with `overwrite`."""
    path = folder.writable(folder.path(name))
    if path.suffix.lower() != ".toml":
        raise skyhop.InputError(f"{name}: a scenario's name ends in .toml; add that")
    there = read_file(path) if path.exists() else None
    if there is not None and _stamp(there) != stamp and not overwrite:
        return {"exists": True}
    content = text.replace("\n", "\r\n" if b"\r\n" in (there or b"") else "\n").encode()
    disk.write_bytes(path, content)
    return {"stamp": _stamp(content)}


def example(folder: Folder, name: str) -> str:
    """The name of its copy: in a subfolder, if files of its names are there and differ."""
    if name not in skyhop.examples():
        raise skyhop.InputError(f'there is no example "{name}"; reload the page')
    # Which files it writes is its own affair, so no link may be in its way.
    if not any(each.is_symlink() for each in folder.root.glob("*")):
        with suppress(skyhop.InputError):
            return folder.name(skyhop.example(name, folder.root))
    return folder.name(skyhop.example(name, folder.path(folder.unused(Path(name).stem))))


def copy_of_inputs(folder: Folder, result: str) -> str:
    """A result's scenario and its files, where they can be changed without spoiling the result."""
    inputs = folder.tree(result) / "inputs"
    if not (inputs / "scenario.toml").is_file():
        raise skyhop.InputError(f"{result} has no inputs/scenario.toml; get a new copy")
    stem = inputs.parent.name.strip(". ")
    target = folder.path(folder.unused(f"{stem}-copy"))
    for each in inputs.iterdir():
        if each.is_file():
            disk.write_bytes(target / each.name, read_file(each))
    return folder.name(target / "scenario.toml")


def _stamp(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
