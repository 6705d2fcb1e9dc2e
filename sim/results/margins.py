"""The least margin of each of a map's receivers, and which of them need more draws."""

import math
from collections.abc import Sequence
from dataclasses import astuple
from functools import cache, cached_property, partial

import numpy as np

from ...arrays import Floats, Integers
from ...baseband.criteria.objective import LONG_TERM_PERCENT, Objective
from ..engine.mapping.rounds import Round
from ..engine.mapping.scale import Scale
from ..engine.mapping.tally import MEAN, OUTAGE, SHORT_TERM, Levels, MapTally
from ..radio.coupling import hearing
from ..radio.route import Hop
from ..scenario.scenario import Scenario
from .bounded import Bounded
from .distribution import Distribution, row_levels_db
from .names import FDP
from .outage import hop_outage
from .receivers import receiver_level_db
from .verdicts import Criterion, Verdict, judge_receiver, kinder_bound_factor

FIELDS = (
    "margin_db",
    "margin_low_db",
    "margin_high_db",
    "criterion",
    "fdp_percent",
    "outage_fdp_percent",
    "i_n_20_percent_db",
    "i_n_highest_db",
)
"""The columns of `judged`. The criterion is its place in `criteria_of`."""
VALUE, LOW, HIGH = range(3)

SURE_DB = 10.0
"""Over this margin less precision is asked: half as much for each further `LOOSER_DB`."""
LOOSER_DB = 5.0

_SWAPPED = [VALUE, HIGH, LOW]
_ROWS_AT_ONCE = 64
_GROWTH = {False: 0.002, True: 0.03}
_CARRIER_BIN_DB = {False: 0.02, True: 0.1}
_CARRIER_SPAN_DB = (-20.0, 30.0)
_BEHIND = 1.5
"""By how many times its own bound a receiver must be better off than another, to drop out."""
_WIDER = 2.0
_CLIFF = 3.0
_DRAWS_FOR_NOTHING = 65536
_SIGHTINGS_FOR_NOTHING = 10


def criteria_of(scenario: Scenario, hop: Hop) -> list[Criterion]:
    """What a receiver is held to, judged without interference."""
    nothing = Distribution(np.zeros(0), np.zeros((3, 0)), 1)
    return judge_receiver(scenario, hop, nothing, Bounded.exactly(0.0))


def scale_for(scenario: Scenario, coarse: bool) -> Scale:
    objectives = [each.verdict.objective for each in criteria_of(scenario, scenario.hops[0])]
    spans_db = [(each.limit_db, each.limit_db) for each in objectives if each.quantity == "i_n"]
    if any(each.quantity in ("c_i", "c_ni") for each in objectives):
        # With a fade, any level of I/N may be the one that tips such a limit.
        return Scale((*spans_db, _CARRIER_SPAN_DB), _GROWTH[coarse] / 3, _CARRIER_BIN_DB[coarse])
    return Scale(tuple(spans_db), _GROWTH[coarse])


def judged(
    plan: Round, tally: MapTally, rows: Integers, counted: Sequence[int], wider: float = 1
) -> Floats:
    """`FIELDS` for some receivers, among the criteria that are `counted`."""
    objectives = [x.verdict.objective for x in criteria_of(plan.scenario, plan.scenario.hops[0])]
    z = wider * tally.errors_to_bound
    sums, error = tally.sums[rows], z * np.sqrt(tally.sum_variance[rows])
    means = 100 * np.stack([sums, np.maximum(sums - error, 0), sums + error], -1) / tally.weight
    parts = []
    for at in np.array_split(np.arange(len(rows)), math.ceil(len(rows) / _ROWS_AT_ONCE)):
        some = _Receivers(plan, tally.i_n.only(rows[at]), rows[at], means[at], z)
        margins_db = np.array([some.margins_db(objectives[each]) for each in counted])
        parts.append(
            np.column_stack(
                [
                    margins_db.min(axis=0),
                    np.array(counted)[margins_db[..., VALUE].argmin(axis=0)],
                    some.means[:, MEAN, VALUE],
                    some.fdp_percent[:, VALUE] * (1 if some.hops[0].margin else np.nan),
                    some.i_n_db(LONG_TERM_PERCENT)[:, VALUE],
                    some.levels.extremes_db[:, 1],
                ]
            )
        )
    return np.vstack(parts)


class _Receivers:
    """What `verdicts.judge_receiver` finds, as arrays of a value and its bounds by receiver."""

    def __init__(self, plan: Round, levels: Levels, rows: Integers, means: Floats, z: float):
        self.hops = [plan.scenario.hops[row] for row in rows.tolist()]
        self.levels, self.means = levels, means
        self._edges_db, self._z = plan.scale.edges_db, z
        self.i_n_db = cache(
            partial(row_levels_db, levels.counts, self._edges_db, levels.extremes_db, z=z)
        )

    @cached_property
    def fdp_percent(self) -> Floats:
        if not self.hops[0].margin:
            return self.means[:, MEAN]
        outages = (
            hop_outage(hop, i_n, Bounded(*own[OUTAGE]), own[SHORT_TERM][VALUE])
            for hop, i_n, own in zip(self.hops, self._i_n, self.means.tolist(), strict=True)
        )
        return np.array([astuple(each.fdp_percent) for each in outages])

    def margins_db(self, objective: Objective) -> Floats:
        if objective.quantity == "i_n":
            return objective.limit_db - self.i_n_db(objective.percent)[:, _SWAPPED]
        if objective.quantity == FDP:
            with np.errstate(divide="ignore"):
                fdp_db: Floats = 10 * np.log10(self.fdp_percent[:, _SWAPPED] / 100)
            return objective.limit_db - fdp_db
        levels_db = (
            receiver_level_db(hop, i_n, objective.quantity, objective.percent)
            for hop, i_n in zip(self.hops, self._i_n, strict=True)
        )
        return np.array([astuple(Verdict(objective, each).margin_db) for each in levels_db])

    @cached_property
    def _i_n(self) -> list[Distribution]:
        return [
            Distribution.of_bins(counts, self._edges_db, extremes_db, 1, self._z)
            for counts, extremes_db in zip(self.levels.counts, self.levels.extremes_db, strict=True)
        ]


def least(margins_db: Floats) -> Bounded:
    """The least of some rivals' margins. Each row starts with a value and its two bounds."""
    value, low, high = margins_db[:, : HIGH + 1].min(axis=0).tolist()
    rivals = int(np.sum(margins_db[:, LOW] < high))
    if rivals > 1 and math.isfinite(high):
        high = value + kinder_bound_factor(rivals) * (high - value)
    return Bounded(value, low, high)


def allowed_db(precision_db: float, low_db: float) -> float:
    """How well a margin must be known, if it is at least `low_db`."""
    return float(precision_db * 2 ** np.clip((low_db - SURE_DB) / LOOSER_DB, 0, 20))


def spread_db(margin: Bounded) -> float:
    """Half the width of the bounds, or the way to the lower one where there is no upper."""
    if margin.low == margin.value == margin.high:
        return 0.0
    return margin.half_width if math.isfinite(margin.high) else margin.value - margin.low


def needs(
    plan: Round,
    tally: MapTally,
    found: Floats,
    rivals: Integers,
    counted: Sequence[int],
    sign_only: bool,
) -> Floats:
    """By receiver: over 1 if it needs more draws, and by about what factor its bounds must narrow.

    Of receivers with one number in `rivals`, only the least margin is sought. With `sign_only`,
    it is enough that this is clearly above or under zero.
    """
    need = np.zeros(len(found))
    if not plan.precision_db:
        return need
    for rows in np.split(np.arange(len(rivals)), np.flatnonzero(np.diff(rivals)) + 1):
        margin = least(found[rows])
        if margin.low == math.inf:
            need[rows] = math.sqrt(_draws_for_nothing(plan.scenario) / tally.steps)
            continue
        wanted_db = allowed_db(plan.precision_db, margin.low)
        if sign_only and math.isfinite(margin.value):
            wanted_db = max(wanted_db, abs(margin.value) / (2 * _WIDER))
        if (together := spread_db(margin) / wanted_db) <= 1:
            # Asked often, 95 % bounds will once step clear of a cliff by chance. Wider ones do not.
            wide = judged(plan, tally, rows[[found[rows, VALUE].argmin()]], counted, _WIDER)
            if math.isfinite(margin.high):
                together = max(together, spread_db(least(wide)) / _WIDER / _CLIFF / wanted_db)
        need[rows] = np.minimum(together, _rivalry(found[rows], margin))
    return need


def _rivalry(found: Floats, worst: Bounded) -> Floats:
    """Under 1 for a receiver that is surely better off than the worst."""
    value_db, low_db = found[:, VALUE], found[:, LOW]
    with np.errstate(invalid="ignore", divide="ignore"):
        ratio = _BEHIND * (value_db - low_db) / np.maximum(value_db - worst.high, 0)
    # Without a value or a spread, the bound itself decides.
    return np.where(np.isnan(ratio), np.where(low_db > worst.high, 0, np.inf), ratio)


def _draws_for_nothing(scenario: Scenario) -> float:
    """That nothing has been seen so far shows little, until the finest percentage is resolved."""
    hops = scenario.hops[:1]
    moves = any(each.elements and hearing(each, hops) for each in scenario.constellations)
    if not (moves and scenario.settings.time.long_run):
        return 0
    finest = min((each.percent for each in scenario.settings.criteria.limits), default=100) / 100
    return max(_DRAWS_FOR_NOTHING, _SIGHTINGS_FOR_NOTHING / finest)
