"""The sentences on the power flux-density."""

from collections.abc import Container, Iterator, Mapping
from typing import Any

import pandas as pd

_UNIT = "dB(W/m²) in 1 MHz"
_BOUNDS = (
    ("excess", "the coordination threshold", "no coordination threshold"),
    ("limit_excess", "Article 21's limit", "no limit of Article 21"),
)


def _signed(value: float, pattern: str) -> str:
    return format(value, pattern).replace("-", "−")


def anywhere_sentences(table: pd.DataFrame, sampled: Container[object]) -> Iterator[str]:
    """From the table `pfd`. `sampled` names the constellations that serve ground cells."""
    for name, rows in table.groupby("constellation", sort=False):
        if rows["pfd_dbw_m2_mhz"].isna().all():
            continue
        line = f"{name} reaches {_signed(rows['pfd_dbw_m2_mhz'].max(), '.1f')} {_UNIT}."
        for prefix, what, unknown in _BOUNDS:
            if (column := f"{prefix}_db") not in rows:
                continue
            if rows[column].isna().all():
                line += f" skyhop knows {unknown} for its band."
                continue
            excess_db = rows[column].round(3) + 0.0
            at_deg = rows["elevation_deg"].iloc[int(excess_db.argmax())]
            side = "furthest over" if excess_db.max() > 0 else "nearest to"
            line += (
                f" It is {side} {what} at {at_deg:g}° of "
                f"elevation: {_signed(excess_db.max(), '+.1f')} dB."
            )
        if name in sampled:
            line += (
                " That is anywhere on the ground, its own cells included. It comes from a sample "
                "of geometries, so the true highest can be more."
            )
        yield line


def receiver_sentences(summary: Mapping[str, Any]) -> Iterator[str]:
    """For each constellation, on the receiver that it is worst for."""
    seen: dict[str, list[tuple[str, Mapping[str, Any]]]] = {}
    for hop in summary["hops"]:
        for pfd in hop.get("pfd", ()):
            if pfd["highest_dbw_m2_mhz"] is not None:
                seen.setdefault(pfd["constellation"], []).append((hop["name"], pfd))
    moment = "draw" if summary["mode"] == "long-run" else "step"
    for name, found in seen.items():
        receiver, pfd = max(found, key=lambda pair: _severity(pair[1]))
        line = (
            f"At {receiver}, one satellite of {name} gives up to "
            f"{pfd['highest_dbw_m2_mhz']:.1f} {_UNIT}."
        )
        if len(_severity(pfd)) == 1:
            line += " skyhop knows no threshold or limit for its band."
        for prefix, what, _ in _BOUNDS:
            if (excess_db := pfd[f"{prefix}_db"]) is not None:
                at = f"at {pfd[f'{prefix}_elevation_deg']:.0f}° of elevation"
                if round(excess_db, 2) > 0:
                    line += f" It exceeds {what}, by {excess_db:.2f} dB {at}."
                else:
                    line += (
                        f" No {moment} exceeds {what}; the nearest is {abs(excess_db):.2f} dB "
                        f"under it, {at}."
                    )
        yield line


def _severity(pfd: Mapping[str, Any]) -> list[float]:
    keys = "limit_excess_db", "excess_db", "highest_dbw_m2_mhz"
    return [pfd[key] for key in keys if pfd[key] is not None]
