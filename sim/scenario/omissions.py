"""What a study leaves out of the model, where that matters.

Defaults do not change from release to release, so they may not suit a link. Each finding names the
key to set, and about how many dB are at stake.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ...fading import Fading, Multipath, Rain
from ...orbits import GeostationaryEphemeris, apparent_elevation_deg, look_angles
from ...orbits.earth import angle_between_deg
from ...orbits.refraction import smooth_earth_horizon_deg
from ..radio.antennas import Pattern
from ..radio.constellation import Constellation
from ..radio.coupling import hearing
from ..radio.gases import gaseous_loss_db
from ..radio.masks import PfdMask
from ..radio.route import Hop, Pointing
from .schema.settings import Settings

_DEEP_PERCENT = 0.01
_USUAL_RAIN_MM_H = 40
_LEAST_RAIN_MHZ = 4000
_LEAST_GAS_MHZ = 3000
# By key: the least that is worth a warning.
_NOTABLE_DB = {
    "fading.rain_mm_h": 1.5,
    "fading.period": 0.5,
    "propagation.gaseous_loss": 0.3,
    "route.horizon_deg": 1.5,
}


@dataclass(frozen=True)
class Omission:
    key: str
    stake_db: float
    flatters: bool
    """Whether it makes the result look better than it is."""
    sentence: str
    """With {at} for the receivers, and {db} for the stake."""
    receiver: str = ""
    others: int = 0

    @property
    def warning(self) -> str:
        more = f" (and less at {self.others:,} more)" if self.others else ""
        stake = f"{self.stake_db:.{int(self.stake_db < 3)}f} dB"
        return self.sentence.format(at=self.receiver + more, db=stake)


def ranked(found: Sequence[Omission]) -> list[Omission]:
    """One of each kind, for the receiver with most at stake; the greatest stake first."""
    kinds: dict[tuple[str, bool, str], list[Omission]] = {}
    for each in found:
        kinds.setdefault((each.key, each.flatters, each.sentence[:20]), []).append(each)
    worst = [
        replace(max(alike, key=lambda each: each.stake_db), others=len(alike) - 1)
        for alike in kinds.values()
    ]
    return sorted(worst, key=lambda each: -each.stake_db)


def omissions(
    settings: Settings, hops: Sequence[Hop], systems: Sequence[Constellation], judges_fades: bool
) -> list[list[Omission]]:
    """By hop. Without `judges_fades`, only a hop with a fade margin is judged by its fading."""
    heard = [{id(hop) for hop in hearing(system, hops)} for system in systems]
    by_hop = []
    for hop in hops:
        found = [*_of_fading(settings, hop)] if judges_fades or hop.margin else []
        if senders := [x for x, own in zip(systems, heard, strict=True) if id(hop) in own]:
            found += [*_of_gases(settings, hop), *_of_horizon(settings, hop, senders)]
        notable = (each for each in found if each.stake_db >= _NOTABLE_DB[each.key])
        by_hop.append([replace(each, receiver=hop.receiver.name) for each in notable])
    return by_hop


def _of_fading(settings: Settings, hop: Hop) -> Iterator[Omission]:
    fading, worst_month = hop.fading, settings.fading.period == "worst-month"
    on_carrier = any(limit.quantity != "i_n" for limit in settings.criteria.limits)
    meant_to_fade = settings.fading.model != "none" or on_carrier or settings.route.video
    if (
        meant_to_fade
        and fading.rain is None
        and hop.length_km
        and hop.frequency_mhz >= _LEAST_RAIN_MHZ
    ):
        polarisation = settings.route.polarisation or "horizontal"
        rain = Rain(_USUAL_RAIN_MM_H, hop.length_km, hop.frequency_mhz, polarisation, worst_month)
        yield Omission(
            "fading.rain_mm_h",
            _deep_db(replace(fading, rain=rain)) - _deep_db(fading),
            True,
            f"Rain is left out. A usual {_USUAL_RAIN_MM_H} mm/h would deepen the fade at "
            f"{_DEEP_PERCENT} % of the time by about {{db}} at {{at}}. Set fading.rain_mm_h and "
            "route.polarisation; a rate of 0 says that there is none.",
        )
    if not worst_month and fading.fades and (settings.route.video or hop.margin):
        month = Fading(
            Multipath(fading.p0_percent, fading.multipath.enhancement),
            fading.rain and replace(fading.rain, worst_month=True),
            fading.diversity,
        )
        yield Omission(
            "fading.period",
            _deep_db(month) - _deep_db(fading),
            True,
            "The criteria are set for any month, but the fades are those of an average year. In "
            "the worst month they are about {db} deeper at {at}. "
            'Set fading.period = "worst-month".',
        )


@lru_cache(maxsize=1024)
def _deep_db(fading: Fading) -> float:
    return float(fading.depth_db(_DEEP_PERCENT))


def _of_gases(settings: Settings, hop: Hop) -> Iterator[Omission]:
    if not settings.propagation.gaseous_loss and hop.frequency_mhz > _LEAST_GAS_MHZ:
        pointing = hop.pointing
        elevation_deg = max(
            pointing.elevation_deg, hop.horizon.elevation_deg(pointing.azimuth_deg).item()
        )
        # Rounded, so that the links of a register share their answers.
        rough = (
            round(elevation_deg, 1),
            float(f"{hop.frequency_mhz:.3g}"),
            round(hop.receiver.height_m, -2),
        )
        yield Omission(
            "propagation.gaseous_loss",
            _gas_db(*rough, settings.propagation.water_vapour_g_m3),
            False,
            "The air's gases are left out, which overstates a satellite in the main beam by about "
            "{db} at {at}. Set propagation.gaseous_loss = true.",
        )


@lru_cache(maxsize=4096)
def _gas_db(elevation_deg: float, frequency_mhz: float, height_m: float, vapour: float) -> float:
    return float(gaseous_loss_db(elevation_deg, frequency_mhz, height_m, vapour))


def _of_horizon(
    settings: Settings, hop: Hop, senders: Sequence[Constellation]
) -> Iterator[Omission]:
    refraction, (azimuth_deg, pointing_deg) = settings.propagation.refraction, hop.pointing
    used_deg = float(hop.horizon.elevation_deg(azimuth_deg))

    def stake_db(lower_deg: float) -> float:
        """How much more would be heard down to a lower horizon."""
        stakes_db = [
            _still_stake_db(hop, each, refraction, lower_deg, used_deg)
            if each.longitudes_deg
            else _moving_stake_db(
                hop.antenna, *(round(x, 2) for x in (pointing_deg, lower_deg, used_deg))
            )
            for each in senders
        ]
        return max(stakes_db)

    if used_deg > max(pointing_deg, 0):
        yield Omission(
            "route.horizon_deg",
            stake_db(0.0),
            True,
            f"A horizon of {used_deg:.3g}° hides the main beam at {{at}}, which is worth about "
            "{db} against open sky. Check that route.horizon_deg is what the terrain gives.",
        )
    # A profile says that the terrain is known.
    elif hop.horizon.is_level:
        sea_deg = smooth_earth_horizon_deg(hop.receiver.height_m, refraction)
        if sea_deg < used_deg:
            yield Omission(
                "route.horizon_deg",
                stake_db(sea_deg),
                True,
                f"The main beam may reach open sky under the horizon in use at {{at}}, down to "
                f"{sea_deg:.2f}°. That could add about {{db}} of interference. Set "
                'route.horizon_deg = "smooth-earth", or give a profile of the terrain.',
            )


@lru_cache(maxsize=4096)
def _moving_stake_db(
    antenna: Pattern, pointing_deg: float, lower_deg: float, used_deg: float
) -> float:
    """The gain summed over the sky about the main beam, down to each of two horizons."""
    width_deg = min(max(antenna.beamwidth_deg, abs(used_deg - pointing_deg) / 2), 30)
    aside_deg = np.linspace(0, 2 * width_deg, 9)[:, None]
    top_deg = max(pointing_deg, used_deg) + 2 * width_deg

    def summed(low_deg: float, high_deg: float) -> float:
        elevation_deg = np.linspace(low_deg, high_deg, 41)
        gain = 10 ** (antenna.relative_db(np.hypot(aside_deg, elevation_deg - pointing_deg)) / 10)
        return float(gain.mean() * (high_deg - low_deg))

    return float(10 * np.log10(1 + summed(lower_deg, used_deg) / summed(used_deg, top_deg)))


def _still_stake_db(
    hop: Hop, system: Constellation, refraction: bool, lower_deg: float, used_deg: float
) -> float:
    """The same for geostationary satellites, each where it stands."""
    site, position_km = hop.receiver, GeostationaryEphemeris(system.longitudes_deg).states([0])
    azimuth_deg, elevation_deg, _ = look_angles(
        site.latitude_deg, site.longitude_deg, site.height_m, position_km[:, 0, :3]
    )
    if refraction:
        elevation_deg = apparent_elevation_deg(elevation_deg, site.height_m)
    if not ((elevation_deg >= lower_deg) & (elevation_deg < used_deg)).any():
        return 0.0
    ways = np.array(
        [Pointing(*way).axis(site) for way in zip(azimuth_deg, elevation_deg, strict=True)]
    )
    # Against one on the horizon behind the antenna, which stands in if none is in sight.
    level_db = hop.antenna.gain_dbi(angle_between_deg(ways, hop.axis)) - hop.antenna.gain_dbi(180)
    if isinstance(mask := system.payload, PfdMask):
        level_db += mask.level_db(elevation_deg) - mask.level_db(0)
    power = 10 ** (level_db / 10)
    seen = power[elevation_deg >= used_deg].sum() or 1
    return float(10 * np.log10(power[elevation_deg >= lower_deg].sum() / seen))
