"""Checking the folder of one run."""

from collections.abc import Collection
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path

from ....errors import InputError
from ... import disk
from ...engine.planning import plan_for
from ...result import write
from ...results.outcome import Outcome
from ...scenario.files import SCENARIO_NAME
from ...scenario.scenario import Scenario
from ...scenario.schema.overrides import dotted
from ...store import files as store
from ...store.folder import SUMMARY, claimed
from ..many import Record
from ..stored.source import StoredSource, titled
from . import released
from .answer import Inquiry
from .curves import curves
from .listing import checksums, listing, spreadsheet
from .remarks import Absent, Fault, Remarks
from .report import REPORT_SKIPPED, Expected, has_report, report
from .reruns import Reruns
from .series import SeriesCheck
from .summary import input_hashes, summary
from .tables import table
from .uncorrected import as_released, moved, without_thin_samples
from .values import Comparer


def check_run(inquiry: Inquiry) -> None:
    folder = inquiry.folder
    inquiry.remarks += checksums(folder)
    claim: Record = {}
    with inquiry.reading(SUMMARY):
        store.read_summary(folder)
        claim = store.read_json(folder, SUMMARY)
        inquiry.remarks += input_hashes(folder, claim)
    inquiry.damaged = inquiry.fails
    scenario = as_then = None
    with inquiry.reading(f"inputs/{SCENARIO_NAME}"):
        scenario, as_then = scenarios(inquiry, folder, claim)
    if scenario is None:
        return

    spelt = spelt_keys(folder)
    reruns = Reruns(scenario, inquiry.workers, inquiry.progress)
    senders = reruns.as_released(spelt, as_then)
    with ExitStack() as stack:
        if inquiry.output:
            stack.enter_context(claimed(inquiry.output, scenario.digest, inquiry.overwrite))
        series = _series(inquiry, senders.scenario, spelt, stack)
        fresh = then = senders.run(series.compare if series else None)
        if senders is not reruns:
            fresh = reruns.run()
        inquiry.answer = fresh.conclusion
        inquiry.set_verdicts(fresh.criteria, fresh.criteria[[]], ["name"])
        if inquiry.output:
            disk.remove(inquiry.output / store.SERIES)
            write(fresh, inquiry.output, report=True)
    if not claim:
        return
    with inquiry.reading(SUMMARY):
        compare = partial(_data, inquiry, spelt, claim, as_then)
        inquiry.remarks += senders.settle(then, compare, claim["fdp_percent"], series)
        inquiry.remarks += series.remarks() if series else ()
        if then is not fresh and not inquiry.fails:
            inquiry.remarks += moved(SUMMARY, claim, fresh)
        stored = store.read(folder)
        inquiry.set_verdicts(fresh.criteria, stored.criteria, ["name"])
        inquiry.stated_answer = stored.conclusion
        _copies(inquiry, stored, fresh, spelt)


def scenarios(inquiry: Inquiry, folder: Path, claim: Record) -> tuple[Scenario, Scenario | None]:
    """The inputs as they are read now, and as the first release read them if it wrote the folder.

    Only the first gives verdicts. So deleting a field cannot bring an old misreading back.
    """
    as_then = None
    if "columns" not in claim.get("provenance", {"columns": None}):
        with suppress(InputError):
            as_then = titled(StoredSource.of(folder, legacy=True).build(), claim.get("title"))
    outdated = as_then.outdated if as_then else []
    try:
        scenario = titled(StoredSource.of(folder).build(), claim.get("title"))
    except InputError:
        inquiry.note_corrections(outdated)
        raise
    inquiry.note_corrections(outdated, undone=outdated)
    note_corrections(inquiry, scenario, spelt_keys(folder))
    return scenario, as_then


def note_corrections(inquiry: Inquiry, scenario: Scenario, spelt: Collection[str]) -> None:
    if released.is_first(spelt):
        remaining = as_released(scenario, spelt).corrections
        undone = [each for each in scenario.corrections if each not in remaining]
        inquiry.note_corrections(scenario.corrections, undone)


def spelt_keys(folder: Path) -> set[str]:
    """The keys that the folder's scenario has in writing."""
    return {key for key, _ in dotted(StoredSource.of(folder).document)}


def _series(
    inquiry: Inquiry, scenario: Scenario, spelt: Collection[str], stack: ExitStack
) -> SeriesCheck | None:
    if (inquiry.folder / store.SERIES).exists():
        inquiry.checked.add(store.SERIES)
        if scenario.settings.time.long_run:
            inquiry.remarks.append(Fault(store.SERIES, "the long run has no series"))
            return None
        with inquiry.reading(store.SERIES):
            comparer = Comparer(store.SERIES, spelt)
            return SeriesCheck(inquiry.folder, comparer, plan_for(scenario), stack)
    return None


def distributions(
    folder: Path,
    prefix: str,
    spelt: Collection[str],
    claim: Record,
    as_then: Scenario | None,
    fresh: Outcome,
) -> Remarks:
    """The summary and the curves, which a study's points have too."""
    yield from summary(Comparer(prefix + SUMMARY, spelt), claim, fresh, as_then)
    name = f"{prefix}cdf.parquet"
    yield from curves(Comparer(name, spelt), store.read_parquet(folder, name), fresh.cdf)


def _data(
    inquiry: Inquiry,
    spelt: Collection[str],
    claim: Record,
    as_then: Scenario | None,
    fresh: Outcome,
) -> Remarks:
    folder = inquiry.folder
    inquiry.checked |= {SUMMARY, "cdf.parquet", *(f"inputs/{x}" for x in fresh.scenario.inputs)}
    yield from distributions(folder, "", spelt, claim, as_then, fresh)
    for name, true in fresh.tables.items():
        file = f"tables/{name}.parquet"
        inquiry.checked.add(file)
        if name not in released.FIELDS and not (folder / file).exists():
            yield Absent(file)
            continue
        try:
            stated = store.read_parquet(folder, file)
            if name == "pfd" and released.is_first(spelt):
                stated, true = yield from without_thin_samples(file, stated, true)
            yield from table(Comparer(file, spelt), name, stated, true)
        except InputError as error:
            yield Fault("", str(error))
        except (ValueError, *store.MALFORMED) as error:
            yield Fault(file, f"is not as skyhop writes it ({error!r:.200})")


def _copies(inquiry: Inquiry, stored: Outcome, fresh: Outcome, spelt: Collection[str]) -> None:
    """The spreadsheets and the report must say what the data that was just checked says."""
    folder = inquiry.folder
    copies = store.spreadsheets(stored)
    for name in fresh.tables.keys() - stored.tables.keys():
        if (folder / f"tables/{name}.parquet").exists():
            copies[f"tables/{name}.csv"] = store.read_parquet(folder, f"tables/{name}.parquet")
    for name, data in copies.items():
        inquiry.checked.add(name)
        comparer = Comparer(name, spelt, "the folder's data has", exact=True)
        inquiry.remarks += spreadsheet(folder, comparer, data)
    if has_report(folder) and inquiry.is_edited:
        inquiry.remarks.append(REPORT_SKIPPED)
        return
    if has_report(folder):
        from ...report.run import report_files, report_words

        expected = Expected(
            partial(report_words, stored),
            partial(report_files, stored),
            spelt,
            also=(),
            required={" ".join(x.split()) for x in (*stored.warnings, *stored.notes)}.__contains__,
        )
        with inquiry.reading(store.REPORT):
            inquiry.remarks += report(folder, expected, inquiry.checked)
    inquiry.remarks += listing(folder, inquiry.checked)
