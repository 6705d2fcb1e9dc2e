"""The new run, and the other runs that an honest sender's computer could have made of the inputs.

Which those are follows from the new run alone. A folder can only make them unnecessary.
"""

import math
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field, replace

from ....orbits.earth import ROTATION_RAD_S
from ...engine.plan import Chunk, Plan
from ...engine.tally import Tally
from ...engine.workers import Progress, Workers
from ...results.conclude import conclude
from ...results.outcome import Outcome
from ...results.precision import precision_db
from ...run import jobs_for, work
from ...scenario.scenario import Scenario
from . import released
from .remarks import Fault, Gap, Near, Remark, faults
from .series import SeriesCheck
from .uncorrected import as_released
from .values import TOLERANCE

# Tables of UT1 are forecasts, which differ between versions of skyfield. UTC keeps within 0.9 s.
_UT1_SHIFTS_S = (0.1, -0.1, 0.3, -0.3, 0.9, -0.9)
_CLOSE_CALL = 0.05
_OTHER_STOP = Gap(
    "A run was within 5 % of its precision when it chose whether to stop. The folder's numbers are "
    "those of the other choice, which another processor can make."
)

Call = tuple[int, int]
"""A decision to stop or go on: of the run (0) or its long-run check (1), after so many draws."""


@dataclass
class Reruns:
    scenario: Scenario
    workers: Workers
    progress: Progress | None = None
    checked: bool = True
    """Whether a stepped run has its long-run check."""
    close_calls: list[Call] = field(default_factory=list)

    def as_released(self, spelt: Collection[str], as_then: Scenario | None = None) -> "Reruns":
        """These, unless the folder is from before a model or a reader was corrected.

        `as_then` is the scenario as the first release read it.
        """
        misread = as_then is not None and as_then.outdated and released.is_first(spelt)
        then = as_released(as_then if as_then and misread else self.scenario, spelt)
        return self if then is self.scenario else Reruns(then, self.workers, self.progress, False)

    def run(
        self,
        take: Callable[[Chunk], None] | None = None,
        reverse: Call | None = None,
        ut1_s: float = 0,
    ) -> Outcome:
        """`take` gets the series."""
        job, check = jobs_for(_turned(self.scenario, ut1_s), take is not None)
        check = check if self.checked else None
        for which, each in enumerate(filter(None, (job, check))):
            each.precision = self._judge(which, reverse)
        for each, chunks in work(job, check, self.workers, self.progress):
            if take and each is job:
                for chunk in chunks:
                    take(chunk)
        return conclude(job, check)

    def _judge(self, which: int, reverse: Call | None) -> Callable[[Plan, Tally], float]:
        def reached_db(plan: Plan, tally: Tally) -> float:
            found_db, sought_db = precision_db(plan, tally), plan.precision_db or math.inf
            if abs(found_db / sought_db - 1) > _CLOSE_CALL:
                return found_db
            self.close_calls.append((which, tally.steps))
            if reverse == (which, tally.steps):
                return sought_db if found_db > sought_db else sought_db * (1 + _CLOSE_CALL)
            return found_db

        return reached_db

    def settle(
        self,
        fresh: Outcome,
        compare: Callable[[Outcome], Iterable[Remark]],
        claimed_fdp: object,
        series: SeriesCheck | None = None,
    ) -> list[Remark]:
        """What `compare` finds against the new run, less what rounding and UT1 explain."""
        found, reverse = list(compare(fresh)), None
        for call in dict.fromkeys(self.close_calls):
            if faults(found):
                other = self.run(reverse=call)
                if len(faults(anew := list(compare(other)))) < len(faults(found)):
                    found, fresh, reverse = [*anew, Near(), _OTHER_STOP], other, call
        if not self._could_turn(claimed_fdp, fresh):
            return found
        for ut1_s in _UT1_SHIFTS_S:
            in_doubt = series is not None and series.in_doubt
            if faults(found) or in_doubt:
                other = self.run(series.widen if series and in_doubt else None, reverse, ut1_s)
                if faults(found):
                    found = list(_still(found, faults(compare(other))))
        return found

    def _could_turn(self, claimed_fdp: object, fresh: Outcome) -> bool:
        """Another UT1 changes the FDP, but only a little."""
        if not isinstance(claimed_fdp, float) or claimed_fdp == fresh.fdp_percent:
            return False
        near = math.isclose(claimed_fdp, fresh.fdp_percent, rel_tol=10 * TOLERANCE)
        return near and any(each.elements for each in self.scenario.constellations)


def despite_ut1(
    found: list[Remark], scenario: Scenario, compare: Callable[[Scenario], Iterable[Remark]]
) -> list[Remark]:
    """`found`, less what another table of UT1 explains. `compare` makes a new run."""
    for ut1_s in _UT1_SHIFTS_S:
        if faults(found):
            found = list(_still(found, faults(compare(_turned(scenario, ut1_s)))))
    return found


def _turned(scenario: Scenario, ut1_s: float) -> Scenario:
    """A later UT1 turns the Earth east, which is the same as turning the orbits west."""
    if not ut1_s:
        return scenario
    turn_deg = math.degrees(ROTATION_RAD_S * ut1_s)
    systems = (
        replace(
            system,
            elements=tuple(replace(x, node_deg=x.node_deg - turn_deg) for x in system.elements),
        )
        for system in scenario.constellations
    )
    return replace(scenario, constellations=tuple(systems))


def _still(found: list[Remark], others: list[Fault]) -> Iterator[Remark]:
    """A fault stays if the other run has one at its place, or above or under that."""
    places = {(each.file, *each.place) for each in others}
    above = {place[:length] for place in places for length in range(1, len(place) + 1)}
    for each in found:
        if not isinstance(each, Fault):
            yield each
            continue
        place = (each.file, *each.place)
        if place in above or any(place[:length] in places for length in range(1, len(place))):
            yield each
            continue
        yield Near()
        if str(place[-1]).endswith("verdict"):
            yield Gap(f"{each} It is so near its limit that it turns on the table of UT1.")
