"""Which plan a scenario gets."""

from dataclasses import replace

from ..scenario.scenario import Scenario
from .long_run.plan import LongRunPlan
from .plan import Plan
from .stepped import SteppedPlan

_CHECK_PRECISION_DB = 0.1
_CHECK_SHARE = 0.15
_LEAST_CHECK_NS = 4e8
_DAY_S = 86400


def plan_for(scenario: Scenario) -> Plan:
    return LongRunPlan(scenario) if scenario.settings.time.long_run else SteppedPlan(scenario)


def long_run_check(plan: Plan) -> Plan | None:
    """A short long run of a stepped study, unless the study asks for none."""
    settings = plan.scenario.settings
    if settings.time.long_run or not settings.sampling.long_run_check:
        return None
    # Some hours may hold only part of an orbit, which is just what this is to show up.
    duration = settings.time.duration if settings.time.duration_s >= _DAY_S else None
    changes = {
        "time": settings.time.model_copy(update={"mode": "long-run", "duration": duration}),
        "criteria": settings.criteria.model_copy(update={"receiver_pfd": False}),
        "sampling": settings.sampling.model_copy(
            update={"precision_db": _CHECK_PRECISION_DB, "max_draws": None, "method": "importance"}
        ),
    }
    scenario = replace(
        plan.scenario,
        settings=settings.model_copy(update=changes),
        constellations=tuple(replace(x, long_run=True) for x in plan.scenario.constellations),
    )
    return LongRunPlan(scenario, max(_CHECK_SHARE * plan.steps * plan.step_ns, _LEAST_CHECK_NS))
