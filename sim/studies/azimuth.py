"""The bearing in which a route suffers most (M.1473 Note 2)."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from ...errors import InputError
from ..engine.workers import Progress
from ..radio import geodesy
from ..results.answers import Azimuth
from ..results.outcome import frame
from ..results.wording import badness
from ..scenario.scenario import Scenario
from .many import Output, Record, Study, deciding, runner
from .merging import merged

_KEY = "route.bearing_deg"
_DIPS = 4
_HALVINGS = 4
_FINEST_DEG = 0.02


def azimuth(
    scenario: Scenario,
    output: Output = None,
    *,
    step_deg: float | None = None,
    criteria: Sequence[str] = (),
    threads: int | None = None,
    scheduler: str | None = None,
    overwrite: bool = False,
    progress: Progress | None = None,
) -> Azimuth:
    """Turn the route about its midpoint, and find the bearing with the least margin.

    The bearing is the direction of transmission. A lone receiver points the other way, and the
    table then has its `azimuth_deg` too.

    The step defaults to half the narrowest receiver's beamwidth, and the deepest dips are then
    searched closely. `criteria` names those that count. By default they are those on interference
    alone, since thermal noise has no bearing and would only blur the answer.
    """
    safe_deg = min(scenario.beamwidth_deg / 2, 5)
    if step_deg is not None and not _FINEST_DEG <= step_deg <= 180:
        raise InputError(f"the step must be from {_FINEST_DEG} to 180 degrees, not {step_deg}")
    step_deg = step_deg or max(safe_deg, _FINEST_DEG)
    count = math.ceil(360 / step_deg)
    own_deg = round(geodesy.route_bearing_deg(scenario.hops), 6) % 360
    rows: dict[float, Record] = {}
    warned: list[str] = []
    noted: list[str] = []

    with runner(
        Study("azimuth", scenario, {"step_deg": step_deg, "criteria": list(criteria)}), output,
        threads=threads, scheduler=scheduler, overwrite=overwrite, progress=progress,
    ) as running:  # fmt: skip

        def try_at(bearings_deg: Iterable[float]) -> None:
            most = 1 + count + 2 * _DIPS * _HALVINGS
            new = sorted({round(float(each) % 360, 6) for each in bearings_deg} - rows.keys())
            results = running.results(
                [scenario.changed({_KEY: each}) for each in new],
                (len(rows) / most, (len(rows) + len(new)) / most),
            )
            for bearing_deg, result in zip(new, results, strict=True):
                records = result.summary["criteria"]
                if not criteria:
                    records = [each for each in records if each["thermal_level_db"] is None]
                fdp = {"fdp_percent": result.fdp_percent}
                turned = {"bearing_deg": bearing_deg}
                if scenario.hops[0].transmitter is None:
                    turned["azimuth_deg"] = round(result.summary["hops"][0]["azimuth_deg"], 6)
                rows[bearing_deg] = turned | deciding(records, criteria) | fdp
                warned.extend(result.warnings)
                noted.extend(result.notes)

        def margin_db(bearing_deg: float) -> float:
            return badness(rows[round(float(bearing_deg) % 360, 6)])[1]

        try_at([own_deg])
        grid_deg = np.arange(count) * 360 / count
        try_at(grid_deg)
        margins_db = np.array([margin_db(each) for each in grid_deg])
        dips = (margins_db < np.roll(margins_db, 1)) & (margins_db <= np.roll(margins_db, -1))
        lowest = sorted(grid_deg[dips], key=margin_db)[:_DIPS]
        for halving in range(1, _HALVINGS + 1):
            around_deg = np.add.outer(lowest, 360 / count / 2**halving * np.array([0, -1, 1]))
            try_at(around_deg.ravel())
            lowest = [min(three, key=margin_db) for three in around_deg]

        warnings = merged(warned)
        if 360 / count > safe_deg * 1.001:
            warnings.append(
                f"A step of {360 / count:.3g}° can pass over the main beam; use {safe_deg:.2g}°."
            )
        worst_deg = min(rows, key=margin_db)
        table = frame([rows[each] for each in sorted(rows)])
        conclusion = _conclusion(rows[worst_deg], rows[own_deg])
        found = Azimuth(table, worst_deg, own_deg, conclusion, warnings, merged(noted))

        def page() -> dict[str, bytes]:
            from ..report.studies import azimuth_report

            return azimuth_report(scenario, found)

        running.keep({"azimuth": table}, page)
    return found


def _conclusion(worst: Record, own: Record) -> str:
    if worst["margin_db"] is None:
        return "There is no interference in any bearing."
    at_own = "no interference" if own["margin_db"] is None else f"{own['margin_db']:.2f} dB"
    if "azimuth_deg" in worst:
        return (
            f"The receiver is worst off when it points at azimuth {worst['azimuth_deg']:.1f}° "
            f"(a bearing of transmission of {worst['bearing_deg']:.1f}°), where {worst['name']} "
            f"has a margin of {worst['margin_db']:.2f} dB ({worst['verdict']}). At its own azimuth "
            f"of {own['azimuth_deg']:.1f}° it has {at_own}."
        )
    return (
        f"The worst bearing is {worst['bearing_deg']:.1f}°, where {worst['name']} has a margin of "
        f"{worst['margin_db']:.2f} dB ({worst['verdict']}). In its own bearing of "
        f"{own['bearing_deg']:.1f}° the route has {at_own}."
    )
