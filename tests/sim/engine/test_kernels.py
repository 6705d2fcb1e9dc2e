import re

import numba
import numpy as np
import pytest
from scipy import stats

from skyhop.fading import Fading, Multipath
from skyhop.sim.engine.kernels import arrival, curves, fades, footprint, lattice, scalars
from skyhop.sim.engine.kernels.binning import uniforms
from skyhop.sim.engine.tables import curves as curve_tables
from skyhop.sim.engine.tally import Events
from skyhop.sim.radio import antennas


@numba.njit
def look_up(table, x):
    out = np.empty_like(x)
    curves.read(table, 0, x, len(x), out)
    return out


@numba.njit
def logarithms(x):
    return [(scalars.log2(each), scalars.exp2(scalars.log2(each))) for each in x]


@numba.njit
def depth(table, chance):
    cell, along = curves.locate(np.float32(chance), fades.DEPTH_CELL_BITS)
    return table[cell] + along * (table[cell + 1] - table[cell])


@pytest.mark.parametrize(
    "pattern",
    [
        antennas.F1245(35, 23.17),
        antennas.F699(60, 412),
        antennas.CircularWave(35, antennas.F1245(35, 23.17), 23.17),
        antennas.SideLobeEnvelope(35, 3.2, -25, 1.5),
        antennas.Parabolic(0, 0.3, 40),
        antennas.Tabulated(0, (0, 1, 30, 30.2, 60, 60, 180), (0, -3, -20, -55, -30, -50, -70)),
    ],
)
def test_a_table_is_within_tolerance_also_beside_steps(pattern):
    near_breaks = np.outer(pattern.breaks_deg, 1 + np.geomspace(1e-6, 1e-2, 30) * [[-1], [1]])
    angle_deg = np.clip(np.append(np.geomspace(1e-3, 179, 50_000), near_breaks), 0, 180)
    x = np.float32(4 * np.sin(np.radians(angle_deg) / 2) ** 2)
    tabled_db = 10 * np.log10(look_up(curve_tables.pattern_curve(pattern), x))
    assert np.abs(tabled_db - pattern.relative_db(angle_deg)).max() < 0.05


@pytest.mark.parametrize("p0_percent", [0.01, 10, 1900])
def test_the_table_of_fades_is_within_tolerance(p0_percent):
    multipath, chance = Multipath(p0_percent), np.geomspace(1e-9, 0.5, 2000)
    table = curve_tables.depth_table(Fading(multipath), deepest_db=200)
    for half, exceeded in zip(np.split(table, 2), (chance, 1 - chance), strict=True):
        tabled_db = 10 * np.log10([depth(half, each) for each in chance])
        assert tabled_db == pytest.approx(multipath.depth_db(100 * exceeded), abs=0.05)


def test_logarithm_and_power():
    x = np.geomspace(1e-30, 1e30, 5000, dtype=np.float32)
    logarithm, again = np.transpose(logarithms(x))
    assert logarithm == pytest.approx(np.log2(x.astype(float)), abs=1e-5)
    assert again == pytest.approx(x, rel=1e-5, abs=0)


def test_random_numbers_are_uniform_unrelated_and_tied_to_their_step():
    first, second = (uniforms(np.uint64(key), 0, 200_000) for key in (1, 2))
    assert stats.kstest(first, "uniform").pvalue > 0.01
    assert np.abs(np.corrcoef([first[1:], first[:-1], second[1:]]) - np.eye(3)).max() < 0.01
    assert np.array_equal(uniforms(np.uint64(1), 500, 10), first[500:510])


def test_the_hot_loops_are_vectorised():
    rows, row = np.ones((3, 64), np.float32), np.ones(64, np.float32)
    vector, one = (np.float32(1),) * 3, np.float32(1)
    words = np.zeros(64, np.int32)
    loops = {
        arrival.look: (vector, vector, one, rows, 64, rows, row, row),
        arrival.off_axis: (vector, rows, 0, 64, row),
        curves._read_lines: (row, row, row, 64, row),
        footprint._interpolate: (words, 8, one, words, row, row, 64, row),
        lattice._add_excess: (row, one, row, 0, 64, row),
    }
    for loop, arguments in loops.items():
        signature = tuple(map(numba.typeof, arguments))
        loop.compile(signature)
        assert re.search(r"(fmul|fadd|fsub)[^\n]*<\d+ x float>", loop.inspect_llvm(signature)), loop


@pytest.mark.parametrize("share", [0.05, 0.6, 0.98, 1])
def test_events_do_not_depend_on_where_chunks_end(share):
    rng = np.random.default_rng(3)
    over = rng.random(600) < share
    first, *rest = map(Events.among, np.array_split(over, 75))
    for later in rest:
        first.add(later)
    runs = [len(run) for run in "".join("x" if each else " " for each in over).split()]
    assert sorted(first.by_length().elements()) == sorted(runs)
