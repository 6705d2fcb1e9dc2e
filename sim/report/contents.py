"""A page's list of contents, made from its own headings."""

import re
from itertools import count

_PLACE = "<nav></nav>"
# Users' text is escaped, so every match is one of the template's headings.
_HEADING = re.compile(r"<h([23])>([^<]*)</h\1>")


def with_contents(page: str) -> str:
    """A line for each section, which also names its parts."""
    numbers, lines = count(1), list[list[str]]()
    in_section = False

    def anchored(heading: re.Match[str]) -> str:
        nonlocal in_section
        level, words, anchor = heading[1], heading[2], f"part-{next(numbers)}"
        if level == "2" or not in_section:
            lines.append([])
        in_section |= level == "2"
        lines[-1].append(f'<a href="#{anchor}">{words}</a>')
        return f'<h{level} id="{anchor}">{words}</h{level}>'

    page = _HEADING.sub(anchored, page)
    items = "".join(f"<li>{' '.join(links)}</li>\n" for links in lines)
    return page.replace(_PLACE, f"<nav><p>Contents</p><ul>\n{items}</ul></nav>" * bool(lines), 1)
