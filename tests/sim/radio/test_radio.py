"""Check values are from independent implementations of each Recommendation."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import example

from skyhop.sim.radio import antennas, beams
from skyhop.sim.radio.antennas import F699, F1245, SideLobeEnvelope, SlopedBeam
from skyhop.sim.radio.carriers import FrequencyPlan
from skyhop.sim.radio.spectra import Passband


def dish(kind, gain_dbi):
    return kind(gain_dbi, antennas.diameter_in_wavelengths(gain_dbi))


SMALL, LARGE, BEAM = [1, 3, 5, 10, 30, 90], [0.2, 0.7, 10, 90], [2, 4, 8, 15, 40, 120]
PATTERNS = [
    (dish(F1245, 33), SMALL, [32.153, 25.376, 15.201, 7.675, -4.253, -9.325]),
    (dish(F699, 33), SMALL, [32.153, 25.376, 20.975, 14.350, 2.422, -2.650]),
    (dish(F1245, 50), LARGE, [48.302, 32.873, 4, -13]),
    (dish(F699, 50), LARGE, [48.302, 33.725, 7, -10]),
    (SideLobeEnvelope(35, 3.2, -20, 2), BEAM, [30.312, 16.250, 15, 10.719, 0.069, 3.75]),
    (SideLobeEnvelope(35, 3.2, -20, 1.5), BEAM, [30.807, 23.141, 15, 10.719, 0.069, 3.75]),
    (SlopedBeam(35, 3.2, 1.5, 5), BEAM, [30.312, 22.704, 15.178, 8.353, 5, 5]),
    (SlopedBeam(35, 3.2, 2, 3), BEAM, [30.312, 20.577, 13.051, 6.226, 3, 3]),
    (antennas.Parabolic(0, 3.4, 25), [1.7, 3.4, 90], [-3, -12, -25]),
    (antennas.Tabulated(30, (0, 10, 10, 180), (0, -20, -30, -47)), [5, 95], [20, -8.5]),
]


@pytest.mark.parametrize(("pattern", "angles_deg", "gains_dbi"), PATTERNS)
def test_patterns(pattern, angles_deg, gains_dbi):
    assert pattern.gain_dbi(angles_deg) == pytest.approx(gains_dbi, abs=1e-3)
    assert np.isfinite(pattern.gain_dbi([0, 90, 180, *pattern.breaks_deg])).all()
    assert pattern.relative_db(pattern.beamwidth_deg / 2) == pytest.approx(-3, abs=0.01)


@given(st.floats(15, 70))
def test_f699_has_no_step_and_lies_above_f1245(gain_dbi):
    envelope, angle_deg = dish(F699, gain_dbi), np.geomspace(1e-3, 180, 20_000)
    assert np.abs(np.diff(envelope.gain_dbi(angle_deg))).max() < 0.1
    assert (envelope.gain_dbi(angle_deg) >= dish(F1245, gain_dbi).gain_dbi(angle_deg) - 0.01).all()


def test_polarisation_helps_only_in_the_main_beam():
    plain, circular = (
        example("leo-f", {"propagation.polarisation_advantage": each}).hops[0].antenna
        for each in (False, True)
    )
    angle_deg = [0, 1.5, 1.52, 30]
    assert plain.gain_dbi(angle_deg) - circular.gain_dbi(angle_deg) == pytest.approx(
        [1.7, 1.7, 0, 0]
    )


@pytest.mark.parametrize(("blocks", "reuse_squared"), [(3, 3), (4, 4), (7, 7)])
def test_beams_of_one_block_keep_the_reuse_distance(blocks, reuse_squared):
    spacings, bearing, block = beams.hexagons(163, blocks)
    assert spacings.max() ** 2 == pytest.approx(43)
    place = spacings * np.exp(1j * bearing)
    apart = np.abs(place[:, None] - place)[block[:, None] == block]
    assert apart[apart > 0].min() ** 2 == pytest.approx(reuse_squared)


def test_ties_in_the_lattice_go_to_the_smaller_bearing():
    assert np.degrees(beams.hexagons(4, 1)[1]) == pytest.approx([0, 0, 60, 120])


def test_a_block_holds_whole_carriers_and_a_band_cuts_them():
    plan = FrequencyPlan(0, 0.1, ((2000.0, 2000.3), (2001.0, 2001.25)))
    assert plan.counts.tolist() == [3, 2]
    assert plan.taken(0, Passband(2000.13, 2002)).width_mhz == pytest.approx([0.07, 0.1])


def test_the_link_budget_of_table_1():
    straight = {"latitude": 0, "longitude": 0, "hops": 1, "hop_km": 49.4, "height_m": 100}
    changes = {"route.stations": straight | {"frequency_mhz": 2185}, "route.transmit_dbw": 10}
    (hop,) = example("leo-f", changes).hops
    assert hop.carrier_dbw == pytest.approx(-63.11, abs=0.005)
    assert hop.noise_dbw == pytest.approx(-203.975 + 73.010 + 10, abs=0.002)


def test_f699_under_1_ghz_is_continuous_down_to_its_own_back_lobe():
    low = antennas.F699Low(20, antennas.diameter_in_wavelengths(20))
    assert low.gain_dbi([120, 180]) == pytest.approx(-5.1, abs=0.05)
    assert low.gain_dbi(60) == pytest.approx(52 - 6.15 - 25 * np.log10(60), abs=0.01)
    assert np.abs(np.diff(low.gain_dbi(np.arange(0, 180, 0.01)))).max() < 0.02
