"""From a finished job to an outcome."""

from collections.abc import Callable
from functools import partial

import pandas as pd

from ..engine.plan import Plan
from ..engine.tally import Tally
from ..engine.workers import Job
from .causes import cause_tables
from .figures import route_figures
from .outcome import Outcome, held
from .pfd import pfd_table
from .precision import precision_db
from .receiver_pfd import receiver_pfd_tables
from .receivers import receiver_curves
from .summary import cdf_table, summarise


def new_job(plan: Plan, series: bool = False) -> Job:
    return Job(plan, precision_db, series)


def conclude(
    job: Job, check: Job | None = None, series: Callable[[], pd.DataFrame] | None = None
) -> Outcome:
    """`check` is the short long run that goes beside a stepped one."""
    plan, tally = job.plan, job.outcome()
    figures = route_figures(plan, tally)
    if check:
        figures = figures.beside(route_figures(check.plan, check.outcome()))
    summary, cdf = summarise(plan, tally, figures), cdf_table(plan, figures.distributions)
    return Outcome(summary, cdf, held(plan.scenario), partial(_tables, plan, tally), series)


def _tables(plan: Plan, tally: Tally) -> dict[str, pd.DataFrame]:
    return cause_tables(plan, tally) | {
        "pfd": pfd_table(plan, tally),
        "receivers": receiver_curves(plan, tally),
        **receiver_pfd_tables(plan, tally),
    }
