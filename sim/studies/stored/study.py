"""The folder of a sweep, a search for the worst bearing, a screening, a map or a solution."""

import contextlib
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd
from pydantic import TypeAdapter, ValidationError

from ....errors import InputError
from ... import disk
from ...engine.hiring import hire
from ...scenario.register import read_register
from ...scenario.scenario import Scenario
from ...store import files as store
from ...store.folder import STUDY, SUMMARY
from ...store.study import read_record
from ..many import Host, Record, Study
from ..mapping import AREA, CLIMATE, AreaFile
from .kinds import KINDS, OF_A_MAP
from .points import Points, Reader, Replay
from .source import StoredSource, titled


class StoredStudy:
    def __init__(self, folder: Path, kind: str) -> None:
        self.folder, self.kind, self.points = folder, kind, Points(folder)
        self.record = read_record(folder)
        self.recorded = "question" in self.record
        """The first release recorded neither the question nor checksums."""

    @cached_property
    def table(self) -> pd.DataFrame:
        return store.read_parquet(self.folder, f"{self.kind}.parquet")

    @cached_property
    def copies(self) -> dict[str, tuple[str, str]]:
        return dict(
            self._typed("copies", dict[str, tuple[str, str]], self.record.get("copies", {}))
        )

    @cached_property
    def _subject(self) -> tuple[Scenario, Record]:
        """The base scenario, and the keywords that follow from it."""
        source = replace(StoredSource.of(self.folder), copies=self.copies)
        whole = (name for name in self.points.names if self.points.holds(name, SUMMARY))
        title = next((self.points.summary(name).get("title") for name in whole), None)
        if self.kind != "screen":
            return titled(source.build(), title), self._area()
        # Its stations file is the register, which is no route.
        route = source.reading().settings.route
        name = str(route.stations)
        register = store.inside(self.folder, f"inputs/{name}")
        source = replace(source, copies={str(register.resolve()): (name, name)})
        reading, columns = source.reading(), route.columns or {}
        first = read_register(reading, register, columns)[0][0]
        scenario = titled(source.assemble(reading, (first.hop,)), title)
        return scenario, {"register": register, "columns": columns}

    def _area(self) -> Record:
        if not self._has_area:
            return {}
        if AREA not in self.copies:
            raise store.damaged(self.folder, STUDY, KeyError(f"copies needs {AREA}"))
        contents = {
            key: disk.read_bytes(store.inside(self.folder, f"inputs/{stored}"))
            for key, (_, stored) in self.copies.items()
        }
        return {"area": AreaFile(self.copies[AREA][0], contents[AREA], contents.get(CLIMATE))}

    @property
    def _has_area(self) -> bool:
        return self.kind == "map" or (self.kind == "solve" and AREA in self.copies)

    @property
    def scenario(self) -> Scenario:
        return self._subject[0]

    def misread(self) -> list[str]:
        """A sentence for each input that the first release read otherwise."""
        with contextlib.suppress(InputError):
            return StoredSource.of(self.folder, legacy=True).build().outdated
        return []

    @cached_property
    def question(self) -> Record:
        if not self.recorded:
            return self._guess()
        types, asked = KINDS[self.kind].question, self.record["question"]
        types = types | OF_A_MAP if self._has_area else types
        if not isinstance(asked, dict) or asked.keys() != types.keys():
            raise store.damaged(self.folder, STUDY, KeyError(f"question needs {list(types)}"))
        return {key: self._typed(key, kind, asked[key]) for key, kind in types.items()}

    def _typed(self, key: str, kind: Any, value: object) -> Any:
        try:
            return TypeAdapter(kind).validate_python(value)
        except ValidationError:
            raise store.damaged(self.folder, STUDY, TypeError(f"{key} has a wrong type")) from None

    def _guess(self) -> Record:
        page, fitting = "", []
        with contextlib.suppress(InputError):
            page = disk.read_bytes(store.inside(self.folder, store.REPORT)).decode(errors="replace")
        scenario, table = self.scenario, self.table
        for question in KINDS[self.kind].guesses(table, page):
            with contextlib.suppress(InputError):
                found = self._replay(question, {}).tables[self.kind]
                telling = table.columns.intersection(["name", "margin_db"])
                if found.filter(telling).to_csv() == table[telling].to_csv():
                    return question
                fitting.append(question)
        if not fitting:
            raise InputError(
                f"{self.folder / STUDY} does not record the question, and no question that "
                f"{self.kind}.parquet suggests fits the stored points and {scenario.source.path}; "
                "ask the sender to give the command again with this skyhop"
            )
        return fitting[0]

    def ask(self, host: Host, question: Record | None = None) -> Any:
        scenario, implied = self._subject
        keywords = self.question if question is None else question
        return KINDS[self.kind].ask(scenario, output=host, **implied, **keywords)

    def replay(self, failures: Mapping[str, Exception] | None = None) -> Replay:
        """The answer that follows from the stored points."""
        return self._replay(self.question, failures or {})

    def _replay(self, question: Record, failures: Mapping[str, Exception]) -> Replay:
        replay = Replay()
        with hire(1) as idle:

            def host(study: Study) -> contextlib.nullcontext[Reader]:
                reader = Reader(
                    study, idle, None, None, stored=self.points, replay=replay, failures=failures
                )
                return contextlib.nullcontext(reader)

            replay.answer = self.ask(host, question)
        return replay
