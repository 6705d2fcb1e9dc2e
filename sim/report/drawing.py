"""The look that all of skyhop's figures share, and saving them."""

import io
import warnings
from collections.abc import Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from cycler import cycler
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from ...errors import InputError
from ..disk import write_bytes

# Okabe and Ito's colours, each with its own dashes so that greyscale keeps them apart.
COLOURS = ("#0072B2", "#D55E00", "#000000", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
DASHES = ("-", "--", "-.", ":", (0, (6, 1, 1, 1, 1, 1)), (0, (8, 3)), (0, (2, 3)))
FORMATS = ("png", "svg", "pdf")

_STYLE: dict[Any, Any] = {
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.prop_cycle": cycler(color=COLOURS, linestyle=DASHES),
    "font.size": 9,
    "grid.color": "#dddddd",
    "savefig.dpi": 160,
    "svg.hashsalt": "skyhop",
    # A dollar sign in a user's name is not mathematics.
    "text.parse_math": False,
    "text.usetex": False,
}


@contextmanager
def styled() -> Iterator[None]:
    """Draw in skyhop's style; works as a decorator too."""
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def new_figure(height_in: float = 4.0) -> Figure:
    """A figure as wide as the text of an A4 page. Call it inside `styled`."""
    return Figure(figsize=(7.0, height_in), layout="constrained")


@styled()
def pictures(figure: Figure, packer: Executor) -> tuple[Future[bytes], bytes]:
    """Its PNG and its SVG. The PNG is compressed by `packer`, while the next one is drawn."""
    canvas = FigureCanvasAgg(figure)
    figure.set_dpi(_STYLE["savefig.dpi"])
    for axes in figure.axes:
        for axis in (axes.xaxis, axes.yaxis):
            _remember_ticks(axis)
    # Once, since each rendering would first draw the figure to lay it out.
    if engine := figure.get_layout_engine():
        engine.execute(figure)
        figure.set_layout_engine(None)
    canvas.draw()  # type: ignore[no-untyped-call]
    png = packer.submit(_packed, np.array(canvas.buffer_rgba()))  # type: ignore[no-untyped-call]
    # The figure stays until the garbage is next collected, and would keep the pixels alive.
    FigureCanvasAgg(figure)
    return png, render(figure, "svg")


def _remember_ticks(axis: Axis) -> None:
    """matplotlib works out a finished figure's ticks some twenty times over."""
    update, last = getattr(axis, "_update_ticks", None), dict[object, object]()

    def remembered() -> object:
        key = *axis.get_view_interval(), *axis.axes.bbox.bounds
        if key not in last and update:
            last.clear()
            last[key] = update()
        return last[key]

    vars(axis)["_update_ticks"] = remembered


def _packed(pixels: np.ndarray) -> bytes:
    buffer = io.BytesIO()
    dpi = _STYLE["savefig.dpi"]
    Image.fromarray(pixels).convert("RGB").save(buffer, "png", dpi=(dpi, dpi), compress_level=3)
    return buffer.getvalue()


@styled()
def render(figure: Figure, file_format: str) -> bytes:
    buffer = io.BytesIO()
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(file_format)
    figure.savefig(buffer, format=file_format, metadata=undated)
    return buffer.getvalue()


def save_figure(figure: Figure, path: Path) -> None:
    file_format = path.suffix.lower().removeprefix(".")
    if file_format not in FORMATS:
        raise InputError(f"{path}: a plot's name must end in .png, .svg or .pdf")
    write_bytes(path, render(figure, file_format))
