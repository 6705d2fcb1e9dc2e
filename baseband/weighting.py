"""Noise weighting and pre-emphasis: F.1331 Annex 1, after J.61 and F.405."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..arrays import Floats
from ..errors import InputError
from ._inputs import one_of, within

NoiseSpectrum = str | Callable[[Floats], ArrayLike]

_TAU_US, _A = 0.245, 4.5
_EMPHASIS = {525: (10.0, 1.306, 28.58), 625: (11.0, 0.4083, 10.21)}  # Table 1: A, B, C
_NOISE_SLOPES = {"flat": 0, "triangular": 2}
_HIGHEST_MHZ = 1000
_INTEGRATION_POINTS = 20_000


def weighting_loss_db(frequency_mhz: ArrayLike) -> Floats:
    """The loss of J.61's unified weighting network: F.1331 Annex 1 §1."""
    omega_tau = 2 * np.pi * within("frequency_mhz", frequency_mhz, 0, _HIGHEST_MHZ) * _TAU_US
    return 10 * np.log10((1 + ((1 + 1 / _A) * omega_tau) ** 2) / (1 + (omega_tau / _A) ** 2))


def emphasis_response(frequency_mhz: ArrayLike, lines: int) -> NDArray[np.complex128]:
    """The complex gain of the one-pole, one-zero network that has F.405's characteristic."""
    one_of("lines", lines, _EMPHASIS)
    a_db, b, c = _EMPHASIS[lines]
    jf = 1j * within("frequency_mhz", frequency_mhz, 0, _HIGHEST_MHZ)
    gain: NDArray[np.complex128] = 10 ** (-a_db / 20) * (1 + jf * c**0.5) / (1 + jf * b**0.5)
    return gain


def pre_emphasis_db(frequency_mhz: ArrayLike, lines: int) -> Floats:
    """The relative deviation at a video frequency: F.1331 Annex 1 §2 and Table 1."""
    return 20 * np.log10(np.abs(emphasis_response(frequency_mhz, lines)))


def receiver_gain(frequency_mhz: Floats, lines: int | None) -> Floats:
    """The power gain from discriminator to noise meter: de-emphasis, if any, then weighting."""
    emphasis_db = 0.0 if lines is None else pre_emphasis_db(frequency_mhz, lines)
    return np.power(10.0, -(weighting_loss_db(frequency_mhz) + emphasis_db) / 10)


def weighting_factor_db(
    noise: NoiseSpectrum, *, lines: int | None = None, top_frequency_mhz: float = 5.0
) -> float:
    """By how much the weighting network lowers noise in the video band: F.1331 Annex 1.

    `noise` is "flat", "triangular", or a function from frequencies in MHz to power densities,
    on a linear scale and at the discriminator's output. With `lines`, the noise is de-emphasised
    first and the factor is still the weighting network's alone, as §2 prints it.
    """
    frequency, density = _sampled(noise, top_frequency_mhz)
    if lines is not None:
        density = density / np.abs(emphasis_response(frequency, lines)) ** 2
    return _loss_db(density, receiver_gain(frequency, None))


def noise_improvement_db(
    noise: NoiseSpectrum = "triangular", *, lines: int, top_frequency_mhz: float = 5.0
) -> float:
    """By how much de-emphasis and weighting together lower noise: pw in M.1473 eq. (8).

    `noise` is as for `weighting_factor_db`.
    """
    frequency, density = _sampled(noise, top_frequency_mhz)
    return _loss_db(density, receiver_gain(frequency, lines))


def _sampled(noise: NoiseSpectrum, top_frequency_mhz: float) -> tuple[Floats, Floats]:
    top = within("top_frequency_mhz", top_frequency_mhz, 0.01, _HIGHEST_MHZ)
    frequency = top * (np.arange(_INTEGRATION_POINTS) + 0.5) / _INTEGRATION_POINTS
    if not callable(noise):
        one_of("noise", noise, list(_NOISE_SLOPES))
        return frequency, frequency ** _NOISE_SLOPES[noise]
    density = within("noise", noise(frequency), 0)
    if density.shape not in ((), frequency.shape) or not density.any():
        raise InputError("`noise` must give one power density for each frequency, and not all 0")
    return frequency, np.broadcast_to(density / density.max(), frequency.shape)


def _loss_db(density: Floats, gain: Floats) -> float:
    return float(-10 * np.log10(np.average(gain, weights=density)))
