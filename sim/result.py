"""The public `Result`: an outcome that can be saved, opened and drawn."""

import os
from collections.abc import Sequence
from pathlib import Path

from . import disk
from .results.outcome import Outcome
from .store import files as store
from .store.folder import claimed


class Result(Outcome):
    """A study's distributions and verdicts. Get one from `skyhop.run` or `skyhop.open`.

    In the tables a missing level means no interference at all.
    """

    _folder: Path | None = None

    @property
    def edits(self) -> Sequence[str]:
        """For a result from a folder: a warning for each file of data whose hash has changed."""
        return store.edit_warnings(self._folder) if self._folder else []

    def save(
        self, folder: str | os.PathLike[str], *, report: bool = True, overwrite: bool = False
    ) -> None:
        """Write the result folder, as `skyhop run -o` does."""
        path, series = Path(folder), self.series
        study = self.summary["provenance"]["study_sha256"]
        with claimed(path, study, overwrite, self.scenario.source.paths):
            if series is not None:
                disk.write_bytes(path / store.SERIES, disk.as_parquet(series))
            write(self, path, report=report)


def open_result(folder: str | os.PathLike[str]) -> Result:
    """The result that a folder holds."""
    result = Result.of(store.read(folder))
    result._folder = Path(folder)
    return result


def write(outcome: Outcome, folder: Path, *, report: bool) -> None:
    """Everything but the series, into a folder that the caller holds."""
    store.write(outcome, folder, _report_files(outcome) if report else {})


def redraw(folder: Path) -> None:
    """Draw the report again in a folder that the caller holds."""
    result = open_result(folder)
    result.summary["warnings"][:0] = result.edits
    store.add_files(folder, _report_files(result))


def _report_files(outcome: Outcome) -> dict[str, bytes]:
    # matplotlib takes half a second to load.
    from .report.run import report_files

    return report_files(outcome)
