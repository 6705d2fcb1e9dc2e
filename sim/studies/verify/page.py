"""Comparing a report's words and tables with those that this skyhop makes of the same data.

Another version may word things otherwise. Such words are quoted as not checked, unless they hold a
number or a judgement that the data does not give: then the page does not stand.
"""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from difflib import get_close_matches

from ...store.files import REPORT
from . import released
from .markup import Markup
from .remarks import Fault, Gap, Remarks, shown
from .sentences import NUMBER, sentences

_LISTS = {"Warnings": "warning", "Notes": "note"}
_VERDICT = re.compile(r"\b(?:pass|fail|inconclusive|meet|met\b)\w*|[✓✔✗]", re.IGNORECASE)
_JUDGEMENT = re.compile(
    rf"{_VERDICT.pattern}|\b(?:no|not|never|none|all|every|over|under|above|below|more|less|ok)\b"
    r"|\b(?:criteri|verdict|margin|limit|interference|within|exceed|compl[iy]|conform|satisf"
    r"|accept|agree|approv|verif|certif|safe|harm|negligib|insignifican|protect|ignor|disregard"
    r"|supersed|withdraw|wrong|mistak|artefact|overstat|understat|better|wors|best|high|low)\w*",
    re.IGNORECASE,
)
_VERSION_LINE = re.compile(r"Made by skyhop \d[\w.+!-]{0,60}")
_HIDING = re.compile(
    r"[@\\]|/\*|url\(|[:\s(]-\.?\d|^font(-size)?:\s*0|transparent|white(?!-space)|#[d-f]{3}"
    r"|^(content|display|visibility|opacity|position|transform|clip|overflow(?!-wrap)|(max-)?height"
    r"|text-(indent|transform|decoration|shadow)|filter|float|background|direction|unicode|order"
    r"|zoom|scale|translate|rotate|mask|list-style|quotes|-)",
    re.IGNORECASE,
)
_LETTERING = re.compile(r"color|font|line-height|letter-spacing|word-spacing|all", re.IGNORECASE)
_LEGIBLE = re.compile(
    r"color: #[0-7]{3}|font-(weight|variant-numeric): [\w-]+|line-height: 1\.\d+"
    r"|font-size: (\.[89]\d?em|1(\.\d+)?em|(9|1\d)(\.\d+)?p[xt])"
)


def page(
    theirs: Markup,
    ours: Markup,
    spelt: Collection[str],
    also: Collection[str],
    required: Callable[[str], object],
) -> Remarks:
    """`also` and `required` are about warnings and notes, as for `sentences`."""
    for each in (*theirs.strange, *sorted(theirs.head - ours.head)):
        yield Fault(REPORT, f"has markup that skyhop does not write: {shown(each)}")
    for selector, rule in sorted(_rules(theirs.style) - _rules(ours.style)):
        illegible = _LETTERING.match(rule) and not _LEGIBLE.fullmatch(rule)
        if illegible or _HIDING.search(rule) or "@" in selector:
            yield Fault(REPORT, f"its style {shown(rule)} can change what the page shows")
        else:
            yield Gap(f"{REPORT} has another style than this skyhop gives it.")
    for what, claim, truth in (
        ("title", theirs.titles, ours.titles),
        ("answer", list(map(released.in_todays_words, theirs.answers)), ours.answers),
    ):
        if claim != truth:
            yield from _headline(what, claim, truth)
    pool = {_squeezed(each) for each in also}
    for heading, kind in _LISTS.items():
        claim, truth = (each.items.get(heading, []) for each in (theirs, ours))
        yield from sentences(REPORT, kind, claim, truth, pool, required)
    # The headings are compared below. The contents need only repeat the page's own.
    if theirs.contents != theirs.anchors and (theirs.contents or not released.is_first(spelt)):
        yield Fault(REPORT, "its contents are not its headings")
    yield from _prose(_other_text(theirs), _other_text(ours))
    yield from _tables(theirs, ours, spelt)


def _squeezed(text: str) -> str:
    return " ".join(text.split())


def _rules(style: str) -> set[tuple[str, str]]:
    """Each declaration with its selector. What follows the last brace counts too."""
    blocks = (each.rpartition("{") for each in style.split("}"))
    return {
        (selector.strip(), rule.strip())
        for selector, _, rules in blocks
        for rule in rules.split(";")
        if rule.strip()
    }


def _headline(what: str, claim: list[str], truth: list[str]) -> Remarks:
    if what == "answer" and len(claim) == 1 and _split(claim)[:1] == _split(truth)[:1]:
        yield from _prose(claim, truth, needed=True)
        return
    wrong = next((each for each in claim if each not in truth), " ".join(claim))
    yield Fault(REPORT, f"its {what} is {shown(wrong)}, but the data gives {shown(truth[0])}")


def _other_text(markup: Markup) -> list[str]:
    items = [x for heading, each in markup.items.items() if heading not in _LISTS for x in each]
    return [each for each in (*markup.paragraphs, *items) if each not in {*_LISTS, *released.ADDED}]


def _split(paragraphs: Iterable[str]) -> list[str]:
    return [x for each in paragraphs for x in re.split(r'(?<=[.!?]) (?=[A-Z"±(])', each) if x]


def _claims(sentence: str) -> list[str]:
    return NUMBER.findall(sentence) + _JUDGEMENT.findall(sentence.lower())


def _prose(claim: Iterable[str], truth: Iterable[str], needed: bool = False) -> Remarks:
    """`needed` sentences give a verdict, and none may be left out."""
    said, true = _split(map(released.in_todays_words, claim)), _split(truth)
    lacking = [each for each in dict.fromkeys(true) if each not in said]
    for each in (each for each in dict.fromkeys(said) if each not in true):
        alike = [x for x in lacking if _claims(x) == _claims(each)]
        if _VERSION_LINE.fullmatch(each):
            lacking = [x for x in lacking if not _VERSION_LINE.fullmatch(x)]
        elif reworded := get_close_matches(each, alike, 1, 0.6):
            lacking.remove(reworded[0])
        elif _claims(each):
            yield Fault(REPORT, f"says {shown(each)}, which the data does not give")
            continue
        yield Gap(f"{REPORT} says {shown(each)}, which this skyhop does not write.")
    if lacking and needed:
        yield Fault(REPORT, f"lacks {shown(' '.join(lacking))}")
    elif lacking:
        yield Gap(f"{REPORT} lacks what this skyhop writes there: {shown(' '.join(lacking))}")


def _tables(theirs: Markup, ours: Markup, spelt: Collection[str]) -> Remarks:
    whole = not released.is_first(spelt)
    for key in theirs.tables | ours.tables:
        name, claim, truth = (
            f"the table {shown(key[0])}",
            theirs.tables.get(key),
            ours.tables.get(key),
        )
        if claim and truth:
            yield from _table(name, claim, truth, spelt if key[0] == "Every input" else None, whole)
        elif claim:
            yield from _unknown(name, (cell for row in claim for cell in row))
        elif whole or (key[0].startswith(released.TABLE_HEADINGS) and not key[1]):
            yield Fault(REPORT, f"{name} is missing")
        else:
            yield Gap(f"{REPORT} lacks {name}.")


def _unknown(name: str, cells: Iterable[str]) -> Remarks:
    if any(_VERDICT.search(each) or NUMBER.search(each) for each in cells):
        yield Fault(REPORT, f"{name} has numbers or verdicts that the data does not give")
    else:
        yield Gap(f"{REPORT} has {name}, which this skyhop does not write.")


def _numbered(head: Sequence[str]) -> dict[tuple[str, int], int]:
    """Each column's place. Two may have one heading."""
    return {(name, head[:at].count(name)): at for at, name in enumerate(head)}


def _table(
    name: str,
    claim: list[list[str]],
    truth: list[list[str]],
    spelt: Collection[str] | None,
    whole: bool,
) -> Remarks:
    """With `spelt`, it is the table of inputs, which has only the keys that its writer knew.

    A table that must be `whole` may lack no column.
    """
    theirs, ours = _numbered(claim[0]), _numbered(truth[0])
    if any(len(row) not in (1, len(theirs)) for row in claim):
        yield Fault(REPORT, f"{name} has a row that does not fit its headings")
        return
    for key in ours.keys() - theirs.keys():
        if whole or released.COLUMN_HEADINGS.fullmatch(key[0]):
            yield Fault(REPORT, f"{name} lacks the column {shown(key[0])}")
        else:
            yield Gap(f"{REPORT} lacks the column {shown(key[0])} of {name}.")
    for key in theirs.keys() - ours.keys():
        cells = (row[theirs[key]] for row in claim if len(row) == len(theirs))
        yield from _unknown(f"the column {shown(key[0])} of {name}", cells)

    def rows(table: list[list[str]], places: dict[tuple[str, int], int]) -> Iterator[list[str]]:
        shared = [places[key] for key in ours if key in theirs]
        return ([row[at] for at in shared] if len(row) == len(places) else row for row in table[1:])

    said, true = list(rows(claim, theirs)), list(rows(truth, ours))
    if spelt is not None and ("Key", 0) in theirs:
        listed = {row[0] for row in said}
        true = [row for row in true if row[0] in spelt or row[0] in listed]
    if len(said) != len(true):
        yield Fault(REPORT, f"{name} has {len(said):,} rows, but the data gives {len(true):,}")
        return
    for a, b in zip(said, true, strict=True):
        if len(a) == len(b) == 1 < len(ours):
            yield from _prose(a, b)
        elif a != b:
            both = (shown(" | ".join(row)) for row in (a, b))
            yield Fault(REPORT, "{} has the row {}, but the data gives {}".format(name, *both))
