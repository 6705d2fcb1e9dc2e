"""How spot beams are spelled: `[constellation.beams]`."""

from typing import Annotated, Literal, Self

from pydantic import Field, Tag, model_validator

from ...radio.grids import cells_within
from . import limits
from .values import Either, Latitude, Longitude, Section, Text, by_keys, fault, tag

ENVELOPE_EXPONENTS = {"S.672": 2.0, "S.1528": 1.5}
SLOPE_KNEES = {"S.1528-LEO": 1.5, "S.1528-MEO": 2.0}
TAYLOR, ARRAY = "S.1528-Taylor", "M.2101"

_NEEDED = {
    "parabolic": ("beamwidth_deg",),
    **dict.fromkeys(ENVELOPE_EXPONENTS, ("beamwidth_deg", "gain_dbi", "side_lobe_db")),
    **dict.fromkeys(SLOPE_KNEES, ("beamwidth_deg", "gain_dbi", "far_lobe_dbi")),
    TAYLOR: ("aperture_m", "side_lobe_db", "lobes"),
    ARRAY: ("rows", "columns", "spacing_wavelengths", "element_gain_dbi", "element_beamwidth_deg"),
}
_Width = Annotated[float, Field(ge=1, le=360)]


class BeamShape(Section):
    pattern: Text = Field(
        "parabolic", description=", ".join(f'"{name}"' for name in _NEEDED) + " or a file."
    )
    beamwidth_deg: float | None = Field(
        None, ge=0.02, le=180, description="The full width at 3 dB; not for a file."
    )
    floor_db: float | None = Field(
        None, gt=0, le=200, description="How far down a parabolic beam's side lobes are."
    )
    gain_dbi: float | None = Field(None, ge=0, le=80, description="Peak gain; S.672 and S.1528.")
    side_lobe_db: float | None = Field(
        None, description="LN, such as -20 or -25; S.672 and S.1528. Taylor's takes either sign."
    )
    far_lobe_dbi: float | None = Field(
        None, ge=-30, le=30, description="LF; S.1528-LEO and S.1528-MEO."
    )
    aperture_m: float | None = Field(None, ge=0.01, le=100, description="Its diameter; Taylor.")
    lobes: int | None = Field(None, ge=1, le=30, description="l of S.1528; Taylor.")
    rows: int | None = Field(
        None, ge=1, le=1000, description="Each runs along the velocity; M.2101."
    )
    columns: int | None = Field(None, ge=1, le=1000, description="Elements in a row; M.2101.")
    spacing_wavelengths: float | None = Field(
        None, ge=0.1, le=10, description="Between neighbouring elements; M.2101."
    )
    element_gain_dbi: float | None = Field(None, ge=-10, le=40, description="M.2101.")
    element_beamwidth_deg: (
        Either[_Width, Annotated[list[_Width], Field(min_length=2, max_length=2)]] | None
    ) = Field(None, description="At 3 dB: one width, or [along the rows, across them]; M.2101.")

    @model_validator(mode="after")
    def _keys_of_pattern(self) -> Self:
        if self.pattern not in _NEEDED and not is_file_name(self.pattern):
            choices = ", ".join(_NEEDED)
            raise fault("pattern", f'"{self.pattern}" is unknown; give a file, or one of {choices}')
        needed = _NEEDED.get(self.pattern, ())
        self.need(f'the pattern "{self.pattern}"', *needed)
        allowed = {"pattern", *needed, *(["floor_db"] if self.pattern == "parabolic" else [])}
        idle = [key for key in BeamShape.model_fields if key not in allowed]
        self.refuse(f'with the pattern "{self.pattern}"', *idle)
        lobe_dbi = self.far_lobe_dbi if self.pattern in SLOPE_KNEES else 0
        if self.gain_dbi is not None and lobe_dbi is not None and self.gain_dbi < lobe_dbi + 12:
            raise fault("gain_dbi", "must be 12 dB or more above the far side lobes; raise it")
        return self

    @model_validator(mode="after")
    def _side_lobes(self) -> Self:
        if (level_db := self.side_lobe_db) is None:
            return self
        if self.pattern == TAYLOR and not 10 <= abs(level_db) <= 60:
            raise fault("side_lobe_db", f"must be from 10 to 60 dB down, not {level_db:g}")
        if self.pattern != TAYLOR and not -40 <= level_db <= -10:
            raise fault(
                "side_lobe_db", f"must be from -40 to -10, not {level_db:g}; check its sign"
            )
        return self


def is_file_name(text: str) -> bool:
    """Whether a key that takes a model's name or a file was given a file: "S.672" is none."""
    stem, _, suffix = text.rpartition(".")
    return bool(stem and suffix.isalnum() and not suffix.isdigit()) or "/" in text or "\\" in text


class SatelliteBeams(BeamShape):
    """Beams fixed on the satellite, in a hexagonal lattice about nadir."""

    count: int = Field(ge=1, le=limits.BEAMS, description="How many.")
    spacing_deg: float = Field(ge=0, le=90, description="Between neighbouring axes.")

    @model_validator(mode="after")
    def _apart(self) -> Self:
        if self.count > 1 and not self.spacing_deg:
            raise fault("spacing_deg", "puts every beam on nadir; give more than 0")
        return self


class Grid(Section):
    """A hexagonal grid of cells, in place of a file."""

    spacing_km: float = Field(ge=0.1, le=5000, description="Between neighbouring centres.")
    radius_km: float = Field(ge=0, le=9000, description="How far the grid reaches.")
    latitude: Latitude | None = Field(None, description="Its centre; else the route's midpoint.")
    longitude: Longitude | None = Field(None, description="Its centre; else the route's midpoint.")

    @property
    def most_cells(self) -> int:
        return cells_within(self.radius_km / self.spacing_km)

    @model_validator(mode="after")
    def _whole(self) -> Self:
        if self.given("latitude", "longitude"):
            self.need("the grid's centre", "latitude", "longitude")
        if self.most_cells > limits.CELLS:
            raise fault(
                "spacing_km",
                f"gives some {self.most_cells:,} cells, and the limit is {limits.CELLS:,}; "
                "widen the spacing or lessen the radius",
            )
        return self


class AreaCells(Section):
    """A hexagonal grid of cells over a service area."""

    spacing_km: float = Field(ge=0.1, le=5000, description="Between neighbouring centres.")
    area: Text = Field(description="A GeoJSON, KML, KMZ or shapefile of polygons.")
    names: list[Text] = Field([], description="Keep only the features with these names.")
    margin_km: float = Field(0.0, ge=0, le=5000, description="Each feature shrinks by this.")


class Backoff(Section):
    """Less power for the cells near the edge of their own feature."""

    within_km: float = Field(ge=0, le=5000, description="How near.")
    db: float = Field(ge=0, le=100, description="How much less.")


_Grids = Annotated[
    Annotated[Grid, Tag(tag(Grid))] | Annotated[AreaCells, Tag(tag(AreaCells))],
    by_keys(Grid, AreaCells),
]


class GroundBeams(BeamShape):
    """Beams fixed on the ground, each from one of the satellites that its cell sees."""

    cells: Either[Text, _Grids] = Field(
        description="A file of latitude, longitude and block, or a grid on a disc or an area."
    )
    min_elevation_deg: float = Field(ge=0, lt=90, description="No cell is served from lower.")
    exclusion_km: float = Field(
        0.0, ge=0, le=20_000, description="Cells nearer the route than this are left out."
    )
    selection: Literal["highest", "random"] = Field(
        "highest", description="Which satellite a cell takes, of those that may serve it."
    )
    gso_avoidance_deg: float = Field(
        0.0, ge=0, le=45, description="No cell is served from nearer the geostationary arc."
    )
    power_control: bool = Field(
        False, description="Raise the power with the range, so that the pfd in each cell holds."
    )
    over_area: bool = Field(False, description="A satellite sends only while over the area.")
    backoff: list[Backoff] = Field(
        [], max_length=20, description="Zones of less power. The first that holds wins."
    )

    @model_validator(mode="after")
    def _keys_of_an_area(self) -> Self:
        for key in ("over_area", "backoff"):
            if getattr(self, key) and not isinstance(self.cells, AreaCells):
                raise fault(
                    key,
                    'needs a service area; write cells = { spacing_km = 50, area = "FILE" }'
                    + ", or give the file of cells a column offset_db" * (key == "backoff"),
                )
        return self
