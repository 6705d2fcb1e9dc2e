"""The engine's own SGP4 and its culling by mean elements, against the library sgp4."""

from datetime import UTC, datetime, timedelta

import baseline
import numpy as np
import pytest
from support import REAL, example, needs_real

from skyhop.orbits import ElementSet, Sgp4Ephemeris
from skyhop.orbits.earth import unit, zenith
from skyhop.sim.engine.legs import Cap
from skyhop.sim.engine.low_orbits import LowEphemeris
from skyhop.sim.engine.sgp4_terms import is_low
from skyhop.sim.engine.stepped import SteppedPlan
from skyhop.sim.formats.elements import read_elements

START = datetime(2026, 3, 2, 5, 6, 7, tzinfo=UTC)
DURATION_S = 20 * 86400.0


def any_orbits(seed, count=400):
    """Round and eccentric, polar and retrograde, steady, sinking, rising and underground."""
    rng = np.random.default_rng(seed)
    return [
        ElementSet(
            name=str(number),
            number=number,
            epoch=START + timedelta(days=rng.uniform(-30, 10)),
            mean_motion_rev_day=rng.choice([rng.uniform(6.51, 17), rng.uniform(15, 16.6)]),
            eccentricity=rng.choice([0, 5e-5, 10 ** rng.uniform(-4, -1.5), rng.uniform(0, 0.49)]),
            inclination_deg=rng.choice([0, 90, 180, *rng.uniform(0, 180, 7)]),
            node_deg=rng.uniform(0, 360),
            perigee_deg=rng.uniform(0, 360),
            mean_anomaly_deg=rng.uniform(0, 360),
            bstar=rng.choice([0, 1, 1, -1]) * 10 ** rng.uniform(-6, -1),
        )
        for number in range(count)
    ]


def assert_same_states(elements, start):
    assert is_low(elements)
    ours, theirs = (kind(elements, start, DURATION_S) for kind in (LowEphemeris, Sgp4Ephemeris))
    assert np.array_equal(ours.lost_s, theirs.lost_s)
    elapsed_s = np.random.default_rng(0).uniform(0, DURATION_S, 40)
    ours, theirs = ours.states(elapsed_s), theirs.states(elapsed_s)
    assert np.array_equal(np.isnan(ours), np.isnan(theirs))
    assert np.isfinite(theirs).mean() > 0.1
    # A millimetre, and a micrometre a second.
    assert (np.nanmax(np.abs(ours - theirs), axis=(0, 1)) < [1e-6] * 3 + [1e-9] * 3).all()


@pytest.mark.parametrize("seed", range(4))
def test_the_states_are_the_librarys(seed):
    assert_same_states(any_orbits(seed), START)


@needs_real
@pytest.mark.parametrize("name", ["starlink-first2000-2026", "decaying-2026", "oneweb-2026"])
def test_so_are_those_of_published_elements(name):
    elements, _ = read_elements((REAL / f"orbits/{name}.tle").read_bytes(), name)
    assert_same_states(elements, max(each.epoch for each in elements))


@pytest.mark.parametrize("seed", range(12))
def test_no_satellite_in_sight_is_culled(seed):
    rng = np.random.default_rng(seed)
    ephemeris = LowEphemeris(any_orbits(seed, 200), START, DURATION_S)
    centre = zenith(rng.choice([90, *rng.uniform(-90, 90, 3)]), rng.uniform(-180, 180))
    cap = Cap(tuple(centre), rng.uniform(6350, 6600), rng.choice([0, rng.uniform(0, 1.6)]))
    step_s, stride = rng.choice([5.0, 60.0, 900.0]), rng.integers(1, 9)
    elapsed_s = rng.uniform(0, DURATION_S / 2) + step_s * np.arange(200 * stride + 1)
    kept = np.zeros((200, 200), bool)
    kept[*ephemeris.passes(elapsed_s[::stride], (stride - 1) * step_s, (*cap,), 0)] = True
    position_km = ephemeris.states(elapsed_s[:-1])[..., :3]
    seen = unit(position_km) @ centre >= np.cos(cap.reach_rad(np.linalg.norm(position_km, axis=2)))
    assert seen.any()
    assert not (seen & ~np.repeat(kept, stride, axis=1)).any()
    assert kept.mean() < 2 * seen.mean() + stride * step_s / 3000 + 0.02


@pytest.mark.parametrize("step_s", [1, 60, 400])
@pytest.mark.parametrize("name", ["leo-digital", "direct-to-device"])
def test_a_large_shell_agrees_with_the_plain_reference(name, step_s):
    shell = {"planes": 20, "per_plane": 15, "altitude_km": 550, "inclination_deg": 53}
    changes = {"time.step": f"{step_s} s", "time.duration": f"{400 * step_s} s"}
    changes |= {"constellation.traffic": {"model": "full"}} if name != "leo-digital" else {}
    scenario = example(name, changes | {"constellation.orbits": shell | {"phasing_deg": 3}})
    plan = SteppedPlan(scenario)
    assert isinstance(plan.trackers[0].ephemeris, LowEphemeris)
    ours = np.hstack([plan.interference(*part).i_n[0] for part in ((0, 257), (257, 143))])
    theirs = baseline.linear(baseline.series(scenario)[1])
    assert np.isclose(ours, theirs, rtol=0.01, atol=0).mean() > 0.995
