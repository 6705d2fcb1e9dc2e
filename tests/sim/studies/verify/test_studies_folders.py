"""`verify` and `report` on the folders of sweeps, searches, screenings and comparisons."""

import shutil

import pytest
from forging import add, delete, in_json, in_table, seal, swap
from support import CONFIGS, example

import skyhop

KEY = "constellation.0.pfd_mask.offset_db"
TINY = {"time.duration": "6 h", "time.step": "60 s", "fading": {"model": "none"}}
KINDS = ("sweep", "azimuth", "solve", "screen", "compare")


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    root, scenario = tmp_path_factory.mktemp("studies"), example("leo-digital", TINY)
    # Two files of one name, which only the sweep's values name.
    link = (CONFIGS / "leo-digital-link.csv").read_text("utf-8")
    for name in ("east", "west"):
        add(f"{name}/link.csv", link.replace("Plain", name))(root)
    vary = {"route.stations": [str(root / name / "link.csv") for name in ("east", "west")]}
    skyhop.sweep(scenario, vary, root / "sweep", report=False, threads=1)
    delete("east", "west")(root)
    skyhop.azimuth(scenario, root / "azimuth", step_deg=180, threads=1)
    skyhop.solve(scenario, KEY, root / "solve", between=(-8, 8), tolerance=1, threads=1)
    skyhop.screen(scenario, CONFIGS / "register.csv", root / "screen", threads=1)
    for name, offset_db in (("a", 0), ("b", -6)):
        skyhop.run(scenario.changed({KEY: offset_db}), root / name, report=False, threads=1)
    skyhop.compare(root / "a", root / "b", root / "compare")
    delete("a", "b")(root)
    return root


@pytest.mark.parametrize("kind", KINDS)
def test_a_studys_folder_stands_by_itself(made, kind):
    found = skyhop.verify(made / kind, threads=1)
    assert (found.stands, found.findings, found.unchecked) == (True, [], [])
    assert found.verdicts["verdict"].equals(found.verdicts["stated_verdict"])


def test_report_and_verify_draw_the_same_page_again(made, tmp_path):
    kind = "solve"
    page = (made / kind / "report.html").read_bytes()
    folder = shutil.copytree(made / kind, tmp_path / kind)
    delete("report.html", "figures")(folder)
    assert skyhop.report(folder).read_bytes() == page
    assert skyhop.verify(folder, tmp_path / "own", threads=1).stands
    assert (tmp_path / "own/report.html").read_bytes() == page


def in_every_point(change):
    def edit(folder):
        for each in folder.glob("points/*"):
            in_json("summary.json", change)(each)

    return edit


def passing(table):
    return table.assign(verdict="pass")


def all_pass(folder):
    """The points and the table agree, so that only a new run tells."""
    in_every_point(lambda s: [each.update(verdict="pass") for each in s["criteria"]])(folder)
    in_table("sweep", passing)(folder)


def without_a_point(folder):
    point = sorted(folder.glob("points/*"))[0]
    shutil.rmtree(point)
    in_table("sweep", lambda t: t[t["point"] != point.name])(folder)


def asking(**question):
    return in_json("study.json", lambda record: record["question"].update(question))


EDITS = {
    "a table": ("sweep", "sweep.parquet", in_table("sweep", passing)),
    "table and points": ("sweep", "summary.json", all_pass),
    "a point deleted": ("sweep", "is missing", without_a_point),
    "a spreadsheet": ("sweep", "sweep.csv", swap("sweep.csv", "fail", "pass")),
    "no question": ("sweep", "question", in_json("study.json", lambda r: r.pop("question"))),
    "a way out": ("sweep", "not a plain file", swap("study.json", '-link.csv"\n', '/../../x"\n')),
    "a keyword added": ("azimuth", "study.json", asking(overwrite=True)),
    "a wrong type": ("azimuth", "study.json", asking(step_deg=[1])),
    "a row deleted": ("azimuth", "azimuth.parquet", in_table("azimuth", lambda t: t[1:])),
    "another question": (
        "solve",
        "points/",
        asking(key="route.antenna.gain_dbi", between=[30, 40]),
    ),
    "the answer": ("solve", "report.html", swap("report.html", " or less", " or more")),
    "the scenario": ("solve", "points/", swap("inputs/scenario.toml", "-128.0", "-138.0")),
    "a link deleted": ("screen", "screen.parquet", in_table("screen", lambda t: t[1:])),
    "the register": ("screen", "points/", swap("inputs/register.csv", "2490", "2400")),
    "a difference": (
        "compare",
        "compare.parquet",
        in_table("compare", lambda t: t.assign(b_db=0.0)),
    ),
    "the page deleted": ("screen", "report.html", delete("report.html", "figures")),
    "a link's colour": ("screen", "screen.kml", swap("screen.kml", ">#grade", ">#grade1")),
    "a link moved": ("screen", "screen.geojson", swap("screen.geojson", "[[-", "[[-1")),
    "a layer deleted": ("screen", "screen.kml is missing", delete("screen.kml")),
    "the contents": ("solve", "contents", swap("report.html", ">Figures</a>", ">All pass</a>")),
    "a link out": ("solve", "leads out", swap("report.html", 'href="#part', 'href="other#part')),
    "a side": ("compare", "points/a", swap("points/a/summary.json", '"fail"', '"pass"')),
}


@pytest.mark.parametrize("name", EDITS)
def test_an_edited_study_does_not_stand(made, name, tmp_path):
    kind, words, edit = EDITS[name]
    folder = shutil.copytree(made / kind, tmp_path / kind)
    edit(folder)
    seal(folder)
    found = skyhop.verify(folder, threads=1)
    assert not found.stands
    assert any(words in each for each in found.findings), found.findings


def test_a_narrower_sweep_in_the_same_folder_stands_and_names_the_points_left_over(tmp_path):
    for values in ([0, -3], [-3]):
        skyhop.sweep(example("leo-digital", TINY), {KEY: values}, tmp_path, report=False)
    found = skyhop.verify(tmp_path)
    assert found.stands
    assert "ignored them: points/" in found.unchecked[0]
