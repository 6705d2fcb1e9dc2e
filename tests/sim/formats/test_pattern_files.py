from contextlib import suppress

import numpy as np
import pytest
from damage import damaged, quick
from hypothesis import given
from support import REAL, needs_real

from skyhop.errors import InputError
from skyhop.sim.formats.patterns.files import read_pattern

ANGLES, RELATIVE = [0, 2, 10, 48, 48, 180], [0, -3, -25, -37, -42, -42]
SIDE = list(zip(ANGLES, RELATIVE, strict=True))
BOTH = [(-angle, gain) for angle, gain in SIDE[:0:-1]] + SIDE
CIRCLE = SIDE + [(360 + angle, gain) for angle, gain in BOTH[1:6]]


def rows(points, offset=0, sign=1, between=","):
    return "".join(f"{angle}{between}{sign * gain + offset}\n" for angle, gain in points)


def cut(points=BOTH, polarisation="H/H", offset=0):
    return f"PATCUT:,AZ\nPOLARI:,{polarisation}\nNUPOIN:,{len(points)}\n{rows(points, offset)}"


def nsma(*cuts, units="DBI/DBR", gain=33):
    head = f"REVNUM:,NSMA WG16.99.050\nGUNITS:,{units}\nMDGAIN:,{gain}\nNUMCUT:,{len(cuts)}\n"
    return head + "".join(cuts) + "ENDFIL:,EOF\n"


def msi(gain="33 dBi", sign=-1):
    points = f" {len(CIRCLE)}\n{rows(CIRCLE, 0, sign, ' ')}"
    return f"NAME Demo\nGAIN {gain}\nTILT ELECTRICAL\nHORIZONTAL{points}VERTICAL{points}"


def read(text):
    return read_pattern(text.encode(), "a")


FORMS = {
    "absolute": ("angle_deg,gain_dbi\n" + rows(SIDE, 33), 33, ""),
    "dBd": ("Angle (°);Gain (dBd)\n" + rows(SIDE, 30.85, between=";").replace(".", ","), 33, ""),
    "falling": ("theta,gain\n" + rows(SIDE[::-1], 33), 33, ""),
    "two sides": ("angle,gain\n" + rows(BOTH, 33), 33, ""),
    "circle": ("azimuth,gain\n" + rows(CIRCLE, 33), 33, ""),
    "relative": ("angle,relative_db\n" + rows(SIDE), None, ""),
    "discrimination": ("angle,Discrimination (dB)\n" + rows(SIDE, 0, -1), None, ""),
    "dB, relative": ("angle,gain_db\n" + rows(SIDE), None, ""),
    "dB, absolute": ("angle,gain_db\n" + rows(SIDE, 33), 33, "read as dBi"),
    "a tolerance": (nsma(cut(), gain="33.0,0.5"), 33, ""),
    "a whole tolerance": (nsma(cut(), gain="33,1"), 33, ""),
    "a decimal comma": (nsma(cut(), gain="33,5").replace("MDGAIN:,", "MDGAIN:;"), 33.5, ""),
    "dBi, relative": ("angle,gain_dbi\n" + rows(SIDE), None, "read as relative"),
    "short": ("angle,gain\n" + rows(SIDE[:-1], 33), 33, "stops at 48°"),
    "nsma": (nsma(cut(), cut([(-180, 0), (180, 0)], "H/V")), 33, ""),
    "nsma, saved by Excel": (nsma(cut()).replace("\n", ",,\r\n"), 33, ""),
    "nsma, dBd": (nsma(cut(), units="DBD/DBR", gain=30.85), 33, ""),
    "nsma, absolute": (nsma(cut(offset=30.85), units="DBI/DBD"), 33, ""),
    "nsma, not relative": (nsma(cut(offset=33)), 33, "read as DBI"),
    "nsma, not absolute": (nsma(cut(), units="DBI/DBI"), 33, "relative to MDGAIN"),
    "nsma, no end": (nsma(cut()).replace("ENDFIL:,EOF", ""), 33, "cut short"),
    "msi": (msi(), 33, ""),
    "msi, negative": (msi("30,85 dBd", 1), 33, ""),
    "msi, no unit": (msi("30.85"), 33, "it is dBd"),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_of_one_pattern(form):
    text, peak_dbi, warning = FORMS[form]
    pattern = read(text)
    assert pattern.angle_deg.tolist() == ANGLES
    assert pattern.relative_db == pytest.approx(RELATIVE)
    assert pattern.peak_dbi == peak_dbi
    assert [warning in text for text in pattern.warnings] == [True] * bool(warning)


def test_the_envelope_is_the_highest_cut_between_the_points_too():
    random = np.random.default_rng(1)
    cuts = []
    for _ in range(3):
        angles = np.sort([-180, 0, 180, *random.uniform(-180, 180, 12)])
        cuts.append((angles, np.where(angles == 0, 0, random.uniform(-60, -1, 15))))
    pattern = read(nsma(*(cut(list(zip(*each, strict=True))) for each in cuts)))
    at = np.linspace(0, 180, 5000)
    highest = np.max([np.interp(side * at, *each) for each in cuts for side in (1, -1)], axis=0)
    assert np.interp(at, pattern.angle_deg, pattern.relative_db) == pytest.approx(highest, abs=1e-5)


def test_a_narrow_cut_counts_only_where_it_was_measured():
    pattern = read(nsma(cut(), cut([(-5, -4), (0, 0), (5, -4)], "V/V")))
    gains = np.interp([4.5, 10, 180], pattern.angle_deg, pattern.relative_db)
    assert gains == pytest.approx([-3.6, -25, -42])


def test_a_peak_off_the_axis_is_pointed_out():
    pattern = read("angle,gain\n0,20\n4,30\n180,-10\n")
    assert (pattern.peak_dbi, pattern.relative_db.tolist()) == (30, [-10, 0, -40])
    assert "4° off the axis" in pattern.warnings[0]


def test_angles_out_of_order_are_pointed_out():
    assert "out of order near 150°" in read("angle,gain\n0,30\n150,5\n20,0\n180,-9").warnings[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("angle,dB down\n0,0\n180,40", "no column of gains"),
        ("angle,gain\n0,33", "two angles"),
        ("angle,gain\n1,33\n180,0", "gain at 0°"),
        ("angle,gain\n0,33\n400,0", "from 0 to 400"),
        ("angle,gain\n0,3315\n180,0", "decimal mark"),
        ("angle,gain\n0,1\n180,0.001", "ratios"),
        ("angle,gain\n" + rows(SIDE, 0, -1), "discrimination_db"),
        ("angle,relative_db\n" + rows(SIDE, 33), "call the column gain_dbi"),
        ("angle,gain\n" + rows(SIDE, 33) + rows(SIDE, 3), "comes twice"),
        (nsma(cut(polarisation="V/H")), "no co-polar cut"),
        (nsma(cut(), units="DBI/VOLT"), "line 2: GUNITS"),
        (nsma(cut(offset=12)), "neither 0 nor MDGAIN"),
        (nsma(cut(offset=12), units="DBI/DBI"), "while MDGAIN is 33"),
        (nsma(cut()).replace("2,-3\n", "2,-3,5\n"), "line 12: .* not an angle and a gain"),
        (nsma(cut()).partition("\n2,")[0], "6 points, not 11"),
        (nsma(cut(), cut()).rpartition("PATCUT")[0], "NUMCUT says 2"),
        (nsma(cut()) * 2, "second antenna"),
        (msi().rpartition("180 ")[0], "points, not 11"),
    ],
    ids=range(18),
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


@quick
@given(damaged(*(text.encode() for text, _, _ in FORMS.values())))
def test_damage_gives_a_sound_pattern_or_an_input_error(content):
    with suppress(InputError):
        pattern = read_pattern(content, "a")
        assert (pattern.angle_deg[0], pattern.angle_deg[-1]) == (0, 180)
        assert (np.diff(pattern.angle_deg) >= 0).all()
        assert np.isfinite(pattern.relative_db).all() and pattern.relative_db.max() == 0


@needs_real
@pytest.mark.parametrize(
    ("name", "peak_dbi", "warning"),
    [
        ("radio-innovation-763mhz.msi", 18.5, ""),
        ("anonymous-2450mhz.msi", 7.69 + 2.15, ""),
        ("tongyu-791mhz.msi", 10, "off the axis"),
        ("tongyu-791mhz-converted.adf", 10, "read as DBI"),
    ],
)
def test_published_files(name, peak_dbi, warning):
    pattern = read_pattern((REAL / "antennas" / name).read_bytes(), name)
    assert pattern.peak_dbi == pytest.approx(peak_dbi, abs=0.06)
    assert warning in " ".join(pattern.warnings)


def test_linear_points_are_field_strengths():
    pattern = read(nsma(cut([(-180, 0.001), (0, 1), (180, 0.001)]), units="DBI/LIN"))
    assert (pattern.peak_dbi, pattern.relative_db.tolist()) == (33, [0, -60])
    assert "field strengths" in pattern.warnings[0]
    with pytest.raises(InputError, match="from 0 to 1"):
        read(nsma(cut(), units="DBI/LIN"))


@pytest.mark.parametrize("title", ["", "VV", "Gain E-plane (dBi)"])
def test_a_second_column_of_gains_is_refused(title):
    with pytest.raises(InputError, match=r"no title|second column of gains"):
        read(f"angle,gain,{title}\n0,33,33\n180,-9,0\n")
