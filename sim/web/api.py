"""What the page can ask for. Each method takes the fields of a JSON object, and returns one."""

from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import Field

import skyhop

from . import commands, editing, results, scenarios, uploads
from .answers import Json
from .folder import Folder
from .jobs import Jobs
from .questions import Columns, Question, as_path


@dataclass(frozen=True)
class Api:
    _folder: Folder
    _jobs: Jobs
    _first: str | None
    """The scenario that the command line named."""

    def start(self) -> Json:
        return {
            "version": skyhop.__version__,
            "folder": str(self._folder.root),
            "first": self._first,
            "schema": skyhop.schema(),
            "examples": skyhop.examples(),
            "most_bytes": uploads.MOST_BYTES,
        }

    def coast(self) -> Json:
        """The reports' coastline, as lines of longitude and latitude."""
        import shapely

        from ..report.coastline import CREDIT, land

        lines = shapely.get_parts(land().boundary)
        return {"lines": [shapely.get_coordinates(each) for each in lines], "credit": CREDIT}

    def listing(self) -> Json:
        return self._folder.listing() | {"new": self._folder.unused("study", suffix=".toml")}

    def example(self, name: str) -> Json:
        return {"name": scenarios.example(self._folder, name)}

    def open(self, name: str) -> Json:
        return scenarios.opened(self._folder, name)

    def describe(self, text: str) -> Json:
        return scenarios.described(self._folder, text)

    def edit(
        self, text: str, changes: list[tuple[Annotated[list[str | int], Field(min_length=1)], Any]]
    ) -> Json:
        """Each change is the way to a key, and its value or null."""
        displaced = []
        for keys, value in changes:
            text, rivals = editing.edited(text, keys, value)
            displaced += rivals
        return self.describe(text) | {"displaced": displaced}

    def digest(self, name: str, text: str) -> Json:
        """It changes with any file that the study reads."""
        root, path = self._folder.root, self._folder.path(name)
        try:
            return {"digest": skyhop.load(path, text=text, within=root).digest}
        except skyhop.InputError:
            return {"digest": None}

    def save(self, name: str, text: str, stamp: str = "", overwrite: bool = False) -> Json:
        return scenarios.save(self._folder, name, text, stamp, overwrite)

    def inspect(self, name: str, kind: str | None, columns: Columns) -> Json:
        return uploads.inspected(self._folder, name, kind, columns)

    def result(self, name: str) -> Json:
        return results.stated(self._folder, name)

    def copy_inputs(self, name: str) -> Json:
        return {"name": scenarios.copy_of_inputs(self._folder, name)}

    def command(self, name: str, text: str, question: Question) -> Json:
        output = self._jobs.free_output(name, question)
        return {"command": commands.command(self._folder, name, text, question, output)}

    def job_command(self, job: str) -> Json:
        """`verify` asks a folder's question again, whatever has become of the scenario's file."""
        found = self._jobs.get(job)
        own = found.question and commands.command(
            self._folder, found.name, found.text, found.question, found.output
        )
        finished = found.state == "done" or not found.question
        again = commands.line("verify", as_path(found.output)) if finished else None
        return {"command": own or again}

    def jobs(self) -> Json:
        return {"jobs": self._jobs.listed()}

    def ask(self, name: str, text: str, question: Question) -> Json:
        return {"job": self._jobs.ask(name, text, question).id} | self.jobs()

    def verify(self, name: str) -> Json:
        return {"job": self._jobs.verify(name).id} | self.jobs()

    def stop(self, job: str) -> Json:
        self._jobs.stop(job)
        return self.jobs()

    def resume(self, job: str) -> Json:
        self._jobs.resume(job)
        return self.jobs()

    def forget(self, job: str) -> Json:
        self._jobs.forget(job)
        return self.jobs()
