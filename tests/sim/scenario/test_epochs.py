"""Published elements over a long run: their age, and their drag."""

import pytest
from element_samples import RECORD, kvn
from support import REAL, example, needs_real

import skyhop


def published(folder, duration, record=RECORD, **keys):
    (path := folder / "sets.kvn").write_text(kvn(record), encoding="utf-8")
    time = {"start": "2026-03-01", "duration": duration, "step": "1 h"}
    orbits = {"elements": str(path), **keys}
    changes = {"time": time, "constellation.orbits": orbits, "sampling.long_run_check": False}
    return example("leo-digital", changes)


def test_elements_that_are_stale_by_the_end_get_a_warning(tmp_path):
    assert not published(tmp_path, "29 d").warnings
    (warning,) = published(tmp_path, "90 d").warnings
    assert "by the end of the run the epoch is up to 89 days old for DEMO 1" in warning
    assert not example("leo-digital", {"time.duration": "90 d"}).warnings


@pytest.mark.parametrize("bstar", ["0.05", "-0.05"])
def test_without_drag_a_satellite_keeps_its_orbit(bstar, tmp_path):
    low = RECORD | {"MEAN_MOTION": "15.4", "BSTAR": bstar}
    dropped = skyhop.run(published(tmp_path, "20 d", low))
    kept = skyhop.run(published(tmp_path, "20 d", low, drag=False))
    still = skyhop.run(published(tmp_path, "20 d", low | {"BSTAR": "0"}))
    assert any("dropped" in each for each in dropped.warnings)
    assert not any("dropped" in each for each in kept.warnings)
    assert kept.fdp_percent == still.fdp_percent


@needs_real
def test_a_starlink_that_raises_its_orbit():
    orbits = {"elements": REAL / "orbits/celestrak-supgp-starlink-2026.csv", "drag": False}
    time = {"start": "2026-09-30", "duration": "20 d", "step": "1 h"}
    result = skyhop.run(example("leo-digital", {"time": time, "constellation.orbits": orbits}))
    assert not any("dropped" in each for each in result.warnings)
