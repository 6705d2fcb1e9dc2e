"""Antenna patterns from users' files: a table of angle and gain, NSMA, or Planet MSI."""

import re
from dataclasses import dataclass

import numpy as np

from ....errors import InputError
from ..tables.table import Column, Table, read_table
from ..tables.workbooks import is_workbook
from ..text import decode
from .cuts import Array, Cut, envelope, make_cut
from .makers import is_msi, is_nsma, read_msi, read_nsma

_ANGLES = ("off axis angle", "off axis", "offset", "theta", "phi", "psi", "θ", "φ", "ψ", "azimuth")
_RELATIVE = ("relative gain", "rel gain", "gain relative", "normalised gain", "normalized gain")
_LOSSES = ("discrimination", "attenuation", "loss", "suppression")
COLUMNS = (
    Column("angle_deg", required=True, synonyms=(*_ANGLES, "az", "deg", "degrees")),
    Column("gain_dbi", synonyms=("antenna gain", "g", "co-polar", "co-pol", "co-polar gain")),
    Column("relative_db", synonyms=(*_RELATIVE, *_LOSSES)),
    # These leave it to the values to show whether they are absolute.
    Column("gain_db", synonyms=("antenna gain", "g", "co-polar", "co-pol", "level", "pattern")),
)
_OTHER_CUT = re.compile(
    r"(?i)(?<![a-z])(hh|vv|[hve][ _-]?plane|vertical|horizontal|co[ _-]?pol\w*"
    r"|gain\W*_?([hv2]|el\w*))(?![a-z])"
)
_NO_CUT = re.compile(r"(?i)cross|x[ _-]?pol|xpd|phase|angle|deg")
_NOTABLE_DB = 0.5
_MOST_GAIN_DBI = 90


@dataclass(frozen=True, eq=False)
class PatternFile:
    """A pattern that is round about its axis, linear in dB between the points.

    `angle_deg` rises from 0 to 180, and repeats at a step. `relative_db` is 0 at the peak and
    negative elsewhere. `peak_dbi` is None if the file gives only relative gains.
    """

    angle_deg: Array
    relative_db: Array
    peak_dbi: float | None
    warnings: tuple[str, ...]
    form: str
    table: Table | None

    @property
    def meaning(self) -> object:
        """Equal for two readings of one file that give the same numbers."""
        return self.peak_dbi, self.angle_deg.tobytes(), self.relative_db.tobytes()


def read_pattern(content: bytes, source: str, *, legacy: bool = False) -> PatternFile:
    """Read a pattern, as the highest co-polar gain of any cut or side at each angle.

    `legacy` reads as the first release did, for the folders that it wrote.
    """
    warnings: list[str] = []
    table = None
    text = "" if is_workbook(content) else decode(content, source)
    if is_nsma(text):
        form, (cuts, zero_dbi) = "NSMA", read_nsma(text, source, warnings, legacy)
    elif is_msi(text):
        form, (cuts, zero_dbi) = "Planet MSI", read_msi(text, source, warnings)
    else:
        table = read_table(content, source, COLUMNS, legacy=legacy)
        form, (cuts, zero_dbi) = "table", _from_table(table, warnings, legacy)
    angle_deg, gain_db = envelope(cuts, source, warnings)
    top_db = float(gain_db.max())
    peak_dbi = None if zero_dbi is None else round(zero_dbi + top_db, 9)
    if peak_dbi is not None and not abs(peak_dbi) <= _MOST_GAIN_DBI:
        raise InputError(f"{source}: no antenna peaks at {peak_dbi:g} dBi. Check the decimal mark.")
    if top_db < -_NOTABLE_DB:
        used = "0 dB" if peak_dbi is None else f"{peak_dbi:g} dBi"
        warnings.append(f"{source}: the highest point is {top_db:g} dB, and was taken as {used}.")
    if top_db - gain_db[0] > 0.1:
        warnings.append(
            f"{source}: the peak is {angle_deg[gain_db.argmax()]:g}° off the axis, and "
            f"{top_db - gain_db[0]:.1f} dB above the gain on it. Check that 0° is the direction "
            "in which the antenna points."
        )
    relative_db = gain_db - top_db
    angle_deg.flags.writeable = relative_db.flags.writeable = False
    return PatternFile(angle_deg, relative_db, peak_dbi, tuple(warnings), form, table)


def _from_table(table: Table, warnings: list[str], legacy: bool) -> tuple[list[Cut], float | None]:
    """The one cut, and the gain in dBi that its 0 dB stands for, if that is known."""
    source = table.source
    warnings += table.warnings
    if len(table.columns) < 2:
        found = f" (it has {', '.join(map(repr, table.ignored))})" if table.ignored else ""
        raise InputError(
            f"{source} has no column of gains{found}. Call it gain_dbi, or relative_db if it is "
            "in dB from the peak."
        )
    name = table.columns[1]
    if not legacy:
        _refuse_other_cuts(table, name)
    if unused := [*table.columns[2:], *table.ignored]:
        warnings.append(f"{source}: these columns were not used: {', '.join(unused)}.")
    points = [(row.required("angle_deg"), row.required(name)) for row in table.rows]
    cut = make_cut(points, source, warnings)
    least_db, most_db = cut.gain_db.min(), cut.gain_db.max()
    axis_db = cut.gain_db[np.abs((cut.angle_deg + 180) % 360 - 180).argmin()]
    if least_db >= 0 and axis_db == most_db == 1 > least_db:
        raise InputError(f"{source}: the gains are ratios, from 1 towards 0. Give them in dB.")
    losses = abs(least_db) <= _NOTABLE_DB < most_db and axis_db - least_db < most_db - axis_db
    if name == "relative_db" and losses:
        return [Cut(cut.angle_deg, -cut.gain_db)], None
    if losses and axis_db == 0:
        raise InputError(
            f"{source}: the gain is 0 on the axis and higher elsewhere. If the values are dB below "
            "the peak, call the column discrimination_db."
        )
    if name == "relative_db" and most_db > _NOTABLE_DB:
        raise InputError(
            f"{source}: relative gains are 0 dB at the peak, but these run from {least_db:g} to "
            f"{most_db:g}. If they are in dBi, call the column gain_dbi."
        )
    if name == "relative_db" or (name == "gain_db" and most_db <= _NOTABLE_DB):
        return [cut], None
    if abs(most_db) <= _NOTABLE_DB and least_db < -3:
        warnings.append(
            f"{source}: the gains peak near 0, so they were read as relative to the peak."
        )
        return [cut], None
    if name == "gain_db":
        warnings.append(f"{source}: the gains peak at {most_db:g} dB, so they were read as dBi.")
    return [cut], 0.0


def _refuse_other_cuts(table: Table, name: str) -> None:
    """The gains of a second plane or polarisation may be higher than those that were read."""
    for title in table.ignored:
        if _OTHER_CUT.search(title) and not _NO_CUT.search(title):
            raise InputError(
                f"{table.header.place}: {title!r} looks like a second column of gains, which "
                f"would be left out. Give one column {name}, with the highest at each angle."
            )
