"""Leakage out of band and a receiver's selectivity."""

import numpy as np
import pytest
from support import short

import skyhop
from skyhop.sim.radio.spectra import Passband, Sm1541, Spectrum, parts


def share_db(spectrum, *passband):
    """Of a carrier from 2000 to 2005 MHz."""
    share = parts(np.array([2000.0]), 5.0, spectrum, Passband(*passband)).share.sum()
    return 10 * np.log10(share) if share else -np.inf


@pytest.mark.parametrize("side", [-1, 1])
def test_the_channels_beside_a_carrier(side):
    bands = [(2000 + 5 * side * n, 2005 + 5 * side * n) for n in (1, 2, 3)]
    assert [share_db(Sm1541(), *x) for x in bands] == pytest.approx(
        [-7.95, -23.15, -np.inf], abs=0.006
    )
    assert [share_db(Spectrum((45, 50)), *x) for x in bands] == pytest.approx([-45, -50, -np.inf])
    assert [share_db(Spectrum(), *x) for x in bands] == [-np.inf] * 3


def test_leakage_and_selectivity_add_as_the_usual_ratio_has_it():
    expected_db = 10 * np.log10(10**-4.5 + 10**-3.3)
    assert share_db(Spectrum((45,)), 2005, 2010, 33) == pytest.approx(expected_db, abs=1e-6)
    # Only half of the carrier is within one bandwidth of this receiver.
    assert share_db(Spectrum(), 2007.5, 2012.5, 30) == pytest.approx(-33.01, abs=0.001)


def test_a_band_takes_what_its_parts_take():
    rng = np.random.default_rng(2)
    for spectrum in (Sm1541(), Spectrum((20, 31, 40))):
        for low, middle, high in np.sort(rng.uniform(1980, 2025, (50, 3))):
            halves_db = share_db(spectrum, low, middle), share_db(spectrum, middle, high)
            whole = 10 ** (share_db(spectrum, low, high) / 10)
            assert sum(10 ** (each / 10) for each in halves_db) == pytest.approx(whole)


def neighbour(lower_mhz, changes=None):
    """One carrier that is as wide as the receiver, whose band starts at 2175 MHz."""
    carriers = {"eirp_dbw": 42, "bandwidth_khz": 14000, "blocks_mhz": [[lower_mhz, lower_mhz + 14]]}
    changes = {"constellation.carriers": carriers, "time.duration": "20 min", **(changes or {})}
    return short(changes | {"constellation.traffic": {"model": "full"}}, "direct-to-device")


def test_a_neighbouring_band_is_warned_of_until_it_is_modelled():
    assert any(
        "carriers.out_of_band and route.selectivity_db" in x for x in neighbour(2189).warnings
    )
    assert not any("beside" in each for each in neighbour(2300).warnings)
    leaky = neighbour(
        2189, {"constellation.carriers.out_of_band": [30], "route.selectivity_db": 30}
    )
    assert not leaky.warnings
    ratio = skyhop.run(leaky).fdp_percent / skyhop.run(neighbour(2175)).fdp_percent
    assert ratio == pytest.approx(2e-3 * (2182 / 2196) ** 2, rel=1e-4)
    budget = skyhop.explain(leaky, 5)
    assert set(budget.beams["out_of_band_percent"].dropna()) == {100}
    assert budget.route["i_n"] == pytest.approx(budget.route["engine_i_n"], abs=0.02)


def test_random_traffic_fills_the_channels_that_leak_one_by_one():
    """Only the last of ten channels reaches the receiver, and it is busy a fifth of the time."""
    carriers = {"eirp_dbw": 42, "bandwidth_khz": 1000, "blocks_mhz": [[2165, 2175]]}
    changes = {
        "constellation.orbits": {"longitudes_deg": [-58]},
        "constellation.beams.cells.radius_km": 0,
        "constellation.beams.exclusion_km": 0,
        "constellation.carriers": carriers | {"out_of_band": [70]},
        "constellation.traffic": {"model": "random", "activity": 0.2},
        "time.duration": "2 h",
    }
    i_n_db = skyhop.run(short(changes, "direct-to-device"), series=True).series["i_n"]
    assert np.mean(i_n_db > i_n_db.max() - 3) == pytest.approx(0.2, abs=0.03)
