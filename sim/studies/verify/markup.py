"""What a reader of a report sees: its headings, paragraphs, tables and pictures."""

import base64
import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

_HEAD = {"html", "head", "meta", "link", "title", "style", "body"}
_HEADINGS = {"h1", "h2", "h3", "h4"}
_INLINE = {"b", "i", "em", "strong", "code", "span", "br"}
_BODY = {
    *_HEADINGS, *_INLINE, "p", "div", "section", "footer", "ul", "ol", "li", "table", "thead",
    "tbody", "tr", "th", "td", "figure", "img", "figcaption", "nav", "a",
}  # fmt: skip
_ATTRIBUTES = {"class", "id", "lang", "colspan", "alt", "src"}
_VERDICTS = {"pass", "fail", "inconclusive"}
_PICTURE = re.compile(r"data:image/svg\+xml;base64,([A-Za-z0-9+/]*={0,2})")
_ANCHOR = re.compile(r"#[\w-]+")
_FIGURE = re.compile(r"\(figures/([\w-]+)\.svg\)$")


@dataclass
class Markup:
    titles: list[str] = field(default_factory=list)
    answers: list[str] = field(default_factory=list)
    paragraphs: list[str] = field(default_factory=list)
    """And the other headings, and the captions."""
    items: dict[str, list[str]] = field(default_factory=dict)
    """Of lists, by the heading over them."""
    tables: dict[tuple[str, int], list[list[str]]] = field(default_factory=dict)
    """Rows of cells, by the heading over the table and its number under that."""
    figures: dict[str, bytes] = field(default_factory=dict)
    contents: list[tuple[str, str]] = field(default_factory=list)
    """The words of each link, and where it leads."""
    anchors: list[tuple[str, str]] = field(default_factory=list)
    """The same, of each heading that can be led to."""
    head: set[str] = field(default_factory=set)
    style: str = ""
    strange: list[str] = field(default_factory=list)
    """Markup that could hide or change what the page shows."""


def read_markup(page: bytes) -> Markup:
    reader = _Reader()
    text = page.decode("utf-8", errors="replace")
    # Browsers and this parser disagree on where a comment ends.
    if re.search(r"<[!?](?!DOCTYPE html>)", text):
        reader.found.strange.append("a comment")
        return reader.found
    reader.feed(text)
    reader.close()
    reader.flush()
    if reader.picture is not None:
        reader.found.strange.append("a picture without a name")
    return reader.found


class _Reader(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.found = Markup()
        self.picture: bytes | None = None
        self._in_body, self._alt = False, ""
        self._tag, self._classes, self._text, self._heading = "", set[str](), "", ""
        self._anchor = ""
        self._rows: list[list[str]] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given, strange = {key: value or "" for key, value in attrs}, self.found.strange
        if tag not in (_BODY if self._in_body else _HEAD):
            strange.append(f"<{tag}>")
        elif tag in ("meta", "link"):
            self.found.head.add(f"{tag} {attrs}")
        elif tag == "a":
            if len(attrs) != 1 or not _ANCHOR.fullmatch(given.get("href", "")):
                strange.append("a link that leads out of the page")
        elif given.keys() - _ATTRIBUTES or len(given) < len(attrs):
            strange.append(f"<{tag} {' '.join(key for key, _ in attrs)}>")
        classes = set(given.get("class", "").split())
        if classes & _VERDICTS and tag != "td":
            strange.append("the mark of a verdict outside a table")
        if "small" in classes and tag != "p":  # one inside another would shrink text to nothing
            strange.append("small print outside a paragraph")
        self._in_body |= tag == "body"
        if tag in _INLINE:
            return
        self.flush()
        self._tag, self._classes = tag, classes
        self._anchor = given.get("href", f"#{given.get('id', '')}")
        if tag == "table":
            count = sum(heading == self._heading for heading, _ in self.found.tables)
            self._rows = self.found.tables[self._heading, count] = []
        elif tag == "tr":
            self._rows.append([])
        elif tag == "img":
            self._take_picture(given.get("src", ""))
            self._alt = " ".join(given.get("alt", "").split())
        if given.get("colspan", "1") != "1" and self._rows and self._rows[-1]:
            strange.append("a cell that spans columns")

    def _take_picture(self, source: str) -> None:
        match = _PICTURE.fullmatch(source)
        if match is None or len(match[1]) % 4 or self.picture is not None:
            self.found.strange.append("a picture that is no figure")
        else:
            self.picture = base64.b64decode(match[1])

    def handle_endtag(self, tag: str) -> None:
        if tag not in _INLINE:
            self.flush()

    def handle_data(self, data: str) -> None:
        self._text += data

    def flush(self) -> None:
        found, tag, text = self.found, self._tag, " ".join(self._text.split())
        self._tag, self._text = "", ""
        if tag in ("td", "th") and self._rows:
            # The class draws the tick or the cross.
            marks = sorted(self._classes & _VERDICTS - {text})
            self._rows[-1].append(" ".join([*marks, text]))
        elif tag == "style":
            found.style += text
        elif tag in ("title", "h1"):
            found.titles.append(text)
        elif tag == "a":
            found.contents.append((text, self._anchor))
        elif tag == "li" and text:
            found.items.setdefault(self._heading, []).append(text)
        elif text:
            answers = tag and "answer" in self._classes
            (found.answers if answers else found.paragraphs).append(text)
        if tag in _HEADINGS - {"h1"}:
            found.anchors.append((text, self._anchor))
        if tag in _HEADINGS:
            self._heading = "" if tag == "h1" else text
        named = _FIGURE.search(text) if tag == "figcaption" else None
        if named and self._alt != text[: named.start()].strip():
            found.paragraphs.append(self._alt)  # what a screen reader says of the picture
        if named and self.picture is not None and named[1] not in found.figures:
            found.figures[named[1]], self.picture = self.picture, None
