"""The words of titles in English, Spanish, French, Portuguese and German, by what they mean."""

import re
from functools import lru_cache

from ..tables.cell_units import find_unit
from ..tables.part_names import split_words

# Words are in lower case and without accents. Each meaning is a tag.
_WORDS = {
    "tx": "tx transmitter transmit transmitting transmission transmitted sent from emisor "
    "transmisor transmision emetteur transmissor transmissao sender sende origen origem origin",
    "rx": "rx receiver receive receiving received reception to receptor recepcion recibida "
    "recepteur recue recepcao recebida empfanger empfaenger empfang empfangs destino destination",
    "a": "near local start",
    "b": "far remote remoto remota distant gegenstelle",
    "forward": "ab go forward ida aller hin",
    "back": "ba return reverse vuelta retorno retour volta ruck rueck",
    "latitude": "lat latitude latitud latitudine breite breitengrad",
    "longitude": "lon long lng longitude longitud longitudine lange laenge langengrad laengengrad",
    "height": "height heights acl ht hgt altura hauteur hohe hoehe centreline centerline cl",
    "altitude": "altitude alt altitud altitudine",
    "elevation": "elevation elev el elevacion elevacao elevations",
    "ground": "ground gnd terrain terreno sol suelo solo gelande gelaende boden grund cota gl",
    "antenna": "antenna ant antena antenne antennen aerial dish",
    "mast": "mast mastil mat mastro",
    "tower": "tower torre pylone turm pole",
    "roof": "structure building roof rooftop edificio azotea batiment toit gebaude dach predio",
    "agl": "agl hagl",
    "amsl": "amsl asl msl snm nn nhn ngf aod",
    "frequency": "frequency freq frq frecuencia frec frequence frequencia frequenz fc",
    "bandwidth": "bandwidth bw bandbreite",
    "emission": "emission emision emissao emissions aussendung sendeart",
    "designator": "designator designation designacion designacao denominacion designador class "
    "clase classe",
    "gain": "gain ganancia ganho gewinn",
    "diameter": "diameter diam dia diametro diametre durchmesser",
    "loss": "loss losses perdida perdidas perte pertes perda perdas verlust verluste dampfung "
    "daempfung",
    "feeder": "feeder line cable waveguide alimentador linea cabo linha guia kabel zuleitung "
    "zuleitungs",
    "noise": "nf rauschzahl rauschmass",
    "power": "power potencia puissance leistung",
    "azimuth": "azimuth azimut azimute acimut az bearing",
    "angle": "angle angulo winkel",
    "tilt": "tilt downtilt uptilt inclinacion inclinaison inclinacao neigung",
    "pattern": "pattern",
    "name": "name nombre nom nome bezeichnung callsign indicativo indicatif rufzeichen",
    "site": "site station end location sitio estacion estacao emplazamiento extremo extremite "
    "ponta standort stations",
    "link": "link hop path enlace vano liaison bond strecke trayecto",
    # These make a title something that skyhop has no use for.
    "other": "length distance dist distancia entfernung spacing separation offset shift "
    "tolerance stability error accuracy edge limit band banda bande plan number no id code model "
    "type make date status clearance beamwidth mid midpoint total free eirp "
    "erp pire margin threshold fresnel obstacle roughness rain ratio atmospheric "
    "branching radome clutter tree trees vegetation "
    "absorption gas gaseous diffraction obstruction fsl system diversity net coding year built ano "
    "annee jahr capacity capacidad rate mbps mbit modulation qam availability population serial "
    "zip postcode priority order seq sequence index num nr ref count cost licence license fee",
    "": "of the at in de del la le du des da do em en der im value decimal dec dd dms gms wgs 84 "
    "etrs 89 nad 83 sirgas 2000 geodetic geographic geographische geografische geografica "
    "coordinates coordinate coord coords coordenadas coordonnees koordinaten position centre "
    "center central carrier assigned operating channel canal kanal mitten portadora porteuse "
    "occupied necessary ocupado necesaria main peak true level output radio data details "
    "parameters positive 0 90 180 360",
}
_TAGS = {word: tag for tag, spellings in _WORDS.items() for word in spellings.split()}
_PHRASES = {
    r"(?:above|over) (?:the )?ground(?: level)?|a g l|rcagl|(?:sobre|acima) (?:el |del |do |o )?"
    r"(?:nivel del )?(?:suelo|terreno|solo)|(?:au dessus du|par rapport au|hors) sol|"
    r"(?:uber|ueber|u) (?:grund|boden|gelande)": "agl",
    r"above (?:mean )?sea(?: level)?|a m s l|a s l|s n m|(?:sobre|acima) (?:el |do |o )?nivel "
    r"(?:del |do )mar|(?:au dessus du )?niveau de la mer|"
    r"(?:uber|ueber|u) (?:nn|nhn|m|meer)": "amsl",
    r"msnm|m(?:a?msl|asl)": "m amsl",
    r"magl": "m agl",
    r"anch(?:o|ura) de banda|largeur de bande|largura de (?:banda|faixa)|band width|"
    r"channel width": "bandwidth",
    r"noise (?:figure|factor)|(?:figura|factor|fator) de ruido|facteur de bruit": "nf",
    r"channel (?:spacing|separation|size)|ancho de canal|canalizacion|largeur d[eu] canal|"
    r"kanalraster": "bandwidth raster",
    r"hauteur sol": "hauteur agl",
    r"vertical angle|angulo vertical": "elevation angle",
    r"h (?=ant)|hant": "height antenna ",
    r"call sign": "callsign",
    r"cent(?:er|re) line|rad(?:iation)? cent(?:er|re)": "cl",
    r"angle de site": "elevation angle",
    r"(?:from )?(?:site )?(?:a|1) (?:to |a |vers |nach )?(?:site )?(?:b|2)": "ab",
    r"(?:from )?(?:site )?(?:b|2) (?:to |a |vers |nach )?(?:site )?(?:a|1)": "ba",
    r"0 to 360|(?:90|180) to (?:90|180)": "0",
    r"d (?=emission|antenne|elevation)|l (?=antenne|emetteur)|du (?=sol)": "",
}
_SITES = {"a": "a", "1": "a", "b": "b", "2": "b"}


def tagged(title: str) -> tuple[set[str], list[str]]:
    """The meanings in a title, and the words that have none here, such as its unit."""
    text = " ".join(split_words(title))
    for phrase, word in _PHRASES.items():
        text = re.sub(rf"\b(?:{phrase})\b", word, text)
    tags, rest = set(), []
    for word in text.split():
        for piece in _pieces(word) or (word,):
            if piece in _SITES or piece in _TAGS:
                tags.add(_SITES.get(piece) or _TAGS[piece])
            else:
                rest.append(piece)
    return tags - {""}, rest


def without_ends(title: str) -> str:
    """A title less the words that say which end or direction it is of."""
    ends = ("tx", "rx", "a", "b", "forward", "back", "site")
    words = re.findall(r"[^\W_]+|\S", title.replace("_", " "))
    return " ".join(w for w in words if _SITES.get(w.lower(), _TAGS.get(w.lower())) not in ends)


@lru_cache(maxsize=4096)
def _pieces(word: str) -> tuple[str, ...]:
    """The known words that make up one such as txlat or antennenhohe; nothing if none do."""
    if word in _TAGS or (len(word) > 1 and find_unit(word)) or word in ("min", "sec"):
        return (word,)
    for cut in range(min(len(word) - 2, 20), 1, -1):
        head = word[:cut]
        if head in _TAGS and (cut > 2 or head in ("tx", "rx")) and (tail := _pieces(word[cut:])):
            return head, *tail
    return ()
