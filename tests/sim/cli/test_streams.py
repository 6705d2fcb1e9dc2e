"""Users' text stays text on a terminal."""

import json
import shutil
import subprocess
import sys
import unicodedata

import pytest
from support import COMMAND, CONFIGS, short

import skyhop
from skyhop.sim.cli import terminal

NASTY = "Peña\x1b[8m\r\x07\x08\x7f\x9b2J\x85\u202e\u2066\u2028\nforged"
SHOWN = r"Peña\x1b[8m\r\x07\x08\x7f\x9b2J\x85\u202e\u2066\u2028\nforged"


def assert_only_text(output):
    hidden = {each for each in output if unicodedata.category(each) in ("Cc", "Cf", "Zl")}
    assert hidden <= {"\n"}
    assert not [line for line in output.split("\n") if line.startswith("forged")]


def output_of(*command):
    """As bytes, since text mode would hide a carriage return."""
    python = [sys.executable, "-X", "utf8"]
    done = subprocess.run([*python, *map(str, command)], capture_output=True)
    assert b"Traceback" not in done.stderr, done.stderr
    return (done.stdout + done.stderr).decode().replace("\r\n", "\n")


@pytest.mark.parametrize("command", [["run"], ["explain", "--at", "2026-01-01T06:00:00Z"]])
def test_names_in_a_study(command):
    name = json.dumps(NASTY)
    settings = ["--set", f"title={name}", "--set", f"constellation.0.name={name}"]
    output = output_of(*COMMAND[1:], *command, CONFIGS / "leo-f.toml", *settings)
    assert_only_text(output)
    assert SHOWN in output


def test_a_name_in_an_error():
    output = output_of(*COMMAND[1:], "run", NASTY)
    assert_only_text(output)
    assert SHOWN in output


def test_a_folder_cannot_hide_or_forge_the_conclusion_of_verify(stored, tmp_path):
    sums = shutil.copytree(stored, tmp_path / "copy") / "checksums.json"
    sums.write_text(json.dumps(json.loads(sums.read_text()) | {NASTY: "0"}))
    output = output_of(*COMMAND[1:], "verify", sums.parent)
    assert_only_text(output)
    assert SHOWN in output


def test_a_new_command_is_guarded_however_it_prints():
    code = (
        "import logging, sys, typer\n"
        "from skyhop.sim.cli import app, main\n"
        "@app.command()\n"
        "def new():\n"
        "    print('a\\x1b'); sys.stderr.write('b\\r'); typer.echo('c\\x9b', err=True)\n"
        "    logging.getLogger('skyhop.new').warning('d\\nforged')\n"
        "main()"
    )
    assert output_of("-c", code, "new") == "a\\x1b\nb\\rc\\x9b\nwarning: d\\nforged\n"


def test_columns_stay_in_line(capsys):
    terminal.print_table(["name", "verdict"], [["a\nb\x1b", "fail"]])
    assert capsys.readouterr().out == "name      verdict\na\\nb\\x1b  fail\n"


def test_a_results_repr():
    result = skyhop.run(short({"title": NASTY}, "leo-digital"))
    result.summary["warnings"].append(NASTY)
    for criterion in result.summary["criteria"]:
        criterion["receiver"] = NASTY
    for shown in (repr(result), result._repr_html_()):
        assert_only_text(shown)
        assert shown.count("Peña") > 2
