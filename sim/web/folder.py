"""The one folder that the workbench may read and write, and what it holds."""

import itertools
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from ...errors import InputError
from ..scenario.files import is_inside

_MOST_ENTRIES = 5000
_DEEPEST = 4
_UNFIT = re.compile(r'[\x00-\x1f<>:"|?*\\]|^\.|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)', re.I)
_SCENARIO = re.compile(rb"^\W*(time|route|constellation)\b", re.M)


@dataclass(frozen=True)
class Folder:
    """The page names everything by its path from `root`, with forward slashes."""

    root: Path

    def path(self, name: str) -> Path:
        """Only names that every system takes, and none that is hidden."""
        parts = PurePosixPath(name).parts
        if any(each in ("..", "/") for each in parts):
            raise InputError(f"{name} is outside the workbench's folder; choose a name inside it")
        if not name or any(_UNFIT.search(each) or len(each.encode()) > 200 for each in parts):
            raise InputError(
                f'"{name:.200}" cannot be a file\'s name; leave out < > : " | ? * \\ and a dot at '
                "either end"
            )
        return self.checked(self.root.joinpath(*parts))

    def checked(self, path: Path) -> Path:
        if not is_inside(self.root, path):
            raise InputError(
                f"{self.name(path)} is a link that leads outside the workbench's folder; put a "
                "copy in its place"
            )
        return path

    def tree(self, name: str) -> Path:
        """A folder that skyhop is to read or write as a whole, so no link in it may lead out."""
        path = self.path(name)
        for each in path.rglob("*"):
            self.checked(each)
        return path

    def writable(self, path: Path) -> Path:
        """A file is written under a scratch name first, where a link could be waiting."""
        for each in path.parent.glob(".*"):
            if each.name.startswith(f".{path.name}"):
                self.checked(each)
        return self.checked(path)

    def name(self, path: Path) -> str:
        return path.relative_to(self.root).as_posix()

    def unused(self, name: str, taken: frozenset[str] = frozenset(), suffix: str = "") -> str:
        """The name, or else the first of name-2, name-3 and so on that is free."""
        names = (f"{name}{f'-{n}' * (n > 1)}{suffix}" for n in itertools.count(1))
        return next(x for x in names if x not in taken and not os.path.lexists(self.root / x))

    def shortened(self, message: str) -> str:
        """With paths as the page names them."""
        return message.replace(f"{self.root}{os.sep}", "")

    def listing(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {"scenarios": [], "results": [], "files": []}
        for kind, path in itertools.islice(self._entries(), _MOST_ENTRIES):
            found[kind].append(self.name(path))
        return found

    def _entries(self) -> Iterator[tuple[str, Path]]:
        """Level by level, so that a large subfolder cannot crowd out the top."""
        level = [self.root]
        for _ in range(_DEEPEST):
            below = []
            for folder in level[:_MOST_ENTRIES]:
                if is_result(folder):
                    yield "results", folder
                    continue
                for path in sorted(folder.glob("*")):
                    if _UNFIT.search(path.name) or not is_inside(self.root, path):
                        continue
                    if path.is_dir():
                        below += [path] * (not path.is_symlink())
                    elif path.is_file():
                        yield "scenarios" if _is_scenario(path) else "files", path
            level = below


def is_result(folder: Path) -> bool:
    return any(os.path.lexists(folder / name) for name in ("summary.json", "study.json"))


def _is_scenario(path: Path) -> bool:
    if path.suffix.lower() != ".toml":
        return False
    try:
        with path.open("rb") as file:
            return bool(_SCENARIO.search(file.read(100_000).replace(b"\0", b"")))
    except OSError:
        return False
