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


class Footprint(NamedTuple):
    """A steady lattice as maps over the satellite's frame; see `footprint.py`. May be empty."""

    maps: Array
    size: int
    per_tangent: Real
    row: Array
    scale: Array


class Cells(NamedTuple):
    """Ground cells, sorted into compact tiles."""

    position_km: Array
    zenith: Array
    key: Array
    tile_start: Array
    tile_centre: Array
    tile_radius_km: Array
    least_sine: Real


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
    """From one receiver to each sighting. `gain` is 0 below the horizon."""

    direction: Array
    spread: Array
    height: Array
    """The sine of the apparent elevation, plus `Receivers.sine_offset`."""
    gain: Array
    apparent: Array


class Loads(NamedTuple):
    """The share of each beam's carriers that is in use.

    For a lattice `share` and `harm` are by beam and sighting, and `carried` sums `share` by block.
    Cells have one row, and each has a `server` among the sightings and an `axis`.
    """

    share: Array
    harm: Array
    carried: Array
    server: Array
    axis: Array


class Work(NamedTuple):
    """Room for one batch, allocated once for a chunk."""

    sightings: Sightings
    frame: Frame
    path: Path
    loads: Loads
    outward: Array
    """The way to the receiver, in the satellite's frame."""
    by_block: Array
    power: Array
    route_total: Array
    spare: Array
    indices: Array
    keys: Array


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
