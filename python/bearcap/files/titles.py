"""Units that a title declares for the table under it."""

import re
from collections.abc import Iterable, Iterator

from bearcap.files.headings import read_heading, words_in
from bearcap.files.numbers import is_number
from bearcap.files.rows import Row, as_text
from bearcap.files.units import Unit, is_value, known_unit, looks_like_unit
from bearcap.files.vocabulary import QUANTITY_OF

LONGEST_TITLE = 500
_TOKEN = re.compile(r"[(\[][^()\[\]]*[)\]]|[^\s,;:=()\[\]]+")
# Short words for a quantity, which name it only in a title about units.
_SUBJECTS = {
    "depths": "depth",
    "tip": "qc",
    "cone": "qc",
    "pp": "u2",
    "strength": "su",
    "strengths": "su",
}
_OTHER_SUBJECTS = {"depths": "depth", "coordinates": "x", "elevations": "level", "levels": "level"}
_NAMES_A_PLACE_OR_PERSON = ("m", "ft", "pa", "bar", "mm", "foot", "metro", "pascal", "atm", "cm")


def declared_units(titles: Iterable[Row]) -> Iterator[tuple[str, Unit]]:
    """From "Units: ft, tsf" or "Depth in feet, su (psf)": each unit, and its quantity if named."""
    for _, cells in titles:
        text = " ".join(map(as_text, cells))[:LONGEST_TITLE]
        tokens = _TOKEN.findall(text)
        about_units = any(QUANTITY_OF.get(word, "_")[0] == "unit" for word in words_in(text))
        about_units = about_units and "weight" not in text.lower()
        subjects: list[str] = []
        for k, token in enumerate(tokens):
            before = tokens[k - 1].lower() if k else ""
            after = tokens[k + 1] if k + 1 < len(tokens) else ""
            unit = known_unit(token.rstrip("."))
            is_system = about_units and token.lower() in ("imperial", "english", "customary")
            if unit is None and (looks_like_unit(token) or is_system):
                unit = Unit(token.strip("()[]."), "unknown")
            if unit is None or token.lower() == "in":
                subjects = _subjects(subjects, before, token)
                continue
            marked = about_units or before in ("in", "en", "i") or token[0] in "(["
            ordinary_word = token.lower() in _NAMES_A_PLACE_OR_PERSON or unit.kind == "unknown"
            unmistakable = bool(subjects) or not ordinary_word
            # "Water at 2 m" and "Capacity (MPa): 100" give a value, and not the table's unit.
            of_a_value = is_number(before) or is_value(after)
            if (marked or unmistakable) and not of_a_value and unit.kind not in ("other", "ratio"):
                yield from ((subject, unit) for subject in subjects or [""])
            subjects = []


def _subjects(earlier: list[str], before: str, token: str) -> list[str]:
    """The quantities named since the last unit."""
    if pair := _subject(f"{before} {token}"):
        named_alone = _subject(before)
        return [*(each for each in earlier if each != named_alone), pair] if before else [pair]
    return [*earlier, subject] if (subject := _subject(token)) else earlier


def _subject(token: str) -> str:
    quantity = (_SUBJECTS | _OTHER_SUBJECTS).get(token.lower()) or read_heading(token).quantity
    return "" if quantity in ("sounding", "test", "unit") else quantity


def title_unit(declared: list[tuple[str, Unit]], quantity: str, kinds: Iterable[str]) -> str:
    """The unit of a column whose heading has none. Several are listed, which no unit matches."""
    fitting = [(subject, unit) for subject, unit in declared if unit.kind in (*kinds, "unknown")]
    own = [unit for subject, unit in fitting if subject == quantity]
    general = [unit for subject, unit in fitting if not subject]
    if quantity == "u2":
        general = [unit for unit in general if unit.kind == "pressure"]
    return " or ".join(dict.fromkeys(unit.name for unit in own or general))
