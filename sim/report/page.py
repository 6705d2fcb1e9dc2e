"""A page of HTML that stands alone, and the figures and tables on it."""

import base64
import math
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache
from typing import Any

import jinja2
from matplotlib.figure import Figure

from .coastline import CREDIT
from .contents import with_contents
from .drawing import pictures


@dataclass(frozen=True)
class Table:
    """Cells are text, which the template escapes."""

    head: Sequence[str]
    rows: Sequence[Sequence[str]]

    @property
    def numeric(self) -> list[bool]:
        columns = [[row[at] for row in self.rows] for at in range(len(self.head))]
        return [
            all(re.fullmatch(r"[-−+–\d.,e ±*()to]*", cell) for cell in cells) for cells in columns
        ]


def number(value: float | None, pattern: str = ".2f") -> str:
    if value is None or not math.isfinite(value):
        return "–"
    return format(value, pattern).replace("-", "−")


def table_of(records: Iterable[Mapping[Any, Any]], columns: Mapping[str, tuple[str, str]]) -> Table:
    """`columns` gives each field's heading, and a format for a number or "" for text."""
    rows = [
        [
            number(record[key], form) if form else str(record[key])
            for key, (_, form) in columns.items()
        ]
        for record in records
    ]
    return Table([heading for heading, _ in columns.values()], rows)


def label(text: object, most: int = 24) -> str:
    """A user's name, made safe and short enough for a figure."""
    plain = "".join(" " if unicodedata.category(c).startswith("C") else c for c in str(text))
    # Matplotlib leaves a label that starts with an underscore out of a legend.
    plain = f" {plain}" if plain.startswith("_") else plain
    return plain if len(plain) <= most else plain[: most - 1] + "…"


@cache
def _templates() -> jinja2.Environment:
    return jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )


def page_files(
    template: str, figures: Iterable[tuple[str, Figure | None]], **context: Any
) -> dict[str, bytes]:
    """`report.html` and its figures, by name in a folder. None leaves a figure's place empty."""
    files, sources, pngs = {}, {}, {}
    with ThreadPoolExecutor(1) as packer:
        for name, figure in figures:
            svg = b""
            if figure is not None:
                pngs[f"figures/{name}.png"], svg = pictures(figure, packer)
                files[f"figures/{name}.svg"] = svg
            sources[name] = f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"
    files |= {name: png.result() for name, png in pngs.items()}
    page = _templates().get_template(template).render(figures=sources, coastline=CREDIT, **context)
    return files | {"report.html": with_contents(page).encode()}
