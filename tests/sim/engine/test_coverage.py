import re
from datetime import timedelta

import numpy as np
import pytest
from element_samples import DEMO, RECORD
from support import REAL, example, needs_real, short

import skyhop
from skyhop.sim.formats.elements import read_elements


def warned(scenario, word):
    return [each for each in skyhop.run(scenario).warnings if word in each]


def test_the_appendix_has_a_step_and_a_duration_that_do():
    result = skyhop.run(example("leo-f"))
    assert not [each for each in result.warnings if "step" in each or "duration" in each]
    assert "creep" in result.summary["notes"][0]


@pytest.mark.parametrize("name", ["leo-f", "leo-digital"])
@pytest.mark.parametrize(("key", "value"), [("step", "10 min"), ("duration", "2 h")])
def test_a_warning_names_a_value_that_ends_it(name, key, value):
    (warning,) = warned(example(name, {f"time.{key}": value}), f"Use {key}")
    advised = re.search(r'= "(.*?)"', warning)[1]
    assert not warned(example(name, {f"time.{key}": advised}), f"Use {key}")


def test_the_advised_step_finds_the_peak_that_a_coarse_one_misses():
    def peak_db(step):
        return (
            skyhop.run(short({"time.step": step}, "leo-digital"), series=True).series["i_n"].max()
        )

    (warning,) = warned(short({"time.step": "17 min"}, "leo-digital"), "Use step")
    finest_db = peak_db("0.5 s")
    assert peak_db(re.search(r'= "(.*?)"', warning)[1]) > finest_db - 1.5
    assert peak_db("17 min") < finest_db - 3


def test_still_satellites_need_neither():
    assert not skyhop.run(
        example("geostationary", {"time.duration": "3 h", "time.step": "20 min"})
    ).warnings


def test_a_percentage_finer_than_a_step_is_flagged():
    assert warned(short({"fading.model": "none"}), "less than one step in 1,728")


def test_a_satellite_that_decays_is_named_and_silent_from_then_on(tmp_path):
    path = tmp_path / "falling.csv"
    falling = RECORD | {"MEAN_MOTION": "16.2", "BSTAR": "0.004"}
    path.write_text(",".join(falling) + "\n" + ",".join(falling.values()))
    changes = {
        "constellation.orbits": {"elements": path},
        "time.start": DEMO.epoch,
        "time.duration": "60 d",
    }
    result = skyhop.run(example("leo-digital", changes), series=True)
    (warning,) = [each for each in result.warnings if "decay" in each]
    heard = result.series["time"][np.isfinite(result.series["i_n"])]
    assert heard.max().isoformat(" ") < re.search(r"DEMO 1 \((.*?)\)", warning)[1]

    late = example("leo-digital", changes | {"time.start": DEMO.epoch + timedelta(days=300)})
    assert skyhop.run(late).tables["pfd"]["pfd_dbw_m2_mhz"].isna().all()
    assert warned(late, "causes no interference")
    assert warned(late, "300 days from the run")


@needs_real
@pytest.mark.parametrize("name", sorted(path.name for path in REAL.glob("orbits/*")))
def test_every_published_file_runs_or_is_refused(name):
    changes = {"constellation.orbits": {"elements": REAL / "orbits" / name}, "time.duration": "6 h"}
    if "error-reply" in name:
        with pytest.raises(skyhop.InputError, match="Invalid query"):
            example("leo-digital", changes)
        return
    elements, _ = read_elements((REAL / "orbits" / name).read_bytes(), name)
    start = max(each.epoch for each in elements)
    result = skyhop.run(
        example("leo-digital", changes | {"time.start": start, "time.duration": "1 d"})
    )
    assert result.fdp_percent > 0
    assert len(result.tables["worst_moments"])


def test_before_its_epoch_a_satellite_with_much_drag_is_absent_not_dead(tmp_path):
    path = tmp_path / "falling.csv"
    falling = RECORD | {"MEAN_MOTION": "16.2", "BSTAR": "0.004"}
    path.write_text(",".join(falling) + "\n" + ",".join(falling.values()))
    changes = {"time.start": DEMO.epoch - timedelta(days=30), "time.duration": "30.5 d"}
    result = skyhop.run(
        example("leo-digital", changes | {"constellation.orbits": {"elements": path}})
    )
    assert any("cannot be traced back" in each for each in result.warnings)
    assert result.fdp_percent > 0
