import skyhop

from . import options
from .terminal import print_lines, print_warnings


def report(folder: options.ResultFolder) -> None:
    """Draw the report of a run or a study again, from its stored data."""
    print_lines(f"Wrote {skyhop.report(folder)}")
    if (folder / "summary.json").exists():
        print_warnings(skyhop.open(folder).edits)
