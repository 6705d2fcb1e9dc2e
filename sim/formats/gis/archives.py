"""Zip archives, as KMZ and zipped shapefiles are."""

import io
import zipfile
import zlib
from collections.abc import Mapping

from ....errors import InputError

_MOST_UNPACKED_MB = 100
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError, ValueError)


def members(content: bytes, *endings: str) -> list[str]:
    """The names with these endings, in any case, without the hidden copies that macOS adds."""
    try:
        names = zipfile.ZipFile(io.BytesIO(content)).namelist()
    except _ZIP_FAULTS:
        return []
    return [
        name
        for name in names
        if name.lower().endswith(endings) and not name.rpartition("/")[2].startswith("._")
    ]


def unpacked(content: bytes, name: str, source: str, so_far: int = 0) -> bytes:
    """`so_far` is how many bytes its other members have given."""
    most = _MOST_UNPACKED_MB * 10**6 - so_far
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        member = archive.getinfo(name)
        # Only these two are unpacked piece by piece, so that the size stated can be held to.
        if member.file_size > most or member.compress_type > zipfile.ZIP_DEFLATED:
            raise InputError(
                f"{source} unpacks to over {_MOST_UNPACKED_MB} MB, or is packed in an unusual "
                "way. Save only what the study needs, without packing it."
            )
        with archive.open(member) as file:
            return file.read(most)
    except InputError:
        raise
    except _ZIP_FAULTS as error:
        raise InputError(
            f"{source} cannot be unpacked ({error}). Save it again, without packing it."
        ) from None


def packed(files: Mapping[str, bytes]) -> bytes:
    """The same bytes on every system: no dates, and no compression, whose versions differ."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name in sorted(files):
            member = zipfile.ZipInfo(name)
            member.create_system = 0
            archive.writestr(member, files[name])
    return buffer.getvalue()
