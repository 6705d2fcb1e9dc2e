"""No edit stands, though its checksums are recomputed and it claims another version of skyhop."""

import base64
import os
import re
import shutil

import numpy as np
import pytest
from forging import (
    add,
    as_another_build,
    cover_up,
    delete,
    drop,
    in_summary,
    in_table,
    seal,
    swap,
)
from support import example

import skyhop
from skyhop.sim.report import run

TINY = {"time.duration": "6 h", "time.step": "30 s"}
PAGE = "report.html"


@pytest.fixture(scope="module")
def honest(tmp_path_factory):
    folder = tmp_path_factory.mktemp("honest") / "result"
    result = skyhop.run(example("leo-digital", TINY), folder, series=True, threads=1)
    assert "fails 1 of its 2" in result.conclusion
    assert result.warnings
    return folder


@pytest.fixture
def folder(honest, tmp_path, monkeypatch):
    # No edit here changes the data that the figures are drawn from, so once is enough.
    drawn = {f"figures/{each.name}": each.read_bytes() for each in honest.glob("figures/*")}
    monkeypatch.setattr(
        run, "report_files", lambda result: drawn | {PAGE: run.report_words(result)}
    )
    return shutil.copytree(honest, tmp_path / "received")


def each_criterion(**fields):
    return in_summary(lambda s: [each.update(fields) for each in s["criteria"]])


def shift(name, column, by):
    return in_table(name, lambda t: t.assign(**{column: t[column] + by}))


def nudged(edit):
    """With the FDP moved by one part in 10⁹, as another processor might."""
    nudge = in_summary(lambda s: s.update(fdp_percent=s["fdp_percent"] * (1 + 1e-9)))
    return lambda folder: (nudge(folder), edit(folder))


def widened(summary):
    summary["levels"][0].update(low_db=-99.0, high_db=99.0)
    summary["levels"][0]["level_db"] += 1


def without_the_peak(series):
    series.loc[series["i_n"].idxmax(), "i_n"] = np.float32(-20)
    return series


def cut(pattern):
    def edit(folder):
        page, count = re.subn(pattern, "", (folder / PAGE).read_text("utf-8"), count=1, flags=re.S)
        assert count
        (folder / PAGE).write_text(page, "utf-8")

    return edit


def redrawn(name, change):
    """A figure, in its file and on the page."""

    def edit(folder):
        path = folder / f"figures/{name}.svg"
        old, new = path.read_bytes(), change(path.read_text("utf-8")).encode()
        assert old != new
        path.write_bytes(new)
        swap(PAGE, *(base64.b64encode(each).decode() for each in (old, new)))(folder)

    return edit


def lowered(svg):
    def lower(curve):
        points = re.sub(r"([ML] \S+ )(\S+)", lambda m: f"{m[1]}{float(m[2]) + 9}", curve[1])
        return points + curve[2]

    return re.sub(r'(d="[^"]*")( clip-path="[^"]*" style="fill: none; stroke: #0072b2)', lower, svg)


def copied(source, target):
    return lambda folder: shutil.copy(folder / source, folder / target)


SUMMARY, CDF, SERIES = "summary.json", "cdf.parquet", "series.parquet"
DATA_EDITS = {
    "verdicts turned": (SUMMARY, each_criterion(verdict="pass")),
    "verdicts deleted": (SUMMARY, in_summary(lambda s: drop(s["criteria"], "verdict"))),
    "a criterion deleted": (SUMMARY, in_summary(lambda s: s["criteria"].pop())),
    "made advisory": (SUMMARY, each_criterion(advisory=True)),
    "a limit by 0.01 dB": (SUMMARY, swap(SUMMARY, '"limit_db": -6.0', '"limit_db": -5.99')),
    "the FDP by 3 %": (
        SUMMARY,
        in_summary(lambda s: s.update(fdp_percent=s["fdp_percent"] * 0.97)),
    ),
    "a level within its own wide bounds": (SUMMARY, in_summary(widened)),
    "bounds deleted": (SUMMARY, in_summary(lambda s: drop(s, "low_db"))),
    "a hop's criteria deleted": (SUMMARY, in_summary(lambda s: s["hops"][0].pop("criteria"))),
    "mode deleted": (SUMMARY, in_summary(lambda s: s.pop("mode"))),
    "a long-run verdict added": (SUMMARY, each_criterion(long_run_verdict="pass")),
    "a false title": (SUMMARY, in_summary(lambda s: s.update(title="Agreed by both"))),
    "a false note": (SUMMARY, in_summary(lambda s: s["notes"].append("Both have signed."))),
    "notes deleted": (SUMMARY, in_summary(lambda s: s.pop("notes"))),
    "a warning deleted": (SUMMARY, in_summary(lambda s: s["warnings"].pop(0))),
    "all warnings deleted": (SUMMARY, in_summary(lambda s: s["warnings"].clear())),
    "the omissions deleted": (SUMMARY, in_summary(lambda s: s.pop("omissions"))),
    "a warning reworded": (SUMMARY, swap(SUMMARY, "do not show", "do show")),
    "a false seed": (SUMMARY, swap(SUMMARY, '"seed": 1', '"seed": 7')),
    "a false method": (SUMMARY, swap(SUMMARY, '"importance"', '"plain"')),
    "false steps": (SUMMARY, in_summary(lambda s: s.update(steps=s["steps"] + 1))),
    "a false format": (SUMMARY, in_summary(lambda s: s.update(format=0))),
    "a false identity": (SUMMARY, in_summary(lambda s: s["provenance"].update(study_sha256="0"))),
    "a false default": (SUMMARY, swap(SUMMARY, '"sampling.seed"', '"route.carrier_dbw"')),
    "words for a version": (SUMMARY, swap(SUMMARY, '"numpy": "', '"numpy": "approved, ')),
    "the worst 5 % cut off": (CDF, in_table("cdf", lambda t: t[t["percent"] > 5])),
    "the worst 0.2 % cut off": (CDF, in_table("cdf", lambda t: t[t["percent"] > 0.2])),
    "the best half cut off": (CDF, in_table("cdf", lambda t: t[t["percent"] < 50])),
    "curves moved by 0.2 dB": (CDF, shift("cdf", "level_db", -0.2)),
    "curves thinned": (CDF, in_table("cdf", lambda t: t[::2])),
    "a curve deleted": (CDF, in_table("cdf", lambda t: t[t["quantity"] != "i_n"])),
    "curves' bounds narrowed": (
        CDF,
        in_table("cdf", lambda t: t.assign(percent_high=t["percent"])),
    ),
    "curves' bounds deleted": (CDF, in_table("cdf", lambda t: t.drop(columns="percent_low"))),
    "receivers lowered": ("receivers", nudged(shift("tables/receivers", "level_db", -20))),
    "moments lowered": ("moments", shift("tables/worst_moments", "i_n_db", -20)),
    "the worst moment deleted": ("moments", in_table("tables/worst_moments", lambda t: t[1:])),
    "another satellite": (
        "moments",
        in_table("tables/worst_moments", lambda t: t.assign(satellite="X")),
    ),
    "pfd lowered": ("pfd", shift("tables/pfd", "pfd_dbw_m2_mhz", -0.1)),
    "a column deleted": ("pfd", in_table("tables/pfd", lambda t: t.drop(columns="excess_db"))),
    "shares moved": ("shares", shift("tables/shares", "mean_percent", 0.2)),
    "the sky turned": ("sky", shift("tables/sky", "azimuth_deg", 5)),
    "the longest event deleted": ("events", in_table("tables/events", lambda t: t[:-1])),
    "a table deleted": ("sky", delete("tables/sky.parquet", "tables/sky.csv")),
    "one step lowered": (SERIES, nudged(in_table("series", without_the_peak))),
    "a faded series moved": (SERIES, shift("series", "c_ni", 1)),
    "a series cut short": (SERIES, in_table("series", lambda t: t[:-1])),
    "a series without I/N": (SERIES, in_table("series", lambda t: t.drop(columns="i_n"))),
    "a quieter mask": (
        SUMMARY,
        swap("inputs/scenario.toml", "offset_db = 0.0", "offset_db = -3.0"),
    ),
    "a station renamed": (SUMMARY, swap("inputs/leo-digital-link.csv", "Plain", "Hill")),
    "an input deleted": ("link.csv", delete("inputs/leo-digital-link.csv")),
    "an input added": ("agreed.toml", add("inputs/agreed.toml")),
    "a page added": ("final.html", add("final.html")),
    "a table added": ("agreed.csv", add("tables/agreed.csv")),
}
PARAGRAPH = "<h2 id="
COPY_EDITS = {
    "a field twice": (
        SUMMARY,
        swap(SUMMARY, '"verdict": "fail"', '"verdict": "pass", "verdict": "fail"'),
    ),
    "a spreadsheet's verdict": ("criteria.csv", swap("tables/criteria.csv", "fail", "pass")),
    "a spreadsheet's heading": ("criteria.csv", swap("tables/criteria.csv", ",verdict,", ",v,")),
    "a spreadsheet's curve": ("cdf.csv", swap("cdf.csv", "100.0", "90.0")),
    "a spreadsheet deleted": ("levels.csv", delete("tables/levels.csv")),
    "the answer": (PAGE, swap(PAGE, "fails 1 of its 2 criteria", "meets every criterion")),
    "the answer's reason": (PAGE, swap(PAGE, "dB over its", "dB within its", 9)),
    "the answer deleted": (PAGE, cut('<p class="answer">.*?</p>')),
    "a verdict": (PAGE, swap(PAGE, ">fail<", ">pass<")),
    "a verdict's tick": (PAGE, swap(PAGE, "verdict fail", "verdict pass")),
    "a limit": (PAGE, swap(PAGE, ">−10.00<", ">−5.00<")),
    "a criterion's rows deleted": (PAGE, cut('<tbody class="criterion">.*?</tbody>')),
    "an input on the page": (PAGE, swap(PAGE, "<td>-85.0</td>", "<td>-75.0</td>")),
    "the page's title": (PAGE, swap(PAGE, "<h1>A made-up", "<h1>An agreed")),
    "the page's FDP": (PAGE, swap(PAGE, "(FDP) is ", "(FDP) is 0.0")),
    "the page's warnings deleted": (PAGE, cut('<ul class="warnings">.*?</ul>')),
    "a claim added": (PAGE, swap(PAGE, PARAGRAPH, f"<p>The link is protected.</p>{PARAGRAPH}")),
    "a table of numbers added": (
        PAGE,
        swap(PAGE, PARAGRAPH, f"<table><tr><th>FDP<tr><td>0.1</table>{PARAGRAPH}"),
    ),
    "a later table deleted": (PAGE, cut("(?<=How the tables were read</h3>).*?</table>")),
    "a picture's words": (PAGE, swap(PAGE, 'alt="', 'alt="The route passes. ')),
    "a sign made tiny": (PAGE, swap(PAGE, ">−10.00<", "><sub><sub>−</sub></sub>10.00<")),
    "pale letters": (PAGE, swap(PAGE, "</style>", ".fail { color: snow }</style>")),
    "a row hidden": (PAGE, swap(PAGE, 'class="criterion">', 'class="criterion" hidden>')),
    "hidden by style": (PAGE, swap(PAGE, "</style>", ".fail { display: none }</style>")),
    "a script": (PAGE, swap(PAGE, "</body>", "<script></script></body>")),
    "a figure taken off the page": (PAGE, cut("<figure>.*?</figure>")),
    "a figure's file deleted": ("sky.png", delete("figures/sky.png")),
    "a figure's file replaced": ("sky.svg", copied("figures/pfd.svg", "figures/sky.svg")),
    "a curve drawn lower": ("interference.svg", redrawn("interference", lowered)),
    "a dot made paler": (
        "sky.svg",
        redrawn("sky", lambda svg: re.sub(r'(clip-path\S+ style="fill: )#\w+', r"\1#fde725", svg)),
    ),
    "a picture replaced": (
        "interference.png",
        copied("figures/carrier.png", "figures/interference.png"),
    ),
    "the page deleted, but not its figures": ("figures/", delete(PAGE)),
}


def assert_caught(folder, file):
    found = skyhop.verify(folder, threads=1)
    assert (found.stands, found.conclusion) == (False, "The results do not stand.")
    assert any(file in each for each in found.findings), found.findings
    assert not any("was edited" in each for each in found.findings)


def pose_as_another_build(folder):
    build = skyhop.open(folder).summary["provenance"]["build"]
    swap("summary.json", build, "0.0.9+0123abcd")(folder)
    swap(PAGE, build, "0.0.9+0123abcd")(folder)


@pytest.mark.parametrize("name", DATA_EDITS)
def test_edited_data_does_not_stand(folder, name):
    file, edit = DATA_EDITS[name]
    delete(PAGE, "figures")(folder)
    edit(folder)
    if "version" not in name:
        in_summary(as_another_build)(folder)
    cover_up(folder)
    assert_caught(folder, file)


@pytest.mark.parametrize("name", COPY_EDITS)
def test_an_edited_page_or_spreadsheet_does_not_stand(folder, name):
    file, edit = COPY_EDITS[name]
    pose_as_another_build(folder)
    edit(folder)
    seal(folder)
    assert_caught(folder, file)


def test_the_cover_up_alone_is_no_fault(folder):
    delete(PAGE, "figures")(folder)
    nudged(in_summary(as_another_build))(folder)
    cover_up(folder)
    found = skyhop.verify(folder, threads=1)
    assert found.stands
    assert "within tolerance" in found.conclusion
    assert "skyhop 0.0.9" in found.unchecked[0]


def test_what_another_version_could_have_written_is_named(folder):
    pose_as_another_build(folder)
    swap(PAGE, "A dash means no interference", "A dash stands for no interference")(folder)
    swap(PAGE, "</body>", "<p>Printed on paper.</p></body>")(folder)
    redrawn("interference", lambda svg: svg.replace("stroke-width: 1.5", "stroke-width: 2"))(folder)
    in_summary(lambda s: s.update(rainbows=3))(folder)
    seal(folder)
    add("letter.txt")(folder)
    found = skyhop.verify(folder, threads=1)
    assert found.stands, found.findings
    assert "apart from what is listed as not checked" in found.conclusion
    for named in (
        "stands for",
        "Printed on paper",
        "interference. To be sure",
        "rainbows",
        "letter",
    ):
        assert named in " ".join(found.unchecked)


@pytest.mark.parametrize("name", [SUMMARY, CDF, SERIES, "checksums.json", "inputs/scenario.toml"])
@pytest.mark.parametrize("damage", [os.remove, lambda path: path.write_text("[")])
def test_a_lost_or_damaged_file_is_named(folder, name, damage):
    damage(folder / name)
    assert any(name in each for each in skyhop.verify(folder, threads=1).findings)


@pytest.mark.parametrize("way", ["../../outside.csv", "absolute", "link"])
def test_nothing_outside_the_folder_is_read(folder, way):
    outside, link = folder.parent / "outside.csv", "leo-digital-link.csv"
    shutil.move(folder / "inputs" / link, outside)
    if way == "link":
        (folder / "inputs" / link).symlink_to(outside)
    else:
        swap("inputs/scenario.toml", link, outside.as_posix() if way == "absolute" else way)(folder)
    found = skyhop.verify(folder)
    assert (found.stands, found.answer) == (False, "")
    with pytest.raises(skyhop.InputError, match="not a plain file"):
        _ = skyhop.open(folder).scenario


def test_the_verifier_gets_its_own_verdicts_and_report(folder, tmp_path):
    each_criterion(verdict="pass")(folder)
    cover_up(folder)
    found = skyhop.verify(folder, tmp_path / "own", threads=1)
    fdp = found.verdicts.set_index("name").loc["FDP"]
    assert (fdp["verdict"], fdp["stated_verdict"]) == ("fail", "pass")
    assert found.answer.startswith("The route fails")
    assert found.stated_answer.startswith("All criteria are met")
    assert found.answer in (tmp_path / "own" / PAGE).read_text("utf-8")
    with pytest.raises(skyhop.InputError, match="overlaps"):
        skyhop.verify(folder, folder / "own")
