"""Comparing `summary.json`."""

import re
from collections.abc import Collection
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from ....errors import InputError
from ...results.outcome import Outcome
from ...scenario.files import SCENARIO_NAME
from ...scenario.scenario import Scenario
from ...store import files as store
from ..many import Record
from ..stored.points import digests
from . import released
from .remarks import Fault, Gap, Remarks, shown
from .sentences import sentences
from .values import Comparer

_SENTENCES = {"warnings": "warning", "notes": "note"}
_SENDERS_WORD = ("versions", "build", "study_sha256", "inputs_sha256", "defaults")
# The stored scenario holds the maps' values, so a new run does not say this.
_FROM_MAPS = "dN1 and roughness are from the ITU's maps, at the middle of each hop."
_VERSION = re.compile(r"\d[\w.+!-]{0,60}")


def summary(
    comparer: Comparer, claim: Record, fresh: Outcome, as_then: Scenario | None = None
) -> Remarks:
    """`as_then` is the scenario as the first release read it, if that wrote the folder."""
    truth, apart = fresh.summary, (*_SENTENCES, "provenance")
    yield from comparer.value(_blanked(claim, apart), _blanked(truth, apart))
    if not fresh.scenario.settings.title:
        yield Gap(f"The title {shown(truth['title'])} is a file's name; the scenario has none.")
    then = {*as_then.warnings, *as_then.notes} if as_then else set()
    only_now = {*fresh.scenario.warnings, *fresh.scenario.notes} - then if as_then else set()

    def required(sentence: str) -> bool:
        if not released.is_first(comparer.spelt):
            return True
        return sentence not in only_now and bool(released.SENTENCES.search(sentence))

    for key, kind in _SENTENCES.items():
        if _are_words(written := claim.get(key, [])):
            if "fading.dn1" in comparer.spelt and _FROM_MAPS in written:
                written = [each for each in written if each != _FROM_MAPS]
                yield Gap("The folder's dN1 and roughness were not compared with the ITU's maps.")
            yield from sentences(comparer.file, kind, written, truth[key], then, required)
        else:
            yield comparer.fault((key,), "is no list of sentences")
    yield from _provenance(comparer, claim["provenance"], fresh)


def _blanked(record: Record, keys: Collection[str]) -> Record:
    return {key: None if key in keys else value for key, value in record.items()}


def _are_words(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(each, str) for each in value)


def _provenance(comparer: Comparer, claim: Record, fresh: Outcome) -> Remarks:
    truth, place = fresh.summary["provenance"], ("provenance",)
    blanked = (_blanked(each, _SENDERS_WORD) for each in (claim, truth))
    yield from comparer.value(next(blanked), next(blanked), place, "provenance")
    if not claim.keys() >= set(_SENDERS_WORD):
        return
    if claim["study_sha256"] not in digests(fresh.scenario):
        yield comparer.fault((*place, "study_sha256"), "is not that of inputs/")
    # Another version spells the scenario out with other keys.
    hashes = (_blanked(each["inputs_sha256"], [SCENARIO_NAME]) for each in (claim, truth))
    if next(hashes) != next(hashes):
        yield comparer.fault((*place, "inputs_sha256"), "is not that of the files in inputs/")
    for key in claim["defaults"]:
        if not _has_its_default(fresh.scenario.settings, key):
            yield comparer.fault((*place, "defaults"), f"lists {shown(key)}, which is no default")

    theirs, ours = ({"build": each["build"], **each["versions"]} for each in (claim, truth))
    for name, version in theirs.items():
        if not (re.fullmatch(r"[\w.-]{1,30}", name) and _VERSION.fullmatch(version)):
            yield comparer.fault(place, f"has {shown(version)} for {shown(name)}, no version")
    if "skyhop" not in claim["versions"]:
        yield comparer.fault((*place, "versions"), "lacks that of skyhop")
    if other := [f"{name} {each}" for name, each in theirs.items() if each != ours.get(name)]:
        yield Gap(f"The folder says that it was made with {', '.join(other)}.")


def _has_its_default(settings: BaseModel, key: str) -> bool:
    *path, last = key.split(".")
    table: Any = settings
    try:
        for part in path:
            table = table[int(part)] if isinstance(table, list) else dict(table)[part]
        default = type(table).model_fields[last].get_default(call_default_factory=True)
    except (ValueError, *store.MALFORMED):
        return False
    return bool(dict(table)[last] == default)


def input_hashes(folder: Path, claim: Record, prefix: str = "") -> Remarks:
    """The summary's own record of the inputs, against the files."""
    hashes = claim["provenance"]["inputs_sha256"]
    if SCENARIO_NAME not in hashes:
        raise InputError(f"{prefix}summary.json lacks the hash of {SCENARIO_NAME}")
    for each in store.altered_files(folder, hashes, f"{prefix}inputs/"):
        yield Fault("", each)
