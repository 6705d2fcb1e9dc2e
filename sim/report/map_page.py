"""The report of a map, and its points as GeoJSON and KML."""

import numpy as np
import pandas as pd

from ..radio.areas import Area
from ..results.answers import Map
from ..scenario.scenario import Scenario
from . import margin_map as draw
from .coastline import CREDIT
from .drawing import styled
from .layers import layer_files
from .studies import study_page, study_table
from .zones import ground_cells

_MOST_ROWS = 20
_MOST_BANDS = 20
_MARGIN = {"margin_db": ("Margin, dB", "+.2f")}
_PFD = {
    "pfd_dbw_m2_mhz": ("Highest pfd, dB(W/m²) in 1 MHz", ".1f"),
    "pfd_excess_db": ("Over the threshold, dB", "+.1f"),
}


@styled()
def map_report(scenario: Scenario, area: Area, spacing_km: float, found: Map) -> dict[str, bytes]:
    table, title = found.table, f"Map: {scenario.title}"
    # A grid that follows the receiver has no one place.
    served = {name: x for name, x in ground_cells(scenario).items() if x.area or not x.floating}
    figures = {
        "map": (
            draw.margin_map(area, served, spacing_km, found),
            f"The margin at points {spacing_km:g} km apart, and taken as straight between "
            f"neighbours. Where the points say too little, the area is left blank. {CREDIT}",
        )
    }
    columns = {"latitude": ("Latitude, °", ".3f"), "longitude": ("Longitude, °", ".3f")}
    tables = {}
    if found.strip_km is not None:
        columns["distance_km"] = "From the service area, km", ".0f"
        tables = study_table("By distance from the service area", _bands(table, spacing_km), _BANDS)
        if table["margin_db"].notna().any():
            figures["map-distance"] = (
                draw.margin_by_distance(found),
                "Each point's margin and its 95 % bounds, against its distance.",
            )
        if table["pfd_dbw_m2_mhz"].notna().any():
            figures["map-pfd"] = (
                draw.pfd_by_distance(table),
                "The power flux-density at each point, in free space. The highest is of the steps "
                "or draws that the point took, so a longer look may find a little more.",
            )
    columns |= {"azimuth_deg": ("Azimuth, °", ".0f"), **_MARGIN, "verdict": ("Verdict", "")}
    columns |= {"criterion": ("Criterion", ""), **_PFD}
    worst = table.dropna(subset="margin_db").sort_values("margin_db", kind="stable")
    tables |= study_table("The points with the least margin", worst.head(_MOST_ROWS), columns)
    page = study_page(title, found.conclusion, found.warnings, found.notes, figures, tables)
    return page | layer_files("map", title, table)


_BANDS = {
    "band": ("Distance, km", ""),
    "points": ("Points", "d"),
    "failing": ("Failing", "d"),
    "margin_db": ("Least margin, dB", "+.2f"),
    **_PFD,
}


def _bands(table: pd.DataFrame, spacing_km: float) -> pd.DataFrame:
    """Each a whole number of spacings wide."""
    width_km = spacing_km * max(np.ceil(np.ptp(table["distance_km"]) / spacing_km / _MOST_BANDS), 1)
    bands = (
        table.assign(failing=table["verdict"] == "fail")
        .groupby(table["distance_km"] // width_km * width_km)
        .agg(
            points=("verdict", "size"),
            failing=("failing", "sum"),
            margin_db=("margin_db", "min"),
            pfd_dbw_m2_mhz=("pfd_dbw_m2_mhz", "max"),
            pfd_excess_db=("pfd_excess_db", "max"),
        )
    )
    return bands.assign(band=[f"{each:,g} to {each + width_km:,g}" for each in bands.index])
