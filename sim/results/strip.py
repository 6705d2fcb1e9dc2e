"""How far from the service area a map fails."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...orbits.earth import earth_fixed_km

NEIGHBOURS = 1.2
"""In spacings. A grid stretches a little, and the next ring is at 1.73."""


@dataclass(frozen=True)
class Strip:
    width_km: float
    """The greatest distance at which the margin is under zero, between the points too."""
    failing_km: float | None
    """Of the farthest point that fails."""
    widest_km: float
    """The width if the margin stayed under zero right up to each neighbour at which it is not."""
    unsure_km: float
    """Of the farthest point that does not pass."""
    ends: bool
    """Whether any point lies beyond that one."""
    gap_km: tuple[float, float] | None
    """The widest stretch of distances within the strip at which every point passes."""


def failing_strip(table: pd.DataFrame, spacing_km: float) -> Strip:
    """Between neighbouring points, the margin is taken to be straight."""
    from scipy.spatial import KDTree

    distance_km, verdict = table["distance_km"].to_numpy(), table["verdict"].to_numpy()
    margin_db = table["margin_db"].fillna(np.inf).to_numpy()
    position_km = earth_fixed_km(table["latitude"].to_numpy(), table["longitude"].to_numpy())
    pairs = KDTree(position_km).query_pairs(NEIGHBOURS * spacing_km, output_type="ndarray")
    pairs = np.vstack([pairs, pairs[:, ::-1]])
    bad, good = pairs[(margin_db[pairs[:, 0]] < 0) & (margin_db[pairs[:, 1]] >= 0)].T
    # Toward a point without any interference, all the way counts as failing.
    along = np.where(
        np.isinf(margin_db[good]), 1, margin_db[bad] / (margin_db[bad] - margin_db[good])
    )
    zero_km = distance_km[bad] + along * (distance_km[good] - distance_km[bad])
    failing_km = distance_km[verdict == "fail"]
    unsure_km = float(distance_km[verdict != "pass"].max(initial=0))
    troubled_km = np.sort(np.append(0, distance_km[verdict != "pass"]))
    widest = int(np.diff(troubled_km, prepend=0).argmax())
    from_km, to_km = float(troubled_km[max(widest - 1, 0)]), float(troubled_km[widest])
    between = ((from_km < distance_km) & (distance_km < to_km)).any()
    return Strip(
        width_km=float(np.append(zero_km, distance_km[margin_db < 0]).max(initial=0)),
        failing_km=float(failing_km.max()) if len(failing_km) else None,
        widest_km=float(np.append(distance_km[good], distance_km[margin_db < 0]).max(initial=0)),
        unsure_km=unsure_km,
        ends=bool(distance_km.max() > unsure_km),
        gap_km=(from_km, to_km) if between and to_km - from_km > 2 * spacing_km else None,
    )
