"""Folding the cuts of an antenna pattern into one envelope that is round about the axis."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....errors import InputError

Array = NDArray[np.float64]


class Cut(NamedTuple):
    """Gain against angle, linear in dB between the points. A repeated angle is a step."""

    angle_deg: Array
    gain_db: Array


def make_cut(points: list[tuple[float, float]], place: str, warnings: list[str]) -> Cut:
    """Check and order the (angle, gain) points of the cut that starts at `place`."""
    if len({angle for angle, _ in points}) < 2:
        raise InputError(f"{place}: a pattern needs the gain at two angles at least. Add more.")
    angle_deg, gain_db = np.array(points).T
    if np.abs(angle_deg).max() > 360 or np.ptp(angle_deg) > 360:
        raise InputError(
            f"{place}: the angles run from {angle_deg.min():g} to {angle_deg.max():g}°. Give them "
            "from 0 to 180, -180 to 180 or 0 to 360, and check the decimal mark."
        )
    if not np.abs(gain_db).max() <= 1000:
        raise InputError(f"{place}: a gain lies beyond 1000 dB. Check the decimal mark.")
    steps_deg = np.diff(angle_deg)
    if (steps_deg < 0).sum() > (steps_deg > 0).sum():
        angle_deg, gain_db = angle_deg[::-1], gain_db[::-1]
    order = np.argsort(angle_deg, kind="stable")
    cut = Cut(angle_deg[order], gain_db[order])
    clash = (np.diff(cut.angle_deg) == 0) & (np.diff(order) != 1) & (np.diff(cut.gain_db) != 0)
    if clash.any():
        raise InputError(
            f"{place}: {cut.angle_deg[1:][clash][0]:g}° comes twice, with different gains and "
            "other rows between. Give one cut, in order of angle."
        )
    falls = np.flatnonzero(np.diff(angle_deg) < 0)
    if (np.diff(angle_deg)[falls] > -180).any():  # a longer fall only passes round the circle
        warnings.append(
            f"{place}: the angles are out of order near {angle_deg[falls[0]]:g}°, and were "
            "sorted. Check for a slip there."
        )
    return cut


def envelope(cuts: list[Cut], source: str, warnings: list[str]) -> Cut:
    """The highest gain of any cut and side at each angle off the axis, from 0 to 180°."""
    sides = [side for cut in cuts for side in _sides(cut)]
    angle_deg = np.unique(np.concatenate([side.angle_deg for side in sides]))
    angle_deg = np.union1d(angle_deg, _crossings_deg(sides, angle_deg))
    before, after = (limits.max(axis=0) for limits in _limits(sides, angle_deg))
    if angle_deg[0] > 0 or not np.isfinite(after[:-1]).all():
        raise InputError(
            f"{source}: the pattern must run without a gap from the axis outwards. "
            "Add the gain at 0°."
        )
    # A value given at the very end of a side may top both of its neighbours.
    points = np.concatenate([np.column_stack(side) for side in sides])
    at = np.maximum(before, after)
    np.maximum.at(at, np.searchsorted(angle_deg, points[:, 0]), points[:, 1])
    before[0], after[-1] = at[0], at[-1] if angle_deg[-1] == 180 else _last_gain(sides)
    step = np.abs(after - before) > 1e-9
    keep = np.column_stack([np.ones_like(step), step]).ravel()
    result = Cut(angle_deg.repeat(2)[keep], np.column_stack([before, after]).ravel()[keep])
    if angle_deg[-1] == 180:
        return result
    warnings.append(
        f"{source}: the pattern stops at {angle_deg[-1]:g}°; its last gain is held to 180°."
    )
    return Cut(np.append(result.angle_deg, 180), np.append(result.gain_db, result.gain_db[-1]))


def _last_gain(sides: list[Cut]) -> float:
    return float(max((side.angle_deg[-1], side.gain_db[-1]) for side in sides)[1])


def _sides(cut: Cut) -> list[Cut]:
    """Divide a cut at the axis and at the back, and turn each piece into angles off the axis."""
    angle_deg, gain_db = cut
    gap_deg = 360 - np.ptp(angle_deg)
    if 0 < gap_deg < 180 and gap_deg <= 1.01 * np.diff(angle_deg).max():  # 0 to 359 is a circle
        angle_deg, gain_db = (
            np.append(angle_deg, angle_deg[0] + 360),
            np.append(gain_db, gain_db[0]),
        )
    for edge_deg in range(-180, 720, 180):
        if angle_deg[0] < edge_deg < angle_deg[-1] and edge_deg not in angle_deg:
            at = np.searchsorted(angle_deg, edge_deg)
            gain_db = np.insert(gain_db, at, np.interp(edge_deg, angle_deg, gain_db))
            angle_deg = np.insert(angle_deg, at, edge_deg)
    sides = []
    for edge_deg in range(-360, 720, 180):
        inside = (edge_deg <= angle_deg) & (angle_deg <= edge_deg + 180)
        if inside.any() and np.ptp(angle_deg[inside]) > 0:
            from_edge_deg = angle_deg[inside] - edge_deg
            if edge_deg % 360 == 0:
                sides.append(Cut(from_edge_deg.round(9), gain_db[inside]))
            else:
                sides.append(Cut((180 - from_edge_deg).round(9)[::-1], gain_db[inside][::-1]))
    return sides


def _limits(sides: list[Cut], angle_deg: Array) -> tuple[Array, Array]:
    """Each side's gain just before and just after each angle; minus infinity where it has none."""
    before, after = [], []
    for angles, gains in sides:
        # At a repeated angle np.interp takes the later point, so mirror it to get the earlier.
        earlier = np.interp(-angle_deg, -angles[::-1], gains[::-1])
        later = np.interp(angle_deg, angles, gains)
        before.append(
            np.where((angles[0] < angle_deg) & (angle_deg <= angles[-1]), earlier, -np.inf)
        )
        after.append(np.where((angles[0] <= angle_deg) & (angle_deg < angles[-1]), later, -np.inf))
    return np.array(before), np.array(after)


def _crossings_deg(sides: list[Cut], angle_deg: Array) -> Array:
    """Where the highest side changes between two angles, so that the envelope bends."""
    found = np.empty(0)
    for _ in sides:  # each round finds one more side of every interval's envelope
        grid_deg = np.union1d(angle_deg, found)
        before, after = _limits(sides, grid_deg)
        start, end = after[:, :-1], before[:, 1:]
        first, last = start.argmax(axis=0), end.argmax(axis=0)
        at = np.flatnonzero(first != last)
        lead = start[first[at], at] - start[last[at], at]
        lag = end[last[at], at] - end[first[at], at]
        bends = lead + lag > 1e-6
        share = lead[bends] / (lead + lag)[bends]
        new = np.setdiff1d(
            (grid_deg[at[bends]] + share * np.diff(grid_deg)[at[bends]]).round(9), grid_deg
        )
        if not new.size:
            break
        found = np.union1d(found, new)
    return found
