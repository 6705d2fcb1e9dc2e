"""A hop's receiving antenna."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...errors import InputError
from ..radio.antennas import F699, F1245, F699Low, Pattern, diameter_in_wavelengths
from ..radio.propagation import wavelength_m
from .link import Link
from .reading import Reading
from .schema.beams import is_file_name
from .schema.errors import checked
from .schema.route import Antenna

_DISHES: dict[str, Callable[[float, float], F1245 | F699 | F699Low]] = {
    "f1245": F1245,
    "f699": F699,
}
_LEAST_DISH_DBI = 8.0
_NOTABLE_DB = 0.05
# Registers round a dish's diameter, and give its gain for the middle of its band.
_ROUNDING_DB = 0.5


def build_antenna(reading: Reading, link: Link, near: Path | None) -> Pattern:
    shared = reading.settings.route.antenna
    own = link.own("gain_dbi", "diameter_m")
    own_pattern = link.row.text("antenna") if link.row else None
    written = own_pattern or (shared and shared.pattern)
    if not written:
        raise InputError(
            f'{reading.place("route.antenna")}: missing; write antenna = {{ pattern = "F.1245", '
            f"gain_dbi = 35 }}, or give columns antenna and gain_dbi ({link.place})"
        )
    if own:
        checked(Antenna, {"pattern": written, **own}, link.column)
    place = link.column("antenna") if own or own_pattern else reading.place("route.antenna")
    gain_dbi = own.get("gain_dbi", shared.gain_dbi if shared else None)

    if is_file_name(written):
        if own_pattern:
            name, content = reading.read_nested(written, place, near)
        else:
            name, content = reading.read("route.antenna.pattern", written)
        shape, peak_dbi = reading.pattern(name, content)
        if peak_dbi is not None:
            if "gain_dbi" in own and abs(own["gain_dbi"] - peak_dbi) > _NOTABLE_DB:
                reading.warnings.append(
                    f"{name} has a peak of {peak_dbi:g} dBi. The column gain_dbi moves all of it, "
                    f"side lobes too, by {own['gain_dbi'] - peak_dbi:+.1f} dB."
                )
            elif not (own or own_pattern) and abs((gain_dbi or peak_dbi) - peak_dbi) > _NOTABLE_DB:
                reading.warnings.append(
                    f"{name} gives its own peak of {peak_dbi:g} dBi, so route.antenna.gain_dbi is "
                    "not used. Remove that key."
                )
            gain_dbi = own.get("gain_dbi", peak_dbi)
        if gain_dbi is None:
            raise InputError(f"{place}: {written} has only relative gains; add gain_dbi")
        return replace(shape, peak_dbi=gain_dbi)

    dish = _DISHES.get("".join(filter(str.isalnum, written.lower())).removeprefix("itur"))
    if dish is None:
        raise InputError(
            f'{place}: the pattern "{written}" is unknown; give F.1245, F.699 or a file'
        )
    if dish is F699 and link.frequency_mhz < 1000:
        dish = F699Low
    if gain_dbi is None or gain_dbi < _LEAST_DISH_DBI:
        raise InputError(f"{place}: {written} needs a gain_dbi of {_LEAST_DISH_DBI:g} or more")
    # The route's diameter goes with the route's gain, not with a hop's own.
    diameter_m = own.get("diameter_m") if own or not shared else shared.diameter_m
    if diameter_m is None:
        return dish(gain_dbi, diameter_in_wavelengths(gain_dbi))
    pattern = dish(gain_dbi, diameter_m / float(wavelength_m(link.frequency_mhz)))
    efficiency = 10 ** (gain_dbi / 10) / (np.pi * pattern.ratio) ** 2
    if not 0.05 <= efficiency <= 10 ** (_ROUNDING_DB / 10) or pattern.first_lobe_dbi >= gain_dbi:
        raise InputError(
            f"{place}: a dish of {diameter_m:g} m cannot have {gain_dbi:g} dBi at "
            f"{link.frequency_mhz:g} MHz; correct one, or leave out diameter_m"
        )
    if efficiency > 1:
        # Not the scenario's path: `verify` must get the same words from the folder's copy.
        where = place if own or own_pattern else "route.antenna"
        reading.warnings.append(
            f"{where}: {gain_dbi:g} dBi is {10 * np.log10(efficiency):.2g} dB more than a perfect "
            f"dish of {diameter_m:g} m has at {link.frequency_mhz:g} MHz. Both are used as given; "
            "check them."
        )
    return pattern
