"""How often a hop fades: P.530's multipath occurrence factor p0, in percent of the worst month."""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..errors import InputError

SHORTEST_FADING_KM = 5.0


def p0_percent(
    *,
    length_km: ArrayLike,
    frequency_mhz: ArrayLike,
    transmitter_m: ArrayLike,
    receiver_m: ArrayLike,
    dn1: ArrayLike,
    roughness_m: ArrayLike,
) -> Floats:
    """P.530-17 §2.3.1, eqs. (4), (6) and (7); 0 for a hop under 5 km.

    The antennas' heights are above sea level. `dn1` is the refractivity gradient in the lowest
    65 m that is not exceeded for 1 % of a year, in N-units/km. Roughness counts as at least 1 m.
    """
    d, f = _positive(length_km, "length_km"), _positive(frequency_mhz, "frequency_mhz") / 1000
    k = 10 ** (-4.4 - 0.0027 * np.asarray(dn1)) * (10 + np.maximum(roughness_m, 1.0)) ** -0.46
    inclination = _inclination_mrad(d, transmitter_m, receiver_m)
    lower_m = np.minimum(transmitter_m, receiver_m)
    p0 = k * d**3.4 * (1 + inclination) ** -1.03 * f**0.8 * 10 ** (-0.00076 * lower_m)
    return np.where(d < SHORTEST_FADING_KM, 0.0, p0)


def p0_percent_edition_18(
    *,
    length_km: ArrayLike,
    frequency_mhz: ArrayLike,
    transmitter_m: ArrayLike,
    receiver_m: ArrayLike,
    k: ArrayLike,
    dn75: ArrayLike,
    terrain_m: ArrayLike,
) -> Floats:
    """P.530-18 and -19 §2.3.1; 0 for a hop under 5 km.

    `k` and `dn75` come from that edition's maps. `terrain_m` is the path's mean ground altitude.
    """
    d, f = _positive(length_km, "length_km"), _positive(frequency_mhz, "frequency_mhz") / 1000
    gradient = np.asarray(dn75, float)
    clearance_m = np.add(transmitter_m, receiver_m) / 2 - d**2 / 102 - np.asarray(terrain_m)
    subrefraction = np.minimum(
        (gradient / 50) ** 1.8 * np.exp(np.minimum(-clearance_m / (2.5 * np.sqrt(d)), 100)),
        gradient * d**1.5 * f**0.5 / 24730,
    )
    exponent = (
        -0.376 * np.tanh((clearance_m - 147) / 125)
        - 0.334 * _inclination_mrad(d, transmitter_m, receiver_m) ** 0.39
        - 0.00027 * np.minimum(transmitter_m, receiver_m)
        + 17.85 * subrefraction
    )
    p0 = _positive(k, "k") * d**3.51 * (f**2 + 13) ** 0.447 * 10 ** np.minimum(exponent, 100)
    return np.where(d < SHORTEST_FADING_KM, 0.0, p0)


def average_year_db(
    *,
    latitude_deg: ArrayLike,
    length_km: ArrayLike,
    transmitter_m: ArrayLike,
    receiver_m: ArrayLike,
) -> Floats:
    """ΔG of P.530-17 §2.3.4: how much rarer deep fades are in a year than in its worst month."""
    d, latitude = _positive(length_km, "length_km"), np.abs(latitude_deg)
    sign = np.where(latitude <= 45, 1, -1)
    climate = 1.1 + sign * np.abs(np.cos(np.radians(2 * latitude))) ** 0.7
    inclination = _inclination_mrad(d, transmitter_m, receiver_m)
    delta_db = 10.5 - 5.6 * np.log10(climate) - 2.7 * np.log10(d) + 1.7 * np.log10(1 + inclination)
    return np.asarray(np.minimum(delta_db, 10.8))


def _inclination_mrad(length_km: Floats, transmitter_m: ArrayLike, receiver_m: ArrayLike) -> Floats:
    return np.asarray(np.abs(np.subtract(receiver_m, transmitter_m)) / length_km)


def _positive(value: ArrayLike, name: str) -> Floats:
    array = np.asarray(value, float)
    if not np.all(array > 0):
        raise InputError(f"{name} must be above 0")
    return array
