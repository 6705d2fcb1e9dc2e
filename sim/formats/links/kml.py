"""The points and lines of KML, and of KMZ, which is KML in a zip archive."""

import io
import re
import zipfile
import zlib
from dataclasses import dataclass, field
from xml.parsers import expat

from ....errors import InputError
from ..tables.workbooks import Cell
from ..text import decode
from .features import Feature, Point, make_points

_MOST_UNPACKED_MB = 100
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError, ValueError)
_SHAPES = ("Point", "LineString")


def kml_in_zip(content: bytes) -> str | None:
    """The name of the document in a KMZ: by its rule, the first one."""
    try:
        names = zipfile.ZipFile(io.BytesIO(content)).namelist()
    except _ZIP_FAULTS:
        return None
    return next((name for name in names if name.lower().endswith(".kml")), None)


def read_kml(content: bytes, source: str) -> list[Feature]:
    if content.startswith(b"PK"):
        content = _unpacked(content, source)
    reader = _Reader(source)
    try:
        reader.parser.Parse(decode(content, source).lstrip(), True)
    except (expat.ExpatError, UnicodeError) as error:
        raise InputError(
            f"{reader.place}: the KML is damaged or cut short ({str(error).partition(':')[0]}). "
            "Save it again."
        ) from None
    return reader.features


def _unpacked(content: bytes, source: str) -> bytes:
    most = _MOST_UNPACKED_MB * 10**6
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        member = archive.getinfo(kml_in_zip(content) or "")
        # Only these two are unpacked piece by piece, so that the size stated can be held to.
        if member.file_size > most or member.compress_type > zipfile.ZIP_DEFLATED:
            raise InputError(
                f"{source} unpacks to over {_MOST_UNPACKED_MB} MB, or is packed in an unusual "
                "way. Save only the route, as KML."
            )
        with archive.open(member) as file:
            return file.read(most)
    except InputError:
        raise
    except _ZIP_FAULTS as error:
        raise InputError(f"{source} cannot be unpacked ({error}). Save it again, as KML.") from None


@dataclass
class _Placemark:
    name: str = ""
    properties: dict[str, Cell] = field(default_factory=dict)
    shapes: list[list[Point]] = field(default_factory=list)


class _Reader:
    """Bare expat, which takes no notice of namespaces and needs no recursion."""

    def __init__(self, source: str) -> None:
        self.features: list[Feature] = []
        self._source, self._mark = source, _Placemark()
        self._open: list[tuple[str, str]] = []  # each element's tag, and its attribute "name"
        self._text: list[str] = []
        self._shape: dict[str, str] = {}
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
        elif tag in _SHAPES:
            self._shape = {}

    def _end(self, _: str) -> None:
        (tag, name), text, mark = self._open.pop(), "".join(self._text).strip(), self._mark
        self._text.clear()
        parent, parent_name = self._open[-1] if self._open else ("", "")
        if parent in _SHAPES:
            self._shape[tag] = text
        elif tag in _SHAPES:
            mark.shapes.append(self._points())
        elif (tag, parent) == ("name", "Placemark"):
            mark.name = text
        elif tag == "SimpleData" or (tag, parent) == ("value", "Data"):
            mark.properties[name or parent_name] = text
        elif tag == "Placemark":
            self.features += [Feature(mark.name, each, mark.properties) for each in mark.shapes]

    def _points(self) -> list[Point]:
        text = re.sub(r" ?, ?", ",", " ".join(self._shape.get("coordinates", "").split()))
        points = make_points([each.split(",") for each in text.split()], self.place)
        mode = self._shape.get("altitudeMode", "")
        if mode == "absolute":
            return points
        if mode == "relativeToGround":
            return [point._replace(above_ground=True) for point in points]
        # KML lays any other point on the ground, whatever its third number is.
        return [point._replace(height_m=None) for point in points]
