"""A constellation's spot beams: their shape, and where they point."""

import math
from dataclasses import replace

import numpy as np

from ...arrays import Floats
from ...errors import InputError
from ..formats.tables.table import Column
from ..radio import antennas, apertures, beams, geodesy, grids
from ..radio.carriers import FrequencyPlan
from ..radio.propagation import wavelength_m
from ..radio.route import Hop
from .reading import Reading
from .schema import beams as schema
from .schema import limits

# What the first release read.
_FIRST_COLUMNS = (
    Column("name", "text", synonyms=("cell", "id")),
    Column("latitude", "latitude", required=True),
    Column("longitude", "longitude", required=True),
    Column("block", synonyms=("colour", "color", "frequency block")),
)
CELL_COLUMNS = (*_FIRST_COLUMNS, Column("offset_db", synonyms=("power offset", "eirp offset")))
_MOST_OFFSET_DB = 100


def build_spots(
    reading: Reading,
    shape: schema.SatelliteBeams | schema.GroundBeams,
    plan: FrequencyPlan,
    key: str,
    hops: tuple[Hop, ...],
) -> beams.Lattice | beams.GroundCells:
    pattern, blocks = _pattern(reading, shape, key, plan), len(plan.blocks_mhz)
    if isinstance(shape, schema.GroundBeams):
        return _cells(reading, shape, pattern, key, blocks, hops)
    if grids.hexagons(shape.count, 1)[0][-1] * shape.spacing_deg > 90:
        raise InputError(
            f"{reading.place(f'{key}.spacing_deg')}: the outer beams point more than "
            "90° from nadir; lessen the spacing or the count"
        )
    return beams.lattice(pattern, shape.count, shape.spacing_deg, blocks)


def _pattern(
    reading: Reading, shape: schema.BeamShape, key: str, plan: FrequencyPlan
) -> antennas.Pattern:
    if shape.aperture_m and shape.side_lobe_db and shape.lobes:
        wavelengths = shape.aperture_m / float(wavelength_m(min(plan.blocks_mhz)[0]))
        return apertures.Taylor(0.0, wavelengths, abs(shape.side_lobe_db), shape.lobes)
    if shape.rows and shape.columns and shape.spacing_wavelengths and shape.element_beamwidth_deg:
        peak_dbi = (shape.element_gain_dbi or 0) + 10 * math.log10(shape.rows * shape.columns)
        along_deg, across_deg = np.broadcast_to(shape.element_beamwidth_deg, 2).tolist()
        return apertures.SteeredArray(
            peak_dbi, shape.rows, shape.columns, shape.spacing_wavelengths, (along_deg, across_deg)
        )
    if shape.beamwidth_deg is None:
        return reading.pattern(*reading.read(f"{key}.pattern", shape.pattern))[0]
    if shape.gain_dbi is not None and shape.side_lobe_db is not None:
        exponent = schema.ENVELOPE_EXPONENTS[shape.pattern]
        return antennas.SideLobeEnvelope(
            shape.gain_dbi, shape.beamwidth_deg, shape.side_lobe_db, exponent
        )
    if shape.gain_dbi is not None and shape.far_lobe_dbi is not None:
        knee = schema.SLOPE_KNEES[shape.pattern]
        return antennas.SlopedBeam(shape.gain_dbi, shape.beamwidth_deg, knee, shape.far_lobe_dbi)
    return antennas.Parabolic(0.0, shape.beamwidth_deg, shape.floor_db)


def _cells(
    reading: Reading,
    shape: schema.GroundBeams,
    pattern: antennas.Pattern,
    key: str,
    blocks: int,
    hops: tuple[Hop, ...],
) -> beams.GroundCells:
    exclusion, given, none = grids.Exclusion(hops, shape.exclusion_km), shape.cells, np.zeros(0)
    rules = beams.GroundCells(
        pattern,
        shape.min_elevation_deg,
        *(none, none, none.astype(np.int64), none),
        exclusion_km=shape.exclusion_km,
        random_selection=shape.selection == "random",
        gso_avoidance_deg=shape.gso_avoidance_deg,
        power_control=shape.power_control,
    )
    if isinstance(given, str):
        cells, offset_db = _listed_cells(reading, given, f"{key}.cells", blocks)
        *_, kept = exclusion.applied(*cells[:2], np.arange(len(offset_db)))
        return replace(rules.at(cells), offset_db=offset_db).some(kept)

    centre = geodesy.route_midpoint(hops)
    if isinstance(given, schema.Grid):
        if given.latitude is not None and given.longitude is not None:
            centre = given.latitude, given.longitude
        disc = grids.Grid(centre, given.spacing_km, given.radius_km, blocks, exclusion)
        return replace(rules, floating=disc if given.latitude is None else None).at(disc.cells())

    from ..radio.area_grid import AreaGrid
    from .areas import read_area

    area = read_area(reading, f"{key}.cells.area", given.area, given.names, near=centre)
    grid = AreaGrid(area.shrunk(given.margin_km), centre, given.spacing_km, blocks, exclusion)
    if grid.most_cells > limits.CELLS:
        raise InputError(
            f"{reading.place(f'{key}.cells.spacing_km')}: gives some {grid.most_cells:,} cells, "
            f"and the limit is {limits.CELLS:,}; widen the spacing, or pick features with names"
        )
    return replace(
        rules,
        floating=grid,
        area=area,
        margin_km=given.margin_km,
        over_area=shape.over_area,
        backoff=tuple(beams.Backoff(each.within_km, each.db) for each in shape.backoff),
    ).at(grid.cells())


def _listed_cells(
    reading: Reading, written: str, key: str, blocks: int
) -> tuple[grids.Cells, Floats]:
    """Also each one's `offset_db`."""
    table = reading.plain_table(key, written, CELL_COLUMNS, _FIRST_COLUMNS)
    name = table.source
    if not 1 <= len(table.rows) <= limits.CELLS:
        raise InputError(
            f"{name}: list from 1 to the limit of {limits.CELLS:,} cells, not {len(table.rows):,}"
        )
    cells, offsets_db = [], []
    for row in table.rows:
        block, offset_db = row.number("block"), row.number("offset_db") or 0.0
        if block is not None and block not in range(1, blocks + 1):
            raise InputError(
                f"{row.place}: there is no block {block:g}; count from 1 to {blocks}, in the "
                "order of blocks_mhz"
            )
        if abs(offset_db) > _MOST_OFFSET_DB:
            raise InputError(
                f"{row.place}: an offset_db of {offset_db:g} is beyond ±{_MOST_OFFSET_DB}; give "
                "what is added to eirp_dbw, such as -3"
            )
        cells.append((row.required("latitude"), row.required("longitude"), block or 1))
        offsets_db.append(offset_db)
    if blocks > 1 and all(row.number("block") is None for row in table.rows):
        reading.warnings.append(f"{name} gives no block, so all cells use the first of {blocks}.")
    if repeats := len(cells) - len(set(cells)):
        reading.warnings.append(f"{name}: each repeat of a cell is one more beam ({repeats}).")
    latitude_deg, longitude_deg, numbers = np.transpose(cells)
    return (latitude_deg, longitude_deg, numbers.astype(np.int64) - 1), np.array(offsets_db)
