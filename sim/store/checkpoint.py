"""A tally on disk, so that a broken run can carry on. The file is a NumPy archive, format 1."""

import io
import logging
import time
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any, Generic, TypeVar

import numpy as np

from ...errors import InputError
from ..disk import opened, read_bytes, whole_file
from ..engine.plan import Plan
from ..engine.stepped import SteppedPlan
from ..engine.tally import PfdTally, Tally
from ..scenario.scenario import Scenario

FORMAT = 1
_EVERY_S = 2.0
_Kept = TypeVar("_Kept")
_log = logging.getLogger(__name__)


class Saved(Generic[_Kept]):
    def __init__(self, path: Path, study: str, scenario: Scenario, kind: type[_Kept]) -> None:
        """`kind` is a dataclass of arrays, whole numbers and more such dataclasses."""
        self.path, self.study, self._scenario, self._kind = path, study, scenario, kind
        self._saved_at = time.monotonic()

    @property
    def due(self) -> bool:
        return time.monotonic() - self._saved_at >= _EVERY_S

    def save(self, tally: _Kept) -> None:
        arrays = {"format": FORMAT, "study": self.study, **_flattened(tally, "tally")}
        arrays["corrections"] = np.array(self._scenario.corrections, str)
        with whole_file(self.path) as scratch, opened(scratch, "wb") as file:
            np.savez(file, **arrays)
        self._saved_at = time.monotonic()

    def load(self) -> _Kept | None:
        """The steps done so far. A damaged file costs only time, so it counts as none."""
        if not self.path.exists():
            return None
        content = read_bytes(self.path)
        try:
            with np.load(io.BytesIO(content), allow_pickle=False) as arrays:
                # NumPy stops short of an array's checksum if damage has shrunk its shape.
                if arrays.zip.testzip():
                    return None
                newer = arrays["format"] > FORMAT
                if not newer:
                    ours = arrays["study"] == self.study and self._same_models(arrays)
                    stored = dict(arrays) if ours else None
        except Exception:  # a damaged archive fails in a dozen ways
            return None
        if newer:
            raise InputError(
                f"{self.path} is from a newer skyhop; upgrade, or delete it to start afresh"
            )
        return self._tally(stored) if stored else None

    def _tally(self, stored: dict[str, Any]) -> _Kept | None:
        try:
            kept: _Kept = _rebuilt(self._kind, stored, "tally")
        except (KeyError, TypeError, ValueError):
            return None
        return kept

    def _same_models(self, arrays: Any) -> bool:
        had = arrays["corrections"].tolist() if "corrections" in arrays else []
        since = [each for each in self._scenario.corrections if each not in had]
        if since:
            _log.warning(
                f"{self.path} is from before a model was corrected, so the run starts afresh. "
                + " ".join(since)
            )
        return not since


class Checkpoint(Saved[Tally]):
    def __init__(self, path: Path, study: str, plan: Plan) -> None:
        super().__init__(path, study, plan.scenario, plan.tally_kind)
        self._plan = plan

    def _tally(self, stored: dict[str, Any]) -> Tally | None:
        plan, without_pfd = self._plan, _flattened(PfdTally.none(), "tally.pfd")
        tally = super()._tally(without_pfd | stored)
        if tally and plan.scenario.pfd_watched and not len(tally.pfd.highest):
            if not isinstance(plan, SteppedPlan):
                return None
            _log.warning(
                f"{self.path} is from before skyhop followed the pfd at the receivers, so that is "
                "first worked out for the steps that are done."
            )
            tally.pfd = plan.pfd_before(tally.steps)
        return tally


def _flattened(value: Any, name: str) -> dict[str, Any]:
    if not is_dataclass(value):
        return {name: value}
    parts = (_flattened(getattr(value, each.name), f"{name}.{each.name}") for each in fields(value))
    return {key: array for part in parts for key, array in part.items()}


def _rebuilt(kind: Any, arrays: Any, name: str) -> Any:
    if not (isinstance(kind, type) and is_dataclass(kind)):
        return int(arrays[name]) if kind is int else arrays[name]
    return kind(*(_rebuilt(each.type, arrays, f"{name}.{each.name}") for each in fields(kind)))
