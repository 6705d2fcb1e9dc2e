from . import options
from .terminal import print_warnings


def report(folder: options.ResultFolder) -> None:
    """Draw a result folder's report again, from its stored data."""
    from ..results import store

    print(f"Wrote {store.report(folder)}")
    print_warnings(store.edit_warnings(folder))
