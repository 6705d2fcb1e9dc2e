"""The B factor from the spectrum of the wanted signal: M.1473 eqs. (6) and (7).

A carrier of relative amplitude r at offset Δ adds r·sin(2πΔt − φ(t)) to the wanted phase φ(t).
So behind the discriminator it has the one-sided spectrum r² f² [S(Δ + f) + S(Δ − f)] / 2,
where S is the wanted signal's radio spectrum with unit power. S plays the part of the
coefficients Cn in eq. (7).
"""

from functools import lru_cache

import numpy as np

from ..arrays import Floats
from ._inputs import within
from .b_table import BTable
from .pictures import LINES_DRAWN, LUMINANCE, composite_video
from .weighting import emphasis_response, receiver_gain

# Past this the model's ideal modulator says nothing about a real one.
HIGHEST_B_DB = 100.0

_BINS_PER_MHZ = 100
_BINS_PER_ROW = 5


def spectrum_b_table(
    *,
    deviation_mhz: float,
    top_frequency_mhz: float,
    lines: int,
    picture: str = "random",
    seed: int = 1,
) -> BTable:
    """B against offset, for an unmodulated interferer well below the wanted carrier.

    `deviation_mhz` is peak to peak at the pre-emphasis network's crossover frequency. `picture`
    is "random" (drawn from `seed`), "bars" or "ramp". The two sides of the carrier are averaged
    in power, since the sense of modulation is seldom known and can turn over at a repeater.
    The table has a row every 0.05 MHz, and ends once B has reached 100 dB for good.
    """
    deviation = float(within("deviation_mhz", deviation_mhz, 1, 100))
    top = float(within("top_frequency_mhz", top_frequency_mhz, 1, 12))
    return _b_table(deviation, top, lines, picture, seed)


@lru_cache(maxsize=64)
def _b_table(deviation_mhz: float, top_mhz: float, lines: int, picture: str, seed: int) -> BTable:
    video, period_us = composite_video(picture, lines, seed)
    power = _radio_spectrum(video, period_us, deviation_mhz, top_mhz, lines)
    noise = np.convolve(power + power[::-1], _beat_weights(top_mhz, lines), "same") / 2
    noise = noise[noise.size // 2 :: _BINS_PER_ROW] / (LUMINANCE * deviation_mhz) ** 2

    b_db = -10 * np.log10(np.maximum(noise, 10 ** (-HIGHEST_B_DB / 10)))
    b_db = b_db[: np.flatnonzero(b_db < HIGHEST_B_DB)[-1] + 2]
    return BTable(np.arange(b_db.size) * _BINS_PER_ROW / _BINS_PER_MHZ, b_db)


def _radio_spectrum(
    video: Floats, period_us: float, deviation_mhz: float, top_mhz: float, lines: int
) -> Floats:
    """The modulated carrier's power in each bin, with the carrier in the middle one."""
    # Leaving out the mean centres the spectrum, as an AC-coupled modulator does.
    harmonic = np.arange(1, int(top_mhz * period_us) + 1)
    frequency = harmonic / period_us
    swing_mhz = deviation_mhz * np.fft.rfft(video, norm="forward")[harmonic]
    phase = swing_mhz * emphasis_response(frequency, lines) / (1j * frequency)

    # At this rate, what aliases is weaker than the highest B that the table keeps.
    rate_mhz = 2 * deviation_mhz + 10 * top_mhz
    samples = LINES_DRAWN * 512 * int(np.ceil(rate_mhz * period_us / LINES_DRAWN / 512))
    carrier = np.exp(1j * np.fft.irfft(np.append(0, phase), samples, norm="forward"))
    power = np.abs(np.fft.fft(carrier, norm="forward")) ** 2

    bins = np.rint(np.fft.fftfreq(samples, period_us / samples) * _BINS_PER_MHZ).astype(np.intp)
    middle = -bins.min()
    return np.bincount(bins + middle, power, 2 * middle + 1).astype(np.float64)


def _beat_weights(top_mhz: float, lines: int) -> Floats:
    """The weighted noise, in MHz², that a unit beat leaves at each frequency from -top to top."""
    reach = int(np.ceil(top_mhz * _BINS_PER_MHZ))
    bins = np.abs(np.arange(-reach, reach + 1))
    frequency = bins / _BINS_PER_MHZ
    share_in_band = np.clip(top_mhz * _BINS_PER_MHZ - bins + 0.5, 0, 1)
    weights: Floats = share_in_band * frequency**2 * receiver_gain(frequency, lines) / 2
    return weights
