"""SGP4's terms for low orbits, as `kernels/orbits.py` reads them.

The symbols are those of Spacetrack Report No. 3, §6.
"""

from collections.abc import Sequence
from datetime import datetime
from operator import attrgetter

import numpy as np

from ...arrays import Floats
from ...orbits import ElementSet
from .kernels import orbits as k
from .kernels.orbits import J2, KE, RADIUS_KM

_J3, _J4 = -0.00000253881, -0.00000165597
_NUMBERS = attrgetter(
    "mean_motion_rev_day", "eccentricity", "bstar",
    "inclination_deg", "node_deg", "perigee_deg", "mean_anomaly_deg",
)  # fmt: skip


def is_low(elements: Sequence[ElementSet]) -> bool:
    """Whether all are well under 225 minutes, from which SGP4 adds the Sun and the Moon."""
    return all(each.mean_motion_rev_day > 6.5 and each.eccentricity < 0.5 for each in elements)


def sgp4_terms(elements: Sequence[ElementSet], start: datetime) -> Floats:
    """A row for each satellite. `CEILING` and `LOST_S` are left to the caller."""
    rev_day, e, bstar, *angles_deg = np.array(list(map(_NUMBERS, elements))).T
    inclination, node, perigee, anomaly = np.radians(angles_deg)
    theta, sin_i, beta_squared = np.cos(inclination), np.sin(inclination), 1 - e**2
    zonal, beta = 3 * theta**2 - 1, np.sqrt(beta_squared)

    # From Kozai's mean motion to Brouwer's.
    n = rev_day * 2 * np.pi / 1440
    flattening, a = 0.75 * J2 * zonal / beta**3, (KE / n) ** (2 / 3)
    delta = flattening / a**2
    n = n / (1 + flattening / (a * (1 - delta / 3 - delta**2 - 134 / 81 * delta**3)) ** 2)
    a = (KE / n) ** (2 / 3)

    # The air's density, which is fitted lower for a low perigee.
    perigee_km = (a * (1 - e) - 1) * RADIUS_KM
    s_km = np.clip(perigee_km - 78, 20, 78)
    s = 1 + s_km / RADIUS_KM
    xi = 1 / (a - s)
    eta, density = a * e * xi, ((120 - s_km) / RADIUS_KM * xi) ** 4
    psi = np.abs(1 - eta**2)
    drag = bstar * density / psi**3.5
    oblate = J2 * xi / psi
    c1 = a * (1 + 1.5 * eta**2 + e * eta * (4 + eta**2))
    c1 = drag * n * (c1 + 0.375 * oblate * zonal * (8 + 24 * eta**2 + 3 * eta**4))
    bulge = 3 * zonal * (1 - 2 * e * eta + eta**2 * (1.5 - 0.5 * e * eta))
    bulge -= 0.75 * sin_i**2 * (2 * eta**2 - e * eta * (1 + eta**2)) * np.cos(2 * perigee)
    c4 = eta * (2 + 0.5 * eta**2) + e * (0.5 + 2 * eta**2) + oblate / a * bulge
    c4 *= 2 * n * drag * a * beta_squared
    # Under 220 km the finer terms of drag are left out, and some for a round orbit too.
    full = perigee_km >= 220
    per_e = np.divide(full, e, out=np.zeros(len(e)), where=e > 1e-4)
    c5 = full * 2 * drag * a * beta_squared * (1 + 2.75 * eta * (eta + e) + e * eta**3)
    by_cube = -2 / 3 * bstar * density * per_e**2 / (a * xi)
    d2 = 4 * a * xi * c1**2
    d3 = 4 / 3 * a * xi**2 * (17 * a + s) * c1**3
    d4 = 2 / 3 * a**2 * xi**3 * (221 * a + 31 * s) * c1**4

    # The secular rates from J2, its square and J4.
    p_squared = (a * beta_squared) ** 2
    j2, j2_j2, j4 = n * J2 / p_squared, n * (J2 / p_squared) ** 2, n * _J4 / p_squared**2
    anomaly_rate = n + beta * (
        0.75 * j2 * zonal + 3 / 64 * j2_j2 * np.polyval([137, -78, 13], theta**2)
    )
    perigee_rate = 0.75 * j2 * (5 * theta**2 - 1) + 3 / 64 * j2_j2 * np.polyval(
        [395, -114, 7], theta**2
    )
    perigee_rate -= 15 / 32 * j4 * np.polyval([49, -36, 3], theta**2)
    node_rate = -1.5 * j2 + 3 / 8 * j2_j2 * (4 - 19 * theta**2) - 15 / 16 * j4 * (3 - 7 * theta**2)
    pear = -0.5 * _J3 / J2 * sin_i

    terms = {
        k.AGE: [(start - each.epoch).total_seconds() / 60 for each in elements],
        k.AXIS: a,
        k.SINK1: c1,
        k.SINK2: full * d2,
        k.SINK3: full * d3,
        k.SINK4: full * d4,
        k.COS_I: theta,
        k.SIN_I: sin_i,
        k.NODE0: node,
        k.NODE1: node_rate * theta,
        k.NODE2: -5.25 * j2 * beta_squared * theta * c1,
        k.PERIGEE0: perigee,
        k.PERIGEE1: perigee_rate,
        k.ANOMALY0: anomaly,
        k.ANOMALY1: anomaly_rate,
        k.GAIN2: n * 1.5 * c1,
        k.GAIN3: n * full * (d2 + 2 * c1**2),
        k.GAIN4: n * full * (3 * d3 + 12 * c1 * d2 + 10 * c1**3) / 4,
        k.GAIN5: n * full * (3 * d4 + 12 * c1 * d3 + 6 * d2**2 + 30 * c1**2 * d2 + 15 * c1**4) / 5,
        k.ECCENTRICITY0: e + c5 * np.sin(anomaly),
        k.ECCENTRICITY1: -c4,
        k.BY_SINE: -c5,
        k.SWING0: -by_cube * (1 + eta * np.cos(anomaly)) ** 3,
        k.SWING1: 4 * bstar * density * xi * n * pear * per_e * np.cos(perigee),
        k.BY_CUBE: by_cube,
        k.ETA: eta,
        k.LONG_X: 0.5 * pear * (3 + 5 * theta) / np.maximum(1 + theta, 1.5e-12),
        k.LONG_Y: pear,
    }
    table = np.full((len(elements), k.TERMS), np.inf)
    for term, values in terms.items():
        table[:, term] = values
    return table
