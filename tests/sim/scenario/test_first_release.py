"""Folders whose files the first release read in another way than they are read now."""

import pytest
from support import short

import skyhop
from skyhop import InputError
from skyhop.sim.scenario.scenario import Source

MASTS = (
    "name,lat,lon,Elevation,Antenna height,freq\nA,43.5,-5.7,180,30,\nB,43.3,-5.9,1080,40,2487\n"
)
DOUBTFUL = "name,lat,lon,height,freq,F2\nA,43.5,-5.7,30,,\nB,43.3,-5.9,40,2487,2410\n"
PLAIN = "name,lat,lon,height,freq,owner\nA,43.5,-5.7,210,,x\nB,43.3,-5.9,1120,2487,x\n"


def as_then(folder, text):
    """A scenario as that release built it. Its result records no columns, as that release's do."""
    (folder / "stations.csv").write_text(text, encoding="utf-8")
    source = short({"time.duration": "1 h"}, "leo-digital").source
    source = Source(source.path, source.document, legacy=True)
    return source.changed({"route.stations": folder / "stations.csv"}).build()


@pytest.mark.parametrize(("text", "doubt"), [(MASTS, "otherwise than"), (DOUBTFUL, "F2")], ids="ab")
def test_its_page_keeps_its_own_reading_and_says_so(text, doubt, tmp_path):
    scenario = as_then(tmp_path, text)
    skyhop.run(scenario, tmp_path / "out", report=False)
    opened = skyhop.open(tmp_path / "out")
    assert [end.height_m for end in opened.scenario.hops[0].ends] == [30, 40]
    assert opened.scenario.digest == opened.summary["provenance"]["study_sha256"]
    page = skyhop.report(tmp_path / "out").read_text(encoding="utf-8")
    assert "comes from an earlier skyhop" in page
    assert doubt in page
    assert ">1120<" not in page


def test_a_file_that_is_read_anew_makes_another_study(tmp_path):
    """So that a checkpoint of the old reading is never carried on under the new."""
    then = as_then(tmp_path, MASTS)
    now = Source(then.source.path, then.source.document).build()
    assert now.hops[0].receiver.height_m == 1120
    assert now.digest != then.digest
    then = as_then(tmp_path, DOUBTFUL)
    with pytest.raises(InputError, match="F2"):
        Source(then.source.path, then.source.document).build()


def test_a_file_that_was_read_rightly_is_the_same_study(tmp_path):
    then = as_then(tmp_path, PLAIN)
    assert not then.outdated
    assert Source(then.source.path, then.source.document).build().digest == then.digest
