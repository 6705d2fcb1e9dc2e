"""A question from the page, and the command that it shows, call the same function alike."""

import inspect
import shlex
from pathlib import Path

import pytest
from pydantic import TypeAdapter

import skyhop
from skyhop.sim.cli import app
from skyhop.sim.web.commands import command
from skyhop.sim.web.folder import Folder
from skyhop.sim.web.questions import Question

GRID = {"file": "countries.geojson", "spacing_km": 75.5, "names": ["A b", "C"], "edge": True}


class CalledError(Exception):
    pass


def comparable(value):
    if isinstance(value, skyhop.Scenario):
        return value.digest
    if isinstance(value, dict):
        return {key: str(each).replace("'", "") for key, each in value.items()}
    if isinstance(value, list | tuple):
        return list(value)
    return value.resolve() if isinstance(value, Path) else value


@pytest.mark.parametrize(
    "fields",
    [
        {"kind": "sweep", "vary": {"route.noise_figure_db": "1:3:1", "time.step": "1 s,2 s"}},
        {
            "kind": "solve",
            "key": "route.noise_figure_db",
            "between": [-1.5, 9],
            "criteria": ["a b"],
        },
        {"kind": "solve", "key": "route.noise_figure_db", "grid": GRID},
        {"kind": "azimuth", "step_deg": 2.5, "criteria": ["FDP"]},
        {"kind": "screen", "file": "a b.csv", "columns": {"gain_dbi": ["Rx gain"], "ignore": [3]}},
        {"kind": "map", "worst_bearing": True, **GRID},
    ],
    ids=lambda fields: fields["kind"],
)
def test_a_question_is_its_command(fields, tmp_path, monkeypatch):
    path, folder = skyhop.example("leo-digital", tmp_path), Folder(tmp_path)
    question = TypeAdapter(Question).validate_python(fields)
    signature, calls = inspect.signature(getattr(skyhop, question.kind)), []

    def record(*arguments, **keywords):
        bound = signature.bind(*arguments, **keywords | {"progress": None})
        bound.apply_defaults()
        calls.append({name: comparable(each) for name, each in bound.arguments.items()})
        raise CalledError

    monkeypatch.setitem(vars(skyhop), question.kind, record)
    monkeypatch.chdir(tmp_path)
    with pytest.raises(CalledError):
        question.ask(skyhop.load(path), folder, tmp_path / "out", print)
    with pytest.raises(CalledError):
        words = shlex.split(command(folder, path.name, path.read_text(), question, "out"))
        app(words[1:], standalone_mode=False)
    assert calls[0] == calls[1]
