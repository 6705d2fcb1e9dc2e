"""Checking the stored patches of a map against new runs of them."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ....errors import InputError
from ...results.answers import PatchResult
from ...store import files as store
from ...store.folder import SUMMARY
from ...store.study import POINTS, RECEIVERS, read_patch
from ..patches import Patch
from .answer import Inquiry
from .remarks import Fault, Remark
from .sentences import sentences
from .values import Comparer


def as_stated(inquiry: Inquiry, patch: Patch) -> Patch:
    """With the draws that the folder gives each receiver. They decide only the close calls."""
    with suppress(InputError, ValueError, *store.MALFORMED):
        draws = read_patch(inquiry.folder, patch.name).table["draws"].to_numpy(np.int64)
        if len(draws) == len(patch.point):
            return replace(patch, stated_draws=draws)
    return patch


def compare_patch(inquiry: Inquiry, patch: Patch, fresh: PatchResult) -> list[Remark]:
    prefix, found = f"{POINTS}/{patch.name}/", list[Remark]()
    try:
        claim = read_patch(inquiry.folder, patch.name)
    except InputError as error:
        return [Fault("", str(error))]
    except (ValueError, *store.MALFORMED) as error:
        return [Fault(prefix + SUMMARY, f"is not as skyhop writes it ({error!r:.200})")]
    comparer = Comparer(prefix + RECEIVERS, ())
    found += [comparer.fault((x,), "is missing") for x in fresh.table if x not in claim.table]
    found += comparer.table(claim.table, fresh.table, "patch")
    found += sentences(prefix + SUMMARY, "warning", claim.warnings, fresh.warnings, required=bool)
    return [*found, *sentences(prefix + SUMMARY, "note", claim.notes, fresh.notes, required=bool)]
