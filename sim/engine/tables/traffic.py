"""Traffic, as the kernels read it: binomial distributions as tables of quantiles."""

from functools import lru_cache

import numpy as np

from ....arrays import Floats
from ...radio import geodesy
from ...radio.beams import Lattice
from ...radio.constellation import SpotBeams
from ...scenario.scenario import Scenario
from ..kernels.layout import HOUR_STREAM, RANDOM, STEADY, TRAFFIC_STREAM, WORST_CASE, Traffic
from ..kernels.traffic import SLICES
from .route import singles, stream_key

_MODELS = {"full": STEADY, "uniform": STEADY, "random": RANDOM, "worst-case": WORST_CASE}
# A satellite's chance of a busy slot changes with the cells that it serves.
_CELL_CHANCES = 2.0 ** (-np.arange(80) / 4)
_NO_TABLE = np.zeros((0, 0), np.float32)

NO_TRAFFIC = Traffic(
    STEADY, np.inf, np.uint64(0), 0.0, 0.0, np.zeros(0), np.zeros(0), _NO_TABLE, _NO_TABLE
)


def traffic(scenario: Scenario, index: int, payload: SpotBeams) -> Traffic:
    given = payload.traffic
    plain = NO_TRAFFIC._replace(model=_MODELS[given.model], capacity=float(given.capacity))
    plain = plain._replace(key=stream_key(scenario, TRAFFIC_STREAM, index))
    if plain.model != RANDOM:
        return plain
    busy = np.array(given.busy_by_hour)
    chances = _CELL_CHANCES * max(busy.max(), 1e-9)
    if isinstance(payload.beams, Lattice):
        chances = np.unique(np.maximum(payload.mean_load * busy, 1e-12))[::-1].copy()
    beam_quantiles = [
        np.concatenate([_quantiles(int(count) * given.slots, chance) for chance in chances])
        for count in payload.plan.counts
    ]
    # With no limit of capacity, no total is drawn.
    total_slots = max(1, round(given.capacity * given.slots)) if given.capacity < np.inf else 1
    first_hour, hours_per_step = _clock(scenario)
    return plain._replace(
        first_hour=first_hour,
        hours_per_step=hours_per_step,
        busy=busy,
        chances=chances,
        beam_quantiles=singles(beam_quantiles),
        total_quantiles=singles([_quantiles(total_slots, chance) for chance in busy]),
    )


def _clock(scenario: Scenario) -> tuple[float, float]:
    """The local hour of step 0, and the hours from step to step."""
    time = scenario.settings.time
    if time.long_run:
        # Steps of an irrational share of the day visit all hours evenly, whatever the geometry.
        return 24 * (int(stream_key(scenario, HOUR_STREAM)) / 2**64), 24 * (2**0.5 - 1)
    _, longitude_deg = geodesy.route_midpoint(scenario.hops)
    return (time.start.timestamp() % 86400 / 3600 + longitude_deg / 15) % 24, time.step_s / 3600


@lru_cache(maxsize=2048)
def _quantiles(slots: int, chance: float) -> Floats:
    """The busy share of some slots, averaged within equally likely slices, which keeps its mean."""
    if not 0 < chance < 1:
        return np.full(2 * SLICES, chance)
    mean, reach = slots * chance, 8 * np.sqrt(slots * chance * (1 - chance)) + 12
    busy = np.arange(max(0, int(mean - reach)), min(slots, int(mean + reach)) + 1)
    log_ratios = np.log((slots - busy[:-1]) / (busy[:-1] + 1) * chance / (1 - chance))
    log_chances = np.concatenate([[0], np.cumsum(log_ratios)])
    chances = np.exp(log_chances - log_chances.max())
    chances /= chances.sum()
    below, partial_mean = (np.concatenate([[0], np.cumsum(x)]) for x in (chances, busy * chances))
    edges = np.linspace([0, 1 - 1 / SLICES], 1, SLICES + 1, axis=1)
    means = np.diff(np.interp(edges, below, partial_mean)) / np.diff(edges)
    return np.asarray(np.clip(means.ravel() / slots, 0, 1))
