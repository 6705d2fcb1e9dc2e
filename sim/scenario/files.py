"""Finding the files that a scenario names, and keeping a copy of each."""

import os
import re
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

from ...errors import InputError
from ..formats.gis import archives, shapefiles
from .schema import limits
from .schema.beams import is_file_name
from .schema.values import nearest

SCENARIO_NAME = "scenario.toml"
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


def read_file(path: Path, place: str = "") -> bytes:
    """A file's bytes. `place` is where the user named it."""
    where = f"{place}: {path}" if place else str(path)
    try:
        if not path.is_file():
            raise InputError(f"{where} {_absence(path)}")
        if path.stat().st_size > limits.FILE_MB * 1e6:
            raise InputError(f"{where} is past the limit of {limits.FILE_MB} MB; cut it down")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{where} cannot be read ({error.strerror}); close or unlock it") from None


def is_inside(folder: Path, path: Path) -> bool:
    """Whether a path stays in a folder, once its links are followed."""
    try:
        real = folder.resolve()
        # On Windows, even to look at a path of another host is to connect to it.
        drives = {os.path.normcase(each.absolute().drive) for each in (folder, real)}
        on_the_drive = os.path.normcase(path.absolute().drive) in drives
        return on_the_drive and path.resolve().is_relative_to(real)
    except (OSError, RuntimeError, ValueError):  # a loop of links, or a null character
        return False


def inside(folder: Path | None, path: Path, place: str = "") -> Path:
    """The path, unless there is a folder that it must not leave, and it does."""
    if folder is None or is_inside(folder, path):
        return path
    where = f"{place}: {path}" if place else str(path)
    raise InputError(f"{where} is outside the folder {folder}; copy the file into that folder")


def _absence(path: Path) -> str:
    if path.is_dir():
        return "is a folder; name a file in it"
    if re.search(r"[\x00-\x1f]", str(path)):
        return "holds a control character; write a Windows path in single quotes, or with /"
    beside = [each.name for each in path.parent.glob("*") if each.is_file()]
    hint = nearest(path.name, beside)
    return f"does not exist; {hint if hint.endswith('?') else 'check its name and folder'}"


@dataclass
class Files:
    """The files read for one scenario, by the names that they get in a result's `inputs/`."""

    folder: Path
    confined: bool = False
    """Refuse whatever lies outside the folder, as when it came from another party."""
    contents: dict[str, bytes] = field(default_factory=dict)
    aliases: dict[str, str] = field(default_factory=dict)
    """For paths written inside other files, which are copied unchanged."""
    cache: dict[Path, bytes] = field(default_factory=dict)
    within: Path | None = None
    """Any path will do that stays in this folder."""

    def locate(self, written: str, place: str, near: Path | None = None) -> Path:
        relative = written.strip().replace("\\", "/")
        if self.confined:
            path = self.folder / relative
            plain = ":" not in relative and "\0" not in relative and "/" not in relative
            if not plain or path.is_symlink():
                raise InputError(f"{place}: {written} is not a plain file in {self.folder}")
            return path
        folders = [each for each in (near, self.folder) if each]
        allowed = [x for x in folders if not self.within or is_inside(self.within, x / relative)]
        if not allowed:
            inside(self.within, folders[0] / relative, place)
        paths = [_in_any_case(folder, relative) for folder in allowed]
        return inside(self.within, next((x for x in paths if _exists(x)), paths[0]), place)

    def read(self, written: str, place: str, near: Path | None = None) -> tuple[str, bytes]:
        """The name of the file's copy, and its bytes. `near` is a folder to look in first."""
        path = self.locate(written, place, near)
        content = self._content(path, place)
        return self._keep(path.name, content), content

    def read_map(self, written: str, place: str) -> tuple[str, bytes]:
        """As `read`, but a shapefile's parts become one zip archive."""
        path = self.locate(written, place)
        ending = path.suffix.lower()
        if ending not in shapefiles.PARTS:
            return self.read(written, place)
        if ending != ".shp":
            where = f"{place}: {path}" if place else path
            raise InputError(f"{where} is only one part of a shapefile; name its .shp")
        parts = {f"{path.stem}.shp": self._content(path, place)}
        for ending in shapefiles.PARTS[1:]:
            name = path.stem + ending
            known = (
                p for p in self.cache if (p.parent, p.name.lower()) == (path.parent, name.lower())
            )
            part = next(known, None) or (
                self.locate(name, place) if self.confined else _in_any_case(path.parent, name)
            )
            if part in self.cache or _exists(part):
                parts[name] = self._content(inside(self.within, part, place), place)
        content = _packed(tuple(parts.items()))
        if len(content) > limits.FILE_MB * 1e6:
            raise InputError(
                f"{path} and its parts are past the limit of {limits.FILE_MB} MB; cut them down"
            )
        return self._keep(f"{path.stem}.zip", content), content

    def _content(self, path: Path, place: str) -> bytes:
        if path not in self.cache:
            self.cache[path] = read_file(path, place)
        return self.cache[path]

    def _keep(self, name: str, content: bytes) -> str:
        # The copy must open on any system, and must not pass for the name of a model.
        name = re.sub(r'[\x00-\x1f<>:"|?*]', "_", name).strip(". ")[-100:]
        if not is_file_name(name):
            name += ".txt"
        if _DEVICE.match(name):
            name = f"_{name}"
        taken = {each.lower() for each in (*self.contents, SCENARIO_NAME)}
        unique, copies = name, 1
        while unique.lower() in taken and self.contents.get(unique) != content:
            copies += 1
            unique = f"{copies}-{name}"
        self.contents[unique] = content
        return unique


# The points of a sweep share one archive.
@lru_cache(maxsize=4)
def _packed(parts: tuple[tuple[str, bytes], ...]) -> bytes:
    return archives.packed(dict(parts))


def _exists(path: Path) -> bool:
    try:
        return path.exists()
    except OSError:
        return False


def _in_any_case(folder: Path, relative: str) -> Path:
    """A scenario written on Windows may spell a name in another case than the file has."""
    if _exists(folder / relative):
        return folder / relative
    path = folder
    for part in Path(relative).parts:
        there = path.glob("*") if _exists(path) else ()
        alike = [each for each in there if each.name.lower() == part.lower()]
        path = alike[0] if len(alike) == 1 else path / part
    return path
