"""What a column's heading names, and its unit."""

import re
import unicodedata

from bearcap.files.numbers import Cell

METRES = {"m": 1, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "mbgl": 1, "metres": 1, "meters": 1}
KILOPASCALS = {
    "kpa": 1,
    "kn/m2": 1,
    "mpa": 1000,
    "mn/m2": 1000,
    "n/mm2": 1000,
    "pa": 0.001,
    "bar": 100,
    "kg/cm2": 98.0665,
    "kgf/cm2": 98.0665,
    "psi": 6.894757,
    "psf": 0.04788026,
    "ksf": 47.88026,
    "tsf": 95.76052,
}
_BRACKETED = re.compile(r"(.*?)[(\[{]([^)\]}]*)[)\]}](.*)", re.DOTALL)


def plain_unit(text: Cell) -> str:
    """As the tables of units spell it: "[kN/m²]" becomes "kn/m2"."""
    return re.sub(r"[\s()\[\]{}^]", "", unicodedata.normalize("NFKC", str(text or "")).lower())


def plain_name(text: Cell) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", str(text or "")).lower()))


def split_heading(heading: Cell) -> tuple[str, str]:
    """The name and the unit in "Depth (m)", "qc [MPa]", "fs_kPa", "su, kN/m²" or "u2/kPa"."""
    text = unicodedata.normalize("NFKC", str(heading or "")).strip().lower()
    # "su kPa" split into words would otherwise end in pascals.
    text = re.sub(r"(?<![a-z])([km])[\s_\-]pa\b", r"\1pa", text)
    if found := _BRACKETED.fullmatch(text):
        inside, outside = found[2], found[1] + found[3]
        name, unit = split_heading(outside)
        # In "Cone resistance (qc) [MPa]" the first brackets hold no unit.
        return (name, unit) if unit else (name, plain_unit(inside))
    for unit in sorted([*METRES, *KILOPASCALS], key=len, reverse=True):
        pattern = r"(.+?)(?:[\s_,/\-]+|\sin\s)" + unit.replace("/", "[/_]")
        if found := re.fullmatch(pattern, text):
            return plain_name(found[1].removesuffix(" in")), unit
    return plain_name(text), ""
