"""Set up `.venv` in this checkout, with nothing but Python 3.11, and do one job in it.

example     run Appendix 1 of M.1473 into results/leo-f
test        run the tests; further arguments go to pytest
lint        run ruff, strict mypy and the rule on imports
benchmark   measure speed and memory; further arguments choose benchmarks
package     build a wheel from the last commit, install it, and run the example elsewhere
"""

import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"


def tool(name: str, environment: Path = VENV) -> Path:
    return environment / ("Scripts" if os.name == "nt" else "bin") / name


def call(*command: object, cwd: Path = ROOT) -> None:
    if code := subprocess.call([str(each) for each in command], cwd=cwd):
        sys.exit(code)


def pip(*arguments: object, environment: Path = VENV) -> None:
    call(tool("python", environment), "-m", "pip", "-q", "--disable-pip-version-check", *arguments)


def set_up(developer: bool) -> None:
    """Install, unless that was done for this pyproject.toml."""
    stamp = VENV / ("installed-dev" if developer else "installed")
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing skyhop and what it needs into {VENV}...", flush=True)
    if not (VENV / "pyvenv.cfg").exists():
        venv.create(VENV, with_pip=True)
    pip("install", "-e", ".[dev]" if developer else ".")
    stamp.write_text(wanted)


def example(*arguments: str) -> None:
    study = "run", "configs/leo-f.toml", "-o", "results/leo-f", "--overwrite"
    call(tool("skyhop"), *study, *arguments)


def test(*arguments: str) -> None:
    call(tool("pytest"), "-q", "-nauto", "--maxprocesses=4", "--dist=loadfile", *arguments)


def lint() -> None:
    call(tool("ruff"), "check", ".")
    call(tool("ruff"), "format", "--check", ".")
    # Both tools need the source in a folder called skyhop.
    with tempfile.TemporaryDirectory() as scratch:
        others = shutil.ignore_patterns(".*", "tests", "benchmarks", "scripts", "build", "*cache__")
        shutil.copytree(ROOT, Path(scratch, "skyhop"), ignore=others)
        shutil.copy(ROOT / "pyproject.toml", scratch)
        call(tool("mypy"), "-p", "skyhop", cwd=Path(scratch))
        call(tool("lint-imports"), "--no-cache", cwd=Path(scratch))


def benchmark(*arguments: str) -> None:
    call(tool("python"), "benchmarks/run.py", *arguments)


def package() -> None:
    with tempfile.TemporaryDirectory() as name:
        scratch, bare = Path(name), Path(name, "venv")
        venv.create(bare, with_pip=True)
        pip("wheel", "--no-deps", "-w", scratch, f"git+{ROOT.as_uri()}", environment=bare)
        pip("install", *scratch.glob("*.whl"), environment=bare)
        skyhop = tool("skyhop", bare)
        call(skyhop, "example", "leo-f", cwd=scratch)
        call(skyhop, "run", "leo-f.toml", "-o", "out", cwd=scratch)
        call(skyhop, "verify", "out", cwd=scratch)


if __name__ == "__main__":
    jobs = {job.__name__: job for job in (example, test, lint, benchmark, package)}
    if len(sys.argv) < 2 or sys.argv[1] not in jobs:
        sys.exit(__doc__)
    if sys.argv[1] != "package":
        set_up(developer=sys.argv[1] != "example")
    jobs[sys.argv[1]](*sys.argv[2:])
