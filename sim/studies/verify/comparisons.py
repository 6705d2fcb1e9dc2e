"""Checking the folder of a comparison: both results are run again, and compared again."""

from contextlib import ExitStack
from functools import partial

import pandas as pd

from ...result import Result
from ...results.outcome import Outcome
from ...store import files as store
from ...store.folder import STUDY, SUMMARY, claimed
from ...store.study import point_files, read_record
from .. import compare
from ..stored.comparison import replay_comparison, sides
from ..stored.kinds import COMPARE
from .answer import Inquiry
from .listing import spreadsheet
from .remarks import Fault, Gap
from .reruns import Reruns
from .runs import distributions, scenarios, spelt_keys
from .studies import answer_files, record
from .summary import input_hashes
from .uncorrected import moved
from .values import Comparer


def check_comparison(inquiry: Inquiry) -> None:
    folder = inquiry.folder
    with inquiry.reading(STUDY):
        claim = read_record(folder)
        inquiry.remarks += record(inquiry, claim, COMPARE)
        inquiry.damaged = inquiry.fails
        if "question" not in claim:
            _without_its_results(inquiry)
            return
        replay = replay_comparison(folder)
        inquiry.stated_answer = replay.answer.conclusion
        inquiry.remarks += [Fault(STUDY, f"it warns: {each}") for each in replay.answer.warnings]
        folders, stored = sides(folder)
        if claim["study_sha256"] != compare.digest(stored):
            inquiry.remarks.append(Fault(STUDY, "study_sha256 is not that of the two results"))
        fresh = [Result.of(_side(inquiry, side)) for side in compare.SIDES]
        done = compare.comparison(folders, fresh, [])
        inquiry.answer = done.conclusion
        new, stated = (
            pd.concat(
                {side: x.criteria for side, x in zip("AB", both, strict=True)}, names=["side"]
            )
            .reset_index("side")
            .reset_index(drop=True)
            for both in (fresh, stored)
        )
        inquiry.set_verdicts(new, stated, ["side", "name"])
        names = claim["question"]["names"]
        if inquiry.output:
            files = {
                f"{side}/{name}": content
                for side, each in zip(compare.SIDES, fresh, strict=True)
                for name, content in _files(each).items()
            }
            with ExitStack() as stack:
                holding = claimed(inquiry.output, compare.digest(fresh), inquiry.overwrite)
                inquiry.hold_output(stack, holding)
                compare.keep(inquiry.output, names, fresh, done, files)
        answer_files(inquiry, replay, set(), recorded=True)


def _side(inquiry: Inquiry, side: str) -> Outcome:
    folder, prefix = inquiry.folder, f"{side}/"
    claim = store.read_json(folder, prefix + SUMMARY)
    inquiry.remarks += input_hashes(folder, claim, prefix)
    scenario, as_then = scenarios(inquiry, folder / side, claim)
    reruns = Reruns(scenario, inquiry.workers, inquiry.progress)
    spelt, fresh = spelt_keys(folder / side), reruns.run()
    senders = reruns.as_released(spelt, as_then)
    check = partial(distributions, folder, prefix, spelt, claim, as_then)
    then = fresh if senders is reruns else senders.run()
    inquiry.remarks += senders.settle(then, check, claim["fdp_percent"])
    if then is not fresh and not inquiry.is_edited:
        inquiry.remarks += moved(prefix + SUMMARY, claim, fresh)
    inquiry.checked |= {prefix + name for name in _files(fresh)}
    return fresh


def _files(result: Outcome) -> dict[str, bytes]:
    inputs = {f"inputs/{name}": content for name, content in result.scenario.inputs.items()}
    return point_files(result) | inputs


def _without_its_results(inquiry: Inquiry) -> None:
    table = store.read_parquet(inquiry.folder, f"{COMPARE}.parquet")
    comparer = Comparer(f"{COMPARE}.csv", (), f"{COMPARE}.parquet has", exact=True)
    inquiry.remarks += spreadsheet(inquiry.folder, comparer, table)
    true = table.assign(difference_db=table["b_db"] - table["a_db"])
    comparer = Comparer(f"{COMPARE}.parquet", (), "B less A is", exact=True)
    inquiry.remarks += comparer.table(table, true, COMPARE)
    inquiry.remarks.append(
        Gap(
            "The folder holds neither of the two results, so only the arithmetic of its table was "
            "checked. Verify their own folders, and give `skyhop compare` again."
        )
    )
