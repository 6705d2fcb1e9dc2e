"""The placemarks of KML, and of KMZ, which is KML in a zip archive."""

import re
from dataclasses import dataclass, field
from xml.parsers import expat

from ....errors import InputError
from ..tables.workbooks import Cell
from ..text import decode
from .archives import members, unpacked
from .drawing import Drawing, Drawn, Positions, Shape

_PATHS = ("Point", "LineString", "LinearRing")
_OTHERS = ("NetworkLink", "GroundOverlay", "Model", "Track")


def read_kml(content: bytes, source: str) -> Drawing:
    if content.startswith(b"PK"):  # by the rule of KMZ, the first document counts
        content = unpacked(content, members(content, ".kml")[0], source)
    reader = _Reader(source)
    try:
        reader.parser.Parse(decode(content, source).lstrip(), True)
    except (expat.ExpatError, UnicodeError) as error:
        raise InputError(
            f"{reader.place}: the KML is damaged or cut short ({str(error).partition(':')[0]}). "
            "Save it again."
        ) from None
    return Drawing(reader.features)


@dataclass
class _Placemark:
    name: str = ""
    properties: dict[str, Cell] = field(default_factory=dict)
    shapes: list[Shape] = field(default_factory=list)


class _Reader:
    """Bare expat, which takes no notice of namespaces and needs no recursion."""

    def __init__(self, source: str) -> None:
        self.features: list[Drawn] = []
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
            self.features.append(Drawn(tag, {}, [Shape("other", [], self.place)]))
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
