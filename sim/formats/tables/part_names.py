"""The words for the parts of a coordinate, in the languages that headers may have."""

import re
from collections.abc import Iterable

from .cell_units import words

DEGREES, MINUTES, SECONDS, SIDE = "degrees", "minutes", "seconds", "side"
_PARTS = {
    DEGREES: "deg degs degree degrees d g gr grad grado grados degre degres grau graus",
    MINUTES: "min mins minute minutes m mm minuto minutos minuten",
    SECONDS: "sec secs second seconds s ss seg segundo segundos seconde secondes sek sekunde "
    "sekunden",
    SIDE: "ns ew eo we wo lo hem hemi hemis hemisphere hemisferio hemisphare h dir direction "
    "direccion direcao richtung ref sign signo signe sinal vorzeichen",
}
PART_WORDS = {word: part for part, spellings in _PARTS.items() for word in spellings.split()}

# Words of one language only. Swedish has "latitud" too, and its O is east.
_WEST_IS_O = "nombre nom nome altura altitud cota hauteur frecuencia frequence frequencia enlace "
_WEST_IS_O += "liaison estacion estacao emplazamiento ganancia ganho hemisferio latitudine oeste "
_WEST_IS_O += "ouest emetteur recepteur transmisor transmissor grados graus degres minutos sitio"
_EAST_IS_O = "breite breitengrad lange laenge langengrad laengengrad hohe hoehe frequenz standort "
_EAST_IS_O += "gewinn empfanger strecke ostliche sekunden"


def split_words(title: str) -> list[str]:
    """The words of a title, also those of TxLat1, with marks and pairs of letters spelt out."""
    title = re.sub(r"(?i)\b(n ?/ ?s|e ?/ ?[wo]|w ?/ ?[eo]|[ol] ?/ ?[ewo])\b", " hemi ", title)
    title = re.sub(r"""(?<![^\s(\[°'’′])(?:''|’’|′′|["”″])(?![^\s)\]])""", " sec ", title)
    title = re.sub(r"(?<![^\s(\[°])['’′´](?![^\s)\]])", " min ", title)
    title = re.sub(r"[kKMG]Hz|dB[WwmidD]?(?![a-z])|[mk]W\b", lambda m: f" {m[0].lower()} ", title)
    title = re.sub(r"(?<=[a-zß-ÿ])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z])", " ", title)
    return words(re.sub(r"(?<=[^\W\d])(?=\d)|(?<=\d)(?=[^\W\d])", " ", title))


def part_of(title: str) -> tuple[str, list[str]]:
    """The part of a coordinate that a title names, if just one, and its other words."""
    found: list[str] = []
    for word in split_words(title[:200]):
        glued = re.fullmatch(
            r"(.*(?:lat|lon|long|itude|itud))(deg|min|sec|seg|dir|hem|ns|ew)", word
        )
        found += glued.groups() if glued else [word]
    parts = {PART_WORDS[word] for word in found if word in PART_WORDS}
    return parts.pop() if len(parts) == 1 else "", [w for w in found if w not in PART_WORDS]


def side_of_o(titles: Iterable[str]) -> str:
    """W for oeste and ouest, E for Ost, and nothing if the titles do not show their language."""
    found = {word for title in titles for word in split_words(title[:200])}
    west = not found.isdisjoint(_WEST_IS_O.split())
    east = any(word.endswith(tuple(_EAST_IS_O.split())) for word in found - {"flange"})
    return "" if west == east else "W" if west else "E"
