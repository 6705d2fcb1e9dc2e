"""Checking the GeoJSON and KML that a study writes beside its report."""

import math
import re
from collections.abc import Mapping
from itertools import zip_longest
from pathlib import Path

from ... import disk
from ...store import files as store
from .remarks import Absent, Fault, Remarks, shown

_ENDINGS = (".geojson", ".kml")
_DECIMAL = re.compile(r"(-?\d+\.\d+(?:e[-+]?\d+)?)")
_ROUNDING = 2e-7  # another processor may round the last figure of a coordinate the other way


def layers(folder: Path, ours: Mapping[str, bytes], needed: bool, checked: set[str]) -> Remarks:
    """`ours` holds what the folder's data gives. Adds the layers to `checked`."""
    for name in (each for each in ours if each.endswith(_ENDINGS)):
        if not ((folder / name).exists() or (folder / name).is_symlink()):
            yield Fault("", f"{name} is missing") if needed else Absent(name)
            continue
        checked.add(name)
        claim = disk.read_bytes(store.inside(folder, name))
        lines = (each.decode(errors="replace").split("\n") for each in (claim, ours[name]))
        for number, (said, true) in enumerate(zip_longest(*lines, fillvalue=""), 1):
            if said != true and (difference := _difference(said, true)):
                yield Fault(name, f"line {number:,} {difference}")


def _difference(said: str, true: str) -> str:
    """Text and numbers take turns in a split line."""
    pairs = zip_longest(_DECIMAL.split(said), _DECIMAL.split(true), fillvalue="")
    for index, (a, b) in enumerate(pairs):
        if a == b:
            continue
        if index % 2 and a and b:
            if math.isclose(float(a), float(b), rel_tol=_ROUNDING / 10, abs_tol=_ROUNDING):
                continue
            return f"has {a[:40]}, but the data gives {b}"
        differs = next(i for i, (x, y) in enumerate(zip_longest(a, b)) if x != y)
        part = slice(max(differs - 20, 0), differs + 40)
        return f"has {shown(a[part])}, but the data gives {shown(b[part])}"
    return ""
