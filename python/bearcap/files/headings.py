"""What a column's heading names, and in which unit."""

import re
from dataclasses import dataclass
from functools import lru_cache

from bearcap.files.numbers import Cell
from bearcap.files.units import DATUMS, folded, known_unit, looks_like_unit
from bearcap.files.vocabulary import NEUTRAL_WORDS, NOT_THE_READING, QUANTITY_OF

READINGS = ("su", "qc", "qt", "fs", "u2")
LONGEST_HEADING = 200
MOST_WORDS_IN_UNIT = 4
_BRACKETED = re.compile(r"[(\[{]([^()\[\]{}]*(?:\([^()]*\))?)[)\]}]")
_WORD_BREAK = re.compile(r"[\s_,./\-]+|(?<=[a-z\d])(?=([kM]Pa|Ft|Psf|Tsf|Psi)$)")
_BELOW_GROUND = re.compile(r" (below|from|under) (existing )?(ground|bed|surface)( level)?$")
_MULTIPLIER = re.compile(r"[x×*/] ?10|10 ?[x×^]|^10+$|^1e\d")


@dataclass(frozen=True)
class Heading:
    words: tuple[str, ...] = ()
    unit: str = ""
    """As written. Brackets that hold nothing known are taken for an unknown unit."""
    quantity: str = ""
    """One of the vocabulary's, if any."""
    rank: float = 0
    """Of two headings for one quantity, the lower is the surer."""

    @property
    def name(self) -> str:
        return "".join(self.words)


def words_in(text: Cell) -> tuple[str, ...]:
    return tuple(re.findall(r"[^\W_]+", folded(str(text or ""))))


def plain_name(text: Cell) -> str:
    return "".join(words_in(text))


def read_heading(cell: Cell) -> Heading:
    """Understands "Depth (m)", "Cone resistance qc [MPa]", "fs_kPa" and "su (peak), kN/m²"."""
    if not isinstance(cell, str) or len(cell) > LONGEST_HEADING:
        return Heading()
    return _read_heading(cell.strip().rstrip(":=* "))


@lru_cache(maxsize=4096)
def _read_heading(text: str) -> Heading:
    outside, unit = _split_unit(_BRACKETED.sub(" ", text))
    remarks = []
    for inside in _BRACKETED.findall(text):
        remark, own_unit = ("", inside) if known_unit(inside) else _split_unit(inside)
        unit = own_unit.strip() or unit
        remarks += [remark.strip()] if remark.strip() else []
    words = words_in(outside)
    quantity, rank = _quantity(words)
    for remark in remarks:
        named, _ = _quantity(words_in(remark))
        if _MULTIPLIER.search(remark):
            unit = f"{remark} {unit}".strip()
        elif named in ("qt", "u1") or (named == "u2" and not quantity):
            quantity = named
        elif (joint := _quantity((*words, *words_in(remark))))[0]:
            quantity, rank = joint
        elif named != quantity and not NOT_THE_READING.search(plain_name(remark)):
            unit = unit or remark
    if quantity in READINGS and NOT_THE_READING.search(" ".join(words_in(" ".join(remarks)))):
        quantity = f"other {quantity}"
    elif not quantity and _is_disturbed_strength(words):
        quantity = "other su"
    stated = known_unit(unit)
    if quantity in ("depth", "z") and stated and stated.above_datum:
        quantity = "level"
    return Heading(words, unit, quantity, rank)


def _is_disturbed_strength(words: tuple[str, ...]) -> bool:
    rest = tuple(word for word in words if not NOT_THE_READING.search(word))
    return rest != words and _quantity(rest)[0] == "su"


def _split_unit(text: str) -> tuple[str, str]:
    """The name and the unit that ends it."""
    text = text.strip(" .")
    for gap in [*_WORD_BREAK.finditer(text)][-MOST_WORDS_IN_UNIT:]:
        name, ending = text[: gap.start()], text[gap.end() :]
        unit = known_unit(ending)
        if name and unit and unit.kind != "other" and ending.lower() != "o":
            return re.sub(r"(?i)\s(in|en|i)$", "", name), ending
    return text, ""


def _quantity(words: tuple[str, ...]) -> tuple[str, float]:
    if found := _named(words):
        return found
    words = words_in(_BELOW_GROUND.sub("", " ".join(words)))
    telling = tuple(word for word in words if word not in NEUTRAL_WORDS)
    if found := _named(telling):
        return found[0], found[1] + 0.5
    without_datum = tuple(word for word in telling if not re.fullmatch(DATUMS, word))
    if found := _named(without_datum):
        quantity = "level" if found[0] in ("depth", "z") else found[0]
        return (quantity, found[1]) if quantity.endswith("level") else ("", 0)
    return "", 0


def _named(words: tuple[str, ...]) -> tuple[str, float] | None:
    """By one name, or by a name and its symbol."""
    if found := QUANTITY_OF.get("".join(words)):
        return found
    for cut in range(1, len(words)):
        first, second = (QUANTITY_OF.get("".join(part)) for part in (words[:cut], words[cut:]))
        if not first or not second:
            continue
        pair = {first[0], second[0]}
        if len(pair) == 1 and first[0] != "sounding":
            return min(first, second)
        for general, particular in (("qc", "qt"), ("u2", "u1"), ("z", "depth"), ("z", "level")):
            if pair == {general, particular}:
                return particular, 1
    return None


def unit_after_name(cell: Cell) -> str:
    """What follows a known name, as in "su_kips", which may be a unit that is not known."""
    words = read_heading(cell).words
    for cut in range(len(words) - 1, 0, -1):
        if "".join(words[:cut]) in QUANTITY_OF:
            rest = " ".join(word for word in words[cut:] if word not in NEUTRAL_WORDS)
            return rest if looks_like_unit(rest) else ""
    return ""
