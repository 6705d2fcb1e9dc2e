"""How a scenario is spelled. What describes a system has no default."""

import math
from typing import Any, Literal, Self

from pydantic import Field, model_validator

from ....baseband.criteria import f758
from . import limits
from .route import Fading, Route
from .system import System
from .values import Instant, Section, Span, Text, fault, seconds

LONG_RUN = 'time.mode = "long-run"'
LONG_RUN_DURATION = "10 d"
VIDEO_QUANTITIES = ("s_n", "s_i", "s_ni")


class Time(Section):
    """Step k is at start + k·step. The long run draws its own times."""

    start: Instant = Field(description="A date or a time; UTC unless it has an offset.")
    mode: Literal["steps", "long-run"] = Field(
        "steps", description='"long-run" averages over where the ground tracks lie.'
    )
    duration: Span | None = Field(None, description='Such as "20 d". In the long run, "10 d".')
    step: Span | None = Field(None, description='Such as "50 s". The long run has no use for it.')

    @property
    def long_run(self) -> bool:
        return self.mode == "long-run"

    @property
    def step_s(self) -> float:
        return float(seconds(self.step))

    @property
    def steps(self) -> int:
        return math.floor(seconds(self.duration) / seconds(self.step))

    @property
    def duration_s(self) -> float:
        if self.long_run:
            return float(seconds(self.duration or LONG_RUN_DURATION))
        return self.steps * self.step_s

    @model_validator(mode="after")
    def _count(self) -> Self:
        if not self.long_run:
            self.need('a run without mode = "long-run"', "duration", "step")
            if self.steps < 1:
                raise fault("step", f"is longer than the duration of {self.duration}; shorten it")
            if self.steps > limits.STEPS:
                raise fault(
                    "step",
                    f"gives {self.steps:,} steps, and the limit is {limits.STEPS:,}; "
                    "lengthen the step or shorten the duration",
                )
        if self.duration_s > limits.DURATION_YEARS * 366 * 86400:
            raise fault("duration", f"is past the limit of {limits.DURATION_YEARS} years")
        return self


class Sampling(Section):
    """How fades, traffic and the long run's geometries are drawn."""

    seed: int = Field(1, ge=0, lt=2**63, description="The same seed gives the same numbers.")
    method: Literal["importance", "plain"] = Field(
        "importance", description='"plain" makes one draw per step, as M.1473 words it.'
    )
    precision_db: float | None = Field(
        None,
        ge=0.005,
        le=10,
        description="Draw until each criterion's level is known to this. In the long run, 0.1.",
    )
    max_draws: int | None = Field(
        None,
        ge=1000,
        le=limits.STEPS,
        description="Stop about here if the precision is not reached. At 0.1 dB, 5,000,000.",
    )
    long_run_check: bool = Field(
        True, description="Show the long-run margin beside each verdict of a stepped run."
    )


class Propagation(Section):
    """Effects on the path from the satellite, all off unless asked for."""

    refraction: bool = Field(False, description="Bend rays that arrive below 10°.")
    gaseous_loss: bool = Field(False, description="P.676's loss in oxygen and water vapour.")
    water_vapour_g_m3: float = Field(7.5, ge=0, le=50, description="At sea level, for the gases.")
    polarisation_loss_db: float = Field(0.0, ge=0, le=40, description="On every interfering path.")
    polarisation_advantage: bool = Field(
        False, description="Take 1.7 dB off a circularly polarised wave in the main beam."
    )


class Limit(Section):
    """A limit that the parties agreed."""

    name: Text | None = Field(None, description="For the table of verdicts.")
    quantity: Literal["c_n", "c_i", "c_ni", "i_n", "s_n", "s_i", "s_ni"] = Field(
        description="What is limited."
    )
    percent: float = Field(ge=1e-5, lt=100, description="The share of time that may be worse.")
    limit_db: float = Field(ge=-200, le=200, description="The level.")


class Criteria(Section):
    """What the route is judged by."""

    apportion: Literal["sections", "length", "none"] = Field(
        "sections", description="How F.555 and F.1331 scale to a route under 2,500 km."
    )
    fdp_percent: float = Field(
        f758.FDP_LIMIT_PERCENT, gt=0, le=1e6, description="The FDP limit of a digital receiver."
    )
    event_i_n_db: float = Field(
        -10.0, ge=-200, le=200, description="The route's I/N above which events are counted."
    )
    receiver_pfd: bool | None = Field(
        None, description="Follow the pfd at each receiver. If not given, only for ground cells."
    )
    limits: list[Limit] = Field([], max_length=100, description="Further limits.")


class Settings(Section):
    """A skyhop scenario."""

    title: str = Field("", max_length=1000, description="Shown at the head of the report.")
    time: Time
    sampling: Sampling = Sampling()
    route: Route
    fading: Fading
    propagation: Propagation = Propagation()
    constellation: list[System] = Field(min_length=1, max_length=limits.CONSTELLATIONS)
    criteria: Criteria = Criteria()
    sweep: dict[str, Any] = Field(
        {}, description='For `skyhop sweep`: each key\'s values, as a list or "START:STOP:STEP".'
    )
    files: dict[str, Text] = Field(
        {}, description="Where to find a file that the stations file names under another path."
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        names = [system.name for system in self.constellation]
        for index, name in enumerate(names):
            if name in names[:index]:
                raise fault(f"constellation.{index}.name", f'"{name}" is taken; choose another')
            if name.isdecimal() and index != int(name) < len(names):
                raise fault(
                    f"constellation.{index}.name",
                    f'"{name}" is also another constellation\'s position; add a letter',
                )
        for index, limit in enumerate(self.criteria.limits):
            if limit.quantity in VIDEO_QUANTITIES and self.route.video is None:
                raise fault(
                    f"criteria.limits.{index}.quantity",
                    f"a digital route has no {limit.quantity}; add [route.video] or limit c_ni",
                )
        return self
