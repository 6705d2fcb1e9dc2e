import json
import os
import shutil
import subprocess
import sys

import pytest
from support import COMMAND, CONFIGS, cli

LEO_F = CONFIGS / "leo-f.toml"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["run", "absent.toml"], "absent.toml does not exist"),
        (["run", LEO_F, "--set", "time.step"], "KEY=VALUE"),
        (["run", LEO_F, "--set", "time.step=0 s", "-o", "out"], "time.step"),
        (["run", LEO_F, "--threads", "0", "-o", "out"], "threads"),
        (["run", LEO_F, "--series"], "add -o"),
        (["run", LEO_F, "-o", LEO_F], "is a file"),
        (["sweep", LEO_F, "-o", "out"], "nothing to vary"),
        (["verify", "."], "not a result folder"),
        (["report", "absent"], "not a result folder"),
        (["example", "leo"], "choose from leo-f"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(arguments, words, tmp_path):
    done = cli(*arguments, cwd=tmp_path)
    assert (done.returncode, words in done.stderr) == (2, True), done.stderr
    assert not list(tmp_path.iterdir())


def test_a_dry_run_estimates_and_writes_nothing(tmp_path):
    done = cli(
        "run", LEO_F, "--dry-run", "--series", "--set", "time.step=1 s", "-o", tmp_path / "out"
    )
    assert "Steps: 1,728,000" in done.stdout
    assert "102 MB" in done.stdout
    assert not list(tmp_path.iterdir())


def test_verify_exits_1_on_an_edit(stored, tmp_path):
    folder = shutil.copytree(stored, tmp_path / "copy")
    (folder / "cdf.csv").write_text("edited")
    done = cli("verify", folder)
    assert (done.returncode, "cdf.csv was edited" in done.stdout) == (1, True)


def test_the_schema_is_json():
    assert "Walker" in json.loads(cli("schema").stdout)["$defs"]


def test_help_loads_nothing_heavy():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], "run", "--help"],
        capture_output=True,
        text=True,
    )
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"numpy", "numba", "pandas", "matplotlib"}


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_a_terminal_gets_a_bar_and_a_log_does_not():
    import termios

    ours, theirs = os.openpty()
    termios.tcsetwinsize(theirs, (24, 80))
    subprocess.run([*COMMAND, "run", LEO_F], stdout=subprocess.DEVNULL, stderr=theirs, check=True)
    assert b"%|" in os.read(ours, 10_000)
    assert "%|" not in cli("run", LEO_F).stderr
