"""Running a folder's study again, to see whether what the folder says stands.

Checksums name a file that was edited. Whoever edits the checksums too is caught by the new run.
"""

import os
from pathlib import Path

from ....errors import InputError
from ...engine.hiring import hire
from ...engine.workers import Progress
from ..stored.kinds import COMPARE, kind_of
from .answer import Inquiry, Verification
from .comparisons import check_comparison
from .runs import check_run
from .studies import check_study


def verify(
    folder: str | os.PathLike[str],
    output: str | os.PathLike[str] | None = None,
    *,
    threads: int | None = None,
    scheduler: str | None = None,
    overwrite: bool = False,
    progress: Progress | None = None,
) -> Verification:
    """Check the folder of a run or a study against a new run of its own `inputs/`.

    Nothing outside the folder is read, and nothing in it is executed or written. `output` gets
    the new run's own folder, with its report.
    """
    path, own = Path(folder), None if output is None else Path(output)
    kind = kind_of(path)
    if own and _overlap(path.resolve(), own.resolve()):
        raise InputError(f"{own} overlaps {path}, which verify leaves as it is; choose another -o")
    with hire(threads, scheduler) as workers:
        inquiry = Inquiry(path, workers, progress, own, overwrite)
        if kind is None:
            check_run(inquiry)
        elif kind == COMPARE:
            check_comparison(inquiry)
        else:
            check_study(inquiry, kind)
    return inquiry.close()


def _overlap(a: Path, b: Path) -> bool:
    return a.is_relative_to(b) or b.is_relative_to(a)
