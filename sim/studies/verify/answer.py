"""What `verify` answers, and the work that leads to it."""

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from ....errors import InputError
from ...engine.workers import Progress, Workers, WorkersError
from ...store import files as store
from .remarks import Fault, Near, Outdated, Remark, faults, findings, unchecked

_VERDICT = ["margin_db", "verdict"]


@dataclass(frozen=True)
class Verification:
    stands: bool
    findings: list[str]
    """What does not stand, each naming its file."""
    conclusion: str
    unchecked: list[str] = field(default_factory=list)
    """What could not be checked, or is absent."""
    corrections: list[str] = field(default_factory=list)
    """What has been corrected in skyhop since the first release, and bears on this study."""
    verdicts: pd.DataFrame = field(default_factory=pd.DataFrame, compare=False)
    """The new run's, with the folder's as `stated_margin_db` and `stated_verdict`."""
    answer: str = ""
    """The new run's, in words."""
    stated_answer: str = ""
    """That of the folder's data."""
    question: str = ""
    """What a study of many runs asked, beyond its scenario."""


class _OutputError(InputError):
    """The verifier's own folder is unfit, which says nothing of the sender's."""


@dataclass
class Inquiry:
    folder: Path
    workers: Workers
    progress: Progress | None
    output: Path | None
    overwrite: bool
    remarks: list[Remark] = field(default_factory=list)
    checked: set[str] = field(default_factory=set)
    """The files that were looked at."""
    corrections: dict[str, None] = field(default_factory=dict)
    unmatched: bool = False
    """Whether a correction bears on the study, and its old form cannot be run."""
    verdicts: pd.DataFrame = field(default_factory=pd.DataFrame)
    answer: str = ""
    stated_answer: str = ""
    question: str = ""
    damaged: bool = False
    """Whether a checksum shows an edit, which no correction explains."""

    @property
    def fails(self) -> bool:
        return bool(faults(self.remarks))

    @property
    def is_edited(self) -> bool:
        return not all(isinstance(each, Outdated) for each in faults(self.remarks))

    def note_corrections(self, sentences: Sequence[str], undone: Sequence[str] = ()) -> None:
        self.corrections |= dict.fromkeys(sentences)
        self.unmatched |= bool(set(sentences) - set(undone))

    @contextmanager
    def reading(self, what: str) -> Iterator[None]:
        """Anything may be in the folder, and what cannot be read does not stand."""
        try:
            yield
        except (store.NewerFormatError, WorkersError, _OutputError):
            raise
        except InputError as error:
            self.remarks.append(Fault("", str(error)))
        except (ValueError, *store.MALFORMED) as error:
            self.remarks.append(Fault(what, f"is not as skyhop writes it ({error!r:.200})"))

    def hold_output(self, stack: ExitStack, claim: AbstractContextManager[None]) -> None:
        try:
            stack.enter_context(claim)
        except InputError as error:
            raise _OutputError(str(error)) from None

    def set_verdicts(self, new: pd.DataFrame, stated: pd.DataFrame, row: Sequence[str]) -> None:
        """`row` names the columns that tell rows apart."""
        more = ["long_run_margin_db", "long_run_verdict"]
        self.verdicts = new.filter([*row, *({"name"} - set(row)), *_VERDICT, *more])
        if new.empty or not {*row, *_VERDICT} <= set(stated):
            return
        ours, theirs = (each.filter(list(row)).astype(str) for each in (new, stated))
        keys = [
            pd.MultiIndex.from_frame(x.assign(n=x.groupby(list(row)).cumcount()))
            for x in (ours, theirs)
        ]
        matched = stated[_VERDICT].set_axis(keys[1]).reindex(keys[0]).set_axis(new.index)
        self.verdicts = self.verdicts.join(matched.add_prefix("stated_"))

    def close(self) -> Verification:
        gaps, stands = unchecked(self.remarks), bool(self.answer) and not self.fails
        return Verification(
            stands,
            findings(self.remarks),
            self._conclusion(stands, bool(gaps)),
            gaps,
            list(self.corrections),
            self.verdicts,
            self.answer,
            self.stated_answer,
            self.question,
        )

    def _conclusion(self, stands: bool, gaps: bool) -> str:
        if stands:
            near = Near() in self.remarks
            how = (
                "the same verdicts, and numbers within tolerance"
                if near
                else "the very same numbers"
            )
            but = ", apart from what is listed as not checked" * gaps
            return f"The results stand{but}: a new run gives {how}."
        if not self.fails:
            return "The results could not be checked, so they do not stand."
        if not self.is_edited:
            return (
                "The results do not stand: the first release gives these numbers, but skyhop "
                "has been corrected since. Use the new run's."
            )
        if self.unmatched and not self.damaged:
            return (
                "The results do not stand: this skyhop does not reproduce them. A correction can "
                "be the cause, but verify cannot tell that from an edit. Run the study again."
            )
        return "The results do not stand."
