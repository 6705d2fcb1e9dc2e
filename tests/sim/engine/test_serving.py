"""The rules by which satellites serve ground cells."""

import json

import baseline
import numpy as np
import pytest
from support import example

import skyhop
from skyhop.sim.engine.stepped import SteppedPlan
from skyhop.sim.engine.survey import glimpses
from skyhop.sim.engine.tables.cells import tiled_cells

BEAMS = "constellation.beams"


def study(changes):
    base = {"time.duration": "20 min", "constellation.traffic": {"model": "full"}}
    return example("direct-to-device", base | changes)


def square(folder, west, south, side_deg):
    corners = [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]
    ring = [[west + x * side_deg, south + y * side_deg] for x, y in corners]
    (folder / "area.json").write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
    return str(folder / "area.json")


def servers(scenario, step):
    """Each cell's satellite or -1, and all the satellites' positions."""
    plan = SteppedPlan(scenario)
    (glimpse,) = glimpses(plan, 0, plan.moments(np.array([step])), one_batch=True)
    slot, found = glimpse.work.loads.server, np.empty(len(glimpse.payload.beams.block), int)
    satellite = glimpse.work.sightings.satellite[slot].astype(int)
    found[tiled_cells(glimpse.payload.beams)[0]] = np.where(slot < 0, -1, satellite)
    return found, plan.trackers[0].states(np.array([2.0 * step]))[0, :, :3]


@pytest.mark.parametrize("latitude", [0, 35, -62, 80, 88])
@pytest.mark.parametrize("avoided_deg", [3, 18, 45])
def test_the_arc_is_avoided_by_just_that_angle(latitude, avoided_deg):
    scenario = study(
        {
            "route.stations.latitude": latitude,
            "constellation.orbits": {"planes": 4, "per_plane": 3, "altitude_km": 5000}
            | {"inclination_deg": 70, "phasing_deg": 25},
            f"{BEAMS}.cells": {"spacing_km": 400, "radius_km": 3000},
            f"{BEAMS}.min_elevation_deg": 0,
            f"{BEAMS}.gso_avoidance_deg": avoided_deg,
        }
    )
    cells, (ours, position_km) = scenario.constellations[0].cells, servers(scenario, 77)
    theirs = baseline.serving(cells, position_km[None], None)[0]
    apart_deg = baseline.from_the_arc_deg(cells, position_km)
    clear = (np.abs(apart_deg - avoided_deg) > 0.1).all(axis=1)
    assert clear.mean() > 0.9
    assert np.array_equal(ours[clear], theirs[clear])


def test_random_selection_is_fair_and_new_at_each_step():
    changes = {"constellation.orbits": {"longitudes_deg": [-90, -60, -30, 10]}}
    scenario = study(changes | {f"{BEAMS}.selection": "random"})
    chosen = np.array([servers(scenario, step)[0] for step in range(20)])
    # The last is under the least elevation.
    assert np.bincount(chosen.ravel(), minlength=4) / chosen.size == pytest.approx(
        [1 / 3, 1 / 3, 1 / 3, 0], abs=0.025
    )
    for one, other in ((chosen[1:], chosen[:-1]), (chosen[:, 1:], chosen[:, :-1])):
        assert np.mean(one == other) == pytest.approx(1 / 3, abs=0.025)


def test_random_selection_has_bounds_and_the_mean_of_the_plain_reference():
    scenario = study({f"{BEAMS}.selection": "random", "time.duration": "1 h"})
    result = skyhop.run(scenario, threads=1)
    low, high = (result.summary[f"fdp_percent_{each}"] for each in ("low", "high"))
    theirs = 100 * baseline.linear(baseline.series(scenario)[1]).mean()
    assert 0 < high - low < 0.2 * theirs
    assert result.fdp_percent == pytest.approx(theirs, abs=high - low)
    assert skyhop.run(scenario, threads=2).fdp_percent == result.fdp_percent


def test_power_control_holds_the_pfd_in_a_cell(tmp_path):
    (tmp_path / "cells.csv").write_text("latitude,longitude,offset_db\n-23.5,-58,-7\n")
    receiver = {"latitude": -23.5, "longitude": -58, "height_m": 0, "frequency_mhz": 2182}
    scenario = study(
        {
            "route.stations": receiver | {"azimuth_deg": 0, "elevation_deg": 0},
            f"{BEAMS}.cells": str(tmp_path / "cells.csv"),
            f"{BEAMS}.exclusion_km": 0,
            f"{BEAMS}.power_control": True,
            "time.duration": "3 h",
        }
    )
    level_db = skyhop.run(scenario).tables["receiver_pfd"]["pfd_dbw_m2_mhz"].dropna()
    assert len(level_db) > 45
    # 42 dBW in 5 MHz, from about 603 km.
    expected_db = 42 - 7 - 10 * np.log10(5 * 4 * np.pi * 603e3**2)
    assert level_db.to_numpy() == pytest.approx(expected_db, abs=0.1)


def test_zones_of_back_off_count_from_the_edge_and_the_first_wins(tmp_path):
    zones = [{"within_km": 100, "db": 10}, {"within_km": 200, "db": 4}]
    area = {"spacing_km": 30, "area": square(tmp_path, -3, -3, 6), "margin_km": 50}
    scenario = study({f"{BEAMS}.cells": area, f"{BEAMS}.backoff": zones})
    assert not scenario.warnings
    for cells in (own := scenario.constellations[0].cells, own.moved(np.array([0.2, 0.7, 0.4]))):
        inside_km = 111 * (3 - np.maximum(abs(cells.latitude_deg), abs(cells.longitude_deg)))
        assert 49 < inside_km.min() < 60
        for low_km, high_km, offset_db in ((0, 99, -10), (101, 198, -4), (202, 400, 0)):
            assert set(cells.offset_db[(inside_km > low_km) & (inside_km < high_km)]) == {offset_db}
    (warning,) = scenario.changed({f"{BEAMS}.backoff": zones[::-1]}).warnings
    assert "backoff.1 holds for no cell" in warning


@pytest.mark.parametrize(("longitude", "sends"), [(-58, True), (-61.9, False), (-70, False)])
def test_a_satellite_sends_only_over_the_area_less_its_margin(longitude, sends, tmp_path):
    area = {"spacing_km": 100, "area": square(tmp_path, -62, -4, 8), "margin_km": 30}
    changes = {f"{BEAMS}.cells": area, "constellation.orbits": {"longitudes_deg": [longitude]}}
    anywhere, over = (study(changes | {f"{BEAMS}.over_area": x}) for x in (False, True))
    assert skyhop.run(over).fdp_percent == skyhop.run(anywhere).fdp_percent * sends


@pytest.mark.parametrize("model", ["worst-case", "random"])
def test_explain_adds_up_with_every_rule(model, tmp_path):
    array = {"pattern": "M.2101", "rows": 36, "columns": 20, "spacing_wavelengths": 0.5}
    beams = array | {"element_gain_dbi": 4.11, "element_beamwidth_deg": [118, 112]}
    beams |= {
        "cells": {"spacing_km": 150, "area": square(tmp_path, -70, -35, 20)},
        "min_elevation_deg": 25,
        "selection": "random",
        "gso_avoidance_deg": 10,
        "power_control": True,
        "over_area": True,
        "backoff": [{"within_km": 300, "db": 6}],
    }
    changes = {BEAMS: beams, "constellation.traffic": {"model": model, "carriers": 9}}
    changes["constellation.carriers.out_of_band"] = "SM.1541"
    for time in ({}, {"time": {"start": "2026-01-01", "mode": "long-run"}}):
        budget = skyhop.explain(study(changes | time), 100)
        assert budget.route["i_n"] == pytest.approx(budget.route["engine_i_n"], abs=0.02)
        rows = budget.beams.dropna(subset="source_dbw")
        gains = rows[["source_dbw", "power_db", "beam_db", "gain_dbi"]].sum(axis=1)
        losses = rows[["path_loss_db", "gas_loss_db", "feeder_loss_db"]].sum(axis=1)
        assert rows["power_db"].any()
        assert (gains - losses).to_numpy() == pytest.approx(rows["i_dbw"].to_numpy())


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"over_area": True}, "beams.over_area.*needs a service area"),
        ({"backoff": [{"within_km": 9, "db": 3}]}, "beams.backoff.*offset_db"),
        ({"cells": {"spacing_km": 9, "aera": "a.kml"}}, "did you mean area"),
        ({"side_lobe_db": 20, "gain_dbi": 30, "pattern": "S.672", "floor_db": None}, "its sign"),
        ({"pattern": "M.2101"}, "beams.rows.*missing"),
    ],
)
def test_keys_that_do_not_fit_are_refused(changes, message):
    with pytest.raises(skyhop.InputError, match=message):
        study({f"{BEAMS}.{key}": value for key, value in changes.items()})
