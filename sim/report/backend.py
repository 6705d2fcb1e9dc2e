"""Loading matplotlib whatever `MPLBACKEND` says. skyhop draws to files, and needs no backend."""

import contextlib
import os
import sys


def load_matplotlib() -> None:
    """A notebook's commands inherit its backend, which skyhop's environment may not have.

    matplotlib then fails as it is imported. A backend that it knows is still honoured.
    """
    if "matplotlib" in sys.modules or not os.environ.get("MPLBACKEND"):
        return
    backend = os.environ.pop("MPLBACKEND")
    try:
        import matplotlib
    finally:
        os.environ["MPLBACKEND"] = backend
    with contextlib.suppress(ValueError, RuntimeError):
        matplotlib.rcParams["backend"] = backend
