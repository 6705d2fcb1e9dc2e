"""The time from moving a slider in the workbench to the redrawn curve, in Chromium."""

import re
import shutil
import subprocess
import sys
import tempfile

from playwright.sync_api import sync_playwright

import skyhop

# Until the frame after the one in which the plot shows a curve that it did not show before.
MOVE = """value => new Promise((resolve) => {
  const [slider, plot] = ["[type=range]", "#curves"].map((each) => document.querySelector(each));
  const curve = () => String(plot.data.find((each) => each.name === "S/I").y);
  const [before, started] = [curve(), performance.now()];
  const done = () => resolve((performance.now() - started) / 1000);
  const drawn = () => curve() !== before && requestAnimationFrame(() => setTimeout(done));
  plot.addEventListener("drawn", drawn);
  slider.value = value;
  slider.dispatchEvent(new Event("input"));
})"""


def chromium():
    return next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "chrome"))), None)


def redraws_s(count=9):
    """For the Appendix's study, with the EIRP's slider. Each move starts from a final answer."""
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        command = [sys.executable, "-m", "skyhop", "serve", skyhop.example("leo-f", folder)]
        server = subprocess.Popen(
            [*command, "--no-browser", "--port", "0"], stdout=subprocess.PIPE, text=True
        )
        try:
            page = playwright.chromium.launch(executable_path=chromium()).new_page()
            page.goto(re.search(r"http://\S+", server.stdout.readline())[0])
            times_s = []
            for move in range(count + 1):
                page.wait_for_selector("#grade[data-grade=final]", timeout=300_000)
                page.wait_for_selector("#curves .scatterlayer .trace", state="attached")
                times_s.append(page.evaluate(MOVE, 31 - move / 2))
            return times_s[1:]
        finally:
            server.terminate()
            server.wait()
