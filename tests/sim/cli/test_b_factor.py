import json

import numpy as np
import pytest
from typer.testing import CliRunner

from skyhop.baseband import BTable, spectrum_b_table
from skyhop.errors import InputError
from skyhop.sim.cli import app

PAL = ["b-factor", "--deviation-mhz", "10", "--lines", "625"]


def invoke(*more):
    result = CliRunner().invoke(app, [*PAL, *map(str, more)], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


def test_the_written_table_is_never_averaged(tmp_path):
    path = tmp_path / "b.csv"
    assert "averaged_b_db" in invoke("--bandwidth-mhz", 5, "-o", path)
    assert path.read_text().splitlines()[0] == "offset_mhz,b_db"
    written = BTable(*np.loadtxt(path, delimiter=",", skiprows=1, unpack=True))
    table = spectrum_b_table(deviation_mhz=10, top_frequency_mhz=5, lines=625)
    offsets = np.linspace(-25, 25, 501)
    assert written.at(offsets) == pytest.approx(table.at(offsets), abs=0.001)


def test_json_holds_both_curves():
    found = json.loads(invoke("--json", "--bandwidth-mhz", 20, "--picture", "bars"))
    assert found["flat_b_db"] == 26
    # Noise across 20 MHz, by FM theory: 3 (0.7 · 10 / 5)² · 20 / 5, and 13.21 dB of weighting.
    assert found["averaged_b_db"][0] == pytest.approx(10 * np.log10(23.52) + 13.21, abs=0.05)
    assert len(found["offset_mhz"]) == len(found["b_db"])


def test_the_curve_is_plotted(tmp_path):
    invoke("--plot", tmp_path / "b.png")
    assert (tmp_path / "b.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--deviation-mhz nan", "--deviation-mhz is nan"),
        ("--lines 819", "--lines is 819"),
        ("--bandwidth-mhz -1", "--bandwidth-mhz is -1"),
        ("--picture bars --seed 3", "--seed has no use"),
        ("-o b.png", "use --plot"),
        ("--plot b.csv", "must end in .png"),
    ],
)
def test_bad_flags_are_named(words, message):
    with pytest.raises(InputError, match=message):
        invoke(*words.split())
