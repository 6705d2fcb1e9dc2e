"""The answer while the user types: rough at first, then sharper, and last the run itself."""

import logging
import math
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import skyhop

from ..scenario.schema import limits
from .answers import Json, answer, problems
from .folder import Folder
from .zones import zones_of

_FIRST_S = 0.15
"""What the first answer may cost. Each further one may cost `_GROWTH` times more."""
_GROWTH = 10
_FEWEST_STEPS = 1000
_FIRST_PRECISION_DB = 1.0
_UNKNOWN_STEP_S = 5e-5
_PAUSE_S = 0.1
"""Before sharpening, since a slider that has just moved is likely to move again."""
_PROGRESS_EVERY_S = 0.2
_log = logging.getLogger(__name__)


class _StaleError(Exception):
    pass


@dataclass
class Live:
    """Each page has one run at a time."""

    folder: Folder
    _runs: dict[str, threading.Event] = field(default_factory=dict)
    _step_s: dict[str, float] = field(default_factory=dict)
    """By scenario, what a step cost when it last ran."""

    def start(
        self, page: str, name: str, text: str, tell: Callable[[Json], None]
    ) -> threading.Event:
        """Cancel the page's last run and begin another. Set the event to cancel that.

        `tell` gets `places`, then `answer`s, `zones` and `progress`, or `problems`; and last `end`.
        """
        self.cancel(page)
        stale = self._runs[page] = threading.Event()
        threading.Thread(target=self._run, args=(name, text, stale, tell), daemon=True).start()
        return stale

    def cancel(self, page: str | None = None) -> None:
        for each in [page] if page else list(self._runs):
            if stale := self._runs.pop(each, None):
                stale.set()

    def _run(
        self, name: str, text: str, stale: threading.Event, tell: Callable[[Json], None]
    ) -> None:
        path = None
        try:
            path = self.folder.path(name)
            try:
                scenario = skyhop.load(path, text=text, within=self.folder.root)
            except skyhop.InputError as error:
                return tell({"problems": self._all_missing(error, path, text)})
            tell({"places": scenario.places, "digest": scenario.digest})
            stages = _stages(scenario, lambda: self._step_s.get(name, _UNKNOWN_STEP_S))
            for at, changes in enumerate(stages):
                if stale.is_set():
                    break
                tell(self._stage(name, scenario, changes, _progress(stale, tell)))
                if at == 0:  # a long border takes a while, and the curve comes first
                    tell({"zones": zones_of(scenario)})
                stale.wait(_PAUSE_S if changes else 0)
        except _StaleError:
            pass
        except Exception as error:
            if not isinstance(error, skyhop.InputError | OSError):
                _log.exception("A run failed")
            tell({"problems": problems(error, self.folder, path)})
        finally:
            tell({"end": True})

    def _all_missing(self, error: Exception, path: Path, text: str) -> list[Json]:
        """Loading stops at the first number that a route lacks. A stand-in brings out the next."""
        found = problems(error, self.folder, path)
        while all(map(_is_missing, found)):
            stand_ins = {x["key"]: -70 if x["key"].endswith("_dbw") else 1 for x in found}
            try:
                skyhop.load(path, stand_ins, text=text, within=self.folder.root)
                break
            except skyhop.InputError as further:
                more = filter(_is_missing, problems(further, self.folder, path))
                if not (new := [each for each in more if each["key"] not in stand_ins]):
                    break
                found += new
        return found

    def _stage(
        self,
        name: str,
        scenario: skyhop.Scenario,
        changes: dict[str, Any],
        progress: Callable[[float], None],
    ) -> Json:
        started = time.perf_counter()
        try:
            result = skyhop.run(
                scenario.changed(changes) if changes else scenario, progress=progress
            )
        except skyhop.InputError:
            if not changes:
                raise
            return {}  # it may be about a change that the user never made
        if changes or not scenario.settings.sampling.long_run_check:
            self._step_s[name] = (time.perf_counter() - started) / result.summary["steps"]
        found = answer(result)
        if changes.keys() <= {"sampling.long_run_check"}:
            return {"answer": found | {"grade": "unchecked" if changes else "final"}}
        # Its sentences would be about the shortcut, and sound surer than it is.
        told = {"conclusion": "", "facts": [], "notes": [], "warnings": scenario.warnings}
        return {"answer": found | told | {"grade": "rough"}}


def _is_missing(problem: Json) -> bool:
    return bool(problem["key"] and problem["message"].startswith("missing"))


def _stages(scenario: skyhop.Scenario, step_s: Callable[[], float]) -> Iterator[dict[str, Any]]:
    """The keys to change for each answer in turn. The last changes none."""
    timing, sampling = scenario.settings.time, scenario.settings.sampling
    unchecked = {"sampling.long_run_check": False}
    budget_s = _FIRST_S
    if timing.long_run:
        precision_db = _FIRST_PRECISION_DB
        while precision_db > 2 * (sampling.precision_db or 0.1):
            draws = round(min(max(budget_s / step_s(), _FEWEST_STEPS), limits.STEPS))
            yield {"sampling.precision_db": precision_db, "sampling.max_draws": draws}
            # Bounds narrow with the root of the draws.
            precision_db, budget_s = precision_db / math.sqrt(_GROWTH), budget_s * _GROWTH
    else:
        last = math.inf
        while (skip := int(timing.steps / max(budget_s / step_s(), _FEWEST_STEPS))) > 2:
            if skip < last / 2:
                # The whole duration, since a part of it may miss the passes that matter.
                step = f"{timing.step_s * skip:.6f} s"
                yield unchecked | {"time.step": step, "sampling.precision_db": None}
                last = skip
            budget_s *= _GROWTH
        if sampling.precision_db:
            yield unchecked | {"sampling.precision_db": None}
        elif sampling.long_run_check and timing.steps * step_s() < _FIRST_S * _GROWTH:
            yield unchecked
    yield {}


def _progress(stale: threading.Event, tell: Callable[[Json], None]) -> Callable[[float], None]:
    due = time.monotonic() + _PROGRESS_EVERY_S

    def progress(share: float) -> None:
        nonlocal due
        if stale.is_set():
            raise _StaleError
        if time.monotonic() >= due:
            due = time.monotonic() + _PROGRESS_EVERY_S
            tell({"progress": float(share)})

    return progress
