"""Checking the folder of a study of many runs.

The question is asked twice. New runs answer it once, and each is compared with the stored point.
Then the stored points answer it, and must give the stored tables and report.
"""

from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import cache, partial

from ...result import Result
from ...results.answers import PatchResult
from ...results.outcome import Outcome
from ...scenario.scenario import Scenario
from ...store import files as store
from ...store.folder import CHECKSUMS, STUDY, SUMMARY
from ...store.study import LONG_RUN_CHECK, PATCH_FILES, POINT_FILES, POINTS
from ..many import Runner, Study, claimed_for, study_digest
from ..mapping import CLIMATE
from ..patches import Patch
from ..stored.kinds import KINDS
from ..stored.points import Replay, digests
from ..stored.study import StoredStudy
from . import released
from .answer import Inquiry
from .layers import layers
from .listing import checksums, listing, spreadsheet
from .patches import as_stated, compare_patch
from .remarks import Absent, Fault, Gap, Remark, Remarks, faults, shown
from .report import REPORT_SKIPPED, Expected, has_report, report
from .reruns import Reruns
from .runs import distributions, note_corrections, spelt_keys
from .uncorrected import moved
from .values import Comparer


@dataclass
class _PointCheck:
    inquiry: Inquiry
    stored: StoredStudy
    spelt: set[str]
    found: dict[str, list[Remark]] = field(default_factory=dict)
    """By the name that each point has now."""
    failures: dict[str, Exception] = field(default_factory=dict)
    hopeless: bool = False
    """Once one point fails, the others get no second runs."""

    def take(
        self, name: str, scenario: Scenario, fresh: Outcome | Exception, checked: bool
    ) -> None:
        if name in self.found:
            return
        self.found[name] = []
        stored_name = self.stored.points.find(name, scenario)
        if isinstance(fresh, Exception):
            self.failures[name] = fresh
            if stored_name:
                text = f"a new run of it fails: {fresh}"
                self.found[name] = [Fault(f"{POINTS}/{stored_name}", text)]
        elif stored_name is None:
            self.found[name] = [Fault("", f"{POINTS}/{name} is missing")]
        else:
            with self.inquiry.reading(f"{POINTS}/{stored_name}"):
                self.found[name] = self._compare(stored_name, scenario, fresh, checked)

    def _compare(
        self, name: str, scenario: Scenario, fresh: Outcome, checked: bool
    ) -> list[Remark]:
        inquiry, claim = self.inquiry, self.stored.points.summary(name)
        note_corrections(inquiry, scenario, self.spelt)
        prefix = f"{POINTS}/{name}/"
        compare = partial(distributions, inquiry.folder, prefix, self.spelt, claim, None)
        found = list(compare(fresh))
        if faults(found) and not self.hopeless:
            reruns = Reruns(scenario, inquiry.workers, checked=checked)
            senders = reruns.as_released(self.spelt)
            found = senders.settle(senders.run(), compare, claim.get("fdp_percent"))
            self.hopeless = bool(faults(found))
            if senders is not reruns and not self.hopeless:
                found += moved(prefix + SUMMARY, claim, fresh)
        return found


@dataclass(frozen=True, kw_only=True)
class _Checker(Runner):
    check: _PointCheck

    def run(
        self, points: Mapping[str, Scenario], part: tuple[float, float] = (0, 1)
    ) -> Iterator[tuple[str, Result | Exception]]:
        for name, result in super().run(points, part):
            self.check.take(name, points[name], result, self.checked)
            yield name, result

    def patches(
        self, patches: Sequence[Patch], part: tuple[float, float] = (0, 1)
    ) -> Iterator[tuple[Patch, PatchResult]]:
        check = self.check
        for patch, result in super().patches([as_stated(check.inquiry, x) for x in patches], part):
            if patch.name not in check.found:
                found = compare_patch(check.inquiry, patch, result, again=not check.hopeless)
                check.found[patch.name] = found
                check.hopeless |= bool(faults(found))
            yield patch, result


def check_study(inquiry: Inquiry, kind: str) -> None:
    with inquiry.reading(STUDY):
        stored = StoredStudy(inquiry.folder, kind)
        inquiry.remarks += record(inquiry, stored.record, kind)
        inquiry.damaged = inquiry.fails
        if not stored.recorded:
            inquiry.note_corrections(stored.misread())
        if CLIMATE in stored.copies:
            inquiry.remarks.append(Gap("The points' climate was not compared with the ITU's maps."))
        check = _PointCheck(inquiry, stored, spelt_keys(inquiry.folder))
        alone = _ask_anew(inquiry, stored, check)
        owners = (study_digest(kind, each) for each in digests(alone.study.scenario))
        if stored.record["study_sha256"] not in owners:
            inquiry.remarks.append(Fault(STUDY, "study_sha256 is not that of inputs/"))

        replay = stored.replay(check.failures)
        inquiry.stated_answer = replay.answer.conclusion
        _points(inquiry, check, alone, replay)
        inputs = (*alone.study.scenario.inputs, *(copy for _, copy in stored.copies.values()))
        inquiry.checked |= {f"inputs/{name}" for name in inputs}
        renamed = {name: then for name, (then, _) in replay.points.items()}
        if "point" in (main := replay.tables[kind]):
            replay.tables = {**replay.tables, kind: main.assign(point=main["point"].map(renamed))}
        answer_files(inquiry, replay, check.spelt, stored.recorded)


def record(inquiry: Inquiry, claim: Mapping[str, object], kind: str) -> Remarks:
    """`study.json` and the checksums, which came together."""
    inquiry.checked.add(STUDY)
    fields: dict[str, object] = {"format": 1, "study_sha256": None, "files": None}
    if claim.keys() - fields.keys() or (inquiry.folder / CHECKSUMS).exists():
        yield from checksums(inquiry.folder)
        fields |= {"kind": kind, "question": None, "build": None}
    else:
        yield Absent(f"{CHECKSUMS}, the question in {STUDY}")
    for key, value in fields.items():
        if key not in claim or value not in (None, claim[key]):
            yield Fault(STUDY, f"{key} is missing or wrong")
    for key in claim.keys() - fields.keys() - {"copies"}:
        yield Gap(f"{STUDY} has {shown(key)}, which this skyhop does not know.")


def _ask_anew(inquiry: Inquiry, stored: StoredStudy, check: _PointCheck) -> Runner:
    """Returns a runner for more of this study's points, which keeps nothing."""
    asked: list[Study] = []

    @contextmanager
    def host(study: Study) -> Iterator[Runner]:
        asked.append(study)
        with ExitStack() as stack:
            inquiry.hold_output(stack, claimed_for(study, inquiry.output, inquiry.overwrite))
            yield _Checker(
                study, inquiry.workers, inquiry.output, inquiry.progress, resumes=False, check=check
            )

    answer = stored.ask(host)
    inquiry.answer = answer.conclusion
    inquiry.question = ", ".join(f"{key} = {shown(x)}" for key, x in stored.question.items() if x)
    row = [*getattr(answer, "keys", ()), *KINDS[stored.kind].row]
    inquiry.set_verdicts(answer.table, stored.table, row)
    return _Checker(asked[0], inquiry.workers, None, None, check=check)


def _points(inquiry: Inquiry, check: _PointCheck, alone: Runner, replay: Replay) -> None:
    """Those that the stored answer rests on. Rounding can lead a search to others than ours."""
    more = {name: each for name, (_, each) in replay.points.items() if name not in check.found}
    deque(alone.run(more), maxlen=0)
    for name, (stored_name, _) in replay.points.items():
        inquiry.remarks += check.found[name]
        inquiry.checked |= {f"{POINTS}/{stored_name}/{each}" for each in POINT_FILES}
    deque(alone.patches([x for x in replay.patches.values() if x.name not in check.found]), 0)
    for name in replay.patches:
        inquiry.remarks += check.found[name]
        inquiry.checked |= {f"{POINTS}/{name}/{each}" for each in PATCH_FILES}
    for name, scenario in replay.long_runs.items():
        file = f"{POINTS}/{name}/{LONG_RUN_CHECK}"
        true = alone.in_the_long_run(scenario)
        if check.stored.points.holds(name, LONG_RUN_CHECK):
            inquiry.checked.add(file)
            claim = store.read_json(inquiry.folder, file)
            inquiry.remarks += Comparer(file, check.spelt).value(claim, {"criteria": true})
        elif true:
            lost = Fault("", f"{file} is missing")
            inquiry.remarks.append(lost if check.stored.recorded else Absent("the long-run check"))


def answer_files(inquiry: Inquiry, replay: Replay, spelt: set[str], recorded: bool) -> None:
    """The tables and the report must be what the stored points give."""
    folder = inquiry.folder
    for name, true in replay.tables.items():
        inquiry.checked |= {f"{name}.parquet", f"{name}.csv"}
        claim = store.read_parquet(folder, f"{name}.parquet")
        comparer = Comparer(f"{name}.parquet", spelt, "its points give", exact=True)
        inquiry.remarks += comparer.table(claim, true, name)
        for key in getattr(replay.answer, "keys", ()):
            inquiry.remarks += [comparer.fault((key,), "is missing")] * (key not in claim)
        comparer = Comparer(f"{name}.csv", spelt, f"{name}.parquet has", exact=True)
        inquiry.remarks += spreadsheet(folder, comparer, claim)
    if "sweep" not in replay.tables and not has_report(folder):
        inquiry.remarks.append(Fault("", f"{store.REPORT} is missing"))
    if has_report(folder) and inquiry.is_edited:
        inquiry.remarks.append(REPORT_SKIPPED)
        return
    if has_report(folder):
        files, warnings = cache(replay.page), {" ".join(x.split()) for x in replay.answer.warnings}

        def required(sentence: str) -> bool:
            if sentence in replay.sentences:
                # The first release gave no notes, and of warnings that are alike, the first.
                return recorded
            return (recorded or sentence in warnings) and bool(released.SENTENCES.search(sentence))

        expected = Expected(lambda: files()[store.REPORT], files, spelt, replay.sentences, required)
        with inquiry.reading(store.REPORT):
            inquiry.remarks += report(folder, expected, inquiry.checked)
            inquiry.remarks += layers(
                folder, files(), not released.is_first(spelt), inquiry.checked
            )
    inquiry.remarks += listing(folder, inquiry.checked)
