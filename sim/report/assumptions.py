"""Figures of what went in: the counterparts of Figs. 1 to 4 of M.1473."""

import numpy as np
from matplotlib.figure import Figure

from ..radio.constellation import SpotBeams
from ..results.outcome import Outcome
from ..scenario.reading import listed
from .curves import logarithmic, percent_axis
from .drawing import COLOURS, new_figure
from .page import label

_MOST_CURVES = 4


def frequencies(result: Outcome) -> Figure:
    scenario = result.scenario
    bands: dict[tuple[float, float], list[int]] = {}
    for number, hop in enumerate(scenario.hops, 1):
        bands.setdefault(hop.band_mhz, []).append(number)
    rows = [(label(each.name), each.blocks_mhz, True) for each in scenario.constellations[:12]]
    if len(bands) > 12:
        rows.append(("All receivers", tuple(bands), False))
    else:
        for band, numbers in sorted(bands.items()):
            name = f"Hop{'s' * (len(numbers) > 1)} {listed(list(map(str, numbers)), 3)}"
            rows.append((name, (band,), False))
    figure = new_figure(0.9 + 0.33 * len(rows))
    axes = figure.subplots()
    whole_mhz = np.ptp([edge for _, spans, _ in rows for span in spans for edge in span])
    for place, (_, spans, sends) in enumerate(rows):
        for number, (lower, upper) in enumerate(spans, 1):
            style = (
                {"color": COLOURS[5]}
                if sends
                else {"color": COLOURS[6], "hatch": "//", "alpha": 0.7}
            )
            axes.barh(place, upper - lower, 0.7, lower, edgecolor="black", linewidth=0.6, **style)
            if len(spans) > 1 and sends and upper - lower > whole_mhz / 40:
                axes.text((lower + upper) / 2, place, str(number), ha="center", va="center")
    axes.set_yticks(range(len(rows)), [name for name, _, _ in rows])
    axes.use_sticky_edges = False
    axes.autoscale_view()
    axes.invert_yaxis()
    axes.ticklabel_format(axis="x", useOffset=False)
    axes.grid(axis="y", visible=False)
    axes.set_xlabel("MHz")
    return figure


def antennas(result: Outcome) -> Figure:
    scenario = result.scenario
    first_hop = {hop.antenna: number for number, hop in reversed(list(enumerate(scenario.hops, 1)))}
    dishes = sorted(first_hop, key=lambda pattern: -pattern.peak_dbi)
    panels = {
        "Receiver's gain, dBi": [
            (f"Hop {first_hop[each]}" if len(dishes) > 1 else "Every hop", each, each.gain_dbi)
            for each in dishes[:: -(-len(dishes) // _MOST_CURVES)]
        ],
        "Spot beam's relative gain, dB": [
            (
                label(each.name, 16),
                each.payload.beams.pattern,
                each.payload.beams.pattern.relative_db,
            )
            for each in scenario.constellations
            if isinstance(each.payload, SpotBeams)
        ][:_MOST_CURVES],
    }
    panels = {ordinate: curves for ordinate, curves in panels.items() if curves}
    figure = new_figure(3.0)
    grid = figure.subplots(1, len(panels), squeeze=False)[0]
    for axes, (ordinate, curves) in zip(grid, panels.items(), strict=True):
        least_deg = min(0.1, *(pattern.beamwidth_deg / 10 for _, pattern, _ in curves))
        angle_deg = np.geomspace(least_deg, 180, 600)
        for name, _, gain_db in curves:
            levels_db = gain_db(angle_deg)
            axes.plot(
                angle_deg, np.where(levels_db > levels_db.max() - 80, levels_db, np.nan), label=name
            )
        logarithmic(axes)
        axes.set(xlabel="Angle from the axis, °", ylabel=ordinate, xlim=(least_deg, 180))
        axes.legend(loc="lower left")
    return figure


def fading(result: Outcome) -> Figure:
    figure = new_figure(3.0)
    axes = figure.subplots()
    numbered = [
        (hop.fading, n) for n, hop in enumerate(result.scenario.hops, 1) if hop.fading.fades
    ]
    ranked = sorted(numbered, key=lambda pair: -pair[0].depth_db(0.01))
    percent = np.geomspace(1e-3, 99.9, 400)
    alike = len({fades for fades, _ in ranked}) == 1 and len(ranked) == len(result.scenario.hops)
    for fades, number in ranked[:1] if alike else dict([ranked[0], ranked[-1]]).items():
        name = "Every hop" if alike else f"Hop {number}"
        parts = [f"p0 = {fades.p0_percent:.3g} %"]
        parts += ["diversity"] * bool(fades.diversity)
        if rain := fades.rain:
            parts.append(f"rain of {rain.rate_mm_h:g} mm/h")
        axes.plot(percent, fades.depth_db(percent), label=f"{name}: {', '.join(parts)}")
    percent_axis(axes, "Fade depth, dB")
    axes.legend(loc="upper right")
    return figure


def b_factor(result: Outcome) -> Figure:
    figure = new_figure(2.8)
    axes = figure.subplots()
    scenario = result.scenario
    assert scenario.video
    offset_mhz = np.linspace(-0.5, 0.5, 401) * max(hop.bandwidth_mhz for hop in scenario.hops)
    axes.plot(offset_mhz, scenario.video.b_table.at(offset_mhz))
    axes.set(xlabel="Offset from the wanted carrier, MHz", ylabel="B, dB")
    axes.margins(x=0)
    return figure
