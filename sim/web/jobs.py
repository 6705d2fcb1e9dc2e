"""The jobs of a folder. Each is on record there, so that it outlives the page and the server."""

import multiprocessing
import re
import secrets
import threading
import time
from contextlib import suppress
from multiprocessing.process import BaseProcess
from pathlib import Path, PurePosixPath
from typing import Any, Literal

from pydantic import BaseModel, Field

import skyhop

from .. import disk
from .answers import Json
from .folder import Folder
from .questions import Question
from .worker import work

_RECORDS = ".skyhop-jobs"
_AT_ONCE = 2


class Job(BaseModel):
    id: str = Field(default_factory=lambda: secrets.token_hex(6), pattern="^[0-9a-f]{12}$")
    started: float = Field(default_factory=time.time)
    output: str
    question: Question | None = None
    """None to verify `output`. That is not recorded, since the folder may change afterwards."""
    name: str = ""
    text: str = ""
    digest: str = ""
    constellations: list[str] = []
    """Their names when it was asked, since a key gives only a position."""
    state: Literal["waiting", "running", "stopped", "failed", "done"] = "waiting"
    share: float | None = None
    outcome: dict[str, Any] | None = None
    error: str = ""


class Jobs:
    def __init__(self, folder: Folder) -> None:
        self._folder, self._lock = folder, threading.RLock()
        self._jobs: dict[str, Job] = {}
        self._processes: dict[str, BaseProcess] = {}
        self._closed = False

    def recover(self) -> None:
        """Take up the records, and carry on with whatever was under way."""
        with self._lock:
            for path in (self._folder.root / _RECORDS).glob("*.json"):
                with suppress(ValueError, OSError):
                    job = Job.model_validate_json(disk.read_bytes(self._folder.checked(path)))
                    job.state = "waiting" if job.state == "running" else job.state
                    self._jobs[job.id] = job
            self._advance()

    def listed(self) -> list[Json]:
        with self._lock:
            jobs = sorted(self._jobs.values(), key=lambda job: -job.started)
            return [job.model_dump(exclude={"text", "digest"}) for job in jobs]

    def get(self, job_id: str) -> Job:
        if job_id not in self._jobs:
            raise skyhop.InputError("That job is no longer in the list; reload the page")
        return self._jobs[job_id]

    def ask(self, name: str, text: str, question: Question) -> Job:
        """Into a new folder, unless a job has the very same run."""
        study = skyhop.load(self._folder.path(name), text=text, within=self._folder.root)
        with self._lock:
            for job in self._jobs.values():
                same = (job.name, job.digest, job.question) == (name, study.digest, question)
                # A run that is repeated checks its folder, and mends what has gone from it.
                if same and question.kind == "run" and job.state != "failed":
                    return self.resume(job.id)
            job = Job(output=self.free_output(name, question), question=question, name=name)
            job.text, job.digest = text, study.digest
            job.constellations = [each.name for each in study.settings.constellation]
            return self._add(job)

    def verify(self, output: str) -> Job:
        self._folder.tree(output)
        with self._lock:
            for job in list(self._jobs.values()):
                if job.question is None and job.output == output:
                    self.forget(job.id)
            return self._add(Job(output=output))

    def free_output(self, name: str, question: Question) -> str:
        stem = re.sub(r"^\W+|\W+$", "", PurePosixPath(name).stem[:80]) or "study"
        kind = "" if question.kind == "run" else f"-{question.kind}"
        with self._lock:
            taken = frozenset(job.output for job in self._jobs.values())
        return self._folder.unused(f"results/{stem}{kind}", taken)

    def stop(self, job_id: str) -> None:
        with self._lock:
            job = self.get(job_id)
            if job.state in ("waiting", "running"):
                job.state = "stopped"
                if process := self._processes.get(job_id):
                    process.kill()
                self._record(job)

    def resume(self, job_id: str) -> Job:
        with self._lock:
            job = self.get(job_id)
            if job.state not in ("waiting", "running"):
                job.state, job.error, job.outcome = "waiting", "", None
                self._add(job)
            return job

    def forget(self, job_id: str) -> None:
        """Its result folder stays."""
        with self._lock:
            self.stop(job_id)
            disk.discard(self._path(self._jobs.pop(job_id)))

    def close(self) -> None:
        """The records still say "running", so these jobs go on at the next start."""
        with self._lock:
            self._closed = True
            for process in self._processes.values():
                process.kill()

    def _add(self, job: Job) -> Job:
        self._record(job)
        self._jobs[job.id] = job
        self._advance()
        return job

    def _path(self, job: Job) -> Path:
        return self._folder.writable(self._folder.root / _RECORDS / f"{job.id}.json")

    def _record(self, job: Job) -> None:
        if job.question:
            disk.write_text(self._path(job), job.model_dump_json(indent=2))

    def _advance(self) -> None:
        """A run is quick as a rule, and someone is waiting to download it, so it never queues."""
        for job in sorted(self._jobs.values(), key=lambda job: job.started):
            urgent = job.question is not None and job.question.kind == "run"
            room = urgent or len(self._processes) < _AT_ONCE
            if job.state == "waiting" and room and job.id not in self._processes:
                self._start(job)

    def _start(self, job: Job) -> None:
        context = multiprocessing.get_context("spawn")
        ours, theirs = context.Pipe(duplex=False)
        asked = job.question and (job.name, job.text, job.question)
        process = context.Process(target=work, args=(self._folder, job.output, asked, theirs))
        process.start()
        theirs.close()
        job.state, self._processes[job.id] = "running", process
        threading.Thread(target=self._follow, args=(job, process, ours), daemon=True).start()

    def _follow(self, job: Job, process: BaseProcess, pipe: Any) -> None:
        told: Json = {"error": "The job's process ended early, perhaps for lack of memory."}
        with pipe, suppress(EOFError, OSError):
            while isinstance(news := pipe.recv(), float):
                job.share = news
            told = news
        process.join()
        with self._lock:
            del self._processes[job.id]
            if self._closed:
                return
            if job.state == "running":
                job.outcome, job.error = told.get("outcome"), told.get("error", "")
                job.state = "failed" if job.error else "done"
                with suppress(OSError, skyhop.InputError):
                    self._record(job)
            self._advance()
