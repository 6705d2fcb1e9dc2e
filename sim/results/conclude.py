"""From a finished tally to an outcome."""

from collections.abc import Callable
from functools import partial

import pandas as pd

from ..engine.plan import Plan
from ..engine.tally import Tally
from .causes import cause_tables
from .figures import route_figures
from .outcome import Outcome, held
from .pfd import pfd_table
from .receivers import receiver_curves
from .summary import cdf_table, summarise


def conclude(plan: Plan, tally: Tally, series: Callable[[], pd.DataFrame] | None = None) -> Outcome:
    figures = route_figures(plan, tally)
    summary, cdf = summarise(plan, tally, figures), cdf_table(plan, figures.distributions)
    return Outcome(summary, cdf, held(plan.scenario), partial(_tables, plan, tally), series)


def _tables(plan: Plan, tally: Tally) -> dict[str, pd.DataFrame]:
    return cause_tables(plan, tally) | {
        "pfd": pfd_table(plan),
        "receivers": receiver_curves(plan, tally),
    }
