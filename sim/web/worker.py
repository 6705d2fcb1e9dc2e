"""One job, in a process of its own.

It can then be stopped at once, as a result folder survives that, and it does not take the
interpreter from the live answer.
"""

import logging
import multiprocessing
import os
import signal
import threading
import time
from multiprocessing.connection import Connection
from typing import Any

import skyhop

from .answers import Json, plain, problems
from .folder import Folder
from .questions import Progress, Question, outcome

_PROGRESS_EVERY_S = 0.2
_MOST_VERDICTS = 200


def work(
    folder: Folder, output: str, asked: tuple[str, str, Question] | None, pipe: Connection
) -> None:
    """Ask a question of a scenario's name and text, or without one verify the folder."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_the_server, daemon=True).start()
    due = 0.0

    def progress(share: float) -> None:
        nonlocal due
        if time.monotonic() >= due or share == 1:
            due = time.monotonic() + _PROGRESS_EVERY_S
            pipe.send(float(share))

    try:
        if asked:
            name, text, question = asked
            study = skyhop.load(folder.path(name), text=text, within=folder.root)
            found = outcome(question.ask(study, folder, folder.tree(output), progress))
        else:
            found = _verify(folder, output, progress)
        pipe.send({"outcome": plain(found)})
    except Exception as error:
        if not isinstance(error, skyhop.InputError | OSError):
            logging.getLogger(__name__).exception("A job failed")
        pipe.send({"error": " ".join(each["message"] for each in problems(error, folder))})


def _verify(folder: Folder, output: str, progress: Progress) -> Json:
    found: Any = skyhop.verify(folder.tree(output), progress=progress)
    lists = ("findings", "unchecked", "corrections")
    return {
        **{x: getattr(found, x) for x in ("stands", "conclusion", "answer", "question")},
        **{x: list(map(folder.shortened, getattr(found, x))) for x in lists},
        "verdicts": found.verdicts.head(_MOST_VERDICTS).to_dict("records"),
    }


def _end_with_the_server() -> None:
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(1)
