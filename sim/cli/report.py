import skyhop

from . import options
from .terminal import print_lines, print_warnings


def report(folder: options.ResultFolder) -> None:
    """Draw a result folder's report again, from its stored data."""
    print_lines(f"Wrote {skyhop.report(folder)}")
    print_warnings(skyhop.open(folder).edits)
