"""The study of a direct-to-device shell that was made with SHARC; see docs/validation.md."""

from pathlib import Path

import pandas as pd

import skyhop

ROOT = Path(__file__).resolve().parent.parent
CASE = ROOT / "tests/data/cases/border"
AGREEMENT_DB = 0.4
"""Beyond the published bounds."""


def rows():
    return list(pd.read_csv(CASE / "published.csv").itertuples(index=False))


def study(row, area, **changes):
    """`area` is a file with the seven countries that it serves."""
    distance = "exclusion_km" if row.study == "exclusion" else "backoff.0.within_km"
    changes |= {
        "constellation.beams.cells.area": area,
        f"constellation.beams.{distance}": row.distance_km,
        "constellation.traffic.activity": row.activity,
    }
    if row.altitude_km == 525:
        shell = {"planes": 28, "per_plane": 120, "altitude_km": 525}
        changes |= {f"constellation.orbits.{key}": value for key, value in shell.items()}
        changes["constellation.beams.cells.spacing_km"] = 69.012
    return skyhop.load(CASE / f"{row.study}.toml", changes)
