import numpy as np
import pandas as pd
import pytest
from support import CONFIGS, REAL, example, needs_real, short

import skyhop
from skyhop import InputError
from skyhop.sim.engine.stepped import SteppedPlan

EIRP = "constellation.0.carriers.eirp_dbw"


@pytest.fixture
def chunks(monkeypatch):
    """The scenarios of the chunks that run. One with the seed 13 fails."""
    seen, real = [], SteppedPlan.chunk

    def chunk(plan, *arguments):
        seen.append(plan.scenario)
        if plan.scenario.settings.sampling.seed == 13:
            raise MemoryError("unlucky")
        return real(plan, *arguments)

    monkeypatch.setattr(SteppedPlan, "chunk", chunk)
    return seen


def test_each_point_of_a_sweep_is_a_single_run(tmp_path):
    vary = {"fading.p0_percent": [3, 30], "route.video.noise_formula": "printed,fm-theory"}
    check = {"sampling.long_run_check": True}
    done = skyhop.sweep(short(check), vary, tmp_path, report=False)
    assert list(done.table)[:6] == [*vary, "name", "quantity", "percent", "limit_db"]
    assert len(pd.read_csv(tmp_path / "sweep.csv")) == 4 * 5
    for values, rows in done.table.groupby(list(vary)):
        single = skyhop.run(short(check | dict(zip(vary, values, strict=True))))
        assert rows[single.criteria.columns].reset_index(drop=True).equals(single.criteria)
        assert done.result(rows["point"].iloc[0]).cdf.equals(single.cdf)


def test_points_share_their_random_numbers():
    margins_db = skyhop.sweep(short(), {EIRP: "20:30:2"}).margins["F.1331 short-term"]
    assert np.diff(margins_db) == pytest.approx(-2, abs=0.005)


def test_a_sweep_checks_first_runs_only_what_is_missing_and_outlives_a_failure(chunks, tmp_path):
    with pytest.raises(InputError, match=r"at the point sampling\.seed=-1"):
        skyhop.sweep(short(), {"sampling.seed": [1, -1]}, tmp_path)
    assert not chunks
    first = skyhop.sweep(short(), {"sampling.seed": [1, 13, 2]}, tmp_path, report=False)
    assert first.failures == ["sampling.seed=13: MemoryError: unlucky"]
    assert first.margins["sampling.seed"].tolist() == [1, 2]
    chunks.clear()
    wider = skyhop.sweep(short(), {"sampling.seed": "1:3:1"}, tmp_path, report=False)
    assert [each.settings.sampling.seed for each in chunks] == [3]
    assert len(wider.margins) == 3


def test_a_sweep_from_the_scenarios_own_table(tmp_path):
    path = skyhop.example("geostationary", tmp_path)
    path.write_text(
        path.read_text() + '[sweep]\nroute.transmit_dbw = "-8:-6:2"\n"time.step" = ["1 min"]\n'
    )
    assert skyhop.sweep(skyhop.load(path)).margins.iloc[:, :2].to_numpy().tolist() == [
        [-8, "1 min"],
        [-6, "1 min"],
    ]


def test_azimuth_finds_a_narrow_beam_on_a_satellite_at_the_horizon():
    link = {
        "latitude": 60,
        "longitude": 0,
        "hops": 1,
        "hop_km": 2,
        "height_m": 10,
        "frequency_mhz": 2490,
    }
    changes = {"route.stations": link, "route.antenna.gain_dbi": 42, "time.duration": "10 s"}
    scenario = example("leo-digital", changes | {"constellation.orbits": {"longitudes_deg": [72]}})
    position_km = skyhop.orbits.GeostationaryEphemeris([72]).states(0)[0, 0, :3]
    azimuth_deg, elevation_deg, _ = skyhop.orbits.look_angles(60, 0, 10, position_km)
    assert 0 < elevation_deg < 0.3
    found = skyhop.azimuth(scenario)
    assert found.worst_bearing_deg == pytest.approx(azimuth_deg + 180, abs=0.06)
    assert "can pass over the main beam" in skyhop.azimuth(scenario, step_deg=45).warnings[-1]


def test_solving_for_a_masks_level_gives_the_margin():
    scenario = short({}, "leo-digital")
    margin_db = skyhop.run(scenario).criteria["margin_db"].min()
    solution = skyhop.solve(scenario, "constellation.Voice.pfd_mask.dbw_m2_mhz")
    assert margin_db - 0.011 < solution.value <= margin_db + 1e-4
    assert "or less. FDP decides" in solution.conclusion


def test_solving_for_an_exclusion_distance_ends_on_the_side_that_passes():
    key = "constellation.0.beams.exclusion_km"
    scenario = short({"time.step": "20 s"}, "direct-to-device")
    distance_km = skyhop.solve(scenario, key).value
    margins_db = [
        skyhop.run(scenario.changed({key: distance_km * f})).criteria["margin_db"].min()
        for f in (1, 0.99)
    ]
    assert margins_db[0] >= 0 > margins_db[1]


def test_solving_says_so_when_no_value_does():
    thermal = skyhop.solve(short(), EIRP)
    assert (thermal.value, "on thermal noise alone" in thermal.conclusion) == (None, True)
    assert skyhop.solve(short(), EIRP, criteria=["F.1331"]).value == pytest.approx(30, abs=2)
    assert (
        "still fails"
        in skyhop.solve(short(), EIRP, criteria=["F.1331"], between=(50, 60)).conclusion
    )
    assert (
        "met at every"
        in skyhop.solve(short(), EIRP, criteria=["F.1331"], between=(0, 9)).conclusion
    )
    with pytest.raises(InputError, match="did you mean eirp_dbw"):
        skyhop.solve(short(), "constellation.0.carriers.eirp")
    with pytest.raises(InputError, match="no criterion"):
        skyhop.solve(short(), EIRP, criteria=["F.13"])


@pytest.mark.parametrize("name", ["leo-digital", "direct-to-device"])
def test_a_screened_link_has_the_figures_of_its_own_run(name, tmp_path):
    scenario, register = (
        short({"time.step": "20 s"}, name),
        pd.read_csv(CONFIGS / "register.csv", comment="#"),
    )
    register["frequency_mhz"] += scenario.hops[0].frequency_mhz - 2490
    register.loc[1, "rx_latitude"] = 95
    register.rename(columns={"gain_dbi": "Ganancia"}).to_csv(
        tmp_path / "links.csv", sep=";", decimal=",", index=False
    )
    done = skyhop.screen(scenario, tmp_path / "links.csv", columns={"gain_dbi": "Ganancia"})
    assert done.rejected["place"].tolist() == ["links.csv, line 3"]
    assert done.table["margin_db"][:3].is_monotonic_increasing
    assert done.table["name"].iloc[-1] == "Tower to Farm"
    for link in register.drop(1).itertuples():
        (tmp_path / "one.csv").write_text(
            "latitude,longitude,height_m,frequency_mhz,bandwidth_mhz,gain_dbi\n"
            f"{link.tx_latitude},{link.tx_longitude},{link.tx_ground_m + link.tx_mast_m},,,\n"
            f"{link.rx_latitude},{link.rx_longitude},{link.rx_ground_m + link.rx_mast_m},"
            f"{link.frequency_mhz},{link.bandwidth_mhz},{link.gain_dbi}\n"
        )
        alone = skyhop.run(scenario.changed({"route.stations": tmp_path / "one.csv"}))
        assert done.table.set_index("name")["fdp_percent"][link.name] == pytest.approx(
            alone.fdp_percent, rel=1e-3
        )


@needs_real
def test_the_fcc_register():
    scenario = short({"constellation.pfd_mask.band_mhz": [2110, 2200]}, "leo-digital")
    done = skyhop.screen(scenario, REAL / "links/fcc-uls-2015-links.csv")
    assert len(done.table) + len(done.rejected) == 123
    assert done.rejected["reason"].str.contains("00M0F7W").all()
    first = done.table.set_index("place").loc["fcc-uls-2015-links.csv, line 2"]
    assert (first["bandwidth_mhz"], first["gain_dbi"]) == (3.5, 35.7)
    assert first["length_km"] == pytest.approx(21.2, abs=0.05)


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("leo-f", {}),
        ("leo-f", {"constellation.traffic": {"model": "uniform", "carriers": 750}}),
        ("leo-f", {"constellation.traffic": {"model": "random", "carriers": 750}}),
        ("leo-f", {"constellation.traffic": {"model": "worst-case", "carriers": 750}}),
        (
            "leo-f",
            {
                "constellation.eirp_mask": {
                    "band_mhz": [2170, 2200],
                    "nadir_deg": [0, 20],
                    "dbw_mhz": [40, 30],
                }
            },
        ),
        ("geostationary", {}),
        ("leo-digital", {}),
        ("direct-to-device", {}),
    ],
)
def test_a_budget_adds_up_to_the_series(name, changes):
    scenario = short({"fading.model": "none", **changes}, name)
    series = skyhop.run(scenario, series=True).series
    for step in (3, series["i_n"].idxmax(), len(series) - 1):
        budget = skyhop.explain(scenario, series["time"][step].to_pydatetime())
        expected = series.iloc[step, 1:].to_dict() | {"engine_i_n": series["i_n"][step]}
        assert budget.route == pytest.approx(expected, abs=0.02)
        rows = budget.beams.dropna(subset="source_dbw")
        added = rows.eval(
            "source_dbw + beam_db - path_loss_db - gas_loss_db + gain_dbi - feeder_loss_db"
        )
        assert added.to_numpy() == pytest.approx(rows["i_dbw"].to_numpy())
    with pytest.raises(InputError, match="outside the run"):
        skyhop.explain(scenario, "2020-01-01")


def test_varying_a_key_that_a_column_overrides_is_flagged():
    assert (
        "no effect on 1 of the 3"
        in skyhop.sweep(short({}, "geostationary"), {"route.antenna.gain_dbi": [30]}).warnings[0]
    )


def test_excluding_every_cell_is_no_solution():
    loud = example("direct-to-device", {"time.duration": "10 min", EIRP: 70})
    solution = skyhop.solve(loud, "constellation.0.beams.exclusion_km")
    assert (solution.value, "leaves a cell" in solution.conclusion) == (None, True)
