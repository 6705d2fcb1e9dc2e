"""A whole scenario: read, checked, and holding everything that a run needs."""

import hashlib
import json
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import tomli_w

from ...orbits import refraction
from ..formats.text import decode
from ..radio.channels import CutBeams, cut
from ..radio.constellation import Constellation, SpotBeams
from ..radio.gases import GasLoss, gaseous_loss_db
from ..radio.masks import Mask
from ..radio.route import Hop, Video
from ..radio.spectra import Passband
from .corrections import corrections
from .document import parsed
from .doubts import route_doubts, route_notes, system_doubts
from .files import SCENARIO_NAME, Files, inside, read_file
from .omissions import Omission, omissions, ranked
from .places import Feature, link_places, system_places
from .reading import Reading
from .route import build_hops, build_video
from .schema.errors import checked
from .schema.overrides import canonical_key, overridden
from .schema.settings import Settings
from .schema.values import Section
from .systems import build_constellation


@dataclass(frozen=True)
class Source:
    """A scenario file as written, with any overrides, and the files read for it so far."""

    path: Path
    document: dict[str, Any]
    changed_keys: tuple[str, ...] = ()
    confined: bool = False
    cache: dict[Path, bytes] = field(default_factory=dict)
    legacy: bool = False
    """Read its files as the first release did, for a folder that it wrote."""
    within: Path | None = None
    """The folder outside which no file is read."""

    @classmethod
    def read(
        cls, path: str | os.PathLike[str], *, confined: bool = False, legacy: bool = False
    ) -> "Source":
        file = Path(path)
        return cls(file, _document(file), confined=confined, legacy=legacy)

    @property
    def paths(self) -> list[Path]:
        return [self.path, *self.cache]

    def changed(self, changes: Mapping[str, Any]) -> "Source":
        keys = tuple(canonical_key(self.document, key) for key in changes)
        document = overridden(self.document, changes)
        keys = self.changed_keys + keys
        return replace(self, document=document, changed_keys=keys, cache=dict(self.cache))

    def place(self, key: str) -> str:
        overrides = any(f"{key}.".startswith(f"{each}.") for each in self.changed_keys)
        return f"{self.path}: {key}" + (" (as overridden)" if overrides else "")

    def reading(self) -> Reading:
        settings = checked(Settings, {"fading": {"model": "none"}} | self.document, self.place)
        files = Files(self.path.parent, self.confined, cache=self.cache, within=self.within)
        return Reading(settings, files, self.place, "fading" in self.document, self.legacy)

    def build(self) -> "Scenario":
        reading = self.reading()
        hops = build_hops(reading)
        reading.warnings += route_doubts(reading.settings, hops)
        reading.notes += route_notes(reading.settings, hops)
        return self.assemble(reading, hops)

    def assemble(self, reading: Reading, hops: tuple[Hop, ...]) -> "Scenario":
        """The scenario for these hops."""
        settings, video = reading.settings, build_video(reading, hops)
        systems = tuple(
            build_constellation(reading, index, hops)
            for index in range(len(settings.constellation))
        )
        for system in systems:
            reading.warnings += system_doubts(settings, system, hops)
        left_out = omissions(settings, hops, systems, reading.judges_fades)
        reading.warnings += [each.warning for each in ranked([x for own in left_out for x in own])]
        stored = overridden(settings.model_dump(exclude_none=True), reading.resolved)
        return Scenario(
            settings=checked(
                Settings, stored | {"files": reading.files.aliases, "sweep": {}}, self.place
            ),
            hops=hops,
            video=video,
            constellations=systems,
            files=dict(reading.files.contents),
            defaults=tuple(_defaults(settings)),
            warnings=tuple(dict.fromkeys(reading.warnings)),
            notes=tuple(reading.notes),
            shadowed=reading.shadowed,
            columns=dict(reading.columns),
            reread=dict(reading.reread),
            omissions=left_out,
            source=self,
        )


def _document(file: Path) -> dict[str, Any]:
    return parsed(decode(read_file(file), str(file)), str(file))


def _defaults(table: Section, prefix: str = "") -> Iterator[str]:
    for key, value in table:
        if isinstance(value, Section):
            yield from _defaults(value, f"{prefix}{key}.")
        elif isinstance(value, list) and value and isinstance(value[0], Section):
            for index, each in enumerate(value):
                yield from _defaults(each, f"{prefix}{key}.{index}.")
        elif key not in table.model_fields_set and value not in (None, [], {}):
            yield prefix + key


@dataclass(frozen=True, eq=False, repr=False)
class Scenario:
    """A study that is ready to run. Get one from `skyhop.load`.

    Its `title`, `warnings`, `places` and `changed` are public; the rest serves the engine.
    """

    settings: Settings
    """As stored with a result: defaults filled in, and each file named by its copy."""
    hops: tuple[Hop, ...]
    video: Video | None
    constellations: tuple[Constellation, ...]
    files: dict[str, bytes]
    defaults: tuple[str, ...]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    shadowed: dict[str, int]
    columns: dict[str, list[dict[str, Any]]]
    """By file, what became of each of its columns."""
    reread: dict[str, str]
    """Each file that the first release read in another way, and a sentence that says so."""
    omissions: list[list[Omission]]
    """By hop."""
    source: Source

    def __repr__(self) -> str:
        satellites = sum(system.size for system in self.constellations)
        time = self.settings.time
        span = "the long run" if time.long_run else f"{time.steps:,} steps"
        return (
            f"<Scenario {self.title!r}: {len(self.hops)} hops, {satellites:,} satellites, {span}>"
        )

    @property
    def title(self) -> str:
        return self.settings.title or self.source.path.stem

    @property
    def places(self) -> list[Feature]:
        """Its stations, hops, areas and cells: GeoJSON features with a `role` and a `name`."""
        return link_places(self.hops) + [x for s in self.constellations for x in system_places(s)]

    def changed(self, overrides: Mapping[str, Any]) -> "Scenario":
        """This scenario with some dotted keys set, as by `--set`. Its files are not read anew."""
        return self.source.changed(overrides).build()

    @property
    def length_km(self) -> float | None:
        """None for a lone receiver."""
        return sum(hop.length_km or 0.0 for hop in self.hops) or None

    @property
    def outdated(self) -> list[str]:
        """For a stored folder: a warning for each file that would now be read otherwise."""
        return list(self.reread.values()) if self.source.legacy else []

    @property
    def gas_loss_db(self) -> GasLoss:
        return gaseous_loss_db

    @property
    def has_carrier(self) -> bool:
        """Without one, I/N is the only quantity."""
        return all(hop.carrier_dbw is not None for hop in self.hops)

    @cached_property
    def beamwidth_deg(self) -> float:
        """Of the narrowest receiving antenna."""
        return min(antenna.beamwidth_deg for antenna in {hop.antenna for hop in self.hops})

    @cached_property
    def lowest_deg(self) -> float:
        """No receiver sees a satellite under this geometric elevation."""
        lowest = min(min(hop.horizon.elevations_deg) for hop in self.hops)
        if not self.settings.propagation.refraction:
            return min(lowest, 0.0)
        if lowest >= 0:
            return refraction.LOWEST_DEG
        return min(refraction.LOWEST_DEG, lowest - refraction.MOST_BENDING_DEG)

    @property
    def fades(self) -> bool:
        return any(hop.fading.fades for hop in self.hops)

    @property
    def random_traffic(self) -> bool:
        """Whether chance decides what the satellites send: their loads, or the cells they serve."""
        return any(
            (isinstance(system.payload, SpotBeams) and system.payload.traffic.model == "random")
            or (system.cells and system.cells.random_selection)
            for system in self.constellations
        )

    @cached_property
    def pfd_watched(self) -> tuple[int, ...]:
        """The constellations whose pfd is followed at each receiver."""
        wanted = self.settings.criteria.receiver_pfd
        return tuple(
            index
            for index, system in enumerate(self.constellations)
            if wanted or (wanted is None and system.cells)
        )

    @cached_property
    def payloads(self) -> tuple[CutBeams | Mask, ...]:
        """What each constellation sends, with its blocks cut as these receivers need."""
        return tuple(
            self.cut(each.payload) if isinstance(each.payload, SpotBeams) else each.payload
            for each in self.constellations
        )

    def cut(self, payload: SpotBeams) -> CutBeams:
        return cut(payload, self._passbands)

    @cached_property
    def _passbands(self) -> set[Passband]:
        return {hop.passband for hop in self.hops}

    @cached_property
    def corrections(self) -> tuple[str, ...]:
        """A sentence for each model that was corrected after the first release, if it is used."""
        return tuple(corrections(self.settings, self.hops, self.payloads))

    @cached_property
    def inputs(self) -> dict[str, bytes]:
        """The contents of a result's `inputs/`."""
        document = self.settings.model_dump(exclude_none=True, exclude={"sweep"})
        if not document["files"]:
            del document["files"]
        return {SCENARIO_NAME: tomli_w.dumps(document).encode(), **self.files}

    @cached_property
    def digest(self) -> str:
        """What makes this study this one. Defaults are left out, so that new keys keep it."""
        keys = self.settings.model_dump(mode="json", exclude_defaults=True)
        files = {name: sha256(content) for name, content in self.files.items()}
        # A file that is now read otherwise makes another study, whose checkpoints are its own.
        anew = [sorted(self.reread)] if self.reread and not self.source.legacy else []
        return sha256(json.dumps([keys, files, *anew], sort_keys=True).encode())


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def load(
    path: str | os.PathLike[str],
    overrides: Mapping[str, Any] | None = None,
    *,
    text: str | None = None,
    within: str | os.PathLike[str] | None = None,
) -> Scenario:
    """Read and check a scenario file. `overrides` sets dotted keys, as `--set` does.

    `text` stands in for the file's content, and the file then need not exist. With `within`, no
    file outside that folder is read, also through a link or in a study of this scenario.
    """
    file, folder = Path(path), None if within is None else Path(within)
    inside(folder, file)
    document = _document(file) if text is None else parsed(text, str(file))
    return Source(file, document, within=folder).changed(overrides or {}).build()


def schema() -> dict[str, Any]:
    """The JSON Schema of a scenario, for editors."""
    keys = Settings.model_json_schema()
    keys["required"].remove("fading")  # a lone receiver may do without
    return {"$schema": "https://json-schema.org/draft/2020-12/schema"} | keys
