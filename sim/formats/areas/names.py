"""What a file's features are called, and picking some of them by name."""

import difflib
import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from ....errors import InputError
from ..gis.drawing import Drawn, text_of

_NAME = "name|nom|nome|nombre|naam|navn|namn|nazwa|nazev|название|имя|名称"
# Properties, from the one that is most surely a feature's own name. Any other text comes last.
_RANKS = tuple(
    re.compile(pattern)
    for pattern in (
        rf"({_NAME})$",
        rf".*name|({_NAME}|nm)|(admin|country|pais|pays|land|title|label)$",
        r"iso",
        r".*(iso|code|a[23]$)|g?id\d?$",
    )
)
_NAMES = 2  # how many of the ranks are names, not codes
_MOST_SHOWN = 8
_PLAIN_LETTERS = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe"})


def folded(text: str) -> str:
    """Without case, accents, spaces or punctuation."""
    letters = unicodedata.normalize("NFKD", text.casefold().translate(_PLAIN_LETTERS))
    return "".join(c for c in letters if c.isalnum() or unicodedata.category(c) == "Mc") or text


@lru_cache(maxsize=1024)
def _rank(title: str) -> int:
    return next((i for i, rank in enumerate(_RANKS) if rank.match(folded(title))), len(_RANKS))


def _labels(drawn: Drawn) -> list[tuple[str, str]]:
    """Titles and texts, the most name-like first. A number counts only as a name or a code."""
    own = [
        (title, text_of(value))
        for title, value in drawn.properties.items()
        if isinstance(value, str) or _rank(title) < len(_RANKS)
    ]
    labels = [(title, text) for title, text in (("name", drawn.name), *own, *drawn.labels) if text]
    return sorted(labels, key=lambda label: _rank(label[0]))


def names_of(features: Sequence[Drawn]) -> list[str]:
    """By the likeliest property that tells most of them apart, as a state's name does."""
    labels = [dict(_labels(each)) for each in features]
    titles = sorted(dict.fromkeys(title for own in labels for title in own), key=_rank)
    named = [title for title in titles if _rank(title) < _NAMES]
    different = {title: len({own.get(title) for own in labels}) for title in named}
    most = max(different.values(), default=0)
    order = sorted(named, key=lambda title: 2 * different[title] <= most)
    order += [title for title in titles if title not in named]
    return [
        next(
            (" ".join(own[title].replace("\0", " ").split()) for title in order if title in own),
            f"feature {count}",
        )
        for count, own in enumerate(labels, 1)
    ]


def picked(
    features: Sequence[Drawn], wanted: Sequence[str], source: str, warnings: list[str]
) -> list[list[int]]:
    """For each name, which features have it.

    A name is sought in the most name-like property that has it, so that "Denmark" is the feature
    of that name, and not also Greenland, whose sovereign it is.
    """
    shown = names_of(features)
    index: dict[str, dict[str, list[int]]] = {}
    spelled: dict[str, str] = {}
    for at, drawn in enumerate(features):
        for title, text in (*_labels(drawn), ("shown", shown[at])):
            key = folded(text)
            index.setdefault(key, {}).setdefault(title.lower(), []).append(at)
            if _rank(title) < _NAMES or title == "shown":
                spelled.setdefault(key, text)
    chosen = []
    for name in wanted:
        if not (found := index.get(folded(name))):
            raise InputError(
                f"{source} has no feature named {name!r}; {_hint(name, spelled, shown)}"
            )
        best, *others = sorted(found, key=_rank)
        chosen.append(found[best])
        rivals = (at for title in others if _rank(title) < _NAMES for at in found[title])
        if left := sorted(set(rivals) - set(found[best])):
            warnings.append(
                f"{source}: {name!r} is taken from the property {best}. Other properties give "
                f"that name to {some([shown[at] for at in left])}; list them too if they are meant."
            )
    return chosen


def _hint(name: str, spelled: dict[str, str], shown: list[str]) -> str:
    key = folded(name)
    near = difflib.get_close_matches(key, spelled, n=3, cutoff=0.7)
    near += [each for each in spelled if len(key) > 3 and key in each][:3]
    if near:
        return f"did you mean {' or '.join(repr(spelled[each]) for each in dict.fromkeys(near))}?"
    return f"it has {some(shown)}. skyhop inspect lists them"


def some(names: Sequence[str]) -> str:
    names = list(dict.fromkeys(names))
    rest = f" and {len(names) - _MOST_SHOWN:,} more" if names[_MOST_SHOWN:] else ""
    return ", ".join(name[:60] for name in names[:_MOST_SHOWN]) + rest
