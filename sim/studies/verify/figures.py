"""Comparing a report's pictures with those that this skyhop draws of the same data.

Another version of matplotlib lays a figure out a little otherwise. So where the bytes differ, each
curve is compared by its place within its axes, and each label by its words.
"""

import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from xml.etree import ElementTree as Xml

import numpy as np

from ....arrays import Floats

_SVG, _LINK = "{http://www.w3.org/2000/svg}", "{http://www.w3.org/1999/xlink}href"
_ELEMENTS = {"svg", "metadata", "defs", "style", "g", "path", "use", "clipPath", "rect", "pattern"}
_COORDINATE = re.compile(r"-?\d*\.?\d+(?:e[-+]?\d+)?")
_OF_THE_AXES = 0.01
_INK = 200
_PIXELS_APART = 12
_STRAY_INK = 0.05
_BLUR_PIXELS = 5
_GREYS_APART = 40


@dataclass(frozen=True)
class _Axes:
    marks: list[Floats]
    """The points of each curve, bar or marker, from 0 to 1 within the axes."""
    dots: dict[str, list[Floats]]
    """By shade, the corners of each. The order of equal ones depends on the processor."""
    ticks: dict[tuple[str, str], Floats]
    """By the axis and the label."""


def svg_agrees(claim: bytes, truth: bytes) -> bool:
    if b"<!ENTITY" in claim:
        return False
    try:
        theirs, ours = _parsed(claim), _parsed(truth)
        if _strangers(theirs) != _strangers(ours) or _labels(theirs) != _labels(ours):
            return False
        return all(_axes_agree(*pair) for pair in zip(_axes(theirs), _axes(ours), strict=True))
    except (Xml.ParseError, ValueError, KeyError, IndexError, RecursionError):
        return False


def _parsed(svg: bytes) -> Xml.Element:
    # matplotlib draws letters as shapes, and puts their words beside them as a comment.
    return Xml.fromstring(svg, Xml.XMLParser(target=Xml.TreeBuilder(insert_comments=True)))


def _strangers(root: Xml.Element) -> Counter[str]:
    tags = (each.tag for each in root.iter() if str(each.tag).startswith(_SVG))
    return Counter(tag for tag in tags if tag.removeprefix(_SVG) not in _ELEMENTS)


def _groups(root: Xml.Element, pattern: str) -> list[Xml.Element]:
    return [each for each in root.iter(f"{_SVG}g") if re.match(pattern, each.get("id", ""))]


def _words(root: Xml.Element) -> Iterator[str]:
    return ((each.text or "").strip() for each in root.iter() if callable(each.tag))


def _labels(root: Xml.Element) -> Counter[str]:
    """But those of ticks, whose number depends on the room."""
    ticks = Counter(word for each in _groups(root, "[xy]tick_") for word in _words(each))
    return Counter(_words(root)) - ticks


def _points(path: Xml.Element) -> Floats:
    return np.array(_COORDINATE.findall(path.get("d", "")), float).reshape(-1, 2)


def _axes(root: Xml.Element) -> Iterator[_Axes]:
    shapes = {f"#{each.get('id')}": each for each in root.iter(f"{_SVG}path")}

    def drawn(group: Xml.Element) -> Iterator[tuple[Floats, str]]:
        for each in group.iter():
            if each.tag == f"{_SVG}path" and "id" not in each.attrib:
                yield _points(each), each.get("style", "")
            elif each.tag == f"{_SVG}use" and {"x", "y"} <= each.attrib.keys():
                place = [float(each.attrib[key]) for key in "xy"]
                yield _points(shapes[each.attrib[_LINK]]) + place, each.get("style", "")

    for axes in _groups(root, "axes_"):
        frame = next(drawn(axes), (np.eye(2), ""))[0]
        corner, size = frame.min(axis=0), np.maximum(np.ptp(frame, axis=0), 1)
        marks, ticks = [], {}
        dots: dict[str, list[Floats]] = {}
        for part in axes:
            name = part.get("id", "")
            if name.startswith("matplotlib.axis"):
                for tick in _groups(part, "[xy]tick_"):
                    for word, (points, _) in zip(_words(tick), drawn(tick), strict=False):
                        ticks[tick.attrib["id"][0], word] = (points[0] - corner) / size
            elif not name.startswith(("legend", "text")):
                for points, style in drawn(part):
                    mark = (points - corner) / size
                    if name.startswith("PathCollection"):
                        shade = "".join(re.findall(r"fill: (#\w+)", style))
                        dots.setdefault(shade, []).append(np.append(mark.min(0), mark.max(0)))
                    else:
                        marks.append(mark)
        yield _Axes(marks, dots, ticks)


def _axes_agree(theirs: _Axes, ours: _Axes) -> bool:
    common = theirs.ticks.keys() & ours.ticks.keys()
    for axis in "xy":
        shared, true = (sum(key[0] == axis for key in each) for each in (common, ours.ticks))
        if shared < min(true, 2):
            return False
    if any(np.abs(theirs.ticks[key] - ours.ticks[key]).max() > _OF_THE_AXES for key in common):
        return False
    if theirs.dots.keys() != ours.dots.keys():
        return False
    if not all(_same_dots(theirs.dots[shade], each) for shade, each in ours.dots.items()):
        return False
    pairs = zip(theirs.marks, ours.marks, strict=True)
    return all(_lies_on(a, b) and _lies_on(b, a) for a, b in pairs)


def _same_dots(theirs: list[Floats], ours: list[Floats]) -> bool:
    from scipy.spatial import KDTree

    return len(theirs) == len(ours) and all(
        np.max(KDTree(a).query(b, p=np.inf)[0]) <= _OF_THE_AXES
        for a, b in ((theirs, ours), (ours, theirs))
    )


def _lies_on(points: Floats, line: Floats) -> bool:
    """Of the points within the axes. A curve is simplified to its size, so its vertices vary."""
    if points.shape == line.shape and np.allclose(points, line, rtol=0, atol=_OF_THE_AXES):
        return True
    start, along = line, np.diff(line, axis=0, append=line[-1:])
    for point in points[(np.abs(points - 0.5) <= 0.5).all(axis=1)]:
        share = np.vecdot(point - start, along) / np.maximum(np.vecdot(along, along), 1e-12)
        nearest = start + np.clip(share, 0, 1)[:, None] * along
        if np.linalg.norm(nearest - point, axis=1).min() > _OF_THE_AXES:
            return False
    return True


def png_agrees(claim: bytes, truth: bytes, same_layout: bool) -> bool:
    """With the `same_layout`, only the edges of letters and lines may differ."""
    from PIL import Image
    from scipy import ndimage

    ours = Image.open(io.BytesIO(truth))
    try:
        theirs = Image.open(io.BytesIO(claim), formats=["PNG"])
        if theirs.size != ours.size or np.asarray(theirs.convert("RGBA"))[..., 3].min() < 255:
            return False
        a, b = (np.asarray(each.convert("RGB"), float) for each in (theirs, ours))
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        return False
    if same_layout:
        blurred = ndimage.uniform_filter(a - b, (_BLUR_PIXELS, _BLUR_PIXELS, 1))
        return bool(np.abs(blurred).max() <= _GREYS_APART)
    inks = [each.min(axis=2) < _INK for each in (a, b)]
    reach = [ndimage.maximum_filter(each, 2 * _PIXELS_APART + 1) for each in inks]
    return all(
        (ink & ~near).sum() <= _STRAY_INK * ink.sum()
        for ink, near in zip(inks, reach[::-1], strict=True)
    )
