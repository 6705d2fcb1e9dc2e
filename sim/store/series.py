"""Every step's values: gathered in a plain file as the run goes, and made a table at the end."""

import logging
import zlib
from collections import deque
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from ...arrays import Singles
from ..disk import make_folder, opened, patiently, whole_file
from ..engine.plan import Chunk, Plan
from ..engine.stepped import SteppedPlan
from ..engine.workers import Pending, Progress, Workers

_ROWS_AT_ONCE = 1 << 16
_VALUE = np.dtype("<f4")
_SUM_BYTES = 4
_log = logging.getLogger(__name__)


def series_table(plan: Plan, first_step: int, levels_db: Singles) -> pd.DataFrame:
    time = plan.scenario.settings.time
    elapsed_us = np.round((first_step + np.arange(len(levels_db))) * time.step_s * 1e6)
    instants = np.datetime64(time.start.replace(tzinfo=None), "us") + elapsed_us.astype("m8[us]")
    table = pd.DataFrame(levels_db, columns=list(plan.quantities))
    table.insert(0, "time", pd.DatetimeIndex(instants).tz_localize("UTC"))
    return table


class SeriesSpool:
    """Rows of float32, in a block for each chunk. A second file has each block's CRC-32.

    A block counts only if it has its checksum, so neither file needs to survive a power cut whole.
    """

    def __init__(self, path: Path, plan: SteppedPlan) -> None:
        self._path, self._sums_path, self._plan = path, path.with_suffix(".crc"), plan
        self._row_bytes = _VALUE.itemsize * len(plan.quantities)
        self._study = plan.scenario.digest

    def put(self, chunk: Chunk) -> None:
        assert chunk.series_db is not None
        block, first_step = chunk.series_db.astype(_VALUE).tobytes(), chunk.first_step
        _write_at(self._path, first_step * self._row_bytes, block)
        index = first_step // self._plan.chunk_steps
        _write_at(self._sums_path, index * _SUM_BYTES, self._checksum(first_step, block))

    def mend(self, steps: int, workers: Workers, progress: Progress | None = None) -> None:
        """Have the first `steps` rows sound, by making again each block that is not."""
        plan, unsound = self._plan, self._unsound(steps)
        if unsound:
            _log.warning(
                f"{self._path}: {len(unsound):,} of {-(-steps // plan.chunk_steps):,} blocks are "
                "damaged, missing or without a checksum, so they are made again."
            )
        waiting, under_way = deque(unsound), deque[Pending]()
        while left := len(waiting) + len(under_way):
            if progress:
                progress(max(steps - left * plan.chunk_steps, 0) / plan.steps)
            while waiting and len(under_way) < workers.slots():
                first_step = waiting.popleft()
                under_way.append(workers.submit(plan, range(first_step, first_step + 1), True))
            for chunk in under_way.popleft()():
                self.put(chunk)

    def _unsound(self, steps: int) -> list[int]:
        """The first step of each block that lacks its checksum."""
        plan, found = self._plan, []
        make_folder(self._path.parent)
        with opened(self._path, "a+b") as rows, opened(self._sums_path, "a+b") as sums:
            rows.seek(0)
            sums.seek(0)
            for first_step in range(0, steps, plan.chunk_steps):
                block = rows.read(min(plan.chunk_steps, plan.steps - first_step) * self._row_bytes)
                if sums.read(_SUM_BYTES) != self._checksum(first_step, block):
                    found.append(first_step)
        return found

    def _checksum(self, first_step: int, block: bytes) -> bytes:
        # A sound block of another place or study must not pass.
        place = zlib.crc32(f"{self._study} {first_step}".encode())
        return zlib.crc32(block, place).to_bytes(_SUM_BYTES, "little")

    def write_parquet(self, path: Path, workers: Workers) -> None:
        # The first blocks have lain on the disk all night.
        self.mend(self._plan.steps, workers)
        tables = self._tables()
        first = next(tables)
        options = {"use_dictionary": False, "compression": "zstd"}
        encoding = {"time": "DELTA_BINARY_PACKED"}
        with (
            whole_file(path) as scratch,
            opened(scratch, "wb") as file,
            pq.ParquetWriter(file, first.schema, column_encoding=encoding, **options) as writer,
        ):
            writer.write_table(first)
            for table in tables:
                writer.write_table(table)

    def _tables(self) -> Iterator[pa.Table]:
        with opened(self._path) as file:
            for first_step in range(0, self._plan.steps, _ROWS_AT_ONCE):
                rows = min(_ROWS_AT_ONCE, self._plan.steps - first_step)
                values = np.frombuffer(file.read(rows * self._row_bytes), _VALUE)
                levels_db = values.reshape(-1, len(self._plan.quantities))
                table = series_table(self._plan, first_step, levels_db)
                yield pa.Table.from_pandas(table, preserve_index=False, nthreads=1)


def _write_at(path: Path, offset_bytes: int, content: bytes) -> None:
    def write() -> None:
        with path.open("r+b" if path.exists() else "wb") as file:
            file.seek(offset_bytes)
            file.write(content)

    try:
        patiently(write)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from error
