"""Which end of a link each column is of, and so which direction it describes.

The first end is called tx and the second rx, also where the file says A and B. A name that starts
with `return_` is for the direction from the second to the first.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ..tables.coordinates import HEMISPHERES
from ..tables.headers import Column
from .survey import Survey
from .titles import Title
from .vocabulary import tagged

RETURN = "return_"
FIRST, SECOND = "tx_", "rx_"
FREQUENCY = "frequency_mhz"
ONE_WAY_FREQUENCY = "one_way_frequency_mhz"
"""The "Rx frequency" of a duplex table. In a row that has no other, the rx end receives it."""
SENT_FREQUENCY = "transmit_frequency_mhz"
"""In a table of stations: what a row's station sends on to the next."""

# Of the equipment at one end. The rest is of a signal, or of whichever end receives it.
_OF_A_SITE = ("gain_dbi", "diameter_m", "feeder_loss_db", "antenna")
_SENT = ("emission", "transmit_dbw")
_OF_A_SIGNAL = (FREQUENCY, "bandwidth_mhz", "emission")


@dataclass(frozen=True)
class Ends:
    """Whether a table has two ends, and marks them by site (A and B) or by role (tx and rx)."""

    two: bool
    by_site: bool = False
    unmarked: str = ""
    """The end that titles without a mark are of, as beside "Remote latitude"."""

    def of(self, title: Title) -> str | None:
        """FIRST or SECOND; empty for a title of neither; None for one that makes no sense here."""
        if not self.two:
            return None if title.site or title.way else ""
        if self.by_site:
            return {"a": FIRST, "b": SECOND, "": ""}[title.site]
        return None if title.site else {"tx": FIRST, "rx": SECOND, "": ""}[title.role]

    def columns_at(self, survey: Survey, prefix: str) -> list[int]:
        """Those that describe the place of one end."""
        if not self.two:
            return [at for at, t in survey.titles.items() if not t.site and t.role != "tx"]
        ends = {at: self.of(title) for at, title in survey.titles.items()}
        return [at for at, end in ends.items() if (self.unmarked if end == "" else end) == prefix]


def find_ends(survey: Survey, register: bool) -> Ends:
    titles = [survey.titles[at] for at in survey.understood(*HEMISPHERES)]
    sites, roles = {t.site for t in titles}, {t.role for t in titles if not t.site}
    plain = any(not (title.site or title.role) for title in titles)
    chosen = {name[:3] for name in survey.grid.chosen if name[3:] in HEMISPHERES}
    if "latitude" in survey.grid.chosen and FIRST not in chosen:
        return Ends(False)
    if {"a", "b"} <= sites:
        return Ends(True, by_site=True)
    if {"tx", "rx"} <= roles:
        return Ends(True)
    if FIRST in chosen:
        return Ends(True, by_site=bool(sites - {""}), unmarked=SECOND if plain else "")
    if plain and register and (sites == {"", "b"} or roles - {""}):
        return Ends(True, "b" in sites, SECOND if "tx" in roles else FIRST)
    marks = Counter(tag for text in survey.grid.header.titles for tag in tagged(text[:200])[0])
    # Where no coordinate is understood, many marks of both ends still show that there are two.
    marked = max(min(marks["tx"], marks["rx"]), min(marks["a"], marks["b"])) > 2
    if not plain and (sites - {""} or "tx" in roles or (marked and not (titles or chosen))):
        return Ends(True, by_site=bool(sites - {""}))
    return Ends(False)


def claim_signals(survey: Survey, ends: Ends, columns: Sequence[Column]) -> None:
    """Everything but places, heights and names."""
    if not ends.two:
        for column in columns:
            _claim_at_one_end(survey, column.name)
        return
    duplex = _claim_frequencies(survey, ends)
    for name in (column.name for column in columns if column.name != FREQUENCY):
        forward, back, both = _by_direction(survey, ends, name, duplex)
        survey.claim(name, survey.one_of(name, [*forward, *both]))
        if duplex:
            own = survey.one_of(RETURN + name, back)
            shared = survey.claims.get(name, (None,))[0]
            title = survey.titles.get(shared) if shared is not None else None
            of_one_end = name in (*_OF_A_SITE, "transmit_gain_dbi") and title and ends.of(title)
            directed = title and (title.site or title.way)
            survey.claim(
                RETURN + name, own if own is not None or of_one_end or directed else shared
            )
        else:
            survey.settled.update(back)
    if duplex:
        _swap_gains(survey)


def _claim_at_one_end(survey: Survey, name: str) -> None:
    quantity = {"transmit_gain_dbi": "gain_dbi", SENT_FREQUENCY: FREQUENCY}.get(name, name)
    titles = {at: survey.titles[at] for at in survey.understood(quantity, name)}
    titles = {at: title for at, title in titles.items() if not (title.site or title.way)}
    sent = [at for at, title in titles.items() if title.role == "tx" or title.quantity != quantity]
    heard = [at for at in titles if at not in sent]
    if name != quantity:
        own = sent
    elif name in _SENT:
        own = [*heard, *sent] if name == "transmit_dbw" else heard or sent
    else:
        own = heard
        if name not in (FREQUENCY, "gain_dbi") and (heard or name != "bandwidth_mhz"):
            survey.settled.update(sent)
    survey.claim(name, survey.one_of(name, own))


def _claim_frequencies(survey: Survey, ends: Ends) -> bool:
    """Whether the table has both directions."""
    forward, back, both = _by_direction(survey, ends, FREQUENCY, duplex=True)
    chosen = survey.grid.chosen
    if FREQUENCY in chosen:
        if unused := [at for at in (*forward, *back) if RETURN + FREQUENCY not in chosen]:
            survey.warn(
                f"only one direction is judged. If {survey.label(unused[0])} is the other, add "
                f"{survey.spelt((RETURN + FREQUENCY, unused[0]))}."
            )
        return RETURN + FREQUENCY in chosen
    by_role = not ends.by_site and not any(survey.titles[at].way for at in back)
    by_role &= RETURN + FREQUENCY not in chosen
    if by_role and not forward:
        forward, back = back, []  # "Rx frequency" alone is what the rx end receives
    there = survey.one_of(FREQUENCY, [*forward, *both])
    here = survey.one_of(RETURN + FREQUENCY, back)
    if here is not None and by_role and there is not None and survey.agree(there, here):
        survey.settled.add(here)  # one frequency, written at both ends of a one-way link
        here = None
    if ends.by_site and here is None and there in both:
        here = there  # nothing says which end receives it
    survey.claim(FREQUENCY, there)
    survey.claim(RETURN + FREQUENCY, here)
    survey.claim(ONE_WAY_FREQUENCY, here if by_role else None)
    return here is not None


def _by_direction(
    survey: Survey, ends: Ends, name: str, duplex: bool
) -> tuple[list[int], list[int], list[int]]:
    """The columns for `name` from the first end to the second, the other way, and both ways."""
    found: dict[str, list[int]] = {"forward": [], "back": [], "both": []}
    for at, way in _directions(survey, ends, name, duplex):
        found[way].append(at)
    if name != FREQUENCY and name in _OF_A_SIGNAL and not (found["forward"] or found["both"]):
        found["both"] = found["back"]  # a link is as wide one way as the other
    return found["forward"], found["back"], found["both"]


def _directions(survey: Survey, ends: Ends, name: str, duplex: bool) -> Iterator[tuple[int, str]]:
    far_gain = name == "transmit_gain_dbi"
    for at in survey.understood(name, *["gain_dbi"] * far_gain):
        title = survey.titles[at]
        end = ends.of(title)
        if (
            end == ""
            and name in (*_OF_A_SITE, "transmit_gain_dbi")
            and title.quantity in _OF_A_SITE
        ):
            end = ends.unmarked or (FIRST if title.role == "tx" else "")
        if end is None:
            continue
        if title.way:
            if title.quantity == name and (title.role != "tx" or name not in _OF_A_SITE):
                yield at, title.way
        elif far_gain:
            if end == FIRST or title.quantity == name:
                yield at, "forward"
        elif name in _OF_A_SITE:
            yield at, {FIRST: "back", SECOND: "forward", "": "both"}[end]
        elif ends.by_site and title.site:
            if title.role or name != FREQUENCY:  # "Frequency A" may be sent or received there
                sends = title.role == "tx" or (not title.role and name in _SENT)
                yield at, "forward" if sends == (end == FIRST) else "back"
        elif title.role and name in _OF_A_SIGNAL and (duplex or ends.by_site):
            # Where a row has both, they are what its first site sends and receives.
            yield at, "forward" if title.role == "tx" else "back"
        elif title.role == "tx" and name not in _SENT:
            yield at, "back"
        else:
            yield at, "both"


def _swap_gains(survey: Survey) -> None:
    """The antenna that transmits one way receives the other way."""
    claims = survey.claims
    gain, far_gain = (claims.get(name) for name in ("gain_dbi", "transmit_gain_dbi"))
    if far_gain and RETURN + "gain_dbi" not in survey.grid.chosen:
        claims[RETURN + "gain_dbi"] = far_gain
    if gain and (far_gain or RETURN + "gain_dbi" in survey.grid.chosen):
        claims[RETURN + "transmit_gain_dbi"] = gain
