import os
import subprocess
import sys
import tomllib

from support import CONFIGS, ROOT, cli, short

import skyhop
from skyhop.sim.engine.kernels import ahead


def test_the_list_of_packages_is_complete():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    found = {
        ".".join(["skyhop", *path.parent.relative_to(ROOT).parts])
        for top in ("baseband", "configs", "fading", "orbits", "sim")
        for path in (ROOT / top).rglob("*.py")
    }
    assert set(listed) == found | {"skyhop"}


def test_every_public_name_is_there_and_documented():
    manual = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    for package in (skyhop, skyhop.orbits, skyhop.fading):
        for name in package.__all__:
            assert getattr(package, name).__doc__, name
            assert f"`{name}" in manual, name


def test_a_second_run_compiles_nothing():
    _ = skyhop.run(short()).tables
    log = cli("run", CONFIGS / "leo-f.toml", env=os.environ | {"NUMBA_DEBUG_CACHE": "1"})
    assert "data loaded" in log.stdout
    assert "data saved" not in log.stdout
    assert "Compiling" not in log.stderr


def test_what_is_compiled_ahead_is_what_a_run_calls():
    skyhop.run(skyhop.load(CONFIGS / "leo-f.toml"))
    for kernel, arguments in ahead.ARGUMENTS.items():
        assert arguments in kernel.signatures, kernel


def test_kernels_work_with_nowhere_to_cache_them():
    """As in a read-only install, for a user without a home."""
    code = (
        "import tempfile, numpy\n"
        "def refuse(*_, **__): raise PermissionError\n"
        "tempfile.TemporaryFile = refuse\n"
        "from skyhop.sim.engine.kernels.binning import uniforms\n"
        "print(len(uniforms(numpy.uint64(1), 0, 3)), type(uniforms._cache).__name__)"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.stdout.split() == ["3", "NullCache"], done.stderr
