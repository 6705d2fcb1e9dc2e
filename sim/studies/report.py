"""Drawing the report of any folder again, from what it holds."""

import logging
import os
from pathlib import Path

from ..result import redraw
from ..store import files as store
from ..store.folder import locked
from ..store.study import add_report
from ..visible import one_line
from .stored.comparison import replay_comparison
from .stored.kinds import COMPARE, kind_of
from .stored.study import StoredStudy

_log = logging.getLogger(__name__)


def report(folder: str | os.PathLike[str]) -> Path:
    """Draw `report.html` and the figures from a folder's stored data; return the report's path.

    The folder is that of a run or of any study. Nothing is simulated.
    """
    path = Path(folder)
    # Before locking, which would create a folder that is not there.
    kind = kind_of(path)
    try:
        with locked(path):
            if kind is None:
                redraw(path)
            else:
                _redraw_study(path, kind)
    except store.MALFORMED as error:
        raise store.malformed(path, error) from None
    return path / store.REPORT


def _redraw_study(folder: Path, kind: str) -> None:
    replay = replay_comparison(folder) if kind == COMPARE else StoredStudy(folder, kind).replay()
    edits = store.edit_warnings(folder)
    replay.answer.warnings[:0] = edits
    add_report(folder, replay.page())
    for each in edits:
        _log.warning(f"warning: {one_line(each)}")
