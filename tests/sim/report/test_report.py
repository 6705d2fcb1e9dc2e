"""The report in a real browser."""

from xml.etree import ElementTree

import pandas as pd
import pytest
from support import chromium, short, with_stations

import skyhop

HOSTILE = "=1+<script>alert($x^{$)</script>\x07"
SIXTY = {
    "latitude": 50,
    "longitude": 10,
    "hops": 60,
    "hop_km": 45,
    "height_m": 200,
    "frequency_mhz": [2166, 2185],
}
A4_TEXT_PX = 688

# Whatever reaches past the page or its own cell, any picture that failed, and any overlap.
FAULTS = """() => {
  const page = document.documentElement.clientWidth, faults = [];
  for (const each of document.body.querySelectorAll('*')) {
    const box = each.getBoundingClientRect(), next = each.nextElementSibling;
    if (box.right > page + 0.5 || box.left < -0.5) faults.push('outside: ' + each.outerHTML);
    if (each.clientWidth && each.scrollWidth > each.clientWidth + 1)
      faults.push('cut: ' + each.outerHTML);
    if (each.tagName == 'IMG' && !each.naturalWidth) faults.push('no picture: ' + each.alt);
    const stacked = each.parentElement == document.body && next;
    if (stacked && next.getBoundingClientRect().top < box.bottom - 1)
      faults.push('overlap: ' + each.outerHTML);
  }
  return faults.map(each => each.slice(0, 120));
}"""


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


def opened(browser, folder):
    """The page's text, once it has shown itself sound on a laptop and on paper."""
    page, complaints = browser.new_page(viewport={"width": 1280, "height": 800}), []
    address = (folder / "report.html").as_uri()
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", complaints.append)
    page.on(
        "request",
        lambda r: r.url == address or r.url.startswith("data:") or complaints.append(r.url),
    )
    page.goto(address)
    assert page.evaluate(FAULTS) == []
    page.emulate_media(media="print")
    page.set_viewport_size({"width": A4_TEXT_PX, "height": 1000})
    assert page.evaluate(FAULTS) == []
    assert complaints == []
    assert page.locator("script").count() == 0
    led_to = "links => links.map(a => [a.innerText, document.querySelector(a.hash).innerText])"
    headings = page.locator("h2, h3").all_inner_texts()
    assert page.locator("nav a").evaluate_all(led_to) == [[each, each] for each in headings]
    for figure in (folder / "figures").glob("*.svg"):
        assert not [
            each for each in ElementTree.parse(figure).iter() if each.tag.endswith("script")
        ]
        assert figure.with_suffix(".png").read_bytes().startswith(b"\x89PNG")
    return page.inner_text("body")


def test_a_video_route(browser, stored):
    text = opened(browser, stored)
    headings = [
        "1. The answer",
        "2. Distributions",
        "3. Why",
        "4. What was assumed",
        "5. Provenance",
    ]
    assert sorted(headings, key=text.index) == headings
    assert "sampling.seed\t1\tdefault" in text
    assert "fading.p0_percent\t10.0\t\n" in text


@pytest.mark.parametrize(
    ("name", "changes", "words"),
    [
        ("direct-to-device", {}, "F.758"),
        ("geostationary", {}, "Outage"),
        (
            "leo-digital",
            {"constellation.pfd_mask.band_mhz": [1518, 1525]},
            "no interference at any step",
        ),
        ("leo-f", {"route.stations": SIXTY}, "Station 61"),
    ],
)
def test_other_studies(browser, name, changes, words, tmp_path):
    skyhop.run(short(changes, name), tmp_path)
    assert words in opened(browser, tmp_path)


def test_users_names_stay_text(browser, tmp_path):
    stations = "name,latitude,longitude,height_m,frequency_mhz\n"
    stations += f"{'W' * 200},40,-3,900,\n@B,40.3,-3,700,2490\n{HOSTILE[:-1]},40.5,-2.6,700,2490"
    limits = [{"name": HOSTILE, "quantity": "i_n", "percent": 1, "limit_db": 0}]
    changes = {"title": HOSTILE, "constellation.0.name": HOSTILE, "criteria.limits": limits}
    result = skyhop.run(with_stations(tmp_path, stations, changes), tmp_path / "out")
    assert HOSTILE[:-1] in opened(browser, tmp_path / "out")
    assert "<script" not in result._repr_html_()
    for table in (tmp_path / "out/tables").glob("*.csv"):
        cells = pd.read_csv(table).select_dtypes(exclude="number").to_numpy().ravel()
        assert not [cell for cell in cells if str(cell).startswith(("=", "@"))]


def test_the_reports_of_studies(browser, stored, tmp_path):
    digital = short({"time.step": "20 s"}, "leo-digital")
    vary = {"route.antenna.pattern": "F.699,F.1245", "route.antenna.gain_dbi": "25:35:5"}
    skyhop.sweep(digital, vary, tmp_path / "sweep")
    skyhop.azimuth(digital, tmp_path / "azimuth", step_deg=60)
    skyhop.solve(digital, "constellation.0.pfd_mask.offset_db", tmp_path / "solve")
    skyhop.screen(digital, skyhop.example("register", tmp_path), tmp_path / "screen")
    skyhop.compare(stored, stored, tmp_path / "compare")
    for study in ("sweep", "azimuth", "solve", "screen", "compare"):
        assert "Made by skyhop" in opened(browser, tmp_path / study)
        assert (tmp_path / study / f"{study}.csv").exists()
    assert (tmp_path / "sweep/figures/margin-map.svg").exists()
