"""Satellite interference into terrestrial microwave routes, after ITU-R M.1473.

    result = skyhop.run(skyhop.load("study.toml"))

These names, and those that `skyhop.orbits`, `skyhop.fading` and `skyhop.baseband` export, are the
public API. Each is imported when first used, so that importing skyhop costs nothing.
"""

import importlib
from typing import TYPE_CHECKING, Any

from .sim.version import __version__ as __version__

if TYPE_CHECKING:
    from .errors import InputError
    from .sim import checks
    from .sim.examples import example, examples
    from .sim.result import Result
    from .sim.result import open_result as open
    from .sim.run import estimate, run
    from .sim.scenario.inspection import inspect
    from .sim.scenario.scenario import Scenario, load, schema
    from .sim.studies.azimuth import azimuth
    from .sim.studies.compare import compare
    from .sim.studies.explain import explain
    from .sim.studies.map import map
    from .sim.studies.report import report
    from .sim.studies.screen import screen
    from .sim.studies.solve import solve
    from .sim.studies.sweep import sweep
    from .sim.studies.verify import verify

__all__ = [
    "InputError",
    "Result",
    "Scenario",
    "azimuth",
    "checks",
    "compare",
    "estimate",
    "example",
    "examples",
    "explain",
    "inspect",
    "load",
    "map",
    "open",
    "report",
    "run",
    "schema",
    "screen",
    "solve",
    "sweep",
    "verify",
]

_MODULES = {
    "errors": ("InputError",),
    "sim.examples": ("example", "examples"),
    "sim.result": ("Result", "open"),
    "sim.run": ("estimate", "run"),
    "sim.scenario.inspection": ("inspect",),
    "sim.scenario.scenario": ("Scenario", "load", "schema"),
} | {
    f"sim.studies.{name}": (name,)
    for name in (
        "azimuth",
        "compare",
        "explain",
        "map",
        "report",
        "screen",
        "solve",
        "sweep",
        "verify",
    )
}
_PACKAGES = {name: name for name in ("baseband", "fading", "orbits")} | {"checks": "sim.checks"}


def __getattr__(name: str) -> Any:
    if name in _PACKAGES:
        return importlib.import_module(f".{_PACKAGES[name]}", __name__)
    for module, names in _MODULES.items():
        if name in names:
            found = importlib.import_module(f".{module}", __name__)
            return getattr(found, "open_result" if name == "open" else name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
