"""The record of which column of a user's file became what."""

from collections.abc import Mapping, Sequence
from typing import Any

from .page import Table


def columns_table(files: Mapping[str, Sequence[Mapping[str, Any]]]) -> Table:
    rows = [
        [name, str(use["position"]), use["header"], use["read_as"] or "not used", use["unit"]]
        for name, uses in files.items()
        for use in uses
    ]
    return Table(["File", "Column", "Its header", "Read as", "In"], rows)
