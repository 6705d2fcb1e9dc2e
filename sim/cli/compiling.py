"""A first run compiles the engine: say so, and put a second core to work on it."""

import contextlib
import os
import subprocess
import sys
from collections.abc import Iterator
from typing import Any

_AHEAD = "skyhop.sim.engine.kernels.ahead"


@contextlib.contextmanager
def compiling(threads: int | None) -> Iterator[None]:
    from numba.core import event
    from tqdm import tqdm

    class Listener(event.Listener):  # type: ignore[misc]
        told = False

        def on_start(self, _: Any) -> None:
            if not self.told:
                self.told = True
                with tqdm.external_write_mode(file=sys.__stderr__):
                    print("Compiling the engine, once for this installation...", file=sys.stderr)
                if (threads or os.cpu_count() or 1) > 1:
                    # Without it the run only takes longer.
                    with contextlib.suppress(OSError):
                        stack.enter_context(_second_compiler())

        def on_end(self, _: Any) -> None:
            pass

    with contextlib.ExitStack() as stack, event.install_listener("numba:compile", Listener()):
        yield


@contextlib.contextmanager
def _second_compiler() -> Iterator[None]:
    # With -P, no file in the user's folder is taken for a module.
    command, quiet = (sys.executable, "-P", "-m", _AHEAD), subprocess.DEVNULL
    with subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet) as process:
        try:
            yield
        finally:
            process.kill()
