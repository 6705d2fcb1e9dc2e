"""The placemarks of KML, and of KMZ, which is KML in a zip archive."""

import posixpath
import re
from dataclasses import dataclass, field
from urllib.parse import unquote
from xml.parsers import expat

from ....errors import InputError
from ..tables.workbooks import Cell
from ..text import decode
from .archives import members, unpacked
from .drawing import Drawing, Drawn, Positions, Shape

_PATHS = ("Point", "LineString", "LinearRing")
_OTHERS = ("GroundOverlay", "Model", "Track")


def read_kml(content: bytes, source: str) -> Drawing:
    """A link is followed only to another document of the same KMZ, which is how QGIS saves one."""
    if not content.startswith(b"PK"):
        reader = _read(content, source)
        return Drawing(reader.features + [_other("NetworkLink", source)] * len(reader.links))
    names = members(content, ".kml")
    wanted, features, size = names[:1], [], 0  # by the rule of KMZ, the first document counts
    for name in wanted:
        document = unpacked(content, name, source, size)
        size += len(document)
        reader = _read(document, source if name == names[0] else f"{source}: {name}")
        features += reader.features
        for link in reader.links:
            ways = (posixpath.join(posixpath.dirname(name), each) for each in (link, unquote(link)))
            target = next((each for each in map(posixpath.normpath, ways) if each in names), None)
            if target is None:
                features.append(_other("NetworkLink", source))
            elif target not in wanted:
                wanted.append(target)
    return Drawing(features)


def _other(tag: str, place: str) -> Drawn:
    return Drawn(tag, {}, [Shape("other", [], place)])


def _read(content: bytes, source: str) -> "_Reader":
    reader = _Reader(source)
    try:
        reader.parser.Parse(decode(content, source).lstrip(), True)
    except (expat.ExpatError, UnicodeError) as error:
        raise InputError(
            f"{reader.place}: the KML is damaged or cut short ({str(error).partition(':')[0]}). "
            "Save it again."
        ) from None
    return reader


@dataclass
class _Placemark:
    name: str = ""
    properties: dict[str, Cell] = field(default_factory=dict)
    shapes: list[Shape] = field(default_factory=list)


class _Reader:
    """Bare expat, which takes no notice of namespaces and needs no recursion."""

    def __init__(self, source: str) -> None:
        self.features: list[Drawn] = []
        self.links: list[str] = []
        self._source, self._mark = source, _Placemark()
        self._open: list[tuple[str, str]] = []  # each element's tag, and its attribute "name"
        self._text: list[str] = []
        self._path: dict[str, str] = {}
        self._outer: list[Positions] = []
        self._inner: list[Positions] = []
        self._folders: list[str] = []
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self._text.append
        self.parser.StartDoctypeDeclHandler = self._refuse_doctype

    @property
    def place(self) -> str:
        return f"{self._source}, line {self.parser.CurrentLineNumber}"

    def _refuse_doctype(self, *_: object) -> None:
        # Entities can only be declared there, so none is ever expanded or fetched.
        raise InputError(f"{self.place}: KML has no DOCTYPE. Remove it.")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        self._open.append((tag, attributes.get("name", "")))
        self._text.clear()
        if tag == "Placemark":
            self._mark = _Placemark()
        elif tag in _PATHS:
            self._path = {}
        elif tag == "Polygon":
            self._outer, self._inner = [], []
        elif tag == "Folder":
            self._folders.append("")

    def _end(self, _: str) -> None:
        (tag, name), text, mark = self._open.pop(), "".join(self._text).strip(), self._mark
        self._text.clear()
        parent, parent_name = self._open[-1] if self._open else ("", "")
        if parent in _PATHS:
            self._path[tag] = text
        elif tag in _PATHS:
            self._end_path(tag, parent)
        elif tag == "Polygon":
            mark.shapes += [
                Shape("polygon", [outer, *self._inner], self.place) for outer in self._outer or [[]]
            ]
        elif tag in _OTHERS:
            self.features.append(_other(tag, self.place))
        elif tag == "href" and [each for each, _ in self._open[-2:-1]] == ["NetworkLink"]:
            self.links.append(text)
        elif (tag, parent) == ("name", "Placemark"):
            mark.name = text
        elif (tag, parent) == ("name", "Folder"):
            self._folders[-1] = text
        elif tag == "Folder":
            self._folders.pop()
        elif tag == "SimpleData" or (tag, parent) == ("value", "Data"):
            mark.properties[name or parent_name] = text
        elif tag == "Placemark":
            folders = tuple(("folder", each) for each in self._folders)
            self.features.append(Drawn(mark.name, mark.properties, mark.shapes, folders))

    def _end_path(self, tag: str, parent: str) -> None:
        text = re.sub(r" ?, ?", ",", " ".join(self._path.get("coordinates", "").split()))
        path = [each.split(",") for each in text.split()]
        if tag != "LinearRing":
            mode = self._path.get("altitudeMode", "")
            self._mark.shapes.append(
                Shape("point" if tag == "Point" else "line", [path], self.place, mode)
            )
        elif parent == "innerBoundaryIs":
            self._inner.append(path)
        elif parent in ("outerBoundaryIs", "Polygon"):
            self._outer.append(path)
        else:  # a ring by itself, which Google Earth draws without filling it
            self._mark.shapes.append(Shape("other", [path], self.place))
