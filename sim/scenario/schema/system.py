"""How an interferer is spelled: one `[[constellation]]`."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, Tag, model_validator

from ...radio.beams import REUSE_COUNTS
from ...radio.carriers import FrequencyPlan
from ...radio.spectra import Sm1541, Spectrum
from . import limits
from .beams import GroundBeams, SatelliteBeams
from .values import (
    Angles,
    Band,
    Either,
    Longitude,
    Section,
    Text,
    Turn,
    by_keys,
    fault,
    tag,
)

_Choice = Annotated[Text, BeforeValidator(lambda x: str(x) if type(x) is int else x)]
"""Part of a satellite's name, or its catalogue number."""


_Leakages = Annotated[
    list[Annotated[float, Field(ge=-200, le=200)]], Field(min_length=1, max_length=32)
]


class _Orbits(Section):
    fixed_tracks: bool = Field(
        False,
        description="The ground tracks are held in place, so the long run does not turn them.",
    )


class Walker(_Orbits):
    """A shell of circular orbits."""

    planes: int = Field(ge=1, description="How many.")
    per_plane: int = Field(ge=1, description="Satellites in each.")
    altitude_km: float = Field(ge=100, le=100_000, description="Above the equator.")
    inclination_deg: float = Field(ge=0, le=180, description="Of every plane.")
    phasing_deg: Turn = Field(0.0, description="How far each plane's satellites lead the last's.")
    node_deg: Turn = Field(0.0, description="The first plane's right ascension.")
    node_spread_deg: Turn = Field(360.0, description="The arc that the planes share.")

    @model_validator(mode="after")
    def _size(self) -> Self:
        if (size := self.planes * self.per_plane) > limits.SATELLITES:
            raise fault(
                "per_plane",
                f"gives {size:,} satellites, and the limit is {limits.SATELLITES:,}; "
                "per_plane is the number in one plane",
            )
        return self


class Elements(_Orbits):
    """Published element sets."""

    elements: Text = Field(description="A TLE or OMM file.")
    names: list[_Choice] = Field([], description="Keep only these: words, wildcards or numbers.")
    exclude: list[_Choice] = Field([], description="Leave these out.")
    drag: bool = Field(True, description="False for a fleet that keeps its height by thrust.")


class Geostationary(_Orbits):
    """Satellites that stand still over the equator."""

    longitudes_deg: list[Longitude] = Field(min_length=1, max_length=3600, description="East.")


class Carriers(Section):
    """The frequency plan."""

    eirp_dbw: float = Field(ge=-100, le=120, description="Per carrier, on the beam's axis.")
    bandwidth_khz: float = Field(gt=0, description="Of one carrier.")
    blocks_mhz: list[Band] = Field(
        min_length=1, max_length=limits.BLOCKS, description="One [lower, upper] per reuse colour."
    )
    out_of_band: Either[Literal["SM.1541"], _Leakages] | None = Field(
        None,
        description='"SM.1541", or how many dB down the first, second, … channel on each side is.',
    )

    @property
    def plan(self) -> FrequencyPlan:
        blocks = tuple((lower, upper) for lower, upper in self.blocks_mhz)
        if isinstance(self.out_of_band, str):
            spectrum: Spectrum = Sm1541()
        else:
            spectrum = Spectrum(tuple(map(abs, self.out_of_band or ())))
        return FrequencyPlan(self.eirp_dbw, self.bandwidth_khz / 1000, blocks, spectrum)

    @model_validator(mode="after")
    def _fit(self) -> Self:
        for index, (lower, upper) in enumerate(self.blocks_mhz):
            place = f"blocks_mhz.{index}"
            if 1000 * (upper - lower) > self.bandwidth_khz * limits.CARRIERS_PER_BLOCK:
                raise fault(
                    place,
                    f"holds more carriers than the limit of {limits.CARRIERS_PER_BLOCK:,}; "
                    "bandwidth_khz is in kHz",
                )
        for index, count in enumerate(self.plan.counts):
            if count < 1:
                raise fault(
                    f"blocks_mhz.{index}",
                    f"is narrower than one carrier of {self.bandwidth_khz:g} kHz; "
                    "blocks are in MHz and carriers in kHz",
                )
        return self


class Traffic(Section):
    """Which carriers are in use."""

    model: Literal["full", "uniform", "random", "worst-case"] = Field(
        description="How the load is spread over the beams."
    )
    carriers: float | None = Field(
        None,
        gt=0,
        le=1e6,
        description='The satellite\'s capacity; without it, "random" has no limit.',
    )
    slots: int = Field(1, ge=1, le=64, description="TDMA slots in a carrier; random only.")
    activity: float = Field(
        1.0, gt=0, le=1, description="The chance that an assigned slot is sending; random only."
    )
    profile: list[Annotated[float, Field(ge=0, le=1)]] | None = Field(
        None,
        min_length=24,
        max_length=24,
        description="The share of capacity in use in each local hour from 0 to 23; random only.",
    )

    @model_validator(mode="after")
    def _capacity(self) -> Self:
        if self.model not in ("full", "random"):
            self.need(f'the model "{self.model}"', "carriers")
        return self


class _Mask(Section):
    band_mhz: Band = Field(description="[lower, upper].")
    offset_db: float = Field(0.0, ge=-100, le=100, description="Added to every level.")

    def _same_length(self, angles: str, levels: str) -> None:
        counts = len(getattr(self, angles)), len(getattr(self, levels))
        if counts[0] != counts[1]:
            raise fault(levels, f"has {counts[1]} levels for {counts[0]} angles; give one for each")
        if getattr(self, angles)[0] != 0:
            raise fault(angles, "must start at 0; add a point there")


class PfdMask(_Mask):
    """The power flux-density of one satellite, linear in dB between the points."""

    rivals = (("limit",), ("elevation_deg", "dbw_m2_mhz"))

    limit: Literal["Article 21"] | None = Field(
        None, description="In place of points: the Radio Regulations' limit for this band."
    )
    elevation_deg: Angles | None = Field(
        None, description="Rising from 0; the last level holds up to 90."
    )
    dbw_m2_mhz: list[Annotated[float, Field(ge=-300, le=-30)]] | None = Field(
        None, description="dB(W/m²) in 1 MHz."
    )

    @model_validator(mode="after")
    def _points(self) -> Self:
        if self.limit is None:
            self.need('a mask without limit = "Article 21"', "elevation_deg", "dbw_m2_mhz")
            self._same_length("elevation_deg", "dbw_m2_mhz")
        return self


class EirpMask(_Mask):
    """The EIRP density of one satellite, linear in dB between the points."""

    nadir_deg: Angles = Field(description="Rising from 0; the last level holds beyond.")
    dbw_mhz: list[Annotated[float, Field(ge=-150, le=120)]] = Field(description="dBW in 1 MHz.")

    @model_validator(mode="after")
    def _points(self) -> Self:
        self._same_length("nadir_deg", "dbw_mhz")
        return self


class System(Section):
    """A constellation: its orbits, and either beams with carriers and traffic, or one mask."""

    rivals = (("beams", "carriers", "traffic"), ("pfd_mask",), ("eirp_mask",))

    name: Text = Field(description="For the report, and for `--set constellation.NAME.`.")
    orbits: Annotated[
        Annotated[Walker, Tag(tag(Walker))]
        | Annotated[Elements, Tag(tag(Elements))]
        | Annotated[Geostationary, Tag(tag(Geostationary))],
        by_keys(Walker, Elements, Geostationary),
    ]
    beams: (
        Annotated[
            Annotated[SatelliteBeams, Tag(tag(SatelliteBeams))]
            | Annotated[GroundBeams, Tag(tag(GroundBeams))],
            by_keys(SatelliteBeams, GroundBeams),
        ]
        | None
    ) = None
    carriers: Carriers | None = None
    traffic: Traffic | None = None
    pfd_mask: PfdMask | None = None
    eirp_mask: EirpMask | None = None

    @model_validator(mode="after")
    def _payload(self) -> Self:
        if self.given("pfd_mask", "eirp_mask"):
            return self
        self.need("a constellation without pfd_mask or eirp_mask", "beams", "carriers", "traffic")
        listed = isinstance(self.beams, GroundBeams) and isinstance(self.beams.cells, str)
        if self.carriers and not listed and len(self.carriers.blocks_mhz) not in REUSE_COUNTS:
            raise fault(
                "carriers.blocks_mhz",
                f"a lattice cannot reuse {len(self.carriers.blocks_mhz)} blocks; give 1, 3, 4 or 7",
            )
        return self
