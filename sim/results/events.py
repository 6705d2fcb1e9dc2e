"""How many times the route's I/N stays over the threshold, for each length of time."""

import numpy as np
import pandas as pd

from ..engine.long_run.events import durations_s
from ..engine.long_run.tally import LongRunTally
from ..engine.plan import Plan
from ..engine.tally import SteppedTally, Tally
from .distribution import Distribution


def event_table(plan: Plan, tally: Tally) -> pd.DataFrame:
    if isinstance(tally, LongRunTally):
        return _expected(plan, tally)
    assert isinstance(tally, SteppedTally)
    steps, events = np.array(sorted(tally.events.by_length().items()), int).reshape(-1, 2).T
    return pd.DataFrame(
        {"duration_s": steps * plan.scenario.settings.time.step_s, "events": events}
    )


def _expected(plan: Plan, tally: LongRunTally) -> pd.DataFrame:
    """A draw is likelier to fall in a long event, so it counts as one event over its duration."""
    settings, sample = plan.scenario.settings, tally.events
    share = Distribution.of(tally.i_n, -1, 1).percent(settings.criteria.event_i_n_db).value / 100
    used = sample.stands_for > 0
    if share >= 1:
        return pd.DataFrame({"duration_s": [settings.time.duration_s], "events": [1.0]})
    lengths_s, which = np.unique(durations_s(plan, sample.moments.some(used)), return_inverse=True)
    weights = np.bincount(which, sample.stands_for[used], len(lengths_s))
    over_s = weights / (weights.sum() or 1) * share * settings.time.duration_s
    return pd.DataFrame({"duration_s": lengths_s, "events": over_s / lengths_s})
