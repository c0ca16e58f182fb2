"""Units as files spell them, and their size in m, kPa and kN/m³."""

import math
import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache

from bearcap.files.numbers import Cell, is_number

WATER_UNIT_WEIGHT = 9.81
FOOT = 0.3048
LONGEST_UNIT = 60


@dataclass(frozen=True)
class Unit:
    name: str
    kind: str
    """"length", "pressure", "weight" (per volume), "angle", "ratio" or "other"."""
    scale: float = 1
    imperial: bool = False
    above_datum: bool = False
    """It measures a level, as "m NAP" does."""


SPELLINGS = {
    Unit("m", "length"): "meter meters metre metres metri metro metros mtr",
    Unit("cm", "length", 0.01): "centimeter centimeters centimetre centimetres",
    Unit("mm", "length", 0.001): "millimeter millimeters millimetre millimetres",
    Unit("ft", "length", FOOT, True): "feet foot ' usft ftus usfeet ussurveyfeet pieds pies",
    Unit("in", "length", FOOT / 12, True): "inch inches",
    Unit("kPa", "pressure"): "kn/m2 kilopascal kilopascals kn/mq",
    Unit("MPa", "pressure", 1000): "mn/m2 n/mm2 megapascal megapascals",
    Unit("Pa", "pressure", 0.001): "n/m2 pascal pascals",
    Unit("bar", "pressure", 100): "bars dan/cm2 dan/cmq",
    Unit("mbar", "pressure", 0.1): "hpa millibar",
    Unit("atm", "pressure", 101.325): "",
    Unit("kg/cm2", "pressure", 98.0665): "kgf/cm2 kp/cm2 kg/cmq ksc",
    Unit("t/m2", "pressure", 9.80665): "tf/m2 mp/m2 t/mq tonne/m2 tonnes/m2",
    Unit("psi", "pressure", 6.894757, True): "lb/in2 lbf/in2 lbs/in2 psig poundspersquareinch",
    Unit("psf", "pressure", 0.04788026, True): "lb/ft2 lbf/ft2 lbs/ft2 poundspersquarefoot",
    Unit("ksf", "pressure", 47.88026, True): "kip/ft2 kips/ft2 kipspersquarefoot",
    Unit("tsf", "pressure", 95.76052, True): "ton/ft2 tons/ft2 t/ft2 tonspersquarefoot",
    Unit("kN/m3", "weight"): "kn/mc",
    Unit("pcf", "weight", 0.1570875, True): "lb/ft3 lbf/ft3 lbs/ft3",
    Unit("t/m3", "weight", 9.80665): "mg/m3 g/cm3 g/cc tonne/m3 t/mc",
    Unit("kg/m3", "weight", 0.00980665): "kg/mc",
    Unit("deg", "angle"): "° o degree degrees graden grad grader gradi grados degres",
    Unit("rad", "angle", 180 / math.pi): "radian radians",
    Unit("-", "ratio"): "– — dimensionless unitless",
    Unit("%", "ratio", 0.01): "percent procent pct",
    Unit("kN", "other"): "kilonewton",
    Unit("s", "other"): "sec ms min",
    Unit("mm/s", "other"): "cm/s m/s ft/s cm/sec",
    Unit("°C", "other"): "degc",
}
_UNITS = {
    spelling: unit
    for unit, others in SPELLINGS.items()
    for spelling in (unit.name.lower(), *others.split())
}
# What may follow a length.
_BELOW_GROUND = re.compile(
    r"bgl|bgs|bg|bsf|bml|bsb|below(ground|grade|surface|seabed)\w*|-?(tov)?(mv|maaiveld)"
    r"|u(nter)?(gok|gelande)|/?tn|umy|ut|(dal)?pc"
)
DATUMS = (
    r"nap|taw|a?od|aodn|odn|ahd|rl|a?msl|asl|navd(88)?|ngvd(29)?|nn|nhn|ngf|moh|slm|snm"
    r"|dvr90|rh2000|nn2000|n2000"
)
_ABOVE_DATUM = re.compile(rf"[+-]?(tov|u|uber|above)?({DATUMS}|oh|um)")
_OF_WATER = re.compile(r"(of)?(h2o|water|head)(column|head)?|wc|wk|ws|wg|vp|vs|ce|ca")
_LENGTH_AND_MORE = re.compile(r"(met(?:er|re)s?|feet|ft|cm|mm|m)(.+)")
_SOME_UNIT = re.compile(
    r"kips?|tons?|lbf?s?|kgf?|kn|mn|gpa|ksi|yds?|yards?|dm|km|fathoms?"
    r"|\w+[/ ](sq ?)?([cdm]?m|ft|in|yd)[23]"
)
_LETTERS = str.maketrans({"ø": "o", "æ": "ae", "ß": "ss", "ð": "d", "þ": "th", "\u2212": "-"})


def folded(text: str) -> str:
    """In lower case and without accents."""
    decomposed = unicodedata.normalize("NFKD", text).lower().translate(_LETTERS)
    return "".join(each for each in decomposed if not unicodedata.combining(each))


def known_unit(text: Cell) -> Unit | None:
    """The unit in "[kN/m²]", "feet", "m (meter)", "m bgl" or "ft of water"."""
    if not isinstance(text, str) or len(text) > LONGEST_UNIT:
        return None
    return _known_unit(text)


@lru_cache(maxsize=4096)
def _known_unit(text: str) -> Unit | None:
    text = re.sub(r"^\W*(in|en) (?=\w)", "", folded(text).strip())
    if unit := _look_up(text):
        return unit
    # A symbol with its name in brackets.
    parts = [_look_up(part) for part in re.split(r"[(\[]", text)]
    return parts[0] if len(set(parts)) == 1 else None


def _look_up(text: str) -> Unit | None:
    text = re.sub(r"\bsq(?:uare)?\.? ?(m|cm|ft|in)\b", r"\g<1>2", text).replace(" per ", "/")
    text = re.sub(r"[ _.·*]*(mm|cm|m|ft)\^?-([23])", r"/\1\2", text)
    text = re.sub(r"[ _](mm|cm|m|ft|in)\^?([23])", r"/\1\2", text).replace("//", "/")
    plain = re.sub(r"[\s()\[\]{}^._*]|(?<=^[km])-(?=pa)", "", text)
    if plain in _UNITS:
        return _UNITS[plain]
    if found := _LENGTH_AND_MORE.fullmatch(plain):
        length, more = _UNITS[found[1]], found[2].lstrip(",")
        if _BELOW_GROUND.fullmatch(more):
            return length
        if _ABOVE_DATUM.fullmatch(more):
            return replace(length, above_datum=True)
        if _OF_WATER.fullmatch(more):
            return head_of_water(length)
    return None


def looks_like_unit(text: str) -> bool:
    """Whether text that is no known unit is some other one, and so rules out a default."""
    return bool(_SOME_UNIT.fullmatch(folded(text).strip("()[]. ")))


def head_of_water(length: Unit) -> Unit:
    scale = length.scale * WATER_UNIT_WEIGHT
    return Unit(f"{length.name} of water", "pressure", scale, length.imperial)


def units_of(kind: str) -> list[Unit]:
    return [unit for unit in SPELLINGS if unit.kind == kind]


def is_value(cell: Cell) -> bool:
    """Whether it is a number, with or without a unit."""
    return is_number(cell) or (isinstance(cell, str) and is_number(split_value(cell)[0]))


def split_value(text: str) -> tuple[str, Unit | None]:
    """The number and the unit in a cell such as "20 kPa"."""
    found = re.fullmatch(r"([-+]?[\d.,]*\d)\s*([^\d\s.,].*)", text.strip()[:LONGEST_UNIT])
    unit = known_unit(found[2]) if found else None
    return (found[1], unit) if found and unit and unit.name != "-" else (text, None)
