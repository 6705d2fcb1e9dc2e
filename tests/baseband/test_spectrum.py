"""The spectral B factor, against a simulated receiver and against closed forms."""

import numpy as np
import pytest
from scipy import signal

from skyhop import baseband
from skyhop.baseband.pictures import LINES_DRAWN, SAMPLES_PER_LINE, composite_video
from skyhop.errors import InputError

# F.1331 Table 1, typed again so that the receiver below shares no filter with the product.
EMPHASIS = {525: (10.0, 1.306, 28.58), 625: (11.0, 0.4083, 10.21)}
APPENDIX = {"deviation_mhz": 10, "top_frequency_mhz": 5, "lines": 625}


class Link:
    """A modulator and a discriminator, sample by sample. Only the picture is the product's."""

    def __init__(self, deviation_mhz, top_frequency_mhz, lines, picture):
        video, self.period_us = composite_video(picture, lines, 1)
        self.top_mhz, self.deviation_mhz = top_frequency_mhz, deviation_mhz
        video = signal.resample(self.band_limited(video - video.mean()), 3 * video.size)
        self.rate_mhz = video.size / self.period_us

        a_db, b, c = EMPHASIS[lines]
        zero = 10 ** (-a_db / 20) * np.array([c**0.5 / (2 * np.pi), 1])
        pole = np.array([b**0.5 / (2 * np.pi), 1])
        self.de_emphasis = pole, zero
        self.weighting = [0.245 / 4.5, 1], [0.245 * (1 + 1 / 4.5), 1]

        swing_mhz = deviation_mhz * self.filtered((zero, pole), video)
        self.carrier = np.exp(2j * np.pi * np.cumsum(swing_mhz) / self.rate_mhz)
        self.clean = self.demodulated(self.carrier)

    def band_limited(self, samples):
        lines = np.fft.rfft(samples)
        lines[int(self.top_mhz * self.period_us) + 1 :] = 0
        return np.fft.irfft(lines)

    def filtered(self, analogue, samples):
        run_in = samples[-4000:]  # the signal repeats, so its end settles the filter
        digital = signal.bilinear(*analogue, fs=self.rate_mhz)
        return signal.lfilter(*digital, np.concatenate([run_in, samples]))[run_in.size :]

    def demodulated(self, radio):
        return np.angle(radio * np.roll(radio, 1).conj()) * self.rate_mhz / (2 * np.pi)

    def b_db(self, offset_mhz, ci_db=40):
        # Whole cycles, chosen so that the beat's two sidebands do not share spectral lines.
        cycles = 8 * round(offset_mhz * self.period_us / 8) + 3
        turn = np.arange(self.carrier.size) / self.carrier.size
        interferer = 10 ** (-ci_db / 20) * np.exp(2j * np.pi * cycles * turn)
        error = self.demodulated(self.carrier + interferer) - self.clean
        noise = self.filtered(self.weighting, self.filtered(self.de_emphasis, error))
        rms_mhz = self.band_limited(noise).std()
        return 20 * np.log10(0.7 * self.deviation_mhz / rms_mhz) - ci_db

    def either_side_db(self, offset_mhz):
        both = np.array([self.b_db(offset_mhz), self.b_db(-offset_mhz)])
        return -10 * np.log10(np.mean(10 ** (-both / 10)))


@pytest.mark.parametrize(
    ("deviation_mhz", "top_mhz", "lines", "picture"),
    [
        (10, 5, 625, "random"),
        (10, 5, 625, "bars"),
        (8, 4.2, 525, "ramp"),
        (25, 4.2, 525, "bars"),
        (4, 6, 625, "random"),
    ],
)
def test_a_simulated_receiver_agrees(deviation_mhz, top_mhz, lines, picture):
    case = {"deviation_mhz": deviation_mhz, "top_frequency_mhz": top_mhz, "lines": lines}
    table = baseband.spectrum_b_table(**case, picture=picture)
    link = Link(**case, picture=picture)
    offsets = np.linspace(0, table.offset_mhz[table.b_db < 45].max(), 10)
    measured = [link.either_side_db(offset) for offset in offsets]
    assert table.at(offsets) == pytest.approx(measured, abs=0.5)


@pytest.mark.parametrize("picture", ["random", "bars", "ramp"])
@pytest.mark.parametrize(("deviation_mhz", "top_mhz", "lines"), [(10, 5, 625), (22, 4.2, 525)])
def test_wideband_interference_acts_as_thermal_noise(picture, deviation_mhz, top_mhz, lines):
    """Whatever the picture, FM theory gives S/N = 3 (0.7 D / F)² (B / F) pw C/N."""
    table = baseband.spectrum_b_table(
        deviation_mhz=deviation_mhz, top_frequency_mhz=top_mhz, lines=lines, picture=picture
    )
    pw_db = baseband.noise_improvement_db(lines=lines, top_frequency_mhz=top_mhz)
    theory_db = 10 * np.log10(3 * (0.7 * deviation_mhz / top_mhz) ** 2 * 100 / top_mhz) + pw_db
    assert table.at(0, 100) == pytest.approx(theory_db, abs=0.02)


def test_a_barely_modulated_carrier_beats_as_one_tone():
    table = baseband.spectrum_b_table(deviation_mhz=1, top_frequency_mhz=5, lines=625)
    beat_mhz = np.array([2.0, 3.0, 4.0])
    loss_db = baseband.weighting_loss_db(beat_mhz) + baseband.pre_emphasis_db(beat_mhz, 625)
    assert table.at(beat_mhz) == pytest.approx(
        20 * np.log10(0.7 / (beat_mhz / 2**0.5)) + loss_db, abs=0.05
    )


@pytest.mark.parametrize("picture", ["random", "bars", "ramp"])
def test_in_band_b_is_near_the_measured_law(picture):
    """M.1473 eq. (5) gives 26 dB from measurements; theory sits about 2 dB under it."""
    table = baseband.spectrum_b_table(**APPENDIX, picture=picture)
    assert table.at(np.linspace(0, 4, 41)) == pytest.approx(24, abs=1.5)


def test_the_seed_changes_little_in_band():
    first, second = (baseband.spectrum_b_table(**APPENDIX, seed=seed) for seed in (1, 2))
    offsets = np.linspace(0, 5, 51)
    assert 0 < np.abs(first.at(offsets) - second.at(offsets)).max() < 0.2


@pytest.mark.parametrize(("deviation_mhz", "top_mhz"), [(1, 1), (1, 12), (100, 1), (30, 5)])
def test_the_table_runs_until_b_is_negligible(deviation_mhz, top_mhz):
    table = baseband.spectrum_b_table(
        deviation_mhz=deviation_mhz, top_frequency_mhz=top_mhz, lines=525, picture="bars"
    )
    assert table.b_db[-1] == pytest.approx(100)


@pytest.mark.parametrize("lines", [525, 625])
def test_the_picture_has_standard_levels(lines):
    video, period_us = composite_video("bars", lines, 1)
    first = video[:SAMPLES_PER_LINE]
    sync, porch, white = np.interp([2.5, 8.7, 13], np.linspace(0, 64, first.size), first)
    assert (sync, porch, white) == pytest.approx((-0.3, 0, 0.7), abs=1e-6)
    assert 1e6 * LINES_DRAWN / period_us == pytest.approx({525: 15734, 625: 15625}[lines], abs=1)


@pytest.mark.parametrize(
    "fault",
    [
        {"deviation_mhz": float("nan")},
        {"deviation_mhz": 10_000},
        {"top_frequency_mhz": 0},
        {"lines": 405},
        {"picture": "snow"},
        {"seed": -1},
    ],
)
def test_bad_input_is_named(fault):
    with pytest.raises(InputError, match=next(iter(fault))):
        baseband.spectrum_b_table(**APPENDIX | fault)
