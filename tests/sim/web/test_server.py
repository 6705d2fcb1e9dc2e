"""The real server: whom it answers, what it may touch, its live answers and its jobs."""

import io
import json
import re
import socket
import subprocess
import sys
import zipfile

import httpx
import pandas as pd
import psutil
import pytest
import shapely
from pyproj import Geod
from serving import Served, wait_until
from support import CONFIGS, cli

import skyhop

STUDY = (CONFIGS / "leo-digital.toml").read_text("utf-8").replace('"10 d"', '"1 d"')
ENDLESS = STUDY.replace('"1 d"', '"3000 d"').replace('"5 s"', '"0.2 s"')


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    """Beside its folder lies one with good files, to which links lead."""
    top = tmp_path_factory.mktemp("served")
    skyhop.example("leo-digital", top / "outside")
    skyhop.example("leo-digital", top / "work")
    (top / "work/door").symlink_to(top / "outside")
    (top / "work/link.toml").symlink_to(top / "outside/leo-digital.toml")
    before = {path: path.read_bytes() for path in (top / "outside").iterdir()}
    with Served(top / "work") as server:
        yield server
    assert {path: path.read_bytes() for path in (top / "outside").iterdir()} == before
    assert sorted(path.name for path in top.iterdir()) == ["outside", "work"]


def running(served, text, page="page"):
    fields = {"page": page, "name": "draft.toml", "text": text}
    with served.client.stream("POST", "api/run", json=fields) as response:
        yield from map(json.loads, response.iter_lines())


def as_zip(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return content.getvalue()


def test_it_listens_on_loopback_alone(served):
    own = psutil.Process(served.process.pid).net_connections()
    assert [each.laddr.ip for each in own if each.status == "LISTEN"] == ["127.0.0.1"]


def test_it_wants_its_token_its_host_and_its_origin(served):
    origin = served.address.rsplit("/", 2)[0]
    assert served.client.get("", headers={"Origin": origin}).status_code == 200
    for path in ("/", "/api/start", "/wrong/", "/é/", served.address.removeprefix(origin)[:-2]):
        assert httpx.get(origin + path, trust_env=False).status_code == 403
    for headers in (
        {"Host": "example.invalid"},
        {"Host": "127.0.0.1:1"},
        {"Origin": "http://example.invalid"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
    ):
        assert served.client.post("api/start", json={}, headers=headers).status_code == 403


@pytest.mark.parametrize(
    "name",
    ["../outside/leo-digital.toml", "..\\outside\\a.toml", "door/a.toml", "link.toml", "{}/a.toml"],
)
def test_no_name_leads_out_of_the_folder(served, name):
    name = name.format(served.folder.parent / "outside")
    for refusal in (
        served.refusal("open", name=name),
        served.refusal("save", name=name, text="", overwrite=True),
        served.refusal("inspect", name=name, kind=None, columns={}),
        served.refusal("result", name=name),
        served.refusal("verify", name=name),
        served.upload(name, b"x", if_exists="replace").json()["refused"][0]["message"],
    ):
        assert "outside the workbench's folder" in refusal or "cannot be a file's name" in refusal
    for download in ("zip", "report"):
        assert served.client.get(download, params={"name": name}).status_code == 404


def test_links_are_neither_listed_nor_written_through(served):
    listing = served.call("listing")
    assert "leo-digital.toml" in listing["scenarios"]
    assert not [x for x in listing["scenarios"] + listing["files"] if x[:4] in ("door", "link")]
    (served.folder / ".new.toml.partial").symlink_to(served.folder / "link.toml")
    assert "leads outside" in served.refusal("save", name="new.toml", text="")
    (served.folder / "theirs").mkdir()
    (served.folder / "theirs/summary.json").symlink_to(served.folder / "link.toml")
    assert served.client.get("zip", params={"name": "theirs"}).status_code == 404


@pytest.mark.parametrize("folder", ["../outside", "door"])
def test_no_path_in_a_scenario_leads_out(served, folder):
    text = STUDY.replace('"leo-digital-link', f'"{folder}/leo-digital-link')
    (problem,) = next(running(served, text))["problems"]
    assert (problem["key"], "is outside" in problem["message"]) == ("route.stations", True)
    assert "is outside" in served.refusal("ask", name="a.toml", text=text, question={"kind": "run"})


def test_uploads_are_limited_and_replace_nothing_unasked(served):
    assert served.upload("large.csv", (bytes(10**6) for _ in range(101))).status_code == 413
    assert not (served.folder / "large.csv").exists()
    assert served.upload("a.csv", b"1").json() == {"file": "a.csv"}
    assert served.upload("a.csv", b"2").json() == {"exists": True}
    assert served.upload("a.csv", b"2", if_exists="rename").json() == {"file": "a-2.csv"}
    assert (served.folder / "a.csv").read_bytes() == b"1"


def test_a_zip_stays_in_its_own_folder(served):
    content = as_zip({"summary.json": "{}", "../../../outside/a.csv": "x"})
    assert "refused" in served.upload("bad.zip", content).json()
    content = as_zip({"summary.json": "{}", "inputs": "../../../outside", "inputs/a.csv": "x"})
    assert "of one name" in served.upload("bad.zip", content).json()["refused"][0]["message"]
    assert not list((served.folder / "received").iterdir())
    content = as_zip({"a\\summary.json": "{}", "a\\report.html": "<p>Theirs"})
    assert served.upload("odd.zip", content).json() == {"result": "received/odd"}
    assert served.call("result", name="received/odd")["problem"]
    report = served.client.get("report", params={"name": "received/odd"})
    assert report.headers["content-security-policy"].startswith("sandbox; default-src 'none'")


def test_saving_replaces_only_the_file_that_was_opened(served):
    path = served.folder / "mine.toml"
    path.write_bytes(b"# Mine\r\n[time]\r\n")
    opened = served.call("open", name=path.name)
    assert served.call("save", name=path.name, text="") == {"exists": True}
    saved = served.call("save", name=path.name, text="# Ours\n[time]\n", stamp=opened["stamp"])
    assert path.read_bytes() == b"# Ours\r\n[time]\r\n"
    path.write_text("# From an editor\n")
    assert served.call("save", name=path.name, text="", stamp=saved["stamp"]) == {"exists": True}


def test_an_example_does_not_replace_an_edited_copy(tmp_path):
    from skyhop.sim.web.folder import Folder
    from skyhop.sim.web.scenarios import example

    (tmp_path / "leo-f.toml").write_text("# Mine")
    assert example(Folder(tmp_path), "leo-f.toml") == "leo-f/leo-f.toml"
    assert (tmp_path / "leo-f.toml").read_text() == "# Mine"


@pytest.mark.parametrize("timing", ['"1 d"', '"1 d"\nmode = "long-run"'])
def test_a_rough_answer_sharpens_to_the_run_itself(served, timing):
    text = STUDY.replace('"1 d"', timing)
    first, *_, last = (news["answer"] for news in running(served, text) if "answer" in news)
    run = skyhop.run(skyhop.load(served.folder / "draft.toml", text=text))
    assert (first["grade"], first["conclusion"]) == ("rough", "")
    assert (last["grade"], last["conclusion"]) == ("final", run.conclusion)
    for rough, final, wanted in zip(
        first["criteria"], last["criteria"], run.summary["criteria"], strict=True
    ):
        assert final.items() >= wanted.items()
        assert rough["margin_db"] == pytest.approx(wanted["margin_db"], abs=1)
    (curve,) = (each for each in last["curves"] if each["quantity"] == "i_n")
    percents = run.cdf.query("quantity == 'i_n'").set_index("level_db")["percent"]
    assert percents[curve["level_db"]].tolist() == curve["percent"]


def test_all_that_a_route_lacks_is_told_at_once(served):
    keys = ["bandwidth_mhz", "carrier_dbw", "feeder_loss_db", "noise_figure_db"]
    text = re.sub(rf"(?m)^({'|'.join(keys)}|transmit_dbw) = .*", "", STUDY)
    found = next(running(served, text))["problems"]
    assert sorted(each["key"] for each in found) == [f"route.{key}" for key in keys]


def test_the_zones_of_a_map_lie_where_the_scenario_says(tmp_path):
    from skyhop.sim.web.zones import zones_of

    beams = "constellation.0.beams"
    changes = {f"{beams}.exclusion_km": 150, f"{beams}.backoff.0.db": 3}
    study = skyhop.load(skyhop.example("border", tmp_path), changes)
    _, backoff, exclusion = zones_of(study)
    assert (backoff["name"], backoff["filled"]) == ("Back-off of 3 dB, to 120 km", True)
    outer, hole = map(shapely.LinearRing, backoff["rings"])
    assert (outer.is_ccw, hole.is_ccw) == (True, False)
    cells = study.constellations[0].cells
    band = shapely.Polygon(outer, [hole])
    within = shapely.contains_xy(band, cells.longitude_deg, cells.latitude_deg)
    assert within.tolist() == (cells.offset_db == -3).tolist()
    (ring,) = exclusion["rings"]
    away_m = [Geod(ellps="WGS84").inv(-42.8, 40.5, *point)[2] for point in ring]
    assert away_m == pytest.approx([150e3] * len(ring), rel=0.005)


def test_a_newer_run_cancels_the_stale_one(served):
    stale = running(served, ENDLESS)
    assert next(news for news in stale if "answer" in news)["answer"]["grade"] == "rough"
    assert "problems" in next(running(served, "not TOML"))
    *rest, last = stale
    assert last == {"end": True}
    assert not [news for news in rest if news.get("answer", {}).get("grade") == "final"]


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_job_goes_on_after_the_server_was_killed(tmp_path):
    path = skyhop.example("leo-digital", tmp_path)
    vary = {"route.noise_figure_db": "1:6:1"}
    with Served(tmp_path) as first:
        job = first.call(
            "ask", name=path.name, text=STUDY, question={"kind": "sweep", "vary": vary}
        )
        output = tmp_path / job["jobs"][0]["output"]
        wait_until(lambda: list(output.glob("points/*/summary.json")))
        children = psutil.Process(first.process.pid).children()
        first.process.kill()
    wait_until(lambda: all(map(has_ended, children)))
    assert not (output / "report.html").exists()
    kept = {each: each.stat().st_mtime_ns for each in output.glob("points/*/summary.json")}
    with Served(tmp_path) as second:
        assert second.finished(job["job"])["state"] == "done"
    assert {each: each.stat().st_mtime_ns for each in kept} == kept
    whole = skyhop.sweep(skyhop.load(path, text=STUDY), vary).table
    pd.testing.assert_frame_equal(pd.read_parquet(output / "sweep.parquet"), whole)


def test_the_command_says_what_is_wrong(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        busy = cli("serve", "--no-browser", "--port", taken.getsockname()[1], cwd=tmp_path)
    assert (busy.returncode, "choose another" in busy.stderr) == (2, True)
    code = "import sys; sys.modules['uvicorn'] = None; from skyhop.sim.cli import main; main()"
    bare = subprocess.run([sys.executable, "-c", code, "serve"], capture_output=True, text=True)
    assert (bare.returncode, 'pip install ".[web]"' in bare.stderr) == (2, True)
