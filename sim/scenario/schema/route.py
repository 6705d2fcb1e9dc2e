"""How the victim is spelled: the tables `[route]` and `[fading]`."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, Tag, model_validator

from . import limits
from .values import (
    Either,
    Frequency,
    Height,
    Latitude,
    Longitude,
    NumberOr,
    Section,
    Text,
    Turn,
    by_keys,
    fault,
    tag,
)

Gain = Annotated[float, Field(ge=-10, le=80)]
Dn1 = Annotated[float, Field(ge=-2000, le=0)]
Roughness = Annotated[float, Field(ge=0, le=5000)]
Elevation = Annotated[float, Field(ge=-90, le=90)]
HorizonAngle = Annotated[float, Field(ge=-5, le=90)]
RainRate = Annotated[float, Field(ge=0, le=300)]
Frequencies = Either[Frequency, Annotated[list[Frequency], Field(min_length=1)]]


def _header_or_position(value: object) -> object:
    if not ((isinstance(value, str) and value.strip()) or (type(value) is int and value >= 1)):
        raise ValueError(f"must be a header in quotes, or a position from 1, not {value!r:.80}")
    return value


_Column = Annotated[str | int, BeforeValidator(_header_or_position)]


class Antenna(Section):
    """The receiving antenna. A hop's transmitter has the same gain unless told otherwise."""

    pattern: Text = Field(description='"F.1245", "F.699", or a table, NSMA or MSI file.')
    gain_dbi: Gain | None = Field(None, description="Peak gain; a file may give its own.")
    diameter_m: float | None = Field(None, gt=0, le=100, description="Else D/λ follows the gain.")


class ReferenceRoute(Section):
    """A straight route, made up about its midpoint, in place of a stations file."""

    latitude: Latitude = Field(description="Of the midpoint.")
    longitude: Longitude = Field(description="Of the midpoint.")
    bearing_deg: Turn = Field(0.0, description="The direction of transmission, from north.")
    hops: int = Field(ge=1, lt=limits.STATIONS, description="How many.")
    hop_km: float = Field(ge=0.01, le=500, description="The length of each.")
    height_m: Height = Field(description="Of every antenna, above sea level.")
    frequency_mhz: Frequencies = Field(
        description="One frequency, or a list that the hops take in turn."
    )


class Receiver(Section):
    """One receiver whose transmitter is not known, in place of a stations file."""

    name: Text = Field("Receiver", description="For the report.")
    latitude: Latitude = Field(description="North.")
    longitude: Longitude = Field(description="East.")
    height_m: Height = Field(description="Of the antenna, above sea level.")
    azimuth_deg: Turn = Field(description="Where it points, clockwise from true north.")
    elevation_deg: Elevation = Field(description="Where it points, above the horizontal.")
    frequency_mhz: Frequency = Field(description="The centre of its band.")


_MadeUp = Annotated[
    Annotated[ReferenceRoute, Tag(tag(ReferenceRoute))] | Annotated[Receiver, Tag(tag(Receiver))],
    by_keys(ReferenceRoute, Receiver),
]


class Video(Section):
    """The picture that a TV-FM route carries. Without this table the route is digital."""

    lines: Literal[525, 625] = Field(description="The television standard.")
    deviation_mhz: float = Field(ge=0.5, le=50, description="Peak to peak.")
    top_frequency_mhz: float = Field(ge=1, le=10, description="The top of the video band.")
    weighting_db: float = Field(ge=0, le=40, description="pw of M.1473 eq. (8).")
    noise_formula: Literal["printed", "fm-theory"] = Field(
        "printed", description='"fm-theory" adds 10 log(B / Fmax) to eq. (8).'
    )
    b_factor: Text = Field(
        "spectrum", description='"spectrum", "flat" for eq. (5), or a file of offset_mhz,b_db.'
    )
    threshold_db: float = Field(10.0, ge=-10, le=40, description="The FM threshold in C/(N+I).")


class Radio(Section):
    """The keys of `[route]` that a column of the stations file may give for one hop."""

    rivals = (("carrier_dbw",), ("transmit_dbw", "transmit_gain_dbi"))

    feeder_loss_db: float | None = Field(None, ge=0, le=60, description="At each end.")
    noise_figure_db: float | None = Field(None, ge=0, le=60, description="Of the receiver.")
    bandwidth_mhz: float | None = Field(None, ge=0.001, le=5000, description="Of the receiver.")
    selectivity_db: float | None = Field(
        None, ge=0, le=200, description="How far down it takes one more bandwidth on each side."
    )
    carrier_dbw: float | None = Field(
        None, ge=-200, le=0, description="The unfaded carrier at the receiver's input."
    )
    transmit_dbw: float | None = Field(
        None, ge=-100, le=60, description="The transmitter's power, for a link budget."
    )
    transmit_gain_dbi: Gain | None = Field(
        None, description="The transmitting antenna's gain, if unlike the receiver's."
    )


class Margins(Section):
    """The keys of a digital hop's outage. Columns may give them too."""

    rivals: ClassVar[tuple[tuple[str, ...], ...]] = (("fade_margin_db",), ("threshold_dbw",))

    fade_margin_db: float | None = Field(
        None, ge=0.1, le=120, description="At full power. With it, the FDP is the rise in outage."
    )
    threshold_dbw: float | None = Field(
        None,
        ge=-200,
        le=0,
        description="The receiver's, so that the margin is the carrier less it.",
    )
    atpc_range_db: float = Field(
        0.0, ge=0, le=120, description="By how much the transmitter rests below full power."
    )


class Diversity(Section):
    """A second antenna or a second channel, against multipath."""

    rivals = (("spacing_m",), ("spacing_mhz",))

    spacing_m: float | None = Field(None, gt=0, le=200, description="Between two antennas.")
    spacing_mhz: float | None = Field(None, gt=0, le=10_000, description="Between two channels.")

    @model_validator(mode="after")
    def _one(self) -> Self:
        if self.spacing_mhz is None:
            self.need("diversity without spacing_mhz", "spacing_m")
        return self


class Route(Margins, Radio):
    """The microwave route. Its radio keys are needed here or as columns of the stations file."""

    rivals = Radio.rivals

    stations: Either[Text, _MadeUp] = Field(
        description="A file of stations in order of transmission, a reference route, or a receiver."
    )
    bearing_deg: Turn | None = Field(
        None, description="Turn the route about its midpoint until it runs this way."
    )
    frequency_mhz: Frequencies | None = Field(
        None, description="For hops whose file gives none. They take a list in turn."
    )
    columns: dict[str, Either[_Column, Annotated[list[_Column], Field(min_length=1)]]] | None = (
        Field(None, description="Which column of the file is which of ours, and which to `ignore`.")
    )
    horizon_deg: NumberOr[HorizonAngle, Text] = Field(
        0.0, description='Satellites under it are hidden: a number, "smooth-earth", or a file.'
    )
    polarisation: Literal["horizontal", "vertical"] | None = Field(None, description="For rain.")
    diversity: Diversity | None = None
    antenna: Antenna | None = None
    video: Video | None = None

    @model_validator(mode="after")
    def _margins(self) -> Self:
        if self.video:
            self.refuse(
                "on a video route, which has no FDP limit", "fade_margin_db", "threshold_dbw"
            )
        if self.fade_margin_db is not None:
            self.refuse("beside fade_margin_db", "threshold_dbw")
        return self

    @model_validator(mode="after")
    def _keys_of_a_file(self) -> Self:
        if not isinstance(self.stations, str):
            self.refuse("unless stations is a file", "frequency_mhz", "columns")
        return self


class Climate(Section):
    """The keys of `[fading]` that a column of the stations file may give for one hop."""

    rivals = (("p0_percent",), ("dn1", "roughness_m"), ("k", "dn75", "terrain_m"))

    p0_percent: float | None = Field(None, ge=0, lt=2000, description="The occurrence factor.")
    dn1: Either[Dn1, list[Dn1]] | None = Field(
        None, description="P.530-17's gradient in N-units/km; a list gives one per hop."
    )
    roughness_m: Either[Roughness, list[Roughness]] | None = Field(
        None, description="P.530-17's terrain roughness; a list gives one per hop."
    )
    k: float | None = Field(None, gt=0, le=1, description="P.530-18's geoclimatic factor.")
    dn75: float | None = Field(None, ge=0, le=1000, description="P.530-18's dN75, in N-units.")
    terrain_m: Height | None = Field(None, description="P.530-18's mean ground altitude.")


class Fading(Climate):
    """Multipath and rain. With no p0 and no climate, P.530-17 reads the ITU's maps."""

    model: Literal["P.530-17", "P.530-18", "none"] = Field(
        "P.530-17", description="The edition that gives p0, or no multipath."
    )
    period: Literal["worst-month", "average-year"] = Field(
        "worst-month", description="What the percentages of time are of."
    )
    rain_mm_h: Either[NumberOr[RainRate, Literal["maps"]], list[RainRate]] | None = Field(
        None, description='Exceeded for 0.01 % of the year, or "maps". A list gives one per hop.'
    )
    enhancement: bool = Field(False, description="Let the carrier rise above its unfaded level.")

    @model_validator(mode="after")
    def _edition(self) -> Self:
        others = {"P.530-17": self.rivals[2], "P.530-18": self.rivals[1]}.get(self.model, ())
        for key in self.given(*others):
            raise fault(key, f'is not of {self.model}; remove it or change "model"')
        return self
