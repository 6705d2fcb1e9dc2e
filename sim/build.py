"""Which skyhop this is. Two checkouts may carry one version number and still differ."""

import hashlib
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from .version import __version__


@cache
def build() -> str:
    """The version and a hash of the source, the same on every system."""
    root, digest = Path(__file__).parents[1], hashlib.sha256()
    for package in ("baseband", "fading", "orbits", "sim"):
        for path in sorted((root / package).rglob("*"), key=Path.as_posix):
            if path.suffix in (".py", ".html"):
                digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return f"{__version__}+{digest.hexdigest()[:8]}"


def made_by_this_build(summary: Mapping[str, Any]) -> bool:
    return bool(summary["provenance"].get("build") == build())
