"""The page in Chromium, against the real server. No test may log an error or ask another host."""

import re
import shlex
import shutil
import tomllib
import zipfile

import pytest
from serving import Served, wait_until
from support import ROOT, chromium

import skyhop
from skyhop.sim.cli.options import loaded

expect = pytest.importorskip("playwright.sync_api").expect

TUTORIAL = dict(
    re.findall(r"title=(\S+)\n(.*?)```", (ROOT / "docs/tutorial.md").read_text("utf-8"), re.S)
)
PATIENCE_MS = 240_000  # the engine may have to be compiled
DROP = """([name, bytes]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        expect.set_options(timeout=30_000)
        yield launched


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    with Served(tmp_path_factory.mktemp("work")) as served:
        yield served


class Bench:
    def __init__(self, page, server):
        self.page, self.server, self.folder = page, server, server.folder

    def press(self, name, role="button"):
        self.page.get_by_role(role, name=name).first.click()

    def confirm(self, name):
        self.page.get_by_role("dialog").get_by_role("button", name=name).click()

    def field(self, key, part=""):
        return self.page.locator(f'[id="key:{key}{part}"]')

    def drop(self, name, text):
        self.page.evaluate(DROP, [name, list(text.encode())])

    def choose(self, button, path):
        with self.page.expect_file_chooser() as chooser:
            self.press(button)
        chooser.value.set_files(path)

    def come_back(self):
        """As from another program, which may have changed the folder."""
        self.page.evaluate("dispatchEvent(new Event('focus'))")

    def pick(self, path):
        expect(self.page.get_by_role("button", name="New study")).to_be_visible()
        self.come_back()
        self.press(re.compile(f"^{path.name}"))

    def open(self, example):
        """An example cut down to a day."""
        path = skyhop.example(example, self.folder)
        path.write_text(re.sub(r'duration = ".*"', 'duration = "1 d"', path.read_text()))
        self.pick(path)
        self.answered()
        return path

    def answered(self):
        self.page.wait_for_selector("#grade[data-grade=final]", timeout=PATIENCE_MS)

    def margins_db(self):
        self.answered()
        shown = self.page.locator(".criterion .margin b").all_inner_texts()
        return [float(each.replace("−", "-")) for each in shown]

    def curve(self, name):
        trace = "name => document.querySelector('#curves').data?.find(x => x.name === name)?.y"
        return self.page.wait_for_function(trace, arg=name).json_value()


@pytest.fixture
def bench(browser, server):
    """The start page, in an empty folder."""
    for job in server.call("jobs")["jobs"]:
        server.call("forget", job=job["id"])
    for path in server.folder.iterdir():
        shutil.rmtree(path) if path.is_dir() else path.unlink()
    context, complaints = browser.new_context(viewport={"width": 1280, "height": 680}), []
    context.on("console", lambda message: complaints.append(message.text))
    context.on("weberror", lambda error: complaints.append(error.error))
    ours = (server.address, "data:", "blob:")
    context.on("request", lambda r: r.url.startswith(ours) or complaints.append(r.url))
    page = context.new_page()
    page.goto(server.address)
    yield Bench(page, server)
    context.close()
    assert complaints == []


def margins_db(scenario):
    return pytest.approx(skyhop.run(scenario).criteria["margin_db"].tolist(), abs=0.0051)


def test_the_tutorial_from_an_empty_folder_to_a_result_that_stands(bench, tmp_path):
    page, wanted = bench.page, tomllib.loads(TUTORIAL["study.toml"])
    bench.press("New study")
    expect(bench.field("route.stations", ":problems")).to_have_text("needed")
    for name, text in TUTORIAL.items():
        (tmp_path / name).write_text(text)
    bench.choose("Add a stations file", tmp_path / "stations.csv")
    expect(page.locator("#inspection")).to_contain_text("Valley")
    expect(bench.field("route.stations")).to_have_value("stations.csv")
    bench.press("Answer", "tab")
    bench.press("+ pfd mask")

    def fill(table, prefix):
        for key, value in table.items():
            if isinstance(value, dict):
                fill(value, f"{prefix}{key}.")
            elif key not in ("stations", "mode"):
                field = bench.field(prefix + key)
                if not field.is_visible():
                    field.locator("xpath=ancestor::details[1]/summary").click()
                field.fill(str(value).strip("[]"))

    fill(wanted | {"constellation": {"0": wanted["constellation"][0]}}, "")
    tutorial = skyhop.load(tmp_path / "study.toml")
    assert bench.margins_db() == margins_db(tutorial)

    page.keyboard.press("Control+s")
    expect(page.get_by_label("File name")).to_be_focused()
    page.keyboard.press("Enter")
    expect(page.locator("#unsaved")).to_be_empty()
    assert skyhop.load(bench.folder / "study.toml").digest == tutorial.digest

    with page.expect_download(timeout=PATIENCE_MS) as download:
        bench.press("Download result")
    download.value.save_as(tmp_path / "theirs.zip")
    zipfile.ZipFile(tmp_path / "theirs.zip").extractall(tmp_path)
    assert skyhop.verify(tmp_path / "study").stands

    # The other party's side.
    bench.press("All studies")
    bench.choose("Add a result zip", tmp_path / "theirs.zip")
    expect(page.locator("#verification")).to_contain_text("Not verified")
    with (bench.folder / "received/theirs/tables/criteria.csv").open("a") as table:
        table.write("forged\n")
    bench.press("Verify")
    expect(page.locator("#verification")).to_contain_text("do not stand", timeout=PATIENCE_MS)
    expect(page.locator("#verification")).to_contain_text("criteria.csv")


def test_a_slider_a_pin_a_reload_and_the_command(bench):
    page, path = bench.page, bench.open("leo-digital")
    saved, before_db = path.read_text(), bench.margins_db()
    bench.press("Pin to compare")
    page.get_by_role("slider").focus()
    for _ in range(30):
        page.keyboard.press("ArrowLeft")
    expect(page.locator(".criterion .shift").first).to_have_text("+3.00 dB since pinned")
    assert bench.margins_db() == pytest.approx([each + 3 for each in before_db], abs=0.011)
    wait_until(lambda: abs(max(bench.curve("Pinned")) - max(bench.curve("I/N")) - 3) < 0.11)

    page.reload()
    expect(page.locator("#pinned")).to_contain_text("Offset not set → -3 dB")
    bench.press("Copy command")
    words = shlex.split(page.locator("#command").input_value())
    page.keyboard.press("Escape")
    assert bench.margins_db() == margins_db(loaded(bench.folder / words[2], words[4:-2:2]))
    assert path.read_text() == saved

    path.write_text(saved + "# From an editor\n")
    bench.press("Save")
    expect(page.get_by_role("dialog")).to_contain_text("has changed on the disk")
    bench.confirm("Replace it")
    expect(page.locator("#unsaved")).to_be_empty()
    assert path.read_text() == saved.replace("-116] }", "-116], offset_db = -3 }")


def test_the_form_and_the_toml_stay_in_step_and_show_each_error(bench):
    page, path = bench.page, bench.open("leo-digital")
    bench.field("route.noise_figure_db").fill("4,5")
    expect(bench.field("route.noise_figure_db", ":problems")).to_contain_text("must be a number")
    expect(page.locator(".live.old")).to_be_visible()
    bench.press("Undo")
    expect(bench.field("route.noise_figure_db")).to_have_value("4.5")

    bench.field("constellation.0.orbits", ":form").select_option(label="Geostationary")
    bench.field("constellation.0.orbits.longitudes_deg").fill("10, -20.5")
    bench.press("TOML", "tab")
    expect(page.locator("#toml")).to_have_value(re.compile(r"{ longitudes_deg = \[10, -20.5\] }"))
    page.locator("#toml").fill("[time")
    expect(page.locator("#toml-problems")).to_contain_text("this is not TOML")
    page.locator("#toml").fill(path.read_text() + "[[criteria.limits]]\npercnt = 1\n")
    bench.press("Form", "tab")
    expect(bench.field("criteria.limits.0.percnt")).to_contain_text("did you mean percent?")
    bench.press("Remove percnt")
    bench.field("criteria.limits.0.quantity").select_option("i_n")
    bench.field("criteria.limits.0.percent").fill("1")
    bench.field("criteria.limits.0.limit_db").fill("20")
    limit = {"quantity": "i_n", "percent": 1, "limit_db": 20}
    assert bench.margins_db() == margins_db(skyhop.load(path, {"criteria.limits": [limit]}))

    runs = []
    page.on("request", lambda request: request.url.endswith("/run") and runs.append(request))
    with page.expect_response("**/edit"):
        page.keyboard.press("Tab")
    bench.answered()
    assert not runs


def test_a_bad_file_is_explained_and_its_columns_can_be_named(bench):
    page, markup = bench.page, "<a href='x'><b>%{x}"
    bench.open("leo-digital")
    bench.drop("bad.csv", TUTORIAL["stations.csv"].replace("43.29", "143.29"))
    expect(page.get_by_role("alert")).to_contain_text("bad.csv, line 3")

    odd = TUTORIAL["stations.csv"].replace("latitude", "qq").replace("Ridge", markup)
    bench.drop("odd.csv", odd)
    expect(page.get_by_role("alert")).to_contain_text("odd.csv")
    page.get_by_label("Meaning of column 2").select_option("latitude")
    expect(page.locator("#file-map")).to_contain_text(markup)
    bench.press("Use for Route › Stations")
    bench.answered()
    expect(page.locator("#map")).to_contain_text(markup)
    assert page.locator("#app a[*|href]").count() == 0
    expect(bench.field("route.columns.latitude")).to_have_value("2")

    # Edited in a spreadsheet, while the page is behind that.
    (bench.folder / "odd.csv").write_text(odd.replace("Valley", "Vale"))
    bench.come_back()
    expect(page.locator("#map")).to_contain_text("Vale")

    # What a message would have the command line say is a button, and the study follows it.
    head = "Nombre,Latitud,Longitud,Cota,Altura,Frecuencia (MHz)"
    bench.drop("heights.csv", f"{head}\nA,43.5,5,180,30,\nB,43.3,5,1080,40,2487\n")
    expect(page.locator("#inspection .warnings")).to_contain_text("heights.csv")
    bench.press("Use for Route › Stations")
    bench.press("Input files", "tab")
    bench.press("“Cota” → ground_m, “Altura” → mast_m")
    expect(bench.field("route.columns.mast_m")).to_have_value("Altura")


def test_an_area_is_used_by_the_features_that_are_ticked(bench):
    page, path = bench.page, skyhop.example("border", bench.folder)
    # Without a noise figure nothing runs, so nothing has to be compiled.
    path.write_text(path.read_text().replace("noise_figure_db = 4", ""))
    bench.pick(path)
    names = bench.field("constellation.0.beams.cells.names")
    expect(names).to_have_value("Westmark")
    bench.drop("other.geojson", (bench.folder / "countries.geojson").read_text())
    bench.press("Use for Direct › Beams › Cells")
    expect(names).to_have_value("")
    bench.press("Input files", "tab")
    page.get_by_label("Eastmark").check()
    bench.press("Use for Direct › Beams › Cells")
    expect(names).to_have_value("Eastmark")

    bench.press("Long questions", "tab")
    bench.press("Map", "tab")
    bench.choose(re.compile("^Add a file…"), bench.folder / "countries.geojson")
    expect(page.locator(".question select")).to_have_value("countries.geojson")
    page.reload()
    expect(page.locator(".question select")).to_have_value("countries.geojson")


def test_a_job_is_stopped_and_resumed(bench):
    page, path = bench.page, bench.open("leo-digital")
    bench.press("Long questions", "tab")
    page.get_by_label("Values").fill("-5:0:1")
    bench.press("Start")
    output = bench.folder / "results/leo-digital-sweep"
    wait_until(lambda: list(output.glob("points/*/summary.json")))
    bench.press("Stop")
    expect(page.locator(".job")).to_contain_text("Stopped")
    page.reload()
    expect(page.get_by_label("Values")).to_have_value("-5:0:1")
    expect(page.locator(".job h2").first).to_contain_text("› pfd mask › Offset (dB) = -5:0:1")
    assert not (output / "report.html").exists()
    bench.press("Resume")
    study, key = skyhop.load(path), "constellation.0.pfd_mask.offset_db"
    swept = skyhop.sweep(study, {key: "-5:0:1"})
    label = f"{study.constellations[0].name} › pfd mask › Offset"
    said = swept.conclusion.replace(f"{key} = ", f"{label} (dB) = ").replace(key, label)
    expect(page.locator(".job")).to_contain_text(said, timeout=PATIENCE_MS)
    expect(page.locator(".job tbody tr")).to_have_count(len(swept.table))
    with page.context.expect_page() as opened:
        bench.press("Open the report", "link")
    expect(opened.value.locator("img").first).to_be_visible()
