"""The manual's commands and programs run, and say what it shows.

Each page runs in a folder of its own, in order. In shown output, `...` stands for anything.
"""

import re
import shlex
import subprocess
import sys

import pytest
from support import ROOT, cli

import skyhop
from skyhop.sim.scenario.schema import limits

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(\w+)(?: title=(\S+))?\n(.*?)^```", re.MULTILINE | re.DOTALL)


def text(page):
    return page.read_text(encoding="utf-8")


def squeezed(output):
    return " ".join(output.replace("\\", "/").split())


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_pages_examples(page, tmp_path):
    for kind, name, body in BLOCK.findall(text(page)):
        if name:
            (tmp_path / name).write_text(body, encoding="utf-8")
        elif kind == "python":
            subprocess.run([sys.executable, "-c", body], cwd=tmp_path, check=True)
        elif kind == "console":
            for command, shown in re.findall(
                r"^\$ skyhop (.*)\n((?:[^$].*\n|\n)*?)(?=\$|\Z)", body, re.MULTILINE
            ):
                done = cli(*shlex.split(command), cwd=tmp_path)
                assert done.returncode == 0, done.stderr
                output = squeezed(done.stdout + done.stderr)
                for piece in map(squeezed, shown.split("...")):
                    assert piece in output, f"{command}\n{done.stdout}{done.stderr}"

    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text(page)):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", text(linked), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_prose_is_wrapped_at_100_columns():
    """Code, tables and pictures cannot be wrapped."""
    assert not [
        f"{page.name}: {line}"
        for page in PAGES
        for line in BLOCK.sub("", text(page)).splitlines()
        if len(line) > 100 and not line.startswith(("|", "![", "    "))
    ]


def test_the_reference_has_every_key_and_limit():
    reference, schema = text(ROOT / "docs/scenario.md"), skyhop.schema()
    keys = {key for table in (schema, *schema["$defs"].values()) for key in table["properties"]}
    assert not [key for key in keys if not re.search(rf"\b{key}\b", reference)]
    assert not [
        name
        for name, most in vars(limits).items()
        if name.isupper() and f"{most:,}" not in reference
    ]
