"""Every wrong type at every key that the schema has, so that keys added later are covered too."""

import copy
import random
import sys
import tomllib
from datetime import date, time

import pytest
import tomli_w
from support import CONFIGS, cli

import skyhop
from skyhop import InputError
from skyhop.sim.cli import main

SCHEMA = skyhop.schema()
SAMPLES = {
    "string": ["F.1245", "", "3"],
    "integer": [0, 7, -1, 10**18],
    "number": [0.5, -1e300, float("nan"), float("inf")],
    "boolean": [True],
    "array": [[], [1, "a"], [[]], [{}], [True]],
    "object": [{}, {"x": 1}, {"x": {"y": []}}],
    "date": [date(2026, 1, 1), time(12)],
}
EXAMPLES = [tomllib.loads(path.read_text("utf-8")) for path in sorted(CONFIGS.glob("*.toml"))]


def forms(node):
    """The alternatives that a place of the schema allows."""
    if "$ref" in node:
        return forms(SCHEMA["$defs"][node["$ref"].rpartition("/")[2]])
    choices = node.get("anyOf") or node.get("oneOf")
    return [form for choice in choices for form in forms(choice)] if choices else [node]


def places(node, path=(), siblings=()):
    """Each key's path, the types that it takes, and what each table above it must hold."""
    types = {form.get("type") for form in forms(node)}
    if path:
        yield path, types | ({"integer"} if "number" in types else set()), siblings
    for form in forms(node):
        for key, inner in form.get("properties", {}).items():
            yield from places(inner, (*path, key), (*siblings, form))
        for key, name in ((0, "items"), ("any", "additionalProperties")):
            if isinstance(form.get(name), dict):
                yield from places(form[name], (*path, key), (*siblings, form))


def planted(document, path, tables, value):
    """The document with a value at a path. A table of another form makes way for the key's own."""
    document = holder = copy.deepcopy(document)
    for key, form in zip(path[:-1], tables[1:], strict=True):
        old = holder.get(key) if isinstance(holder, dict) else holder[0]
        if form.get("type") == "array":
            holder[key] = old if isinstance(old, list) and old else [{}]
        else:
            fits = isinstance(old, dict) and old.keys() <= form.get("properties", old).keys()
            holder[key] = old if fits else {}
        holder = holder[key]
    holder[path[-1]] = value
    return document


PLACES = list(places(SCHEMA))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("types")
    for path in CONFIGS.glob("*.csv"):
        (folder / path.name).write_bytes(path.read_bytes())
    return folder


def test_the_walk_finds_the_keys():
    found = {path for path, _, _ in PLACES}
    assert {("route", "antenna"), ("constellation", 0, "orbits", "names", 0)} < found


@pytest.mark.parametrize("top", SCHEMA["properties"])
def test_a_wrong_type_exits_with_2(top, folder, monkeypatch, capsys):
    chance, file = random.Random(top), folder / "study.toml"
    monkeypatch.setattr(sys, "argv", ["skyhop", "inspect", str(file)])
    for path, types, tables in (each for each in PLACES if each[0][0] == top):
        for kind, values in SAMPLES.items():
            right = kind in types or None in types or (kind, path) == ("date", ("time", "start"))
            right |= kind == "integer" and path[-2] in ("names", "exclude") if path[1:] else False
            document = planted(chance.choice(EXAMPLES), path, tables, chance.choice(values))
            file.write_text(tomli_w.dumps(document), encoding="utf-8")
            if right:  # then only a traceback is a fault
                try:
                    skyhop.load(file)
                except InputError:
                    continue
            else:
                with pytest.raises(SystemExit) as stop:
                    main()
                assert stop.value.code == 2, (path, kind)
                assert "study.toml: " in capsys.readouterr().err


@pytest.mark.parametrize(
    "text",
    [
        "a" + ".a" * 3000 + " = 1",
        "[route" + ".a" * 3000 + "]",
        "title = " + "[" * 3000 + "]" * 3000,
        "title = " + "[" * 300 + "]" * 300,
        "sweep = " + "{a = " * 200 + "1" + "}" * 200,
    ],
    ids=range(5),
)
def test_deep_nesting_is_refused(text, folder):
    (folder / "deep.toml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=r"deep\.toml"):
        skyhop.load(folder / "deep.toml")


@pytest.mark.parametrize(
    "flags",
    [
        ["run", "--set", "route.antenna=F.1245"],
        ["run", "--set", "a" + ".a" * 3000 + "=1"],
        ["run", "--set", "title={" + "a." * 3000 + "a=1}"],
        ["sweep", "--vary", "title={" + "a." * 3000 + "a=1}"],
    ],
    ids=range(4),
)
def test_so_is_the_same_in_a_flag(flags):
    assert cli(flags[0], CONFIGS / "leo-f.toml", *flags[1:]).returncode == 2


def test_a_value_that_holds_itself_is_refused():
    endless = []
    endless.append(endless)
    with pytest.raises(InputError, match="nested"):
        skyhop.load(CONFIGS / "leo-f.toml", {"title": endless})
