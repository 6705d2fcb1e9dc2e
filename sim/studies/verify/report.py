"""Checking a folder's report, if it has one: first the words, and then the pictures."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from pathlib import Path

from ... import disk
from ...scenario.reading import listed
from ...store import files as store
from . import released
from .figures import png_agrees, svg_agrees
from .markup import Markup, read_markup
from .page import page
from .remarks import Fault, Gap, Remark, Remarks, faults

REPORT_SKIPPED = Gap("The report was not checked, since the data already fails.")


@dataclass(frozen=True)
class Expected:
    """The report that this skyhop makes of the folder's own data."""

    words: Callable[[], bytes]
    files: Callable[[], Mapping[str, bytes]]
    spelt: Collection[str]
    also: Collection[str]
    """Warnings and notes that are true, but need not be on the page."""
    required: Callable[[str], object]
    """Whether a warning or note must be there."""


def has_report(folder: Path) -> bool:
    return (folder / store.REPORT).exists() or (folder / store.REPORT).is_symlink()


def report(folder: Path, expected: Expected, checked: set[str]) -> list[Remark]:
    """Adds the report's files to `checked`."""
    theirs = read_markup(disk.read_bytes(store.inside(folder, store.REPORT)))
    ours = read_markup(expected.words())
    checked |= {store.REPORT, *(name for each in theirs.figures for name in _files(each))}
    first = released.is_first(expected.spelt)
    found = list(page(theirs, ours, expected.spelt, expected.also, expected.required))
    for name in theirs.figures | ours.figures:
        if name not in theirs.figures and (released.FIGURES.fullmatch(name) or not first):
            found.append(Fault(store.REPORT, f"the figure {name} is missing"))
        elif name not in ours.figures and released.FIGURES.fullmatch(name):
            found.append(Fault(store.REPORT, f"the data gives no figure {name}"))
        elif name not in ours.figures:
            found.append(Gap(f"{store.REPORT} has a figure {name}, which this skyhop lacks."))
        elif name not in theirs.figures:
            found.append(Gap(f"{store.REPORT} lacks the figure {name}."))
    for name, embedded in theirs.figures.items():
        svg, _ = (disk.read_bytes(store.inside(folder, each)) for each in _files(name))
        if svg != embedded:
            found.append(Fault(f"figures/{name}.svg", f"is not the figure in {store.REPORT}"))
    if faults(found):
        return [*found, Gap("The figures were not drawn again, since the report already fails.")]
    return [*found, *_pictures(folder, theirs, expected.files(), first)]


def _files(figure: str) -> tuple[str, str]:
    return f"figures/{figure}.svg", f"figures/{figure}.png"


def _pictures(folder: Path, theirs: Markup, ours: Mapping[str, bytes], first: bool) -> Remarks:
    """Only a folder of the `first` release may have a figure as that drew it."""
    alike, redrawn = [], []
    for name, svg in theirs.figures.items():
        svg_name, png_name = _files(name)
        png = disk.read_bytes(store.inside(folder, png_name))
        if svg_name not in ours or (svg, png) == (ours[svg_name], ours[png_name]):
            continue
        same_layout = svg == ours[svg_name]
        if not (same_layout or svg_agrees(svg, ours[svg_name])):
            wrong = svg_name
        elif not png_agrees(png, ours[png_name], same_layout):
            wrong = png_name
        else:
            alike.append(name)
            continue
        if first and name in released.REDRAWN:
            redrawn.append(name)
        else:
            yield Fault(wrong, "does not show the folder's data")
    cure = "To be sure of them, give -o DIR."
    if alike:
        yield Gap(
            "These figures show the right curves, but other software drew them, so not every "
            f"stroke was checked: {listed(alike, len(alike))}. {cure}"
        )
    if redrawn:
        yield Gap(f"This skyhop draws these figures in another way: {listed(redrawn)}. {cure}")
