"""Regular shells of circular orbits."""

import math
from datetime import datetime

from ..errors import InputError
from .elements import MU_KM3_S2, ElementSet

# WGS72, which SGP4 assumes.
_RADIUS_KM = 6378.135


def walker_shell(
    *,
    planes: int,
    per_plane: int,
    altitude_km: float,
    inclination_deg: float,
    epoch: datetime,
    phasing_deg: float = 0.0,
    node_deg: float = 0.0,
    node_spread_deg: float = 360.0,
) -> list[ElementSet]:
    """The drag-free element sets of a shell, plane by plane.

    Satellite s of plane p, both from 0, has its node at `node_deg + p·node_spread_deg / planes`
    and mean anomaly `360·s / per_plane + p·phasing_deg`. Its name counts from 1: "P2-S5".
    """
    if planes < 1 or per_plane < 1 or not altitude_km > 0 or not 0 <= inclination_deg <= 180:
        raise InputError(
            "a shell needs at least one plane and one satellite, an altitude above 0 km and "
            "an inclination from 0 to 180 degrees"
        )
    mean_motion_rad_s = math.sqrt(MU_KM3_S2 / (_RADIUS_KM + altitude_km) ** 3)
    return [
        ElementSet(
            name=f"P{plane + 1}-S{slot + 1}",
            number=plane * per_plane + slot + 1,
            epoch=epoch,
            mean_motion_rev_day=mean_motion_rad_s * 86400 / math.tau,
            eccentricity=0.0,
            inclination_deg=inclination_deg,
            node_deg=(node_deg + plane * node_spread_deg / planes) % 360,
            perigee_deg=0.0,
            mean_anomaly_deg=(360 * slot / per_plane + plane * phasing_deg) % 360,
        )
        for plane in range(planes)
        for slot in range(per_plane)
    ]
