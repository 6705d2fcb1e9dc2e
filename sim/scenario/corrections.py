"""The models whose numbers have been corrected since the first release."""

from collections.abc import Iterator, Sequence

from ..radio.antennas import F699Low
from ..radio.channels import CutBeams
from ..radio.masks import Mask
from ..radio.route import Hop
from .schema.settings import Settings

GASES = (
    "The loss in gases now comes from a ray trace through P.676's lines, in place of a "
    "table. That moves levels by under 0.1 dB."
)


def corrections(
    settings: Settings, hops: Sequence[Hop], payloads: Sequence[CutBeams | Mask]
) -> Iterator[str]:
    """A sentence for each that a study uses. Checkpoints hold these, so keep their words."""
    if any(isinstance(each, CutBeams) and each.is_cut for each in payloads):
        yield (
            "Random and worst-case traffic now fill single channels, where they spread a beam's "
            "load evenly over its block. That was too kind to a receiver narrower than a block."
        )
    if settings.propagation.gaseous_loss:
        yield GASES
    if any(isinstance(getattr(hop.antenna, "dish", hop.antenna), F699Low) for hop in hops):
        yield "F.699 under 1 GHz now follows its own clause, which has a lower back lobe."
    if settings.propagation.refraction and any(hop.receiver.height_m > 3000 for hop in hops):
        yield "Refraction at a station above 3 km now comes from a ray trace, not the fit for 3 km."
