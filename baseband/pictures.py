"""Composite colour video for test pictures: PAL for 625 lines, NTSC for 525."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ._inputs import one_of

# Of the peak-to-peak signal. M.1473 eq. (6) takes 0.7 for either standard.
LUMINANCE = 0.7
SAMPLES_PER_LINE = 2048
LINES_DRAWN = 32

_SYNC = 1 - LUMINANCE
_SYNC_US = 4.7
_EDGE_US = 0.25
_PATCHES_PER_LINE = 26  # some 2 µs each
_TINT = 0.25  # ordinary scenes are far paler than colour bars


@dataclass(frozen=True)
class _Standard:
    line_us: float
    subcarrier_mhz: float
    burst_us: tuple[float, float]
    picture_us: tuple[float, float]
    burst_uv: tuple[float, float]
    alternates_v: bool


_STANDARDS = {
    525: _Standard(63.556, 3.579545, (5.3, 7.8), (9.4, 62.056), (-0.15, 0.0), False),
    625: _Standard(64.0, 4.43361875, (5.6, 7.85), (10.5, 62.5), (-0.106, 0.106), True),
}


# A picture is its red, green and blue, from 0 to 1, by line and by patch along the line.
def _random(seed: int) -> Floats:
    generator = np.random.default_rng(seed)
    grey = generator.random((1, LINES_DRAWN, _PATCHES_PER_LINE))
    return (1 - _TINT) * grey + _TINT * generator.random((3, LINES_DRAWN, _PATCHES_PER_LINE))


def _bars(_seed: int) -> Floats:
    """White at full level, then the six colours at 75 % by falling luminance, then black."""
    red, green, blue = [1, 1, 0, 0, 1, 1, 0, 0], [1, 1, 1, 1, 0, 0, 0, 0], [1, 0, 1, 0, 1, 0, 1, 0]
    bars = 0.75 * np.array([red, green, blue], dtype=np.float64)
    bars[:, 0] = 1
    return bars[:, np.newaxis, :]


def _ramp(_seed: int) -> Floats:
    return np.tile(np.linspace(0.0, 1.0, SAMPLES_PER_LINE), (3, 1, 1))


PICTURES: dict[str, Callable[[int], Floats]] = {"random": _random, "bars": _bars, "ramp": _ramp}


def composite_video(picture: str, lines: int, seed: int) -> tuple[Floats, float]:
    """Whole lines of a picture, and how long they last in µs. There is no field blanking.

    Blanking is at 0, and the signal spans 1 from the tip of the sync pulse to white.
    """
    one_of("picture", picture, PICTURES)
    one_of("lines", lines, _STANDARDS)
    if not isinstance(seed, int | np.integer) or seed < 0:
        raise InputError(f"`seed` is {seed!r}; give a whole number from 0 up")
    standard = _STANDARDS[lines]
    time_us = np.arange(SAMPLES_PER_LINE) * standard.line_us / SAMPLES_PER_LINE
    line = np.arange(LINES_DRAWN)[:, np.newaxis]

    def during(start_us: float, end_us: float) -> Floats:
        return ((time_us >= start_us) & (time_us < end_us)).astype(np.float64)

    red, green, blue = LUMINANCE * PICTURES[picture](seed)
    y = 0.299 * red + 0.587 * green + 0.114 * blue
    uv = 0.493 * (blue - y) + 0.877j * (red - y)
    across = np.interp(time_us, standard.picture_us, (0, y.shape[1] - 1e-9)).astype(np.intp)
    shown = during(*standard.picture_us)
    luminance = y[:, across] * shown - _SYNC * during(0, _SYNC_US)
    chroma = uv[:, across] * shown + complex(*standard.burst_uv) * during(*standard.burst_us)

    edge = np.hanning(round(2 * _EDGE_US / time_us[1]) + 1)
    luminance, u, v = (
        np.array([np.convolve(np.pad(row, edge.size // 2, "wrap"), edge, "valid") for row in part])
        / edge.sum()
        for part in (luminance, chroma.real, chroma.imag)
    )
    if standard.alternates_v:
        v = v * (-1.0) ** line
    angle = 2 * np.pi * standard.subcarrier_mhz * (line * standard.line_us + time_us)
    video = luminance + u * np.sin(angle) + v * np.cos(angle)
    return video.ravel(), LINES_DRAWN * standard.line_us
