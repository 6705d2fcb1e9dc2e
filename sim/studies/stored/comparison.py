"""The folder of a comparison, which holds copies of the two results."""

from functools import partial
from pathlib import Path

from ....errors import InputError
from ...result import Result, open_result
from ...store import files as store
from ...store.folder import STUDY, SUMMARY
from ...store.study import read_record
from .. import compare
from .points import Replay


def sides(folder: Path) -> tuple[list[Path], list[Result]]:
    folders = [store.inside(folder, f"{side}/{SUMMARY}").parent for side in compare.SIDES]
    return folders, [open_result(each) for each in folders]


def replay_comparison(folder: Path) -> Replay:
    question = read_record(folder).get("question")
    if question is None:
        raise InputError(
            f"{folder} holds neither of the two results that it compares, as is usual for the "
            "first release; give `skyhop compare` again on their folders"
        )
    names, edits = question["names"], question["edits"]
    if len(names) != len(compare.SIDES) or not all(isinstance(x, str) for x in (*names, *edits)):
        raise store.damaged(folder, STUDY, TypeError("question has a wrong type"))
    folders, results = sides(folder)
    done = compare.comparison(folders, results, list(edits))
    return Replay(done, {"compare": done.levels}, partial(compare.page, names, results, done))
