"""Every step's values: gathered in a plain file as the run goes, and made a table at the end."""

import os
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from ...arrays import Singles
from ..disk import whole_file
from ..engine.plan import Plan

_ROWS_AT_ONCE = 1 << 16
_VALUE = np.dtype("<f4")


def series_table(plan: Plan, first_step: int, levels_db: Singles) -> pd.DataFrame:
    time = plan.scenario.settings.time
    elapsed_us = np.round((first_step + np.arange(len(levels_db))) * time.step_s * 1e6)
    instants = np.datetime64(time.start.replace(tzinfo=None), "us") + elapsed_us.astype("m8[us]")
    table = pd.DataFrame(levels_db, columns=list(plan.quantities))
    table.insert(0, "time", pd.DatetimeIndex(instants).tz_localize("UTC"))
    return table


class SeriesSpool:
    """Rows of float32, which can be cut back to a checkpoint as a Parquet file cannot."""

    def __init__(self, path: Path, plan: Plan) -> None:
        self._path, self._plan = path, plan
        self._row_bytes = _VALUE.itemsize * len(plan.quantities)

    @property
    def steps(self) -> int:
        return self._path.stat().st_size // self._row_bytes if self._path.exists() else 0

    def rewind(self, steps: int) -> None:
        self._path.parent.mkdir(exist_ok=True)
        with self._path.open("ab") as file:
            file.truncate(steps * self._row_bytes)

    def append(self, levels_db: Singles) -> None:
        try:
            with self._path.open("ab") as file:
                file.write(levels_db.astype(_VALUE).tobytes())
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(self._path)) from error

    def sync(self) -> None:
        with self._path.open("ab") as file:
            os.fsync(file.fileno())

    def write_parquet(self, path: Path) -> None:
        tables = self._tables()
        first = next(tables)
        options = {"use_dictionary": False, "compression": "zstd"}
        encoding = {"time": "DELTA_BINARY_PACKED"}
        with (
            whole_file(path) as scratch,
            scratch.open("wb") as file,
            pq.ParquetWriter(file, first.schema, column_encoding=encoding, **options) as writer,
        ):
            writer.write_table(first)
            for table in tables:
                writer.write_table(table)

    def _tables(self) -> Iterator[pa.Table]:
        with self._path.open("rb") as file:
            for first_step in range(0, self._plan.steps, _ROWS_AT_ONCE):
                values = np.frombuffer(file.read(_ROWS_AT_ONCE * self._row_bytes), _VALUE)
                levels_db = values.reshape(-1, len(self._plan.quantities))
                table = series_table(self._plan, first_step, levels_db)
                yield pa.Table.from_pandas(table, preserve_index=False, nthreads=1)
