"""The arrays that kernels read and write. Vectors are columns: row 0 holds every x."""

from typing import NamedTuple

from .jit import Array, Real

PFD_MASK, EIRP_MASK, LATTICE, GROUND_CELLS = range(4)
STEADY, RANDOM, WORST_CASE = range(3)
NO_CURVE = -1
# Each use of random numbers has a stream of its own.
FADE_STREAM, TRAFFIC_STREAM, SURVEY_STREAM, GEOMETRY_STREAM, HOUR_STREAM = range(5)


class Curves(NamedTuple):
    """Functions of one positive float32, a row each; see `curves.py`."""

    start: Array
    rise: Array
    fine_x: Array
    fine_db: Array


class Horizons(NamedTuple):
    """By hop, as `Path.height` has it: hidden under `lowest`, and in sight from `highest` on.

    Between them the profile decides: the points from one entry of `start` to the next.
    """

    lowest: Array
    highest: Array
    start: Array
    azimuth_rad: Array
    elevation_rad: Array


class Receivers(NamedTuple):
    """By hop. `antenna`, `lift` and `gas` are rows of `curves`."""

    site: Array
    """Neighbours that differ only in where they point have one number. They count from 0."""
    position_km: Array
    zenith: Array
    axis: Array
    noise_share: Array
    antenna: Array
    lift: Array
    gas: Array
    curves: Curves
    horizons: Horizons
    sine_offset: Real
    """Added to the sine of an elevation, to keep it positive down to the lowest horizon."""


class Panel(NamedTuple):
    """An array that steers its beams; see `panel.py`. Round beams have one of no `columns`."""

    columns: Real
    rows: Real
    spacing: Real
    along_rad: Real
    across_rad: Real


class Beams(NamedTuple):
    """By beam: its block and its carriers; for a lattice also its axis in the satellite's frame."""

    axis: Array
    block: Array
    carriers: Array
    far_gain: Real
    """The pattern's gain beyond `flat_chord`."""
    flat_chord: Real
    drowned_chord: Real
    """How much further than the nearest of its block, in quadrature, a beam is negligible."""
    panel: Panel


class Footprint(NamedTuple):
    """A steady lattice as maps over the satellite's frame; see `footprint.py`. May be empty."""

    maps: Array
    size: int
    per_tangent: Real
    row: Array
    scale: Array


class Region(NamedTuple):
    """The edges of some polygons, listed for each of some even bands of latitude. May be empty."""

    south_rad: float
    bands_per_rad: float
    band_start: Array
    edges: Array
    """Rows of the southern end's latitude and longitude, the northern latitude, and the slope."""


class Patches(NamedTuple):
    """Compact runs of cells: where each starts, a cell in its middle, and how far it reaches."""

    start: Array
    centre: Array
    radius_km: Array


class Cells(NamedTuple):
    """Ground cells, sorted into tiles. Several tiles in a row make a district."""

    position_km: Array
    zenith: Array
    key: Array
    tiles: Patches
    districts: Patches
    least_sine: Real
    power: Array
    power_control: bool
    random: bool
    avoided: Real
    """The squared chord from the geostationary arc within which no satellite serves."""
    region: Region
    """If it is not empty, only satellites over it send."""


class Traffic(NamedTuple):
    """See `traffic.py`."""

    model: int
    capacity: Real
    key: Real
    first_hour: float
    hours_per_step: float
    busy: Array
    chances: Array
    beam_quantiles: Array
    total_quantiles: Array


class Interferer(NamedTuple):
    """One constellation.

    `weights[hop, channel, block]` is the I/N of one full beam on its axis at 1 km, before the
    receiver's gain. Channel 0 is the radio power; a video route has the power less B in channel 1.
    `pattern` has one row: a beam's relative gain, or the mask.
    """

    kind: int
    weights: Array
    pattern: Curves
    beams: Beams
    footprint: Footprint
    cells: Cells
    traffic: Traffic
    windows: Array
    """By span of 1 MHz that could be the fullest, and by block: the pfd of a full beam at 1 km."""
    crowding: Array
    """By block: how many times fuller than the block a span is, if the busy channels gather."""


class Sums(NamedTuple):
    """What a constellation adds to. The last two are empty unless its pfd is followed."""

    i_n: Array
    """By channel, hop and column."""
    by_satellite: Array
    pfd: Array
    """By site, window and column."""
    highest_pfd: Array
    """From one satellite, by site and elevation."""


class Picks(NamedTuple):
    """The long run's draws, in the order in which legs run through them. Empty for even steps."""

    column: Array
    weight: Array
    turn: Array
    """Its cosine and sine."""
    turned: Array
    """By satellite: whether the turn applies."""


class Legs(NamedTuple):
    """Stretches of orbit from knot to knot, on which a satellite may be in sight.

    A leg starts at `step`, lasts `steps`, and adds to the output from `column` on. `cubic` gives
    its position against seconds. The legs from one entry of `group_start` to the next go together.
    With `picks`, a leg stands still in time and runs through those from `column` on;
    `step` is then that of column 0.
    """

    satellite: Array
    step: Array
    steps: Array
    column: Array
    cubic: Array
    floor_km: Array
    """The satellite is out of sight while its position along `centre` is under this."""
    centre: Array
    group_start: Array
    step_s: float
    picks: Picks
    pace: int = 1
    """0 holds the step's number, and so the traffic, while time goes on."""


class Sightings(NamedTuple):
    """A batch of satellites, each at one step. Velocity is inertial, in Earth-fixed axes."""

    position_km: Array
    velocity_km_s: Array
    satellite: Array
    step: Array
    column: Array
    weight: Array


class Frame(NamedTuple):
    ahead: Array
    side: Array
    down: Array


class Path(NamedTuple):
    """From one receiver to each sighting."""

    direction: Array
    spread: Array
    height: Array
    """The sine of the apparent elevation, plus `Receivers.sine_offset`."""
    air: Array
    """The share that gets through, which is 0 under the horizon."""
    gain: Array
    apparent: Array


class Loads(NamedTuple):
    """The share of each beam's carriers that is in use.

    For a lattice `share` and `harm` are by beam and sighting, and `carried` sums `share` by block.
    Cells each have a `server` among the sightings. Those that do are listed in `cell`, a sighting's
    from its `start` on; the one row of `share` and `harm`, `axis` and `power` are in that order.
    """

    share: Array
    harm: Array
    carried: Array
    server: Array
    start: Array
    cell: Array
    block: Array
    axis: Array
    power: Array


class Work(NamedTuple):
    """Room for one batch, allocated once for a chunk."""

    sightings: Sightings
    frame: Frame
    path: Path
    loads: Loads
    outward: Array
    """The way to the receiver, in the satellite's frame."""
    near_km: Array
    """The places of the sightings that may serve a district."""
    by_block: Array
    power: Array
    """By channel: what each sighting sends toward a site."""
    taken: Array
    """What one antenna takes in from each sighting; and in a second row, the route's sum."""
    spare: Array
    indices: Array
    keys: Array


class BeamWork(NamedTuple):
    """The part of `Work` that sums a lattice's beams. The whole would take longer to compile."""

    outward: Array
    by_block: Array
    share: Array
    carried: Array
    spare: Array
    indices: Array


class Fades(NamedTuple):
    """By hop: what `fades.py` needs. `depths[row]` holds the inverse distribution."""

    depths: Array
    row: Array
    exposure: Array
    """How prone the hop is to fade, as a share."""
    n_c: Array
    picture_noise: Array
    """N/S over N/C, under the chosen form of eq. (8) and then under the other."""
    key: Real
