"""The examples that come with skyhop."""

import os
import re
import tomllib
from pathlib import Path

from ..errors import InputError
from .disk import write_bytes

_CONFIGS = Path(__file__).parents[1] / "configs"
_FIRST = "leo-f.toml"


def examples() -> dict[str, str]:
    """Each example's file name, and what it shows."""
    studies = sorted(_CONFIGS.glob("*.toml"), key=lambda path: (path.name != _FIRST, path.name))
    listed = {path.name: tomllib.loads(path.read_text("utf-8"))["title"] for path in studies}
    for path in sorted(_CONFIGS.glob("*.csv")):
        heading = path.read_text("utf-8").partition("\n")[0]
        if heading.startswith("#"):
            listed[path.name] = heading.strip("#, ")
    return listed


def example(name: str = "leo-f", folder: str | os.PathLike[str] = ".") -> Path:
    """Copy an example and the files that it needs into a folder; return the example's path."""
    known = examples()
    found = [each for each in known if name.lower() in (each, Path(each).stem)]
    if not found:
        choices = ", ".join(Path(each).stem for each in known)
        raise InputError(f'there is no example "{name}"; choose from {choices}')
    target = Path(folder) / found[0]
    if Path(folder).suffix == target.suffix:
        target = Path(folder)
    content = (_CONFIGS / found[0]).read_bytes()
    needed = re.findall(r'= "([\w-]+\.(?:csv|geojson))"', content.decode())
    copies = {target: content} | {target.parent / n: (_CONFIGS / n).read_bytes() for n in needed}
    for path, content in copies.items():
        if path.exists() and (path.is_dir() or path.read_bytes() != content):
            raise InputError(f"{path} exists and differs; move it, or choose another folder")
    for path, content in copies.items():
        write_bytes(path, content)
    return target
