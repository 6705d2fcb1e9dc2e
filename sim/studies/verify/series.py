"""Comparing `series.parquet` in step with a new run, so that memory stays flat.

A step can lie on an edge: the horizon, or the handover of a cell. The least turn of the Earth then
changes it by many dB. So a step that differs is kept, and must lie between the values that it has
in the runs with the Earth turned a little each way.
"""

from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from ....arrays import Integers, Singles
from ... import disk
from ...engine.plan import Chunk, Plan
from ...store import files as store
from ...store.series import series_table
from .remarks import Fault, Gap, Near, Remark, Remarks, faults
from .values import TOLERANCE_DB, Comparer

_MOST_ON_EDGES = 0.25


@dataclass
class _Doubt:
    """Some steps of one chunk: what the folder claims, and the range that new runs gave."""

    rows: Integers
    claimed_db: Singles
    low_db: Singles
    high_db: Singles

    @property
    def excess_db(self) -> Singles:
        claimed, low, high = self.claimed_db, self.low_db, self.high_db
        inside = (claimed >= low - TOLERANCE_DB) & (claimed <= high + TOLERANCE_DB)
        with np.errstate(invalid="ignore"):
            outside_db = np.fmax(low - claimed, claimed - high)
        outside_db[np.isnan(outside_db)] = np.inf
        return np.asarray(np.where(inside, 0, outside_db).max(axis=1))


class SeriesCheck:
    def __init__(self, folder: Path, comparer: Comparer, plan: Plan, stack: ExitStack) -> None:
        self._comparer, self._plan = comparer, plan
        self._doubts: dict[int, _Doubt] = {}
        self._doubted, self._found = 0, list[Remark]()
        self._stored: Iterator[pd.DataFrame] = iter(())
        opened = stack.enter_context(disk.opened(store.inside(folder, store.SERIES)))
        try:
            file = pq.ParquetFile(opened)
        except (pa.ArrowException, OSError):
            self._refuse("cannot be read")
            return
        names = file.schema_arrow.names
        self._found += comparer.fields(names, ["time", *plan.quantities], (), "series")
        self._columns = [at for at, name in enumerate(plan.quantities) if name in names]
        if file.metadata.num_rows != plan.steps:
            self._refuse(f"has {file.metadata.num_rows:,} rows for {plan.steps:,} steps")
        self._stored = _in_lengths(file, plan.rounds[0].step)

    def _refuse(self, text: str) -> None:
        self._found.append(Fault(self._comparer.file, text))

    def compare(self, chunk: Chunk) -> None:
        if chunk.series_db is None or faults(self._found):
            return
        true_db = chunk.series_db[:, self._columns]
        fresh = series_table(self._plan, chunk.first_step, chunk.series_db)
        try:
            stored = next(self._stored)
            in_step = bool((stored["time"] == fresh["time"]).all())
            claimed_db = stored[fresh.columns[1:][self._columns]].to_numpy(np.float32)
        except (pa.ArrowException, OSError, ValueError, TypeError, StopIteration):
            return self._refuse("cannot be read")
        if not in_step:
            return self._refuse("its times are not those of the steps")
        if not np.array_equal(claimed_db, true_db) and Near() not in self._found:
            self._found.append(Near())
        alike = np.isclose(claimed_db, true_db, rtol=0, atol=TOLERANCE_DB).all(axis=1)
        if len(rows := np.flatnonzero(~alike)):
            self._doubts[chunk.first_step] = _Doubt(
                rows, claimed_db[rows], true_db[rows], true_db[rows]
            )
            self._doubted += len(rows)
        if self._doubted > _MOST_ON_EDGES * self._plan.steps:
            self._refuse("most of it is not what a new run gives")

    def widen(self, chunk: Chunk) -> None:
        """Take in a chunk of a run with the Earth turned."""
        if chunk.series_db is not None and (doubt := self._doubts.get(chunk.first_step)):
            turned_db = chunk.series_db[doubt.rows][:, self._columns]
            doubt.low_db = np.minimum(doubt.low_db, turned_db)
            doubt.high_db = np.maximum(doubt.high_db, turned_db)

    @property
    def in_doubt(self) -> bool:
        return not faults(self._found) and any(x.excess_db.any() for x in self._doubts.values())

    def remarks(self) -> Remarks:
        yield from self._found
        if not self.in_doubt:
            return
        doubts = self._doubts.values()
        steps = np.concatenate([first + each.rows for first, each in self._doubts.items()])
        excess_db = np.concatenate([each.excess_db for each in doubts])
        with np.errstate(invalid="ignore"):
            jumps_db = np.concatenate([(each.high_db - each.low_db).ravel() for each in doubts])
        off = steps[excess_db > 0]
        # Two edges can fall between the turns that were tried, about this often.
        twice = (len(steps) - len(off)) ** 2 / self._plan.steps
        which = f"{len(off):,} of {self._plan.steps:,} steps, first step {off[0]:,}"
        if len(off) <= twice and excess_db.max() <= jumps_db[np.isfinite(jumps_db)].max(initial=0):
            yield Gap(f"{store.SERIES}: no new run gave {which}, as can happen at a handover.")
        else:
            yield Fault(self._comparer.file, f"a new run differs at {which}")


def _in_lengths(file: pq.ParquetFile, rows: int) -> Iterator[pd.DataFrame]:
    """A reader's batch may end early, where a group of rows does."""
    held = file.schema_arrow.empty_table()
    for batch in file.iter_batches(rows):
        held = pa.concat_tables([held, pa.Table.from_batches([batch])])
        if len(held) >= rows:
            yield held.slice(0, rows).to_pandas(ignore_metadata=True)
            held = held.slice(rows)
    yield held.to_pandas(ignore_metadata=True)
