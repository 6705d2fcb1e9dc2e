"""The form's changes, written into a scenario's text, and the command that repeats them."""

import re
import shlex
import tomllib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import CONFIGS

import skyhop
from skyhop.sim.cli.options import loaded
from skyhop.sim.web.commands import command
from skyhop.sim.web.editing import edited
from skyhop.sim.web.folder import Folder
from skyhop.sim.web.questions import Run

LEO_F = (CONFIGS / "leo-f.toml").read_text("utf-8")
SCATTERED = """# Dotted keys, and tables out of order.
time.start = 2026-01-01
time.step = "5 s"  # fine

[route.antenna]
gain_dbi = 33

# The climate.
[fading]
dn1 = -250

[route]
bandwidth_mhz = 7

[[criteria.limits]]
percent = 1

# The second.
[[criteria.limits]]
percent = 2"""
TEXTS = [SCATTERED, *(each.read_text("utf-8") for each in sorted(CONFIGS.glob("*.toml")))]


def ways(value, keys=()):
    inner = value.items() if isinstance(value, dict) else enumerate(value)
    for key, each in inner:
        yield (*keys, key)
        if isinstance(each, dict | list):
            yield from ways(each, (*keys, key))
    if isinstance(value, dict):
        yield (*keys, "a new.key")


@settings(max_examples=120)
@given(st.data())
def test_any_change_says_just_that_and_keeps_the_comments(data):
    text = data.draw(st.sampled_from(TEXTS))
    wanted = tomllib.loads(text)
    *path, last = data.draw(st.sampled_from(list(ways(wanted))))
    holder = wanted
    for key in path:
        holder = holder[key]
    # In a path, a backslash becomes a slash.
    paths = "stations", "elements", "pattern", "area", "cells", "b_factor"
    words = "a # é" if last in paths else 'a "b" # \\ é\n'
    value = data.draw(st.sampled_from([None, -2.5, words, [[1, 2]], {"x": {"y": True}}]))
    if isinstance(holder, list) and (len(holder) == 1 or isinstance(holder[last], dict)):
        value = None if len(holder) > 1 else holder[last]
    after, displaced = edited(text, [*path, last], value)
    if value is not None:
        holder[last] = value
    elif isinstance(holder, list) or last in holder:
        del holder[last]
    assert not displaced

    def without_empty_tables(table):
        """TOML cannot keep a table of dotted keys that has lost its last."""
        return {key: each for key, each in table.items() if each != {}}

    assert without_empty_tables(tomllib.loads(after)) == without_empty_tables(wanted)
    own_lines = re.findall("^#.*", text, re.M)
    assert [line for line in after.splitlines() if line in own_lines] == own_lines
    assert all(comment in after for comment in re.findall("  # .*", text))


def test_a_new_value_changes_its_own_characters_only():
    keys = ["constellation", 0, "carriers", "blocks_mhz", 1, 0]
    assert edited(LEO_F, keys, 2174.5)[0] == LEO_F.replace("[2175,", "[2174.5,")
    assert 'time.step = "1 s"  # fine\n' in edited(SCATTERED, ["time", "step"], "1 s")[0]


@pytest.mark.parametrize(
    ("before", "keys", "value", "after"),
    [
        ("a = 1  # why\nb = 2\n", ["a"], None, "# a = 1  # why\nb = 2\n"),
        ('a = "# no comment"\nb = 2  # stays\n', ["a"], None, "b = 2  # stays\n"),
        ("a = 1  # same\nb = 2  # same\n", ["b"], None, "a = 1  # same\n# b = 2  # same\n"),
        ("a = [\n  1,  # why\n]  # end\n", ["a"], [1, 2], "a = [1, 2]  # end\n# 1,  # why\n"),
        (
            "[fading]\np0_percent = 10  # agreed\n",
            ["fading", "dn1"],
            -200,
            "[fading]\n# p0_percent = 10  # agreed\ndn1 = -200\n",
        ),
    ],
)
def test_a_comment_at_the_end_of_a_line_outlives_its_key(before, keys, value, after):
    assert edited(before, keys, value)[0] == after


def test_a_windows_path_and_pasted_text_can_be_typed():
    text, _ = edited(LEO_F, ["route", "stations"], r"data\new.csv")
    document = tomllib.loads(edited(text, ["title"], "2\u00a0GHz")[0])
    assert (document["route"]["stations"], document["title"]) == ("data/new.csv", "2 GHz")


def test_a_new_key_does_not_part_a_comment_from_its_heading():
    after, _ = edited(LEO_F, ["fading", "enhancement"], True)
    assert after == LEO_F.replace("p0_percent = 10\n", "p0_percent = 10\nenhancement = true\n")


def test_a_key_displaces_its_rivals_as_with_set():
    after, displaced = edited(LEO_F, ["fading", "dn1"], -200)
    assert displaced == ["p0_percent"]
    assert tomllib.loads(after)["fading"] == {"model": "P.530-17", "dn1": -200}


def test_tables_are_added_to_lists():
    text, _ = edited(LEO_F, ["constellation", 1], {"name": "B", "orbits": {}})
    text, _ = edited(text, ["criteria", "limits", 0, "percent"], 1)
    document = tomllib.loads(text)
    assert document["constellation"] == [
        *tomllib.loads(LEO_F)["constellation"],
        {"name": "B", "orbits": {}},
    ]
    assert document["criteria"] == {"limits": [{"percent": 1}]}


@pytest.mark.parametrize(
    "changes",
    [
        [],
        [(["constellation", 0, "carriers", "eirp_dbw"], 27.5), (["time", "step"], "2 min")],
        [(["fading", "dn1"], -200), (["fading", "roughness_m"], 30)],
        [(["route", "video"], None), (["title"], "42")],
        [(["title"], 'It\'s "$5" `more`!'), (["sampling", "seed"], 7)],
    ],
)
def test_the_command_loads_the_study_on_the_page(changes, tmp_path):
    path, text = skyhop.example("leo-f", tmp_path), LEO_F
    for keys, value in changes:
        text, _ = edited(text, keys, value)
    words = shlex.split(command(Folder(tmp_path), path.name, text, Run(kind="run"), "out"))
    assert words[:3] + words[-2:] == ["skyhop", "run", "leo-f.toml", "-o", "out"]
    assert loaded(path, words[4:-2:2]).digest == skyhop.load(path, text=text).digest


def test_there_is_no_command_for_what_set_cannot_say(tmp_path):
    path = skyhop.example("leo-f", tmp_path)
    path.write_text(f"{LEO_F}\n[sampling]\nseed = 2\n")
    for name in (path.name, "unsaved.toml"):
        assert command(Folder(tmp_path), name, LEO_F, Run(kind="run"), "out") is None
