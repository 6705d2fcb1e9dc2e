"""Look angles by cysgp4, at its best: each satellite once per step, then NumPy per receiver."""

import cysgp4
import numpy as np


def two_lines(elements):
    epoch = elements.epoch
    day = epoch.timetuple().tm_yday + epoch.timestamp() % 86400 / 86400
    lines = (
        f"1 {elements.number:05d}U 26001A   {epoch:%y}{day:012.8f}  .00000000  00000-0  "
        "00000-0 0    1",
        f"2 {elements.number:05d} {elements.inclination_deg:8.4f} {elements.node_deg:8.4f} 0000001 "
        f"{0:8.4f} {elements.mean_anomaly_deg:8.4f} {elements.mean_motion_rev_day:11.8f}    1",
    )
    return [
        line + str(sum(int(c) if c.isdigit() else c == "-" for c in line) % 10) for line in lines
    ]


def look_angles(scenario, steps, threads):
    """A function that gives azimuth, elevation and range by receiver, step and satellite."""
    time = scenario.settings.time
    tles = np.array(
        [cysgp4.PyTle(each.name, *two_lines(each)) for each in scenario.constellations[0].elements]
    )
    mjd = 40587 + (time.start.timestamp() + np.arange(steps) * time.step_s) / 86400
    sites = []
    for hop in scenario.hops:
        up = hop.receiver.zenith
        east = np.cross([0, 0, 1], up) / np.hypot(*up[:2])
        sites.append((hop.receiver.position_km, np.array([east, np.cross(up, east), up])))

    def run():
        cysgp4.set_num_threads(threads)
        only_position = {"do_eci_vel": False, "do_geo": False, "do_topo": False}
        x, y, z = np.moveaxis(
            cysgp4.propagate_many(mjd[:, None], tles, **only_position)["eci_pos"], -1, 0
        )
        sidereal = np.array([[cysgp4.PyDateTime.from_mjd(each).gmst()] for each in mjd])
        cos, sin = np.cos(sidereal), np.sin(sidereal)
        fixed_km = np.stack([cos * x + sin * y, cos * y - sin * x, z]).reshape(3, -1)
        angles = []
        for site_km, axes in sites:
            east, north, up = axes @ fixed_km - (axes @ site_km)[:, None]
            range_km = np.sqrt(east**2 + north**2 + up**2)
            angles.append((np.arctan2(east, north), np.arcsin(up / range_km), range_km))
        return angles

    return run
