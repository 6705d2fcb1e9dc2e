"""How long a constellation takes to show a place all that it will (M.1473 step 8)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from .earth import ROTATION_RAD_S
from .elements import ElementSet

_MOST_TRACKS = 2000


@dataclass(frozen=True)
class Cycle:
    """The time until the ground tracks have filled in or have begun to repeat.

    Tracks that repeat may still creep. `fill_s` is when that closes the gaps between them; it
    equals `cycle_s` if they fill in at once, and is infinite if they stand still.
    """

    cycle_s: float
    fill_s: float


def keeps_its_track(elements: ElementSet) -> bool:
    """Whether an orbit is of a kind that is flown for its ground track: synchronous, or Molniya."""
    sidereal_days = ROTATION_RAD_S * 86400 / math.tau / elements.mean_motion_rev_day
    molniya = abs(2 * sidereal_days - 1) <= 0.02 and elements.eccentricity > 0.5
    return abs(sidereal_days - 1) <= 0.02 or molniya


def nodal_period_s(elements: Sequence[ElementSet]) -> float:
    """From one northward crossing of the equator to the next, for the median satellite."""
    model = _typical(elements).satrec()
    return float(60 * math.tau / (model.mdot + model.argpdot))


def _typical(elements: Sequence[ElementSet]) -> ElementSet:
    return sorted(elements, key=lambda each: each.mean_motion_rev_day)[len(elements) // 2]


def ground_track_cycle(elements: Sequence[ElementSet], tolerance_deg: float) -> Cycle:
    """The cycle of satellites in like orbits, to within a distance in longitude.

    The satellite of median period stands for the motion of all of them.
    """
    typical = _typical(elements)
    period_s = nodal_period_s([typical])
    shift_deg = math.degrees(typical.satrec().nodedot / 60 - ROTATION_RAD_S) * period_s
    crossings_deg = _crossings_deg(elements[:_MOST_TRACKS], typical, shift_deg)
    if math.sin(math.radians(typical.inclination_deg)) < math.radians(tolerance_deg):
        # Over the equator there is one track, and the cycle is one lap of it.
        lap_deg = math.copysign(360, 90 - typical.inclination_deg) + shift_deg
        laps = 360 / max(abs(lap_deg), 1e-9) if abs(lap_deg) > tolerance_deg else 1
        return Cycle(laps * period_s, laps * period_s)

    # Among 360 / tolerance shifts, two must lie within the tolerance of each other.
    turns = np.arange(1, math.ceil(360 / tolerance_deg) + 2)
    creep_deg = np.abs((turns * shift_deg + 180) % 360 - 180)
    repeat = int((creep_deg <= tolerance_deg).argmax()) + 1

    def widest_gap_deg(revolutions: int) -> float:
        tracks = np.sort((crossings_deg + shift_deg * np.arange(revolutions)[:, None]) % 360, None)
        return float(np.diff(tracks, append=tracks[0] + 360).max())

    revolutions = 1
    while (gap_deg := widest_gap_deg(revolutions)) > tolerance_deg and revolutions < repeat:
        revolutions = min(math.ceil(1.25 * revolutions), repeat)
    cycle_s = revolutions * period_s
    if gap_deg <= tolerance_deg:
        return Cycle(cycle_s, cycle_s)
    creep = float(creep_deg[repeat - 1])
    return Cycle(cycle_s, cycle_s * gap_deg / creep if creep else math.inf)


def _crossings_deg(elements: Sequence[ElementSet], typical: ElementSet, shift_deg: float) -> Floats:
    """Where each satellite next crosses the equator northwards, less a common angle."""
    node_deg, along_deg, age_s = np.array(
        [
            (
                each.node_deg,
                each.perigee_deg + each.mean_anomaly_deg,
                (typical.epoch - each.epoch).total_seconds(),
            )
            for each in elements
        ]
    ).T
    period_s = 86400 / typical.mean_motion_rev_day
    ahead = (-along_deg / 360 - age_s / period_s) % 1
    regression_deg = (shift_deg / period_s + math.degrees(ROTATION_RAD_S)) * age_s
    return np.asarray(node_deg + regression_deg + shift_deg * ahead)
