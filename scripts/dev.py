"""Set up `.venv` in this checkout, with nothing but Python 3.11, and do one job in it.

example     run Appendix 1 of M.1473 into results/leo-f
serve       open the workbench, in results/workbench; further arguments go to skyhop serve
test        run the tests; further arguments go to pytest
lint        run ruff, strict mypy and the rule on imports
benchmark   measure speed and memory; further arguments choose benchmarks
package     build a wheel from the last commit, install it, and run the example elsewhere
lowest      run the example on the lowest version of each dependency that pyproject.toml allows,
            and the readers' tests; further arguments choose other tests
wheels      check that Windows, macOS and Linux can install skyhop without a compiler
"""

import contextlib
import hashlib
import itertools
import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PLATFORMS = {
    "Windows": "x86_64-pc-windows-msvc",
    "macOS on Arm": "aarch64-apple-darwin",
    "macOS on Intel": "x86_64-apple-darwin",
    "Linux": "x86_64-manylinux_2_28",
}
PYTHONS = ("3.11", "3.12", "3.13")
# pyproj's wheels for Arm ask for this one.
OLDEST_MACOS = "14.0"


def tool(name: str, environment: Path = VENV) -> Path:
    return environment / ("Scripts" if os.name == "nt" else "bin") / name


def call(*command: object, cwd: Path = ROOT) -> None:
    if code := subprocess.call([str(each) for each in command], cwd=cwd):
        sys.exit(code)


def pip(*arguments: object, environment: Path = VENV) -> None:
    call(tool("python", environment), "-m", "pip", "-q", "--disable-pip-version-check", *arguments)


def set_up(extra: str) -> None:
    """Install, unless that was done for this pyproject.toml."""
    stamp = VENV / f"installed-{extra}".rstrip("-")
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing skyhop and what it needs into {VENV}...", flush=True)
    if not (VENV / "pyvenv.cfg").exists():
        venv.create(VENV, with_pip=True)
    pip("install", "-e", f".[{extra}]" if extra else ".")
    stamp.write_text(wanted)


def example(*arguments: str) -> None:
    study = "run", "configs/leo-f.toml", "-o", "results/leo-f", "--overwrite"
    call(tool("skyhop"), *study, *arguments)


def serve(*arguments: str) -> None:
    """A folder or a scenario that is named is looked for where the user stands."""
    before = ("", *arguments)
    named = any(
        x[:1] != "-" and flag != "--port" for flag, x in zip(before, arguments, strict=False)
    )
    folder = Path.cwd() if named else ROOT / "results" / "workbench"
    folder.mkdir(parents=True, exist_ok=True)
    with contextlib.suppress(KeyboardInterrupt):
        call(tool("skyhop"), "serve", *arguments, cwd=folder)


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
        run_installed(bare, scratch)


def run_installed(environment: Path, scratch: Path) -> None:
    skyhop = tool("skyhop", environment)
    call(skyhop, "example", "leo-f", cwd=scratch)
    call(skyhop, "run", "leo-f.toml", "--series", "-o", "out", cwd=scratch)
    call(skyhop, "verify", "out", cwd=scratch)


def users_extras() -> list[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    return [f"--extra={name}" for name in project["optional-dependencies"] if name != "dev"]


def uv(scratch: Path) -> Path:
    """Unlike pip, it can resolve for the lowest versions, and for another system's markers."""
    venv.create(scratch / "uv", with_pip=True)
    pip("install", "uv", environment=scratch / "uv")
    return tool("uv", scratch / "uv")


def lowest(*tests: str) -> None:
    with tempfile.TemporaryDirectory() as name:
        scratch, bare = Path(name), Path(name, "venv")
        venv.create(bare)
        install = uv(scratch), "pip", "install", "-q", "--python", bare
        floors = "--resolution=lowest-direct", "--only-binary=:all:", "-r", "pyproject.toml"
        call(*install, *floors, *users_extras())
        # From a copy, so that the build leaves nothing in the checkout.
        others = shutil.ignore_patterns(".*", "build", "*.egg-info", "*cache__")
        call(*install, "--no-deps", shutil.copytree(ROOT, scratch / "source", ignore=others))
        run_installed(bare, scratch)
        call(*install, "pytest", "hypothesis", "openpyxl")
        call(
            tool("pytest", bare), "-q", "-p", "no:cacheprovider", *(tests or ["tests/sim/formats"])
        )


def wheels() -> None:
    os.environ["MACOSX_DEPLOYMENT_TARGET"] = OLDEST_MACOS
    with tempfile.TemporaryDirectory() as name:
        resolve = [uv(Path(name)), "pip", "compile", "pyproject.toml", *users_extras()]
        resolve += ["--python", sys.executable, "--no-header", "--no-annotate"]

        def versions(*options: str) -> set[str]:
            done = subprocess.run([*resolve, *options], cwd=ROOT, capture_output=True, text=True)
            if done.returncode:
                sys.exit(f"{' '.join(options)}\n{done.stderr}")
            return set(done.stdout.split())

        for (system, platform), python in itertools.product(PLATFORMS.items(), PYTHONS):
            target = f"--python-platform={platform}", f"--python-version={python}"
            # pip takes the newest version even if it must build that, and an older one has a wheel.
            if built := versions(*target) - versions(*target, "--only-binary=:all:"):
                sys.exit(f"{system}, Python {python}: no wheel for {', '.join(sorted(built))}")
            print(f"{system}, Python {python}: all wheels")


if __name__ == "__main__":
    in_venv, apart = (example, serve, test, lint, benchmark), (package, lowest, wheels)
    jobs = {job.__name__: job for job in (*in_venv, *apart)}
    if len(sys.argv) < 2 or sys.argv[1] not in jobs:
        sys.exit(__doc__)
    if jobs[sys.argv[1]] in in_venv:
        set_up({"example": "", "serve": "web"}.get(sys.argv[1], "dev"))
    jobs[sys.argv[1]](*sys.argv[2:])
