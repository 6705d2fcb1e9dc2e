"""Damaged copies of a file, for checking that a reader raises nothing but InputError."""

from hypothesis import settings
from hypothesis import strategies as st

quick = settings(max_examples=300, derandomize=True, deadline=None, database=None)
_PIECES = [bytes([byte]) for byte in b"\0\t\n\r \"#',-.0189:;<=>EeNS[]{|}\xb0\xff"]
_PIECES += [text.encode() for text in ("", "1e999", "nan", "²", "٣", "−", "\ufeff", "9" * 400)]


@st.composite
def damaged(draw, *samples):
    content = draw(st.sampled_from(samples))
    for _ in range(draw(st.integers(1, 4))):
        at, length = draw(st.integers(0, len(content))), draw(st.sampled_from([0, 1, 3, 20, 999]))
        content = content[:at] + draw(st.sampled_from(_PIECES)) + content[at + length :]
    return content
