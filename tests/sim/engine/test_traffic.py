import numpy as np
import pytest
from scipy import stats
from support import example

import skyhop
from skyhop.sim.engine.stepped import SteppedPlan
from skyhop.sim.engine.survey import glimpses

STUDIES = {"leo-f": ("2 d", 750), "direct-to-device": ("4 h", 20)}


def scenario(name, model, **keys):
    duration, carriers = STUDIES[name]
    traffic = {"model": model} | ({} if model == "full" else {"carriers": carriers}) | keys
    return example(name, {"constellation.traffic": traffic, "time.duration": duration})


def i_n_db(name, model, **keys):
    return skyhop.run(scenario(name, model, **keys), series=True).series["i_n"].to_numpy(float)


def loads(study):
    """The carriers in use and the carriers that fit, for each beam of each satellite seen."""
    plan = SteppedPlan(study)
    carriers = plan.tables.systems[0].beams.carriers
    for step in range(0, plan.steps, 50):
        (glimpse,) = glimpses(plan, 0, plan.moments(np.array([step])), one_batch=True)
        held = glimpse.work.loads
        if plan.trackers[0].stepwise:
            for slot in np.unique(held.server[held.server >= 0]):
                own = slice(*held.start[slot : slot + 2])
                yield held.share[0, own] * carriers[held.cell[own]], carriers[held.cell[own]]
        else:
            yield held.share[:, 0] * carriers, carriers


@pytest.mark.parametrize("name", STUDIES)
def test_uniform_then_worst_case_then_full_at_every_step(name):
    uniform, worst, full = (i_n_db(name, model) for model in ("uniform", "worst-case", "full"))
    # Steady traffic is read from a footprint, whose error here is under 0.01 dB.
    assert (uniform <= worst + 0.01).all()
    assert (worst <= full + 0.01).all()
    assert np.mean(worst - uniform) > 3


@pytest.mark.parametrize("name", STUDIES)
@pytest.mark.parametrize(("keys", "busy"), [({}, 1), ({"slots": 6, "activity": 0.4}, 0.4)])
def test_random_averages_to_uniform(name, keys, busy):
    ratio = 10 ** ((i_n_db(name, "random", **keys) - i_n_db(name, "uniform")) / 10)
    assert ratio.std() > 0.03
    assert ratio.mean() == pytest.approx(busy, abs=4 * ratio.std() / np.sqrt(len(ratio)) + 1e-3)


@pytest.mark.parametrize("name", STUDIES)
@pytest.mark.parametrize("model", ["random", "worst-case"])
def test_a_satellite_uses_its_capacity_and_no_more(name, model):
    for used, room in loads(scenario(name, model)):
        assert used.sum() == pytest.approx(min(STUDIES[name][1], room.sum()), rel=1e-4)
        assert ((used >= 0) & (used <= room * 1.00001)).all()


def test_a_beams_random_load_is_binomial():
    used = np.array(
        [each[1:][room[1:] == 120] for each, room in loads(scenario("leo-f", "random", slots=6))]
    )
    chance = 750 / scenario("leo-f", "full").constellations[0].payload.full_carriers
    assert used.std() == pytest.approx(np.sqrt(720 * chance * (1 - chance)) / 6, rel=0.03)


def test_worst_case_with_room_for_one_beam_picks_the_one_that_hurts_most():
    keys = {
        "constellation.orbits": {"longitudes_deg": [-40]},
        "constellation.traffic.model": "full",
    }
    full = example("geostationary", keys | {"route.bandwidth_mhz": 30})
    worst = full.changed({"constellation.traffic": {"model": "worst-case", "carriers": 20}})
    all_beams, one_beam = (skyhop.explain(each, "2026-03-01").beams for each in (full, worst))
    assert one_beam["beam"].tolist() == [all_beams["beam"][0]] * 3
    assert one_beam["i_dbw"][0] == pytest.approx(all_beams["i_dbw"][0])


def one_beam(traffic, bandwidth_mhz, **changes):
    """I/N by step, from one still beam of 100 channels of 0.1 MHz."""
    keys = {
        "constellation.orbits": {"longitudes_deg": [-58]},
        "constellation.beams": {"count": 1, "spacing_deg": 0, "beamwidth_deg": 20, "floor_db": 30},
        "constellation.carriers": {
            "eirp_dbw": 30,
            "bandwidth_khz": 100,
            "blocks_mhz": [[2177, 2187]],
        },
        "constellation.traffic": traffic,
        "route.bandwidth_mhz": bandwidth_mhz,
    }
    result = skyhop.run(example("direct-to-device", keys | changes), series=True)
    return 10 ** (result.series["i_n"].to_numpy(float) / 10)


@pytest.mark.parametrize(("carriers", "heard"), [(2, 2), (5, 4.5), (20, 5), (100, 5)])
def test_worst_case_fills_the_channels_that_a_narrow_receiver_hears(carriers, heard):
    """Its band has four channels whole, and half of one at each edge."""
    worst = one_beam({"model": "worst-case", "carriers": carriers}, 0.5)
    assert worst[0] / one_beam({"model": "full"}, 0.5)[0] == pytest.approx(heard / 5, rel=3e-3)


@pytest.mark.parametrize("on_the_ground", [False, True])
def test_random_traffic_draws_which_channels_are_busy(on_the_ground):
    cells = {"spacing_km": 50, "radius_km": 0, "latitude": -23, "longitude": -58}
    beams = {"cells": cells, "min_elevation_deg": 5, "beamwidth_deg": 20, "floor_db": 30}
    changes = {"constellation.beams": beams} if on_the_ground else {}
    busy = one_beam({"model": "random", "activity": 0.3}, 0.4, **changes)
    busy = 4 * busy / one_beam({"model": "full"}, 0.4, **changes)
    counts = np.bincount(busy.round().astype(int), minlength=5) / len(busy)
    assert counts == pytest.approx(stats.binom.pmf(range(5), 4, 0.3), abs=0.007)


def test_the_profile_follows_the_routes_solar_time():
    series = skyhop.run(
        scenario("leo-f", "random", profile=[0] * 9 + [1] + [0] * 14), series=True
    ).series
    hour = (series["time"].dt.hour + series["time"].dt.minute / 60 + 124.1 / 15) % 24
    assert hour[np.isfinite(series["i_n"])].agg(["min", "max"]).tolist() == pytest.approx(
        [9, 10], abs=0.03
    )


@pytest.mark.parametrize(("blocks", "carriers", "activity"), [(1, 115, 0.04), (4, 2, 0.3)])
def test_beams_on_one_place_have_a_binomial_load_far_into_its_tail(
    blocks, carriers, activity, tmp_path
):
    (tmp_path / "cells.csv").write_text(
        "latitude,longitude,block\n" + "".join(f"-23.5,-58,{n + 1}\n" for n in range(blocks))
    )
    width_mhz = carriers / 100
    changes = {
        "time.duration": "30 d",
        "constellation.orbits": {"longitudes_deg": [-58]},
        "constellation.beams.cells": tmp_path / "cells.csv",
        "constellation.beams.exclusion_km": 0,
        "constellation.carriers.bandwidth_khz": 10,
        "constellation.carriers.blocks_mhz": [
            [2180 + n * width_mhz, 2180 + (n + 1) * width_mhz] for n in range(blocks)
        ],
        "constellation.traffic": {"model": "random", "carriers": 1000, "activity": activity},
    }
    study = example("direct-to-device", changes)
    full = skyhop.run(
        study.changed({"constellation.traffic": {"model": "full"}, "time.duration": "2 s"})
    )
    busy = 10 ** (skyhop.run(study, series=True).series["i_n"] / 10) / (full.fdp_percent / 100)
    slots = blocks * carriers
    for percent in (20, 1, 0.01, 0.001):
        most = stats.binom.isf(percent / 100, slots, activity)
        seen = int((busy * slots > most - 0.5).sum())
        assert (
            stats.binomtest(seen, len(busy), stats.binom.sf(most - 1, slots, activity)).pvalue
            > 1e-3
        )
