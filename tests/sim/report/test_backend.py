import os
import subprocess
import sys

import pytest

DRAW = """
import os, sys
from skyhop.sim.report.drawing import new_figure, render
figure = new_figure()
figure.subplots().plot([1, 2])
assert render(figure, "png") and render(figure, "pdf")
import matplotlib
backend = matplotlib.rcParams._get("backend")
print(os.environ["MPLBACKEND"], "matplotlib.pyplot" in sys.modules, backend)
"""
INLINE = "module://matplotlib_inline.backend_inline"


@pytest.mark.parametrize(
    ("variable", "before", "kept"),
    [
        (INLINE, "", ""),
        ("no-such-backend", "", ""),
        ("svg", "", "svg"),
        ("svg", "import matplotlib; matplotlib.use('ps')", "ps"),
    ],
)
def test_any_backend_can_draw_and_is_left_as_it_was(variable, before, kept):
    done = subprocess.run(
        [sys.executable, "-c", before + DRAW],
        env=os.environ | {"MPLBACKEND": variable},
        capture_output=True,
        text=True,
    )
    assert done.stdout.startswith(f"{variable} False {kept}"), done.stderr
