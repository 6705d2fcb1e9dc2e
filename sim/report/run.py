"""The report of one run: a page that opens offline and prints to A4."""

from collections.abc import Callable
from functools import partial

from matplotlib.figure import Figure

from ..results.outcome import Outcome
from ..results.pfd_wording import receiver_sentences
from . import assumptions, causes, curves, pfd
from .content import content
from .drawing import styled
from .page import page_files
from .route_map import route_map


def report_files(result: Outcome) -> dict[str, bytes]:
    """`report.html` and the figures, by their names in a result folder."""
    with styled():
        figures = ((name, draw()) for name, draw in _figures(result).items())
        return page_files("result.html", figures, **content(result))


def report_words(result: Outcome) -> bytes:
    """The page with its figures' places empty, which takes no time to draw."""
    blank = dict.fromkeys(_figures(result)).items()
    return page_files("result.html", blank, **content(result))["report.html"]


def _figures(result: Outcome) -> dict[str, Callable[[], Figure]]:
    """Those that apply to this result."""
    scenario, tables = result.scenario, result.tables
    video, heard = scenario.video is not None, len(tables["worst_moments"]) > 0
    choices: dict[str, tuple[bool, Callable[[Outcome], Figure]]] = {
        "video": (video, partial(curves.ratios, quantities=("s_n", "s_i", "s_ni"))),
        "interference": (heard, curves.interference),
        "carrier": (
            scenario.has_carrier,
            partial(curves.ratios, quantities=("c_n", "c_i", "c_ni")),
        ),
        "shares-by-hop": (heard and len(scenario.hops) > 1, causes.shares_by_hop),
        "shares-by-source": (heard, causes.shares_by_source),
        "sky": (heard, causes.sky),
        "events": (len(tables["events"]) > 1, causes.events),
        "pfd": (bool(tables["pfd"]["pfd_dbw_m2_mhz"].notna().any()), pfd.anywhere),
        "receiver-pfd": (any(receiver_sentences(result.summary)), pfd.at_receivers),
        "route": (True, route_map),
        "frequencies": (True, assumptions.frequencies),
        "antennas": (True, assumptions.antennas),
        "fading": (scenario.fades, assumptions.fading),
        "b-factor": (video, assumptions.b_factor),
    }
    return {name: partial(draw, result) for name, (applies, draw) in choices.items() if applies}
