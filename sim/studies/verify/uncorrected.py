"""The first release's gases and channels, which tell its honest folders from edited ones.

They serve only for that comparison. Every verdict that `verify` gives comes from today's models.
"""

from collections.abc import Collection, Generator, Iterator
from dataclasses import fields
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ....arrays import Floats
from ...radio.channels import CutBeams, cut
from ...radio.constellation import SpotBeams
from ...radio.gases import GasLoss
from ...results.outcome import Outcome
from ...scenario.corrections import GASES
from ...scenario.scenario import Scenario
from ..many import Record
from . import released
from .remarks import Gap, Near, Outdated, Remark, Remarks, shown

_MOST_MOVED_DB = 0.1

# P.676's loss from sea level, in dB, by frequency and elevation.
_GAS_MHZ = np.array([1500.0, 2185.0, 2500.0])
_GAS_SINES = np.sin(np.radians([0.0, 1, 2, 5, 10, 90]))
_GAS_DB = np.array(
    [
        [1.745, 1.066, 0.740, 0.365, 0.192, 0.034],
        [1.866, 1.127, 0.779, 0.383, 0.201, 0.036],
        [1.904, 1.146, 0.791, 0.388, 0.204, 0.036],
    ]
)
_GAS_SCALE_HEIGHT_M = 5000.0


def _tabled_gas_db(elevation_deg: ArrayLike, mhz: float, height_m: float, _: float) -> Floats:
    pair = slice(0, 2) if mhz < _GAS_MHZ[1] else slice(1, 3)
    (low_mhz, high_mhz), (low_db, high_db) = _GAS_MHZ[pair], _GAS_DB[pair]
    row_db = low_db + np.log(mhz / low_mhz) / np.log(high_mhz / low_mhz) * (high_db - low_db)
    sea_level_db = 1 / np.interp(np.sin(np.radians(elevation_deg)), _GAS_SINES, 1 / row_db)
    return np.asarray(sea_level_db * np.exp(-max(height_m, 0) / _GAS_SCALE_HEIGHT_M))


class Uncorrected(Scenario):
    @property
    def gas_loss_db(self) -> GasLoss:
        return _tabled_gas_db

    def cut(self, payload: SpotBeams) -> CutBeams:
        return cut(payload, ())

    @cached_property
    def corrections(self) -> tuple[str, ...]:
        """Those that are not undone here."""
        return tuple(each for each in super().corrections if each != GASES)


def as_released(scenario: Scenario, spelt: Collection[str]) -> Scenario:
    """With the first release's models, if the folder's scenario is one of that release."""
    if not (released.is_first(spelt) and scenario.corrections):
        return scenario
    return Uncorrected(**{each.name: getattr(scenario, each.name) for each in fields(scenario)})


def moved(file: str, claim: Record, fresh: Outcome) -> Remarks:
    """Where today's models give another answer than a folder that is true to the old ones."""
    yield Near()
    if len(claim["hops"]) != len(hops := fresh.summary["hops"]):
        yield Outdated(file, f"the route had {len(claim['hops'])} hops, and now has {len(hops)}")
        return
    for (name, then), (_, now) in zip(_criteria(claim), _criteria(fresh.summary), strict=True):
        margins_db = then["margin_db"], now["margin_db"]
        apart = None not in margins_db and abs(margins_db[0] - margins_db[1]) > _MOST_MOVED_DB
        if apart or then["verdict"] != now["verdict"]:
            was, has = (f"{shown(x['margin_db'])} dB ({x['verdict']})" for x in (then, now))
            yield Outdated(file, f"{name} had a margin of {was}, and now has {has}")


def without_thin_samples(
    file: str, claim: pd.DataFrame, truth: pd.DataFrame
) -> Generator[Remark, None, tuple[pd.DataFrame, pd.DataFrame]]:
    """The first release's highest pfd from ground cells is not made again; the rest is compared."""
    sampled = truth["sampled"]
    if not sampled.any() or len(claim) != len(truth):
        return claim, truth
    more_db = (truth["pfd_dbw_m2_mhz"] - claim["pfd_dbw_m2_mhz"])[sampled].fillna(0).max()
    yield Gap(
        f"In {file}, the highest pfd from ground cells comes from the few steps that the first "
        f"release looked at. A new run finds up to {max(more_db, 0):.1f} dB more; rely on that."
    )
    return claim[~sampled], truth[~sampled]


def _criteria(summary: Record) -> Iterator[tuple[str, Record]]:
    for each in summary["criteria"]:
        yield each["name"], each
    for hop in summary["hops"] if summary["hops"][1:] else ():
        for each in hop["criteria"] or ():
            yield f"{each['name']} at {hop['name']}", each
