"""The links of a screening on a map, coloured by margin."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ...arrays import Floats
from .charts import Chart
from .drawing import new_figure
from .layers import EDGES_DB, GRADES, grade_of
from .zones import Zone

MOST_LINKS = 5000
_FEW_LINKS = 300


def link_map(paths: Sequence[Floats], margin_db: Floats, zones: Sequence[Zone]) -> Figure:
    """Each path ends at its receiver. The worst come first, and are drawn on top."""
    paths, grades = paths[:MOST_LINKS], grade_of(margin_db[:MOST_LINKS])
    figure = new_figure()
    latitude_deg, longitude_deg = np.vstack(paths).T
    chart = Chart(figure.subplots(), latitude_deg, longitude_deg, shape=1.5, least_km=60)
    size = 5.0 if len(paths) < _FEW_LINKS else 2.5
    keys: list[Artist] = []
    for index, (name, colour) in enumerate(GRADES):
        own = [paths[at] for at in np.flatnonzero(grades == index).tolist()]
        # A failure has its own mark too, for a page that is printed in grey.
        marker = "X" if index <= EDGES_DB.index(0) else "o"
        keys.append(Line2D([], [], color=colour, marker=marker, linestyle="-", label=name))
        if own:
            style: dict[str, Any] = {"color": colour, "zorder": 3 - index / 10}
            chart.lines([each for each in own if len(each) > 1], linewidth=size / 3, **style)
            ends = np.array([each[-1] for each in own])
            wide = size * (1.4 if marker == "X" else 1)
            chart.dots(*ends.T, marker=marker, markersize=wide, markeredgewidth=0, **style)
    for zone in zones:
        # Faint, since the orange of a back-off is near that of a link.
        patch = chart.shape(zone.shape, label=zone.name, **(zone.style | {"alpha": 0.45}))
        keys += [patch] if patch and zone.name else []
    columns = 4 if len(keys) == len(GRADES) else 3
    figure.set_figheight(4.7 + 0.22 * math.ceil(len(keys) / columns))
    figure.legend(handles=keys, loc="outside lower center", ncols=columns, frameon=False)
    return figure
