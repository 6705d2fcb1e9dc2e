"""Judging interference by its share of the total noise, as S.483 and S.735 both do."""

from dataclasses import dataclass, replace

from ...baseband.criteria import protection_ratio_db
from ...errors import InputError
from .given import require_range
from .levels import total_db
from .outcome import Check, Entry


@dataclass(frozen=True)
class Allowance:
    percent: float
    clause: str


@dataclass(frozen=True)
class Noise:
    """C/N, whose N is the "total", interference included, or only the "thermal" rest."""

    cn_db: float
    kind: str

    def least_ci_db(self, percent: float) -> float:
        return float(protection_ratio_db(self.cn_db, percent, noise=self.kind))

    def share_percent(self, ci_db: float) -> float:
        whole_db = self.cn_db if self.kind == "total" else total_db([self.cn_db, ci_db])
        return float(100 * 10 ** ((whole_db - ci_db) / 10))

    def beside(self, others_ci_db: float) -> "Noise":
        """The same noise as one entry sees it, to which the other entries add."""
        if self.kind == "total":
            return self
        return replace(self, cn_db=total_db([self.cn_db, others_ci_db]))

    def judge(self, name: str, ci_db: float, allowance: Allowance) -> Entry:
        limit_db = self.least_ci_db(allowance.percent)
        shares = self.share_percent(ci_db), allowance.percent
        return Entry(name, "c_i", ci_db, limit_db, ci_db - limit_db, allowance.clause, *shares)


def noise_from(cn_db: float | None, cn_total_db: float | None) -> Noise | None:
    if cn_total_db is not None:
        return Noise(cn_total_db, "total")
    return None if cn_db is None else Noise(cn_db, "thermal")


def record_allowances(
    check: Check,
    single: Allowance,
    aggregate: Allowance,
    single_entry_percent: float | None,
    aggregate_percent: float | None,
) -> tuple[Allowance, Allowance]:
    """The text's two allowances, or those that the parties agreed in their place."""
    require_range(
        (0.001, 99), single_entry_percent=single_entry_percent, aggregate_percent=aggregate_percent
    )
    if single_entry_percent is not None:
        single = Allowance(single_entry_percent, "as agreed")
    if aggregate_percent is not None:
        aggregate = Allowance(aggregate_percent, "as agreed")
    if single.percent > aggregate.percent:
        raise InputError(
            f"one entry may not have {single.percent:g} % where all have {aggregate.percent:g} %; "
            "lower `single_entry_percent` or raise `aggregate_percent`"
        )
    check.record("single_entry_percent", single.percent, single.clause)
    check.record("aggregate_percent", aggregate.percent, aggregate.clause)
    return single, aggregate


def warn_if_over_total(check: Check, noise: Noise, ci_db: float) -> None:
    if noise.kind == "total" and ci_db < noise.cn_db:
        check.warnings.append(
            "The interference alone exceeds the total noise of `cn_total_db`, which should "
            "include it. For the noise without interference, use `cn_db`."
        )
