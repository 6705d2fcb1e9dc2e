"""Checking the stored patches of a map against new runs of them."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ....errors import InputError
from ...results.answers import PatchResult
from ...scenario.scenario import Scenario
from ...store import files as store
from ...store.folder import SUMMARY
from ...store.study import POINTS, RECEIVERS, read_patch
from ..patches import Patch, run_patches
from .answer import Inquiry
from .remarks import Fault, Remark, Remarks, faults
from .reruns import despite_ut1
from .sentences import sentences
from .values import TOLERANCE, Comparer


def as_stated(inquiry: Inquiry, patch: Patch) -> Patch:
    """With the draws that the folder gives each receiver. They decide only the close calls."""
    with suppress(InputError, ValueError, *store.MALFORMED):
        draws = read_patch(inquiry.folder, patch.name).table["draws"].to_numpy(np.int64)
        if len(draws) == len(patch.point):
            return replace(patch, stated_draws=draws)
    return patch


def compare_patch(inquiry: Inquiry, patch: Patch, fresh: PatchResult, again: bool) -> list[Remark]:
    """With `again`, more runs may show that a difference comes from the table of UT1."""
    prefix = f"{POINTS}/{patch.name}/"
    try:
        claim = read_patch(inquiry.folder, patch.name)
    except InputError as error:
        return [Fault("", str(error))]
    except (ValueError, *store.MALFORMED) as error:
        return [Fault(prefix + SUMMARY, f"is not as skyhop writes it ({error!r:.200})")]

    def with_another(scenario: Scenario) -> Remarks:
        other = [replace(patch, build=lambda: scenario)]
        for _, result in run_patches(other, inquiry.workers, None, False, lambda _: None):
            yield from _differences(prefix, claim, result)

    found = list(_differences(prefix, claim, fresh))
    if again and faults(found) and _could_turn(claim, fresh):
        return despite_ut1(found, patch.build(), with_another)
    return found


def _differences(prefix: str, claim: PatchResult, fresh: PatchResult) -> Remarks:
    comparer, file = Comparer(prefix + RECEIVERS, ()), prefix + SUMMARY
    yield from (comparer.fault((x,), "is missing") for x in fresh.table if x not in claim.table)
    yield from comparer.table(claim.table, fresh.table, "patch")
    yield from sentences(file, "warning", claim.warnings, fresh.warnings, required=bool)
    yield from sentences(file, "note", claim.notes, fresh.notes, required=bool)


def _could_turn(claim: PatchResult, fresh: PatchResult) -> bool:
    """Another UT1 changes the FDP, but only a little."""
    with suppress(ValueError, *store.MALFORMED):
        theirs, ours = (each.table["fdp_percent"].to_numpy(float) for each in (claim, fresh))
        return bool((theirs != ours).any() and np.allclose(theirs, ours, 10 * TOLERANCE, 1e-6))
    return False
